//! The constructions whose delimiters are being searched for, innermost first, with their diagrams.

use std::borrow::Cow;

use super::row::short_place;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::engine::{OpenMatch, Progress};
use crate::repl::command::{Command, Topic};
use crate::repl::report::diagram;
use crate::repl::report::info::{self, Fact};
use crate::source::{Text, clip};
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

const MAX_MATCHES: usize = 50;
const LABEL_WIDTH: usize = 11;

#[derive(Default)]
pub struct Matching {
    matches: Vec<OpenMatch>,
    /// The width for which the rows were made.
    width: Option<usize>,
    /// Each with the name of its construction, where that stands in the text.
    rows: Vec<(Row<'static>, Option<Text>)>,
}

fn rows(open: &OpenMatch, is_innermost: bool, width: usize) -> Vec<Row<'static>> {
    let heading = Row::default()
        .then(if is_innermost { "▶ " } else { "in " }, Role::Pointer)
        .then(&clip(&open.name, 60), Role::Name);
    let mut rows = vec![
        heading.label(
            open.found
                .first()
                .map(|name| short_place(name.span()))
                .unwrap_or_default(),
        ),
    ];
    for pieces in diagram::rows(&open.diagram) {
        let mut row = Row::of("  ");
        for (text, progress) in pieces {
            if cells::width(&row.text) + cells::width(&text) > width && row.text.len() > LABEL_WIDTH
            {
                rows.push(std::mem::replace(&mut row, Row::of("      ")));
            }
            row = row.then(&text, role(progress));
        }
        rows.push(row);
    }
    for (fact, text) in info::facts(open) {
        let role = match fact {
            Fact::Expects => Role::Expected,
            Fact::Note => Role::Notice,
            _ => Role::Text,
        };
        for (index, range) in cells::wrap(&text, width.saturating_sub(LABEL_WIDTH + 1))
            .into_iter()
            .enumerate()
        {
            let row = Row::of("  ").then(if index == 0 { fact.label() } else { "" }, Role::Muted);
            rows.push(row.tab_to(LABEL_WIDTH + 1).then(&text[range], role));
        }
    }
    rows
}

fn role(progress: Option<Progress>) -> Role {
    match progress {
        Some(Progress::Current) => Role::Current,
        Some(Progress::Passed) => Role::Found,
        Some(Progress::Expected) => Role::Expected,
        Some(Progress::Ahead) => Role::Text,
        None => Role::Muted,
    }
}

impl Pane for Matching {
    fn title(&self) -> Cow<'_, str> {
        "Match".into()
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        (self.matches, self.width) = (model.view().matches(MAX_MATCHES), None);
        Some(Position::default())
    }

    fn update(&mut self, _model: &Model, Demand { width, .. }: Demand) -> Option<Position> {
        if self.width.replace(width) != Some(width) {
            self.rows.clear();
            for (index, open) in self.matches.iter().enumerate() {
                let rows = rows(open, index == 0, width).into_iter();
                self.rows
                    .extend(rows.map(|row| (row, open.found.first().cloned())));
            }
        }
        None
    }

    fn count(&self, _model: &Model) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        self.rows[index].0.clone()
    }

    fn placeholder(&self) -> &str {
        "No delimiter is being searched for. stepi stops at each one, and reverse-stepi goes back \
         through a call that has just matched."
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "show")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        match verb {
            Verb::Open => self.rows.get(at.row)?.1.clone().map(Effect::Show),
            Verb::View => Some(Effect::Run(Command::Info(Topic::Match, String::new()))),
            _ => None,
        }
    }
}
