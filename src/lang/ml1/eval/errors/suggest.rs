//! Guesses what was meant by a label or a macro name that was not found.

use foldhash::HashSet;

use crate::lang::ml1::environment::{Kinds, Meaning, System};
use crate::lang::ml1::eval::level::LabelSearch;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Matcher;
use crate::source::{Span, closest_name};

/// A guess may read the whole source, so only the first errors of a run get one.
const MAX_ERRORS: i64 = 20;

pub enum LabelHint<'a> {
    /// The label is placed here, before a jump in the source text or inside another construction.
    OutOfReach(Span<'a>),
    /// Its name stands here without an insert around it.
    Bare(Span<'a>),
    /// This is the only label of the text that nothing jumps to.
    Unused(Span<'a>),
}

fn may_guess(state: &State) -> bool {
    (0..MAX_ERRORS).contains(&state.variables[System::Errors])
}

/// The atoms of a text, with their places.
pub fn atoms<'a>(state: &State, text: Span<'a>) -> impl Iterator<Item = Span<'a>> + use<'a> {
    let mut end = text.start;
    state.names.letters().atoms(text.as_str()).map(move |atom| {
        end += atom.len();
        Span {
            start: end - atom.len(),
            end,
            ..text
        }
    })
}

/// The offset of the argument of each insert in a text, however deeply it is nested.
pub fn insert_arguments(state: &State, text: Span<'_>) -> HashSet<usize> {
    let matcher = Matcher::new(
        &state.names,
        &state.stack.top().locals,
        text.buffer.text(),
        text.end,
    );
    let next = |start| {
        matcher
            .next_name(start, Kinds::INSERT)
            .map(|(name, _)| name.end)
    };
    let spaces = |at: usize| {
        matcher.buffer[at..text.end]
            .bytes()
            .take_while(|&byte| byte == b' ')
            .count()
    };
    std::iter::successors(next(text.start), |&end| next(end))
        .map(|end| end + spaces(end))
        .collect()
}

/// `argument` between the delimiters of an insert that is in force, such as `%L1.`.
pub fn as_insert(state: &State, argument: &str) -> String {
    let entries = state.names.entries(&state.stack.top().locals);
    let inserts =
        entries.filter(|entry| matches!(entry.definition.meaning, Meaning::Insert { .. }));
    let first = inserts.min_by_key(|entry| entry.definition.serial);
    let Some([name, closing]) = first.map(|entry| entry.definition.structure.delimiters()) else {
        return format!("%{argument}.");
    };
    let (name, closing) = (name.pattern.to_display(), closing.pattern.to_display());
    let gap = |next: Option<char>| {
        if next.is_some_and(char::is_alphanumeric) {
            " "
        } else {
            ""
        }
    };
    format!(
        "{name}{}{argument}{}{closing}",
        gap(name.chars().last()),
        gap(closing.chars().next())
    )
}

/// Why a search through the innermost text may have missed its label.
pub fn label<'a>(state: &'a State, search: &'a LabelSearch) -> Option<LabelHint<'a>> {
    let (top, mut text) = (state.stack.top(), state.locate(search.jump.span()));
    if top.is_source() {
        (text.start, text.end) = (0, text.buffer.text().len());
    } else {
        text = state.locate(top.text.span());
    }
    let inserted = may_guess(state).then(|| insert_arguments(state, text))?;
    let (mut placed, mut targets, mut bare, mut previous) =
        (Vec::new(), HashSet::default(), None, "");
    for atom in atoms(state, text).filter(|atom| atom.as_str() != " ") {
        let is_target = std::mem::replace(&mut previous, atom.as_str()) == "MCGO";
        match atom
            .as_str()
            .strip_prefix('L')
            .and_then(|digits| digits.parse::<i64>().ok())
        {
            Some(number) if is_target => drop(targets.insert(number)),
            Some(number) if inserted.contains(&atom.start) => placed.push((number, atom)),
            Some(number) if number == search.label => bare = bare.or(Some(atom)),
            _ => {}
        }
    }
    if let Some(&(_, at)) = placed.iter().find(|(number, _)| *number == search.label) {
        return Some(LabelHint::OutOfReach(at));
    }
    placed.retain(|(number, _)| !targets.contains(number));
    match (bare, &placed[..]) {
        (Some(at), _) => Some(LabelHint::Bare(at)),
        (None, &[(_, at)]) if targets.contains(&search.label) => Some(LabelHint::Unused(at)),
        _ => None,
    }
}

/// A macro that is in force and is spelt nearly like `atom`.
pub fn macro_name<'a>(state: &'a State, atom: &str) -> Option<&'a str> {
    let entries = may_guess(state).then(|| state.names.entries(&state.stack.top().locals))?;
    let mut macros: Vec<_> = entries
        .filter(|entry| entry.definition.kind == Kinds::MACRO)
        .collect();
    macros.sort_by_key(|entry| (entry.definition.serial, entry.pattern()));
    closest_name(
        atom,
        macros
            .iter()
            .map(|entry| entry.definition.title(entry.name())),
    )
}

/// Where the source that is still to be scanned has an MCDEF of `name`.
pub fn later_definition<'a>(state: &'a State, name: &str) -> Option<Span<'a>> {
    let next = state.locate(state.stack.level(0).rest());
    let rest = may_guess(state).then_some(Span {
        end: next.buffer.text().len(),
        ..next
    })?;
    let is_word = |atom: &Span<'_>| state.names.letters().starts_word(atom.as_str().as_bytes());
    let mut previous = "";
    atoms(state, rest).filter(is_word).find(|word| {
        matches!(
            std::mem::replace(&mut previous, word.as_str()),
            "MCDEF" | "MCDEFG"
        ) && word.as_str() == name
    })
}
