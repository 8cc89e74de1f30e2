//! The calls in progress, innermost first, with repeats folded.

use std::borrow::Cow;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::view::StackRow;
use crate::debugger::{Debugger, Trigger};
use crate::engine::FrameKind;
use crate::source::{Span, clip};
use crate::tui::theme::Role;

const ARGUMENT_LENGTH: usize = 24;

#[derive(Default)]
pub struct Stack {
    rows: Vec<StackRow>,
    /// The step and the depth whose frames are folded.
    folded_at: Option<(u64, usize)>,
}

pub(super) fn short_place(at: Span<'_>) -> String {
    format!("{}:{}", clip(&at.buffer.short_name(), 20), at.line())
}

impl Stack {
    /// The frame that a row shows. While the run goes on, the rows may be older than the stack.
    fn frame(&self, debugger: &Debugger, row: usize) -> Option<usize> {
        let view = debugger.view();
        match self.rows.get(row)? {
            StackRow::Frame(frame) => Some(*frame),
            folded => Some(view.selected()).filter(|selected| folded.frames().contains(selected)),
        }
        .filter(|&frame| frame < view.depth())
    }
}

impl Pane for Stack {
    fn title(&self) -> Cow<'_, str> {
        "Stack".into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        let view = debugger.view();
        let now = (view.step(), view.depth());
        if self.folded_at.replace(now) != Some(now) {
            self.rows = view.stack();
        }
        self.rows
            .iter()
            .position(|row| row.frames().contains(&view.selected()))
            .map(Position::row)
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.rows.len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let (view, shown) = (debugger.view(), self.frame(debugger, index));
        let row = Row::default().gutter(
            if shown == Some(view.selected()) {
                "▶ "
            } else {
                "  "
            },
            Role::Pointer,
        );
        let Some(number) = shown else {
            return match &self.rows[index] {
                StackRow::Frame(_) => row,
                StackRow::Repeats(frames) => {
                    row.then(&format!("… {} more like these", frames.len()), Role::Muted)
                }
                StackRow::Library(frames) => {
                    row.then(&format!("… {} in the library", frames.len()), Role::Muted)
                }
            };
        };
        let (frame, signature) = (view.frame(number), view.signature(number, ARGUMENT_LENGTH));
        let Some(call) = frame.call else {
            return row.then(&signature, Role::Muted);
        };
        let (name, arguments) = signature.split_at(clip(frame.name, 60).len());
        let is_plain = matches!(
            frame.kind,
            FrameKind::Macro | FrameKind::Builtin | FrameKind::Loop
        );
        let kind = if is_plain || name.contains(frame.kind.word()) {
            ""
        } else {
            frame.kind.word()
        };
        row.then(
            name,
            if frame.kind == FrameKind::Macro {
                Role::Name
            } else {
                Role::Text
            },
        )
        .then(arguments, Role::Text)
        .then(&format!(" {kind}"), Role::Muted)
        .aside(short_place(call))
    }

    fn placeholder(&self) -> &str {
        ""
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::View, "arguments"), (Verb::Break, "break")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        let view = debugger.view();
        let number = self
            .frame(debugger, at.row)
            .or(Some(self.rows.get(at.row)?.frames().start))?;
        let frame = view.frame(number);
        match verb {
            Verb::Arrive | Verb::Click | Verb::ClickGutter | Verb::Open => {
                Some(Effect::Command(format!("frame {number}")))
            }
            Verb::Break | Verb::BreakName => frame
                .call
                .map(|_| Effect::Toggle(Trigger::Name(frame.name.into()))),
            Verb::View => {
                let arguments = view.arguments(number).into_iter();
                let arguments: String = arguments
                    .map(|argument| format!("\n{} = {}", argument.name, argument.value))
                    .collect();
                let text = format!(
                    "called at {}{arguments}",
                    frame.call.unwrap_or(view.main_file()).place()
                );
                Some(Effect::View {
                    title: frame.name.into(),
                    text,
                })
            }
            _ => None,
        }
    }
}
