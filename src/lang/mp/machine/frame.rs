//! The stack: a frame for each call in progress, which keeps the pass that the call interrupted.

use std::ops::Range;
use std::rc::Rc;

use super::Processor;
use super::pass::Pass;
use crate::engine::{LineProgress, Query};
use crate::lang::mp::builtin::Builtin;
use crate::lang::mp::definition::Macro;
use crate::lang::mp::environment::Environment;
use crate::lang::mp::passage::Passage;
use crate::lang::mp::syntax::{Cut, Lexis};
use crate::source::{Span, Text};

#[derive(Clone)]
pub enum Task {
    File,
    Builtin(&'static Builtin),
    Macro(Rc<Macro>),
    /// A metacharacter before another call, whose result is the name to call. `level` counts such in a row.
    Indirect {
        level: usize,
    },
    /// MPL scans an argument again where it is used.
    Rescan,
    /// The debugger's question, in a machine made to answer it.
    Query {
        query: Query,
        /// Whether it asks for a variable by its name alone.
        is_bare_name: bool,
    },
}

/// What a frame does when its pass is used up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Reports the next delimiter of a call of a user's macro.
    Matching,
    /// Takes the operand that has been expanded, and starts on the next.
    Operands,
    Acting,
    /// IN has prompted, and reads.
    Asking,
    /// Reports the next delimiter that MATCH has found.
    Splitting,
    /// Returns from a user's macro.
    Body,
    /// Goes on to the next round of a loop.
    Round,
    File,
    /// As `Done`, for a call that lacks a delimiter.
    Unmatched,
    /// Leaves the stack.
    Done,
}

#[derive(Clone)]
pub struct Frame {
    pub task: Task,
    pub stage: Stage,
    /// MPL's `%*`.
    pub is_literal: bool,
    /// Whether the frame's pass has left the text of its call, for a body or a file.
    pub is_away: bool,
    /// In the buffer of `outer`.
    pub call: Range<usize>,
    /// The trail before the call began.
    pub since: LineProgress,
    /// The cut that the stage has come to, counted from the frame's first.
    pub next: usize,
    /// A loop's rounds so far.
    pub rounds: u32,
    /// The rounds that a REPEAT is to make, or the delimiters that a MATCH has found.
    pub count: u32,
    /// Where the frame's own part of the cuts begins, of the values, and of the collected text or output.
    pub cuts: usize,
    pub values: usize,
    pub mark: usize,
    /// The number of values when the present operand was begun.
    pub ready: usize,
    /// What was current when the call began.
    pub held: usize,
    pub outer: Pass,
    pub lexis: Lexis,
    pub scope: usize,
    pub calls: usize,
}

impl Frame {
    /// The outermost frame, which stands for no call.
    pub fn source(pass: &Pass, lexis: Lexis, names: &Environment) -> Self {
        Self {
            task: Task::File,
            stage: Stage::File,
            is_literal: false,
            is_away: true,
            call: pass.at..pass.at,
            since: pass.trail,
            next: 0,
            rounds: 0,
            count: 0,
            cuts: 0,
            values: names.value_count(),
            ready: names.value_count(),
            mark: 0,
            held: 0,
            outer: pass.clone(),
            lexis,
            scope: names.scope,
            calls: names.calls(),
        }
    }

    #[inline]
    pub fn call_span(&self) -> Span<'_> {
        self.outer.place(self.call.clone())
    }

    pub fn builtin(&self) -> Option<&'static Builtin> {
        if let Task::Builtin(builtin) = self.task {
            Some(builtin)
        } else {
            None
        }
    }
}

impl Processor {
    #[inline]
    pub(super) fn top_index(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline]
    pub(super) fn top(&self) -> &Frame {
        let near = self.frames.near();
        &near[near.len() - 1]
    }

    #[inline]
    pub(super) fn top_mut(&mut self) -> &mut Frame {
        let near = self.frames.near_mut();
        let index = near.len() - 1;
        &mut near[index]
    }

    /// The parts of the innermost call.
    #[inline]
    pub(super) fn top_cuts(&self) -> &[Cut] {
        self.cuts.above(self.top().cuts)
    }

