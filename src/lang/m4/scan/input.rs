//! The unread input: one contiguous buffer, so that no token has a seam in it.
//!
//! Expansions and included files are copied in front of the unread bytes, and the main file is
//! appended behind them a chunk at a time. Each byte has an *address* that neither of these
//! changes. Addresses increase in reading order, and pushing text reuses those that have been read.

use super::blocks::count_newlines;
use crate::collections::Window;
use crate::lang::m4::sources::{Place, SourceId};

/// The first address. It leaves room for all that can be pushed in front.
const FIRST_ADDRESS: usize = usize::MAX / 4;
/// The room that is left in front of the unread bytes when they are moved.
const MIN_ROOM: usize = 16 << 10;

/// The zeros after the input, which let the scanner read whole blocks up to its end.
const PADDING: usize = size_of::<Window>();

/// Input that has one place, or that is one file.
#[derive(Debug, Clone, Copy)]
struct Segment {
    end: usize,
    /// Up to here all bytes have the same place: the end of an expansion, and 0 for a file.
    end_of_place: usize,
    place: Place,
    /// For a file, the address that `place` belongs to. Lines are counted only on request.
    counted: Option<usize>,
}

/// An included file that has been read to its end.
#[derive(Debug, Clone, Copy)]
pub struct FileEnd {
    pub at: Place,
    pub returned_to: Place,
}

pub struct Input {
    /// The room, the unread input, and the padding.
    buffer: Vec<u8>,
    position: usize,
    /// The address of `buffer[0]`.
    base: usize,
    segment: Segment,
    /// The segments after `segment`, the next last. The main file is first, and never ends.
    later: Vec<Segment>,
    ended_files: Vec<FileEnd>,
    /// Whether the main file has no more to append.
    is_complete: bool,
    has_had_nul: bool,
    max_length: usize,
    has_overflowed: bool,
}

/// Only the unread bytes, and those whose lines are still to be counted, are copied.
impl Clone for Input {
    fn clone(&self) -> Self {
        let segments = std::iter::once(&self.segment).chain(self.later.iter().rev());
        let mut uncounted = segments.filter_map(|segment| segment.counted);
        let first = uncounted.next().unwrap_or(usize::MAX).min(self.address());
        Self {
            buffer: self.buffer[first - self.base..].to_vec(),
            position: self.address() - first,
            base: first,
            later: self.later.clone(),
            ended_files: self.ended_files.clone(),
            ..*self
        }
    }
}

impl Default for Input {
    fn default() -> Self {
        Self {
            buffer: vec![0; PADDING],
            position: 0,
            base: FIRST_ADDRESS,
            segment: Segment {
                end: usize::MAX,
                end_of_place: usize::MAX,
                place: Place::default(),
                counted: None,
            },
            later: Vec::new(),
            ended_files: Vec::new(),
            is_complete: true,
            has_had_nul: false,
            max_length: usize::MAX,
            has_overflowed: false,
        }
    }
}

impl Input {
    #[inline]
    pub fn rest(&self) -> &[u8] {
        &self.buffer[self.position..self.buffer.len() - PADDING]
    }

    /// The unread input, followed by a [`Window`] of zeros.
    #[inline]
    pub fn padded(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    /// The start of [`Input::padded`].
    #[inline]
    pub fn window(&self) -> &Window {
        self.padded().first_chunk().expect("the padding")
    }

    /// The number of unread bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.buffer.len() - self.position - PADDING
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The address of the next byte.
    #[inline]
    pub fn address(&self) -> usize {
        self.base + self.position
    }

    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.position += length;
    }

    /// The last `length` bytes that were read. Nothing must have been pushed since.
    pub fn just_read(&self, length: usize) -> &[u8] {
        &self.buffer[self.position - length..self.position]
    }

    #[inline]
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// GNU m4 cuts a string or a comment at a NUL, so they must then be searched for one.
    #[inline]
    pub fn has_had_nul(&self) -> bool {
        self.has_had_nul
    }

    /// The address at which the main file goes on.
    pub fn end_of_pushed(&self) -> usize {
        match self.later.as_slice() {
            [] => self.address(),
            [_] => self.segment.end,
            [_, outermost, ..] => outermost.end,
        }
    }

    pub fn bytes(&self) -> usize {
        self.padded().len() + size_of_val(self.later.as_slice())
    }

    /// Text that would make the unread input longer than this is not pushed.
    pub fn set_max_length(&mut self, max_length: usize) {
        self.max_length = max_length;
    }

    #[inline]
    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// Starts a main file. All input must have been read.
    pub fn open(&mut self, source: SourceId) {
        self.later.clear();
        self.segment = Segment {
            end: usize::MAX,
            end_of_place: 0,
            place: Place::start_of(source),
            counted: Some(self.address()),
        };
        self.is_complete = false;
    }

    /// Ends the main file. Returns whether it was still open.
    pub fn close(&mut self) -> bool {
        self.segment.end_of_place = self.segment.end;
        self.segment.counted.take().is_some()
    }

