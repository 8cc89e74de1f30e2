//! The calls in progress, innermost first, with repeats and library frames folded.

use std::borrow::Cow;

use super::row::short_place;
use super::{Demand, Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::View;
use crate::debugger::view::StackRow;
use crate::engine::FrameKind;
use crate::repl::command::Command;
use crate::source::clip;
use crate::tui::cells;
use crate::tui::model::Model;
use crate::tui::theme::Role;

const ARGUMENT_LENGTH: usize = 24;
const NAME_LENGTH: usize = 60;
/// Characters of the arguments that are shown even if there is no room.
const MIN_ARGUMENTS: usize = 3;

#[derive(Default)]
pub struct Stack {
    rows: Vec<StackRow>,
    /// The step and the depth for which the rows were made, and whether they show the library.
    folded_for: Option<(u64, usize, bool)>,
}

impl Stack {
    /// The frame that a row shows. During a move, the rows may be older than the stack.
    fn frame(&self, view: View<'_>, row: usize) -> Option<usize> {
        match self.rows.get(row)? {
            StackRow::Frame(frame) => Some(*frame),
            folded => Some(view.selected()).filter(|selected| folded.frames().contains(selected)),
        }
        .filter(|&frame| frame < view.depth())
    }
}

/// The arguments are clipped so that the name and the place fit in `width`, unless that is 0.
fn frame_row<'a>(row: Row<'a>, view: View<'_>, number: usize, width: usize) -> Row<'a> {
    let (frame, signature) = (view.frame(number), view.signature(number, ARGUMENT_LENGTH));
    let Some(call) = frame.call else {
        return row.then(&signature, Role::Muted);
    };
    let (name, arguments) = signature.split_at(clip(frame.name, NAME_LENGTH).len());
    let detail = match (frame.part, frame.kind) {
        (Some(part), _) => format!(" in {part}"),
        (None, FrameKind::Macro | FrameKind::Builtin | FrameKind::Loop) => String::new(),
        (None, kind) if name.contains(kind.word()) => String::new(),
        (None, kind) => format!(" {}", kind.word()),
    };
    let room = |place: &str| {
        let taken = row.gutter_width() + cells::width(name) + detail.len() + cells::width(place);
        width.saturating_sub(taken + 1)
    };
    let mut place = short_place(call);
    // The main file goes without saying.
    if cells::width(arguments) > room(&place) && call.is_beside(view.main_file()) {
        place = format!(":{}", call.line());
    }
    let arguments = match width {
        0 => arguments.into(),
        _ => cells::clip_to_width(arguments, room(&place).max(MIN_ARGUMENTS)),
    };
    let role = match frame.kind {
        FrameKind::Macro => Role::Name,
        _ => Role::Text,
    };
    row.then(name, role)
        .then(&arguments, Role::Text)
        .then(&detail, Role::Muted)
        .label(place)
}

impl Pane for Stack {
    fn title(&self) -> Cow<'_, str> {
        "Stack".into()
    }

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let (view, shows_library) = (model.view(), model.debugger.options().shows_library);
        let now = (view.step(), view.depth(), shows_library);
        if self.folded_for.replace(now) != Some(now) {
            self.rows = view.stack();
        }
        let mut rows = self.rows.iter();
        rows.position(|row| row.frames().contains(&view.selected()))
            .map(Position::row)
    }

    fn update(&mut self, model: &Model, _demand: Demand) -> Option<Position> {
        let (_, _, shows_library) = self.folded_for?;
        (shows_library != model.debugger.options().shows_library).then(|| self.refresh(model))?
    }

    fn count(&self, _model: &Model) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, window: Window) -> Row<'a> {
        let view = model.view();
        let shown = self.frame(view, index);
        let is_selected = shown == Some(view.selected());
        let row = Row::default().gutter(if is_selected { "▶ " } else { "  " }, Role::Pointer);
        let text = match (shown, &self.rows[index]) {
            // Once the pane is scrolled sideways, the arguments are not clipped.
            (Some(number), _) if window.left > 0 => return frame_row(row, view, number, 0),
            (Some(number), _) => return frame_row(row, view, number, window.width),
            (None, StackRow::Frame(_)) => String::new(),
            (None, StackRow::Repeats(frames)) => format!("… {} more like these", frames.len()),
            (None, StackRow::Library(frames)) => {
                let key = model.keymap.key("library");
                format!("… {} in the library; {key} shows them", frames.len())
            }
        };
        row.then(&text, Role::Muted)
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::View, "arguments"), (Verb::Break, "break")]
    }

    fn respond(&mut self, verb: Verb, at: Position, model: &Model) -> Option<Effect> {
        let view = model.view();
        let first = self.rows.get(at.row)?.frames().start;
        let number = self.frame(view, at.row).unwrap_or(first);
        let frame = view.frame(number);
        match verb {
            Verb::Select | Verb::Open => Some(Effect::Run(Command::Frame(Some(number)))),
            Verb::View => {
                let place = frame.call.unwrap_or(view.main_file()).place();
                let arguments = view.arguments(number).into_iter();
                let arguments: String = arguments
                    .map(|argument| format!("\n{} = {}", argument.name, argument.value))
                    .collect();
                let text = format!("called at {place}{arguments}");
                Some(Effect::view(frame.name, text))
            }
            _ if frame.call.is_none() => None,
            Verb::Break => Effect::for_name(Verb::BreakName, frame.name),
            _ => Effect::for_name(verb, frame.name),
        }
    }
}
