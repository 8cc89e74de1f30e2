//! The standard macros that talk to the user and to the shell.

use super::Processor;
use super::frame::Stage;
use super::functions::split_after;
use crate::engine::{Colour, CommandResult, Context, Resume, StepKind};
use crate::lang::mp::fault::Fault;
use crate::source::quote;

/// The characters of a typed line that IN keeps, besides the line end.
const MAX_ANSWER: usize = 127;

impl Processor {
    pub(super) fn read_console(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.top().stage != Stage::Asking {
            self.top_mut().stage = Stage::Asking;
            cx.print(">", self.colour);
            return cx.step(
                self,
                StepKind::Effect,
                || self.event(),
                || "IN asks for a line".into(),
            );
        }
        let mut answer = String::new();
        if let Some(line) = cx.host().read_line()? {
            self.note_request(cx);
            answer = format!(
                "{}\n",
                split_after(line.strip_suffix('\n').unwrap_or(&line), MAX_ANSWER).0
            );
        }
        self.give(cx, &answer, |_| "IN".into())
    }

    pub(super) fn print(&mut self, cx: &mut Context<'_>) -> Resume {
        cx.check_growth(self, self.operand(0).len())?;
        cx.print(self.operand(0), self.colour);
        self.finish(cx, |machine| {
            format!("OUT prints {}", quote(machine.operand(0)))
        })
    }

    pub(super) fn set_colour(&mut self, cx: &mut Context<'_>) -> Resume {
        let (colour, name) = match split_after(self.operand(0), 1).0 {
            "1" => (Colour::Blue, "blue"),
            "2" => (Colour::Red, "red"),
            "3" => (Colour::Violet, "violet"),
            "4" => (Colour::Green, "green"),
            "5" => (Colour::Cyan, "cyan"),
            "6" => (Colour::Yellow, "yellow"),
            "7" => (Colour::White, "white"),
            other => {
                return self.reject(cx, Fault::BadColour(other.into()), |error| {
                    error.help("the colours are 1 to 7")
                });
            }
        };
        self.colour = Some(colour);
        self.finish(cx, |_| format!("COLOR makes the console text {name}"))
    }

    pub(super) fn run_command(&mut self, cx: &mut Context<'_>) -> Resume {
        let max_output = cx.memory_left(self);
        let fault = match cx.host().run_command(self.operand(0), max_output)? {
            CommandResult::TooMuchOutput => {
                return Err(crate::engine::Halt::Limit(crate::engine::Limit::Memory));
            }
            CommandResult::Ran(printed) => {
                self.note_request(cx);
                cx.print(&(printed.stdout + &printed.stderr), self.colour);
                return self.finish(cx, |machine| {
                    format!("SYSTEM runs {}", quote(machine.operand(0)))
                });
            }
            CommandResult::Forbidden => Fault::CommandForbidden,
            CommandResult::Failed(reason) => Fault::CommandFailed(reason),
        };
        let note = format!("the command is {}", quote(self.operand(0)));
        self.reject(cx, fault, |error| error.note(note))
    }
}
