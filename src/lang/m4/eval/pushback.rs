//! Writes an expansion straight into the input, in front of what is unread.

use super::calls::Arguments;
use super::parts::{Expand, Part, Prepend};
use crate::engine::{Action, Context};
use crate::lang::m4::provenance::{Movement, Slot, Tracker};
use crate::lang::m4::scan::Input;
use crate::lang::m4::sources::Sources;

/// Most parts are at most this long. Copying a fixed length needs no call of `memcpy`.
const SHORT: usize = 16;

/// The input as the call that is being made writes to it.
pub struct Pushback<'a, 'c> {
    pub input: &'a mut Input,
    pub arguments: Arguments<'a>,
    pub tracker: Option<&'a mut Tracker>,
    pub sources: &'a mut Sources,
    pub cx: &'a mut Context<'c>,
    /// How transfers describe the copying of an argument.
    pub action: Action,
}

impl Pushback<'_, '_> {
    /// What is pushed last is read first.
    #[inline(always)] // Passing a single part through memory costs more than copying it.
    pub fn push(&mut self, expansion: &impl Expand) {
        let (arguments, end) = (&self.arguments, self.input.address());
        loop {
            let room = self.input.room();
            let mut writer = Writer {
                position: room.len(),
                room,
                arguments,
            };
            expansion.expand(arguments, &mut writer);
            let length = writer.room.len().wrapping_sub(writer.position);
            if self.input.claim(length) {
                break;
            }
            if !self.input.make_room(length) {
                return;
            }
        }
        if self.tracker.is_some() {
            self.track(expansion, end);
        }
    }

    #[inline]
    pub fn argument(&mut self, number: usize) {
        self.push(&Part::Argument(self.arguments.range(number)));
    }

    pub fn number(&mut self, number: impl itoa::Integer) {
        self.push(&Part::Computed(
            itoa::Buffer::new().format(number).as_bytes(),
        ));
    }

    #[cold]
    fn track(&mut self, expansion: &impl Expand, end: usize) {
        let arguments = self.arguments;
        expansion.expand(
            &arguments,
            &mut Tracking {
                pushback: self,
                address: end,
            },
        );
    }
}

/// Fills the room in front of the input from its end, and counts the bytes even if they do not fit.
struct Writer<'a> {
    room: &'a mut [u8],
    /// Where the part that came last begins. It wraps around when the room is used up.
    position: usize,
    arguments: &'a Arguments<'a>,
}

impl Prepend for Writer<'_> {
    #[inline(always)] // The kind of part is a constant at each call.
    fn prepend(&mut self, part: Part<'_>) {
        let (text, range) = part.locate(self.arguments);
        let (end, length) = (self.position, range.end - range.start);
        self.position = end.wrapping_sub(length);
        let (Some(room), text) = (self.room.get_mut(..end), &text[..range.end]) else {
            return;
        };
        match (room.last_chunk_mut::<SHORT>(), text.last_chunk()) {
            (Some(to), Some(from)) if length <= SHORT => *to = *from,
            _ => match (room.get_mut(self.position..), &text[range.start..]) {
                (None | Some([]), _) => {}
                (Some([to]), [from]) => *to = *from,
                (Some(to), from) => to.copy_from_slice(from),
            },
        }
    }
}

/// Maps each part that has been written to its origin.
struct Tracking<'p, 'a, 'c> {
    pushback: &'p mut Pushback<'a, 'c>,
    /// Where the part that came last begins.
    address: usize,
}

impl Prepend for Tracking<'_, '_, '_> {
    fn prepend(&mut self, part: Part<'_>) {
        let Pushback {
            arguments,
            tracker,
            sources,
            cx,
            action,
            ..
        } = self.pushback;
        let length = part.clone().locate(arguments).1.len();
        let Some(tracker) = tracker.as_deref_mut().filter(|_| length > 0) else {
            return;
        };
        self.address -= length;
        let address = self.address;
        let stored = match part {
            Part::Argument(range) => {
                tracker.push_argument(range.clone(), address);
                Some((Slot::Arguments.at(range.start), *action))
            }
            Part::Body(definition, range) if let Some(body) = definition.provenance() => {
                tracker.push_body(body, range.clone(), address);
                Some((body.slot().at(range.start), Action::Rescan))
            }
            _ => {
                tracker.push_computed(address..address + length);
                None
            }
        };
        if cx.wants_transfers() {
            let at = sources.span(tracker.site.call);
            let movement = match stored {
                Some((from, action)) => Movement::stored(from, action, at),
                None => Movement::computed(at),
            };
            movement.report(cx, 0..length, Slot::Input.at(address));
        }
    }
}
