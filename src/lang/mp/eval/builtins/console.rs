//! The built-ins that talk to the user and to the shell.

use super::functions::give;
use crate::engine::{Colour, CommandResult, Context, Halt, Limit, Resume, StepKind, TextSource};
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::stack::Stage;
use crate::lang::mp::eval::transfers::Slot;
use crate::lang::mp::eval::{access, errors};
use crate::lang::mp::fault::Fault;
use crate::source::quote;

/// The number of characters of a typed line that IN keeps, besides the line ending.
const MAX_ANSWER: usize = 127;

pub fn read_line(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    if p.stack.top().stage != Stage::Reading {
        p.stack.top_mut().stage = Stage::Reading;
        p.console
            .print(cx, ">", TextSource::Computed, p.stack.top().call_span());
        return cx.step(
            p,
            StepKind::Effect,
            || p.event(),
            || "IN asks for a line".into(),
        );
    }
    let mut answer = String::new();
    if let Some(line) = cx.host().read_line()? {
        access::note_request(p, cx);
        let content = line.strip_suffix('\n').unwrap_or(&line);
        answer.extend(content.chars().take(MAX_ANSWER).chain(['\n']));
    }
    give(p, cx, &answer, |_| "IN".into())
}

pub fn print(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    cx.check_growth(p, p.operand(0).len())?;
    let from = Slot::Value(p.operand_index(0)).source(0);
    p.console
        .print(cx, p.operand(0), from, p.stack.top().call_span());
    p.finish(cx, |p| format!("OUT prints {}", quote(p.operand(0))))
}

pub fn set_colour(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let (colour, name) = match p.operand(0).chars().next() {
        Some('1') => (Colour::Blue, "blue"),
        Some('2') => (Colour::Red, "red"),
        Some('3') => (Colour::Violet, "violet"),
        Some('4') => (Colour::Green, "green"),
        Some('5') => (Colour::Cyan, "cyan"),
        Some('6') => (Colour::Yellow, "yellow"),
        Some('7') => (Colour::White, "white"),
        other => {
            let fault = Fault::BadColour(other.into_iter().collect());
            return errors::fail_call(p, cx, fault, |error| error.help("the colours are 1 to 7"));
        }
    };
    p.console.set_colour(colour);
    p.finish(cx, |_| format!("COLOR makes the console text {name}"))
}

pub fn run_command(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let max_output = cx.memory_left(p);
    let fault = match cx.host().run_command(p.operand(0), max_output)? {
        CommandResult::Ran(printed) => {
            access::note_request(p, cx);
            let text = printed.stdout + &printed.stderr;
            p.console
                .print(cx, &text, TextSource::Computed, p.stack.top().call_span());
            return p.finish(cx, |p| format!("SYSTEM runs {}", quote(p.operand(0))));
        }
        CommandResult::TooMuchOutput => return Err(Halt::Limit(Limit::Memory)),
        CommandResult::Forbidden => Fault::CommandForbidden,
        CommandResult::Failed(reason) => Fault::CommandFailed(reason),
    };
    let note = format!("the command is {}", quote(p.operand(0)));
    errors::fail_with_note(p, cx, fault, &note)
}
