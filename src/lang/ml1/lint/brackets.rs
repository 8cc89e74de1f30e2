//! Brackets and delimiters that pair up differently from how they were meant.

use super::run::{Run, matcher_for};
use crate::engine::{Diagnostic, Limits};
use crate::lang::common::{SpanExt, clip_name};
use crate::lang::ml1::environment::{Definition, Kinds, System};
use crate::lang::ml1::eval::errors::find_culprit;
use crate::lang::ml1::scan::{Construction, DelimiterSearch, SearchEnd};
use crate::lang::ml1::syntax::{Pattern, STARTLINE};
use crate::source::{Span, Text};

pub const CLOSED_EARLY: &str = "closed-early";
pub const NEVER_CLOSED: &str = "never-closed";
pub const COMMA_SPLITS: &str = "comma-splits";
pub const BRACKETS_LOST: &str = "brackets-lost";

/// The lines after a definition in which a closing bracket may be left over from it.
const MAX_LINES: usize = 60;
/// Bytes after a call in which a closing parenthesis may be left over from it.
const MAX_SEARCHED: usize = 200;

/// Watches for a closing bracket that is left over from the latest definition.
#[derive(Clone, Default)]
pub struct Bodies {
    latest: Option<Body>,
}

/// A macro's body that begins with a literal bracket.
#[derive(Clone)]
struct Body {
    name: String,
    /// The bracket that closed that one.
    closing: Text,
    /// Whether more text follows it in the definition.
    goes_on: bool,
    /// S5 at the definition.
    errors: i64,
}

impl Bodies {
    pub fn check_definition(&mut self, run: &mut Run<'_, '_>, definition: &Definition) {
        let (state, top) = (run.state, run.state.stack.top());
        let Some(call) = top.construction.as_ref().filter(|_| top.is_source()) else {
            return;
        };
        self.latest = None;
        let written = call.text.span_at(call.trimmed(call.arguments()));
        if definition.kind != Kinds::MACRO || call.is_plain(call.arguments()) == Some(true) {
            return;
        }
        let (matcher, mut search) = (
            matcher_for(state, written),
            DelimiterSearch::starting_at(written.start),
        );
        let is_closed = |search: &mut DelimiterSearch| {
            search.run(&matcher, &Limits::default(), None) == SearchEnd::Closed
        };
        let closing = match is_closed(&mut search).then(|| search.innermost()).flatten() {
            Some((open, [_, closing]))
                if open.start == written.start && open.definition.is_literal_brackets() =>
            {
                written.at(closing.range())
            }
            _ => return,
        };
        let body = Body {
            name: clip_name(definition.title(0)),
            closing: closing.to_text(),
            goes_on: closing.end < written.end,
            errors: state.variables[System::Errors],
        };
        let mut plain_from = closing.end;
        search.restart(plain_from);
        while is_closed(&mut search) && search.position() > plain_from {
            plain_from = search.position();
            search.restart(plain_from);
        }
        if written
            .at(plain_from..written.end)
            .as_str()
            .ends_with(closing.as_str())
            && body.goes_on
        {
            body.report(
                run,
                written.at(written.end - closing.as_str().len()..written.end),
            );
        } else {
            self.latest = Some(body);
        }
    }

    /// Only the first closing bracket in plain text is considered, and only if it ends its line.
    pub fn check_text(&mut self, run: &mut Run<'_, '_>, text: Span<'_>) {
        let state = run.state;
        let Some(body) = self
            .latest
            .as_ref()
            .filter(|_| state.stack.top().is_source() && !state.is_in_constant())
        else {
            return;
        };
        let line_of = |span: Span<'_>| state.locate(span).line();
        let is_near = |span: Span<'_>| line_of(span) <= line_of(body.closing.span()) + MAX_LINES;
        if let Some(offset) = text.as_str().find(body.closing.as_str()) {
            let extra = text.at(text.start + offset..text.start + offset + body.closing.len());
            let (before, after) = (
                &text.buffer.text()[..extra.start],
                &text.buffer.text()[extra.end..],
            );
            let ends_line = after
                .trim_start_matches(' ')
                .chars()
                .next()
                .is_none_or(|next| next == '\n');
            let is_alone = before
                .trim_end_matches([' ', '\t', STARTLINE])
                .ends_with('\n');
            let has_evidence =
                body.goes_on || is_alone || state.variables[System::Errors] != body.errors;
            if ends_line && has_evidence && !before.ends_with(['-', '=']) && is_near(extra) {
                body.report(run, extra);
            }
        } else if is_near(text) {
            return;
        }
        self.latest = None;
    }
}

impl Body {
    fn report(&self, run: &mut Run<'_, '_>, extra: Span<'_>) {
        if run.is_new(CLOSED_EARLY, self.closing.span()) {
            let message = format!(
                "this `{}` closes the brackets around the body of {}",
                self.closing.as_str(),
                self.name
            );
            let warning = Diagnostic::warning(CLOSED_EARLY, message, self.closing.span())
                .related(extra, "this one is left over")
                .help("remove it, or choose literal brackets that the body does not use");
            run.warn(warning);
        }
    }
}

