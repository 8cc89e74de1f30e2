//! A macro's definition, and the `$` references in its text.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::builtin::Builtin;
use crate::collections::BLOCK;
use crate::lang::m4::provenance::SourceMap;
use crate::source::{Text, raw};

/// The longest text that is stored in its definition.
const INLINE: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// `$0`, `$1` and so on.
    Numbered(usize),
    /// `$#`
    Count,
    /// `$*`
    All,
    /// `$@`
    AllQuoted,
}

#[derive(Debug, Clone)]
pub struct Reference {
    /// Its bytes in the padded text.
    pub range: Range<usize>,
    pub parameter: Parameter,
}

/// Immutable, so that a call keeps the definition that its name had when it was read.
#[repr(C)] // What a call reads comes first, beside the reference count.
pub struct Definition {
    builtin: Option<Builtin>,
    text: Storage,
    /// Parsed at the first call.
    references: OnceCell<Box<[Reference]>>,
    name: Rc<str>,
    provenance: Option<Box<SourceMap>>,
    /// The definition that `pushdef` hid.
    hidden: Option<Rc<Self>>,
    /// The number and the bytes of the definitions in the stack, with this one.
    stack_depth: usize,
    stack_bytes: usize,
}

/// A text is pushed back in blocks from its end, which is fastest with a [`BLOCK`] of other bytes
/// before it.
enum Storage {
    Inline(ArrayVec<u8, INLINE>),
    /// It starts with a block of zeros.
    Padded(Box<[u8]>),
    Shared(Text),
}

/// What a name is defined as.
pub enum Body<'a> {
    Builtin(Builtin),
    Text(&'a [u8], Option<SourceMap>),
    /// A part of a file, without raw bytes.
    Shared(Text, Option<SourceMap>),
}

impl Storage {
    #[inline]
    fn padded(&self) -> (&[u8], usize) {
        match self {
            Self::Inline(text) => (text, 0),
            Self::Padded(text) => (text, BLOCK),
            Self::Shared(text) => (
                &text.buffer().text().as_bytes()[..text.range().end],
                text.range().start,
            ),
        }
    }
}

impl Definition {
    pub fn new(name: Rc<str>, body: Body<'_>, hidden: Option<Rc<Self>>) -> Rc<Self> {
        let (builtin, text, provenance) = match body {
            Body::Builtin(builtin) => (Some(builtin), Storage::Inline(ArrayVec::new()), None),
            Body::Text(text, provenance) => {
                let padded = |_| Storage::Padded([&[0; BLOCK], text].concat().into());
                (
                    None,
                    text.try_into().map_or_else(padded, Storage::Inline),
                    provenance,
                )
            }
            Body::Shared(text, provenance) => (None, Storage::Shared(text), provenance),
        };
        let (padded, start) = text.padded();
        let provenance = provenance.map(Box::new);
        let map_bytes = provenance.as_ref().map_or(0, |map| map.heap_size());
        let bytes = size_of::<Self>() + name.len() + (padded.len() - start) + map_bytes;
        Rc::new(Self {
            name,
            builtin,
            text,
            references: OnceCell::new(),
            provenance,
            stack_depth: 1 + hidden.as_ref().map_or(0, |hidden| hidden.stack_depth),
            stack_bytes: bytes + hidden.as_ref().map_or(0, |hidden| hidden.stack_bytes),
            hidden,
        })
    }

    #[inline]
    pub fn name(&self) -> &Rc<str> {
        &self.name
    }

    #[inline]
    pub fn builtin(&self) -> Option<Builtin> {
        self.builtin
    }

    /// Empty for a built-in.
    #[inline]
    pub fn text(&self) -> &[u8] {
        let (padded, start) = self.text.padded();
        &padded[start..]
    }

    /// The text with the bytes before it, and the offset at which it starts.
    #[inline]
    pub fn padded_text(&self) -> (&[u8], usize) {
        self.text.padded()
    }

    pub fn provenance(&self) -> Option<&SourceMap> {
        self.provenance.as_deref()
    }

    /// With `traditional`, a parameter's number has one digit.
    #[inline]
    pub fn references(&self, traditional: bool) -> &[Reference] {
        self.references
            .get_or_init(|| find_references(self.padded_text(), traditional))
    }

    /// Whether [`Definition::references`] has been called.
    #[inline]
    pub fn is_parsed(&self) -> bool {
        self.references.get().is_some()
    }

    pub fn hidden(&self) -> Option<&Rc<Self>> {
        self.hidden.as_ref()
    }

    /// This definition and those that it hides, newest first.
    pub fn stack(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |definition| definition.hidden.as_deref())
    }

    pub fn stack_depth(&self) -> usize {
        self.stack_depth
    }

    pub fn stack_bytes(&self) -> usize {
        self.stack_bytes
    }

    /// The text, or the built-in's name in angle brackets.
    pub fn value(&self) -> std::borrow::Cow<'_, str> {
        match self.builtin {
            Some(builtin) => format!("<{}>", builtin.name()).into(),
            None => raw::to_text(self.text()),
        }
    }
}

/// A stack of definitions may be too deep to drop recursively.
impl Drop for Definition {
    fn drop(&mut self) {
        let mut next = self.hidden.take();
        while let Some(mut hidden) = next {
            next = Rc::get_mut(&mut hidden).and_then(|hidden| hidden.hidden.take());
        }
    }
}

fn find_references((text, start): (&[u8], usize), traditional: bool) -> Box<[Reference]> {
    if text.len() <= INLINE && !text.contains(&b'$') {
        return Box::default();
    }
    let max_digits = if traditional { 1 } else { usize::MAX };
    let reference_at = |start: usize| {
        let rest = &text[start + 1..];
        let (parameter, length) = match rest.first()? {
            b'#' => (Parameter::Count, 1),
            b'*' => (Parameter::All, 1),
            b'@' => (Parameter::AllQuoted, 1),
            b'0'..=b'9' => {
                let digits = rest.iter().take_while(|byte| byte.is_ascii_digit());
                let digits = digits.take(max_digits);
                let number = digits.clone().fold(0_usize, |number, digit| {
                    let digit = usize::from(digit - b'0');
                    number.saturating_mul(10).saturating_add(digit)
                });
                (Parameter::Numbered(number), digits.count())
            }
            _ => return None,
        };
        Some(Reference {
            range: start..start + 1 + length,
            parameter,
        })
    };
    memchr::memchr_iter(b'$', &text[start..])
        .filter_map(|at| reference_at(start + at))
        .collect()
}
