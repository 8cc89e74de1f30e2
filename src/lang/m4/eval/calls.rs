//! The calls whose arguments are being collected. All their arguments share one buffer.

use std::num::NonZeroU64;
use std::ops::Range;
use std::rc::Rc;

use crate::collections::{BLOCK, ByteBuffer, WINDOW, Window};
use crate::lang::m4::environment::{Builtin, Definition, Name};
use crate::lang::m4::sources::Place;

#[derive(Clone)]
pub struct OpenCall {
    pub definition: Rc<Definition>,
    /// As in the definition.
    pub builtin: Option<Builtin>,
    /// Where its name was read.
    pub place: Place,
    /// Where its last argument began.
    pub argument_place: Place,
    /// Parentheses that are open inside its last argument.
    pub parentheses: usize,
    /// Whether a step has shown this call yet.
    pub is_announced: bool,
    /// Whether all its arguments have been collected.
    pub is_closed: bool,
    /// The index in `Calls::starts` of its name, which is argument 0.
    first: usize,
    /// The names of the `indir` and `builtin` calls that led to it, which are no longer arguments.
    skipped: u32,
    /// The number of a call that is traced.
    pub trace_id: Option<NonZeroU64>,
}

impl OpenCall {
    #[inline]
    fn first_argument(&self) -> usize {
        self.first + self.skipped as usize
    }
}

#[derive(Clone)]
pub struct Calls {
    open: Vec<OpenCall>,
    /// It starts with padding, since an argument is pushed back in blocks from its end.
    text: ByteBuffer,
    /// Where each argument starts in `text`.
    starts: Vec<usize>,
    /// The arguments that are built-in tokens, by their index in `starts`.
    tokens: Vec<(usize, Builtin)>,
    /// Whether the last argument has had only white space, which is dropped.
    pub skips_blanks: bool,
}

impl Default for Calls {
    fn default() -> Self {
        Self {
            open: Vec::new(),
            text: vec![0; BLOCK].into(),
            starts: Vec::new(),
            tokens: Vec::new(),
            skips_blanks: false,
        }
    }
}

impl Calls {
    #[inline]
    pub fn len(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn all(&self) -> &[OpenCall] {
        &self.open
    }

    /// The innermost call, which must exist.
    #[inline]
    pub fn top(&self) -> &OpenCall {
        self.open.last().expect("an open call")
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut OpenCall {
        self.open.last_mut().expect("an open call")
    }

    /// The arguments of all open calls.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The offset in [`Calls::text`] of the innermost call's name.
    pub fn start_of_top(&self) -> usize {
        self.starts[self.top().first]
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.starts.as_slice()) + size_of_val(self.open.as_slice())
    }

    /// The name is still to be appended.
    #[inline]
    pub fn open(
        &mut self,
        definition: Rc<Definition>,
        builtin: Option<Builtin>,
        place: Place,
        trace_id: Option<NonZeroU64>,
    ) {
        let first = self.starts.len();
        self.open.push(OpenCall {
            definition,
            builtin,
            place,
            argument_place: place,
            parentheses: 0,
            is_announced: false,
            is_closed: false,
            first,
            skipped: 0,
            trace_id,
        });
        self.starts.push(self.text.len());
    }

    #[inline]
    pub fn begin_argument(&mut self) {
        self.starts.push(self.text.len());
    }

    #[inline]
    pub fn has_tokens(&self) -> bool {
        !self.tokens.is_empty()
    }

    /// Drops any text that followed a built-in token.
    #[inline]
    pub fn end_argument(&mut self) {
        if let Some(&(index, _)) = self.tokens.last()
            && index + 1 == self.starts.len()
        {
            self.text.truncate(self.starts[index]);
        }
    }

    /// Appends the first `length` bytes of the padded input.
    #[inline]
    pub fn append(&mut self, input: &[u8], length: usize) {
        self.text.append(input, length);
    }

    #[inline]
    pub fn writer(&mut self) -> ArgumentWriter<'_> {
        ArgumentWriter {
            parentheses: &mut self.open.last_mut().expect("an open call").parentheses,
            start: self.text.len(),
            window: self.text.window(),
            starts: &mut self.starts,
        }
    }

    /// Keeps the first `length` bytes that an [`ArgumentWriter`] wrote.
    #[inline]
    pub fn extend_by(&mut self, length: usize) {
        self.text.extend_by(length);
    }

    /// A token counts only while the argument is still empty.
    pub fn append_token(&mut self, builtin: Builtin) {
        if self.starts.last() == Some(&self.text.len()) {
            let index = self.starts.len() - 1;
            self.tokens.pop_if(|token| token.0 == index);
            self.tokens.push((index, builtin));
        }
    }

    /// Makes the innermost call one of `definition`, with its first argument as the name.
    pub fn redirect(&mut self, definition: Rc<Definition>) {
        let call = self.top_mut();
        call.builtin = definition.builtin();
        call.definition = definition;
        call.skipped += 1;
    }

