//! The run as a rule sees it: the state to read, and a place to send warnings.

use std::rc::Rc;

use crate::engine::{Context, Diagnostic};
use crate::lang::common::Reporter;
use crate::lang::ml1::eval::State;
use crate::lang::ml1::scan::Matcher;
use crate::source::Span;

pub struct Run<'a, 'c> {
    pub(super) state: &'a State,
    reporter: &'a mut Reporter,
    cx: &'a mut Context<'c>,
}

impl<'a, 'c> Run<'a, 'c> {
    pub(super) fn new(
        state: &'a State,
        reporter: &'a mut Reporter,
        cx: &'a mut Context<'c>,
    ) -> Self {
        Self {
            state,
            reporter,
            cx,
        }
    }

    /// Whether a warning is worth wording: its place is in a file, and it has not been given there.
    pub(super) fn is_new(&self, name: &'static str, at: Span<'_>) -> bool {
        !at.buffer.is_built() && self.is_new_anywhere(name, at)
    }

    /// As [`Run::is_new`], but the place may also lie in a body that a macro built.
    pub(super) fn is_new_anywhere(&self, name: &'static str, at: Span<'_>) -> bool {
        !self.reporter.has_reported(name, self.state.locate(at))
    }

    /// The places of `warning` may lie in copies of source lines.
    pub(super) fn warn(&mut self, mut warning: Diagnostic) {
        for place in
            std::iter::once(&mut warning.at).chain(warning.related.iter_mut().map(|(at, _)| at))
        {
            *place = self.state.locate(place.span()).to_text();
        }
        self.reporter.report(self.cx, [warning]);
    }
}

/// A matcher for `text`, with the names that the innermost text sees.
pub fn matcher_for<'a>(state: &'a State, text: Span<'a>) -> Matcher<'a> {
    Matcher::new(
        &state.names,
        &state.stack.top().locals,
        text.buffer.text(),
        text.end,
    )
}

/// Identifies a place in a file for as long as the run lasts.
pub type PlaceKey = (usize, usize);

pub fn key_of(state: &State, place: Span<'_>) -> PlaceKey {
    let place = state.locate(place);
    (Rc::as_ptr(place.buffer).addr(), place.start)
}

/// The atoms of `text` that start at the given offsets in it, in ascending order.
pub fn atoms_at<'a>(
    state: &State,
    text: Span<'a>,
    offsets: impl Iterator<Item = usize>,
) -> impl Iterator<Item = Span<'a>> {
    let (letters, bytes) = (
        state.names.letters(),
        &text.buffer.text().as_bytes()[..text.end],
    );
    offsets
        .map(move |offset| text.start + offset)
        .filter(move |&start| {
            text.buffer.text().is_char_boundary(start) && !letters.is_inside_word(bytes, start)
        })
        .map(move |start| Span {
            start,
            end: letters.atom_end(bytes, start),
            ..text
        })
}

/// A set of the first bytes of some names, which finds the few atoms of a text that may be one.
#[derive(Clone, Copy, Default)]
pub struct FirstBytes(u128);

impl FirstBytes {
    pub fn insert(&mut self, byte: u8) {
        self.0 |= 1 << (byte % 128);
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0 >> (byte % 128) & 1 != 0
    }

    pub fn offsets_in(self, text: Span<'_>) -> impl Iterator<Item = usize> {
        let text = if self.0 == 0 { "" } else { text.as_str() };
        text.bytes()
            .enumerate()
            .filter(move |&(_, byte)| self.contains(byte))
            .map(|(offset, _)| offset)
    }
}
