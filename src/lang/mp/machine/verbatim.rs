//! Text that is yielded without being expanded: escapes, brackets, and MPL's literal mode.

use std::ops::Range;

use super::Processor;
use super::frame::Stage;
use super::wording::shown;
use crate::engine::{Context, Event, Flow, Resume, StepKind};
use crate::lang::mp::builtin::Action;
use crate::lang::mp::passage::Passage;
use crate::lang::mp::syntax::{Piece, is_symbol, pieces};

impl Processor {
    /// An escape, or a comment, which yields nothing and is no step.
    pub(super) fn yield_escape(
        &mut self,
        cx: &mut Context<'_>,
        text: &str,
        call: Range<usize>,
    ) -> Resume {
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
        let content = self.pass.passage(start..close);
        let content = self
            .unquoted(cx, &content, "text of a bracket")?
            .unwrap_or(content);
        self.yield_verbatim(
            cx,
            content.text.as_str(),
            self.pass.at..close + 1,
            "a bracket",
        )
    }

    fn yield_verbatim(
        &mut self,
        cx: &mut Context<'_>,
        text: &str,
        call: Range<usize>,
        what: &str,
    ) -> Resume {
        let lengthens_name = || {
            text.bytes().all(is_symbol)
                && self
                    .lexis
                    .ends_in_name(self.pass.span(0..call.start).as_str())
        };
        if self.is_in_mpl_pattern() && !lengthens_name() {
            // There, quoted text is a literal delimiter, so the pattern's parser must be able to tell.
            let meta = self.lexis.metacharacter();
            cx.check_growth(self, text.len().saturating_mul(meta.len_utf8() + 2))?;
            self.collected
                .extend(text.chars().flat_map(|quoted| [meta, '1', quoted]));
        } else {
            self.deliver(cx, text, call.clone())?;
        }
        self.pass.at = call.end;
        let written = self.pass.span(call.clone()).to_text();
        let since = self.pass.note_copy(call.start, written.as_str());
        let event = || Event::at(self.pass.place(call)).since(since);
        cx.step(self, StepKind::Text, event, || {
            format!("{what} gives {} as it stands", shown(text))
        })
    }

    fn is_in_mpl_pattern(&self) -> bool {
        let frame = self.top();
        let has_pattern = frame
            .builtin()
            .is_some_and(|own| matches!(own.action, Action::DefineMacro | Action::Match));
        self.dialect().is_mpl() && has_pattern && frame.next == 0 && self.is_in_operand()
    }

    /// Makes the innermost frame yield a text unscanned, but for its parameters, comments and escapes.
    pub(super) fn go_away_to_literal(
        &mut self,
        cx: &mut Context<'_>,
        written: &Passage,
        stage: Stage,
    ) -> Resume {
        let rewritten = self.unquoted(cx, written, "text of a literal call")?;
        self.go_away_to_passage(rewritten.as_ref().unwrap_or(written), stage);
        self.held += rewritten.as_ref().map_or(0, Passage::heap_size);
        self.pass.plain_until = self.pass.end;
        Ok(())
    }

    /// A text without its comments, with its escapes resolved and in MPL its parameters put in;
    /// `None` if it has none of these.
    pub(super) fn unquoted(
        &self,
        cx: &mut Context<'_>,
        written: &Passage,
        label: &'static str,
    ) -> Resume<Option<Passage>> {
        let text = written.text.as_str();
        let pieces = || {
            pieces(text, self.lexis, |name| {
                self.dialect()
                    .is_mpl()
                    .then(|| self.names.own_place(name))?
            })
        };
        let kept = pieces()
            .filter(|piece| piece.parameter.is_none())
            .map(|piece| piece.place.len());
        if kept.sum::<usize>() == text.len() {
            return Ok(None);
        }
        let argument = |place: usize| self.names.own_value(place).as_str();
        let length = |piece: Piece| {
            piece
                .parameter
                .map_or(piece.place.len(), |place| argument(place).len())
        };
        cx.check_growth(
            self,
            pieces()
                .map(|piece| length(piece) + Passage::PIECE_WEIGHT)
                .sum(),
        )?;
        if cx.wants_reads() {
            for place in pieces().filter_map(|piece| piece.parameter) {
                self.note_own_read(cx, place, argument(place), Flow::Control);
            }
        }
        Ok(Some(written.rewritten(
            label,
            pieces().map(|piece| (piece.place, piece.parameter.map(argument))),
        )))
    }
}
