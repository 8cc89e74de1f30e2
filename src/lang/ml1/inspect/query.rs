//! Prepares the debugger's queries. Each runs in a machine of its own, which shares the names,
//! variables and calls of the run.

use super::variables::place_of_label;
use crate::engine::{Limits, Query};
use crate::lang::ml1::environment::Builtin;
use crate::lang::ml1::eval::{Phase, State};
use crate::lang::ml1::scan::{Construction, DelimiterSearch, Matcher, SearchEnd};
use crate::source::Text;

/// The state from which a machine writes the answer to `query` as its output.
pub fn prepare(state: &State, frame: usize, query: Query, text: &Text) -> State {
    let level = state.level_of_frame(frame).0;
    let rewritten =
        (query == Query::Value).then(|| rewrite_name(state, level, text.as_str().trim()));
    let rewritten = rewritten
        .flatten()
        .or_else(|| add_closing_newlines(state, level, text.as_str()));
    let text = rewritten.map_or_else(|| text.clone(), |text| Text::built("query", text));
    let mut prepared = state.for_query(frame, text);
    if query != Query::Expansion {
        begin_operation(&mut prepared, query);
    }
    prepared
}

/// A query is one line, so its end stands for the newlines that close the constructions in it.
fn add_closing_newlines(state: &State, level: usize, text: &str) -> Option<String> {
    let left_open = |text: &str| {
        let matcher = Matcher::new(
            &state.names,
            &state.stack.level(level).locals,
            text,
            text.len(),
        );
        let (mut search, mut start) = (DelimiterSearch::default(), 0);
        while search.run(&matcher, &Limits::default(), None) == SearchEnd::Closed
            && search.position() > start
        {
            start = search.position();
            search.restart(start);
        }
        search.open().len()
    };
    let open = left_open(text);
    let closed = format!("{text}{}", "\n".repeat(open));
    (open > 0 && left_open(&closed) == 0).then_some(closed)
}

/// The query for a variable that an insert would not show: a label, or a delimiter, since
/// evaluating D0 would call the macro again.
fn rewrite_name(state: &State, level: usize, name: &str) -> Option<String> {
    let (letter, number) = name.split_at_checked(1)?;
    match (letter, number.parse::<i64>().ok()?) {
        ("D", number) => Some(format!("WD{number}")),
        ("L", number) => Some(
            match state
                .stack
                .labels_of(level)
                .find(|label| label.number == number)
            {
                Some(label) => place_of_label(state.stack.level(level), label),
                None => "not passed".into(),
            },
        ),
        _ => None,
    }
}

/// Makes the text the arguments of a nameless operation: the two sides of a relation, or just one.
fn begin_operation(state: &mut State, query: Query) -> Option<()> {
    let (matcher, text) = (state.matcher(), state.stack.top().text.span());
    let mut search = DelimiterSearch::default();
    search.restart_within(
        state.names.query(Builtin::Test)?,
        text.start,
        &[0, Builtin::IF],
    );
    while search.tokens(0).len() == 2 && search.step(&matcher).is_none() {}
    if query == Query::Value && search.tokens(0).len() == 2 {
        search.restart_within(state.names.query(Builtin::Print)?, text.start, &[0]);
    }
    search.close_at(text.end);
    let operation =
        Construction::from_search(&mut search, &matcher, text, &Limits::default(), &mut None)?;
    let top = state.stack.top_mut();
    (top.at, top.construction) = (operation.end(), Some(operation));
    state.phase = Phase::Operating;
    Some(())
}
