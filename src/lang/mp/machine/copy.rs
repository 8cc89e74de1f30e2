//! Runs of plain text, and the way of all text to its sink.

use std::ops::Range;

use super::Processor;
use super::frame::Stage;
use super::pass::{Pass, Sink};
use crate::engine::{Context, Event, Resume, StepKind};
use crate::lang::common::search::find_within;
use crate::lang::mp::lines::Piece;
use crate::lang::mp::syntax::trim;
use crate::source::quote;

/// The most bytes of plain text that one step copies.
const MAX_RUN: usize = 16 * 1024;

impl Processor {
    #[inline(always)]
    pub(super) fn copy_run(&mut self, cx: &mut Context<'_>, text: &str) -> Resume {
        let place = self.pass.at..self.end_of_run(cx, text);
        let run = &text[place.clone()];
        if self.is_whole_operand(place.end) {
            self.names.push_value(|| self.pass.value(place.clone()));
        } else {
            self.deliver(cx, run, place.clone())?;
            if self.is_in_operand() && Self::is_trifle(text, place.clone()) {
                self.pass.at = place.end;
                return Ok(());
            }
        }
        self.pass.at = place.end;
        let since = self.pass.note_copy(place.start, run);
        cx.step(
            self,
            StepKind::Text,
            || Event::at(self.pass.place(place)).since(since),
            || self.tell_copy(run),
        )
    }

    #[inline(always)]
    fn end_of_run(&self, cx: &Context<'_>, text: &str) -> usize {
        let Pass {
            at: start,
            end,
            plain_until,
            ..
        } = self.pass;
        let seam = self
            .pass
            .provenance
            .as_ref()
            .map_or(end, |provenance| provenance.next_seam(start).min(end));
        let mut end = self
            .lexis
            .find_meta(text, plain_until.max(start)..seam.min(start + MAX_RUN));
        if end == start + MAX_RUN {
            end = text.floor_char_boundary(end);
        }
        if self.dialect().is_mpl() && self.pass.sink == Sink::Output {
            end = start + self.lines.piece_length(cx, &text.as_bytes()[start..end]);
        }
        end
    }

    /// Whether a run in an operand, like the `-1` of `@N-1`, is no step that anyone cares about.
    /// It is one if it has the start of a line, and more than that line's indentation.
    #[inline(always)]
    fn is_trifle(text: &str, run: Range<usize>) -> bool {
        let line_end = find_within(text, run.start.saturating_sub(1)..run.end, [b'\n']);
        let is_indent = || {
            text.as_bytes()[line_end + 1..run.end]
                .iter()
                .all(|byte| matches!(byte, b' ' | b'\t'))
        };
        run.len() < MAX_RUN / 2 && (line_end == run.end || is_indent())
    }

    /// Whether a piece that ends at `end` is all of an operand, which can then share its text and keep its origin.
    #[inline(always)]
    pub(super) fn is_whole_operand(&self, end: usize) -> bool {
        end == self.pass.end && self.is_in_operand() && self.collected.len() == self.top().mark
    }

    fn tell_copy(&self, run: &str) -> String {
        let what = match trim(run) {
            "" if run == "\n" => "a line end".into(),
            "" => "white space".into(),
            text => quote(text),
        };
        match self.pass.sink {
            Sink::Output => format!("{what} is copied to the output"),
            Sink::Nowhere => format!("{what} is thrown away, as all text in a macro library is"),
            Sink::Operand(frame) => format!("{what} is collected for {}", self.purpose_of(frame)),
        }
    }

    /// Whether the pass is over an operand itself, rather than over something that the operand calls.
    #[inline]
    pub(super) fn is_in_operand(&self) -> bool {
        self.pass.sink == Sink::Operand(self.top_index())
    }

    /// Hands text to the sink. `place` is the text itself, or the call that yields it.
    #[inline(always)]
    pub(super) fn deliver(
        &mut self,
        cx: &mut Context<'_>,
        text: &str,
        place: Range<usize>,
    ) -> Resume {
        cx.check_growth(self, text.len())?;
        match self.pass.sink {
            Sink::Output if self.lines.try_to_write(cx, text) => {}
            Sink::Output => self.write_with_care(cx, text, place),
            Sink::Operand(_) => self.collected.push_str(text),
            Sink::Nowhere => {}
        }
        Ok(())
    }

    #[cold]
    fn write_with_care(&mut self, cx: &mut Context<'_>, text: &str, place: Range<usize>) {
        let is_outside_calls = self.top().stage == Stage::File;
        self.lines.write(
            cx,
            Piece {
                text,
                place: self.pass.span(place),
                is_outside_calls,
            },
        );
    }
}
