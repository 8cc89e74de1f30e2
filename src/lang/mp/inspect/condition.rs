//! Tests a breakpoint's condition in place, if it has only variables and pure functions in it.

use std::ops::Range;
use std::rc::Rc;

use super::evaluator::{substitute_names, value_of};
use super::viewpoint::Viewpoint;
use crate::engine::Limits;
use crate::lang::common::ConditionBuffer;
use crate::lang::mp::environment::Environment;
use crate::lang::mp::eval::Processor;
use crate::lang::mp::scan::{CallParser, ExtentCache, Groups};
use crate::lang::mp::syntax::{Builtin, Lexer, Operation, Word, expression};
use crate::lang::mp::text::{Value, encoded_range};
use crate::source::{Buffer, OutputCharset, Text};

/// The most that a pure function has: SUBSTR's three.
const MAX_OPERANDS: usize = 3;

/// `None` if the condition needs an evaluator.
pub fn test(p: &Processor, frame: usize, condition: &Text) -> Option<bool> {
    let viewpoint = Viewpoint::of(p, frame);
    let is_current = frame == p.stack.top_index() && !viewpoint.scope.is_substituted;
    let seen = (!is_current).then(|| viewpoint.environment(p));
    let test = InPlaceTest {
        buffer: condition.buffer(),
        env: seen.as_ref().unwrap_or(&p.env),
        lexer: viewpoint.lexer,
        charset: p.files.charset(),
    };
    test.truth(condition)
}

/// Why a condition is unlikely to mean what the user wants.
pub fn warning(p: &Processor, condition: &str) -> Option<String> {
    let value = expression::value_of(condition, p.dialect())?;
    let truth = p.dialect().is_true(value);
    Some(format!(
        "the condition has no name in it, so it is always {truth}"
    ))
}

struct InPlaceTest<'a> {
    buffer: &'a Rc<Buffer>,
    env: &'a Environment,
    lexer: Lexer,
    charset: OutputCharset,
}

impl InPlaceTest<'_> {
    fn truth(&self, condition: &Text) -> Option<bool> {
        let (text, result) = (condition.as_str(), &mut ConditionBuffer::default());
        if self.lexer.has_meta(text) {
            self.expand(condition.range(), result)?;
        } else if let Some(name) = Word::whole(text) {
            result.put(value_of(name, self.env)?.as_str())?;
        } else {
            substitute_names(text, self.env, |piece| result.put(piece))?;
        }
        Some(self.lexer.dialect.is_true(self.number(result.text())?))
    }

    fn number(&self, text: &str) -> Option<i32> {
        let value = expression::value_of(text, self.lexer.dialect);
        value.filter(|&value| expression::overflowed(value).is_none())
    }

    fn expand(&self, range: Range<usize>, result: &mut ConditionBuffer) -> Option<()> {
        let (text, mut at) = (&self.buffer.text()[..range.end], range.start);
        loop {
            let call = self.lexer.find_meta(text, at..range.end);
            result.put(&text[at..call])?;
            let Some(after) = self.lexer.after_meta(text, call) else {
                return Some(());
            };
            let (name, name_end) = Word::read(text, after)?;
            at = match Builtin::named(name, self.lexer.dialect) {
                Some(builtin) => self.call(builtin, text, name_end, result)?,
                None => result.put(self.variable(name)?).map(|()| name_end)?,
            };
        }
    }

    fn variable(&self, name: Word<'_>) -> Option<&str> {
        let value = match self.env.local_number(name) {
            Some(number) => self.env.local(number),
            None => self.env.globals().get(name)?.as_symbol()?,
        };
        (!value.needs_rescan(self.lexer)).then(|| value.as_str())
    }

    /// Makes the call whose name ends at `at`, and returns its end.
    fn call(
        &self,
        builtin: &Builtin,
        text: &str,
        at: usize,
        result: &mut ConditionBuffer,
    ) -> Option<usize> {
        result.count_call().filter(|()| builtin.is_pure())?;
        let groups = Groups {
            buffer: self.buffer,
            text,
            lexer: self.lexer,
            extents: &ExtentCache::default(),
            nesting_limit: Limits::default().nesting,
        };
        let mut segments = Vec::new();
        let parsed = CallParser::new(groups, self.env).builtin(builtin, at, &mut segments);
        let parsed = parsed.ok().filter(|parsed| !parsed.has_spacers)?;
        let mut bounds = [result.text().len(); MAX_OPERANDS + 1];
        for (segment, bound) in segments.iter().zip(&mut bounds[1..]) {
            self.expand(segment.part(), result)?;
            *bound = result.text().len();
        }
        let (operands, dialect) = (*result, self.lexer.dialect);
        let operand = |index: usize| &operands.text()[bounds[index]..bounds[index + 1]];
        let number = |index: usize| self.number(operand(index));
        let value = match builtin.operation {
            Operation::Compare(order, is_wanted) => {
                dialect.truth((operand(0).cmp(operand(1)) == order) == is_wanted)
            }
            Operation::Eval => &dialect.numeral(number(0)?.into()),
            Operation::Len => &dialect.numeral(self.charset.text_len(operand(0)) as i64),
            Operation::Substr => {
                let bytes = Value::substring_bytes(number(1)?, number(2)?);
                let part = &operand(0)[encoded_range(operand(0), bytes, self.charset)];
                Some(part).filter(|part| !self.lexer.needs_rescan(part))?
            }
            _ => return None,
        };
        result.replace(bounds[0], value).map(|()| parsed.end)
    }
}
