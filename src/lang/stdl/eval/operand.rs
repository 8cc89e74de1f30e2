//! A directive's operand after replacement, with a map back to where each part was written.

use std::ops::Range;

use crate::engine::Diagnostic;
use crate::lang::stdl::syntax::condition::ConditionError;
use crate::lang::stdl::syntax::{Directive, describe_text};
use crate::source::{Span, Text};

#[derive(Debug, Clone, Default)]
pub struct ReplacedOperand {
    text: String,
    /// Where each part starts in `text`, and its source.
    parts: Vec<(usize, Text)>,
}

impl ReplacedOperand {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.parts.clear();
    }

    pub fn push(&mut self, text: &str, source: Span<'_>) {
        self.parts.push((self.text.len(), source.to_text()));
        self.text.push_str(text);
    }

    /// As [`Self::push`], but with a blank first where two tokens might otherwise join.
    pub fn push_tokens(&mut self, text: &str, source: Span<'_>) {
        let can_join = |byte: Option<&u8>| !matches!(byte, None | Some(b' ' | b'(' | b')'));
        if can_join(self.text.as_bytes().last()) && can_join(text.as_bytes().first()) {
            self.text.push(' ');
        }
        self.push(text, source);
    }

    /// Where the token at `range` was written.
    pub fn source_of(&self, range: Range<usize>) -> Option<Span<'_>> {
        let index = self
            .parts
            .partition_point(|&(start, _)| start <= range.start)
            .checked_sub(1)?;
        let (part_start, source) = &self.parts[index];
        let start = source.range().start + (range.start - part_start);
        let exact = start..start + range.len();
        // The digit that stands for DEFINED (name) is no copy of its source.
        let is_copy = source.buffer().text().get(exact.clone()) == self.text.get(range);
        Some(if is_copy {
            source.span_at(exact)
        } else {
            source.span()
        })
    }

    /// The error in this condition of `directive`. It points at the token, in the directive or in
    /// the definition that holds it.
    #[cold]
    pub fn diagnose(&self, error: &ConditionError, directive: &Directive) -> Box<Diagnostic> {
        let (message, line) = (error.message(&self.text), directive.span());
        let token = self.source_of(error.token.clone());
        let mut diagnostic = match token.filter(|_| !error.token.is_empty()) {
            Some(token) if directive.contains(token) => Diagnostic::new(message, token),
            Some(token) => {
                Diagnostic::new(message, line).related(token, "it comes from this definition")
            }
            None => Diagnostic::new(message, line),
        };
        if self.text != directive.operand().as_str() {
            let replaced = describe_text(self.text.trim_ascii());
            diagnostic = diagnostic.note(format!("replacement gives {replaced}"));
        }
        diagnostic.into()
    }

    pub fn heap_size(&self) -> usize {
        self.text.len() + size_of_val(self.parts.as_slice())
    }
}
