//! The call stack: the texts that are being evaluated, the calls that own them, and their labels.

use std::ops::Range;
use std::rc::Rc;

use super::calls::{Call, Calls, Remembered};
use super::labels::{Label, Labels};
use super::level::{Level, Role, progress_after};
use super::preview::Preview;
use crate::collections::Stack;
use crate::engine::{Footprint, LineProgress};
use crate::lang::ml1::environment::{LocalNames, Macro};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::{Element, Part};
use crate::source::Text;

/// A level is identified by its index, from 0 for the source text.
#[derive(Clone)]
pub struct CallStack {
    /// Never empty.
    levels: Stack<Level>,
    calls: Calls,
    labels: Labels,
    /// The sum of the levels' `bytes`.
    bytes: usize,
}

impl CallStack {
    pub fn new(outermost: Level) -> Self {
        let mut levels = Stack::default();
        levels.push(outermost);
        Self {
            levels,
            calls: Calls::default(),
            labels: Labels::default(),
            bytes: 0,
        }
    }

    /// A stack for a query that sees what the level `index` sees, or else the body of `call`. It
    /// shares the calls, since an argument is evaluated among the calls further out.
    pub fn for_query(&self, index: usize, call: Option<Call>, text: Text) -> Self {
        let seen = self.level(index);
        let mut query = Self::new(Level::new(Role::Query, text, Rc::clone(&seen.locals)));
        (query.calls, query.top_mut().owner) = (self.calls.clone(), seen.owner);
        if let Some(call) = call {
            query.calls.push(call, Macro::MIN_TEMPORARIES);
            query.top_mut().owner = query.calls.depth();
        }
        query
    }