    pub(super) fn cuts_of(&self, frame: usize) -> impl Iterator<Item = &Cut> {
        self.cuts.range(
            self.frames[frame].cuts
                ..self
                    .frames
                    .get(frame + 1)
                    .map_or(usize::MAX, |above| above.cuts),
        )
    }

    pub(super) fn new_edition(&mut self) -> u64 {
        self.editions += 1;
        self.editions
    }

    /// Opens a frame for a call in the present pass. The frame's own pass starts out used up.
    #[inline(always)]
    pub(super) fn push(&mut self, task: Task, stage: Stage, call: Range<usize>, is_literal: bool) {
        let since = self.pass.note_call(call.start);
        let values = self.names.value_count();
        self.frames.near_mut().push(Frame {
            task,
            stage,
            is_literal,
            is_away: false,
            call,
            since,
            next: 0,
            rounds: 0,
            count: 0,
            cuts: self.cuts.len(),
            values,
            ready: values,
            mark: self.collected.len(),
            held: self.held,
            outer: self.pass.clone(),
            lexis: self.lexis,
            scope: self.names.scope,
            calls: self.names.calls(),
        });
        self.pass.end = 0;
    }

    /// Notes how far the innermost call reaches, which is where the interrupted pass will go on.
    #[inline]
    pub(super) fn end_call_at(&mut self, end: usize) {
        let frame = self.top_mut();
        (frame.call.end, frame.outer.at) = (end, end);
    }

    /// Sends the innermost frame's pass to another text, whose expansion is the call's.
    #[inline(always)]
    pub(super) fn go_away_to(&mut self, text: &Text, stage: Stage) {
        let trail = self.pass.trail;
        let frame = self.top_mut();
        frame.outer.trail = frame.outer.trail.max(trail);
        (frame.stage, frame.is_away) = (stage, true);
        self.pass = Pass::over(text, frame.outer.sink, frame.outer.consumer);
    }

    /// As [`Processor::go_away_to`], for a text that may have been rewritten.
    #[inline(always)]
    pub(super) fn go_away_to_passage(&mut self, passage: &Passage, stage: Stage) {
        self.go_away_to(&passage.text, stage);
        self.pass.provenance.clone_from(&passage.provenance);
    }

    /// Drops the innermost frame, and goes back to the pass that it interrupted.
    #[inline(always)]
    pub(super) fn pop(&mut self) {
        if self.frames.floor() > 0 && self.frames.near().len() == 1 {
            self.fetch();
        }
        let Some(frame) = self.frames.near_mut().pop() else {
            return;
        };
        // What has ended is dropped last, since a call in between would keep the pass from being moved directly.
        let Frame {
            task: _task,
            is_away,
            cuts,
            values,
            held,
            outer,
            scope,
            ..
        } = frame;
        let trail = if is_away {
            outer.trail
        } else {
            outer.trail.max(self.pass.trail)
        };
        let _ended = std::mem::replace(&mut self.pass, Pass { trail, ..outer });
        (self.names.scope, self.held) = (scope, held);
        self.cuts.truncate(cuts);
        self.names.drop_values(values);
    }

    /// The cuts and values of a frame that is near stay near too.
    pub(super) fn freeze_frames(&mut self) {
        let held = self.held_below_floor();
        self.frames.freeze();
        let lowest = &self.frames.near()[0];
        self.cuts.freeze_below(lowest.cuts);
        self.names.freeze(lowest.values);
        self.held_churn += lowest.held - held;
    }

    #[cold]
    fn fetch(&mut self) {
        let held = self.held_below_floor();
        let was_unshared = self.frames.reach(self.frames.floor().saturating_sub(1));
        let lowest = &self.frames.near()[0];
        self.cuts.reach(lowest.cuts);
        self.names.reach_values(lowest.values);
        self.held_churn =
            self.held_churn
                .saturating_sub(if was_unshared { held - lowest.held } else { 0 });
    }

    /// The bytes of built text that the frozen frames keep.
    pub(super) fn held_below_floor(&self) -> usize {
        self.frames.near()[0].held
    }
}
