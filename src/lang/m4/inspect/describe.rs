//! One-line descriptions of steps.

use crate::lang::m4::environment::Builtin;
use crate::lang::m4::eval::{Effect, State};
use crate::lang::m4::scan::Pair;
use crate::source::{QUOTED_LENGTH, clip, quote, raw};

/// Clipped and in quotes.
fn shown(bytes: &[u8]) -> String {
    quote(&raw::to_text(
        &bytes[..bytes.len().min(4 * QUOTED_LENGTH + 4)],
    ))
}

/// `what` is empty for plain text, or as in ` without its quotes`.
pub fn describe_text(state: &State, text: &[u8], what: &str) -> String {
    let text = shown(text);
    match state.output.number() {
        ..0 => format!("discard {text} in diversion {}", state.output.number()),
        0 => format!("copy {text}{what}"),
        number => format!("copy {text}{what} to diversion {number}"),
    }
}

/// The expansion of `name` is the first `length` bytes of the input.
pub fn describe_call(state: &State, name: &str, length: usize) -> String {
    let name = clip(name, QUOTED_LENGTH);
    match &state.input.rest()[..length] {
        [] => format!("call {name}, which expands to nothing"),
        expansion => format!("call {name}, and rescan {}", shown(expansion)),
    }
}

pub fn describe_builtin(state: &State, builtin: Builtin) -> String {
    let name = clip(state.calls.top().definition.name(), QUOTED_LENGTH);
    match builtin {
        Builtin::Dnl => format!("{name} discards the rest of the line"),
        _ if name == builtin.name() => format!("call the built-in {name}"),
        _ => format!("call {name}, which is the built-in {}", builtin.name()),
    }
}

/// The innermost call has run, and its expansion is the first `length` bytes of the input.
pub fn describe_effect(state: &State, effect: Effect, length: usize) -> String {
    let (definition, arguments) = (&state.calls.top().definition, state.calls.arguments());
    let name = clip(definition.name(), QUOTED_LENGTH);
    let subject = clip(&raw::to_text(arguments.get(1)), QUOTED_LENGTH);
    let value = || match state.environment.get(arguments.get(1)) {
        Some(own) if own.builtin().is_some() => own.value().into_owned(),
        Some(own) => shown(own.text()),
        None => "undefined".into(),
    };
    let expansion = shown(&state.input.rest()[..length]);
    let marks = |pair: &Pair| match pair.open.is_empty() {
        true => "off".into(),
        false => format!("{} and {}", shown(&pair.open), shown(&pair.close)),
    };
    match (effect, definition.builtin().unwrap_or(Builtin::Unsupported)) {
        (Effect::Chose(chosen), builtin) => {
            let chosen = Some(chosen as usize).filter(|&it| it <= arguments.count());
            let reason = match (builtin, chosen) {
                (Builtin::Ifdef, Some(2)) => format!("{subject} is defined"),
                (Builtin::Ifdef, _) => format!("{subject} is not defined"),
                (_, Some(chosen)) if chosen % 3 == 0 => {
                    format!("both are {}", shown(arguments.get(chosen - 1)))
                }
                _ => {
                    let last = arguments.count() / 3 * 3;
                    let [left, right] = [2, 1].map(|back| shown(arguments.get(last - back)));
                    format!("{left} is not {right}")
                }
            };
            match chosen {
                Some(chosen) => format!("{name}: {reason}, so rescan ${chosen}, {expansion}"),
                None => format!("{name}: {reason}, so it expands to nothing"),
            }
        }
        (Effect::Token(builtin), _) => format!("{name} gives the built-in {}", builtin.name()),
        (Effect::Included(source), _) => format!("read {}", state.sources.name(source)),
        (Effect::Exit, _) => format!("exit with status {}", state.messages.status()),
        (_, Builtin::Define) => format!("define {subject} as {}", value()),
        (_, Builtin::Pushdef) => format!("push a definition of {subject}: {}", value()),
        (_, Builtin::Popdef) => format!("pop a definition of {subject}, which is now {}", value()),
        (_, Builtin::Undefine) => format!("undefine {subject}"),
        (_, Builtin::Changequote) => format!("quotes are now {}", marks(state.delimiters.quotes())),
        (_, Builtin::Changecom) => {
            format!(
                "comment marks are now {}",
                marks(state.delimiters.comments())
            )
        }
        (_, Builtin::Divert) => format!("switch to diversion {}", state.output.number()),
        (_, Builtin::Undivert) => {
            let what = if arguments.count() == 0 {
                "all diversions"
            } else {
                &subject
            };
            format!("undivert {what} into diversion {}", state.output.number())
        }
        (_, Builtin::M4wrap) => {
            format!("save {} for the end of the input", shown(arguments.get(1)))
        }
        (_, Builtin::Errprint) => format!("print {}", shown(arguments.get(1))),
        (_, Builtin::Syscmd) => {
            format!(
                "run {}: status {}",
                shown(arguments.get(1)),
                state.registers.sysval
            )
        }
        _ if length == 0 => format!("{name} expands to nothing"),
        _ => format!("{name} gives {expansion}, to be rescanned"),
    }
}