    /// Removes the innermost call, and returns its definition and its place.
    #[inline]
    pub fn close(&mut self) -> (Rc<Definition>, Place) {
        let OpenCall {
            definition,
            place,
            first,
            ..
        } = self.open.pop().expect("an open call");
        self.text.truncate(self.starts[first]);
        self.starts.truncate(first);
        while self.tokens.last().is_some_and(|token| token.0 >= first) {
            self.tokens.pop();
        }
        (definition, place)
    }

    /// Those of the innermost call.
    #[inline]
    pub fn arguments(&self) -> Arguments<'_> {
        let first = self.top().first_argument();
        Arguments {
            text: &self.text,
            starts: &self.starts[first..],
        }
    }

    /// An argument of the innermost call as the name of a macro.
    #[inline]
    pub fn name(&self, number: usize) -> Name<'_> {
        let range = self.arguments().range(number);
        Name::prefix(self.text.padded_from(range.start), range.len())
    }

    /// The built-in that an argument of the innermost call is the token of.
    #[inline]
    pub fn token(&self, number: usize) -> Option<Builtin> {
        self.token_of(self.len() - 1, number)
    }

    /// As [`Calls::token`], for the call at `index`.
    #[inline]
    pub fn token_of(&self, index: usize, number: usize) -> Option<Builtin> {
        let index = self.open[index].first_argument() + number;
        let found = self.tokens.binary_search_by_key(&index, |token| token.0);
        found.ok().map(|at| self.tokens[at].1)
    }

    /// Those that the call at `index` has so far.
    pub fn arguments_of(&self, index: usize) -> Arguments<'_> {
        let first = self.open[index].first_argument();
        let end = self.open.get(index + 1).map(|inner| inner.first);
        Arguments {
            text: &self.text[..end.map_or(self.text.len(), |end| self.starts[end])],
            starts: &self.starts[first..end.unwrap_or(self.starts.len())],
        }
    }

    /// The name by which the innermost call was written, and whether it has parentheses.
    pub fn as_written(&self) -> (&[u8], bool) {
        let first = self.top().first;
        let end = self.starts.get(first + 1).copied();
        let name = &self.text[self.starts[first]..end.unwrap_or(self.text.len())];
        (name, end.is_some())
    }
}

/// Writes after the arguments of the innermost call, at offsets below [`WINDOW`].
pub struct ArgumentWriter<'a> {
    /// Those that are open inside the last argument.
    pub parentheses: &'a mut usize,
    start: usize,
    window: &'a mut Window,
    starts: &'a mut Vec<usize>,
}

impl ArgumentWriter<'_> {
    /// `N` is at most [`BLOCK`].
    #[inline]
    pub fn write<const N: usize>(&mut self, offset: usize, bytes: &[u8; N]) {
        // The remainder changes nothing, but shows the compiler that the bytes fit.
        self.window[offset % WINDOW..][..N].copy_from_slice(bytes);
    }

    #[inline]
    pub fn begin_argument(&mut self, offset: usize) {
        self.starts.push(self.start + offset);
    }
}

/// The arguments of one call. Number 0 is the macro's name.
#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    text: &'a [u8],
    starts: &'a [usize],
}

impl<'a> Arguments<'a> {
    /// An empty name, and no arguments.
    pub const NONE: Self = Self {
        text: &[],
        starts: &[0],
    };

    /// The value of `$#`.
    #[inline]
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// An argument's offsets in [`Calls::text`]; empty if it is missing.
    #[inline]
    pub fn range(&self, number: usize) -> Range<usize> {
        let Some(&start) = self.starts.get(number) else {
            return 0..0;
        };
        start
            ..self
                .starts
                .get(number + 1)
                .copied()
                .unwrap_or(self.text.len())
    }

    /// The text that the ranges are in.
    #[inline]
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Empty if it is missing.
    #[inline]
    pub fn get(&self, number: usize) -> &'a [u8] {
        &self.text[self.range(number)]
    }

    #[inline]
    pub fn optional(&self, number: usize) -> Option<&'a [u8]> {
        (number <= self.count()).then(|| self.get(number))
    }

    /// From number 1 on.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = &'a [u8]> + ExactSizeIterator {
        (1..self.count() + 1).map(move |number| self.get(number))
    }

    pub fn save(self) -> SavedArguments {
        let start = self.starts[0];
        SavedArguments {
            text: self.text[start..].into(),
            starts: self.starts.iter().map(|offset| offset - start).collect(),
        }
    }
}

/// A copy of the arguments that outlives the call.
#[derive(Clone)]
pub struct SavedArguments {
    text: Rc<[u8]>,
    starts: Rc<[usize]>,
}

impl SavedArguments {
    pub fn arguments(&self) -> Arguments<'_> {
        Arguments {
            text: &self.text,
            starts: &self.starts,
        }
    }

    pub fn bytes(&self) -> usize {
        const ALLOCATION_OVERHEAD: usize = 32;
        self.text.len() + size_of_val(&*self.starts) + 2 * ALLOCATION_OVERHEAD
    }
}
