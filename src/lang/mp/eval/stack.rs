//! The call stack: a frame for each call in progress, which saves what the call interrupted.

use std::ops::Range;
use std::rc::Rc;

use super::output::Destination;
use crate::collections::Stack;
use crate::engine::{Footprint, LineProgress, Query};
use crate::lang::mp::environment::{Macro, Scope};
use crate::lang::mp::scan::Cursor;
use crate::lang::mp::syntax::{Builtin, Delimiter, Lexer, Operation, Segment, Shape};
use crate::lang::mp::text::{MappedText, Value};
use crate::source::Span;

/// What a frame is for.
#[derive(Clone)]
pub enum Task {
    File,
    Builtin(&'static Builtin),
    Macro(Rc<Macro>),
    /// A metacharacter before another call, whose result is the name to call. `level` counts such
    /// frames in a row.
    Indirect {
        level: usize,
    },
    /// MPL scans an argument again where it is used.
    Rescan,
    /// The expression that an evaluator was made for.
    Query {
        query: Query,
        /// Whether it is a variable's name and nothing else.
        is_bare_name: bool,
    },
}

/// What a frame does next, once the text being scanned is used up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Reports the next delimiter of a call of a user's macro.
    Matching,
    /// Takes the operand that has been expanded, and starts on the next.
    Operands,
    /// Checks that a spacer call gave only white space, and goes on with the operands.
    Spacer,
    /// Runs, now that its operands are expanded.
    Ready,
    /// IN has prompted, and reads a line.
    Reading,
    /// Reports the next delimiter that MATCH has found.
    Splitting,
    /// Returns from a user's macro.
    Body,
    /// Goes on to the next round of a loop.
    Round,
    /// Closes a file.
    File,
    /// As `Done`, for a call that lacks a delimiter.
    Unmatched,
    /// Is popped.
    Done,
}

/// The state in which a call began. Popping its frame restores it.
#[derive(Clone)]
pub struct Saved {
    /// Its position is the end of the call, once that is known.
    pub cursor: Cursor,
    pub destination: Destination,
    pub lexer: Lexer,
    pub scope: Scope,
    /// The number of macro calls in progress.
    pub calls: usize,
    /// The sizes of the value stack and the segment stack. The frame's own entries follow.
    pub values: usize,
    pub segments: usize,
    /// See [`CallStack::retain`].
    pub retained: usize,
}

#[derive(Clone)]
pub struct Frame {
    pub task: Task,
    pub stage: Stage,
    /// MPL's `%*`.
    pub is_literal: bool,
    /// Whether scanning has left the text of the call, for a body or a file.
    pub has_left_call: bool,
    /// In the buffer of the saved cursor.
    pub call: Range<usize>,
    /// The line progress before the call began.
    pub since: LineProgress,
    /// The segment that the stage has reached, counted from the frame's first.
    pub next: usize,
    /// A loop's rounds so far.
    pub rounds: u32,
    /// The rounds that a REPEAT is to make, or the delimiters that a MATCH has found.
    pub count: u32,
    /// Where the current operand begins in the collected text; for a body, where its result does.
    pub start: usize,
    /// The index that the current operand will have in the value stack.
    pub operand: usize,
    pub saved: Saved,
    pub extra: Option<Box<Extra>>,
}

/// State that few frames need. It is boxed to keep pushing and popping cheap.
#[derive(Clone, Default)]
pub struct Extra {
    /// The offset from which the call has spacer calls that have not been made.
    pub spacers_from: Option<usize>,
    /// The length of the collected text just after literal text was last added to the operand.
    pub literal_end: Option<usize>,
    /// A long value in the text of a DEFINE, with its offset in the collected text. It is not
    /// copied there; the rest of the text is added around it.
    pub spliced: Option<(usize, Value)>,
    /// The condition and the text of an MPL loop, once they have been stored.
    pub stored: [Option<StoredPart>; 2],
}

/// How a branch or a part of a loop is scanned in MPL.
#[derive(Clone)]
pub enum StoredPart {
    /// Storing would make no difference.
    InPlace,
    Rewritten {
        text: MappedText,
        text_id: u64,
    },
}

impl Frame {
    #[inline]
    pub fn new(task: Task, stage: Stage, call: Range<usize>, saved: Saved) -> Self {
        Self {
            task,
            stage,
            is_literal: false,
            has_left_call: false,
            call,
            since: saved.cursor.progress,
            next: 0,
            rounds: 0,
            count: 0,
            start: 0,
            operand: saved.values,
            saved,
            extra: None,
        }
    }

    /// The call as it was written.
    #[inline]
    pub fn call_span(&self) -> Span<'_> {
        self.saved.cursor.place(self.call.clone())
    }

    /// Records where the call ends, which is where the interrupted scan will go on.
    #[inline]
    pub fn end_call_at(&mut self, end: usize) {
        (self.call.end, self.saved.cursor.at) = (end, end);
    }

    #[inline]
    pub fn builtin(&self) -> Option<&'static Builtin> {
        match self.task {
            Task::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    #[inline]
    pub fn operation(&self) -> Option<Operation> {
        self.builtin().map(|builtin| builtin.operation)
    }

    #[inline]
    pub fn called_macro(&self) -> Option<&Rc<Macro>> {
        match &self.task {
            Task::Macro(definition) => Some(definition),
            _ => None,
        }
    }

    /// The delimiter that ends the current argument of a user's macro.
    pub fn current_delimiter(&self) -> Option<&Delimiter> {
        let delimiters = &self.called_macro()?.pattern.delimiters;
        delimiters.get(self.next.checked_sub(1)?)
    }

    /// The segment of the branch that a conditional has chosen: 1 for THEN, 2 for ELSE.
    pub fn chosen_branch(&self) -> Option<usize> {
        let is_decided = self.builtin()?.shape == Shape::Conditional && self.stage == Stage::Done;
        (is_decided && self.next > 0).then_some(self.next)
    }

    pub fn extra_mut(&mut self) -> &mut Extra {
        self.extra.get_or_insert_default()
    }

    /// What the frame is collecting text for.
    pub fn purpose(&self) -> String {
        match &self.task {
            _ if self.stage == Stage::Spacer => "the white space within a call".into(),
            Task::Macro(own) => {
                let parameter = own.name_at(self.operand - self.saved.values);
                format!("argument {parameter} of {}", own.name)
            }
            Task::Builtin(own) => {
                let role = own.operands.get(self.next).unwrap_or(&"text");
                format!("the {role} of {}", own.name)
            }
            Task::Indirect { .. } => "the name to call".into(),
            _ => "the expression".into(),
        }
    }
}

