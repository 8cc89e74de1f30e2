//! The names that a frame sees: as a list, and as marks on a part of a text.

use std::ops::Range;

use crate::engine::{Name, TextMark};
use crate::lang::ml1::environment::{Definition, Entry, Kinds, LocalNames};
use crate::lang::ml1::eval::State;
use crate::lang::ml1::scan::Matcher;
use crate::source::{Span, Text};

fn locals_of(state: &State, frame: usize) -> &LocalNames {
    &state.stack.level(state.level_of_frame(frame).0).locals
}

/// Such as `the global macro of line 3`.
fn describe(definition: &Definition) -> String {
    let (scope, noun) = (definition.scope_word(), definition.meaning.noun());
    match &definition.place {
        _ if definition.is_builtin() => "the operation macro".into(),
        Some(place) => format!("the {scope} {noun} of line {}", place.span().line()),
        None => format!("a {scope} {noun}"),
    }
}

/// In alphabetical order. Of the definitions of one name, the one in force comes first.
pub fn names(state: &State, frame: usize) -> impl Iterator<Item = Name> {
    state
        .names
        .sorted(locals_of(state, frame))
        .flat_map(move |entries| {
            (0..entries.len()).filter_map(move |rank| {
                let status = match rank {
                    _ if entries[rank].definition.is_builtin() => return None,
                    0 => entries
                        .get(1)
                        .map(|hidden| format!("hides {}", describe(&hidden.definition))),
                    _ => Some(format!("hidden by {}", describe(&entries[0].definition))),
                };
                Some(name(state, entries[rank], status))
            })
        })
}

fn name(state: &State, entry: &Entry, status: Option<String>) -> Name {
    let definition = &entry.definition;
    let locate = |text: &Text| state.locate(text.span()).to_text();
    let mut attributes = definition.attributes();
    attributes.extend(status);
    Name {
        kind: definition.meaning.name_kind(),
        name: definition.title(entry.name()).into(),
        form: definition.structure.to_display(),
        note: attributes.join(", "),
        body: definition
            .meaning
            .body()
            .map_or_else(|| Text::built("no body", ""), locate),
        defined_at: definition.place.as_deref().map(locate),
    }
}

pub fn marks(state: &State, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
    let (text, letters) = (window.buffer.text(), state.names.letters());
    let matcher = Matcher::new(&state.names, locals_of(state, frame), text, window.end);
    let mut at = window.start;
    if at < window.end && letters.is_inside_word(text.as_bytes(), at) {
        at = letters.atom_end(&text.as_bytes()[..window.end], at);
    }
    let mut marks = Vec::new();
    while let Some((range, entry)) = matcher.next_name(at, Kinds::ALL) {
        at = range.end;
        if !entry.definition.is_builtin() && !letters.is_inside_word(text.as_bytes(), at) {
            marks.push((range, TextMark::Name(entry.definition.meaning.name_kind())));
        }
    }
    marks
}

/// The newest warning marker in force, which each call must have before it.
pub fn call_marker(state: &State) -> Option<String> {
    let locals = &state.stack.top().locals;
    let is_warning_mode = state.names.free_kinds(locals).intersects(Kinds::WARNING);
    let entries = is_warning_mode.then(|| state.names.entries(locals))?;
    let markers = entries.filter(|entry| entry.definition.kind == Kinds::WARNING);
    let newest = markers.max_by_key(|entry| entry.definition.serial)?;
    Some(format!(
        "the warning marker {}",
        newest.pattern().to_display()
    ))
}
