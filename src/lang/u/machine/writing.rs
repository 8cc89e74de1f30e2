//! Writes what the parser has passed. The source goes out as it stands; an expansion goes out in pieces,
//! each written on one line in one place, so that a step can say where its output came from.

use super::Expander;
use super::calls::Call;
use crate::engine::{Context, Event, LineProgress, Resume, StepKind};
use crate::lang::u::definition::Shape;
use crate::lang::u::parser::{OpenCall, Signal};
use crate::lang::u::spelling::short;
use crate::lang::u::token::{Birth, Tok, Token};
use crate::source::quote;

impl Expander {
    /// Writes all that comes before the place of a signal.
    #[inline]
    pub(super) fn catch_up(&mut self, signal: Signal, cx: &mut Context<'_>) -> Resume {
        if self.calls.is_empty() {
            let end = match signal {
                Signal::Horizon => return Ok(()),
                _ if !self.parser.calls.is_empty() => return Ok(()),
                Signal::ItemEnd => self.end_of_passed(),
                _ => self.tokens[self.parser.at()].range().start,
            };
            return self.copy_source(end, cx);
        }
        let end = self
            .parser
            .calls
            .first()
            .map_or(self.parser.at(), OpenCall::name);
        while let Some(start) = self
            .calls
            .last()
            .map(|call| call.unwritten)
            .filter(|&start| start < end)
        {
            match self.tokens[start].kind {
                Tok::Entered | Tok::Omitted => self.pass_block_marker(start, cx)?,
                _ => self.write_piece(start, end, cx)?,
            }
        }
        Ok(())
    }

    /// Copies the source up to the line in which the parser is, or up to the parser on a very long line.
    pub(super) fn copy_whole_lines(&mut self, cx: &mut Context<'_>) -> Resume {
        let end = self.end_of_passed().max(self.copied);
        let pending = self.source.lexer.text().span_at(self.copied..end).as_str();
        self.copy_source(
            pending
                .rfind('\n')
                .map_or(end, |newline| self.copied + newline + 1),
            cx,
        )
    }

    pub(super) fn copy_source(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        if end <= self.copied {
            return Ok(());
        }
        let span = self
            .source
            .lexer
            .text()
            .span_at(std::mem::replace(&mut self.copied, end)..end);
        let text = span.as_str();
        if self.layout.copy(text) {
            cx.write(" ");
        }
        cx.write(text);
        let since = self.source.trail.copy(span.start, text.as_bytes());
        cx.step(
            self,
            StepKind::Text,
            || Event::at(span).since(since),
            || format!("{} is copied", quote(text)),
        )
    }

    pub(super) fn end_item(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.layout.end_item() {
            return Ok(());
        }
        self.write_paren(Tok::RParen, cx);
        let event = || {
            Event::at(
                self.macros
                    .span(&self.tokens[self.parser.passed().saturating_sub(1)]),
            )
        };
        cx.step(self, StepKind::Text, event, || {
            "the item is put in parentheses, or it would be a nested initializer".into()
        })
    }

    pub(super) fn write_paren(&mut self, kind: Tok, cx: &mut Context<'_>) {
        self.layout.paren(kind);
        cx.write(&self.layout.piece);
    }

    /// Where the last token that the parser took from the source ends.
    fn end_of_passed(&self) -> usize {
        self.tokens[..self.parser.passed()]
            .last()
            .map_or(0, |token| token.range().end)
    }

    /// Writes one piece from token `start` on: text of a result, or a variable's fragment or a line of it.
    fn write_piece(&mut self, start: usize, end: usize, cx: &mut Context<'_>) -> Resume {
        let first = self.tokens[start];
        let is_insert = first.kind == Tok::Inserted;
        let origin = self.lay_out(start + usize::from(is_insert), end, is_insert);
        if !self.layout.piece.is_empty() {
            cx.write(&self.layout.piece);
        } else if !is_insert {
            return Ok(());
        }
        if is_insert {
            let event = || {
                let name = self.macros.spelling(&first).trim_start_matches('?');
                self.event_at(&first)
                    .named(name)
                    .from(origin.map(|origin| self.macros.span(&origin)))
            };
            return cx.step(self, StepKind::Insert, event, || self.tell_insert(&first));
        }
        let event = || self.event_at(&origin.unwrap_or(first));
        cx.step(self, StepKind::Text, event, || {
            format!("{} is written", quote(self.layout.piece.trim_start()))
        })
    }