    /// Appends a chunk of the main file.
    pub fn append(&mut self, chunk: &[u8]) {
        self.settle();
        if self.position > self.rest().len() + 2 * MIN_ROOM {
            let dropped = self.position - MIN_ROOM;
            self.buffer.drain(..dropped);
            self.position = MIN_ROOM;
            self.base += dropped;
        }
        self.has_had_nul |= memchr::memchr(0, chunk).is_some();
        self.buffer.truncate(self.buffer.len() - PADDING);
        self.buffer.reserve(chunk.len() + PADDING);
        self.buffer.extend_from_slice(chunk);
        self.buffer.extend([0; PADDING]);
    }

    pub fn complete(&mut self) {
        self.is_complete = true;
    }

    /// The place of the byte at `address`, which must not precede one that was asked for before.
    #[inline]
    pub fn place_at(&mut self, address: usize) -> Place {
        if address >= self.segment.end_of_place {
            self.catch_up(address, address);
        }
        self.segment.place
    }

    /// Whether the next byte lies beyond the text whose place was asked for last.
    #[inline]
    pub fn is_at_seam(&self) -> bool {
        self.address() >= self.segment.end
    }

    /// The place that was asked for last.
    pub fn last_place(&self) -> Place {
        self.segment.place
    }

    #[inline]
    pub fn has_ended_files(&self) -> bool {
        !self.ended_files.is_empty()
    }

    /// The included files whose end [`Input::place_at`] has passed since this was last called.
    pub fn take_ended_files(&mut self) -> Vec<FileEnd> {
        std::mem::take(&mut self.ended_files)
    }

    /// To be called before [`Input::room`] is written to, since that is what has been read.
    #[inline]
    pub fn settle(&mut self) {
        let address = self.address();
        if address >= self.segment.end_of_place {
            // A file stays open beneath the expansion of a call that ends it.
            self.catch_up(address, address - 1);
        }
    }

    /// The space in front of the unread input.
    #[inline]
    pub fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.position]
    }

    /// Makes the room part of the input, from the offset `start` on.
    #[inline]
    pub fn claim_from(&mut self, start: usize) {
        self.position = start;
    }

    /// Enlarges the room, unless the input would then be too long.
    #[cold]
    fn make_room(&mut self, needed: usize) -> bool {
        let unread = self.rest().len();
        self.has_overflowed |= unread + needed > self.max_length;
        if self.has_overflowed {
            return false;
        }
        let room = needed + MIN_ROOM + unread / 2;
        let mut buffer = vec![0; room + unread + PADDING];
        buffer[room..].copy_from_slice(self.padded());
        self.base = self.address() - room;
        (self.buffer, self.position) = (buffer, room);
        true
    }

    /// Gives a place to all that was claimed since the input stood at `end`.
    #[inline]
    pub fn mark_expansion(&mut self, end: usize, place: Place) {
        if self.segment.place == place && self.segment.counted.is_none() {
            return;
        }
        if self.address() < end {
            self.push_segment(Segment {
                end,
                end_of_place: end,
                place,
                counted: None,
            });
        }
    }

    /// Pushes nothing if the input would be too long.
    pub fn push(&mut self, bytes: &[u8]) {
        if bytes.len() <= self.position || self.make_room(bytes.len()) {
            self.position -= bytes.len();
            self.buffer[self.position..][..bytes.len()].copy_from_slice(bytes);
        }
    }

    pub fn push_file(&mut self, bytes: &[u8], source: SourceId) {
        let end = self.address();
        self.has_had_nul |= memchr::memchr(0, bytes).is_some();
        self.push(bytes);
        self.push_segment(Segment {
            end,
            end_of_place: 0,
            place: Place::start_of(source),
            counted: Some(self.address()),
        });
    }

    #[inline]
    fn push_segment(&mut self, segment: Segment) {
        self.later
            .push(std::mem::replace(&mut self.segment, segment));
    }

    #[inline]
    fn catch_up(&mut self, address: usize, file_address: usize) {
        if address >= self.segment.end {
            self.leave_segments(address, file_address);
        }
        self.count_lines(address);
    }

    /// Leaves the expansions that end by `address`, and the files that end by `file_address`.
    #[inline(never)]
    fn leave_segments(&mut self, address: usize, file_address: usize) {
        loop {
            let Segment { end, counted, .. } = self.segment;
            if end > counted.map_or(address, |_| file_address) {
                return;
            }
            let Some(next) = self.later.pop() else { return };
            if counted.is_some() {
                self.end_file(next.place);
            }
            self.segment = next;
        }
    }

    #[cold]
    fn end_file(&mut self, returned_to: Place) {
        self.count_lines(self.segment.end);
        self.ended_files.push(FileEnd {
            at: self.segment.place,
            returned_to,
        });
    }

    #[inline(never)]
    fn count_lines(&mut self, address: usize) {
        let Segment { place, counted, .. } = &mut self.segment;
        let Some(from) = counted.filter(|&from| from < address) else {
            return;
        };
        let (text, length) = (&self.buffer[from - self.base..], address - from);
        let lines = count_newlines(text, length);
        place.line = place.line.saturating_add(lines as u32);
        place.offset = place.offset.saturating_add(length as u32);
        *counted = Some(address);
    }
}
