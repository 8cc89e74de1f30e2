//! The steps of ordinary text: it is copied, its comments are removed and its macros replaced.

use std::ops::Range;

use super::directive::unclosed_string;
use super::machine::Preprocessor;
use super::scan::Cursor;
use super::token::line_end;
use super::wording::{short, shown};
use crate::collections::NameId;
use crate::engine::{Context, Detail, Event, Produced, Resume, StepKind};
use crate::source::{Span, quote};

/// The most that is left of the comment lines that one step removes.
const LINE_ENDS: &str = "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n";

/// A macro whose definition is being scanned.
#[derive(Debug, Clone)]
pub struct Replacement {
    pub id: NameId,
    /// Where the name stands in the text of the frame below.
    pub call: Range<usize>,
    pub body: Cursor,
    /// Where its result starts, in the output or in the collected operand.
    result_start: usize,
}

impl Preprocessor {
    #[inline]
    pub fn copy_run(&mut self, cx: &mut Context<'_>, run: Range<usize>) -> Resume {
        let Some(directive) = &self.directive else {
            return self.copy(cx, run, |text| format!("{} is copied", quote(text)));
        };
        if self.replacements.is_empty() {
            // What a directive says itself is no news, so it gets no step.
            let text = self.cursor().text.text_at(run);
            return self.collect(cx, text.as_str(), &text);
        }
        let role = directive.operand_role();
        self.copy(cx, run, |text| {
            format!("{} is put in the {role}", quote(text))
        })
    }

    /// Copies a part of the innermost text to the output, or to the operand that is being replaced.
    #[inline]
    fn copy(
        &mut self,
        cx: &mut Context<'_>,
        range: Range<usize>,
        tell: impl Fn(&str) -> String,
    ) -> Resume {
        let cursor = self.cursor_mut();
        let text = cursor.text.text_at(range.clone());
        let copied = text.as_str();
        let since = cursor.trail.copy(range.start, copied.as_bytes());
        if self.directive.is_some() {
            self.collect(cx, copied, &text)?;
        } else {
            cx.write(copied);
        }
        cx.step(
            self,
            StepKind::Text,
            || Event::at(text.span()).since(since),
            || tell(copied),
        )
    }

    /// Enters the macro whose name lies between the cursor and `end`, unless it is entered already.
    #[inline]
    pub fn replace(&mut self, cx: &mut Context<'_>, id: NameId, end: usize) -> Resume {
        let call = self.pass(end);
        let Some(body) = self
            .macros
            .body(id)
            .filter(|_| self.being_replaced.insert(id))
            .cloned()
        else {
            return self.copy(cx, call, |name| {
                format!("{} is already being replaced, so it stays", short(name))
            });
        };
        cx.check_depth(self.replacements.len() + 1)?;
        let result_start = if self.directive.is_some() {
            self.collected.as_str().len()
        } else {
            cx.written()
        };
        let since = self.cursor_mut().trail.begin(call.start);
        self.replacements.push(Replacement {
            id,
            call,
            body: Cursor::new(body),
            result_start,
        });

        let name = || self.macros.name(id);
        let event = || {
            Event::at(self.call_of(self.replacements.len() - 1))
                .named(name())
                .since(since)
        };
        let tell = || {
            format!(
                "{} is replaced by {}",
                short(name()),
                shown(self.cursor().text.as_str())
            )
        };
        cx.step(self, StepKind::Call, event, tell)
    }

    /// The name that began a replacement, counted from the outermost.
    pub fn call_of(&self, index: usize) -> Span<'_> {
        let outside = self.operand.as_ref().unwrap_or(&self.file.cursor);
        let caller = index
            .checked_sub(1)
            .map_or(outside, |below| &self.replacements[below].body);
        caller.text.span_at(self.replacements[index].call.clone())
    }

    #[inline]
    pub fn end_replacement(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(Replacement {
            id,
            call,
            result_start,
            ..
        }) = self.replacements.pop()
        else {
            return Ok(());
        };
        self.being_replaced.remove(&id);
        let name = || self.macros.name(id);
        let produced = || match self.directive {
            Some(_) => Produced::Text(self.collected.as_str()[result_start..].trim_ascii_start()),
            None => Produced::OutputFrom(result_start),
        };
        let event = || {
            Event::at(self.cursor().text.span_at(call))
                .named(name())
                .with(Detail::Returned(produced()))
        };
        let tell = || match produced() {
            Produced::Text(text) => format!("{} gives {}", short(name()), shown(text)),
            Produced::OutputFrom(_) => format!("the replacement of {} ends", short(name())),
        };
        cx.step(self, StepKind::Return, event, tell)
    }

    /// Removes the comment at the cursor, and the comment lines just below it. Their line ends stay.
    pub fn remove_comments(&mut self, cx: &mut Context<'_>) -> Resume {
        let cursor = &mut self.file.cursor;
        let bytes = &cursor.text.buffer().text().as_bytes()[..cursor.text.range().end];
        let (start, mut end, mut lines) = (cursor.position, cursor.position, 0);
        while lines < LINE_ENDS.len() && bytes.get(end) == Some(&b'!') {
            end = line_end(bytes, end);
            if end < bytes.len() {
                (end, lines) = (end + 1, lines + 1);
            }
        }
        cursor.position = end;
        let since = cursor.trail.copy(start, &bytes[start..end]);
        cx.write(&LINE_ENDS[..lines]);
        let tell = || {
            if lines > 1 {
                format!("{lines} comments are removed")
            } else {
                "a comment is removed".into()
            }
        };
        cx.step(
            self,
            StepKind::Text,
            || Event::at(self.file.cursor.text.span_at(start..end)).since(since),
            tell,
        )
    }

    /// Reports the string at the cursor. The rest of its line is then copied as it is.
    #[cold]
    pub fn report_unclosed_string(&mut self, cx: &mut Context<'_>) -> Resume {
        let cursor = &mut self.file.cursor;
        let string = cursor.take_run(line_end(cursor.source().as_bytes(), cursor.position));
        let error = unclosed_string(cursor.text.span_at(string));
        cx.error(self, *error)
    }
}
