//! The whole text of an output channel. What the run has yet to write at this step is dimmed, and
//! the text that is being collected stands between the two parts.

use std::borrow::Cow;
use std::ops::Range;

use super::row::short_place;
use super::text_rows::{offset_of, position_at};
use super::{Demand, Effect, Pane, Place, Position, Row, TextRows, Verb, Window};
use crate::debugger::View;
use crate::debugger::analysis::{Change, Extent, LinkKind, Origin, OutputPosition};
use crate::engine::{Channel, Collected};
use crate::source::{Lines, clip};
use crate::tui::annotations::is_blocked;
use crate::tui::cells;
use crate::tui::link::{Anchor, first_users_hop};
use crate::tui::model::Model;
use crate::tui::theme::Role;

const COLLECTED_ROWS: usize = 3;
const COLLECTED_LENGTH: usize = 200;

pub struct Output {
    channel: Channel,
    /// The outermost first.
    collected: Vec<Collected>,
    /// The number of lines that come before `collected`.
    written_lines: usize,
    /// Only kept while blank lines are hidden.
    non_blank: Option<NonBlankLines>,
    /// The last rows, which say why the text stops here.
    trailer: Vec<String>,
}

/// An index of the lines that are not blank, for a text that grows.
#[derive(Default)]
struct NonBlankLines {
    lines: Vec<usize>,
    /// The length of the text that has been indexed.
    length: usize,
}

impl NonBlankLines {
    fn extend(&mut self, lines: Lines<'_>) {
        let first = lines.row_of(self.length);
        for (line, text) in (first..).zip(lines.text[self.length..].split('\n')) {
            // The first may be the rest of a line that is listed already.
            if !text.trim_start().is_empty() && self.lines.last() != Some(&line) {
                self.lines.push(line);
            }
        }
        self.length = lines.text.len();
    }
}

impl Output {
    pub fn new(channel: Channel) -> Self {
        Self {
            channel,
            collected: Vec::new(),
            written_lines: 0,
            non_blank: None,
            trailer: Vec::new(),
        }
    }

    fn rows<'a>(&'a self, model: &'a Model) -> TextRows<'a> {
        let rows = TextRows {
            shown: self.non_blank.as_ref().map(|index| &index.lines[..]),
            ..TextRows::all(model.view().whole_output(self.channel))
        };
        let start = rows.row(self.written_lines);
        TextRows {
            inserted: start..start + self.collected.len(),
            ..rows
        }
    }

    fn update_index(&mut self, model: &Model) {
        if model.hides_blank_lines {
            let lines = model.view().whole_output(self.channel);
            self.non_blank.get_or_insert_default().extend(lines);
        } else {
            self.non_blank = None;
        }
    }

    /// The bytes that the last move wrote.
    fn newest(&self, view: View<'_>) -> Range<usize> {
        let written = view.output(self.channel).text.len();
        match self.channel {
            Channel::Output => view.new_output()..written,
            _ => written..written,
        }
    }

    fn output_position(&self, at: Position, model: &Model) -> Option<OutputPosition> {
        let rows = self.rows(model);
        rows.line(at.row)?;
        Some(position_at(self.channel, rows.lines, rows.offset(at)))
    }

    fn text_row<'a>(&self, model: &'a Model, number: usize, window: Window) -> Row<'a> {
        let view = model.view();
        let lines = view.whole_output(self.channel);
        let (line, newest) = (lines.range(number), self.newest(view));
        let mut row = Row::of(&lines.text[line.clone()]);
        let is_new = row.mark(&line, newest.clone(), Role::Changed);
        row.mark(&line, newest.end..lines.text.len(), Role::Unwritten);
        let is_linked = mark_link(&mut row, &line, self.channel, model, window);
        let changes = model.annotations.changes();
        let changes = changes.filter(|_| self.channel == Channel::Output);
        let pointer = match (is_linked, is_new) {
            (true, _) => "»",
            (false, true) => "▶",
            (false, false) => " ",
        };
        let row = match changes {
            Some(changes @ [_, ..]) => {
                row.gutter(change_sign(changes, number, lines.count()), Role::Edited)
            }
            _ => row,
        };
        let role = if is_linked {
            Role::Pointer
        } else {
            Role::Muted
        };
        row.gutter(pointer, Role::Pointer)
            .numbered(number + 1, lines.count(), role)
    }
}

