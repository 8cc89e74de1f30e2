//! A text that is being evaluated: the source, a macro's body, or an argument.

use std::rc::Rc;

use crate::engine::LineProgress;
use crate::lang::ml1::environment::LocalNames;
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::STARTLINE;
use crate::lang::ml1::syntax::expression::Element;
use crate::source::{Span, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The reader's window on the source text.
    Source,
    /// The text of one of the debugger's queries.
    Query,
    /// The replacement text of a macro.
    Body,
    /// The argument with this number of the operation macro or insert in the text below.
    Operand(usize),
    /// An argument or delimiter that the text below inserts.
    Inserted(Element),
}

/// A forward search for a label that has not been passed yet.
#[derive(Clone)]
pub struct LabelSearch {
    pub label: i64,
    pub jump: Rc<Construction>,
}

/// It is kept to 128 bytes, since a deep recursion has very many.
#[derive(Clone)]
pub struct Level {
    pub role: Role,
    pub text: Text,
    /// The point of scan, as an offset in the text's buffer.
    pub at: usize,
    pub progress: LineProgress,
    /// The construction that is being matched or performed here, or else the last one.
    pub construction: Option<Rc<Construction>>,
    pub locals: Rc<LocalNames>,
    /// The depth of the call whose arguments and temporary variables this text sees; 0 for none.
    pub owner: usize,
    /// Where its value begins in the output or in the collected text.
    pub value_start: usize,
    pub label_search: Option<LabelSearch>,
    /// The MCGO that could have left a loop in this text, and did not.
    pub exit_test: Option<Rc<Construction>>,
    /// Whether it is likely to be evaluated again, so that its scan is worth caching.
    pub is_repeated: bool,
    /// Where its labels begin among all labels.
    pub(super) first_label: u32,
    /// The bytes that are freed when it ends.
    pub(super) bytes: usize,
}

impl Level {
    #[inline]
    pub fn new(role: Role, text: Text, locals: Rc<LocalNames>) -> Self {
        Self {
            role,
            at: text.range().start,
            text,
            progress: LineProgress::default(),
            construction: None,
            locals,
            owner: 0,
            value_start: 0,
            label_search: None,
            exit_test: None,
            is_repeated: false,
            first_label: 0,
            bytes: 0,
        }
    }

    #[inline]
    pub(super) fn first_label(&self) -> usize {
        self.first_label as usize
    }

    #[inline]
    pub fn is_source(&self) -> bool {
        matches!(self.role, Role::Source)
    }

    #[inline]
    pub fn is_searching(&self) -> bool {
        self.label_search.is_some()
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.text.range().end
    }

    /// What is still to be scanned.
    #[inline]
    pub fn rest(&self) -> Span<'_> {
        self.text.span_at(self.at..self.end())
    }

    /// Replaces the text of the source level.
    pub fn set_window(&mut self, window: Text, progress: LineProgress) {
        (self.at, self.progress) = (window.range().start, progress);
        self.text = window;
    }

    /// Notes that a construction begins, and returns the progress for its first step. A search for
    /// a label makes no progress.
    #[inline]
    pub fn note_begin(&mut self, construction: &Construction) -> Option<LineProgress> {
        (!self.is_searching()).then(|| self.progress.begin(construction.start()))
    }

    /// Notes that `text` is copied from `start`, and returns the progress from before. A startline
    /// counts as a blank, so that a line begins at its first visible character.
    #[inline]
    pub fn note_copy(&mut self, start: usize, text: &str) -> LineProgress {
        let is_visible = |&byte: &u8| !byte.is_ascii_whitespace() && byte != STARTLINE as u8;
        let length = text
            .as_bytes()
            .iter()
            .rposition(is_visible)
            .map_or(0, |last| last + 1);
        self.progress.copy(start, &text.as_bytes()[..length])
    }
}

/// The progress of a text just after a construction began at `start`.
#[inline]
pub fn progress_after(start: usize) -> LineProgress {
    let mut progress = LineProgress::default();
    progress.begin(start);
    progress
}
