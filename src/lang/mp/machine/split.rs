//! MATCH, which splits a text and gives the parts to symbols.

use std::rc::Rc;

use super::Processor;
use super::frame::Stage;
use super::wording::{describe, shown};
use crate::engine::{Context, Event, Resume, StepKind};
use crate::lang::mp::definition::{Meaning, symbol};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Cut, Lexis, Pattern, Word};
use crate::source::Value;

/// The cuts of a MATCH call itself, above which lie the cuts that it makes in its text.
pub const MATCH_CUTS: usize = 2;
/// The symbols that the description of a MATCH names.
const TOLD_SYMBOLS: usize = 4;

impl Processor {
    pub(super) fn begin_split(&mut self, cx: &mut Context<'_>) -> Resume {
        let pattern = match self.match_pattern() {
            Ok(pattern) => pattern,
            Err(fault) => return self.reject_operand(cx, fault, 0),
        };
        let text = self.operand_value(1);
        let found = pattern.split(text.as_str(), self.dialect(), self.cuts.near_mut());
        self.replace_operand(1, text);
        let frame = self.top_mut();
        (frame.stage, frame.next) = (Stage::Splitting, 0);
        frame.count = found.try_into().unwrap_or(u32::MAX);
        self.split(cx)
    }

    /// A loop over a list has the same pattern in each round, so the last one is kept.
    fn match_pattern(&mut self) -> Result<Rc<Pattern>, Fault> {
        if let Some(last) = &self.last_match
            && (last.text.as_str(), last.lexis) == (self.operand(0), self.lexis)
        {
            return Ok(Rc::clone(&last.pattern));
        }
        let pattern =
            Rc::new(Pattern::of_match(self.operand(0), self.lexis).ok_or(Fault::BadSymbol)?);
        pattern
            .parameters
            .iter()
            .try_for_each(|name| symbol(name, self.dialect()).map(|_| ()))?;
        self.last_match = Some(LastMatch {
            text: self.operand_value(0),
            lexis: self.lexis,
            pattern: Rc::clone(&pattern),
        });
        Ok(pattern)
    }

    /// Tells of the delimiters that MATCH has found, one step for each, and then assigns the parts.
    pub(super) fn split(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(pattern) = self
            .last_match
            .as_ref()
            .map(|last| Rc::clone(&last.pattern))
        else {
            return Ok(());
        };
        let text = self.operand_value(1);
        let first = self.top().cuts + MATCH_CUTS;
        for index in self.top().next..self.top().count as usize {
            self.top_mut().next += 1;
            let event = || Event {
                at: self.pass.place(self.top_cuts()[0].part()),
                ..self.event()
            };
            cx.step(self, StepKind::Match, event, || {
                let (token, part) = (
                    &pattern.delimiters[index].token,
                    &text.as_str()[self.cuts[first + index].part()],
                );
                format!("MATCH finds {} after {}", describe(token), shown(part))
            })?;
        }
        for (index, (parameter, _)) in pattern.elements().enumerate() {
            if let Some(name) = parameter.and_then(Word::whole) {
                let part = self
                    .cuts
                    .get(first + index)
                    .map_or_else(Value::default, |&cut| part_of(&text, cut));
                self.assign(cx, name, Some(Meaning::Symbol(part)));
            }
        }
        self.finish(cx, |machine| machine.tell_split(&pattern))
    }

    fn tell_split(&self, pattern: &Pattern) -> String {
        let assignment = |name| {
            Some(format!(
                "{name} = {}",
                shown(&self.names.globals.get(Word::whole(name)?)?.text())
            ))
        };
        let told: Vec<String> = pattern
            .parameters
            .iter()
            .take(TOLD_SYMBOLS)
            .filter_map(|name| assignment(name))
            .collect();
        format!(
            "MATCH makes {}{}",
            told.join(", "),
            if pattern.parameters.len() > TOLD_SYMBOLS {
                ", …"
            } else {
                ""
            }
        )
    }
}

/// The pattern of the newest MATCH, which is the one that is splitting if any is.
#[derive(Clone)]
pub struct LastMatch {
    text: Value,
    lexis: Lexis,
    pub pattern: Rc<Pattern>,
}

/// A part shares its text's buffer, unless it would keep much more than itself alive.
fn part_of(text: &Value, cut: Cut) -> Value {
    match text {
        Value::Shared(whole) if whole.heap_size() <= 4 * cut.part().len() => {
            let start = whole.range().start;
            Value::Shared(whole.text_at(start + cut.start..start + cut.end))
        }
        _ => Value::built("text cut by MATCH", &text.as_str()[cut.part()]),
    }
}
