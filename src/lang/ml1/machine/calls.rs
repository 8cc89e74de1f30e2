//! Calls of the user's macros: their arguments and temporary variables, their entry and their return.

use std::rc::Rc;

use smallvec::SmallVec;

use super::level::Prospect;
use super::passing::Remembered;
use super::{Level, Processor, Role};
use crate::collections::Stack;
use crate::engine::{Context, Detail, Footprint, LineProgress, Produced, Resume, StepKind};
use crate::lang::ml1::names::{Locals, Macro};
use crate::lang::ml1::scan::Construction;
use crate::source::{clip, quote};

const TOLD_ARGUMENTS: usize = 4;

/// What the text of a call in progress can refer to.
#[derive(Clone)]
pub struct Call {
    pub written: Rc<Construction>,
    /// The owner and the local names of the text that it is written in, under which its arguments are evaluated.
    pub caller: usize,
    pub locals: Rc<Locals>,
    /// The index of that text's level.
    pub level: usize,
    first_temporaries: [i64; Macro::MIN_TEMPORARIES],
    pub extras: Option<Rc<Extras>>,
    /// Where its value begins in the output or the collected text.
    value_start: usize,
    /// The greatest serial of a macro that is being called, here or further out.
    newest_macro: u64,
}

/// What most calls do without. It may be large, so checkpoints share it.
#[derive(Clone, Default)]
pub struct Extras {
    temporaries: Vec<i64>,
    pub remembered: SmallVec<[Remembered; 1]>,
}

impl Call {
    pub fn temporaries(&self) -> impl Iterator<Item = &i64> {
        self.first_temporaries
            .iter()
            .chain(self.extras.iter().flat_map(|extras| &extras.temporaries))
    }

    /// By its index, from 0.
    #[inline(always)]
    pub fn temporary(&self, index: usize) -> Option<&i64> {
        match index.checked_sub(Macro::MIN_TEMPORARIES) {
            None => self.first_temporaries.get(index),
            Some(further) => self.extras.as_ref()?.temporaries.get(further),
        }
    }
}

/// The calls in progress. An argument is evaluated among the calls further out, so a look needs them all.
/// To keep that copy cheap, a debugged run stows them as it goes.
#[derive(Clone, Default)]
pub struct Calls {
    stack: Stack<Call>,
    /// Calls so far, those of operation macros too.
    pub made: i64,
    /// Bytes of further temporary variables that were ever made or copied.
    churn: usize,
}

impl Calls {
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// By its depth, from 1.
    #[inline(always)]
    pub fn get(&self, owner: usize) -> Option<&Call> {
        self.stack.get(owner.wrapping_sub(1))
    }

    /// A temporary variable of the call with this depth, by its index from 0.
    #[inline(always)]
    pub fn temporary_mut(&mut self, owner: usize, index: usize) -> Option<&mut i64> {
        match index.checked_sub(Macro::MIN_TEMPORARIES) {
            None => self
                .stack
                .get_mut(owner.wrapping_sub(1))?
                .first_temporaries
                .get_mut(index),
            Some(further) => self.extras_mut(owner)?.temporaries.get_mut(further),
        }
    }

    pub fn extras_mut(&mut self, owner: usize) -> Option<&mut Extras> {
        let extras = self
            .stack
            .get_mut(owner.wrapping_sub(1))?
            .extras
            .get_or_insert_default();
        if Rc::strong_count(extras) > 1 {
            self.churn += size_of_val(extras.temporaries.as_slice());
        }
        Some(Rc::make_mut(extras))
    }

    #[inline(always)]
    pub fn push(&mut self, call: Call) {
        self.stack.push_with(|| call);
    }

    pub fn footprint(&self) -> Footprint {
        self.stack.footprint()
            + Footprint {
                churn: self.churn,
                ..Footprint::default()
            }
    }
}

