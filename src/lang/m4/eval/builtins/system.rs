//! The built-ins that use files, the console or the shell.

use std::path::{Path, PathBuf};

use super::invocation::{Effect, Invocation};
use crate::engine::{Action, CommandResult, Context, Halt, Limit, Resume, TextSource};
use crate::lang::m4::eval::messages::{Message, Severity, without_error_number};
use crate::lang::m4::eval::parts::Part;
use crate::lang::m4::eval::sink;
use crate::lang::m4::eval::trace::Tracer;
use crate::lang::m4::options::DebugFlags;
use crate::lang::m4::provenance::{Movement, Slot};
use crate::lang::m4::sources::{Place, Sources};
use crate::source::{CaseRule, FileError, Search, Text, raw};

/// The `X`s that end the template of a temporary file.
const TEMPLATE_LENGTH: usize = 6;
/// The status of a command that could not be started.
const CANNOT_RUN: i32 = 127;

pub fn find_file(
    cx: &mut Context<'_>,
    folders: &[PathBuf],
    name: &str,
    (tracer, sources, place): (&Tracer, &Sources, Place),
) -> Result<Text, FileError> {
    let text = cx.host().find_file(Search {
        name,
        folders,
        case: CaseRule::Exact,
    })?;
    let path = text.buffer().path().map(|path| raw::from_os(path.as_ref()));
    if let Some(path) = path.filter(|path| path != name) {
        tracer.debug(cx, (sources, place), DebugFlags::PATH, || {
            format!("path search for `{name}' found `{path}'")
        });
    }
    Ok(text)
}

fn find(call: &mut Invocation<'_, '_>, name: &str) -> Result<Text, FileError> {
    let log = (&*call.tracer, &*call.out.sources, call.place());
    find_file(call.out.cx, call.folders, name, log)
}

pub fn include(call: &mut Invocation<'_, '_>, is_required: bool) -> Resume<Effect> {
    let name = call.text(1);
    let text = match find(call, &name) {
        Ok(text) => text,
        Err(error) if is_required => {
            call.complain(Severity::Error, Message::about_file("open", &name, error))?;
            return Ok(Effect::None);
        }
        Err(_) => return Ok(Effect::None),
    };
    let (place, out) = (call.place(), &mut call.out);
    let source = out.sources.add_file(text.clone());
    call.tracer
        .debug(out.cx, (out.sources, place), DebugFlags::INPUT, || {
            format!("input read from {}", out.sources.name(source))
        });
    out.input.push_file(&raw::encode(text.as_str()), source);
    if let Some(tracker) = &mut out.tracker {
        tracker.push_source(out.cx, &text, source, out.input.address());
    }
    call.output.forget_line();
    Ok(Effect::Included(source))
}

pub fn undivert(call: &mut Invocation<'_, '_>) -> Resume {
    let location = call.transfer_location();
    while let Some(number) = call
        .output
        .first_other()
        .filter(|_| call.arguments.count() == 0)
    {
        let at = location.map(|location| call.out.sources.span(location));
        call.output.undivert(call.out.cx, number, at);
    }
    for argument in call.arguments.iter().filter(|text| !text.is_empty()) {
        let name = raw::to_text(argument);
        if let Ok(number) = name.parse::<i64>() {
            let at = location.map(|location| call.out.sources.span(location));
            call.output.undivert(call.out.cx, number as i32, at);
        } else if call.options.traditional {
            let builtin = call.text(0);
            call.warn(format!("non-numeric argument to builtin `{builtin}'"))?;
        } else {
            undivert_file(call, &name)?;
        }
    }
    Ok(())
}

fn undivert_file(call: &mut Invocation<'_, '_>, name: &str) -> Resume {
    let text = match find(call, name) {
        Ok(text) => text,
        Err(error) => {
            let message = Message::about_file("undivert", name, error);
            return call.complain(Severity::Warning, message);
        }
    };
    let movement = call.transfer_location().map(|location| Movement {
        from: match raw::is_plain(text.as_str()) {
            true => TextSource::Span(text.span()),
            false => TextSource::Computed,
        },
        action: Action::Undivert,
        at: call.out.sources.span(location),
        literal: Some("in a file that `undivert` copies without reading it"),
    });
    let bytes = raw::encode(text.as_str());
    call.output.write(call.out.cx, &bytes, movement.as_ref());
    Ok(())
}

