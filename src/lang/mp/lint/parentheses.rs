//! Finds the parenthesis that is most likely to blame for an unbalanced call.
//!
//! The macro processor counts every parenthesis, so it notices a missing or a stray one far from
//! the mistake. People pair them within a line, a comment or a string, or else put them at the ends
//! of the lines that open and close a block. The culprit is the first pair that does neither.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::assembler::{Region, indentation, is_first_on_line, line_after, line_before};
use crate::engine::Diagnostic;
use crate::lang::common::SpanExt;
use crate::lang::common::search::find_within;
use crate::lang::mp::syntax::{Builtin, Lexer, Shape, Word, is_symbol, trim};
use crate::lang::mp::text::MappedText;
use crate::source::{Span, Text};

pub const CLOSED_EARLY: &str = "closed-early";
/// The maximum number of bytes that are searched for a culprit, or for the evidence after it.
const MAX_SEARCH: usize = 32 * 1024;

/// A parenthesis, and what is wrong with it.
pub struct Culprit {
    at: Text,
    reason: &'static str,
    help: String,
    /// The start of a line that its partner should come before.
    partner_before: Option<Text>,
}

/// Moves an error from the start of its call to the culprit, if there is one.
pub fn blame(mut error: Diagnostic, culprit: Option<Culprit>) -> Diagnostic {
    let Some(Culprit {
        at,
        reason,
        help,
        partner_before,
    }) = culprit
    else {
        return error;
    };
    let call = std::mem::replace(&mut error.at, at);
    error.message = format!("{}: {reason}", error.message);
    if let Some(next) = partner_before {
        return error
            .related(next.span(), "its `)` belongs before this definition")
            .help(help);
    }
    let start = call.range().start;
    error
        .related(call.span_at(start..start), "the call begins here")
        .help(help)
}

/// The offsets of the parentheses in a range that the macro processor counts.
fn parentheses(text: &str, range: Range<usize>, lexer: Lexer) -> impl Iterator<Item = usize> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        loop {
            let found = find_within(text, at..range.end, [b'(', b')', lexer.lead_byte()]);
            let byte = *text.as_bytes()[..range.end].get(found)?;
            let quoted = lexer
                .after_meta(text, found)
                .and_then(|after| lexer.quoted(text, after));
            at = quoted.map_or(found + 1, |quoted| quoted.end).min(range.end);
            if matches!(byte, b'(' | b')') {
                return Some(found);
            }
        }
    })
}

/// How the parentheses of a range pair up.
struct Pairs {
    /// The pairs that span several lines, in the order in which they close.
    multiline: Vec<(usize, usize)>,
    /// Outermost first.
    unclosed: Vec<usize>,
}

impl Pairs {
    fn of(text: &str, range: Range<usize>, lexer: Lexer) -> Self {
        let (mut multiline, mut unclosed) = (Vec::new(), Vec::new());
        let (mut line_start, mut searched) = (range.start, range.start);
        let end = range.end.min(range.start + MAX_SEARCH);
        for at in parentheses(text, range.start..end, lexer) {
            let line_end = memchr::memrchr(b'\n', &text.as_bytes()[searched..at]);
            line_start = line_end.map_or(line_start, |distance| searched + distance + 1);
            searched = at;
            if text.as_bytes()[at] == b'(' {
                unclosed.push(at);
            } else if let Some(open) = unclosed.pop().filter(|&open| open < line_start) {
                multiline.push((open, at));
            }
        }
        Self {
            multiline,
            unclosed,
        }
    }
}

fn indentation_at(text: &str, offset: usize) -> usize {
    indentation(line_before(text, offset))
}

fn starts_with_keyword(text: &str, keywords: &[&str]) -> bool {
    let first = Word::read(trim(text), 0).map_or("", |(word, _)| word.as_str());
    keywords
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(first))
}

/// Whether the parenthesis at `open` begins a body, a branch or the text of a loop.
fn opens_block(text: &str, open: usize) -> bool {
    let before = line_before(text, open).trim_end();
    let is_keyword = |word: Word<'_>| starts_with_keyword(word.as_str(), &["THEN", "ELSE"]);
    before.is_empty()
        || before.ends_with(')')
        || trim(line_after(text, open + 1)).is_empty()
        || Word::all_in(before).last().is_some_and(is_keyword)
        || Word::all_in(before).any(|word| word.as_str().eq_ignore_ascii_case("LOCAL"))
}

