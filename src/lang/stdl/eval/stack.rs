//! The call stack.
//!
//! Invariant: it is always the open files, then one directive at most, then the replacements. A
//! replacement holds no directive, so no definition changes while one is in progress.

use std::ops::Range;

use foldhash::HashMap;

use super::files::{FileStack, OpenFile};
use super::operand::ReplacedOperand;
use crate::collections::NameId;
use crate::engine::Footprint;
use crate::lang::stdl::environment::Macros;
use crate::lang::stdl::scan::{Cursor, Piece};
use crate::lang::stdl::syntax::Directive;
use crate::source::{Span, Text};

/// A macro whose definition is being scanned.
#[derive(Debug, Clone)]
pub struct Replacement {
    pub id: NameId,
    /// Where the name stands in the text of the frame below.
    pub call: Range<usize>,
    /// Where its result starts, in the output or in the replaced operand.
    pub result_start: usize,
    body: Cursor,
}

pub enum FrameRef<'a> {
    File(&'a OpenFile),
    Directive(&'a Directive),
    Replacement { id: NameId, call: Span<'a> },
}

#[derive(Debug, Clone)]
pub struct CallStack {
    files: FileStack,
    directive: Option<Directive>,
    /// The place in the directive's operand, while macros are being replaced in it.
    operand: Option<Cursor>,
    replaced: ReplacedOperand,
    replacements: Vec<Replacement>,
    /// The index in `replacements` of each macro there.
    active: HashMap<NameId, usize>,
}

impl CallStack {
    pub fn new(files: FileStack) -> Self {
        Self {
            files,
            directive: None,
            operand: None,
            replaced: ReplacedOperand::default(),
            replacements: Vec::new(),
            active: HashMap::default(),
        }
    }

    pub fn files(&self) -> &FileStack {
        &self.files
    }

    pub fn files_mut(&mut self) -> &mut FileStack {
        &mut self.files
    }

    pub fn depth(&self) -> usize {
        self.first_replacement() + self.replacements.len()
    }

    pub fn calls(&self) -> usize {
        self.replacements.len()
    }

    pub fn frame(&self, frame: usize) -> FrameRef<'_> {
        match (frame.checked_sub(self.first_replacement()), &self.directive) {
            (Some(index), _) => FrameRef::Replacement {
                id: self.replacements[index].id,
                call: self.call(index).0,
            },
            (None, Some(directive)) if frame == self.files.depth() => {
                FrameRef::Directive(directive)
            }
            _ => FrameRef::File(self.files.at(frame)),
        }
    }

    /// The frame in which a macro is being replaced.
    pub fn frame_replacing(&self, id: NameId) -> Option<usize> {
        Some(self.first_replacement() + self.active.get(&id)?)
    }

    /// The name that began a replacement, counted from the outermost, and the text around it.
    pub fn call(&self, index: usize) -> (Span<'_>, Span<'_>) {
        let caller = match (index.checked_sub(1), &self.operand) {
            (Some(below), _) => &self.replacements[below].body,
            (None, Some(operand)) => operand,
            (None, None) => self.files.current().cursor(),
        };
        let name = self.replacements[index].call.clone();
        (caller.text().span_at(name), caller.text().span())
    }

    /// The place in the innermost frame.
    #[inline]
    pub fn cursor(&self) -> &Cursor {
        match (self.replacements.last(), &self.operand) {
            (Some(replacement), _) => &replacement.body,
            (None, Some(operand)) => operand,
            (None, None) => self.files.current().cursor(),
        }
    }

    #[inline]
    pub fn cursor_mut(&mut self) -> &mut Cursor {
        match (self.replacements.last_mut(), &mut self.operand) {
            (Some(replacement), _) => &mut replacement.body,
            (None, Some(operand)) => operand,
            (None, None) => self.files.cursor_mut(),
        }
    }

    #[inline]
    pub fn next_piece(&mut self, macros: &Macros) -> Piece {
        // `DEFINED` is an operator only in the directive itself, not in a definition.
        let is_condition = self.replacements.is_empty() && self.is_in_condition();
        self.cursor_mut().next(macros, is_condition)
    }

    pub fn directive(&self) -> Option<&Directive> {
        self.directive.as_ref()
    }

    pub fn is_in_operand(&self) -> bool {
        self.operand.is_some()
    }

    pub fn is_in_condition(&self) -> bool {
        self.directive.as_ref().is_some_and(Directive::is_condition)
    }

    /// With `replaces_operand`, the scan continues in the directive's operand.
    #[inline]
    pub fn push_directive(&mut self, directive: Directive, replaces_operand: bool) {
        if replaces_operand {
            self.replaced.clear();
            self.operand = Some(self.cursor().in_operand(&directive));
        }
        self.directive = Some(directive);
    }

    /// Ends the scan of the directive's operand, and says whether there was one.
    pub fn end_operand(&mut self) -> bool {
        self.operand.take().is_some()
    }

    /// Pops the directive, once its operand has been replaced.
    pub fn pop_ready_directive(&mut self) -> Option<Directive> {
        self.directive.take_if(|_| self.operand.is_none())
    }

    /// The operand of the latest directive that had its macros replaced.
    pub fn replaced(&self) -> &ReplacedOperand {
        &self.replaced
    }

    pub fn append_to_operand(&mut self, text: &str, source: Span<'_>) {
        if self.is_in_condition() {
            self.replaced.push_tokens(text, source);
        } else {
            self.replaced.push(text, source);
        }
    }

    #[inline]
    pub fn push_replacement(
        &mut self,
        id: NameId,
        call: Range<usize>,
        body: Text,
        result_start: usize,
    ) {
        self.active.insert(id, self.replacements.len());
        self.replacements.push(Replacement {
            id,
            call,
            result_start,
            body: Cursor::new(body),
        });
    }

    #[inline]
    pub fn pop_replacement(&mut self) -> Option<Replacement> {
        let replacement = self.replacements.pop()?;
        self.active.remove(&replacement.id);
        Some(replacement)
    }

    pub fn footprint(&self) -> Footprint {
        let stack = size_of_val(self.replacements.as_slice())
            + self.active.capacity() * size_of::<(NameId, usize)>()
            + self.replaced.heap_size();
        Footprint::of_stack(stack) + self.files.footprint()
    }

    /// The number of the frame above the files and the directive.
    fn first_replacement(&self) -> usize {
        self.files.depth() + usize::from(self.directive.is_some())
    }
}
