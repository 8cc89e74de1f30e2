//! Sends the text that a construction yields to the output or to an operand.

use std::ops::Range;

use super::lines::Piece;
use super::processor::Processor;
use super::stack::Stage;
use super::transfers::Slot;
use crate::engine::{Action, Context, Resume, TextSource, Transfer};
use crate::lang::common::search::skip;
use crate::lang::mp::scan::Head;
use crate::lang::mp::syntax::{Word, is_blank};
use crate::lang::mp::text::Value;
use crate::source::Span;

/// Where yielded text comes from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The range of the text being scanned that yields it.
    Scanned,
    /// Text that is delivered unscanned, with the reason; see [`Transfer::literal`].
    Literal(Span<'a>, &'static str),
    /// A parameter or label of the visible call.
    Local(usize),
    Symbol(&'a Head<'a>),
    /// The first operand of the innermost call, from this offset on.
    Operand(usize),
    Computed,
}

/// Yields `text`. `range` is the text itself, or the call that yields it.
#[inline(always)]
pub fn text(
    p: &mut Processor,
    cx: &mut Context<'_>,
    text: &str,
    range: Range<usize>,
    source: Source<'_>,
) -> Resume {
    cx.check_growth(p, text.len())?;
    let is_special = cx.wants_transfers() | p.output.destination().is_selective;
    if is_special || !p.output.try_write(cx, text) {
        text_slowly(p, cx, text, range, source);
    }
    Ok(())
}

#[cold]
fn text_slowly(
    p: &mut Processor,
    cx: &mut Context<'_>,
    text: &str,
    range: Range<usize>,
    source: Source<'_>,
) {
    let is_literal = is_literal(p, &range, source);
    let skipped = if !is_literal && skips_blanks(p) {
        skip(text, 0, is_blank)
    } else {
        0
    };
    let text = &text[skipped..];
    if cx.wants_transfers() {
        report_transfer(p, cx, text, skipped, range.clone(), source);
    }
    if !p.output.try_write(cx, text) {
        let piece = Piece {
            text,
            source: p.scanner.cursor().span(range),
            is_outside_calls: p.stack.top().stage == Stage::File,
        };
        p.output.lines_mut().write(cx, piece);
    }
    if is_literal
        && !text.is_empty()
        && p.output.destination().is_selective
        && let Some(frame) = p.output.collector().and_then(|it| p.stack.get_mut(it))
    {
        frame.extra_mut().literal_end = Some(p.output.collected().len());
    }
}

/// Whether `text`, which ends at `end`, is a whole operand. It can then be passed with [`operand`].
#[inline]
pub fn is_whole_operand(p: &Processor, text: &str, end: usize) -> bool {
    end == p.cursor().end
        && p.is_in_operand()
        && p.output.collected().len() == p.stack.top().start
        && p.stack.top().extra.is_none()
        && (!p.output.destination().is_selective
            || text.bytes().next().is_some_and(|first| !is_blank(first)))
}

/// Yields a whole operand. It is not copied, and keeps its place in the source.
#[inline]
pub fn operand(
    p: &mut Processor,
    cx: &mut Context<'_>,
    value: Value,
    range: Range<usize>,
    source: Source<'_>,
) {
    if cx.wants_transfers() {
        report_transfer(p, cx, value.as_str(), 0, range, source);
    }
    p.env.push_value(value);
}

/// Whether white space at the start of the next text is dropped: in MPL, at the start of an
/// argument after or before an implied blank, and in the result of a spacer call.
fn skips_blanks(p: &Processor) -> bool {
    let collector = p.output.collector().map(|index| p.stack.frame(index));
    p.output.destination().is_selective
        && collector.is_some_and(|frame| {
            let trims = frame
                .current_delimiter()
                .is_some_and(|it| it.trims_argument);
            frame.start == p.output.collected().len() && (trims || frame.stage == Stage::Spacer)
        })
}

fn is_literal(p: &Processor, range: &Range<usize>, source: Source<'_>) -> bool {
    match source {
        Source::Scanned => range.start < p.cursor().literal_until,
        Source::Literal(..) => true,
        Source::Symbol(head) => head.is_literal,
        Source::Operand(_) => p.stack.top().is_literal,
        Source::Local(_) | Source::Computed => false,
    }
}

/// Where a symbol's value is read from. One from the command line was never stored by a transfer.
pub fn symbol_source(p: &Processor, head: &Head<'_>, offset: usize) -> TextSource<'static> {
    match p.env.globals().get(head.word()) {
        Some(definition) if definition.defined_at.is_none() => TextSource::Computed,
        _ => Slot::global(head.word(), p.dialect()).source(offset),
    }
}

/// `text` is what `source` yields, without its first `skipped` bytes.
#[cold]
fn report_transfer(
    p: &Processor,
    cx: &mut Context<'_>,
    text: &str,
    skipped: usize,
    range: Range<usize>,
    source: Source<'_>,
) {
    let Some(to) = p.output.next_address(cx, text) else {
        return;
    };
    let cursor = p.cursor();
    let copy = match p.output.collector() {
        Some(_) => Action::Internal,
        None => Action::Write,
    };
    let (from, action) = match source {
        Source::Scanned => (
            TextSource::Span(cursor.span(range.start + skipped..range.end)),
            copy,
        ),
        Source::Literal(span, _) => (TextSource::Span(span), copy),
        Source::Local(number) => (
            Slot::Value(p.env.local_index(number)).source(skipped),
            Action::Insert,
        ),
        Source::Symbol(head) => (symbol_source(p, head, skipped), Action::Insert),
        Source::Operand(offset) => (
            Slot::Value(p.operand_index(0)).source(offset + skipped),
            Action::Builtin,
        ),
        Source::Computed => (TextSource::Computed, Action::Builtin),
    };
    let at = cursor.place(range.clone());
    let (length, reason) = literal_prefix(p, text, &range, source).unzip();
    let length = length.unwrap_or(text.len());
    cx.note_transfer(Transfer::new(from, to, length, action, at).literal(reason));
    if length < text.len() {
        let rest = cursor.span(range.start + skipped + length..range.end);
        let to = to.store.at(to.offset + length);
        let (from, at) = (TextSource::Span(rest), cursor.place(rest.start..rest.end));
        cx.note_transfer(Transfer::new(from, to, text.len() - length, action, at));
    }
}

/// The length of the start of `text` in which names were not recognised, and the reason. Only
/// scanned text can have a rest.
fn literal_prefix(
    p: &Processor,
    text: &str,
    range: &Range<usize>,
    source: Source<'_>,
) -> Option<(usize, &'static str)> {
    let (cursor, meta) = (p.cursor(), p.scanner.lexer().metacharacter());
    let reason = match source {
        Source::Literal(_, reason) => reason,
        Source::Scanned if !is_literal(p, range, source) => {
            let before = cursor.span(0..range.start).as_str();
            before
                .strip_suffix(meta)?
                .strip_suffix('1')?
                .strip_suffix(meta)?;
            let (_, end) = Word::read(text, 0)?;
            return Some((end, "after an escaped metacharacter"));
        }
        _ if !is_literal(p, range, source) => return None,
        _ if p.files.is_switched_off() => "in a source that $NOMACRO or $NOMPL opens",
        Source::Scanned if !p.stack.top().is_literal => {
            let length = text.len().min(cursor.literal_until - range.start);
            return Some((length, "part of a call that failed"));
        }
        _ => "the result of a literal call",
    };
    Some((text.len(), reason))
}
