//! Reports each movement of text, from which the debugger works out where output came from.
//!
//! ML/I calls by name, so an argument's text goes from where it was typed straight to the output.
//! To show the calls that carried it, the move is reported as a chain through scratch slots: for
//! each argument that is being inserted, one hop at the call and one at the insert.

use std::ops::Range;

use super::calls::MAX_VALUES;
use super::level::Role;
use super::output::selected_channels;
use super::state::State;
use crate::engine::{Action, Address, Channel, Context, Store, TextSource, Transfer};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::STARTLINE;
use crate::lang::ml1::syntax::expression::Variable;
use crate::source::Span;

/// The number of levels, from the innermost, that are searched for arguments being inserted.
const MAX_LEVELS: usize = 64;

/// ML/I's own stores of text.
#[derive(Clone, Copy)]
pub enum Slot {
    /// The collected arguments of operations.
    Collected,
    /// The output that is being recorded for an argument that is passed down.
    Recorded,
    /// A value that was remembered, by the depth of its call and its position there.
    Remembered(usize, usize),
    Characters(Variable),
    /// The end of the hop with this index in a chain.
    Hop(usize),
}

impl Slot {
    pub fn at(self, offset: usize) -> Address {
        let (kind, index) = match self {
            Self::Collected => (0, 0),
            Self::Recorded => (1, 0),
            Self::Remembered(depth, position) => (2, depth * MAX_VALUES + position),
            Self::Characters(variable) => (3, variable.index().unwrap_or_default()),
            Self::Hop(index) => (4, index),
        };
        Store::Slot { kind, index }.at(offset)
    }
}

/// A construction that moves text, and why it does.
pub type Hop<'a> = (Action, Span<'a>);

/// How a piece of text is moved.
#[derive(Clone, Copy)]
pub struct Movement<'a> {
    pub from: TextSource<'a>,
    /// The call whose argument the text is, if it is inserted without being evaluated.
    pub argument_of: Option<Span<'a>>,
    pub hop: Hop<'a>,
    /// As in [`Transfer`].
    pub literal: Option<&'static str>,
}

impl<'a> Movement<'a> {
    pub fn new(from: TextSource<'a>, action: Action, at: Span<'a>) -> Self {
        Self {
            from,
            argument_of: None,
            hop: (action, at),
            literal: None,
        }
    }

    /// The insertion of an argument or delimiter of `call` that is not evaluated.
    pub fn of_argument(
        from: TextSource<'a>,
        call: &'a Construction,
        insert: &'a Construction,
    ) -> Self {
        Self {
            argument_of: Some(call.span()),
            ..Self::new(from, Action::Insert, insert.span())
        }
    }

    pub fn literal(self, reason: &'static str) -> Self {
        Self {
            literal: Some(reason),
            ..self
        }
    }
}

/// Where the value of an argument of the current operation is, from `offset` on.
pub fn argument_source<'a>(
    state: &State,
    call: &'a Construction,
    number: usize,
    offset: usize,
) -> TextSource<'a> {
    let operation = state.operations.current();
    match operation.literal(call, number) {
        Some(literal) => TextSource::Span(
            call.text
                .span_at(literal.range.start + offset..literal.range.end),
        ),
        None => TextSource::Stored(Slot::Collected.at(operation.range(number).start + offset)),
    }
}

/// Reports that the value of an argument of the current operation is stored at `to`.
#[cold]
pub fn store_argument(
    state: &State,
    call: &Construction,
    number: usize,
    action: Action,
    to: Address,
    cx: &mut Context<'_>,
) {
    let (text, from) = (
        state.operations.argument(call, number),
        argument_source(state, call, number, 0),
    );
    let at = state.locate(call.span());
    for (from, range) in locate_pieces(state, from, text) {
        cx.note_transfer(Transfer::new(
            from,
            advance(to, range.start),
            range.len(),
            action,
            at,
        ));
    }
}

/// Reports a message that is about to be printed. That of an MCNOTE has the argument of `note`
/// after its first newline, and all the rest is computed.
#[cold]
pub fn console(
    state: &State,
    message: &str,
    at: Span<'_>,
    note: Option<&Construction>,
    cx: &mut Context<'_>,
) {
    let (start, at) = (cx.end_of(Channel::Console), state.locate(at));
    let computed = |range: Range<usize>| {
        Transfer::new(
            TextSource::Computed,
            advance(start, range.start),
            range.len(),
            Action::Builtin,
            at,
        )
    };
    let mut reported = 0;
    if let Some(note) = note
        && let argument = state.operations.argument(note, 1)
        && message.get(1..1 + argument.len()) == Some(argument)
    {
        cx.note_transfer(computed(0..1));
        store_argument(state, note, 1, Action::Builtin, advance(start, 1), cx);
        reported = 1 + argument.len();
    }
    cx.note_transfer(computed(reported..message.len()));
}

