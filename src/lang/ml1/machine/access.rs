//! Tells whoever watches what is read and written, and where each value that is read ends up.

use std::fmt::Display;

use super::level::Element;
use super::variables::System;
use super::{Level, Processor, Role};
use crate::engine::{Context, Flow, Read, Var, Write};
use crate::lang::ml1::names::{Builtin, Meaning};
use crate::lang::ml1::scan::{Construction, Scanner};
use crate::lang::ml1::syntax::expression::{self, Bank, Flag, Variable};

/// Operations that a value is followed through. Past them it is taken to steer the run.
const MAX_FLOW: usize = 64;

/// Where a value that is being read goes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Into the value of the innermost text.
    Value,
    /// Into this argument of the innermost text's operation.
    Argument(usize),
    /// Into the course of the run.
    Control,
}

/// An owned [`Flow`].
enum Destination {
    Output,
    Into(Variable, usize),
    Test(usize),
    Control,
}

/// The owner of a variable that is named in a text with this owner.
fn owner_of(variable: Variable, owner: usize) -> usize {
    if variable.bank == Bank::Temporary {
        owner
    } else {
        0
    }
}

impl Processor {
    #[cold]
    pub(super) fn note_variable_read(
        &self,
        variable: Variable,
        value: &dyn Display,
        used: Use,
        cx: &mut Context<'_>,
    ) {
        let (name, owner) = (variable.name(), owner_of(variable, self.level.owner));
        self.note_read(Var { name: &name, owner }, &value.to_string(), used, cx);
        // Any output or error can move these, so their next values do not follow from what else is read.
        let is_volatile = match System::of(variable) {
            Some(System::Errors | System::OutputLine | System::LineStarts) => true,
            Some(System::Quota) => self.debugging_file.is_classic(),
            _ => false,
        };
        if is_volatile {
            self.note_unrepeatable(used, cx);
        }
    }

    /// An argument that is only handed on, as in `AGAIN(%A1.)`, is the caller's own argument. A chain of such
    /// is one read, made at its end and charged to its innermost call.
    #[cold]
    pub(super) fn note_element_read(&self, element: Element, value: &str, cx: &mut Context<'_>) {
        let name = format!("{}{}", element.part.letter(), element.number);
        let is_handed_on = |level: &Level, text: &str| {
            let insert = level
                .construction
                .as_ref()
                .filter(|insert| insert.text.as_str() == text);
            insert.is_some_and(|insert| insert.slice(insert.trimmed(1)) == name)
        };
        if is_handed_on(&self.level, value) {
            return;
        }
        let links =
            (1..=self.suspended.len())
                .rev()
                .map_while(|index| match self.level_at(index) {
                    Level {
                        role: Role::Inserted(_),
                        text,
                        ..
                    } if is_handed_on(self.level_at(index - 1), text.as_str()) => {
                        Some(self.lender_of(index))
                    }
                    _ => None,
                });
        self.note_read(
            Var {
                name: &name,
                owner: links.last().unwrap_or(self.level.owner),
            },
            value,
            Use::Value,
            cx,
        );
    }

    /// Reports a read of something that is different in every round. It is shown as no test's operand.
    pub(super) fn note_unrepeatable(&self, used: Use, cx: &mut Context<'_>) {
        let used = if let Destination::Test(_) = self.destination_of(used) {
            Use::Control
        } else {
            used
        };
        self.note_read(
            Var::global("call count"),
            &self.calls.made.to_string(),
            used,
            cx,
        );
    }

    /// A macro with no arguments and a plain body is how ML/I keeps a named value.
    #[cold]
    pub(super) fn note_macro_read(&self, call: &Construction, cx: &mut Context<'_>) {
        let Some(body) = call
            .definition
            .meaning
            .body()
            .filter(|_| call.arguments() == 0)
        else {
            return;
        };
        if Scanner::is_plain(&self.globals, &self.level.locals, body.span()) {
            self.note_read(Var::global(call.title()), body.as_str(), Use::Value, cx);
        }
    }

