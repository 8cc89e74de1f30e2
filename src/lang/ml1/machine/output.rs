//! Where value text goes: to the argument that is being collected, or to the output streams and the listing.

use std::borrow::Cow;

use super::Processor;
use super::variables::System;
use crate::engine::{Context, Resume, Stream};
use crate::lang::ml1::syntax::STARTLINE;
use crate::source::Span;

const STREAMS: usize = 4;
const NUMBERED_LISTING: i64 = 2;

impl Processor {
    #[inline]
    pub(super) fn is_collecting(&self) -> bool {
        self.waiting.last().is_some()
    }

    /// What becomes of value text now, for the telling of a step.
    pub(super) fn destination(&self) -> &'static str {
        match self.is_collecting() {
            true => "collected",
            false if self.selected_streams() & 1 == 0 => "kept from the main output by S21",
            false => "copied",
        }
    }

    /// Adds value text, which has so many `newlines`. A macro's body keeps its `place` if this turns out to be all of the body.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        text: &str,
        place: Option<Span<'_>>,
        newlines: i64,
        cx: &mut Context<'_>,
    ) -> Resume {
        if let Some(operation) = self.waiting.last() {
            if operation.wants_slice {
                self.slice = place.map(Span::to_text);
            }
            cx.check_growth(self, text.len())?;
            self.collected.push_str(text);
            return Ok(());
        }
        if self.passing.is_hopeful() {
            cx.check_growth(self, text.len())?;
            self.passing.echo.push_str(text);
        }
        if !self.variables.is_output_direct {
            return self.write(text, newlines, cx);
        }
        cx.write(text);
        if newlines > 0 || !self.variables.is_output_mid_line {
            self.count_lines(text, newlines, 1, cx);
        }
        Ok(())
    }

    #[inline]
    fn selected_streams(&self) -> i64 {
        self.variables[System::Outputs] | i64::from(self.variables[System::SecondOutput] != 0) << 1
    }

    #[inline(never)]
    fn write(&mut self, text: &str, newlines: i64, cx: &mut Context<'_>) -> Resume {
        let has_startline = self.reader.has_made_startlines() && text.contains(STARTLINE);
        let text = &if has_startline {
            Cow::Owned(text.replace(STARTLINE, ""))
        } else {
            text.into()
        };
        if text.is_empty() {
            return Ok(());
        }
        let selected = self.selected_streams();
        let is_direct = selected == 1 && self.variables[System::Listing] == 0;
        if !is_direct {
            if self.is_looking() {
                cx.write(text);
                return Ok(());
            }
            self.write_elsewhere(text, cx)?;
        }
        if selected & 1 != 0 {
            cx.write(text);
        }
        self.count_lines(text, newlines, selected, cx);
        let has_startlines =
            self.variables[System::Startlines] != 0 || self.reader.has_made_startlines();
        self.variables.is_output_direct = is_direct && !has_startlines;
        Ok(())
    }

    /// Brings S19 and S24 up to date with a text that went to the `selected` streams.
    #[inline(always)]
    fn count_lines(&mut self, text: &str, newlines: i64, selected: i64, cx: &mut Context<'_>) {
        let Some(ends_line) = text.as_bytes().last().map(|&last| last == b'\n') else {
            return;
        };
        let was_mid_line = std::mem::replace(&mut self.variables.is_output_mid_line, !ends_line);
        self.add_to_system(
            System::OutputLine,
            i64::from(!was_mid_line) + newlines - i64::from(ends_line),
            cx,
        );
        let starts = &mut self.variables[System::LineStarts];
        *starts = if ends_line {
            *starts | (selected & 15)
        } else {
            *starts & !selected
        };
    }

    #[cold]
    fn write_elsewhere(&self, text: &str, cx: &mut Context<'_>) -> Resume {
        for number in
            (2..=STREAMS).filter(|number| self.selected_streams() >> (number - 1) & 1 != 0)
        {
            cx.write_stream(number, text)?;
        }
        match self.variables[System::Listing] {
            0 => Ok(()),
            NUMBERED_LISTING => {
                let mut number = self.variables[System::OutputLine];
                for (index, line) in text.split_inclusive('\n').enumerate() {
                    if index > 0 || !self.variables.is_output_mid_line {
                        number = number.wrapping_add(1);
                        cx.host()
                            .stream(Stream::Listing, &format!("{number:5}.   "))?;
                    }
                    cx.host().stream(Stream::Listing, line)?;
                }
                Ok(())
            }
            _ => cx.host().stream(Stream::Listing, text),
        }
    }
}
