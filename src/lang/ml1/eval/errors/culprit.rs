//! Finds the construction that most likely lacks the delimiter which a search did not find.
//!
//! When a nested call lacks its closing delimiter, it takes that of the call around it, and the
//! error is reported for the outer call. Only the layout shows which is at fault:
//!
//! ```text
//! LIST outer
//!   LIST good DONE     opens and closes on one line, so it is sound
//!   LIST broken        runs on to a DONE that is indented less than it is
//! DONE
//! ```
//!
//! Without such evidence nothing is blamed, and the error stays with the outer call.

use std::ops::Range;

use crate::lang::ml1::environment::{Definition, Kinds};
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::{DelimiterSearch, Token};
use crate::lang::ml1::syntax::{Pattern, STARTLINE};
use crate::source::{Buffer, clip};

/// The open constructions, from the innermost, whose delimiters are searched for.
const MAX_EXPLAINED: usize = 4;

/// A nested construction that took or passed over a delimiter which an open one needed.
pub struct Culprit {
    /// The depth in the search of the construction that needed it.
    pub depth: usize,
    pub name: Range<usize>,
    pub delimiter: Range<usize>,
    pub explanation: String,
    /// Whether the layout shows that the mistake is here, and not where the error is reported.
    pub is_to_blame: bool,
}

/// What the layout says about a nested construction that took a delimiter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Sound,
    /// It is laid out like the outer one, which should therefore have been closed before it.
    Sibling,
    /// It lies wholly on the first line of the outer one.
    SameLine,
    /// It runs over several lines, and the indentation does not say whether it should.
    RunsOn,
    Strong,
}

/// A line of the text.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    indentation: usize,
    /// The offset of its first character that is not blank, and the text from there on.
    start: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn numbered(buffer: &'a Buffer, number: usize) -> Self {
        let range = buffer.line_range(number);
        let whole = &buffer.text()[range.clone()];
        let text = whole.trim_start_matches([' ', '\t', STARTLINE]);
        let blanks = &whole[..whole.len() - text.len()];
        let indentation = blanks.chars().fold(0, |column, blank| match blank {
            '\t' => (column / 8 + 1) * 8,
            ' ' => column + 1,
            _ => column,
        });
        Self {
            number,
            indentation,
            start: range.start + blanks.len(),
            text,
        }
    }

    fn first_word(self) -> &'a str {
        self.text.split(' ').next().unwrap_or_default()
    }
}

fn weigh(
    buffer: &Buffer,
    nested: &Definition,
    name: Token,
    taken: Token,
    outer: Token,
) -> Evidence {
    let [first, last, outer] =
        [name, taken, outer].map(|token| Line::numbered(buffer, buffer.line_of(token.start)));
    let (text, is_skip) = (buffer.text(), nested.kind == Kinds::SKIP);
    let is_beside_outer = first.number == outer.number;
    if is_skip
        && !is_beside_outer
        && first.indentation == outer.indentation
        && first.first_word() == outer.first_word()
    {
        return Evidence::Sibling;
    }
    // As the `<` of `a < b` is, which was never meant to open anything.
    let is_operator =
        |token: Token| text[..token.start].ends_with(' ') && text[token.end..].starts_with(' ');
    if is_skip && is_operator(name) && text[taken.end..].starts_with('\n') {
        return Evidence::Strong;
    }
    if first.number == last.number {
        return if is_beside_outer && !is_skip {
            Evidence::SameLine
        } else {
            Evidence::Sound
        };
    }
    let is_block = first.indentation > outer.indentation
        || Line::numbered(buffer, first.number + 1).indentation > first.indentation;
    if last.indentation < first.indentation {
        Evidence::Strong
    } else if is_block
        && !is_beside_outer
        && (last.start, last.indentation) == (taken.start, first.indentation)
    {
        Evidence::Sound
    } else {
        Evidence::RunsOn
    }
}

/// Runs a search that has `ended` in the innermost text again, to see where its delimiter went.
pub fn find_culprit(state: &State, ended: &DelimiterSearch) -> Option<Culprit> {
    let (matcher, text) = (state.matcher(), &state.stack.top().text);
    let depths = || (0..ended.open().len()).rev().take(MAX_EXPLAINED);
    let wanted_in = |depth: usize, range: Range<usize>| {
        let latest = ended
            .tokens(depth)
            .last()
            .filter(|token| token.end <= range.start)?;
        matcher.find_successor(
            &ended.open()[depth].definition.structure,
            latest.delimiter,
            range,
        )
    };
    let describe = |definition: &Definition, name: Token| {
        let line = state.locate(text.span_at(name.range())).line();
        format!(
            "{} of line {line}",
            clip(definition.title(name.delimiter), 40)
        )
    };
    let culprit = |depth: usize, delimiter: Token, nested: &Definition, name: Token, verb: &str| {
        let outer = describe(&ended.open()[depth].definition, ended.tokens(depth)[0]);
        let word = clip(text.span_at(delimiter.range()).as_str(), 40).replace('↵', "\n");
        let (nested, word) = (describe(nested, name), Pattern::literal(&word).to_display());
        Culprit {
            depth,
            name: name.range(),
            delimiter: delimiter.range(),
            explanation: format!("the nested {nested} {verb} the {word} that the {outer} wanted"),
            is_to_blame: false,
        }
    };

    let mut search = DelimiterSearch::starting_at(ended.text_end());
    let (mut same_line, mut runs_on, mut running_on) = (None, None, 0);
    while search.step(&matcher).is_none() {
        let Some((nested, &[name, .., taken])) = search.innermost() else {
            continue;
        };
        let wants_it = |&outer: &usize| {
            outer + 1 < search.open().len()
                && wanted_in(outer, taken.range()).is_some_and(|found| found.start == taken.start)
        };
        let Some(outer) = depths().find(wants_it) else {
            continue;
        };
        let taker = |is_to_blame| Culprit {
            is_to_blame,
            ..culprit(outer, taken, &nested.definition, name, "took")
        };
        match weigh(
            text.buffer(),
            &nested.definition,
            name,
            taken,
            ended.tokens(outer)[0],
        ) {
            Evidence::Strong => return Some(taker(true)),
            Evidence::RunsOn => {
                running_on += 1;
                runs_on = (running_on == 1).then(|| taker(true));
            }
            Evidence::SameLine if same_line.is_none() => same_line = Some(taker(false)),
            Evidence::SameLine | Evidence::Sound => {}
            Evidence::Sibling => break,
        }
    }
    let swallower = |outer: usize| {
        let name = ended.tokens(outer + 1)[0];
        let delimiter = wanted_in(outer, name.end..ended.position().max(name.end))?;
        Some(culprit(
            outer,
            delimiter,
            &ended.open()[outer + 1].definition,
            name,
            "is still open, and swallowed",
        ))
    };
    runs_on
        .or(same_line.filter(|_| running_on == 0))
        .or_else(|| depths().skip(1).find_map(swallower))
}
