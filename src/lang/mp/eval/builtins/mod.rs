//! The built-ins. Each is a function that runs when its operands have been expanded.

mod console;
pub mod control;
mod define;
pub mod files;
mod functions;
pub mod listing;
pub mod split;

pub use split::MATCH_SEGMENTS;

use super::processor::Processor;
use super::stack::{Stage, Task};
use super::{errors, warnings};
use crate::engine::{Context, Resume, StepKind};
use crate::lang::mp::scan::Head;
use crate::lang::mp::syntax::{Builtin, Operation};
use crate::source::{Span, clip};

/// Pushes the frame of a call, and finds its parts.
#[inline(always)]
pub fn begin(
    p: &mut Processor,
    cx: &mut Context<'_>,
    builtin: &'static Builtin,
    head: Head<'_>,
) -> Resume {
    p.push_frame(
        Task::Builtin(builtin),
        Stage::Operands,
        head.range.clone(),
        head.is_literal,
    );
    let parsed = p.parse_call(cx, &head, |parser, segments| {
        parser.builtin(builtin, head.range.end, segments)
    });
    if let Err(error) = parsed {
        return errors::malformed_builtin(p, cx, builtin, error);
    }
    if p.linter.is_some() {
        warnings::builtin_call(p, cx, builtin);
    }
    let event = || p.event().since(p.stack.top().since);
    cx.step(p, StepKind::Builtin, event, || describe_call(p, builtin))
}

/// Shows the call up to the end of its operands; of a definition, only the head.
fn describe_call(p: &Processor, builtin: &Builtin) -> String {
    let segments = &p.stack.top_segments()[..builtin.shown_operands()];
    let ends = segments.first().zip(segments.last());
    let written = ends.map(|(first, last)| p.cursor().span(first.start - 1..last.after));
    format!(
        "{}{} is called",
        builtin.name,
        clip(written.map_or("", Span::as_str), 60)
    )
}

#[inline]
pub fn run(p: &mut Processor, cx: &mut Context<'_>, builtin: &'static Builtin) -> Resume {
    match builtin.operation {
        Operation::DefineMacro => define::define_macro(p, cx),
        Operation::DefineSymbol => define::define_symbol(p, cx),
        Operation::Set => define::set(p, cx),
        Operation::Purge => define::purge(p, cx),
        Operation::PurgeAll => define::purge_all(p, cx),
        Operation::Metachar => define::set_metacharacter(p, cx),
        Operation::Match => split::begin(p, cx),
        Operation::Compare(order, is_wanted) => functions::compare(p, cx, order, is_wanted),
        Operation::Eval => functions::eval(p, cx),
        Operation::Len => functions::len(p, cx),
        Operation::Substr => functions::substr(p, cx),
        Operation::Source => functions::source_name(p, cx),
        Operation::Date(source) => functions::time(p, cx, source, "%y-%m-%d"),
        Operation::Time(source) => functions::time(p, cx, source, "%H:%M"),
        Operation::If => control::branch_on_value(p, cx),
        Operation::IfDefined(is_wanted) => control::branch_on_name(p, cx, is_wanted),
        Operation::While => control::test_while(p, cx),
        Operation::Repeat => control::begin_repeat(p, cx),
        Operation::Exit => control::exit(p, cx),
        Operation::In => console::read_line(p, cx),
        Operation::Out => console::print(p, cx),
        Operation::Colour => console::set_colour(p, cx),
        Operation::System => console::run_command(p, cx),
        Operation::Include | Operation::Macrolib => files::include(p, cx, builtin),
        Operation::Exist => files::exist(p, cx),
        Operation::Listing(is_on) => listing::switch(p, cx, is_on),
    }
}
