//! What the debugger sees: frames, variables, names and the match in progress.
//!
//! Each text is a frame, and so is each operation or call of a constant that is in progress in one.

mod matching;
mod names;
mod variables;

pub use matching::Replay;

use super::level::trail_within;
use super::{Level, Phase, Processor, Role};
use crate::engine::{Argument, Collected, Event, Frame, FrameKind, LineProgress};
use crate::lang::ml1::scan::Construction;
use crate::source::Span;

const OPERAND_NAMES: [&str; 3] = ["argument 1", "argument 2", "argument 3"];
/// Bytes at the end of a collected text that are shown.
const SHOWN_COLLECTED: usize = 64 * 1024;

/// A trail in the copy that `span` lies in, as one in the file where that span is `placed`.
#[cold]
fn trail_in_original(trail: LineProgress, span: Span<'_>, placed: Span<'_>) -> LineProgress {
    let is_line_new = trail.is_before(span.buffer.line_range(span.line()).start);
    if is_line_new {
        LineProgress::default()
    } else {
        trail_within(placed.start)
    }
}

impl Processor {
    /// Where a span stands in the input file, even if it was scanned in a copy.
    #[inline(always)]
    pub fn placed<'a>(&'a self, span: Span<'a>) -> Span<'a> {
        if self.reader.has_made_copies() {
            self.reader.original(span)
        } else {
            span
        }
    }

    #[inline(always)]
    pub fn event_since<'a>(&'a self, span: Span<'a>, since: Option<LineProgress>) -> Event<'a> {
        let placed = self.placed(span);
        let since = if placed.is_beside(span) {
            since
        } else {
            since.map(|since| trail_in_original(since, span, placed))
        };
        Event {
            since,
            ..Event::at(placed)
        }
    }

    #[inline]
    pub fn frame_count(&self) -> usize {
        let has_operation =
            matches!(self.phase, Phase::Operating | Phase::Aborted) || self.is_in_constant();
        self.suspended.len() + 1 + self.waiting.len() + usize::from(has_operation)
    }

    /// The index of the level to which a frame belongs, and whether the frame is that level's operation.
    pub fn level_of_frame(&self, frame: usize) -> (usize, bool) {
        let operations = self
            .waiting
            .partition_point(|operation| operation.frame <= frame);
        let is_waiting = self
            .waiting
            .get(operations.wrapping_sub(1))
            .is_some_and(|operation| operation.frame == frame);
        let index = frame - operations;
        (
            index.min(self.suspended.len()),
            is_waiting || index > self.suspended.len(),
        )
    }

    /// The construction that opened a frame, and the frame's level unless the frame is an operation.
    fn opener_of(&self, frame: usize) -> (Option<&Construction>, Option<&Level>) {
        match self.level_of_frame(frame) {
            (index, true) => (self.level_at(index).construction.as_deref(), None),
            (0, false) => (None, Some(self.level_at(0))),
            (index, false) => (
                self.level_at(index - 1).construction.as_deref(),
                Some(self.level_at(index)),
            ),
        }
    }

    pub fn describe_frame(&self, frame: usize) -> Frame<'_> {
        let (Some(opener), level) = self.opener_of(frame) else {
            let file = self.placed(self.level_at(0).text.span());
            return Frame {
                kind: FrameKind::File,
                name: self.reader.name_of(file),
                call: Span {
                    start: 0,
                    end: 0,
                    ..file
                },
            };
        };
        let (kind, name, call) = match level.map(|level| (level.role, level)) {
            None if opener.definition.is_builtin() => {
                (FrameKind::Builtin, opener.title(), opener.span())
            }
            None if opener.is_operation() => (FrameKind::Insert, opener.title(), opener.span()),
            Some((Role::Operand(number), level)) => (
                FrameKind::Argument,
                OPERAND_NAMES[number - 1],
                level.text.span(),
            ),
            Some((Role::Inserted(_), _)) => {
                (FrameKind::Argument, opener.text.as_str(), opener.span())
            }
            _ => (FrameKind::Macro, opener.title(), opener.span()),
        };
        Frame {
            kind,
            name,
            call: self.placed(call),
        }
    }

    /// Arguments are called by name, so their values are their texts as written.
    pub fn arguments_of(&self, frame: usize) -> Vec<Argument<'_>> {
        match self.opener_of(frame) {
            (
                Some(call),
                None
                | Some(Level {
                    role: Role::Body, ..
                }),
            ) => (1..=call.arguments())
                .map(|number| Argument {
                    name: format!("A{number}").into(),
                    value: call.slice(call.trimmed(number)).into(),
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn collected_texts(&self, most: usize) -> Vec<Collected> {
        let has_operation = matches!(
            self.phase,
            Phase::Operating | Phase::Aborted | Phase::Operated
        );
        let mut end = if has_operation {
            self.operation.base
        } else {
            self.collected.len()
        };
        let texts = self
            .waiting
            .iter()
            .rev()
            .take(most)
            .filter_map(|operation| {
                let call = self.level_at(operation.level).construction.as_ref()?;
                let Role::Operand(number) = self.level_at(operation.level + 1).role else {
                    return None;
                };
                let text = &self.collected[operation.collected[number - 1].start
                    ..std::mem::replace(&mut end, operation.base)];
                let shown =
                    &text[text.ceil_char_boundary(text.len().saturating_sub(SHOWN_COLLECTED))..];
                Some(Collected {
                    purpose: format!("argument {number} of {}", call.title()),
                    text: shown.into(),
                })
            });
        texts.collect()
    }
}
