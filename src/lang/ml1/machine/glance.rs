//! Tests a condition in place, if it has no names in it but those of inserts.

use std::ops::Range;

use super::Processor;
use super::calls::Call;
use super::insert::range_of;
use super::level::Element;
use crate::engine::Glance;
use crate::lang::ml1::names::{Builtin, Entry, Locals, Meaning, Relation};
use crate::lang::ml1::scan::Scanner;
use crate::lang::ml1::syntax::expression::{self, Bank, Flag, Formula, Variable};
use crate::lang::ml1::syntax::{Successor, trim_spaces};
use crate::source::{Span, Text};

/// What a text sees.
#[derive(Clone, Copy)]
struct Viewpoint<'a> {
    machine: &'a Processor,
    call: Option<&'a Call>,
    locals: &'a Locals,
}

impl Processor {
    pub(super) fn glance_at(&self, frame: usize, condition: &Text) -> Option<bool> {
        let (level, constant) = (self.level_at(self.level_of_frame(frame).0), self.constant_call(frame));
        let call = constant.as_ref().or_else(|| self.calls.get(level.owner));
        Viewpoint { machine: self, call, locals: &level.locals }.truth(condition.span())
    }
}

impl<'a> Viewpoint<'a> {
    fn truth(self, condition: Span<'a>) -> Option<bool> {
        let (scanner, text) = (self.scanner(condition), condition.buffer.text());
        let side = |range: Range<usize>, glance: &mut Glance| self.expand(&scanner, trim_spaces(text, range), glance);
        let Span { start, end, .. } = condition;
        let (query, glance) = (self.machine.globals.query(Builtin::Test)?, &mut Glance::default());
        let Some(relation) = scanner.find_successor(&query.structure, Builtin::IF, start..end) else {
            side(start..end, glance)?;
            return Some(self.number(glance.text())? != 0);
        };
        // A name could claim the relation, or the spaces around it.
        let next_name = side(start..relation.start, glance)?;
        if next_name < trim_spaces(text, relation.end..end).start {
            return None;
        }
        let middle = glance.text().len();
        side(relation.end..end, glance)?;
        let (left, right) = glance.text().split_at(middle);
        match Relation::of(relation.delimiter) {
            relation if relation.is_of_texts() => relation.holds_for_texts(left, right, self.machine.globals.letters()),
            relation => Some(relation.holds_for_numbers(self.number(left)?, self.number(right)?)),
        }
    }

    fn scanner(self, text: Span<'a>) -> Scanner<'a> {
        Scanner::new(&self.machine.globals, self.locals, text.buffer.text(), text.end)
    }

    /// Evaluates a part of a scanner's text, and returns where the first name after that part begins.
    fn expand(self, scanner: &Scanner<'a>, part: Range<usize>, glance: &mut Glance) -> Option<usize> {
        let mut at = part.start;
        let mut next = scanner.next_free_name(at);
        while let Some((name, entry)) = next.take_if(|(name, _)| name.start < part.end) {
            glance.put(&scanner.buffer[at..name.start])?;
            let structure = &entry.definition.structure;
            let closing = scanner.find_successor(structure, entry.name(), name.end.min(part.end)..part.end)?;
            (at, next) = (closing.end, scanner.next_free_name(name.end));
            let is_plain = next.as_ref().is_none_or(|(name, _)| name.start >= at);
            if !is_plain || closing.successor(&entry.definition) != Successor::Closing {
                return None;
            }
            self.insert(entry, &scanner.buffer[trim_spaces(scanner.buffer, name.end..closing.start)], glance)?;
        }
        glance.put(&scanner.buffer[at..part.end])?;
        Some(next.map_or(usize::MAX, |(name, _)| name.start))
    }

    fn insert(self, insert: &Entry, argument: &str, glance: &mut Glance) -> Option<()> {
        let Meaning::Insert { is_protected } = insert.definition.meaning else { return None };
        glance.count_call()?;
        let (flag, formula) = expression::split_flag(argument.as_bytes());
        let number = || Formula::Text(formula).evaluate(&mut |variable| self.integer(variable)).ok();
        let element = |part| {
            let written = &self.call?.written;
            Some(written.text.span_at(range_of(written, Element { part, number: number()?.try_into().ok()? })?))
        };
        match flag {
            Flag::None => glance.put(itoa::Buffer::new().format(number()?)),
            Flag::Characters => {
                let variable = expression::variable(formula, &mut |variable| self.integer(variable)).ok()?;
                glance.put(self.machine.variables.characters_of(variable)?.as_str())
            }
            Flag::Written(part) => glance.put(element(part)?.as_str()),
            Flag::Evaluated(part) => {
                let (text, call) = (element(part)?, self.call?);
                let locals = if is_protected { &call.locals } else { self.locals };
                let caller = Self { call: self.machine.calls.get(call.caller), locals, ..self };
                caller.expand(&caller.scanner(text), text.start..text.end, glance).map(|_| ())
            }
            Flag::Label => None,
        }
    }

    fn number(self, expression: &str) -> Option<i64> {
        Formula::Text(expression.as_bytes()).evaluate(&mut |variable| self.integer(variable)).ok()
    }

    fn integer(self, variable: Variable) -> Option<i64> {
        match variable.bank {
            Bank::Temporary => self.call?.temporary(variable),
            _ => self.machine.integer(variable),
        }
    }
}
