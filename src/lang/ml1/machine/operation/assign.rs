//! MCSET, and the making of more variables by MCPVAR and MCCVAR.

use super::{Fault, Progress};
use crate::engine::Context;
use crate::lang::ml1::machine::Processor;
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Letters;
use crate::lang::ml1::syntax::expression::{Bank, Flag, Formula, Variable};
use crate::source::{Value, clip, quote};

const NO_VARIABLE: &str =
    "MCSET assigns to a variable: P, S, T or C with a subscript, such as P1 or TP2";
const TOO_LONG: &str = "the text is longer than the range that MCCVAR gave the character variables";
const NO_RANGE: &str =
    "the first MCCVAR needs a range, the most characters in one variable: MCCVAR 10, 80";
const OTHER_RANGE: &str = "the range cannot be negative, nor be changed once it is set";

impl Processor {
    #[inline]
    pub(super) fn set(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        let target = self.target(call, cx)?;
        if target.bank == Bank::Character {
            return self.set_characters(call, target, cx);
        }
        let new = self.number(call, 2, cx)?;
        let old = std::mem::replace(self.integer_mut(target).ok_or(Fault::missing(target))?, new);
        if cx.wants_writes() && cx.wants_writes_of(target.bank.letter().encode_utf8(&mut [0; 4])) {
            self.note_integer_write(target, old, new, cx);
        }
        if target.bank == Bank::System && old != new {
            self.heed(System::of(target));
        }
        self.conclude(call, cx, |machine| {
            let expression = machine.argument(call, 2);
            let sum = if expression == new.to_string() {
                String::new()
            } else {
                clip(expression, 40) + " = "
            };
            let before = if old == new {
                "as it was already".into()
            } else {
                format!("was {old}")
            };
            format!("{target} is set to {sum}{new} ({before})")
        })
    }

    #[inline]
    fn target(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress<Variable> {
        if let Some(target) = self.operation.target {
            return Ok(target);
        }
        self.await_argument(call, 1)?;
        let target = match self.formula(call, 1) {
            (Flag::None, Formula::Variable(variable)) => variable,
            _ => self.variable(call, 1, NO_VARIABLE, cx)?,
        };
        match target.bank {
            Bank::Character if self.variables.characters_of(target).is_some() => {}
            _ if self.integer(target).is_some() => {}
            _ => return Err(Fault::missing(target).into()),
        }
        Ok(*self.operation.target.insert(target))
    }

    /// Acts on the new value of a system variable.
    fn heed(&mut self, system: Option<System>) {
        self.variables.is_output_direct = false;
        match system {
            Some(
                System::Startlines | System::Input | System::TranslatedFrom | System::TranslatedTo,
            ) => {
                self.reconsider_input();
            }
            Some(System::ExtraLetter | System::OptionalWarnings) => {
                let letters = Letters::with(self.variables.character(System::ExtraLetter));
                self.globals
                    .configure(letters, self.variables[System::OptionalWarnings] == 1);
            }
            _ => {}
        }
    }

    fn set_characters(
        &mut self,
        call: &Construction,
        target: Variable,
        cx: &mut Context<'_>,
    ) -> Progress {
        self.await_argument(call, 2)?;
        let text = self.argument(call, 2);
        let range = self.variables.range.unwrap_or_default();
        if text.len() as i64 > range && text.chars().count() as i64 > range {
            return Err(Fault::illegal(2, TOO_LONG).into());
        }
        cx.check_growth(self, text.len())?;
        let new = match self
            .argument_slice(call, 2)
            .filter(|slice| !slice.buffer.is_built())
        {
            Some(slice) => Value::Shared(slice.to_text()),
            None => Value::built("text of a character variable", text),
        };
        let old = self
            .variables
            .set_characters(target, new)
            .ok_or(Fault::missing(target))?;
        if cx.wants_writes() {
            self.note_variable_write(target, old.as_str(), self.argument(call, 2), cx);
        }
        self.conclude(call, cx, |machine| {
            format!("{target} is set to {}", quote(machine.argument(call, 2)))
        })
    }

    pub(super) fn add_permanents(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        let wanted = self.number(call, 1, cx)?;
        let count = self.room_for::<i64>(wanted, self.variables.permanent.len(), cx)?;
        self.variables.permanent.grow(count);
        self.conclude(call, cx, |_| {
            format!("there are now {count} permanent variables")
        })
    }

    pub(super) fn add_characters(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        let wanted = self.number(call, 1, cx)?;
        let range = match call.arguments() {
            1 => self.variables.range.ok_or(Fault::illegal(1, NO_RANGE))?,
            _ => self.number(call, 2, cx)?,
        };
        if range < 0 || self.variables.range.is_some_and(|set| set != range) {
            return Err(Fault::illegal(2, OTHER_RANGE).into());
        }
        let count = self.room_for::<Value>(wanted, self.variables.characters.len(), cx)?;
        self.variables.range = Some(range);
        self.variables.characters.grow(count);
        self.conclude(call, cx, |_| {
            format!("there are now {count} character variables, of up to {range} characters")
        })
    }

    /// The number of variables that there will be, if memory allows it.
    fn room_for<T>(&self, wanted: i64, present: usize, cx: &Context<'_>) -> Progress<usize> {
        let count = usize::try_from(wanted.max(0))
            .unwrap_or(usize::MAX)
            .max(present);
        cx.check_growth(self, (count - present).saturating_mul(size_of::<T>()))?;
        Ok(count)
    }
}
