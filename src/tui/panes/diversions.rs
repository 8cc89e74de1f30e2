//! The output that has been written to diversions and is not placed yet.

use std::borrow::Cow;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::source::Text;
use crate::tui::model::Model;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct Diversions {
    /// Each with the row of its heading. The name of a text is that heading.
    texts: Vec<(usize, Text)>,
    count: usize,
}

impl Diversions {
    fn at(&self, row: usize) -> Option<&(usize, Text)> {
        self.texts[..self.texts.partition_point(|(first, _)| *first <= row)].last()
    }
}

impl Pane for Diversions {
    fn title(&self) -> Cow<'_, str> {
        "Diversions".into()
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let old = std::mem::take(self).texts;
        let mut changed = None;
        for (index, diversion) in model.view().diversions().into_iter().enumerate() {
            let text = Text::named(diversion.purpose, diversion.text);
            let heading = self.count;
            self.count += 1 + text.buffer().lines().count();
            if old
                .get(index)
                .is_none_or(|(_, old)| old.len() != text.len())
            {
                changed = changed.or(Some(Position::row(self.count - 1)));
            }
            self.texts.push((heading, text));
        }
        changed
    }

    fn count(&self, _model: &Model) -> usize {
        self.count
    }

    fn row<'a>(&'a self, _model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        let Some((heading, text)) = self.at(index) else {
            return Row::default();
        };
        let lines = text.buffer().lines();
        match (index - heading).checked_sub(1) {
            Some(line) => Row::of(&lines.text[lines.range(line)])
                .numbered(line + 1, lines.count(), Role::Muted)
                .gutter(" ", Role::Text),
            None => Row::default()
                .gutter(" ", Role::Text)
                .then(&text.buffer().name(), Role::Name),
        }
    }

    fn placeholder(&self) -> &str {
        "No diversion holds any text at this step."
    }

    fn respond(&mut self, verb: Verb, at: Position, _model: &Model) -> Option<Effect> {
        let (_, text) = self.at(at.row)?;
        (verb == Verb::Open).then(|| Effect::view(text.buffer().name(), text.as_str()))
    }
}