    /// Puts the tokens of one piece in the layout, and returns where they were written.
    #[inline]
    fn lay_out(&mut self, start: usize, end: usize, is_insert: bool) -> Option<Token> {
        self.layout.piece.clear();
        let mut origin: Option<Token> = None;
        let mut taken = 0;
        for token in self.tokens[start..end]
            .iter()
            .take_while(|token| !token.kind.is_marker())
        {
            match &mut origin {
                _ if token.birth != Birth::Written => {}
                // A line needs a step of its own, for its breakpoint.
                None if is_insert && token.opens_line => break,
                None => origin = Some(*token),
                Some(origin)
                    if token.opens_line
                        || token.home != origin.home
                        || token.start < origin.end =>
                {
                    break;
                }
                Some(origin) => origin.end = token.end,
            }
            self.layout.token(token, &self.macros);
            taken += 1;
        }
        if let Some(call) = self.calls.last_mut() {
            call.unwritten = start + taken;
        }
        origin
    }

    /// Makes a step of the start of an item's block, or of a block that is left out.
    fn pass_block_marker(&mut self, at: usize, cx: &mut Context<'_>) -> Resume {
        let marker = self.tokens[at];
        if let Some(call) = self.calls.last_mut() {
            call.unwritten = at + 1;
        }
        let item = (marker.kind == Tok::Entered).then_some(marker.link as usize);
        if let Some(item) = item {
            let captures = &mut self.parser.captures;
            captures.captures[captures.items[item].group].current_item = Some(item);
        }
        cx.step(
            self,
            StepKind::Branch,
            || self.event_at(&marker),
            || self.tell_block(&marker, item),
        )
    }

    fn tell_insert(&self, marker: &Token) -> String {
        let index = marker.link as usize;
        let value = self.brief(self.parser.captures.captures[index].tokens.clone());
        format!(
            "{} is replaced by {value}",
            self.variable_name(marker, index)
        )
    }

    fn tell_block(&self, marker: &Token, item: Option<usize>) -> String {
        let captures = &self.parser.captures;
        let Some(item) = item.map(|item| &captures.items[item]) else {
            return format!(
                "{} matched nothing, and gives nothing",
                self.variable_name(marker, marker.link as usize)
            );
        };
        let (name, group) = (
            self.variable_name(marker, item.group),
            &captures.captures[item.group],
        );
        let value = self.brief(item.tokens.clone());
        match self
            .owner_of(item.group)
            .map(|call| self.macros[call.id].pattern[group.element].shape)
        {
            Some(Shape::Group { repeats: false, .. }) => {
                format!("{name} matched {value}: its block is written")
            }
            _ => format!(
                "the block of {name} is written for item {} of {}, {value}",
                item.number, group.count
            ),
        }
    }

    /// A marker inside an argument comes from an outer expansion, whose macro is then named too.
    fn variable_name(&self, marker: &Token, capture: usize) -> String {
        let name = short(self.macros.spelling(marker));
        match (self.owner_of(capture), self.calls.last()) {
            (Some(owner), Some(innermost)) if owner.root != innermost.root => {
                format!("{name} of the outer {}", self.name_of(owner.id))
            }
            _ => name,
        }
    }

    fn owner_of(&self, capture: usize) -> Option<&Call> {
        self.calls
            .iter()
            .rfind(|call| self.parser.captures.at(call.root, 0) <= capture)
    }

    fn event_at(&self, token: &Token) -> Event<'_> {
        Event {
            since: token.opens_line.then(LineProgress::default),
            ..Event::at(self.macros.span(token))
        }
    }
}
