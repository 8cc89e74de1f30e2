//! Breakpoint conditions: a test in place for those that have no names in them but inserts, and a
//! warning for those that cannot mean what was intended.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::engine::Condition;
use crate::lang::common::ConditionBuffer;
use crate::lang::ml1::environment::{Builtin, LocalNames, Meaning, Version};
use crate::lang::ml1::eval::{Call, State};
use crate::lang::ml1::scan::Matcher;
use crate::lang::ml1::syntax::expression::{self, Element, Flag, Variable, VariableKind};
use crate::lang::ml1::syntax::{Relation, Successor, trim_spaces};
use crate::source::{Span, quote};

/// A condition as it is scanned under one version of the names.
struct Scanned {
    version: Version,
    /// `None` if it needs an evaluator.
    parsed: Option<Parsed>,
}

struct Parsed {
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
struct Scope<'a> {
    state: &'a State,
    call: Option<&'a Call>,
    locals: &'a LocalNames,
}

pub fn test(
    state: &State,
    frame: usize,
    Condition { text, cache }: &mut Condition,
) -> Option<bool> {
    let level = if frame + 1 == state.frame_count() {
        state.stack.top()
    } else {
        state.stack.level(state.level_of_frame(frame).0)
    };
    let constant = state.constant_call(frame);
    let call = constant
        .as_ref()
        .or_else(|| state.stack.calls().get(level.owner));
    let scope = Scope {
        state,
        call,
        locals: &level.locals,
    };

    let version = state.names.version(&level.locals);
    let scan = || Scanned {
        version,
        parsed: scope.parse(text.span()),
    };
    let scanned: &mut Scanned = cache
        .get_or_insert_with(|| Box::new(scan()))
        .downcast_mut()?;
    if scanned.version != version {
        *scanned = scan();
    }
    scope.truth(scanned.parsed.as_ref()?, text.buffer().text())
}

/// ML/I's `=` compares texts, so `P1 == 1` is the comparison of `P1` with `= 1`. This goes by the
/// spelling, since the names that the condition uses may not be defined yet.
pub fn warning(state: &State, condition: &str) -> Option<String> {
    let (before, after) = condition.split_once('=')?;
    let (left, right) = (before.trim(), after.trim());
    let is_foreign = before.ends_with('!')
        || before.ends_with('>') && !before.contains('<')
        || before.ends_with('<') && !after.contains('>')
        || after.starts_with('=') && right != "=";
    let is_fixed = |side: &str| {
        side.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b" +-*/".contains(&byte))
    };
    // A word that the source never mentions cannot become a name.
    let is_unknown = |side: &str| {
        side.parse::<i64>().is_ok()
            || !side.contains(' ')
                && !state
                    .reader
                    .texts()
                    .any(|text| text.as_str().contains(side))
    };
    let compares_fixed = is_fixed(left)
        && is_fixed(right)
        && (expression::names_variable(left)
            || expression::names_variable(right)
            || is_unknown(left) && is_unknown(right))
        && Matcher::new(
            &state.names,
            &state.stack.top().locals,
            condition,
            condition.len(),
        )
        .next_free_name(0)
        .is_none();
    (is_foreign || compares_fixed).then(|| {
        format!(
            "= compares the texts {} and {}; compare numbers as in `P1 EN 1` (or GE, GR), and \
             texts as in `%A1. = x`",
            quote(left),
            quote(right)
        )
    })
}