/// Reports value text that is about to be collected or written.
#[cold]
pub fn value(state: &State, text: &str, movement: Movement<'_>, cx: &mut Context<'_>) {
    let hops = hops_of(state, movement);
    // Quoting is ignored while a body is collected, since the body is scanned later.
    let literal = movement
        .literal
        .filter(|_| !state.operations.is_collecting_body());
    let (slot, channels) = if state.operations.is_collecting() {
        (
            Some(Slot::Collected.at(state.operations.collected().len())),
            Vec::new(),
        )
    } else {
        let recorded = Slot::Recorded.at(state.passing.output().len());
        let channels = selected_channels(&state.variables).map(|channel| cx.end_of(channel));
        (
            state.passing.is_recording().then_some(recorded),
            channels.collect(),
        )
    };
    let Some((&last, earlier)) = hops.split_last() else {
        return;
    };
    let mut written = 0;
    for (mut from, range) in locate_pieces(state, movement.from, text) {
        let mut literal = literal;
        let mut report = |from, to, (action, at), literal| {
            cx.note_transfer(Transfer::new(from, to, range.len(), action, at).literal(literal));
        };
        for (index, &hop) in earlier.iter().enumerate() {
            let to = Slot::Hop(index).at(0);
            report(from, to, hop, literal.take());
            from = TextSource::Stored(to);
        }
        if let Some(slot) = slot {
            report(from, advance(slot, range.start), last, literal);
        }
        if !(state.reader.has_made_startlines() && text[range.clone()].starts_with(STARTLINE)) {
            for &end in &channels {
                report(from, advance(end, written), last, literal);
            }
            written += range.len();
        }
    }
}

/// The hops of a movement in order, followed by those of the arguments that it takes place in.
fn hops_of<'a>(state: &'a State, movement: Movement<'a>) -> Vec<Hop<'a>> {
    let stack = &state.stack;
    let mut hops: Vec<Hop<'a>> = Vec::new();
    hops.extend(movement.argument_of.map(|call| (Action::Argument, call)));
    hops.push(movement.hop);
    for index in (1..=stack.top_index()).rev().take(MAX_LEVELS) {
        match stack.level(index).role {
            Role::Operand(_) => break,
            Role::Inserted(_) => {
                let call = stack.calls().get(stack.argument_owner(index));
                let insert = stack.level(index - 1).construction.as_ref();
                hops.extend(call.map(|call| (Action::Argument, call.construction.span())));
                hops.extend(insert.map(|insert| (Action::Insert, insert.span())));
            }
            Role::Source | Role::Query | Role::Body => {}
        }
    }
    if movement.hop.0 == Action::Write && (hops.len() > 1 || state.operations.is_collecting()) {
        hops[0].0 = Action::Internal;
    }
    hops.into_iter()
        .map(|(action, at)| (action, state.locate(at)))
        .collect()
}

fn advance(address: Address, bytes: usize) -> Address {
    address.store.at(address.offset + bytes)
}

/// Splits `text` so that each startline is a piece by itself, and gives each piece's source. Text
/// in a copy of a source line is traced back to the file, except what the reader changed in it.
fn locate_pieces<'a>(
    state: &'a State,
    from: TextSource<'a>,
    text: &str,
) -> Vec<(TextSource<'a>, Range<usize>)> {
    let source_of = |range: Range<usize>| match from {
        TextSource::Span(span) => {
            let start = span.start + range.start;
            let first = state.locate(Span {
                start,
                end: start,
                ..span
            });
            let located = Span {
                end: first.start + range.len(),
                ..first
            };
            let is_same = located.is_beside(span)
                || located.buffer.text().get(located.start..located.end) == Some(&text[range]);
            is_same.then_some(TextSource::Span(located))
        }
        TextSource::Stored(address) => Some(TextSource::Stored(advance(address, range.start))),
        TextSource::Computed => Some(TextSource::Computed),
    };
    let startlines = state
        .reader
        .has_made_startlines()
        .then(|| text.match_indices(STARTLINE));
    let ends = startlines
        .into_iter()
        .flatten()
        .flat_map(|(at, _)| [at, at + 1]);
    let (mut pieces, mut start) = (Vec::new(), 0);
    for end in ends.chain([text.len()]) {
        if let Some(source) = source_of(start..end) {
            pieces.push((source, start..end));
        } else {
            pieces.extend(text[start..end].char_indices().map(|(offset, character)| {
                let range = start + offset..start + offset + character.len_utf8();
                (
                    source_of(range.clone()).unwrap_or(TextSource::Computed),
                    range,
                )
            }));
        }
        start = end;
    }
    pieces
}
