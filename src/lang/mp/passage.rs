//! Text that knows where it was written, even after MPL has rewritten it.
//!
//! Storing a body drops its comments, resolves its escapes and puts in the parameters of the macro around
//! it. The machine reads the result, but breakpoints, errors and `why` are about the file.

use std::ops::Range;
use std::rc::Rc;

use crate::source::{Buffer, Span, Text};

/// A text that can be passed over.
#[derive(Debug, Clone)]
pub struct Passage {
    pub text: Text,
    /// For all of the text's buffer, if that was rewritten from a file.
    pub provenance: Option<Rc<Provenance>>,
}

/// Leads from the offsets of a rewritten text to those of its file.
#[derive(Debug)]
pub struct Provenance {
    file: Rc<Buffer>,
    /// In order, without gaps, and at least one.
    stretches: Vec<Stretch>,
}

#[derive(Debug, Clone)]
struct Stretch {
    rewritten: Range<usize>,
    written: Range<usize>,
    /// If not, it is an argument, and what was written is the name of its parameter.
    is_copy: bool,
}

impl From<Text> for Passage {
    fn from(text: Text) -> Self {
        Self {
            text,
            provenance: None,
        }
    }
}

impl Passage {
    /// What each piece of a rewritten text may cost beyond its characters, in bytes.
    pub const PIECE_WEIGHT: usize = size_of::<Stretch>();

    /// A new text from parts of this one, each either kept or replaced. The offsets count from this one's start.
    pub fn rewritten<'a>(
        &self,
        label: &'static str,
        parts: impl Iterator<Item = (Range<usize>, Option<&'a str>)>,
    ) -> Self {
        let (mut text, mut stretches) = (String::new(), Vec::new());
        let (offset, buffer) = (self.text.range().start, self.text.buffer());
        let provenance = self.provenance.as_deref();
        let mut add = |piece: &str, written, is_copy| {
            text.push_str(piece);
            append(
                &mut stretches,
                Stretch {
                    rewritten: text.len() - piece.len()..text.len(),
                    written,
                    is_copy,
                },
            );
        };
        for (part, replacement) in parts {
            let part = offset + part.start..offset + part.end;
            match (replacement, provenance) {
                (_, None) => add(
                    replacement.unwrap_or(&buffer.text()[part.clone()]),
                    part,
                    replacement.is_none(),
                ),
                (Some(replacement), Some(earlier)) => {
                    add(replacement, earlier.written(part), false)
                }
                (None, Some(earlier)) => {
                    for (piece, is_copy) in earlier.pieces_of(part) {
                        add(
                            &buffer.text()[piece.clone()],
                            earlier.written(piece),
                            is_copy,
                        );
                    }
                }
            }
        }
        let file = Rc::clone(provenance.map_or(buffer, |earlier| &earlier.file));
        let has_place = !file.is_built() && !stretches.is_empty();
        Self {
            text: Text::built(label, text),
            provenance: has_place.then(|| Rc::new(Provenance { file, stretches })),
        }
    }

    /// See [`Text::heap_size`].
    #[inline]
    pub fn heap_size(&self) -> usize {
        self.text.heap_size()
            + self
                .provenance
                .as_ref()
                .map_or(0, |own| size_of_val(&own.stretches[..]))
    }
}

fn append(stretches: &mut Vec<Stretch>, next: Stretch) {
    match stretches.last_mut() {
        _ if next.rewritten.is_empty() => {}
        Some(last) if last.is_copy && next.is_copy && last.written.end == next.written.start => {
            (last.rewritten.end, last.written.end) = (next.rewritten.end, next.written.end);
        }
        _ => stretches.push(next),
    }
}

impl Provenance {
    /// Where a part of the rewritten text stands in the file.
    #[cold]
    pub fn place(&self, part: Range<usize>) -> Span<'_> {
        let Range { start, end } = self.written(part);
        Span {
            buffer: &self.file,
            start,
            end,
        }
    }

    /// How far the text from `offset` on was written in one piece.
    #[cold]
    pub fn next_seam(&self, offset: usize) -> usize {
        self.stretch_at(offset).rewritten.end
    }

    /// Whether a part stands in the file just as it is.
    #[cold]
    pub fn is_copy(&self, part: &Range<usize>) -> bool {
        let stretch = self.stretch_at(part.start);
        stretch.is_copy && part.end <= stretch.rewritten.end
    }

    fn written(&self, part: Range<usize>) -> Range<usize> {
        let in_file = |stretch: &Stretch, offset: usize| {
            stretch.written.start + offset - stretch.rewritten.start
        };
        let first = self.stretch_at(part.start);
        let start = if first.is_copy {
            in_file(first, part.start)
        } else {
            first.written.start
        };
        if part.is_empty() {
            return start..start;
        }
        let last = if part.end <= first.rewritten.end {
            first
        } else {
            self.stretch_at(part.end - 1)
        };
        start..if last.is_copy {
            in_file(last, part.end)
        } else {
            last.written.end
        }
    }

    /// A part cut at the seams, and for each piece whether it is a copy.
    fn pieces_of(&self, mut part: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
        std::iter::from_fn(move || {
            let stretch = (!part.is_empty()).then(|| self.stretch_at(part.start))?;
            let piece = part.start..stretch.rewritten.end.min(part.end);
            part.start = piece.end;
            Some((piece, stretch.is_copy))
        })
    }

    /// The end of the text belongs to the last one.
    fn stretch_at(&self, offset: usize) -> &Stretch {
        &self.stretches[self
            .stretches
            .partition_point(|stretch| stretch.rewritten.start <= offset)
            - 1]
    }
}