impl Processor {
    #[inline(never)]
    pub(super) fn enter(
        &mut self,
        written: &Rc<Construction>,
        called: &Macro,
        cx: &mut Context<'_>,
    ) -> Resume {
        let depth = self.calls.depth() + 1;
        let newest_macro = self
            .calls
            .stack
            .last()
            .map_or(0, |outer| outer.newest_macro);
        // A call keeps its body alive after the macro is redefined, but recursion holds that body only once.
        let body = if written.definition.serial > newest_macro {
            called.body.heap_size()
        } else {
            0
        };
        let weight = called
            .capacity()
            .saturating_mul(size_of::<i64>())
            .saturating_add(written.heap_size() + body);
        cx.check_depth(depth)?;
        cx.check_growth(self, weight)?;

        self.count_call();
        let call = self.new_call(Rc::clone(written), self.end_of_value(cx));
        let further = called.capacity() - Macro::MIN_TEMPORARIES;
        let extras = (further > 0).then(|| {
            Rc::new(Extras {
                temporaries: vec![0; further],
                ..Extras::default()
            })
        });
        self.calls.churn += further * size_of::<i64>();
        self.calls.push(Call {
            extras,
            newest_macro: newest_macro.max(written.definition.serial),
            ..call
        });
        if self.is_debugged {
            self.calls.stack.freeze();
        }

        let since = self.level.trail.begin(written.start());
        let body = self.inner_level(Role::Body, called.body.clone(), &self.level.locals);
        self.push_level(Level {
            owner: depth,
            weight,
            prospect: Prospect::Repeated,
            ..body
        });
        self.report_call(written, since, cx)
    }

    #[inline]
    pub(super) fn count_call(&mut self) {
        self.calls.made += 1;
        self.passing.note_effect();
    }

    /// For the call that was counted last, which stands in the innermost text.
    #[inline(always)]
    pub(super) fn new_call(&self, written: Rc<Construction>, value_start: usize) -> Call {
        let depth = self.calls.depth() + 1;
        Call {
            first_temporaries: [written.arguments() as i64, self.calls.made, depth as i64],
            written,
            caller: self.level.owner,
            locals: Rc::clone(&self.level.locals),
            level: self.suspended.len(),
            extras: None,
            value_start,
            newest_macro: 0,
        }
    }

    /// Where the next value text goes, in the output or the collected text.
    #[inline]
    pub(super) fn end_of_value(&self, cx: &Context<'_>) -> usize {
        if self.is_collecting() {
            self.collected.len()
        } else {
            cx.written()
        }
    }

    #[inline(always)]
    pub(super) fn report_call(
        &self,
        written: &Construction,
        since: LineProgress,
        cx: &mut Context<'_>,
    ) -> Resume {
        if cx.wants_reads() {
            self.note_macro_read(written, cx);
        }
        let event = || {
            self.event_since(written.span(), Some(since))
                .named(written.title())
        };
        cx.step(self, StepKind::Call, event, || tell_call(written))
    }

    pub(super) fn leave_body(&mut self, cx: &mut Context<'_>) -> Resume {
        self.pop_level();
        let Some(Call {
            written,
            value_start,
            ..
        }) = self.calls.stack.pop()
        else {
            return Ok(());
        };
        self.report_return(&written, value_start, cx)
    }

    #[inline(always)]
    pub(super) fn report_return(
        &self,
        written: &Construction,
        value_start: usize,
        cx: &mut Context<'_>,
    ) -> Resume {
        let is_empty = cx.written() <= value_start;
        let collected = move || self.is_collecting().then(|| &self.collected[value_start..]);
        let event = move || {
            let produced = collected().map_or(Produced::OutputFrom(value_start), Produced::Text);
            self.event_since(written.span(), None)
                .named(written.title())
                .with(Detail::Returned(produced))
        };
        cx.step(self, StepKind::Return, event, move || match collected() {
            Some(value) => format!("{} returns {}", written.title(), quote(value)),
            None if is_empty => format!("{} returns, having written nothing", written.title()),
            None => format!("{} returns", written.title()),
        })
    }
}

fn tell_call(call: &Construction) -> String {
    let argument = |number: usize| match call.slice(call.trimmed(number)) {
        "" => format!("A{number} empty"),
        text => format!("A{number} = {}", clip(text, 30)),
    };
    let mut arguments: Vec<String> = (1..=call.arguments().min(TOLD_ARGUMENTS))
        .map(argument)
        .collect();
    if call.arguments() > TOLD_ARGUMENTS {
        arguments.push(format!("and {} more", call.arguments() - TOLD_ARGUMENTS));
    }
    if arguments.is_empty() {
        format!("{} is called", call.title())
    } else {
        format!("{} is called with {}", call.title(), arguments.join(", "))
    }
}
