//! The steps that write what the parser has passed. The source is copied unchanged. An expansion is
//! written in pieces, each from one line of one text, so that a step has a single place.

use super::Processor;
use crate::engine::{Context, Event, LineProgress, Resume, StepKind};
use crate::lang::u::eval::descriptions;
use crate::lang::u::eval::transfers::{self, PrintedToken};
use crate::lang::u::scan::parser::{OpenCall, Signal};
use crate::lang::u::syntax::token::{Tok, Token, TokenOrigin};
use crate::source::{Span, quote};

impl Processor {
    /// Writes all that comes before the place of a signal.
    #[inline]
    pub(super) fn write_passed(&mut self, signal: Signal, cx: &mut Context<'_>) -> Resume {
        let parser = self.scanner.parser();
        if self.calls.is_empty() {
            let end = match signal {
                Signal::Yield => return Ok(()),
                _ if !parser.calls().is_empty() => return Ok(()),
                Signal::ItemEnd => self.scanner.end_of_passed(),
                _ => self.scanner.tokens()[parser.at()].range().start,
            };
            return self.copy_source(end, cx);
        }
        let end = parser.calls().first().map_or(parser.at(), OpenCall::name);
        while let Some(start) = self.calls.innermost().map(|call| call.unwritten)
            && start < end
        {
            match self.scanner.tokens()[start].kind {
                Tok::Entered | Tok::Omitted => self.pass_block_marker(start, cx)?,
                _ => self.write_tokens(start, end, cx)?,
            }
        }
        Ok(())
    }

    /// Copies the source up to the parser's line, or up to the parser itself on a very long line.
    pub(super) fn copy_whole_lines(&mut self, cx: &mut Context<'_>) -> Resume {
        let pending = self.files.pending(self.scanner.end_of_passed());
        let last_line = pending.as_str().rfind('\n');
        self.copy_source(
            last_line.map_or(pending.end, |at| pending.start + at + 1),
            cx,
        )
    }

    pub(super) fn copy_source(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        let pending = self.files.pending(end);
        if pending.start == pending.end {
            return Ok(());
        }
        let text = pending.to_text();
        self.files.set_copied(end);
        self.write_source(text.span(), cx);
        let progress = &mut self.files.current_mut().progress;
        let since = progress.copy(text.range().start, text.as_str().as_bytes());
        let event = || Event::at(text.span()).since(since);
        cx.step(self, StepKind::Text, event, || {
            format!("{} is copied", quote(text.as_str()))
        })
    }

    pub(super) fn write_source(&mut self, text: Span<'_>, cx: &mut Context<'_>) {
        if self.layout.copy(text.as_str()) {
            if cx.wants_transfers() {
                transfers::piece(cx, self.state(), 1, &[], text);
            }
            cx.write(" ");
        }
        if cx.wants_transfers() {
            transfers::source_text(cx, text, &self.macros);
        }
        cx.write(text.as_str());
    }

    /// Writes the layout's piece. What is not among its `printed` tokens counts as made by `at`.
    #[inline]
    pub(super) fn write_piece(&self, at: &Token, printed: &[PrintedToken], cx: &mut Context<'_>) {
        let piece = self.layout.piece();
        if piece.is_empty() {
            return;
        }
        if cx.wants_transfers() {
            transfers::piece(cx, self.state(), piece.len(), printed, self.macros.span(at));
        }
        cx.write(piece);
    }

    pub(super) fn end_item(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.layout.end_item() {
            return Ok(());
        }
        let last = self.scanner.tokens()[self.scanner.parser().passed().saturating_sub(1)];
        self.layout.paren(Tok::RParen);
        self.write_piece(&last, &[], cx);
        let event = || Event::at(self.macros.span(&last));
        cx.step(self, StepKind::Text, event, || {
            "the item is put in parentheses, or it would be a nested initializer".into()
        })
    }

    /// Writes one piece from token `start` on: text of a result, or a fragment or a line of one.
    fn write_tokens(&mut self, start: usize, end: usize, cx: &mut Context<'_>) -> Resume {
        let first = self.scanner.tokens()[start];
        let is_insert = first.kind == Tok::Inserted;
        let mut printed = cx.wants_transfers().then(Vec::new);
        let source = self.lay_out(start + usize::from(is_insert), end, is_insert, &mut printed);
        self.write_piece(&first, printed.as_deref().unwrap_or_default(), cx);
        if is_insert {
            let event = || {
                let name = self.macros.spelling(&first).trim_start_matches('?');
                let source = source.map(|source| self.macros.span(&source));
                self.event_at(&first).named(name).from(source)
            };
            let describe = || descriptions::marker(self.state(), &first);
            return cx.step(self, StepKind::Insert, event, describe);
        }
        if self.layout.piece().is_empty() {
            return Ok(());
        }
        let event = || self.event_at(&source.unwrap_or(first));
        cx.step(self, StepKind::Text, event, || {
            format!("{} is written", quote(self.layout.piece().trim_start()))
        })
    }

    /// Puts the tokens of one piece in the layout, and returns where they were written.
    #[inline]
    fn lay_out(
        &mut self,
        start: usize,
        end: usize,
        is_insert: bool,
        printed: &mut Option<Vec<PrintedToken>>,
    ) -> Option<Token> {
        self.layout.begin_piece();
        let (mut source, mut index) = (None::<Token>, start);
        for token in &self.scanner.tokens()[start..end] {
            match &mut source {
                _ if token.kind.is_marker() => break,
                _ if token.origin != TokenOrigin::Written => {}
                // A line needs a step of its own, for its breakpoint.
                None if is_insert && token.opens_line => break,
                None => source = Some(*token),
                Some(source)
                    if token.opens_line
                        || token.text_id != source.text_id
                        || token.start < source.end =>
                {
                    break;
                }
                Some(source) => source.end = token.end,
            }
            let text_start = self.layout.token(token, &self.macros);
            if let Some(printed) = printed {
                let range = text_start..self.layout.piece().len();
                printed.push(PrintedToken { index, range });
            }
            index += 1;
        }
        self.calls.set_written(index);
        source
    }

    /// Makes a step of the start of an item's block, or of a block that is left out.
    fn pass_block_marker(&mut self, at: usize, cx: &mut Context<'_>) -> Resume {
        let marker = self.scanner.tokens()[at];
        self.calls.set_written(at + 1);
        if marker.kind == Tok::Entered {
            self.scanner.select_item(marker.link as usize);
        }
        let describe = || descriptions::marker(self.state(), &marker);
        cx.step(self, StepKind::Branch, || self.event_at(&marker), describe)
    }

    fn event_at(&self, token: &Token) -> Event<'_> {
        Event {
            since: token.opens_line.then(LineProgress::default),
            ..Event::at(self.macros.span(token))
        }
    }
}