/// Marks the part of a line that is linked to the source. Returns whether it has one.
pub(super) fn mark_link(
    row: &mut Row<'_>,
    line: &Range<usize>,
    channel: Channel,
    model: &Model,
    window: Window,
) -> bool {
    let origin = model.link.origin();
    if let Some(origin) = origin.filter(|origin| origin.position.channel == channel) {
        let piece = piece_in_output(origin, model.view().whole_output(channel));
        return piece.is_some_and(|piece| row.mark(line, piece, Role::Linked));
    }
    let places = model.link.places(channel);
    let from = |offset: usize| &places[places.partition_point(|place| place.end <= offset)..];
    let seen = cells::window(&row.text, window.left, window.width);
    let is_seen = |place: &&Range<usize>| place.start < line.start + seen.end;
    for place in from(line.start + seen.start).iter().take_while(is_seen) {
        row.mark(line, place.clone(), Role::Linked);
    }
    // A line ending counts only for an empty line.
    let end = line.end.max(line.start + 1);
    from(line.start).first().is_some_and(|it| it.start < end)
}

/// The bytes of the output that came from the same place as the character that was asked about.
fn piece_in_output(origin: &Origin, lines: Lines<'_>) -> Option<Range<usize>> {
    let (offset, first) = (offset_of(origin.position, lines)?, origin.links.first()?);
    let before = (first.at.range().start).saturating_sub(origin.piece.range().start);
    let start = offset.saturating_sub(before);
    Some(match first.kind {
        LinkKind::Typed => start..start + origin.piece.len(),
        _ => offset..offset + 1,
    })
}

/// `+` for an added line, `~` for a changed one, and `-` for the one after removed lines.
fn change_sign(changes: &[Change], line: usize, count: usize) -> &'static str {
    let first_line = |change: &Change| change.new.start.min(count - 1);
    match changes[..changes.partition_point(|change| first_line(change) <= line)].last() {
        Some(change) if change.new.is_empty() && first_line(change) == line => "-",
        Some(change) if !change.new.contains(&line) => " ",
        Some(change) if line - change.new.start < change.old.len() => "~",
        Some(_) => "+",
        None => " ",
    }
}

fn trailer(model: &Model) -> Option<String> {
    match model.view().extent() {
        _ if model.debugger.request().is_some() => Some("waiting for your answer".into()),
        Extent::Complete => None,
        Extent::Growing => Some("running ahead…".into()),
        Extent::Cut(cutoff) if is_blocked(model.view()) => {
            let key = model.keymap.key("answer");
            Some(format!("press {key} to answer: {cutoff}"))
        }
        Extent::Cut(cutoff) => Some(format!("the output stops here: {cutoff}")),
    }
}

