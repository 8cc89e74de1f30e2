//! The built-ins and the control line that include files, and the end of a file.

use std::ops::Range;

use super::functions::{give, subject};
use crate::engine::{Context, Diagnostic, Event, Halt, Resume, StepKind};
use crate::lang::mp::eval::emit::{self, Source};
use crate::lang::mp::eval::errors;
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::stack::{Stage, Task};
use crate::lang::mp::fault::{Fatal, Fault};
use crate::lang::mp::options::is_file_name;
use crate::lang::mp::syntax::{Builtin, INCLUDE_CONTROL, Operation, trim};
use crate::lang::mp::text::Value;
use crate::source::{FileError, clip};

/// INCLUDE, MACROLIB or `$INCLUDE`.
#[inline(never)]
pub fn include(p: &mut Processor, cx: &mut Context<'_>, builtin: &Builtin) -> Resume {
    if let Some(frame) = p.output.collector() {
        let purpose = p.stack.frame(frame).purpose();
        let note = format!("its text would go into {purpose}, not to the output");
        return errors::fail_with_note(p, cx, Fault::IncludeInArgument, &note);
    }
    let written = trim(p.operand(0));
    if let Some(fault) = obstacle_to_including(p, written) {
        return errors::fail_call(p, cx, fault, |error| error);
    }
    let (is_library, options) = (
        builtin.operation == Operation::Macrolib,
        &p.settings.options,
    );
    let folder = if is_library {
        &options.library_folder
    } else {
        &options.include_folder
    };
    let name = match folder {
        Some(folder) => {
            let file_name = written.rsplit(['/', '\\', ':']).next().unwrap_or(written);
            format!("{folder}{file_name}")
        }
        None => written.into(),
    };
    let file = match p.files.find(cx.host(), &name) {
        Ok(file) => file,
        Err(error) => return Err(fail_to_open(p, cx, &name, &error)),
    };
    p.enter_file(&file);
    if is_library {
        p.output.discard();
    }
    let event = || Event::at(p.stack.top().call_span()).named(builtin.name);
    cx.step(p, StepKind::Effect, event, || {
        format!("{} opens {}", builtin.name, clip(&file.buffer().name(), 80))
    })
}

/// Begins MPL's `$INCLUDE`, whose line has just been taken out of the output.
pub fn begin_include_control(
    p: &mut Processor,
    cx: &mut Context<'_>,
    line: Range<usize>,
    name: &str,
) -> Resume {
    if let Some(fault) = obstacle_to_including(p, name) {
        return cx.error(p, errors::diagnostic(p, &fault, p.cursor().place(line)));
    }
    let progress = p.cursor().progress;
    p.push_frame(Task::Builtin(&INCLUDE_CONTROL), Stage::Ready, line, false);
    p.stack.top_mut().saved.cursor.progress = progress;
    p.env.push_value(Value::built(name));
    let describe = || format!("$INCLUDE({}) is obeyed", clip(name, 60));
    cx.step(p, StepKind::Builtin, || p.event(), describe)
}

fn obstacle_to_including(p: &Processor, name: &str) -> Option<Fault> {
    if !is_file_name(name) {
        return Some(Fault::BadFileName);
    }
    p.files.is_full().then_some(Fault::IncludeTooDeep)
}

fn fail_to_open(p: &Processor, cx: &mut Context<'_>, name: &str, error: &FileError) -> Halt {
    let fatal = Fatal::of_input(name, error).to_string();
    let mut diagnostic = Diagnostic::new(&fatal, p.stack.top().call_span()).because(error);
    diagnostic.classic = Some(fatal);
    cx.fail(p, diagnostic)
}

#[inline(never)]
pub fn exist(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let name = trim(p.operand(0));
    if !is_file_name(name) {
        return errors::fail_call(p, cx, Fault::BadFileName, |error| error);
    }
    let exists = p.files.exists(cx.host(), name);
    give(p, cx, p.dialect().truth(exists), subject)
}

#[inline(never)]
pub fn end_file(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let end = p.cursor().end..p.cursor().end;
    if p.stack.top_index() == 0 {
        return end_source(p, cx, end);
    }
    if p.dialect().is_mpl() && p.output.lines().column(cx) > 0 {
        emit::text(p, cx, "\n", end.clone(), Source::Computed)?;
        let describe = || format!("{} gets the line end that it lacks", p.files.current().name);
        return cx.step(
            p,
            StepKind::Effect,
            || Event::at(p.cursor().span(end)),
            describe,
        );
    }
    p.files.close_from(p.stack.top_index());
    p.pop_frame();
    Ok(())
}

fn end_source(p: &mut Processor, cx: &mut Context<'_>, end: Range<usize>) -> Resume {
    if p.enter_next_source() {
        return Ok(());
    }
    let end = p.scanner.cursor().span(end);
    if !p.output.lines_mut().finish(cx, end) {
        return Err(Halt::Finished);
    }
    cx.step(
        p,
        StepKind::Effect,
        || Event::at(end),
        || "the last line is written".into(),
    )
}
