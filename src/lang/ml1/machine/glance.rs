//! Tests a condition in place, if it has no names in it but those of inserts.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::Processor;
use super::calls::Call;
use super::insert::range_of;
use super::level::Element;
use crate::engine::Condition;
use crate::lang::common::ConditionBuffer;
use crate::lang::ml1::names::{Builtin, Locals, Meaning, Relation, Stamp};
use crate::lang::ml1::scan::Scanner;
use crate::lang::ml1::syntax::expression::{self, Flag, Formula, Variable};
use crate::lang::ml1::syntax::{Successor, trim_spaces};
use crate::source::Span;

/// A condition as it is scanned under one environment.
struct Scanned {
    stamp: Stamp,
    /// `None` if it needs a look.
    shape: Option<Shape>,
}

struct Shape {
    left: Operand,
    right: Option<(Relation, Operand)>,
}

/// A text that is plain but for its inserts.
struct Operand {
    whole: Range<usize>,
    inserts: ArrayVec<Insert, 4>,
    /// Where the first name after it begins.
    next_name: usize,
}

struct Insert {
    whole: Range<usize>,
    argument: Range<usize>,
    is_protected: bool,
}

/// What a text sees.
#[derive(Clone, Copy)]
struct Viewpoint<'a> {
    machine: &'a Processor,
    call: Option<&'a Call>,
    locals: &'a Locals,
}

impl Processor {
    pub(super) fn glance_at(
        &self,
        frame: usize,
        Condition { text, cache }: &mut Condition,
    ) -> Option<bool> {
        let is_innermost = frame + 1 == self.frame_count();
        let level = if is_innermost {
            &self.level
        } else {
            self.level_at(self.level_of_frame(frame).0)
        };
        let constant = self.constant_call(frame);
        let call = constant.as_ref().or_else(|| self.calls.get(level.owner));
        let viewpoint = Viewpoint {
            machine: self,
            call,
            locals: &level.locals,
        };

        let stamp = self.globals.stamp(&level.locals);
        let scan = || Scanned {
            stamp,
            shape: viewpoint.shape_of(text.span()),
        };
        let scanned: &mut Scanned = cache
            .get_or_insert_with(|| Box::new(scan()))
            .downcast_mut()?;
        if scanned.stamp != stamp {
            *scanned = scan();
        }
        viewpoint.truth(scanned.shape.as_ref()?, text.buffer().text())
    }
}

impl Operand {
    fn scan(scanner: &Scanner<'_>, whole: Range<usize>) -> Option<Self> {
        let (mut inserts, mut next) = (ArrayVec::new(), scanner.next_free_name(whole.start));
        while let Some((name, entry)) = next.take_if(|(name, _)| name.start < whole.end) {
            let Meaning::Insert { is_protected } = entry.definition.meaning else {
                return None;
            };
            let rest = name.end.min(whole.end)..whole.end;
            let closing =
                scanner.find_successor(&entry.definition.structure, entry.name(), rest)?;
            next = scanner.next_free_name(name.end);
            let is_plain = next
                .as_ref()
                .is_none_or(|(name, _)| name.start >= closing.end);
            if !is_plain || closing.successor(&entry.definition) != Successor::Closing {
                return None;
            }
            let argument = trim_spaces(scanner.buffer, name.end..closing.start);
            inserts
                .try_push(Insert {
                    whole: name.start..closing.end,
                    argument,
                    is_protected,
                })
                .ok()?;
        }
        Some(Self {
            whole,
            inserts,
            next_name: next.map_or(usize::MAX, |(name, _)| name.start),
        })
    }
}

