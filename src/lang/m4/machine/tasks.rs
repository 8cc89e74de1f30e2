//! Carries out the command line: opens each input, defines macros, and loads a frozen file.

use std::ops::Range;

use crate::engine::{Context, Resume};
use crate::lang::m4::environment::{Body, Builtin, Mode};
use crate::lang::m4::eval::{
    Message, Severity, State, check_macro_sequence, find_file, note_write, reason,
    without_error_number,
};
use crate::lang::m4::frozen::{Damage, Directive, Parser};
use crate::lang::m4::options::{DebugFlags, Task};
use crate::lang::m4::provenance::Movement;
use crate::lang::m4::scan::Reader;
use crate::lang::m4::sources::{Place, SourceId};
use crate::source::{FileError, Text, raw};

pub enum Outcome {
    Done,
    /// An input has been opened.
    Reading(Reader),
    /// The run cannot go on.
    Failed(Place, String),
}

pub fn run(state: &mut State, cx: &mut Context<'_>, task: &Task) -> Resume<Outcome> {
    let nowhere = Place::default();
    match task {
        Task::Read(text) => return Ok(open_file(state, cx, text.clone())),
        Task::Open(name) => match find(state, cx, name) {
            Ok(text) => return Ok(open_file(state, cx, text)),
            Err(error) => {
                let message = Message::about_file("open", &raw::to_text(name), error);
                state.complain(cx, nowhere, Severity::Error, message)?;
            }
        },
        Task::Stream(name) => {
            let name = raw::to_text(name);
            let source = state.sources.add(&name, Text::named(&*name, ""));
            return Ok(open(state, cx, Reader::new(source, None)));
        }
        Task::Reload(name) => return Ok(reload(state, cx, name)),
        Task::Define(name, value) => {
            define(state, cx, name, value);
            let (options, patterns) = (state.options.clone(), &mut state.registers.patterns);
            let pattern = options.macro_sequence.as_ref();
            let warnings = pattern.map(|it| check_macro_sequence(patterns, it, name, value));
            for warning in warnings.into_iter().flatten() {
                state.complain(cx, nowhere, Severity::Warning, warning.into())?;
            }
        }
        Task::Undefine(name) => {
            if let Some(change) = state.environment.undefine(name.as_slice().into()) {
                note_write(cx, &change);
            }
        }
        Task::Synclines => state.output.start_synclines(),
        Task::Trace(name) => state.environment.set_traced(name, true),
        Task::DebugFile(name) => {
            if let Err(error) = state.tracer.set_file(cx, name.as_deref()) {
                let (name, error) = (
                    raw::to_text(name.as_deref().unwrap_or_default()),
                    error.to_string(),
                );
                let text = format!(
                    "cannot set debug file `{name}': {}",
                    without_error_number(&error)
                );
                state.complain(cx, nowhere, Severity::Warning, text.into())?;
            }
        }
    }
    Ok(Outcome::Done)
}

fn find(state: &State, cx: &mut Context<'_>, name: &[u8]) -> Result<Text, FileError> {
    let log = (&state.tracer, &state.sources, Place::default());
    find_file(cx, &state.folders, &raw::to_text(name), log)
}

fn open_file(state: &mut State, cx: &mut Context<'_>, text: Text) -> Outcome {
    let source = state.sources.add_file(text.clone());
    open(state, cx, Reader::new(source, Some(text)))
}

fn open(state: &mut State, cx: &mut Context<'_>, reader: Reader) -> Outcome {
    let nowhere = (&state.sources, Place::default());
    state.tracer.debug(cx, nowhere, DebugFlags::INPUT, || {
        format!("input read from {}", state.sources.name(reader.source()))
    });
    state.input.open(reader.source());
    state.output.forget_line();
    Outcome::Reading(reader)
}

fn define(state: &mut State, cx: &mut Context<'_>, name: &[u8], value: &[u8]) {
    let provenance = state.tracker.as_mut().map(|tracker| {
        let label = format!("-D {}", raw::to_text(name));
        let text = Text::named(&label, raw::to_text(value));
        let source = state.sources.add(&label, text.clone());
        tracker.define_from(cx, &text, source)
    });
    let body = Body::Text(value, provenance);
    note_write(
        cx,
        &state.environment.define(name.into(), body, Mode::Replace),
    );
}

fn reload(state: &mut State, cx: &mut Context<'_>, name: &[u8]) -> Outcome {
    let file = match find(state, cx, name) {
        Ok(file) => file,
        Err(error) => {
            let message = format!("cannot open {}: {}", raw::to_text(name), reason(&error));
            return Outcome::Failed(Place::default(), message);
        }
    };
    let source = state.sources.add(&raw::to_text(name), file.clone());
    let bytes = file.as_str().as_bytes();
    let Err(damage) = load(state, cx, source, &file) else {
        return Outcome::Done;
    };
    state.messages.set_status(damage.status);
    let place = Place {
        source,
        line: 1 + memchr::memchr_iter(b'\n', &bytes[..damage.offset]).count() as u32,
        offset: damage.offset as u32,
    };
    Outcome::Failed(place, damage.message)
}

fn load(
    state: &mut State,
    cx: &mut Context<'_>,
    source: SourceId,
    file: &Text,
) -> Result<(), Damage> {
    let bytes = |range: Range<usize>| raw::encode_part(&file.as_str().as_bytes()[range]);
    let typed = |range: Range<usize>| {
        file.as_str()
            .get(range.clone())
            .map(|_| file.text_at(range))
    };
    let mut parser = Parser::new(file.as_str())?;
    while let Some(directive) = parser.next_directive()? {
        let delimiters = &mut state.delimiters;
        match directive {
            Directive::Quotes(open, close) => {
                delimiters.set_quotes(Some(&bytes(open)), Some(&bytes(close)));
            }
            Directive::Comments(open, close) => {
                delimiters.set_comments(Some(&bytes(open)), Some(&bytes(close)));
            }
            Directive::Text(name, text) => {
                let (typed, text) = (typed(text.clone()), bytes(text));
                let tracked = state.tracker.as_mut().zip(typed.as_ref());
                let provenance =
                    tracked.map(|(tracker, typed)| tracker.define_from(cx, typed, source));
                let body = match typed {
                    Some(typed) if typed.len() == text.len() => Body::Shared(typed, provenance),
                    _ => Body::Text(&text, provenance),
                };
                state
                    .environment
                    .define((*bytes(name)).into(), body, Mode::Push);
            }
            Directive::Builtin(name, original) => {
                let builtin = Builtin::named(&bytes(original)).unwrap_or(Builtin::Unsupported);
                let body = Body::Builtin(builtin);
                state
                    .environment
                    .define((*bytes(name)).into(), body, Mode::Push);
            }
            Directive::Divert(number, text) => {
                let at = typed(text.clone()).unwrap_or_else(|| file.clone());
                let movement = cx.wants_transfers().then(|| Movement::computed(at.span()));
                state.output.divert(number);
                state.output.write(cx, &bytes(text), movement.as_ref());
            }
        }
    }
    Ok(())
}
