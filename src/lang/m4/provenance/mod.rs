//! Where text came from. Only a run that is debugged or linted keeps this.
//!
//! The [`Tracker`] shadows each copy that the machine makes. It keeps source maps of the input and
//! of the arguments, which place steps and warnings in real files, and it reports the copy as a
//! transfer when the debugger asks for those.

mod map;
mod movement;

use std::ops::Range;

pub use map::{Piece, main_stretch, users_stretch};
pub use movement::{Movement, Slot};

use super::sources::{Location, SourceId, Sources};
use crate::engine::{Action, Context, TextSource};
use crate::source::Text;

/// The origin of a definition.
#[derive(Debug)]
pub struct SourceMap {
    serial: usize,
    pieces: Box<[Piece]>,
    pub defined_at: Location,
}

impl SourceMap {
    pub fn slot(&self) -> Slot {
        Slot::Definition(self.serial)
    }

    pub fn pieces(&self, range: Range<usize>) -> impl Iterator<Item = Piece> + Clone {
        map::slice(&self.pieces, range)
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.pieces)
    }
}

/// The call that is making an expansion.
#[derive(Debug, Clone, Copy, Default)]
pub struct Site {
    pub call: Location,
    /// See [`Piece::pass`].
    pub pass: u32,
}

#[derive(Clone, Default)]
pub struct Tracker {
    /// By address, the next to be read last.
    input: Vec<Piece>,
    /// By offset. Pieces of closed calls are dropped when something is written over them.
    arguments: Vec<Piece>,
    /// The parentheses and commas of each open call, with the index of that call.
    delimiters: Vec<(usize, Location)>,
    /// The name of each open call.
    calls: Vec<Location>,
    definitions: usize,
    pub site: Site,
}

impl Tracker {
    pub fn bytes(&self) -> usize {
        (self.input.len() + self.arguments.len()) * size_of::<Piece>()
            + size_of_val(self.delimiters.as_slice())
            + size_of_val(self.calls.as_slice())
    }

    /// Where the name of the innermost open call was typed.
    pub fn innermost_call(&self) -> Location {
        self.calls.last().copied().unwrap_or_default()
    }

    /// Where the name of the open call with this index was typed.
    pub fn call_name(&self, index: usize) -> Option<Location> {
        self.calls.get(index).copied()
    }

    /// Where the parentheses and commas of the open call with this index were typed.
    pub fn delimiters(&self, index: usize) -> impl Iterator<Item = Location> {
        let first = self.delimiters.partition_point(|&(call, _)| call < index);
        let own = self.delimiters[first..].iter();
        own.map_while(move |&(call, at)| (call == index).then_some(at))
    }

    /// A call opens, whose name is a range of the input. Returns a piece that covers the name.
    pub fn open_call(&mut self, name: Range<usize>) -> Piece {
        self.consume(name.start);
        let name = main_stretch(self.input(name)).unwrap_or_default();
        self.calls.push(name.origin);
        name
    }

    /// The byte at `address` is a delimiter of the innermost call. Returns its piece.
    pub fn add_delimiter(&mut self, address: usize) -> Option<Piece> {
        self.consume(address);
        let piece = self.input.last()?.clip(&(address..address + 1));
        self.delimiters.push((self.calls.len() - 1, piece.origin));
        Some(piece)
    }

    pub fn close_call(&mut self) {
        self.calls.pop();
        let open = self.calls.len();
        while self.delimiters.pop_if(|(call, _)| *call >= open).is_some() {}
    }

    /// The map of a range of the input that has not been overwritten.
    pub fn input(&self, range: Range<usize>) -> impl Iterator<Item = Piece> + Clone {
        let (start, end) = (range.start, range.end);
        self.input
            .iter()
            .rev()
            .skip_while(move |piece| piece.end <= start)
            .take_while(move |piece| piece.start < end && start < end)
            .map(move |piece| piece.clip(&range))
    }

    pub fn input_at(&self, address: usize) -> Option<Piece> {
        self.input(address..address + 1).next()
    }