    /// This is called at every assignment while a watchpoint is set, so it allocates nothing.
    pub(super) fn note_variable_write(
        &self,
        variable: Variable,
        old: &str,
        new: &str,
        cx: &mut Context<'_>,
    ) {
        let var = Var {
            name: &variable.name(),
            owner: owner_of(variable, self.level.owner),
        };
        cx.note_write(&Write {
            var,
            old: Some(old),
            new: Some(new),
        });
    }

    #[inline(never)]
    pub(super) fn note_integer_write(
        &self,
        variable: Variable,
        old: i64,
        new: i64,
        cx: &mut Context<'_>,
    ) {
        self.note_variable_write(
            variable,
            itoa::Buffer::new().format(old),
            itoa::Buffer::new().format(new),
            cx,
        );
    }

    /// A change that ML/I itself makes.
    #[inline(always)]
    pub(super) fn add_to_system(&mut self, system: System, amount: i64, cx: &mut Context<'_>) {
        let old = self.variables[system];
        self.variables[system] = old.wrapping_add(amount);
        if cx.wants_writes_of("S") && amount != 0 {
            self.note_integer_write(system.variable(), old, self.variables[system], cx);
        }
    }

    fn note_read(&self, var: Var<'_>, value: &str, used: Use, cx: &mut Context<'_>) {
        let name;
        let flow = match self.destination_of(used) {
            Destination::Output => Flow::Output,
            Destination::Test(start) => Flow::Test(start),
            Destination::Control => Flow::Control,
            Destination::Into(variable, owner) => {
                name = variable.name();
                Flow::Into(Var { name: &name, owner })
            }
        };
        cx.note_read(&Read {
            var,
            value: Some(value),
            flow,
        });
    }

    /// Follows a value outwards through the operations that only pass it on.
    fn destination_of(&self, used: Use) -> Destination {
        let innermost = match used {
            Use::Argument(number) => Some((&self.level, &self.operation, number)),
            Use::Value => None,
            Use::Control => return Destination::Control,
        };
        let waiting = self.waiting.iter().rev().map(|operation| {
            let number = match self.level_at(operation.level + 1).role {
                Role::Operand(number) => number,
                _ => 0,
            };
            (self.level_at(operation.level), operation, number)
        });
        for (count, (level, operation, number)) in innermost.into_iter().chain(waiting).enumerate()
        {
            let Some(construction) = level.construction.as_ref().filter(|_| count < MAX_FLOW)
            else {
                return Destination::Control;
            };
            return match (&construction.definition.meaning, number, operation.target) {
                (Meaning::Insert { .. }, ..)
                    if level.search.is_none() && !is_flagged(construction) =>
                {
                    continue;
                }
                (Meaning::Builtin(Builtin::Length), ..) => continue,
                // The first two arguments decide whether the third is evaluated.
                (Meaning::Builtin(Builtin::Substring), ..)
                    if number == 3 || construction.literal(3).is_some() =>
                {
                    continue;
                }
                (Meaning::Builtin(Builtin::Note), ..) => Destination::Output,
                (Meaning::Builtin(Builtin::Go), 2.., _) => {
                    Destination::Test(self.placed(construction.span()).start)
                }
                (Meaning::Builtin(Builtin::Set), 2, Some(target))
                    if target.bank != Bank::System =>
                {
                    Destination::Into(target, owner_of(target, level.owner))
                }
                _ => Destination::Control,
            };
        }
        Destination::Output
    }
}

/// Any atom might be a name, so every scan reads the whole name environment. The changes to it are reported as
/// reads instead: rounds that make the same changes leave the same environment.
pub fn note_change_of_names(change: &str, cx: &mut Context<'_>) {
    cx.note_read(&Read {
        var: Var::global("change of names"),
        value: Some(change),
        flow: Flow::Control,
    });
}

/// Whether an insert's argument, as written, has a flag that makes its value choose an argument or a label.
pub fn is_flagged(insert: &Construction) -> bool {
    !matches!(
        expression::split_flag(insert.slice(insert.trimmed(1)).as_bytes()).0,
        Flag::None | Flag::Characters
    )
}
