//! Writes an expansion straight into the input, in front of what is unread.

use super::calls::Arguments;
use super::parts::{Expand, Part, Prepend};
use crate::collections::BLOCK;
use crate::engine::{Action, Context};
use crate::lang::m4::provenance::{Movement, Slot, Tracker};
use crate::lang::m4::scan::Input;
use crate::lang::m4::sources::Sources;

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
        let end = self.input.address();
        let mut writer = Writer {
            room: self.input.room(),
            arguments: self.arguments,
        };
        expansion.expand(&self.arguments, &mut writer);
        match writer.room.len() {
            0 => self.push_with_more_room(expansion),
            left => self.input.claim_from(left),
        }
        if self.tracker.is_some() {
            self.track(expansion, end);
        }
    }

    /// Pushes nothing if the input would be too long.
    #[cold]
    fn push_with_more_room(&mut self, expansion: &impl Expand) {
        let (arguments, end) = (self.arguments, self.input.address());
        let input = &mut *self.input;
        expansion.expand(&arguments, &mut Growing { input, arguments });
        if input.has_overflowed() {
            input.advance(end - input.address());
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
        if self.input.has_overflowed() {
            return;
        }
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

/// Fills the room in front of the input from its end. If a part does not fit, no room is left.
struct Writer<'a> {
    room: &'a mut [u8],
    arguments: Arguments<'a>,
}

/// A short part is copied as a whole block, whose start the next part overwrites.
impl Prepend for Writer<'_> {
    #[inline(always)] // The kind of part is a constant at each call.
    fn prepend(&mut self, part: Part<'_>) {
        let (text, range) = part.locate(&self.arguments);
        let (room, length) = (std::mem::take(&mut self.room), range.end - range.start);
        let end = room.len();
        if length <= BLOCK && end >= BLOCK && range.end >= BLOCK {
            room[end - BLOCK..].copy_from_slice(&text[range.end - BLOCK..range.end]);
            self.room = &mut room[..end - length];
        } else if let Some(start) = end.checked_sub(length) {
            let to;
            (self.room, to) = room.split_at_mut(start);
            match (to, &text[range]) {
                ([to], [from]) => *to = *from,
                (to, from) => to.copy_from_slice(from),
            }
        }
    }
}

/// Makes room for each part.
struct Growing<'a> {
    input: &'a mut Input,
    arguments: Arguments<'a>,
}

impl Prepend for Growing<'_> {
    fn prepend(&mut self, part: Part<'_>) {
        let (text, range) = part.locate(&self.arguments);
        self.input.push(&text[range]);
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
            Part::Body(definition, _, range) if let Some(body) = definition.provenance() => {
                let padding = definition.padded_text().1;
                let range = range.start - padding..range.end - padding;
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
