//! The errors of a search: a delimiter, a label or a macro name that was not found.

use std::ops::Range;

use super::culprit::find_culprit;
use super::printout::shown;
use super::report::{Layout, Report};
use super::suggest::{self, LabelHint};
use crate::engine::Diagnostic;
use crate::lang::ml1::eval::level::LabelSearch;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::{Construction, DelimiterSearch, SearchEnd, StrayMarker};
use crate::lang::ml1::syntax::count_newlines;
use crate::source::Span;

/// Messages of one list that a diagnostic gives. The classic print-out gives them all.
const MAX_LISTED: usize = 24;

fn in_top(state: &State, range: Range<usize>) -> Span<'_> {
    state.locate(state.stack.top().text.span_at(range))
}

/// `search` has ended with `outermost`, and maybe others in it, still open.
pub fn unmatched(state: &State, outermost: &Construction, search: &DelimiterSearch) -> Report {
    let mut lines = unmatched_messages(state, search);
    let label_search = state.stack.top().label_search.as_ref();
    lines.extend(label_search.map(|search| missing_label_message(state, search)));

    let name = search
        .innermost()
        .map_or(outermost.tokens[0], |(_, tokens)| tokens[0]);
    let mut diagnostic = Diagnostic::new(&lines[0], in_top(state, name.range()));
    diagnostic
        .notes
        .extend(lines[1..].iter().take(MAX_LISTED).cloned());
    if lines.len() > MAX_LISTED + 1 {
        diagnostic = diagnostic.note(format!("and {} more", lines.len() - MAX_LISTED - 1));
    }
    if let Some(culprit) = find_culprit(state, search) {
        diagnostic = diagnostic.related(in_top(state, culprit.delimiter), culprit.explanation);
    }
    let diagnostic = diagnostic.note(describe_end(state, outermost.end_reason, outermost.end()));
    Report {
        diagnostic,
        layout: Layout::List(outermost.end(), lines),
    }
}

/// Innermost first.
fn unmatched_messages(state: &State, search: &DelimiterSearch) -> Vec<String> {
    let text = state.stack.top().text.buffer().text();
    let mut at = search.text_end();
    let mut line = state.line_in(state.stack.top(), at);
    let mut messages = Vec::new();
    for (depth, open) in search.open().iter().enumerate() {
        line = line.wrapping_add(count_newlines(text, at..open.start));
        at = open.start;
        let (structure, tokens) = (&open.definition.structure, search.tokens(depth));
        let print = |delimiter: usize| structure.delimiters()[delimiter].pattern.to_message();
        let wanted: Vec<String> = structure
            .successors(tokens[tokens.len() - 1].delimiter)
            .map(print)
            .collect();
        let (wanted, noun, name) = (
            wanted.join(" or "),
            open.definition.meaning.noun(),
            print(tokens[0].delimiter),
        );
        messages.push(format!(
            "Delimiter {wanted} of {noun} {name} in line {line} of current text not found"
        ));
    }
    messages.reverse();
    messages
}

/// `search` has reached `end` of the innermost text without finding its label.
pub fn missing_label(state: &State, search: &LabelSearch, end: usize) -> Report {
    let top = state.stack.top();
    let reason = if end < top.end() {
        SearchEnd::Stopped
    } else {
        SearchEnd::Exhausted
    };
    let (message, label) = (missing_label_message(state, search), search.label);
    let diagnostic = Diagnostic::new(&message, state.locate(search.jump.span()))
        .note(describe_end(state, reason, end));
    let rule = if top.is_source() {
        "in the source text, MCGO can only jump forwards"
    } else {
        "a label belongs to one text: MCGO cannot jump into or out of a body or an argument"
    };
    let diagnostic = match suggest::label(state, search) {
        Some(LabelHint::OutOfReach(at)) => diagnostic
            .related(
                at,
                format!("L{label} is placed here, out of the jump's reach"),
            )
            .help(rule),
        Some(LabelHint::Bare(at)) => diagnostic.related(at, "this is plain text").help(format!(
            "a label is placed by an insert, as in {}",
            suggest::as_insert(state, at.as_str())
        )),
        Some(LabelHint::Unused(at)) => diagnostic
            .related(at, "no MCGO jumps to this label")
            .help(format!("did you mean {}?", at.as_str())),
        None => diagnostic.help(rule),
    };
    Report {
        diagnostic,
        layout: Layout::List(end, vec![message]),
    }
}

fn missing_label_message(state: &State, search: &LabelSearch) -> String {
    let top = state.stack.top();
    let line = if top.is_source() {
        state.reader.jump_line()
    } else {
        state.line_in(top, search.jump.start())
    };
    format!(
        "Label {} referenced in line {line} of current text not found",
        search.label
    )
}

fn describe_end(state: &State, reason: SearchEnd, end: usize) -> String {
    let place = in_top(state, end..end).place();
    match reason {
        SearchEnd::Stopped => format!("a stop marker ended the search at {place}"),
        _ if state.stack.top().is_source() => "the search ran to the end of the source text".into(),
        _ => format!("the search ran to the end of this text, at {place}"),
    }
}

pub fn stray_marker(state: &State, stray: &StrayMarker) -> Report {
    let atom = state.stack.top().text.span_at(stray.atom.clone()).as_str();
    let message = format!("Illegal macro name after warning, viz \"{}\"", shown(atom));
    let diagnostic = Diagnostic::new(message, in_top(state, stray.marker.start..stray.atom.end));
    let diagnostic = if let Some(later) = suggest::later_definition(state, atom) {
        diagnostic.related(later, "it is defined here, which is too late")
    } else if let Some(close) = suggest::macro_name(state, atom) {
        diagnostic.help(format!("did you mean {close}?"))
    } else {
        diagnostic
            .help("after MCSET S3 = 1, a warning marker with no macro name after it is plain text")
    };
    Report {
        diagnostic,
        layout: Layout::Reached(stray.atom.end),
    }
}
