//! Answers the debugger's questions, in a small machine of its own that sees what one frame sees.

use std::fmt::Write;
use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use crate::engine::{Context, Limits, Query, Resume};
use crate::lang::mp::arithmetic;
use crate::lang::mp::environment::Environment;
use crate::lang::mp::syntax::{Cut, Lexis, Word, is_symbol, trim};
use crate::source::{Text, Value};

impl Processor {
    /// The names and the metacharacter of a frame's own pass.
    pub(super) fn seen_from(&self, frame: usize) -> (Environment, Lexis) {
        match self.frames.get(frame + 1) {
            Some(above) => (self.names.as_seen(above.calls, above.scope), above.lexis),
            None => (
                self.names.as_seen(self.names.calls(), self.names.scope),
                self.lexis,
            ),
        }
    }

    pub(super) fn looking(&self, frame: usize, query: Query, text: &Text) -> Self {
        let (names, lexis) = self.seen_from(frame);
        let bare_name = Word::whole(text.as_str()).filter(|_| query != Query::Expansion);
        let value = match bare_name {
            Some(name) => value_of(name, &names),
            None if query == Query::Expansion => None,
            None => with_values(text.as_str(), &names, lexis),
        };
        // Any other bare name is called, which tells what is wrong with it.
        let call = bare_name.map(|name| format!("{}{}", lexis.metacharacter(), name.as_str()));
        let text = &call.map_or_else(
            || text.clone(),
            |call| Text::named(text.buffer().name(), call),
        );

        let mut machine = Self::over(text, Rc::clone(&self.settings), lexis, names);
        machine.editions = self.editions;
        machine.sources_begun = self.settings.sources.len();
        machine.files[0].text = self.file().text.clone();
        if query != Query::Expansion {
            let whole = text.range();
            machine.push(
                Task::Query {
                    query,
                    is_bare_name: bare_name.is_some(),
                },
                Stage::Operands,
                whole.clone(),
                false,
            );
            machine.end_call_at(whole.end);
            machine
                .cuts
                .near_mut()
                .push(Cut::new(whole.clone(), whole.end));
        }
        if let Some(value) = value {
            machine.names.push_value(|| value);
            machine.top_mut().stage = Stage::Acting;
        }
        machine
    }

    pub(super) fn answer(
        &mut self,
        cx: &mut Context<'_>,
        query: Query,
        is_bare_name: bool,
    ) -> Resume {
        if query == Query::Truth {
            let Some(value) = self.number(cx, 0)? else {
                return Ok(());
            };
            cx.write(if self.dialect().is_true(value) {
                "1"
            } else {
                "0"
            });
        } else {
            let text = self.operand(0);
            match arithmetic::evaluate(text, self.dialect(), cx.limits().nesting) {
                Ok(value) if is_bare_name && value.to_string() == trim(text) => {
                    cx.write(trim(text))
                }
                Ok(value) if is_bare_name => cx.write(&format!("{value} ({})", trim(text))),
                Ok(value) => cx.write(&format!(
                    "{value} ({})",
                    self.dialect().numeral(value.into())
                )),
                Err(arithmetic::Error::DivisionByZero) if !is_bare_name => {
                    return self.number(cx, 0).map(|_| ());
                }
                Err(_) => cx.write(text),
            }
        }
        self.finish(cx, |_| "the question is answered".into())
    }
}

/// What a name stands for, without expanding it.
pub(super) fn value_of(name: Word<'_>, names: &Environment) -> Option<Value> {
    match names.own_place(name) {
        Some(place) => Some(names.own_value(place).clone()),
        None => Some(Value::built("definition", &names.globals.get(name)?.text())),
    }
}

/// An expression with bare names in it, such as `N == 1`, with their values in their places.
fn with_values(expression: &str, names: &Environment, lexis: Lexis) -> Option<Value> {
    if lexis.has_meta(expression) {
        return None;
    }
    let mut resolved = String::new();
    put_values(expression, names, |piece| resolved.write_str(piece).ok())?;
    arithmetic::evaluate(&resolved, lexis.dialect, Limits::default().nesting).ok()?;
    Some(Value::built("expression", &resolved))
}

pub(super) fn put_values(
    expression: &str,
    names: &Environment,
    mut put: impl FnMut(&str) -> Option<()>,
) -> Option<()> {
    let is_in_word = |byte: &u8| is_symbol(*byte) || !byte.is_ascii();
    let (mut at, mut copied) = (0, 0);
    for run in expression
        .as_bytes()
        .chunk_by(|left, right| is_in_word(left) == is_in_word(right))
    {
        let start = at;
        at += run.len();
        if let Some(value) =
            Word::whole(&expression[start..at]).and_then(|name| value_of(name, names))
        {
            [&expression[copied..start], "(", value.as_str(), ")"]
                .into_iter()
                .try_for_each(&mut put)?;
            copied = at;
        }
    }
    put(&expression[copied..])
}
