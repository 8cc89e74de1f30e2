//! The calls in progress, innermost first, with repeats folded.

use std::borrow::Cow;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, Trigger};
use crate::engine::{Fold, fold_frames, signature};
use crate::source::{Span, clip};
use crate::tui::theme::Role;

const ARGUMENT_LENGTH: usize = 24;

#[derive(Default)]
pub struct Stack {
    folds: Vec<Fold>,
    /// The step whose frames are folded.
    step: Option<u64>,
}

pub(super) fn short_place(at: Span<'_>) -> String {
    format!("{}:{}", clip(&at.buffer.short_name(), 20), at.line())
}

fn holds(fold: &Fold, frame: usize) -> bool {
    match fold {
        Fold::Frame(shown) => *shown == frame,
        Fold::Repeats { frames, .. } => frames.contains(&frame),
    }
}

impl Stack {
    /// The frame that a row shows. While the run goes on, the rows may be older than the stack.
    fn frame(&self, debugger: &Debugger, row: usize) -> Option<usize> {
        match self.folds.get(row)? {
            Fold::Frame(frame) => Some(*frame),
            fold if holds(fold, debugger.frame()) => Some(debugger.frame()),
            Fold::Repeats { .. } => None,
        }
        .filter(|&frame| frame < debugger.machine().depth())
    }
}

impl Pane for Stack {
    fn title(&self) -> Cow<'_, str> {
        "Stack".into()
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        let (machine, step) = (debugger.machine(), debugger.recording().step());
        if self.step.replace(step) != Some(step)
            || !self
                .folds
                .first()
                .is_some_and(|top| holds(top, machine.depth() - 1))
        {
            self.folds = fold_frames(machine, 0..machine.depth());
        }
        self.folds
            .iter()
            .position(|fold| holds(fold, debugger.frame()))
            .map(Position::row)
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.folds.len()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, _window: Window) -> Row<'a> {
        let (machine, shown) = (debugger.machine(), self.frame(debugger, index));
        let row = Row::default().gutter(
            if shown == Some(debugger.frame()) {
                "▶ "
            } else {
                "  "
            },
            Role::Pointer,
        );
        match (shown, &self.folds[index]) {
            (None, Fold::Repeats { frames, .. }) => {
                row.then(&format!("… {} more like these", frames.len()), Role::Muted)
            }
            (None, Fold::Frame(_)) => row,
            (Some(0), _) => row.then(&signature(machine, 0, ARGUMENT_LENGTH), Role::Muted),
            (Some(shown), _) => {
                let (frame, call) = (
                    machine.frame(shown),
                    signature(machine, shown, ARGUMENT_LENGTH),
                );
                let (name, arguments) = call.split_at(clip(frame.name, 60).len());
                let row = row
                    .then(
                        name,
                        if frame.is_macro() {
                            Role::Name
                        } else {
                            Role::Text
                        },
                    )
                    .then(arguments, Role::Text);
                let kind = if matches!(frame.kind.word(), "macro" | "builtin" | "loop")
                    || name.contains(frame.kind.word())
                {
                    ""
                } else {
                    frame.kind.word()
                };
                row.then(&format!(" {kind}"), Role::Muted)
                    .aside(short_place(frame.call))
            }
        }
    }

    fn placeholder(&self) -> &str {
        ""
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::View, "arguments"), (Verb::Break, "break")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        let machine = debugger.machine();
        let frame = match self.folds.get(at.row)? {
            Fold::Repeats { frames, .. } if !frames.contains(&debugger.frame()) => frames.end - 1,
            _ => self.frame(debugger, at.row)?,
        };
        let number = (machine.depth() - 1).checked_sub(frame)?;
        let name = machine.frame(frame).name;
        match verb {
            Verb::Arrive | Verb::Click | Verb::ClickGutter | Verb::Open => {
                Some(Effect::Command(format!("frame {number}")))
            }
            Verb::Break | Verb::BreakName if frame > 0 => {
                Some(Effect::Toggle(Trigger::Name(name.into())))
            }
            Verb::View => {
                let arguments = machine
                    .arguments(frame)
                    .into_iter()
                    .map(|argument| format!("\n{} = {}", argument.name, argument.value));
                let text = format!(
                    "called at {}{}",
                    machine.frame(frame).call.place(),
                    arguments.collect::<String>()
                );
                Some(Effect::View {
                    title: name.into(),
                    text,
                })
            }
            _ => None,
        }
    }
}
