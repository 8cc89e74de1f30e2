//! The machine's stores as the debugger names them, and the reporting of transfers between them.

use std::ops::Range;

use crate::engine::{Action, Address, Context, Store, TextSource, Transfer};
use crate::source::Span;

#[derive(Debug, Clone, Copy)]
pub enum Slot {
    /// The unread input, by address.
    Input,
    /// The arguments of all open calls.
    Arguments,
    /// The text of a definition, by its serial number.
    Definition(usize),
    Diversion(i32),
    /// Between the two links of text that is unquoted and diverted in one step.
    Unquoted,
    /// The line that waits for the output filter.
    Line,
}

impl Slot {
    pub fn at(self, offset: usize) -> Address {
        let (kind, index) = match self {
            Self::Input => (0, 0),
            Self::Arguments => (1, 0),
            Self::Definition(serial) => (2, serial),
            Self::Diversion(number) => (3, number as usize),
            Self::Unquoted => (4, 0),
            Self::Line => (5, 0),
        };
        Store::Slot { kind, index }.at(offset)
    }
}

/// A transfer whose destination is not known yet.
#[derive(Clone, Copy)]
pub struct Movement<'a> {
    pub from: TextSource<'a>,
    pub action: Action,
    pub at: Span<'a>,
    pub literal: Option<&'static str>,
}

impl<'a> Movement<'a> {
    pub fn new(from: TextSource<'a>, action: Action, at: Span<'a>) -> Self {
        Self {
            from,
            action,
            at,
            literal: None,
        }
    }

    pub fn stored(from: Address, action: Action, at: Span<'a>) -> Self {
        Self::new(TextSource::Stored(from), action, at)
    }

    pub fn computed(at: Span<'a>) -> Self {
        Self::new(TextSource::Computed, Action::Builtin, at)
    }

    /// The movement of the text from `offset` on.
    pub fn skip(self, offset: usize) -> Self {
        let from = match self.from {
            TextSource::Stored(address) => {
                TextSource::Stored(address.store.at(address.offset + offset))
            }
            TextSource::Span(span) => TextSource::Span(Span {
                start: span.start + offset,
                ..span
            }),
            TextSource::Computed => TextSource::Computed,
        };
        Self { from, ..self }
    }

    /// Reports that the bytes in `range` of the text go to `to`.
    pub fn report(&self, cx: &mut Context<'_>, range: Range<usize>, to: Address) {
        let from = match self.skip(range.start).from {
            TextSource::Span(span) => TextSource::Span(Span {
                end: span.start + range.len(),
                ..span
            }),
            from => from,
        };
        let transfer = Transfer::new(from, to, range.len(), self.action, self.at);
        cx.note_transfer(transfer.literal(self.literal));
    }
}
