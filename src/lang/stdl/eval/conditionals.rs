//! The conditionals whose `#ENDIF` has not come yet.

use crate::engine::Diagnostic;
use crate::lang::stdl::syntax::{Directive, Keyword, keyword_range};
use crate::source::{Span, Text};

/// How deep the conditionals of one file may nest.
const MAX_LEVELS: usize = 6;

#[derive(Debug, Clone)]
pub struct Conditional {
    pub keyword: Keyword,
    /// The directive that opened it.
    pub opening: Text,
    /// Where its latest `#ELIF` and its `#ELSE` start.
    pub elif: Option<usize>,
    pub otherwise: Option<usize>,
    /// Whether one of its groups has been taken.
    pub is_settled: bool,
    /// Whether its missing `#ENDIF` has been reported.
    is_reported: bool,
}

impl Conditional {
    /// The `#` and the keyword of one of its directives.
    pub fn keyword_at(&self, start: usize) -> Span<'_> {
        let bytes = self.opening.buffer().text().as_bytes();
        self.opening.span_at(start..keyword_range(bytes, start).end)
    }
}

/// Each file must close the conditionals that it opens, so all methods but [`Self::all`] concern
/// the current file alone.
#[derive(Debug, Clone, Default)]
pub struct Conditionals {
    /// Those of all files, outermost first.
    open: Vec<Conditional>,
    /// For each included file, the number that were open when it was entered.
    file_starts: Vec<usize>,
}

impl Conditionals {
    /// Those of all files, outermost first.
    pub fn all(&self) -> &[Conditional] {
        &self.open
    }

    pub fn levels(&self) -> usize {
        self.open.len() - self.file_start()
    }

    pub fn innermost(&self) -> Option<&Conditional> {
        self.open[self.file_start()..].last()
    }

    pub fn is_in_included_file(&self) -> bool {
        !self.file_starts.is_empty()
    }

    pub fn enter_file(&mut self) {
        self.file_starts.push(self.open.len());
    }

    pub fn leave_file(&mut self) {
        self.file_starts.pop();
    }

    pub fn open(&mut self, keyword: Keyword, opening: Span<'_>) {
        self.open.push(Conditional {
            keyword,
            opening: opening.to_text(),
            elif: None,
            otherwise: None,
            is_settled: false,
            is_reported: false,
        });
    }

    pub fn close(&mut self) -> Option<Conditional> {
        let has_open = self.levels() > 0;
        self.open.pop_if(|_| has_open)
    }

    /// Checks the nesting of the conditional that `directive` has opened.
    pub fn check_levels(&self, directive: &Directive) -> Result<(), Box<Diagnostic>> {
        if self.levels() <= MAX_LEVELS {
            return Ok(());
        }
        let message = format!("conditionals cannot be nested more than {MAX_LEVELS} levels deep");
        let first = self.open[self.file_start()].opening.span();
        Err(Diagnostic::new(message, directive.span())
            .related(first, "this is the first level")
            .into())
    }

    /// Whether an `#ELIF` that came now would have its condition tested.
    pub fn awaits_true_group(&self) -> bool {
        self.innermost()
            .is_some_and(|open| !open.is_settled && open.otherwise.is_none())
    }

    /// Records an `#ELIF` or `#ELSE` of the innermost conditional, and says whether an earlier
    /// group was taken.
    pub fn begin_group(&mut self, directive: &Directive) -> Result<bool, Box<Diagnostic>> {
        let Some(open) = self.innermost_mut() else {
            return Ok(false);
        };
        if let Some(otherwise) = open.otherwise {
            let message = format!("{} comes after #ELSE", directive.name());
            return Err(Diagnostic::new(message, directive.span())
                .related(open.keyword_at(otherwise), "this began the last group")
                .into());
        }
        let latest = match directive.keyword() {
            Some(Keyword::Else) => &mut open.otherwise,
            _ => &mut open.elif,
        };
        *latest = Some(directive.span().start);
        Ok(open.is_settled)
    }

    pub fn take_group(&mut self) {
        if let Some(open) = self.innermost_mut() {
            open.is_settled = true;
        }
    }

    /// At the end of a file: the error for the innermost conditional. It stays open until the next
    /// call, so that the debugger shows it at the error.
    #[cold]
    pub fn next_unclosed(&mut self) -> Option<Diagnostic> {
        if self.innermost()?.is_reported {
            self.open.pop();
        }
        let open = self.innermost_mut()?;
        open.is_reported = true;
        let message = format!("{} has no #ENDIF in its file", open.keyword.name());
        Some(Diagnostic::new(message, open.opening.span()))
    }

    /// The error for a directive that belongs to no conditional.
    #[cold]
    pub fn stray(&self, directive: &Directive) -> Diagnostic {
        let message = format!("{} has no #IF before it", directive.name());
        let error = Diagnostic::new(message, directive.span());
        match self.open.last() {
            Some(outer) => error.related(
                outer.opening.span(),
                "this one is in another file, so it does not count",
            ),
            None => error,
        }
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(self.open.as_slice()) + size_of_val(self.file_starts.as_slice())
    }

    fn file_start(&self) -> usize {
        self.file_starts.last().copied().unwrap_or(0)
    }

    fn innermost_mut(&mut self) -> Option<&mut Conditional> {
        let start = self.file_start();
        self.open[start..].last_mut()
    }
}
