//! The messages of the log points, the oldest first.

use std::borrow::Cow;

use super::{Pane, Position, Row, Window};
use crate::tui::model::Model;
use crate::tui::theme::Role;

pub struct Log;

impl Pane for Log {
    fn title(&self) -> Cow<'_, str> {
        "Log".into()
    }

    fn refresh(&mut self, _model: &Model) -> Option<Position> {
        Some(Position::row(usize::MAX))
    }

    fn count(&self, model: &Model) -> usize {
        model.log().len()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, _window: Window) -> Row<'a> {
        Row::of(&model.log()[index]).gutter(" ", Role::Text)
    }
}
