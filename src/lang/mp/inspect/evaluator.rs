//! Makes the small machine that evaluates a user's expression as one frame would.

use std::fmt::Write;
use std::rc::Rc;

use super::viewpoint::Viewpoint;
use crate::engine::Query;
use crate::lang::mp::environment::Environment;
use crate::lang::mp::eval::{Output, Processor, Stage, Task};
use crate::lang::mp::scan::Cursor;
use crate::lang::mp::syntax::{Lexer, Segment, Word, expression, is_symbol};
use crate::lang::mp::text::Value;
use crate::source::Text;

pub fn new(p: &Processor, frame: usize, query: Query, text: &Text) -> Processor {
    let viewpoint = Viewpoint::of(p, frame);
    let (env, lexer) = (viewpoint.environment(p), viewpoint.lexer);
    let bare_name = Word::whole(text.as_str()).filter(|_| query != Query::Expansion);
    let value = match bare_name {
        Some(name) => value_of(name, &env),
        None if query == Query::Expansion => None,
        None => with_values(text.as_str(), &env, lexer),
    };
    // A bare name that has no value is called, so that the error says what is wrong with it.
    let text = match bare_name {
        Some(name) => {
            let call = format!("{}{}", lexer.metacharacter(), name.as_str());
            Text::named(text.buffer().name(), call)
        }
        None => text.clone(),
    };

    let (whole, files) = (text.range(), p.files.for_evaluator(&text));
    let scanner = p.scanner.branch(Cursor::over(&text.into()), lexer);
    let output = Output::new(lexer.dialect, false, false);
    let mut machine = Processor::new(Rc::clone(&p.settings), scanner, env, output, files);
    if query != Query::Expansion {
        let is_bare_name = bare_name.is_some();
        let task = Task::Query {
            query,
            is_bare_name,
        };
        machine.push_frame(task, Stage::Operands, whole.clone(), false);
        machine.stack.top_mut().end_call_at(whole.end);
        machine
            .stack
            .segments_mut()
            .push(Segment::new(whole.clone(), whole.end));
    }
    if let Some(value) = value {
        machine.env.push_value(value);
        machine.stack.top_mut().stage = Stage::Ready;
    }
    machine
}

/// What a name stands for, without expanding it.
pub(super) fn value_of(name: Word<'_>, env: &Environment) -> Option<Value> {
    if let Some(number) = env.local_number(name) {
        return Some(env.local(number).clone());
    }
    let definition = env.globals().get(name)?;
    let symbol = definition.as_symbol().cloned();
    Some(symbol.unwrap_or_else(|| Value::built(&definition.text())))
}

/// An expression with bare names in it, such as `N == 1`, with their values in their places.
fn with_values(text: &str, env: &Environment, lexer: Lexer) -> Option<Value> {
    if lexer.has_meta(text) {
        return None;
    }
    let mut resolved = String::new();
    substitute_names(text, env, |piece| resolved.write_str(piece).ok())?;
    expression::value_of(&resolved, lexer.dialect)?;
    Some(Value::built(&resolved))
}

/// Passes `text` to `put` in pieces, with each defined name replaced by its value in parentheses.
pub(super) fn substitute_names(
    text: &str,
    env: &Environment,
    mut put: impl FnMut(&str) -> Option<()>,
) -> Option<()> {
    let is_in_word = |byte: &u8| is_symbol(*byte) || !byte.is_ascii();
    let (mut at, mut copied) = (0, 0);
    for run in text
        .as_bytes()
        .chunk_by(|left, right| is_in_word(left) == is_in_word(right))
    {
        let start = at;
        at += run.len();
        if let Some(value) = Word::whole(&text[start..at]).and_then(|name| value_of(name, env)) {
            [&text[copied..start], "(", value.as_str(), ")"]
                .into_iter()
                .try_for_each(&mut put)?;
            copied = at;
        }
    }
    put(&text[copied..])
}