pub fn errprint(call: &mut Invocation<'_, '_>) {
    let location = call.transfer_location();
    let at = location.map(|location| call.out.sources.span(location));
    for (number, text) in (1..).zip(call.arguments.iter()) {
        if number > 1 {
            sink::print(call.out.cx, b" ", at.map(Movement::computed).as_ref());
        }
        let from = Slot::Arguments.at(call.arguments.range(number).start);
        let movement = at.map(|at| Movement::stored(from, Action::Builtin, at));
        sink::print(call.out.cx, text, movement.as_ref());
    }
}

/// `esyscmd` if `captures`, otherwise `syscmd`.
pub fn run_command(call: &mut Invocation<'_, '_>, captures: bool) -> Resume<Effect> {
    let command = call.text(1);
    let line = in_folder(&command, &call.options.working_folder);
    let max_output = call.out.cx.limits().memory;
    let result = match captures {
        _ if command.is_empty() => CommandResult::Ran(Default::default()),
        true => call.out.cx.host().run_command(&line, max_output)?,
        false => call.out.cx.host().run_attached_command(&line, max_output)?,
    };
    let printed = match result {
        CommandResult::Ran(printed) => printed,
        CommandResult::TooMuchOutput => return Err(Halt::Limit(Limit::Memory)),
        CommandResult::Forbidden => {
            let message = format!("--allow-system is needed to run the shell command `{command}'");
            return Ok(call.fail(message));
        }
        CommandResult::Failed(reason) => {
            call.registers.sysval = CANNOT_RUN;
            let reason = without_error_number(&reason);
            call.warn(format!("cannot run command `{command}': {reason}"))?;
            return Ok(Effect::None);
        }
    };
    call.registers.sysval = printed.status;
    let location = call.transfer_location();
    let movement = location.map(|location| Movement::computed(call.out.sources.span(location)));
    if !printed.stderr.is_empty() {
        let stderr = raw::encode(&printed.stderr);
        sink::print(call.out.cx, &stderr, movement.as_ref());
    }
    let stdout = raw::encode(&printed.stdout);
    if captures {
        let end = memchr::memchr(0, &stdout).unwrap_or(stdout.len());
        call.out.push(&Part::Computed(&stdout[..end]));
    } else if !stdout.is_empty() {
        let sink = call.output.sink_mut();
        sink.write(call.out.cx, &stdout, movement.as_ref());
    }
    Ok(Effect::None)
}

/// A command line that runs `command` in the working folder.
fn in_folder(command: &str, folder: &Path) -> String {
    if folder.as_os_str().is_empty() {
        return command.into();
    }
    // The leading `./` keeps the shell from searching `CDPATH`.
    let folder = raw::from_os(Path::new(".").join(folder).as_os_str());
    format!("cd {} || exit; {command}", shell_words::quote(&folder))
}

pub fn mkstemp(call: &mut Invocation<'_, '_>) -> Resume {
    let pattern = call.text(1);
    let given = pattern.len() - pattern.trim_end_matches('X').len();
    let missing = "X".repeat(TEMPLATE_LENGTH.saturating_sub(given));
    let host = call.out.cx.host();
    match host.create_temporary_file(&format!("{pattern}{missing}"))? {
        Ok(name) => call.push_quoted(&raw::encode(&name)),
        Err(reason) => {
            let (name, reason) = (call.text(0), without_error_number(&reason));
            call.warn(format!(
                "{name}: cannot create tempfile `{pattern}': {reason}"
            ))?;
        }
    }
    Ok(())
}

/// Replaces the final `X`s with digits of the process number, and creates no file.
pub fn traditional_maketemp(call: &mut Invocation<'_, '_>) -> Resume {
    call.warn("recommend using mkstemp instead".into())?;
    let pattern = call.arguments.get(1);
    let after_first = pattern.iter().skip(1);
    let width = after_first.rev().take_while(|&&byte| byte == b'X').count();
    let digits = format!(
        "{:0width$}",
        call.options.process_id,
        width = width.min(u16::MAX.into())
    );
    let digits = &digits.as_bytes()[digits.len().saturating_sub(width)..];
    call.out.push(&Part::Computed(digits));
    call.out
        .push(&Part::Computed(&pattern[..pattern.len() - width]));
    Ok(())
}