impl<'a> Viewpoint<'a> {
    fn scanner(self, text: Span<'a>) -> Scanner<'a> {
        Scanner::new(
            &self.machine.globals,
            self.locals,
            text.buffer.text(),
            text.end,
        )
    }

    fn shape_of(self, condition: Span<'a>) -> Option<Shape> {
        let (scanner, Span { start, end, .. }) = (self.scanner(condition), condition);
        let side = |range| Operand::scan(&scanner, trim_spaces(scanner.buffer, range));
        let query = self.machine.globals.query(Builtin::Test)?;
        let Some(relation) = scanner.find_successor(&query.structure, Builtin::IF, start..end)
        else {
            return Some(Shape {
                left: side(start..end)?,
                right: None,
            });
        };
        let (left, right) = (side(start..relation.start)?, side(relation.end..end)?);
        // A name could claim the relation, or the spaces around it.
        (left.next_name >= right.whole.start).then(|| Shape {
            left,
            right: Some((Relation::of(relation.delimiter), right)),
        })
    }

    fn truth(self, Shape { left, right }: &Shape, buffer: &str) -> Option<bool> {
        let (mut left_value, mut right_value) =
            (ConditionBuffer::default(), ConditionBuffer::default());
        let left = self.value(left, buffer, &mut left_value)?;
        let Some((relation, right)) = right else {
            return Some(self.number(left)? != 0);
        };
        let right = self.value(right, buffer, &mut right_value)?;
        if relation.is_of_texts() {
            return relation.holds_for_texts(left, right, self.machine.globals.letters());
        }
        Some(relation.holds_for_numbers(self.number(left)?, self.number(right)?))
    }

    fn value<'t>(
        self,
        operand: &Operand,
        buffer: &'t str,
        glance: &'t mut ConditionBuffer,
    ) -> Option<&'t str> {
        if operand.inserts.is_empty() {
            return buffer.get(operand.whole.clone());
        }
        self.put(operand, buffer, glance).map(|()| glance.text())
    }

    fn put(self, operand: &Operand, buffer: &str, glance: &mut ConditionBuffer) -> Option<()> {
        let mut at = operand.whole.start;
        for insert in &operand.inserts {
            glance.put(&buffer[at..insert.whole.start])?;
            self.insert(
                &buffer[insert.argument.clone()],
                insert.is_protected,
                glance,
            )?;
            at = insert.whole.end;
        }
        glance.put(&buffer[at..operand.whole.end])
    }

    fn insert(
        self,
        argument: &str,
        is_protected: bool,
        glance: &mut ConditionBuffer,
    ) -> Option<()> {
        glance.count_call()?;
        let (flag, formula) = expression::split_flag(argument.as_bytes());
        let number = || {
            Formula::Text(formula)
                .evaluate(&mut |variable| self.integer(variable))
                .ok()
        };
        let element = |part| {
            let written = &self.call?.written;
            Some(written.text.span_at(range_of(
                written,
                Element {
                    part,
                    number: number()?.try_into().ok()?,
                },
            )?))
        };
        match flag {
            Flag::None => glance.put(itoa::Buffer::new().format(number()?)),
            Flag::Characters => {
                let variable =
                    expression::variable(formula, &mut |variable| self.integer(variable)).ok()?;
                glance.put(self.machine.variables.characters_of(variable)?.as_str())
            }
            Flag::Written(part) => glance.put(element(part)?.as_str()),
            Flag::Evaluated(part) => {
                let (text, call) = (element(part)?, self.call?);
                let locals = if is_protected {
                    &call.locals
                } else {
                    self.locals
                };
                let caller = Self {
                    call: self.machine.calls.get(call.caller),
                    locals,
                    ..self
                };
                caller.put(
                    &Operand::scan(&caller.scanner(text), text.start..text.end)?,
                    text.buffer.text(),
                    glance,
                )
            }
            Flag::Label => None,
        }
    }

    fn number(self, expression: &str) -> Option<i64> {
        Formula::Text(expression.as_bytes())
            .evaluate(&mut |variable| self.integer(variable))
            .ok()
    }

    fn integer(self, variable: Variable) -> Option<i64> {
        self.machine.integer_in(|| self.call, variable)
    }
}