/// The start of the first line after the one at `from` on which a definition begins, and which is
/// indented no further than `depth`. The text before it belongs to the call that is being examined.
fn next_definition(text: &str, range: Range<usize>, depth: usize, lexer: Lexer) -> Option<usize> {
    let end = range.end.min(range.start + MAX_SEARCH);
    let starts = memchr::memchr_iter(b'\n', &text.as_bytes()[range.start..end]);
    starts
        .map(|distance| range.start + distance + 1)
        .find(|&start| {
            let line = line_after(text, start);
            let call = line.trim_start().strip_prefix(lexer.metacharacter());
            let name = call.and_then(|call| Word::read(call.trim_start_matches('*'), 0));
            let builtin = name.and_then(|(name, _)| Builtin::named(name, lexer.dialect));
            builtin.is_some_and(|it| it.shape == Shape::Definition) && indentation(line) <= depth
        })
}

fn escape_help(parenthesis: char, lexer: Lexer) -> String {
    let meta = lexer.metacharacter();
    let opposite = if parenthesis == '(' { ')' } else { '(' };
    format!(
        "parentheses count in comments and strings too; add its {opposite}, or write {meta}1{parenthesis}"
    )
}

/// The `(` that most likely lacks its partner, in a call that is open where its text ends.
pub fn unclosed(call: &MappedText, lexer: Lexer) -> Option<Culprit> {
    let (text, Range { start, end }) = (call.text.buffer().text(), call.text.range());
    let next = next_definition(text, start..end, indentation_at(text, start), lexer);
    let Pairs {
        multiline,
        unclosed,
    } = Pairs::of(text, start..next.unwrap_or(end), lexer);
    let spanning = || {
        let closed = multiline.iter().map(|&(open, close)| (open, Some(close)));
        closed.chain(unclosed.iter().map(|&open| (open, None)))
    };
    let in_prose = spanning().filter(|&(open, close)| {
        let goes_on_in_comment = close.is_some_and(|it| Region::at(text, it) == Region::Comment);
        Region::at(text, open) != Region::Code && !goes_on_in_comment && !opens_block(text, open)
    });
    let in_prose = in_prose.map(|(open, _)| open).min();
    let in_code = || {
        let is_continued = |open| trim(line_after(text, open)).ends_with([',', '+', '-', '*', '(']);
        let inline = spanning().map(|(open, _)| open).filter(|&open| {
            Region::at(text, open) == Region::Code
                && !opens_block(text, open)
                && !is_continued(open)
        });
        // Of several on one line, the innermost is reported.
        let first = inline.clone().min()?;
        inline
            .filter(|&open| open <= first + line_after(text, first).len())
            .max()
    };
    // A block that is closed by a `)` which is indented less has taken that of the block around it.
    let inner_block = || {
        let pair = multiline.iter().find(|&&(open, close)| {
            is_first_on_line(text, close)
                && indentation_at(text, close) < indentation_at(text, open)
        });
        pair.map(|&(open, _)| open)
    };
    let inner = in_prose.or_else(in_code).or_else(inner_block);
    let open = inner.or(unclosed.last().copied())?;
    // The start of the call is as good a place, unless a body of several lines was left open.
    let is_body = opens_block(text, open) && text[open..end].trim_end().contains('\n');
    if in_prose.is_none() && !is_body && !text[start..open].contains('\n') {
        return None;
    }
    Some(Culprit {
        at: call.place(open..open + 1).to_text(),
        reason: "this `(` most likely lacks its partner",
        help: in_prose.map_or_else(|| "add its `)`".into(), |_| escape_help('(', lexer)),
        partner_before: next
            .filter(|_| inner.is_none())
            .map(|at| call.place(at..at).to_text()),
    })
}

/// The `)` in a call that most likely closes a block too early.
fn stray(text: &str, call: Range<usize>, lexer: Lexer) -> Option<usize> {
    let Pairs { multiline, .. } = Pairs::of(text, call, lexer);
    let ends_block = |close: usize| {
        let rest = trim(line_after(text, close + 1));
        is_first_on_line(text, close)
            || rest.starts_with('(')
            || starts_with_keyword(rest, &["THEN", "ELSE", "FI", "LOCAL"])
    };
    let candidates = || {
        multiline
            .iter()
            .copied()
            .filter(|&(_, close)| !ends_block(close))
    };
    let in_prose = candidates().find(|&(open, close)| {
        Region::at(text, close) != Region::Code && Region::at(text, open) != Region::Comment
    });
    let in_code = || {
        candidates().find(|&(open, close)| {
            let rest = line_after(text, close + 1);
            let following = text[close + 1 + rest.len()..]
                .lines()
                .find(|it| !trim(it).is_empty());
            let goes_on = following.is_some_and(|it| {
                indentation(it) > indentation_at(text, open) || trim(it).starts_with(')')
            });
            opens_block(text, open) && (goes_on || rest.bytes().any(is_symbol))
        })
    };
    in_prose.or_else(in_code).map(|(_, close)| close)
}