impl Pane for Output {
    fn title(&self) -> Cow<'_, str> {
        match self.channel {
            Channel::Stream(number) => format!("Stream {number}").into(),
            _ => "Output".into(),
        }
    }

    fn status(&self, at: Position, model: &Model) -> Option<String> {
        let link = &model.link;
        match link.anchor() {
            Some(_) if link.is_pending() => Some("linking…".into()),
            Some(Anchor::Output(_)) => {
                let (origin, view) = (link.origin()?, model.view());
                let first = short_place(origin.links.first()?.at.span());
                Some(match first_users_hop(origin, view) {
                    Some((1.., hop)) => format!("from the library, by {}", short_place(hop.span())),
                    _ => format!("from {first}"),
                })
            }
            Some(Anchor::Source(source)) => {
                let (places, line) = (link.places(self.channel), source.line);
                let cursor = self.rows(model).offset(at);
                let number = places.partition_point(|place| place.start <= cursor).max(1);
                Some(match places.len() {
                    0 => format!("nothing from line {line}"),
                    count => format!("{number} of {count} from line {line}"),
                })
            }
            None => (model.hides_blank_lines).then(|| "blank lines hidden".into()),
        }
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let view = model.view();
        self.update_index(model);
        self.written_lines = view.output(self.channel).count();
        if self.channel == Channel::Output {
            self.collected = view.collected(COLLECTED_ROWS);
            self.collected.reverse();
        }
        let (rows, newest) = (self.rows(model), self.newest(view));
        let last_line = rows.lines.range(self.written_lines.saturating_sub(1));
        Some(match rows.inserted.clone().last() {
            Some(innermost) => Position::row(innermost),
            None => rows.position(newest.start.max(last_line.start).min(last_line.end)),
        })
    }

    fn update(&mut self, model: &Model, demand: Demand) -> Option<Position> {
        self.update_index(model);
        self.trailer.clear();
        let text = trailer(model)?;
        let ranges = cells::wrap(&text, demand.width.saturating_sub(2));
        self.trailer = ranges.into_iter().map(|it| text[it].into()).collect();
        None
    }

    fn count(&self, model: &Model) -> usize {
        self.rows(model).count() + self.trailer.len()
    }

    fn is_partial(&self, _model: &Model) -> bool {
        !self.trailer.is_empty()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, window: Window) -> Row<'a> {
        let rows = self.rows(model);
        if let Some(line) = rows.line(index) {
            self.text_row(model, line, window)
        } else if rows.inserted.contains(&index) {
            let Collected { purpose, text } = &self.collected[index - rows.inserted.start];
            Row::default()
                .gutter("⋯ ", Role::Notice)
                .then(&format!("{purpose}: "), Role::Muted)
                .then(&clip(text, COLLECTED_LENGTH), Role::Notice)
        } else {
            let index = index - rows.count();
            Row::default()
                .gutter(if index == 0 { "■ " } else { "  " }, Role::Notice)
                .then(&self.trailer[index], Role::Notice)
        }
    }

    fn text<'a>(&'a self, model: &'a Model) -> Option<TextRows<'a>> {
        Some(self.rows(model))
    }

    fn placeholder(&self) -> &str {
        "The run writes nothing here."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Origin, "origin"), (Verb::Why, "go to its step")]
    }

    fn respond(&mut self, verb: Verb, at: Position, model: &Model) -> Option<Effect> {
        let rows = self.rows(model);
        match (verb, self.output_position(at, model)) {
            (_, Some(position)) => Effect::for_output(verb, position)
                .or_else(|| Effect::for_name(verb, rows.word(at)?)),
            (Verb::Open | Verb::View, None) if rows.inserted.contains(&at.row) => {
                let Collected { purpose, text } = &self.collected[at.row - rows.inserted.start];
                Some(Effect::view(purpose, text))
            }
            (Verb::Open | Verb::Click, None) => is_blocked(model.view()).then_some(Effect::Unblock),
            _ => None,
        }
    }

    fn show(&mut self, place: &Place, model: &Model) -> Option<Position> {
        let Place::Output(position) = place else {
            return None;
        };
        self.update_index(model);
        let rows = self.rows(model);
        Some(rows.position(offset_of(*position, rows.lines)?))
    }

    fn place(&self, at: Position, model: &Model) -> Option<Place> {
        let rows = self.rows(model);
        let last = (rows.lines.text).floor_char_boundary(rows.lines.text.len().checked_sub(1)?);
        let offset = rows.offset(at).min(last);
        Some(Place::Output(position_at(self.channel, rows.lines, offset)))
    }

    fn anchor(&self, at: Position, model: &Model) -> Option<Anchor> {
        self.output_position(at, model).map(Anchor::Output)
    }
}