pub fn check_construction(run: &mut Run<'_, '_>, construction: &Construction) {
    if construction.definition.is_literal_brackets() {
        check_literal_brackets(run, construction);
    } else if construction.definition.meaning.body().is_some()
        && construction.name().as_bytes().ends_with(b"(")
    {
        check_parentheses(run, construction);
    }
}

/// Warns of brackets that protect nothing, and look like part of the text: `a < b and c > d`.
fn check_literal_brackets(run: &mut Run<'_, '_>, skip: &Construction) {
    let (&[opening, closing], false) = (&skip.tokens[..], run.state.operations.is_collecting())
    else {
        return;
    };
    let (buffer, inside) = (
        skip.text.buffer().text(),
        skip.text.span_at(skip.argument(1)),
    );
    let (before, after) = (&buffer[..opening.start], &buffer[closing.end..]);
    let is_operand = |next: Option<char>| next.is_some_and(char::is_alphanumeric);
    let has_operand_before = |text: &str| {
        is_operand(
            text.strip_suffix(' ')
                .and_then(|text| text.chars().next_back()),
        )
    };
    let has_operand_after =
        |text: &str| is_operand(text.strip_prefix(' ').and_then(|text| text.chars().next()));
    let are_operators = has_operand_before(before)
        && has_operand_after(inside.as_str())
        && has_operand_before(inside.as_str())
        && has_operand_after(after);
    if buffer[opening.range()] == *"<"
        && (are_operators || before.ends_with("#include "))
        && matcher_for(run.state, inside)
            .next_name(inside.start, Kinds::ALL)
            .is_none()
        && run.is_new(BRACKETS_LOST, inside.at(opening.range()))
    {
        let warning = Diagnostic::warning(
            BRACKETS_LOST,
            "these are literal brackets, so ML/I removes them",
            inside.at(opening.range()),
        )
        .related(inside.at(closing.range()), "this closes them")
        .help("put another pair around them, or choose other literal brackets");
        run.warn(warning);
    }
}

/// Parentheses do not nest in the call of a macro, so in `F(g(x))` the first `)` closes F.
fn check_parentheses(run: &mut Run<'_, '_>, call: &Construction) {
    let has_open_parenthesis = |&number: &usize| {
        let text = call.slice(call.argument(number));
        call.is_plain(number) == Some(true)
            && text.contains('(')
            && text.rfind('(') > text.rfind(')')
    };
    let Some(number) = (1..=call.arguments()).find(has_open_parenthesis) else {
        return;
    };
    let (buffer, delimiter) = (
        call.text.buffer().text(),
        call.text.span_at(call.tokens[number].range()),
    );
    let end = buffer
        .floor_char_boundary(call.end() + MAX_SEARCHED)
        .min(run.state.stack.top().end());
    let end = buffer[call.end()..end]
        .find('\n')
        .map_or(end, |newline| call.end() + newline);
    let Some(partner) = partner_of(call.text.span_at(call.tokens[0].end..end)) else {
        return;
    };
    let (title, is_last) = (clip_name(call.title()), number == call.arguments());
    let (name, message) = match delimiter.as_str() {
        ")" if is_last && !only_appends_last_argument(call) => {
            (CLOSED_EARLY, format!("this `)` ends the call of {title}"))
        }
        "," => (
            COMMA_SPLITS,
            format!(
                "this comma ends argument {number} of {title}, though it is inside parentheses"
            ),
        ),
        _ => return,
    };
    if run.is_new(name, delimiter) {
        let warning = Diagnostic::warning(name, message, delimiter)
            .related(partner, "the call was probably meant to end here")
            .help("parentheses do not nest in a call: put the argument in literal brackets");
        run.warn(warning);
    }
}

/// The `)` in `text` that pairs with a `(` just before it.
fn partner_of(text: Span<'_>) -> Option<Span<'_>> {
    let mut depth = 1;
    let offset = text.as_str().bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    })?;
    Some(text.at(text.start + offset..text.start + offset + 1))
}

/// Whether the body ends with its only insert of the last argument, so that text which is left over
/// after the call lands where it belongs.
fn only_appends_last_argument(call: &Construction) -> bool {
    let (body, name) = (call.definition.value(), format!("A{}", call.arguments()));
    body.split_once(&name)
        .is_some_and(|(_, rest)| rest.len() == 1)
}

pub fn check_unmatched(run: &mut Run<'_, '_>, search: &DelimiterSearch) {
    let Some(culprit) = find_culprit(run.state, search).filter(|culprit| culprit.is_to_blame)
    else {
        return;
    };
    let text = &run.state.stack.top().text;
    let (name, delimiter) = (text.span_at(culprit.name), text.span_at(culprit.delimiter));
    if run.is_new(NEVER_CLOSED, name) {
        let [opening, closing] =
            [name, delimiter].map(|span| clip_name(&Pattern::literal(span.as_str()).to_display()));
        let message = format!("this is the `{opening}` that most likely lacks its `{closing}`");
        let warning = Diagnostic::warning(NEVER_CLOSED, message, name)
            .related(delimiter, culprit.explanation)
            .help(format!("add the missing `{closing}`"));
        run.warn(warning);
    }
}
