//! Tests a condition in place, if it has only variables and pure functions in it.

use std::ops::Range;
use std::rc::Rc;

use super::Processor;
use super::functions::substring;
use super::look::{put_values, value_of};
use crate::engine::Limits;
use crate::lang::common::ConditionBuffer;
use crate::lang::mp::arithmetic;
use crate::lang::mp::builtin::{Action, Builtin};
use crate::lang::mp::definition::Meaning;
use crate::lang::mp::environment::Environment;
use crate::lang::mp::syntax::{Extents, Lexis, Reader, Word};
use crate::source::{Buffer, Text};

/// Of a pure function: SUBSTR has three.
const MAX_OPERANDS: usize = 3;

/// A condition, and what a frame sees.
struct Viewpoint<'a> {
    buffer: &'a Rc<Buffer>,
    names: &'a Environment,
    lexis: Lexis,
}

impl Processor {
    pub(super) fn glance_at(&self, frame: usize, condition: &Text) -> Option<bool> {
        let buffer = condition.buffer();
        if frame == self.top_index() {
            return Viewpoint {
                buffer,
                names: &self.names,
                lexis: self.lexis,
            }
            .truth(condition);
        }
        let (names, lexis) = self.seen_from(frame);
        Viewpoint {
            buffer,
            names: &names,
            lexis,
        }
        .truth(condition)
    }
}

impl Viewpoint<'_> {
    fn truth(&self, condition: &Text) -> Option<bool> {
        let (text, glance) = (condition.as_str(), &mut ConditionBuffer::default());
        if self.lexis.has_meta(text) {
            self.expand(condition.range(), glance)?;
        } else if let Some(name) = Word::whole(text) {
            glance.put(value_of(name, self.names)?.as_str())?;
        } else {
            put_values(text, self.names, |piece| glance.put(piece))?;
        }
        Some(self.lexis.dialect.is_true(self.number(glance.text())?))
    }

    fn number(&self, expression: &str) -> Option<i32> {
        let value =
            arithmetic::evaluate(expression, self.lexis.dialect, Limits::default().nesting).ok();
        value.filter(|&value| arithmetic::overflowed(value).is_none())
    }

    fn expand(
        &self,
        Range { start: mut at, end }: Range<usize>,
        glance: &mut ConditionBuffer,
    ) -> Option<()> {
        let text = &self.buffer.text()[..end];
        loop {
            let call = self.lexis.find_meta(text, at..end);
            glance.put(&text[at..call])?;
            let Some(after) = self.lexis.after_meta(text, call) else {
                return Some(());
            };
            let (name, name_end) = Word::read(text, after)?;
            at = match Builtin::named(name, self.lexis.dialect) {
                Some(builtin) => self.call(builtin, text, name_end, glance)?,
                None => glance.put(self.variable(name)?).map(|()| name_end)?,
            };
        }
    }

    fn variable(&self, name: Word<'_>) -> Option<&str> {
        let value = match self.names.own_place(name) {
            Some(place) => self.names.own_value(place),
            None => match &self.names.globals.get(name)?.meaning {
                Meaning::Symbol(value) => value,
                Meaning::Macro(_) => return None,
            },
        };
        Some(value.as_str()).filter(|value| !self.lexis.is_live(value))
    }

    /// Makes the call whose name ends at `at`, and returns its end.
    fn call(
        &self,
        builtin: &Builtin,
        text: &str,
        at: usize,
        glance: &mut ConditionBuffer,
    ) -> Option<usize> {
        glance.count_call().filter(|()| builtin.is_pure())?;
        let Self {
            buffer,
            names: patterns,
            lexis,
        } = *self;
        let (extents, nesting_limit, mut cuts) =
            (&Extents::default(), Limits::default().nesting, Vec::new());
        let end = Reader {
            buffer,
            text,
            lexis,
            patterns,
            extents,
            nesting_limit,
        }
        .builtin(builtin, at, &mut cuts)
        .ok()?;
        let mut bounds = [glance.text().len(); MAX_OPERANDS + 1];
        for (cut, bound) in cuts.iter().zip(&mut bounds[1..]) {
            self.expand(cut.part(), glance)?;
            *bound = glance.text().len();
        }
        let (operands, dialect) = (*glance, lexis.dialect);
        let operand = |index: usize| &operands.text()[bounds[index]..bounds[index + 1]];
        let number = |index: usize| self.number(operand(index));
        let result = match builtin.action {
            Action::Compare(order, is_wanted) => {
                dialect.truth((operand(0).cmp(operand(1)) == order) == is_wanted)
            }
            Action::Eval => &dialect.numeral(number(0)?.into()),
            Action::Len => &dialect.numeral(operand(0).chars().count() as i64),
            Action::Substr => substring(operand(0), number(1)?, number(2)?),
            _ => return None,
        };
        glance.replace(bounds[0], result).map(|()| end)
    }
}
