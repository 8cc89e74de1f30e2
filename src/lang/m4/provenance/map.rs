//! Source maps: where each byte of a built text was typed.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::lang::m4::sources::{Location, SourceId, Sources};
use crate::source::{Text, raw};

/// Bytes of source that may be missing between two pieces of one stretch: a `$1`, or some quotes.
const MAX_GAP: usize = 4;
/// Stretches of one text that are followed at a time.
const MAX_STRETCHES: usize = 6;

/// A range of a text that has one origin.
#[derive(Debug, Clone, Copy, Default)]
pub struct Piece {
    pub start: usize,
    pub end: usize,
    /// Where it was typed or, if `is_copy` is false, the call that computed it.
    pub origin: Location,
    pub is_copy: bool,
    /// The frame whose pass over a body or a file this text belongs to.
    pub pass: u32,
}

impl Piece {
    pub fn computed(range: Range<usize>, call: Location, pass: u32) -> Self {
        Self {
            start: range.start,
            end: range.end,
            origin: call,
            is_copy: false,
            pass,
        }
    }

    /// The part that lies in `range`, which must overlap it.
    #[inline]
    pub fn clip(mut self, range: &Range<usize>) -> Self {
        let (start, end) = (self.start.max(range.start), self.end.min(range.end));
        if self.is_copy {
            let from = self.origin.start() + (start - self.start);
            self.origin = Location::new(self.origin.source, from, from + (end - start));
        }
        (self.start, self.end) = (start, end);
        self
    }

    /// Drops what lies before `start`, which must not be all of it.
    #[inline]
    pub fn trim(&mut self, start: usize) {
        if start > self.start {
            *self = self.clip(&(start..usize::MAX));
        }
    }

    /// The same piece after the byte at `from` has moved to `to`.
    #[inline]
    pub fn moved(self, from: usize, to: usize) -> Self {
        Self {
            start: self.start - from + to,
            end: self.end - from + to,
            ..self
        }
    }
}

/// The parts of ascending `pieces` that lie in `range`.
#[inline]
pub fn slice(
    pieces: &[Piece],
    range: Range<usize>,
) -> impl DoubleEndedIterator<Item = Piece> + Clone {
    let first = pieces.partition_point(|piece| piece.end <= range.start);
    let overlaps = |piece: &&Piece| piece.start < range.end && !range.is_empty();
    let count = pieces[first..].iter().take_while(overlaps).count();
    pieces[first..first + count]
        .iter()
        .map(move |piece| piece.clip(&range))
}

/// The map of the bytes of `text`, which lies in `source`, when they are placed at `start`.
///
/// A byte that is not valid UTF-8 is a longer character in the source, so it is a piece by itself.
pub fn of_source(text: &Text, source: SourceId, mut start: usize, pass: u32) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut add = |range: Range<usize>, is_copy: bool| {
        let end = start + if is_copy { range.len() } else { 1 };
        if end > start {
            pieces.push(Piece {
                start,
                end,
                origin: Location::new(source, range.start, range.end),
                is_copy,
                pass,
            });
        }
        start = end;
    };
    let mut from = text.range().start;
    if !raw::is_plain(text.as_str()) {
        let escapes = text.as_str().match_indices(|c| raw::to_byte(c).is_some());
        for (at, escape) in escapes {
            let at = text.range().start + at;
            add(from..at, true);
            from = at + escape.len();
            add(at..from, false);
        }
    }
    add(from..text.range().end, true);
    pieces
}

/// The stretch of one source that accounts for most of a text, as a piece that covers it.
/// Arguments that were inserted into the stretch do not interrupt it.
pub fn main_stretch(pieces: impl Iterator<Item = Piece>) -> Option<Piece> {
    let mut stretches = ArrayVec::<(usize, Piece), MAX_STRETCHES>::new();
    for piece in pieces {
        let continues = |stretch: &Piece| {
            let gap = piece.origin.start().checked_sub(stretch.origin.end());
            (piece.origin.source, piece.pass) == (stretch.origin.source, stretch.pass)
                && gap.is_some_and(|gap| gap <= MAX_GAP)
        };
        let length = piece.end - piece.start;
        if let Some((weight, stretch)) = stretches.iter_mut().find(|(_, own)| continues(own)) {
            stretch.origin = stretch.origin.through(piece.origin);
            stretch.end = piece.end;
            *weight += length;
        } else if stretches.try_push((length, piece)).is_err()
            && let Some(lightest) = stretches.iter_mut().min_by_key(|(weight, _)| *weight)
        {
            *lightest = (length, piece);
        }
    }
    let heaviest = stretches.iter().rev().max_by_key(|(weight, _)| *weight);
    heaviest.map(|&(_, stretch)| stretch)
}

/// As [`main_stretch`], but text that the user typed counts before any of a library.
pub fn users_stretch(
    pieces: impl Iterator<Item = Piece> + Clone,
    sources: &Sources,
) -> Option<Location> {
    let is_users = |piece: &Piece| piece.is_copy && !sources.is_library(piece.origin.source);
    let stretch = main_stretch(pieces.clone().filter(is_users)).or_else(|| main_stretch(pieces));
    stretch.map(|stretch| stretch.origin)
}
