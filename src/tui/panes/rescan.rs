//! For a language that reads its expansions again: the call with its arguments, the arguments that
//! are being collected, and the text that is pushed back in front of the rest of the input.

use std::borrow::Cow;

use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::engine::{Collected, FrameKind};
use crate::source::clip;
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

const MAX_ARGUMENTS: usize = 20;
const MAX_TEXTS: usize = 20;
/// The rows that one text may take.
const TEXT_ROWS: usize = 4;

#[derive(Default)]
pub struct Rescan {
    call: Option<String>,
    arguments: Vec<Collected>,
    pending: Vec<Collected>,
    collected: Vec<Collected>,
    /// The width for which the rows were made.
    width: Option<usize>,
    /// Each with the text that it is a part of.
    rows: Vec<(Row<'static>, Option<Collected>)>,
}

impl Rescan {
    fn lay_out(&self, width: usize) -> Vec<(Row<'static>, Option<Collected>)> {
        let row = || Row::default().gutter(" ", Role::Text);
        let heading = |lead: &str, name: &str| row().then(lead, Role::Muted).then(name, Role::Name);
        let mut rows = Vec::from_iter(self.call.iter().map(|name| (heading("in ", name), None)));
        for argument in &self.arguments {
            let name = row().then(&format!("  {} ", argument.purpose), Role::Key);
            let room = width.saturating_sub(name.text.len() + 1).max(8);
            let row = name.then(&visible(&argument.text, room), Role::Text);
            rows.push((row, Some(argument.clone())));
        }
        let pending = self.pending.iter().enumerate();
        let pending =
            pending.map(|(index, own)| (if index == 0 { "next: " } else { "then: " }, own));
        let collected = self.collected.iter().map(|own| ("collecting: ", own));
        for (lead, own) in pending.chain(collected) {
            rows.push((heading(lead, &own.purpose), Some(own.clone())));
            let room = width.saturating_sub(3).max(8);
            let text = visible(&own.text, room * (TEXT_ROWS - 1));
            for range in cells::wrap(&text, room) {
                let row = row().then("  ", Role::Text).then(&text[range], Role::Event);
                rows.push((row, Some(own.clone())));
            }
        }
        rows
    }
}

fn visible(text: &str, length: usize) -> String {
    if text.is_empty() {
        "∅".into()
    } else {
        clip(text, length)
    }
}

impl Pane for Rescan {
    fn title(&self) -> Cow<'_, str> {
        "Rescan".into()
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let view = model.view();
        let frame = view.frame(view.selected());
        let arguments = view.arguments(view.selected()).into_iter();
        let arguments = arguments.take(MAX_ARGUMENTS).map(|argument| Collected {
            purpose: argument.name.into(),
            text: argument.value.into(),
        });
        *self = Self {
            call: (frame.kind != FrameKind::File).then(|| clip(frame.name, 60)),
            arguments: arguments.collect(),
            pending: view.pending_input(MAX_TEXTS),
            collected: view.collected(MAX_TEXTS),
            ..Self::default()
        };
        Some(Position::default())
    }

    fn update(&mut self, _model: &Model, Demand { width, .. }: Demand) -> Option<Position> {
        if self.width.replace(width) != Some(width) {
            self.rows = self.lay_out(width);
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
        "No expansion is waiting to be read again."
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Open, "whole text")]
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let Collected { purpose, text } = self.rows.get(at.row)?.1.as_ref()?;
        matches!(verb, Verb::Open | Verb::View).then(|| Effect::view(purpose, text))
    }
}
