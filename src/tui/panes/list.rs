//! A list of places: an origin, a history, the calls of a name, the warnings or the files. The
//! source pane shows the place under the cursor, and Enter goes to its step.

use std::borrow::Cow;
use std::ops::Range;

use super::listing::{Entry, Listing, Query};
use super::row::short_place;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, Task, View};
use crate::source::occurrences;
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

/// The entries, from the first, that decide the width of the column of places.
const MEASURED_ENTRIES: usize = 200;

#[derive(Default)]
pub struct List {
    title: String,
    task: Option<Task<Listing>>,
    listing: Listing,
    filter: String,
    /// The width for which the rows were made; `None` if they must be made again.
    width: Option<usize>,
    /// The column at which the text of an entry starts.
    column: usize,
    notes: Vec<String>,
    /// After the notes: the index of an entry, and the part of its text.
    rows: Vec<(usize, Range<usize>)>,
}

impl List {
    pub fn new(query: Query) -> Self {
        Self {
            title: query.title(),
            task: Some(query.start()),
            ..Self::default()
        }
    }

    pub fn of_files(view: View<'_>) -> Self {
        Self {
            title: "Files".into(),
            listing: Listing::of_files(view),
            ..Self::default()
        }
    }

    fn entry(&self, row: usize) -> Option<&Entry> {
        let (index, _) = self.rows.get(row.checked_sub(self.notes.len())?)?;
        self.listing.entries.get(*index)
    }

    fn lay_out(&mut self, width: usize) {
        let Listing { notes, entries } = &self.listing;
        let places = entries.iter().take(MEASURED_ENTRIES).map(place_of);
        self.column = places.map(|it| cells::width(&it)).max().unwrap_or(0) + 2;
        self.notes.clear();
        for note in notes {
            let ranges = cells::wrap(note, width.saturating_sub(2)).into_iter();
            self.notes.extend(ranges.map(|range| note[range].into()));
        }
        let has_word = |text: &str| occurrences(text, &self.filter).next().is_some();
        self.rows.clear();
        for (index, entry) in entries.iter().enumerate() {
            if !self.filter.is_empty() && !has_word(&entry.text) {
                continue;
            }
            if entry.diagnostic.is_some() {
                let ranges = cells::wrap(&entry.text, width.saturating_sub(self.column + 2));
                self.rows.extend(ranges.into_iter().map(|it| (index, it)));
            } else {
                self.rows.push((index, 0..entry.text.len()));
            }
        }
    }
}

fn place_of(entry: &Entry) -> String {
    match entry.step {
        Some(_) => short_place(entry.at.span()),
        None => entry.at.buffer().short_name().into(),
    }
}

impl Pane for List {
    fn title(&self) -> Cow<'_, str> {
        match self.filter.as_str() {
            "" => self.title.as_str().into(),
            word => format!("{} /{word}", self.title).into(),
        }
    }

    fn update(&mut self, _model: &Model, Demand { width, .. }: Demand) -> Option<Position> {
        let before = self.width.replace(width);
        if before != Some(width) {
            self.lay_out(width);
        }
        before.is_none().then(|| Position::row(self.notes.len()))
    }

    fn work(&mut self, debugger: &mut Debugger) -> bool {
        let Some(task) = &mut self.task else {
            return false;
        };
        if let Some(listing) = debugger.poll(task) {
            (self.listing, self.task, self.width) = (listing, None, None);
        }
        true
    }

    fn count(&self, _model: &Model) -> usize {
        self.notes.len() + self.rows.len()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let Some(entry) = self.entry(index) else {
            let row = Row::default().gutter("  ", Role::Text);
            return row.then(&self.notes[index], Role::Notice);
        };
        let part = self.rows[index - self.notes.len()].1.clone();
        let is_first = part.start == 0;
        let is_current = is_first && entry.step == Some(model.view().step());
        let place = if is_first {
            place_of(entry)
        } else {
            String::new()
        };
        let step = entry.step.filter(|_| is_first);
        Row::default()
            .gutter(if is_current { "▶ " } else { "  " }, Role::Pointer)
            .then(&place, Role::Name)
            .tab_to(self.column)
            .then(&entry.text[part], Role::Text)
            .label(step.map(|step| format!("step {step}")).unwrap_or_default())
    }

    fn placeholder(&self) -> &str {
        match self.task {
            Some(_) => "Replaying the run…",
            None => "Nothing passes the filter.",
        }
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "go there")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let entry = self.entry(at.row)?;
        let place = entry.at.clone();
        Some(match (verb, entry.step, &entry.diagnostic) {
            (Verb::Open | Verb::Click, None, _) => Effect::OpenFile(place),
            (Verb::Open | Verb::Why, Some(step), _) => Effect::Visit(step, place),
            (Verb::Select, Some(_), _) => Effect::Preview(place),
            (Verb::View, _, Some(found)) => Effect::view(&self.title, found.render(false)),
            _ => return None,
        })
    }

    fn filter(&mut self, word: &str) -> bool {
        (self.filter, self.width) = (word.into(), None);
        true
    }
}
