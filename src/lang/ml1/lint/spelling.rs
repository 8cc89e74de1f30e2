//! Calls that are copied as plain text because their names are spelt or spaced wrongly.

use std::rc::Rc;

use super::run::{FirstBytes, Run, atoms_at, matcher_for};
use crate::engine::Diagnostic;
use crate::lang::common::{SpanExt, TypoSearch};
use crate::lang::ml1::environment::{BUILTIN_NAMES, Definition, Kinds};
use crate::lang::ml1::eval::State;
use crate::lang::ml1::syntax::{Pattern, STARTLINE};
use crate::source::Span;

pub const UNDEFINED_MACRO: &str = "undefined-macro";
pub const BLANK_BEFORE_ARGUMENTS: &str = "blank-before-arguments";

/// The number of the user's macros whose misspellings are searched for.
const MAX_WATCHED: usize = 128;
const MIN_LENGTH: usize = 5;
/// Bytes after a word that are searched for the delimiter of the macro that it resembles.
const MAX_SEARCHED: usize = 200;

#[derive(Clone, Default)]
pub struct Spelling {
    /// Macros that have arguments and a long name in capitals, which prose is unlikely to resemble.
    watched: Rc<Vec<Rc<Definition>>>,
    initials: FirstBytes,
    /// Whether some name ends in a `(` that must follow its word directly.
    has_tight_names: bool,
}

impl Spelling {
    pub fn note_definition(&mut self, definition: &Rc<Definition>) {
        let delimiters = definition.structure.delimiters();
        if definition.kind != Kinds::MACRO || delimiters.len() == 1 {
            return;
        }
        let name = delimiters[0].pattern.as_bytes();
        self.has_tight_names |= matches!(name, [.., last, b'('] if last.is_ascii_alphanumeric());
        if self.watched.len() < MAX_WATCHED
            && let title = definition.title(0)
            && title.len() >= MIN_LENGTH
            && title.bytes().all(|byte| byte.is_ascii_uppercase())
            && self.watched.iter().all(|known| known.title(0) != title)
        {
            self.initials.insert(title.as_bytes()[0]);
            Rc::make_mut(&mut self.watched).push(Rc::clone(definition));
        }
    }

    pub fn check_text(&self, run: &mut Run<'_, '_>, text: Span<'_>) {
        let (state, bytes) = (run.state, text.as_str().as_bytes());
        for word in atoms_at(state, text, memchr::memchr_iter(b'M', bytes)) {
            check_operation(run, word);
        }
        for word in atoms_at(state, text, self.initials.offsets_in(text)) {
            self.check_macro(run, word);
        }
        if self.has_tight_names {
            memchr::memchr_iter(b'(', bytes).for_each(|offset| check_blank(run, text, offset));
        }
    }

    fn check_macro(&self, run: &mut Run<'_, '_>, word: Span<'_>) {
        let written = word.as_str();
        if written.len() < MIN_LENGTH - 1 || !written.bytes().all(|byte| byte.is_ascii_uppercase())
        {
            return;
        }
        // A longer or shorter word, such as STOREX beside STORE, is more likely a relative.
        let is_meant = |definition: &&Rc<Definition>| {
            let title = definition.title(0);
            title.as_bytes()[0] == written.as_bytes()[0]
                && title.len().abs_diff(written.len()) <= 1
                && !title.starts_with(written)
                && !written.starts_with(title)
                && TypoSearch::new([title]).find(written).is_some()
                && is_laid_out_as_call(run.state, word, definition)
        };
        if let Some(meant) = self.watched.iter().find(is_meant) {
            report_undefined(run, word, meant.title(0));
        }
    }
}

fn starts_line(word: Span<'_>) -> bool {
    let before = word.buffer.text()[..word.start].trim_end_matches([' ', '\t', STARTLINE]);
    before.is_empty() || before.ends_with('\n')
}

/// Whether the line goes on after `word` as a call of this macro would.
fn is_laid_out_as_call(state: &State, word: Span<'_>, definition: &Definition) -> bool {
    let (text, structure) = (word.buffer.text(), &definition.structure);
    let rest = &text[word.end..text.floor_char_boundary(word.end + MAX_SEARCHED)];
    let line =
        word.at(word.end..word.end + rest.find('\n').map_or(rest.len(), |newline| newline + 1));
    if structure.delimiters()[0].pattern.as_bytes().ends_with(b"(") {
        return line.as_str().starts_with('(');
    }
    let next = matcher_for(state, line).find_successor(structure, 0, line.start..line.end);
    next.is_some_and(|next| &text[next.range()] != "\n" || starts_line(word))
}

/// Warns of a line that begins with nearly the name of an operation macro, such as `MCDFE`.
fn check_operation(run: &mut Run<'_, '_>, word: Span<'_>) {
    let written = word.as_str();
    if written.starts_with("MC")
        && (4..=9).contains(&written.len())
        && word.buffer.text()[word.end..].starts_with([' ', '('])
        && starts_line(word)
        && !BUILTIN_NAMES.contains(&written)
        && let Some(meant) = BUILTIN_NAMES
            .iter()
            .find(|name| strsim::osa_distance(name, written) == 1)
    {
        report_undefined(run, word, meant);
    }
}

fn report_undefined(run: &mut Run<'_, '_>, word: Span<'_>, meant: &str) {
    let is_defined = || {
        matcher_for(run.state, word)
            .next_name(word.start, Kinds::ALL)
            .is_some()
    };
    if run.is_new(UNDEFINED_MACRO, word) && !is_defined() {
        let message = format!(
            "there is no macro {}, so this is copied as plain text",
            word.as_str()
        );
        run.warn(
            Diagnostic::warning(UNDEFINED_MACRO, message, word)
                .help(format!("did you mean {meant}?")),
        );
    }
}

/// Warns if the `(` at this offset of `text` is separated by spaces from a word that it would
/// otherwise make a name with.
fn check_blank(run: &mut Run<'_, '_>, text: Span<'_>, offset: usize) {
    let (state, before) = (run.state, &text.as_str()[..offset]);
    let end = before.trim_end_matches(' ').len();
    if end == offset {
        return;
    }
    let word = &before[before[..end]
        .trim_end_matches(|last| state.names.letters().contains(last))
        .len()..end];
    let (locals, blank) = (
        &state.stack.top().locals,
        text.at(text.start + end..text.start + offset),
    );
    if !word.is_empty()
        && state.names.free_kinds(locals).intersects(Kinds::MACRO)
        && state
            .names
            .prefilter()
            .passes(word.as_bytes(), Kinds::MACRO)
        && let Some(definition) = state
            .names
            .definitions_of(locals, &Pattern::literal(&format!("{word}(")))
            .first()
        && run.is_new(BLANK_BEFORE_ARGUMENTS, blank)
    {
        let message = format!("this blank makes {word} plain text, since its name is `{word}(`");
        let mut warning = Diagnostic::warning(BLANK_BEFORE_ARGUMENTS, message, blank).help(
            format!("remove the blank, or define the name as {word} WITHS ("),
        );
        if let Some(place) = &definition.place {
            warning = warning.related(place.span(), "WITH allows no blank");
        }
        run.warn(warning);
    }
}