/// Never empty: the first frame is the source.
#[derive(Clone)]
pub struct CallStack {
    frames: Stack<Frame>,
    /// The parts of each frame's call, after those of the frame before.
    segments: Stack<Segment>,
    retained: usize,
    /// The part of `retained` that was ever frozen with its frames.
    retained_churn: usize,
}

impl CallStack {
    pub fn new(source: Frame) -> Self {
        let mut frames = Stack::default();
        frames.push(source);
        Self {
            frames,
            segments: Stack::default(),
            retained: 0,
            retained_churn: 0,
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    #[inline]
    pub fn top_index(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline]
    pub fn top(&self) -> &Frame {
        let near = self.frames.near();
        &near[near.len() - 1]
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Frame {
        let near = self.frames.near_mut();
        let index = near.len() - 1;
        &mut near[index]
    }

    pub fn get(&self, index: usize) -> Option<&Frame> {
        self.frames.get(index)
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut Frame> {
        self.frames.get_mut(index)
    }

    pub fn frame(&self, index: usize) -> &Frame {
        &self.frames[index]
    }

    /// Outermost first.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = &Frame> + ExactSizeIterator {
        self.frames.iter()
    }

    #[inline]
    pub fn push(&mut self, frame: Frame) {
        self.frames.push(frame);
    }

    /// Pops a frame with its segments. The frame below must not be frozen.
    #[inline]
    pub fn pop(&mut self) -> Option<Frame> {
        let frame = self.frames.near_mut().pop()?;
        self.segments.truncate(frame.saved.segments);
        self.retained = frame.saved.retained;
        Some(frame)
    }

    /// The parts of the innermost call.
    #[inline]
    pub fn top_segments(&self) -> &[Segment] {
        self.segments.above(self.top().saved.segments)
    }

    pub fn segments_of(&self, index: usize) -> impl Iterator<Item = &Segment> {
        let above = self.frames.get(index + 1);
        let end = above.map_or(usize::MAX, |above| above.saved.segments);
        self.segments.range(self.frames[index].saved.segments..end)
    }

    #[inline]
    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// The end of the segment stack, to append the innermost call's segments to.
    #[inline]
    pub fn segments_mut(&mut self) -> &mut Vec<Segment> {
        self.segments.near_mut()
    }

    /// Drops all but the first `count` segments of the innermost call.
    pub fn truncate_segments(&mut self, count: usize) {
        self.segments.truncate(self.top().saved.segments + count);
    }

    /// Counts bytes of built text that only the innermost frame keeps alive, until it is popped.
    #[inline]
    pub fn retain(&mut self, bytes: usize) {
        self.retained += bytes;
    }

    #[inline]
    pub fn retained(&self) -> usize {
        self.retained
    }

    /// Stops counting what the innermost frame retained in a loop's round, but for its stored text.
    #[inline]
    pub fn release_round(&mut self) {
        let frame = self.top();
        let stored = frame.extra.iter().flat_map(|extra| &extra.stored);
        let size = |part: &Option<StoredPart>| match part {
            Some(StoredPart::Rewritten { text, .. }) => text.heap_size(),
            _ => 0,
        };
        self.retained = frame.saved.retained + stored.map(size).sum::<usize>();
    }

    /// Freezes the outer frames, so that checkpoints share them. Returns the index of the first
    /// value that a frame which is not frozen may change.
    pub fn freeze(&mut self) -> usize {
        let frozen_before = self.retained_by_frozen();
        self.frames.freeze();
        let lowest = &self.frames.near()[0].saved;
        self.segments.freeze_below(lowest.segments);
        self.retained_churn += lowest.retained - frozen_before;
        lowest.values
    }

    /// Whether [`CallStack::thaw`] must be called before the next pop.
    #[inline]
    pub fn needs_thaw(&self) -> bool {
        self.frames.floor() > 0 && self.frames.near().len() == 1
    }

    /// Makes some frozen frames mutable again. The result is as for [`CallStack::freeze`].
    #[cold]
    pub fn thaw(&mut self) -> usize {
        let frozen_before = self.retained_by_frozen();
        let was_unshared = self.frames.reach(self.frames.floor().saturating_sub(1));
        let lowest = &self.frames.near()[0].saved;
        self.segments.reach(lowest.segments);
        if was_unshared {
            let thawed = frozen_before - lowest.retained;
            self.retained_churn = self.retained_churn.saturating_sub(thawed);
        }
        lowest.values
    }

    fn retained_by_frozen(&self) -> usize {
        self.frames.near()[0].saved.retained
    }

    pub fn footprint(&self) -> Footprint {
        let shared = self.retained_by_frozen();
        let text = Footprint {
            stack: self.retained - shared,
            shared,
            churn: self.retained_churn,
        };
        self.frames.footprint() + self.segments.footprint() + text
    }
}
