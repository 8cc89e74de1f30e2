//! The match view. The machine only counts a search's matches; to show one, the search is run
//! again.

use std::ops::Range;
use std::rc::Rc;

use crate::engine::{OpenMatch, Part, Progress};
use crate::lang::ml1::environment::Definition;
use crate::lang::ml1::eval::errors::find_culprit;
use crate::lang::ml1::eval::{Phase, State};
use crate::lang::ml1::scan::{DelimiterSearch, Scanner, Token};
use crate::lang::ml1::syntax::{Item, Structure, Successor};
use crate::source::{Text, clip};

/// The delimiters of one construction that are listed: its name and the latest ones.
const MAX_FOUND: usize = 1000;
/// The alternatives that the description of a step names.
const MAX_ALTERNATIVES: usize = 6;

/// A name or delimiter that has been found, and the name of its construction.
pub struct Match {
    pub text: Text,
    pub definition: Rc<Definition>,
    pub name: usize,
}

fn expected(structure: &Structure, after: Token) -> impl Iterator<Item = String> {
    structure
        .successors(after.delimiter)
        .map(|delimiter| structure.delimiters()[delimiter].pattern.to_display())
}

fn diagram(structure: &Structure, tokens: &[Token]) -> Vec<Part> {
    let mut progress = vec![Progress::Ahead; structure.delimiters().len()];
    for token in tokens {
        progress[token.delimiter] = Progress::Passed;
    }
    let mut slots = progress.clone();
    if let Some(last) = tokens.last() {
        structure
            .successors(last.delimiter)
            .for_each(|next| progress[next] = Progress::Expected);
        (progress[last.delimiter], slots[last.delimiter]) = (Progress::Current, Progress::Expected);
    }
    let mut parts = Vec::new();
    for item in structure.items() {
        match item {
            &Item::Delimiter(index) => {
                let delimiter = &structure.delimiters()[index];
                parts.push(Part::Delimiter(
                    delimiter.pattern.to_display(),
                    progress[index],
                ));
                if let Successor::Delimiter(_) = delimiter.successor {
                    parts.push(Part::Slot("…".into(), slots[index]));
                }
            }
            Item::Opt => parts.push(Part::Open),
            Item::Or => parts.push(Part::Or),
            Item::All => parts.push(Part::Close),
            Item::Place(node) => parts.push(Part::Node(format!("N{node}"))),
            Item::Go(node) => parts.push(Part::Jump(format!("N{node:0>1}"))),
        }
    }
    parts
}

/// Inspects the search for the innermost text's construction, as far as its steps have been made.
pub fn with_search<T>(
    state: &State,
    scanner: &Scanner,
    inspect: impl FnOnce(&DelimiterSearch) -> Option<T>,
) -> Option<T> {
    let matches = match state.phase {
        Phase::Matching(matches @ 1..) => matches,
        Phase::SearchFailed | Phase::Unmatched => usize::MAX,
        _ => return None,
    };
    let start = state.stack.top().construction.as_ref()?.start();
    scanner.replay(&state.matcher(), start, matches, inspect)
}

pub fn latest_match(state: &State, scanner: &Scanner) -> Option<Match> {
    with_search(state, scanner, |search| {
        let (open, tokens) = search.innermost()?;
        Some(Match {
            text: state
                .locate(state.stack.top().text.span_at(tokens.last()?.range()))
                .to_text(),
            definition: Rc::clone(&open.definition),
            name: tokens[0].delimiter,
        })
    })
}

pub fn describe_latest_match(search: &DelimiterSearch) -> Option<String> {
    let (open, tokens) = search.innermost()?;
    let (definition, latest) = (&open.definition, *tokens.last()?);
    let (title, noun) = (
        clip(definition.title(tokens[0].delimiter), 40),
        definition.meaning.noun(),
    );
    let word = clip(
        &definition.structure.delimiters()[latest.delimiter]
            .pattern
            .to_display(),
        40,
    );
    let mut next: Vec<String> = expected(&definition.structure, latest)
        .take(MAX_ALTERNATIVES + 1)
        .collect();
    if let Some(one_too_many) = next.get_mut(MAX_ALTERNATIVES) {
        *one_too_many = "…".into();
    }
    let next = clip(&next.join(" or "), 60);
    Some(match (tokens.len(), latest.successor(definition)) {
        (1, Successor::Delimiter(_)) => {
            format!("the {noun} name {word} is found: expecting {next}")
        }
        (1, _) => format!("the {noun} name {word} is found, which needs no delimiter"),
        (_, Successor::Delimiter(_)) => format!("{word} is found for {title}: expecting {next}"),
        (_, Successor::Closing) => format!("{word} closes {title}"),
        (_, Successor::Exclusive) => {
            format!("{word} closes {title}, and as it is exclusive, is scanned again")
        }
    })
}

pub fn open_matches(state: &State, scanner: &Scanner, max: usize) -> Vec<OpenMatch> {
    if let Some(joined) = state.reader.joined() {
        return describe_open(state, scanner.latest(), &joined.to_text(), max);
    }
    let matches = with_search(state, scanner, |search| {
        let mut matches = describe_open(state, search, &state.stack.top().text, max);
        let note = match state.phase {
            Phase::SearchFailed | Phase::Unmatched => find_culprit(state, search)
                .map(|culprit| (search.open().len() - 1 - culprit.depth, culprit.explanation)),
            _ => search.explain_clash(&state.matcher()).map(|rule| (0, rule)),
        };
        if let Some((position, note)) = note
            && let Some(open) = matches.get_mut(position)
        {
            open.note = note;
        }
        Some(matches)
    });
    matches.unwrap_or_default()
}

/// The innermost `max` open constructions of a search through the buffer of `text`.
fn describe_open(
    state: &State,
    search: &DelimiterSearch,
    text: &Text,
    max: usize,
) -> Vec<OpenMatch> {
    let piece = |range: Range<usize>| state.locate(text.span_at(range)).to_text();
    let describe = |depth: usize| {
        let (definition, tokens) = (&search.open()[depth].definition, search.tokens(depth));
        let latest = &tokens[tokens.len().saturating_sub(MAX_FOUND)..];
        OpenMatch {
            name: definition.title(tokens[0].delimiter).into(),
            found: tokens[..1]
                .iter()
                .chain(&latest[1..])
                .map(|token| piece(token.range()))
                .collect(),
            arguments: latest
                .windows(2)
                .map(|pair| piece(pair[0].end..pair[1].start.max(pair[0].end)))
                .collect(),
            expected: expected(&definition.structure, tokens[tokens.len() - 1]).collect(),
            diagram: diagram(&definition.structure, tokens),
            note: String::new(),
        }
    };
    (0..search.open().len())
        .rev()
        .take(max)
        .map(describe)
        .collect()
}
