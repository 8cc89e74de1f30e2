//! Calls of a macro whose body has no name in it, and so is its own value.
//!
//! Nothing in such a body can refer to its call. So, like an operation, the call is a phase of the text that it
//! stands in, and is on no stack. Its steps and its frame are those of any other call.

use std::rc::Rc;

use super::calls::Call;
use super::{Phase, Processor};
use crate::engine::{Context, Halt, LineProgress, Resume};
use crate::lang::ml1::names::{Macro, Meaning};
use crate::lang::ml1::scan::Construction;

impl Processor {
    #[inline]
    pub(super) fn is_constant(&self, called: &Macro) -> bool {
        self.globals.sieve().clears(called.outline) && called.capacity() == Macro::MIN_TEMPORARIES
    }

    #[inline(never)]
    pub(super) fn call_constant(
        &mut self,
        written: &Construction,
        called: &Macro,
        cx: &mut Context<'_>,
    ) -> Resume {
        cx.check_depth(self.calls.depth() + 1)?;
        self.count_call();
        let since = self.level.trail.begin(written.start());
        self.phase = Phase::Replacing;
        self.report_call(written, since, cx)?;
        self.replace(written, called, cx)
    }

    /// Goes on with the call after a pause.
    #[cold]
    pub(super) fn resume_constant(&mut self, cx: &mut Context<'_>) -> Resume {
        let written = self.level.construction.clone().ok_or(Halt::Finished)?;
        match (self.phase, &written.definition.meaning) {
            (Phase::Replaced(value_start), _) => self.leave_constant(&written, value_start, cx),
            (_, Meaning::Macro(called)) => self.replace(&written, called, cx),
            _ => Err(Halt::Finished),
        }
    }

    #[inline(always)]
    fn replace(&mut self, written: &Construction, called: &Macro, cx: &mut Context<'_>) -> Resume {
        let value_start = self.end_of_value(cx);
        self.phase = Phase::Replaced(value_start);
        if !called.body.is_empty() {
            self.copy(
                called.body.span(),
                called.text(),
                LineProgress::default(),
                0,
                cx,
            )?;
        }
        self.leave_constant(written, value_start, cx)
    }

    #[inline(always)]
    fn leave_constant(
        &mut self,
        written: &Construction,
        value_start: usize,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.phase = Phase::Scanning;
        self.report_return(written, value_start, cx)
    }

    pub(super) fn is_in_constant(&self) -> bool {
        matches!(self.phase, Phase::Replacing | Phase::Replaced(_))
    }

    /// What the stack would hold for this frame, if it is the call of a constant.
    pub(super) fn constant_call(&self, frame: usize) -> Option<Call> {
        let written = self
            .level
            .construction
            .as_ref()
            .filter(|_| self.is_in_constant())?;
        (frame + 1 == self.frame_count()).then(|| self.new_call(Rc::clone(written), 0))
    }
}