    pub fn arguments(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = Piece> + Clone {
        map::slice(&self.arguments, range)
    }

    /// Forgets the input before `address`.
    #[inline]
    pub fn consume(&mut self, address: usize) {
        while let Some(next) = self.input.last_mut() {
            if next.end > address {
                return next.trim(address);
            }
            self.input.pop();
        }
    }

    /// Text of the main file is appended to the input at `address`.
    pub fn append_source(
        &mut self,
        cx: &mut Context<'_>,
        text: &Text,
        source: SourceId,
        address: usize,
    ) {
        let pieces = map::of_source(text, source, address, 0);
        report_source(cx, text, &pieces, Slot::Input);
        self.input.splice(..0, pieces.into_iter().rev());
    }

    /// An included file is pushed in front of the input, and now starts at `address`.
    pub fn push_source(
        &mut self,
        cx: &mut Context<'_>,
        text: &Text,
        source: SourceId,
        address: usize,
    ) {
        let pieces = map::of_source(text, source, address, self.site.pass + 1);
        report_source(cx, text, &pieces, Slot::Input);
        self.push_pieces(pieces.into_iter());
    }

    /// Input is appended to the arguments, at `offset`.
    pub fn collect(&mut self, from: Range<usize>, offset: usize) {
        while self
            .arguments
            .pop_if(|piece| piece.start >= offset)
            .is_some()
        {}
        if let Some(last) = self.arguments.last_mut().filter(|last| last.end > offset) {
            *last = last.clip(&(0..offset));
        }
        self.consume(from.start);
        let pieces = self.input.iter().rev();
        for piece in pieces.take_while(|piece| piece.start < from.end) {
            let piece = piece.clip(&from).moved(from.start, offset);
            self.arguments.push(piece);
        }
    }

    /// A range of the arguments is pushed in front of the input, and now starts at `address`.
    pub fn push_argument(&mut self, from: Range<usize>, address: usize) {
        for piece in map::slice(&self.arguments, from.clone()).rev() {
            self.input.push(piece.moved(from.start, address));
        }
    }

    /// As [`Tracker::push_argument`], for a range of a definition.
    pub fn push_body(&mut self, body: &SourceMap, from: Range<usize>, address: usize) {
        let pass = self.site.pass;
        let pieces = map::slice(&body.pieces, from.clone()).map(|piece| Piece {
            pass,
            ..piece.moved(from.start, address)
        });
        self.push_pieces(pieces);
    }

    pub fn push_computed(&mut self, addresses: Range<usize>) {
        let Site { call, pass } = self.site;
        match self.input.last_mut() {
            // The quotes and commas between two arguments make one piece.
            Some(next) if !next.is_copy && (next.origin, next.pass) == (call, pass) => {
                next.start = addresses.start;
            }
            _ => self.input.push(Piece::computed(addresses, call, pass)),
        }
    }

    /// The provenance of a definition whose text is a range of the arguments.
    pub fn define(
        &mut self,
        cx: &mut Context<'_>,
        sources: &Sources,
        from: Range<usize>,
    ) -> SourceMap {
        let pieces = self.arguments(from.clone());
        let pieces = pieces.map(|piece| piece.moved(from.start, 0)).collect();
        let provenance = self.provenance(pieces, self.site.call);
        if cx.wants_transfers() {
            let at = sources.span(self.site.call);
            Movement::stored(Slot::Arguments.at(from.start), Action::Assign, at).report(
                cx,
                0..from.len(),
                provenance.slot().at(0),
            );
        }
        provenance
    }

    /// The provenance of a definition whose text lies in a frozen file or on the command line.
    pub fn define_from(
        &mut self,
        cx: &mut Context<'_>,
        text: &Text,
        source: SourceId,
    ) -> SourceMap {
        let location = Location::new(source, text.range().start, text.range().end);
        let provenance = self.provenance(map::of_source(text, source, 0, 0).into(), location);
        report_source(cx, text, &provenance.pieces, provenance.slot());
        provenance
    }

    fn provenance(&mut self, pieces: Box<[Piece]>, defined_at: Location) -> SourceMap {
        self.definitions += 1;
        SourceMap {
            serial: self.definitions,
            pieces,
            defined_at,
        }
    }

    fn push_pieces(&mut self, pieces: impl DoubleEndedIterator<Item = Piece>) {
        for piece in pieces.rev() {
            self.input.push(piece);
        }
    }
}

fn report_source(cx: &mut Context<'_>, text: &Text, pieces: &[Piece], to: Slot) {
    if !cx.wants_transfers() {
        return;
    }
    for piece in pieces {
        let span = text.span_at(piece.origin.start()..piece.origin.end());
        let from = match piece.is_copy {
            true => TextSource::Span(span),
            false => TextSource::Computed,
        };
        let length = piece.end - piece.start;
        Movement::new(from, Action::Internal, span).report(cx, 0..length, to.at(piece.start));
    }
}
