//! The addresses under which the machine's stores appear in [transfers](crate::engine::Transfer).

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::engine::{Action, Address, Context, Store, TextSource, Transfer};
use crate::lang::mp::syntax::{Dialect, Word};
use crate::source::{Span, Text};

/// A store of the machine.
#[derive(Clone, Copy)]
pub enum Slot {
    /// The operands that are being collected.
    Collected,
    /// An argument, label or operand, by its index in the value stack.
    Value(usize),
    /// A symbol, by the hash of its name. Its id in the table may differ between replays.
    Global(usize),
    /// A definition that an MPL local shadows, by its index among those.
    Shadowed(usize),
    /// The long value that a frame's operand will be built around, by the frame's index.
    Spliced(usize),
    /// The text that the line filter is working on.
    Unfiltered,
    /// The start of an output line that is held back.
    HeldLine,
}

impl Slot {
    pub fn global(name: Word<'_>, dialect: Dialect) -> Self {
        Self::Global(FixedState::default().hash_one(dialect.canonical(name).as_str()) as usize)
    }

    pub fn at(self, offset: usize) -> Address {
        let (kind, index) = match self {
            Self::Collected => (0, 0),
            Self::Value(index) => (1, index),
            Self::Global(hash) => (2, hash),
            Self::Shadowed(index) => (3, index),
            Self::Spliced(frame) => (4, frame),
            Self::Unfiltered => (5, 0),
            Self::HeldLine => (6, 0),
        };
        Store::Slot { kind, index }.at(offset)
    }

    pub fn source(self, offset: usize) -> TextSource<'static> {
        TextSource::Stored(self.at(offset))
    }
}

/// The address of an offset in text that [`Context::build_text`] made.
pub fn in_built(text: &Text, offset: usize) -> Address {
    Store::Buffer(text.buffer().id().unwrap_or_default()).at(offset)
}

/// Reports a transfer if the observer wants them. Hot paths test that before they compute the
/// arguments.
#[cold]
pub fn report(
    cx: &mut Context<'_>,
    from: TextSource<'_>,
    to: Address,
    length: usize,
    action: Action,
    at: Span<'_>,
) {
    if cx.wants_transfers() {
        cx.note_transfer(Transfer::new(from, to, length, action, at));
    }
}