impl Operand {
    fn scan(matcher: &Matcher<'_>, whole: Range<usize>) -> Option<Self> {
        let (mut inserts, mut next) = (ArrayVec::new(), matcher.next_free_name(whole.start));
        while let Some((name, entry)) = next.take_if(|(name, _)| name.start < whole.end) {
            let Meaning::Insert { is_protected } = entry.definition.meaning else {
                return None;
            };
            let rest = name.end.min(whole.end)..whole.end;
            let closing =
                matcher.find_successor(&entry.definition.structure, entry.name(), rest)?;
            next = matcher.next_free_name(name.end);
            let is_plain = next
                .as_ref()
                .is_none_or(|(name, _)| name.start >= closing.end);
            if !is_plain || closing.successor(&entry.definition) != Successor::Closing {
                return None;
            }
            let argument = trim_spaces(matcher.buffer, name.end..closing.start);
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

impl<'a> Scope<'a> {
    fn matcher(self, text: Span<'a>) -> Matcher<'a> {
        Matcher::new(&self.state.names, self.locals, text.buffer.text(), text.end)
    }

    fn parse(self, condition: Span<'a>) -> Option<Parsed> {
        let (matcher, Span { start, end, .. }) = (self.matcher(condition), condition);
        let side = |range| Operand::scan(&matcher, trim_spaces(matcher.buffer, range));
        let query = self.state.names.query(Builtin::Test)?;
        let Some(relation) = matcher.find_successor(&query.structure, Builtin::IF, start..end)
        else {
            return Some(Parsed {
                left: side(start..end)?,
                right: None,
            });
        };
        let (left, right) = (side(start..relation.start)?, side(relation.end..end)?);
        // A name could take the relation, or the spaces around it.
        (left.next_name >= right.whole.start).then(|| Parsed {
            left,
            right: Some((Relation::of(relation.delimiter), right)),
        })
    }

    fn truth(self, Parsed { left, right }: &Parsed, buffer: &str) -> Option<bool> {
        let (mut left_value, mut right_value) =
            (ConditionBuffer::default(), ConditionBuffer::default());
        let left = self.value(left, buffer, &mut left_value)?;
        let Some((relation, right)) = right else {
            return Some(self.number(left)? != 0);
        };
        let right = self.value(right, buffer, &mut right_value)?;
        if relation.compares_texts() {
            return relation.holds_for_texts(left, right, self.state.names.letters());
        }
        Some(relation.holds_for_numbers(self.number(left)?, self.number(right)?))
    }

    fn value<'t>(
        self,
        operand: &Operand,
        buffer: &'t str,
        result: &'t mut ConditionBuffer,
    ) -> Option<&'t str> {
        if operand.inserts.is_empty() {
            return buffer.get(operand.whole.clone());
        }
        self.put(operand, buffer, result).map(|()| result.text())
    }

    fn put(self, operand: &Operand, buffer: &str, result: &mut ConditionBuffer) -> Option<()> {
        let mut at = operand.whole.start;
        for insert in &operand.inserts {
            result.put(&buffer[at..insert.whole.start])?;
            self.insert(
                &buffer[insert.argument.clone()],
                insert.is_protected,
                result,
            )?;
            at = insert.whole.end;
        }
        result.put(&buffer[at..operand.whole.end])
    }

    fn insert(
        self,
        argument: &str,
        is_protected: bool,
        result: &mut ConditionBuffer,
    ) -> Option<()> {
        result.count_call()?;
        let (flag, rest) = expression::split_flag(argument.as_bytes());
        let number = || expression::evaluate(rest, &mut |variable| self.integer(variable)).ok();
        let element = |part| {
            let number = number()?.try_into().ok()?;
            self.call?.construction.element(Element { part, number })
        };
        match flag {
            Flag::None => result.put(itoa::Buffer::new().format(number()?)),
            Flag::Characters => {
                let variable =
                    expression::variable(rest, &mut |variable| self.integer(variable)).ok()?;
                result.put(self.state.variables.characters_of(variable)?.as_str())
            }
            Flag::Written(part) => result.put(element(part)?.as_str()),
            Flag::Evaluated(part) => {
                let (text, call) = (element(part)?, self.call?);
                let locals = if is_protected {
                    &call.locals
                } else {
                    self.locals
                };
                let caller = Self {
                    call: self.state.stack.calls().get(call.caller),
                    locals,
                    ..self
                };
                caller.put(
                    &Operand::scan(&caller.matcher(text), text.start..text.end)?,
                    text.buffer.text(),
                    result,
                )
            }
            Flag::Label => None,
        }
    }

    fn number(self, text: &str) -> Option<i64> {
        expression::evaluate(text.as_bytes(), &mut |variable| self.integer(variable)).ok()
    }

    fn integer(self, variable: Variable) -> Option<i64> {
        match variable.kind {
            VariableKind::Temporary => self.call?.temporary(variable.index()?),
            _ => self.state.variables.integer(variable),
        }
    }
}
