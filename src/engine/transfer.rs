//! Movements of text inside a machine, from which the debugger works out where output came from.
//!
//! A machine keeps no record of origins. While an observer asks for transfers, it reports each
//! copy as "these bytes went from there to here". To find a character's origin, the debugger
//! replays the run and follows the transfers backwards. With `@MACRO(M(X))(<@X>)@M(hi)`:
//!
//! | From | To | Action |
//! |---|---|---|
//! | the span `hi` | the slot of parameter `X` | `Argument` |
//! | the span `<` | output, offset 0 | `Write` |
//! | the slot of parameter `X` | output, offset 1 | `Insert` |
//!
//! Invariant: the source of a transfer holds the same bytes as its destination, and every byte
//! that is later read from a store or written to a channel was put there by a reported transfer.
//! A missing transfer makes the debugger blame whatever the store held before.

use super::Channel;
use crate::source::{BufferId, Span};

/// Something that holds text. It must be named alike in every replay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Store {
    Channel(Channel),
    /// Text made by [`Context::build_text`](super::Context::build_text).
    Buffer(BufferId),
    /// A store of the language's own, such as a scratch buffer, an argument, a variable or a
    /// diversion. The language chooses the numbers, and may reuse a slot for other text.
    Slot {
        kind: u8,
        index: usize,
    },
}

impl Store {
    pub fn at(self, offset: usize) -> Address {
        Address {
            store: self,
            offset,
        }
    }
}

/// A byte in a store.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Address {
    pub store: Store,
    pub offset: usize,
}

#[derive(Clone, Copy)]
pub enum TextSource<'a> {
    /// Text in a file, or in a buffer made by [`Context::build_text`](super::Context::build_text).
    /// Text in any other buffer counts as computed.
    Span(Span<'a>),
    Stored(Address),
    /// Made by the construction at [`Transfer::at`]: a number, a label, a line of input.
    Computed,
}

/// Why text moves. `origin` words its links from this.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    /// A move between internal stores, which gets no link.
    Internal,
    /// Plain text is copied to the output or to a diversion.
    Write,
    /// It becomes an argument of a call.
    Argument,
    /// It is inserted as the value of a parameter or a variable.
    Insert,
    /// It is stored in a variable or in a definition.
    Assign,
    /// A built-in passes it on unchanged.
    Builtin,
    /// It is scanned again.
    Rescan,
    /// A level of quotes is removed from it.
    Unquote,
    /// It is written to a diversion, to be placed later.
    Divert,
    /// It is moved out of a diversion.
    Undivert,
}

#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    pub from: TextSource<'a>,
    pub to: Address,
    /// In bytes.
    pub length: usize,
    pub action: Action,
    /// The construction that moves the text; in a file, if it has a place there.
    pub at: Span<'a>,
    /// Why macro names in this text were not recognised here, worded to follow "it is", as in
    /// `inside a skip`. `None` if the text was scanned normally, or not scanned at all.
    pub literal: Option<&'static str>,
}

impl<'a> Transfer<'a> {
    pub fn new(
        from: TextSource<'a>,
        to: Address,
        length: usize,
        action: Action,
        at: Span<'a>,
    ) -> Self {
        Self {
            from,
            to,
            length,
            action,
            at,
            literal: None,
        }
    }

    pub fn literal(self, reason: Option<&'static str>) -> Self {
        Self {
            literal: reason,
            ..self
        }
    }
}
