//! Text that is copied without being expanded: runs of plain text, escapes and brackets.

use std::ops::Range;

use super::emit::{self, Source};
use super::output::Sink;
use super::processor::Processor;
use super::stack::Stage;
use super::wording::shown;
use super::{errors, store, warnings};
use crate::engine::{Context, Event, Resume, StepKind};
use crate::lang::common::search::find_within;
use crate::lang::mp::syntax::{Operation, is_symbol, trim};
use crate::source::{Span, quote};

/// The maximum number of bytes of plain text that one step copies.
const MAX_RUN: usize = 16 * 1024;

/// Copies the plain text at the cursor. `text` is the cursor's buffer.
#[inline]
pub fn run(p: &mut Processor, cx: &mut Context<'_>, text: &str) -> Resume {
    let range = p.cursor().at..end_of_run(p, cx, text);
    let run = &text[range.clone()];
    if p.linter.is_some() {
        warnings::plain_text(p, cx, range.clone());
    }
    if emit::is_whole_operand(p, run, range.end) {
        let value = p.cursor().value(range.clone());
        emit::operand(p, cx, value, range.clone(), Source::Scanned);
    } else {
        emit::text(p, cx, run, range.clone(), Source::Scanned)?;
        if p.is_in_operand() && is_trivial(text, range.clone()) {
            p.cursor_mut().at = range.end;
            return Ok(());
        }
    }
    p.cursor_mut().at = range.end;
    let since = p.cursor_mut().note_copy(range.start, run);
    let event = || Event::at(p.cursor().place(range)).since(since);
    cx.step(p, StepKind::Text, event, || describe_run(p, run))
}

#[inline]
fn end_of_run(p: &Processor, cx: &Context<'_>, text: &str) -> usize {
    let cursor = p.cursor();
    let start = cursor.at;
    let contiguous = cursor
        .map()
        .map_or(cursor.end, |map| map.contiguous_end(start));
    let bound = cursor.end.min(contiguous).min(start + MAX_RUN);
    let search = cursor.literal_until.clamp(start, bound)..bound;
    let mut end = p.scanner.lexer().find_meta(text, search);
    if end == start + MAX_RUN {
        end = text.floor_char_boundary(end);
    }
    if p.dialect().is_mpl() && p.output.sink() == Sink::Output {
        end = start
            + p.output
                .lines()
                .piece_length(cx, &text.as_bytes()[start..end]);
    }
    end
}

/// Whether a run in an operand, like the `-1` of `@N-1`, is too small to be a step. It is a step if
/// it includes the start of a line, and more than that line's indentation.
#[inline]
fn is_trivial(text: &str, run: Range<usize>) -> bool {
    let line_end = find_within(text, run.start.saturating_sub(1)..run.end, [b'\n']);
    let is_indentation = || {
        let rest = &text.as_bytes()[line_end + 1..run.end];
        rest.iter().all(|byte| matches!(byte, b' ' | b'\t'))
    };
    run.len() < MAX_RUN / 2 && (line_end == run.end || is_indentation())
}

fn describe_run(p: &Processor, run: &str) -> String {
    let what = match trim(run) {
        "" if run == "\n" => "a line end".into(),
        "" => "white space".into(),
        text => quote(text),
    };
    match p.output.sink() {
        Sink::Output => format!("{what} is copied to the output"),
        Sink::Nowhere => format!("{what} is thrown away, as all text in a macro library is"),
        Sink::Operand(frame) => {
            format!(
                "{what} is collected for {}",
                p.stack.frame(frame as usize).purpose()
            )
        }
    }
}

/// An escape at the cursor, whose characters are `quoted`; or a comment, which is no step.
pub fn escape(p: &mut Processor, cx: &mut Context<'_>, quoted: Range<usize>) -> Resume {
    let call = p.cursor().at..quoted.end;
    if p.linter.is_some() {
        warnings::escapes_in(p, cx, &p.cursor().mapped(call.clone()));
    }
    if !quoted.is_empty() {
        let text = p.cursor().span(quoted).to_text();
        return verbatim(p, cx, text.span(), call, "an escape", "inside an escape");
    }
    if separates_locals(p) {
        emit::text(p, cx, " ", call.clone(), Source::Computed)?;
    }
    p.cursor_mut().at = call.end;
    Ok(())
}

/// In MPL, a comment after the keyword LOCAL separates two names.
fn separates_locals(p: &Processor) -> bool {
    let frame = p.stack.top();
    is_in_mpl_operand(p, 1)
        && frame.operation() == Some(Operation::DefineMacro)
        && p.output.collected().len() >= frame.start + "LOCAL".len()
}

/// A bracket at the cursor, whose content begins at `start`.
pub fn bracket(p: &mut Processor, cx: &mut Context<'_>, start: usize) -> Resume {
    let close = match p.parser(cx).groups().close(start) {
        Ok(close) => close,
        Err(error) => return errors::unclosed_bracket(p, cx, error),
    };
    let written = p.cursor().mapped(start..close);
    let content = store::stored_and_delivered(p, cx, written, "text of a bracket")?;
    let call = p.cursor().at..close + 1;
    verbatim(
        p,
        cx,
        content.text.span(),
        call,
        "a bracket",
        "inside a bracket",
    )
}

fn verbatim(
    p: &mut Processor,
    cx: &mut Context<'_>,
    content: Span<'_>,
    call: Range<usize>,
    what: &str,
    reason: &'static str,
) -> Resume {
    let (text, lexer) = (content.as_str(), p.scanner.lexer());
    let has_pattern = matches!(
        p.stack.top().operation(),
        Some(Operation::DefineMacro | Operation::Match)
    );
    let extends_name = || {
        text.bytes().all(is_symbol) && lexer.ends_in_name(p.cursor().span(0..call.start).as_str())
    };
    if has_pattern && is_in_mpl_operand(p, 0) && !extends_name() {
        // In a pattern, quoted text is a literal delimiter, so it stays escaped for the parser.
        let meta = lexer.metacharacter();
        cx.check_growth(p, text.len().saturating_mul(meta.len_utf8() + 2))?;
        let escaped: String = text.chars().flat_map(|it| [meta, '1', it]).collect();
        emit::text(p, cx, &escaped, call.clone(), Source::Computed)?;
    } else {
        emit::text(p, cx, text, call.clone(), Source::Literal(content, reason))?;
    }
    p.cursor_mut().at = call.end;
    let written = p.cursor().span(call.clone()).to_text();
    let since = p.cursor_mut().note_copy(call.start, written.as_str());
    let event = || Event::at(p.cursor().place(call)).since(since);
    cx.step(p, StepKind::Text, event, || {
        format!("{what} gives {} as it stands", shown(text))
    })
}

fn is_in_mpl_operand(p: &Processor, number: usize) -> bool {
    let frame = p.stack.top();
    p.dialect().is_mpl()
        && (frame.stage, frame.next) == (Stage::Operands, number)
        && p.is_in_operand()
}
