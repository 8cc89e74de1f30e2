//! Where value text goes: to the argument that is being collected, or to the output streams and the listing.

use super::Processor;
use super::variables::System;
use crate::engine::{Context, Resume, Stream};
use crate::lang::ml1::syntax::{STARTLINE, count_newlines};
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

    /// Adds value text. A macro's body keeps its `place` if this turns out to be all of the body.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        text: &str,
        place: Option<Span<'_>>,
        may_end_line: bool,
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
        if self.variables.is_output_settled && !may_end_line {
            cx.write(text);
            return Ok(());
        }
        if self.reader.has_made_startlines() && text.contains(STARTLINE) {
            return self.write(&text.replace(STARTLINE, ""), cx);
        }
        self.write(text, cx)
    }

    #[inline]
    fn selected_streams(&self) -> i64 {
        self.variables[System::Outputs] | i64::from(self.variables[System::SecondOutput] != 0) << 1
    }

    #[inline(never)]
    fn write(&mut self, text: &str, cx: &mut Context<'_>) -> Resume {
        let Some((&last, before)) = text.as_bytes().split_last() else { return Ok(()) };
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
        let was_mid_line = std::mem::replace(&mut self.variables.is_output_mid_line, last != b'\n');
        self.add_to_system(System::OutputLine, i64::from(!was_mid_line) + count_newlines(before), cx);
        let starts = &mut self.variables[System::LineStarts];
        *starts = if last == b'\n' { *starts | (selected & 15) } else { *starts & !selected };
        let has_startlines = self.variables[System::Startlines] != 0 || self.reader.has_made_startlines();
        self.variables.is_output_settled = is_direct && last != b'\n' && !has_startlines;
        Ok(())
    }

    #[cold]
    fn write_elsewhere(&self, text: &str, cx: &mut Context<'_>) -> Resume {
        for number in (2..=STREAMS).filter(|number| self.selected_streams() >> (number - 1) & 1 != 0) {
            cx.host().stream(Stream::Output(number), text)?;
        }
        match self.variables[System::Listing] {
            0 => Ok(()),
            NUMBERED_LISTING => {
                let mut number = self.variables[System::OutputLine];
                for (index, line) in text.split_inclusive('\n').enumerate() {
                    if index > 0 || !self.variables.is_output_mid_line {
                        number = number.wrapping_add(1);
                        cx.host().stream(Stream::Listing, &format!("{number:5}.   "))?;
                    }
                    cx.host().stream(Stream::Listing, line)?;
                }
                Ok(())
            }
            _ => cx.host().stream(Stream::Listing, text),
        }
    }
}
