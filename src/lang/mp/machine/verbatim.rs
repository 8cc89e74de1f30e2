//! Text that is yielded without being expanded: escapes, brackets, and MPL's literal mode.

use std::borrow::Cow;
use std::ops::Range;

use super::Processor;
use super::frame::Stage;
use super::scan::shown;
use crate::engine::{Context, Event, Flow, Kind, Resume};
use crate::lang::mp::builtin::Action;
use crate::lang::mp::syntax::{Lexis, Piece, is_symbol, needs_rewriting, pieces};
use crate::source::{Span, Text};

impl Processor {
    /// An escape, or a comment, which yields nothing and is no step.
    pub(super) fn yield_escape(&mut self, cx: &mut Context<'_>, text: &str, call: Range<usize>) -> Resume {
        if text.is_empty() {
            self.pass.at = call.end;
            return Ok(());
        }
        self.yield_verbatim(cx, text, call, "an escape")
    }

    /// A bracket whose content begins at `start`.
    pub(super) fn yield_bracket(&mut self, cx: &mut Context<'_>, start: usize) -> Resume {
        let close = match self.reader(cx).close(start) {
            Ok(close) => close,
            Err(stop) => return self.reject_bracket(cx, stop),
        };
        let content = self.pass.span(start..close).to_text();
        let text = self.unquoted(cx, content.as_str(), self.lexis)?;
        self.yield_verbatim(cx, &text, self.pass.at..close + 1, "a bracket")
    }

    fn yield_verbatim(&mut self, cx: &mut Context<'_>, text: &str, call: Range<usize>, what: &str) -> Resume {
        let lengthens_name =
            || text.bytes().all(is_symbol) && self.lexis.ends_in_name(self.pass.span(0..call.start).as_str());
        if self.is_in_mpl_pattern() && !lengthens_name() {
            // There, quoted text is a literal delimiter, so the pattern's parser must be able to tell.
            let meta = self.lexis.metacharacter();
            cx.check_growth(self, text.len().saturating_mul(meta.len_utf8() + 2))?;
            self.collected.extend(text.chars().flat_map(|quoted| [meta, '1', quoted]));
        } else {
            self.deliver(cx, text, call.clone())?;
        }
        self.pass.at = call.end;
        let since = self.pass.trail.copy(call.start, self.pass.buffer.text()[call.clone()].as_bytes());
        let event = || Event::at(self.pass.span(call)).since(since);
        cx.step(self, Kind::Text, event, || format!("{what} gives {} as it stands", shown(text)))
    }

    fn is_in_mpl_pattern(&self) -> bool {
        let frame = self.top();
        let has_pattern = frame.builtin().is_some_and(|own| matches!(own.action, Action::DefineMacro | Action::Match));
        self.dialect().is_mpl() && has_pattern && frame.next == 0 && self.is_in_operand()
    }

    /// A body as MPL's `%*DEFINE` stores it.
    pub(super) fn stored_body(&self, cx: &mut Context<'_>, body: Span<'_>) -> Resume<Text> {
        let text = body.as_str();
        if self.pieces(text, self.lexis).any(|piece| needs_rewriting(piece, text, self.lexis)) {
            return Ok(Text::built("body stored by DEFINE", self.unquoted(cx, text, self.lexis)?));
        }
        Ok(body.to_text())
    }

    /// Makes the innermost frame yield a text unscanned, but for its parameters and comments.
    pub(super) fn go_away_to_literal(
        &mut self,
        cx: &mut Context<'_>,
        text: &Text,
        lexis: Lexis,
        stage: Stage,
    ) -> Resume {
        match self.unquoted(cx, text.as_str(), lexis)? {
            Cow::Borrowed(_) => self.go_away_to(text, stage),
            Cow::Owned(built) => self.go_away_to_built(&Text::built("text of a literal call", built), stage),
        }
        self.pass.plain_until = self.pass.end;
        Ok(())
    }

    /// A text without its comments, with its escapes resolved and in MPL its parameters put in.
    pub(super) fn unquoted<'a>(&self, cx: &mut Context<'_>, text: &'a str, lexis: Lexis) -> Resume<Cow<'a, str>> {
        if self.pieces(text, lexis).all(|piece| matches!(piece, Piece::Plain(_))) {
            return Ok(text.into());
        }
        let text_of = |piece| match piece {
            Piece::Plain(text) | Piece::Escaped(text) => text,
            Piece::Comment(..) => "",
            Piece::Parameter(place) => self.names.own_values()[place].as_str(),
        };
        cx.check_growth(self, self.pieces(text, lexis).map(|piece| text_of(piece).len()).sum())?;
        if cx.wants_reads() {
            for piece in self.pieces(text, lexis) {
                if let Piece::Parameter(place) = piece {
                    self.note_own_read(cx, place, text_of(piece), Flow::Control);
                }
            }
        }
        Ok(self.pieces(text, lexis).map(text_of).collect::<String>().into())
    }

    fn pieces<'a>(&self, text: &'a str, lexis: Lexis) -> impl Iterator<Item = Piece<'a>> {
        pieces(text, lexis, |name| self.dialect().is_mpl().then(|| self.names.own_place(name))?)
    }
}