/// The first `)` in a range that closes nothing, and is not in a comment or a string.
fn first_surplus(text: &str, range: Range<usize>, lexer: Lexer) -> Option<usize> {
    let mut depth = 0usize;
    parentheses(text, range, lexer).find(|&at| {
        let is_open = text.as_bytes()[at] == b'(';
        let is_surplus = !is_open && depth == 0;
        depth = if is_open {
            depth + 1
        } else {
            depth.saturating_sub(1)
        };
        is_surplus && Region::at(text, at) == Region::Code
    })
}

/// The `)` that has ended a branch early, in a conditional that lacks its FI.
pub fn closed_early(call: &MappedText, lexer: Lexer) -> Option<Culprit> {
    let (text, range) = (call.text.buffer().text(), call.text.range());
    let surplus = first_surplus(
        text,
        range.end..text.len().min(range.end + MAX_SEARCH),
        lexer,
    )?;
    if !starts_with_keyword(line_after(text, surplus + 1), &["ELSE", "FI"]) {
        return None;
    }
    let close = stray(text, range.clone(), lexer).unwrap_or(range.end - 1);
    Some(Culprit {
        at: call.place(close..close + 1).to_text(),
        reason: "this `)` ends the branch early",
        help: escape_help(')', lexer),
        partner_before: None,
    })
}

/// For each file, the next surplus `)`, so that the file is searched only once.
#[derive(Clone, Default)]
pub struct SurplusSearch(Rc<HashMap<usize, Surplus>>);

#[derive(Clone)]
struct Surplus {
    /// There is none in this range; it ends at the one that was found, or with the file.
    clear: Range<usize>,
    /// Whether there is none, or it has been blamed on a call.
    is_settled: bool,
}

impl SurplusSearch {
    /// Checks a call with a body, in a file and outside every other call. The file ends at `limit`.
    pub fn check(&mut self, call: Span<'_>, limit: usize, lexer: Lexer) -> Option<Diagnostic> {
        let (text, file) = (call.buffer.text(), Rc::as_ptr(call.buffer).addr());
        let is_known = |it: &Surplus| (it.clear.start..=it.clear.end).contains(&call.end);
        if !self.0.get(&file).is_some_and(is_known) {
            let found = first_surplus(text, call.end..limit, lexer);
            let surplus = Surplus {
                clear: call.end..found.unwrap_or(limit),
                is_settled: found.is_none(),
            };
            Rc::make_mut(&mut self.0).insert(file, surplus);
        }
        let surplus = self.0.get(&file).filter(|it| !it.is_settled)?.clear.end;
        let close = blamed_for(text, call.start..call.end, surplus, lexer)?;
        Rc::make_mut(&mut self.0).get_mut(&file)?.is_settled = true;
        let (close, surplus) = (call.at(close..close + 1), call.at(surplus..surplus + 1));
        let message = if surplus.line() == close.line() {
            "this `)` ends the body; a later one on this line is left over".into()
        } else {
            format!(
                "this `)` ends the body; the one on line {} is left over",
                surplus.line()
            )
        };
        let warning = Diagnostic::warning(CLOSED_EARLY, message, close)
            .related(surplus, "this one is copied to the output");
        Some(warning.help(escape_help(')', lexer)))
    }
}

/// The `)` in a call that has made the one at `surplus` surplus, if the layout suggests one.
fn blamed_for(text: &str, call: Range<usize>, surplus: usize, lexer: Lexer) -> Option<usize> {
    let last = Some(call.end - 1).filter(|_| surplus - call.end <= MAX_SEARCH)?;
    if surplus < call.end + line_after(text, call.end).len() {
        let ends_line = trim(line_after(text, surplus + 1)).is_empty();
        let has_call = lexer.has_meta(&text[call.end..surplus]);
        let is_clear = Region::at(text, last) != Region::Code || (ends_line && !has_call);
        return stray(text, call, lexer).or(Some(last).filter(|_| is_clear));
    }
    let is_block_end =
        is_first_on_line(text, surplus) || trim(line_after(text, surplus + 1)).is_empty();
    let depth = indentation_at(text, call.start);
    if !is_block_end || next_definition(text, call.end..surplus, depth, lexer).is_some() {
        return None;
    }
    let cuts_prose =
        Region::at(text, last) != Region::Code && !trim(line_after(text, call.end)).is_empty();
    stray(text, call, lexer).or(Some(last).filter(|_| cuts_prose))
}
