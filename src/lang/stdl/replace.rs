//! The steps of ordinary text: it is copied, its comments are removed and its macros replaced.

use std::ops::Range;

use super::directive::unclosed_string;
use super::machine::Preprocessor;
use super::scan::Cursor;
use super::token::{TokenKind, Tokens, line_end};
use crate::engine::{Context, Detail, Event, Kind, NameId, Produced, Resume};
use crate::source::{Span, Text, clip, quote};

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
        if self.directive.is_none() {
            return self.copy(cx, run, |text| format!("{} is copied", quote(text)));
        }
        if self.replacements.is_empty() {
            // What a directive says itself is no news, so it gets no step.
            let text = self.cursor().text.text_at(run);
            return self.collect(cx, text.as_str(), &text);
        }
        self.copy(cx, run, |text| format!("{} is put in", quote(text)))
    }

    /// Copies a part of the innermost text to the output, or to the operand that is being replaced.
    #[inline]
    fn copy(&mut self, cx: &mut Context<'_>, range: Range<usize>, tell: impl Fn(&str) -> String) -> Resume {
        let cursor = self.cursor_mut();
        let text = cursor.text.text_at(range.clone());
        let copied = text.as_str();
        let since = cursor.trail.copy(range.start, copied.as_bytes());
        if self.directive.is_some() {
            self.collect(cx, copied, &text)?;
        } else {
            cx.write(copied);
        }
        cx.step(self, Kind::Text, || Event::at(text.span()).since(since), || tell(copied))
    }

    fn collect(&mut self, cx: &Context<'_>, text: &str, source: &Text) -> Resume {
        cx.check_growth(self, text.len())?;
        if self.directive.as_ref().is_some_and(|directive| directive.is_condition()) {
            self.collected.push_tokens(text, source.span());
        } else {
            self.collected.push(text, source.span());
        }
        Ok(())
    }

    /// Enters the macro whose name lies between the cursor and `end`, unless it is entered already.
    #[inline]
    pub fn replace(&mut self, cx: &mut Context<'_>, id: NameId, end: usize) -> Resume {
        let call = self.pass(end);
        let Some(body) = self.macros.body(id).filter(|_| self.being_replaced.insert(id)).cloned() else {
            return self.copy(cx, call, |name| format!("{} is already being replaced, so it stays", clip(name, 60)));
        };
        cx.check_depth(self.replacements.len() + 1)?;
        let result_start = if self.directive.is_some() { self.collected.as_str().len() } else { cx.written() };
        let since = self.cursor_mut().trail.begin(call.start);
        self.replacements.push(Replacement { id, call, body: Cursor::new(body), result_start });

        let name = || self.macros.name(id);
        let event = || Event::at(self.call_of(self.replacements.len() - 1)).named(name()).since(since);
        let tell = || format!("{} is replaced by {}", clip(name(), 60), shown(self.cursor().text.as_str()));
        cx.step(self, Kind::Call, event, tell)
    }

    /// The name that began a replacement, counted from the outermost.
    pub fn call_of(&self, index: usize) -> Span<'_> {
        let outside = self.operand.as_ref().unwrap_or(&self.file.cursor);
        let caller = index.checked_sub(1).map_or(outside, |below| &self.replacements[below].body);
        caller.text.span_at(self.replacements[index].call.clone())
    }

    #[inline]
    pub fn end_replacement(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(Replacement { id, call, result_start, .. }) = self.replacements.pop() else {
            return Ok(());
        };
        self.being_replaced.remove(&id);
        let name = || self.macros.name(id);
        let produced = || match self.directive {
            Some(_) => Produced::Text(self.collected.as_str()[result_start..].trim_ascii_start()),
            None => Produced::OutputFrom(result_start),
        };
        let event = || Event::at(self.cursor().text.span_at(call)).named(name()).with(Detail::Returned(produced()));
        let tell = || match produced() {
            Produced::Text(text) => format!("{} gives {}", clip(name(), 60), shown(text)),
            Produced::OutputFrom(_) => format!("the replacement of {} ends", clip(name(), 60)),
        };
        cx.step(self, Kind::Return, event, tell)
    }

    /// Puts 1 or 0 in the condition for the `DEFINED (name)` whose first word ends at `word_end`.
    pub fn decide_defined(&mut self, cx: &mut Context<'_>, word_end: usize) -> Resume {
        let mut tokens = Tokens::new(self.cursor().source(), word_end);
        let (name, end) = match [tokens.next(), tokens.next(), tokens.next()] {
            [Some(open), Some(name), Some(close)]
                if (open.text, name.kind, close.text) == ("(", TokenKind::Name, ")") =>
            {
                (name.range(), close.range().end)
            }
            _ => return self.treat_as_name(cx, word_end),
        };
        let range = self.pass(end);
        let term = self.cursor().text.text_at(range);
        let name = term.span_at(name).as_str();
        let is_defined = self.macros.find(name).is_some();
        self.collect(cx, if is_defined { "1" } else { "0" }, &term)?;
        let tell = || format!("DEFINED ({}) is {is_defined}", clip(name, 60));
        cx.step(self, Kind::Insert, || Event::at(term.span()).named(name), tell)
    }

    fn treat_as_name(&mut self, cx: &mut Context<'_>, end: usize) -> Resume {
        let cursor = self.cursor();
        if let Some(id) = self.macros.find(&cursor.source()[cursor.position..end]) {
            return self.replace(cx, id, end);
        }
        let word = self.pass(end);
        self.copy_run(cx, word)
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
        let tell = || if lines > 1 { format!("{lines} comments are removed") } else { "a comment is removed".into() };
        cx.step(self, Kind::Text, || Event::at(self.file.cursor.text.span_at(start..end)).since(since), tell)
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

/// A definition or a result, in the wording of a step.
pub fn shown(text: &str) -> String {
    if text.is_empty() { "nothing".into() } else { clip(text, 60) }
}
