//! The steps of text: it is copied, its comments are removed and its macros are replaced. The
//! result goes to the output, or to the operand of the directive on the stack.

use std::ops::Range;

use super::Processor;
use crate::collections::NameId;
use crate::engine::{Context, Detail, Event, Produced, Resume, StepKind};
use crate::lang::common::{SpanExt, clip_name};
use crate::lang::stdl::eval::transfers;
use crate::lang::stdl::syntax::{TokenKind, Tokens, describe_text, unclosed_string};
use crate::source::{Span, quote};

/// All that can be left of the comment lines that one step removes.
const LINE_ENDINGS: &str = "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n";

impl Processor {
    #[inline]
    pub(super) fn copy_run(&mut self, cx: &mut Context<'_>, run: Range<usize>) -> Resume {
        let Some(directive) = self.stack.directive() else {
            return self.copy(cx, run, |text| format!("{} is copied", quote(text)));
        };
        if self.stack.calls() == 0 {
            // The directive's own text gets no step, since the user sees it there already.
            let text = self.stack.cursor().text().text_at(run);
            return self.append_to_operand(cx, text.as_str(), text.span());
        }
        let role = directive.operand_role();
        self.copy(cx, run, |text| {
            format!("{} is put in the {role}", quote(text))
        })
    }

    /// Enters the macro whose name lies between the cursor and `end`, unless it is entered already.
    #[inline]
    pub(super) fn replace(&mut self, cx: &mut Context<'_>, id: NameId, end: usize) -> Resume {
        let call = self.stack.cursor_mut().advance_to(end);
        let (Some(definition), None) = (self.macros.get(id), self.stack.frame_replacing(id)) else {
            return self.copy(cx, call, |name| {
                format!("{} is already being replaced, so it stays", clip_name(name))
            });
        };
        let index = self.stack.calls();
        cx.check_depth(index + 1)?;
        let result_start = match self.stack.directive() {
            Some(_) => self.stack.replaced().as_str().len(),
            None => cx.written(),
        };
        let since = self.stack.cursor_mut().note_construction(call.start);
        self.stack
            .push_replacement(id, call, definition.body.clone(), result_start);
        if let Some(linter) = &mut self.linter {
            linter.replacement(cx, definition, &self.stack);
        }
        let name = || definition.name.as_str();
        let event = || {
            let (call, _) = self.stack.call(index);
            Event::at(call).named(name()).since(since)
        };
        cx.step(self, StepKind::Call, event, || {
            let body = describe_text(definition.body.as_str());
            format!("{} is replaced by {body}", clip_name(name()))
        })
    }

    #[inline]
    pub(super) fn end_replacement(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(ended) = self.stack.pop_replacement() else {
            return Ok(());
        };
        let name = || self.macros.name(ended.id);
        let produced = || match self.stack.directive() {
            Some(_) => {
                let result = &self.stack.replaced().as_str()[ended.result_start..];
                Produced::Text(result.trim_ascii_start())
            }
            None => Produced::OutputFrom(ended.result_start),
        };
        let event = || {
            Event::at(self.stack.cursor().text().span_at(ended.call.clone()))
                .named(name())
                .with(Detail::Returned(produced()))
        };
        cx.step(self, StepKind::Return, event, || match produced() {
            Produced::Text(text) => format!("{} gives {}", clip_name(name()), describe_text(text)),
            Produced::OutputFrom(_) => format!("the replacement of {} ends", clip_name(name())),
        })
    }

    /// Puts 1 or 0 in the condition for the `DEFINED (name)` whose first word ends at `word_end`.
    pub(super) fn decide_defined(&mut self, cx: &mut Context<'_>, word_end: usize) -> Resume {
        let mut tokens = Tokens::new(self.stack.cursor().source(), word_end);
        let (name, end) = match [tokens.next(), tokens.next(), tokens.next()] {
            [Some(open), Some(name), Some(close)]
                if (open.text, name.kind, close.text) == ("(", TokenKind::Name, ")") =>
            {
                (name.range(), close.range().end)
            }
            _ => return self.treat_as_name(cx, word_end),
        };
        let range = self.stack.cursor_mut().advance_to(end);
        let term = self.stack.cursor().text().text_at(range);
        let name = term.span_at(name).as_str();
        let is_defined = self.macros.id(name).is_some();
        self.append_to_operand(cx, if is_defined { "1" } else { "0" }, term.span())?;
        let event = || Event::at(term.span()).named(name);
        cx.step(self, StepKind::Insert, event, || {
            format!("DEFINED ({}) is {is_defined}", clip_name(name))
        })
    }

    /// Removes the comment at the cursor and the comment lines just below it, but for their line
    /// endings.
    pub(super) fn remove_comments(&mut self, cx: &mut Context<'_>) -> Resume {
        let cursor = self.stack.cursor_mut();
        let (range, lines) = cursor.skip_comments(LINE_ENDINGS.len());
        let since = cursor.note_copy(range.clone());
        let comments = self.stack.cursor().text().span_at(range);
        if let Some(linter) = &mut self.linter {
            linter.comment(cx, comments);
        }
        if cx.wants_transfers() {
            transfers::line_endings(cx, comments);
        }
        cx.write(&LINE_ENDINGS[..lines]);
        let event = || Event::at(comments).since(since);
        cx.step(self, StepKind::Text, event, || match lines {
            0 | 1 => "a comment is removed".into(),
            _ => format!("{lines} comments are removed"),
        })
    }

    /// Reports the string at the cursor. The rest of its line is then copied as it is.
    #[cold]
    pub(super) fn report_unclosed_string(&mut self, cx: &mut Context<'_>) -> Resume {
        let cursor = self.stack.cursor_mut();
        let string = cursor.take_line_as_run();
        let error = unclosed_string(cursor.text().span_at(string));
        cx.error(self, *error)
    }

    /// Copies a part of the innermost text, as a step.
    #[inline]
    fn copy(
        &mut self,
        cx: &mut Context<'_>,
        range: Range<usize>,
        describe: impl Fn(&str) -> String,
    ) -> Resume {
        let cursor = self.stack.cursor_mut();
        let since = cursor.note_copy(range.clone());
        let text = cursor.text().text_at(range);
        if let Some(linter) = &mut self.linter {
            linter.text(cx, text.span(), &self.stack, &self.macros);
        }
        if self.stack.directive().is_some() {
            self.append_to_operand(cx, text.as_str(), text.span())?;
        } else {
            if cx.wants_transfers() {
                transfers::text(cx, text.span(), &self.macros);
            }
            cx.write(text.as_str());
        }
        let event = || Event::at(text.span()).since(since);
        cx.step(self, StepKind::Text, event, || describe(text.as_str()))
    }

    fn append_to_operand(&mut self, cx: &Context<'_>, text: &str, source: Span<'_>) -> Resume {
        cx.check_growth(self, text.len())?;
        self.stack.append_to_operand(text, source);
        Ok(())
    }

    /// Handles a `DEFINED` with no `(name)` after it, which may be a macro like any other.
    fn treat_as_name(&mut self, cx: &mut Context<'_>, end: usize) -> Resume {
        let rest = self.stack.cursor().rest();
        if let Some(id) = self.macros.id(rest.at(rest.start..end).as_str()) {
            return self.replace(cx, id, end);
        }
        let word = self.stack.cursor_mut().advance_to(end);
        self.copy_run(cx, word)
    }
}
