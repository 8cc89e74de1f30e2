//! Writes an expansion straight into the input, from its last part to its first.

use std::ops::Range;

use super::calls::Arguments;
use crate::engine::{Action, Context};
use crate::lang::m4::environment::{Definition, Parameter};
use crate::lang::m4::provenance::{Movement, Slot, Tracker};
use crate::lang::m4::scan::{Input, Pair};
use crate::lang::m4::sources::Sources;

/// A piece of an expansion.
#[derive(Clone)]
pub enum Part<'a> {
    /// A range of the text of all arguments.
    Argument(Range<usize>),
    Body(&'a Definition, Range<usize>),
    Computed(&'a [u8]),
}

impl<'a> Part<'a> {
    #[inline(always)]
    pub fn bytes(&self, arguments: Arguments<'a>) -> &'a [u8] {
        match self {
            Self::Argument(range) => arguments.slice(range.clone()),
            Self::Body(definition, range) => &definition.text()[range.clone()],
            Self::Computed(bytes) => bytes,
        }
    }
}

/// Takes the parts of an expansion, the last first.
pub trait Prepend {
    fn prepend(&mut self, part: Part<'_>);

    fn arguments(&self) -> Arguments<'_>;

    /// The text of a macro, with the arguments in place of its references.
    #[inline]
    fn substitute(&mut self, definition: &Definition, quotes: &Pair, traditional: bool) {
        let mut end = definition.text().len();
        for reference in definition.references(traditional).iter().rev() {
            self.prepend(Part::Body(definition, reference.range.end..end));
            end = reference.range.start;
            match reference.parameter {
                Parameter::Numbered(number) => self.argument(number),
                Parameter::Count => self.number(self.arguments().count()),
                Parameter::All => self.list(1, None),
                Parameter::AllQuoted => self.list(1, Some(quotes)),
            }
        }
        self.prepend(Part::Body(definition, 0..end));
    }

    #[inline]
    fn argument(&mut self, number: usize) {
        self.prepend(Part::Argument(self.arguments().range(number)));
    }

    fn number(&mut self, number: impl itoa::Integer) {
        self.prepend(Part::Computed(
            itoa::Buffer::new().format(number).as_bytes(),
        ));
    }

    #[inline]
    fn quoted(&mut self, part: Part<'_>, quotes: &Pair) {
        self.prepend(Part::Computed(&quotes.close));
        self.prepend(part);
        self.prepend(Part::Computed(&quotes.open));
    }

    /// The arguments from number `first` on, separated by commas.
    fn list(&mut self, first: usize, quotes: Option<&Pair>) {
        for number in (first..self.arguments().count() + 1).rev() {
            let part = Part::Argument(self.arguments().range(number));
            match quotes {
                Some(quotes) => self.quoted(part, quotes),
                None => self.prepend(part),
            }
            if number > first {
                self.prepend(Part::Computed(b","));
            }
        }
    }
}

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

impl Prepend for Pushback<'_, '_> {
    #[inline(always)] // The kind of part is a constant at each call.
    fn prepend(&mut self, part: Part<'_>) {
        let bytes = part.bytes(self.arguments);
        if !bytes.is_empty() {
            self.input.prepend(bytes);
            if self.tracker.is_some() {
                self.track(part, bytes.len());
            }
        }
    }

    #[inline(always)]
    fn arguments(&self) -> Arguments<'_> {
        self.arguments
    }
}

impl Pushback<'_, '_> {
    #[inline(never)]
    fn track(&mut self, part: Part<'_>, length: usize) {
        let Some(tracker) = self.tracker.as_deref_mut() else {
            return;
        };
        let address = self.input.address();
        let stored = match part {
            Part::Argument(range) => {
                tracker.push_argument(range.clone(), address);
                Some((Slot::Arguments.at(range.start), self.action))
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
        if self.cx.wants_transfers() {
            let at = self.sources.span(tracker.site.call);
            let movement = match stored {
                Some((from, action)) => Movement::stored(from, action, at),
                None => Movement::computed(at),
            };
            movement.report(self.cx, 0..length, Slot::Input.at(address));
        }
    }
}
