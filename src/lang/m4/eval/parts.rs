//! The kinds of text that a call can expand to. Each lists its parts from the last to the first,
//! which is the order in which they are pushed in front of the input.

use std::ops::Range;

use super::calls::Arguments;
use crate::lang::m4::environment::{Definition, Parameter};
use crate::lang::m4::scan::Pair;

/// A piece of an expansion.
#[derive(Clone)]
pub enum Part<'a> {
    /// A range of the text of all arguments.
    Argument(Range<usize>),
    /// A definition, its padded text, and a range of that.
    Body(&'a Definition, &'a [u8], Range<usize>),
    Computed(&'a [u8]),
}

impl<'a> Part<'a> {
    #[inline]
    pub fn body(definition: &'a Definition) -> Self {
        let (padded, start) = definition.padded_text();
        Self::Body(definition, padded, start..padded.len())
    }

    /// A text, and the range of it that this part is.
    #[inline]
    pub fn locate(self, arguments: &Arguments<'a>) -> (&'a [u8], Range<usize>) {
        match self {
            Self::Argument(range) => (arguments.text(), range),
            Self::Body(_, padded, range) => (padded, range),
            Self::Computed(bytes) => (bytes, 0..bytes.len()),
        }
    }
}

/// Takes the parts of an expansion, the last first.
pub trait Prepend {
    fn prepend(&mut self, part: Part<'_>);
}

pub trait Expand {
    fn expand(&self, arguments: &Arguments<'_>, out: &mut impl Prepend);
}

impl Expand for Part<'_> {
    #[inline]
    fn expand(&self, _: &Arguments<'_>, out: &mut impl Prepend) {
        out.prepend(self.clone());
    }
}

pub struct Quoted<'a>(pub Part<'a>, pub &'a Pair);

impl Expand for Quoted<'_> {
    #[inline]
    fn expand(&self, _: &Arguments<'_>, out: &mut impl Prepend) {
        out.prepend(Part::Computed(&self.1.close));
        out.prepend(self.0.clone());
        out.prepend(Part::Computed(&self.1.open));
    }
}

/// The arguments from number `first` on, separated by commas.
pub struct List<'a> {
    pub first: usize,
    pub quotes: Option<&'a Pair>,
}

impl Expand for List<'_> {
    #[inline(always)] // Otherwise the writer cannot stay in registers.
    fn expand(&self, arguments: &Arguments<'_>, out: &mut impl Prepend) {
        let (open, close) = self
            .quotes
            .map_or((&[][..], &[][..]), |it| (&it.open, &it.close));
        if let (&[open], &[close]) = (open, close)
            && self.first <= arguments.count()
        {
            let separator = [close, b',', open];
            out.prepend(Part::Computed(&[close]));
            for number in (self.first + 1..arguments.count() + 1).rev() {
                out.prepend(Part::Argument(arguments.range(number)));
                out.prepend(Part::Computed(&separator));
            }
            out.prepend(Part::Argument(arguments.range(self.first)));
            return out.prepend(Part::Computed(&[open]));
        }
        for number in (self.first..arguments.count() + 1).rev() {
            out.prepend(Part::Computed(close));
            out.prepend(Part::Argument(arguments.range(number)));
            out.prepend(Part::Computed(open));
            if number > self.first {
                out.prepend(Part::Computed(b","));
            }
        }
    }
}

/// The text of a macro, with the arguments in place of its references.
pub struct Substitution<'a> {
    pub definition: &'a Definition,
    pub quotes: &'a Pair,
    pub traditional: bool,
}

impl Expand for Substitution<'_> {
    #[inline]
    fn expand(&self, arguments: &Arguments<'_>, out: &mut impl Prepend) {
        let (definition, (padded, start)) = (self.definition, self.definition.padded_text());
        let mut end = padded.len();
        for reference in definition.references(self.traditional).iter().rev() {
            out.prepend(Part::Body(definition, padded, reference.range.end..end));
            end = reference.range.start;
            if let Parameter::Numbered(number) = reference.parameter {
                out.prepend(Part::Argument(arguments.range(number)));
                continue;
            }
            std::hint::cold_path();
            match reference.parameter {
                Parameter::Count => {
                    let mut digits = itoa::Buffer::new();
                    out.prepend(Part::Computed(digits.format(arguments.count()).as_bytes()));
                }
                all => {
                    let quotes = (all == Parameter::AllQuoted).then_some(self.quotes);
                    List { first: 1, quotes }.expand(arguments, out);
                }
            }
        }
        out.prepend(Part::Body(definition, padded, start..end));
    }
}