    #[inline]
    pub fn top(&self) -> &Level {
        self.levels
            .last()
            .expect("the outermost level is never popped")
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Level {
        self.levels
            .near_mut()
            .last_mut()
            .expect("the outermost level is never popped")
    }

    #[inline]
    pub fn top_index(&self) -> usize {
        self.levels.len() - 1
    }

    #[inline]
    pub fn level(&self, index: usize) -> &Level {
        &self.levels[index]
    }

    pub fn outermost_mut(&mut self) -> &mut Level {
        self.levels
            .get_mut(0)
            .expect("the outermost level is never popped")
    }

    #[inline]
    pub fn calls(&self) -> &Calls {
        &self.calls
    }

    #[inline]
    pub fn count_call(&mut self) {
        self.calls.count();
    }

    /// The call that the innermost text belongs to.
    #[inline]
    pub fn current_call(&self) -> Option<&Call> {
        self.calls.get(self.top().owner)
    }

    /// The depth of the call whose argument or delimiter the inserted level `index` is.
    #[inline]
    pub fn argument_owner(&self, index: usize) -> usize {
        self.level(index.saturating_sub(1)).owner
    }

    /// The delimiter after the innermost text, if that is an argument.
    #[inline]
    pub fn next_delimiter(&self) -> Option<Range<usize>> {
        let (call, number) = match self.top().role {
            Role::Operand(number) => (
                self.level(self.top_index() - 1).construction.as_ref()?,
                number,
            ),
            Role::Inserted(Element {
                part: Part::Trimmed | Part::Argument,
                number,
            }) => (
                &self
                    .calls
                    .get(self.level(self.top_index() - 1).owner)?
                    .construction,
                number,
            ),
            _ => return None,
        };
        Some(call.tokens[number].range())
    }

    /// The record of the call that was counted last, which stands in the innermost text.
    #[inline]
    pub fn new_call(&self, construction: &Rc<Construction>) -> Call {
        self.calls.new_call(
            construction,
            self.top().owner,
            &self.top().locals,
            self.top_index(),
        )
    }

    /// Enters the body of a macro. The call holds so many `bytes`.
    #[inline]
    pub fn push_call(
        &mut self,
        construction: &Rc<Construction>,
        called: &Macro,
        bytes: usize,
        value_start: usize,
    ) {
        self.calls
            .push(self.new_call(construction), called.capacity());
        self.bytes += bytes;
        self.push(Level {
            owner: self.calls.depth(),
            value_start,
            is_repeated: true,
            bytes,
            ..Level::new(
                Role::Body,
                called.body.clone(),
                Rc::clone(&self.top().locals),
            )
        });
    }

    /// Leaves the body of a macro. Returns the call, and where its value begins.
    #[inline]
    pub fn pop_call(&mut self) -> Option<(Rc<Construction>, usize)> {
        let value_start = self.top().value_start;
        self.pop();
        Some((self.calls.pop()?, value_start))
    }

    /// Enters an argument of an operation macro or insert.
    #[inline]
    pub fn push_operand(&mut self, call: &Construction, number: usize) {
        let text = call.text.text_at(call.trimmed(number));
        self.push(Level {
            owner: self.top().owner,
            progress: self.top().progress,
            is_repeated: self.top().is_repeated,
            ..Level::new(Role::Operand(number), text, Rc::clone(&self.top().locals))
        });
    }

    #[inline]
    pub fn pop_operand(&mut self) {
        let progress = self.pop();
        self.top_mut().progress = self.top().progress.max(progress);
    }

    /// The local names under which an element of the current call is evaluated: for a protected
    /// insert those of the call's place, and otherwise those of the insert's.
    #[inline]
    pub fn locals_for_insert(&self, is_protected: bool) -> &Rc<LocalNames> {
        let call = self.current_call().filter(|_| is_protected);
        call.map_or(&self.top().locals, |call| &call.locals)
    }

    /// Enters an argument or delimiter of the current call.
    #[inline]
    pub fn push_inserted(
        &mut self,
        element: Element,
        text: Text,
        is_protected: bool,
        value_start: usize,
    ) {
        let Some(Call {
            construction,
            caller,
            ..
        }) = self.current_call()
        else {
            return;
        };
        let locals = Rc::clone(self.locals_for_insert(is_protected));
        self.push(Level {
            owner: *caller,
            value_start,
            progress: progress_after(construction.start()),
            is_repeated: construction.note_evaluation(element.number),
            ..Level::new(Role::Inserted(element), text, locals)
        });
    }

    /// Leaves an argument or delimiter. Its progress goes to the text that it was written in.
    #[inline]
    pub fn pop_inserted(&mut self) {
        let progress = self.pop();
        let call = self.calls.get(self.top().owner);
        if let Some(caller) = call.and_then(|call| self.levels.get_mut(call.level)) {
            caller.progress = caller.progress.max(progress);
        }
    }

    #[inline]
    fn push(&mut self, level: Level) {
        let level = Level {
            first_label: self.labels.len() as u32,
            ..level
        };
        self.levels.push(level);
    }

    /// Drops the innermost text with its labels and local names, and returns its progress.
    #[inline]
    fn pop(&mut self) -> LineProgress {
        let progress = self.top().progress;
        self.bytes -= self.top().bytes;
        self.labels.drop_from(self.top().first_label());
        self.levels.reach(self.top_index() - 1);
        self.levels.truncate(self.top_index());
        progress
    }

    /// Adds to the bytes that the innermost text holds until it ends.
    pub fn charge(&mut self, bytes: isize) {
        self.bytes -= self.top().bytes;
        self.top_mut().bytes = self.top().bytes.saturating_add_signed(bytes);
        self.bytes += self.top().bytes;
    }

    /// Stores a value, which holds so many `bytes`, in a call; as `Calls::remember` does.
    pub fn remember(&mut self, depth: usize, value: Remembered, bytes: usize) -> Option<usize> {
        let position = self.calls.remember(depth, value)?;
        if let Some(body) = self.levels.get_mut(self.calls.get(depth)?.level + 1) {
            body.bytes += bytes;
            self.bytes += bytes;
        }
        Some(position)
    }

    /// Stores the value of an argument of the current call.
    pub fn set_preview(&mut self, number: usize, preview: Preview) {
        self.calls.set_preview(self.top().owner, number, preview);
    }

    /// A temporary variable of the current call, by its index from 0.
    #[inline]
    pub fn temporary_mut(&mut self, index: usize) -> Option<&mut i64> {
        self.calls.temporary_mut(self.top().owner, index)
    }

    /// Whether the innermost text has passed any label.
    #[inline]
    pub fn has_labels(&self) -> bool {
        self.labels.len() > self.top().first_label()
    }

    /// A label that the innermost text has passed.
    #[inline]
    pub fn label(&mut self, number: i64) -> Option<&mut Label> {
        let first = self.top().first_label();
        self.labels.find(first, number)
    }

    #[inline]
    pub fn add_label(&mut self, label: Label) {
        self.labels.add(self.top().first_label(), label);
    }

    /// The labels that have been passed in the level `index`.
    pub fn labels_of(&self, index: usize) -> impl Iterator<Item = &Label> {
        let end = if index < self.top_index() {
            self.level(index + 1).first_label()
        } else {
            self.labels.len()
        };
        self.labels.range(self.level(index).first_label()..end)
    }

    /// Moves most calls to where clones share them. A query may be made at any step, and copies
    /// the rest.
    #[inline]
    pub fn freeze_calls(&mut self) {
        self.calls.freeze();
    }

    /// Moves most levels and labels to where checkpoints share them.
    pub fn freeze(&mut self) {
        self.levels.freeze();
        self.labels.freeze(self.top().first_label());
    }

    pub fn footprint(&self) -> Footprint {
        let held = Footprint {
            shared: self.bytes,
            ..Footprint::default()
        };
        self.levels.footprint() + self.labels.footprint() + self.calls.footprint() + held
    }
}
