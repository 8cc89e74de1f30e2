//! Writes value text to the output streams and the listing, as S20, S21 and S22 direct.

use std::borrow::Cow;

use crate::engine::{Channel, Context, Resume, Stream};
use crate::lang::ml1::environment::{System, Variables};
use crate::lang::ml1::syntax::STARTLINE;

const STREAMS: usize = 4;
const NUMBERED_LISTING: i64 = 2;

#[derive(Clone, Default)]
pub struct Output {
    /// Whether the line that S19 counts has begun and not ended.
    is_mid_line: bool,
    /// Whether text is known to go unchanged to the main output alone, which is the fast path.
    is_direct: bool,
    /// Whether this is the answer to a query, which goes to the main output whatever S21 says.
    is_query: bool,
}

/// A bit for each selected stream.
#[inline]
fn selected_streams(variables: &Variables) -> i64 {
    variables[System::Outputs] | i64::from(variables[System::SecondOutput] != 0) << 1
}

pub fn selected_channels(variables: &Variables) -> impl Iterator<Item = Channel> + use<> {
    let selected = selected_streams(variables);
    (1..=STREAMS)
        .filter(move |number| selected >> (number - 1) & 1 != 0)
        .map(|number| {
            if number == 1 {
                Channel::Output
            } else {
                Channel::Stream(number)
            }
        })
}

impl Output {
    pub fn for_query(&self) -> Self {
        Self {
            is_query: true,
            ..*self
        }
    }

    /// To be called when a system variable has changed.
    pub fn settings_changed(&mut self) {
        self.is_direct = false;
    }

    /// Writes `text`, which has so many `newlines`. `has_startlines` says whether it may hold any.
    #[inline(always)]
    pub fn write(
        &mut self,
        text: &str,
        newlines: i64,
        has_startlines: bool,
        variables: &mut Variables,
        cx: &mut Context<'_>,
    ) -> Resume {
        if !self.is_direct {
            return self.write_selected(text, newlines, has_startlines, variables, cx);
        }
        cx.write(text);
        if newlines > 0 || !self.is_mid_line {
            self.count_lines(text, newlines, 1, variables, cx);
        }
        Ok(())
    }

    #[inline(never)]
    fn write_selected(
        &mut self,
        text: &str,
        newlines: i64,
        has_startlines: bool,
        variables: &mut Variables,
        cx: &mut Context<'_>,
    ) -> Resume {
        let text = &if has_startlines && text.contains(STARTLINE) {
            Cow::Owned(text.replace(STARTLINE, ""))
        } else {
            text.into()
        };
        if text.is_empty() {
            return Ok(());
        }
        let selected = selected_streams(variables);
        let is_main_only = selected == 1 && variables[System::Listing] == 0;
        if !is_main_only {
            if self.is_query {
                cx.write(text);
                return Ok(());
            }
            self.write_elsewhere(text, variables, cx)?;
        }
        if selected & 1 != 0 {
            cx.write(text);
        }
        self.count_lines(text, newlines, selected, variables, cx);
        self.is_direct = is_main_only && !has_startlines && variables[System::Startlines] == 0;
        Ok(())
    }

    /// Updates S19 and S24 for a text that went to the `selected` streams.
    #[inline]
    fn count_lines(
        &mut self,
        text: &str,
        newlines: i64,
        selected: i64,
        variables: &mut Variables,
        cx: &mut Context<'_>,
    ) {
        let Some(ends_line) = text.as_bytes().last().map(|&last| last == b'\n') else {
            return;
        };
        let was_mid_line = std::mem::replace(&mut self.is_mid_line, !ends_line);
        let lines = i64::from(!was_mid_line) + newlines - i64::from(ends_line);
        variables.add(System::OutputLine, lines, cx);
        let starts = &mut variables[System::LineStarts];
        *starts = if ends_line {
            *starts | (selected & 15)
        } else {
            *starts & !selected
        };
    }

    /// Writes to the further streams and the listing.
    #[cold]
    fn write_elsewhere(&self, text: &str, variables: &Variables, cx: &mut Context<'_>) -> Resume {
        for channel in selected_channels(variables) {
            if let Channel::Stream(number) = channel {
                cx.write_stream(number, text)?;
            }
        }
        match variables[System::Listing] {
            0 => Ok(()),
            NUMBERED_LISTING => {
                let mut number = variables[System::OutputLine];
                for (index, line) in text.split_inclusive('\n').enumerate() {
                    if index > 0 || !self.is_mid_line {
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
