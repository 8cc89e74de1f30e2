//! Arguments, labels and variables that are written without the insert that they need.

use std::rc::Rc;

use foldhash::HashSet;

use super::run::{PlaceKey, Run, atoms_at, key_of};
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::ml1::environment::{Builtin, Meaning};
use crate::lang::ml1::eval::errors::suggest::{self, LabelHint};
use crate::lang::ml1::eval::{LabelSearch, State};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::Relation;
use crate::lang::ml1::syntax::expression::{self, Flag, Part};
use crate::source::Span;

pub const BARE_PARAMETER: &str = "bare-parameter";
pub const BARE_LABEL: &str = "bare-label";
pub const TEXT_COMPARISON: &str = "text-comparison";

#[derive(Clone, Default)]
pub struct Parameters {
    /// The words like `A1` whose macro's body has been searched for inserts.
    checked: Rc<HashSet<PlaceKey>>,
}

impl Parameters {
    /// Warns of `A1` in a macro's body if the body never inserts the call's first argument.
    pub fn check_text(&mut self, run: &mut Run<'_, '_>, text: Span<'_>) {
        let state = run.state;
        let call = match &state.stack.top().construction {
            Some(constant) if state.is_in_constant() => Some(constant),
            _ => state.stack.current_call().map(|call| &call.construction),
        };
        let Some((call, body)) =
            call.and_then(|call| Some((call, call.definition.meaning.body()?.span())))
        else {
            return;
        };
        if call.arguments() == 0
            || body.buffer.is_built()
            || !text.is_beside(body)
            || !(body.start..body.end).contains(&text.start)
        {
            return;
        }
        for word in atoms_at(
            state,
            text,
            memchr::memchr2_iter(b'A', b'W', text.as_str().as_bytes()),
        ) {
            let digits = word.as_str().trim_start_matches('W').strip_prefix('A');
            if let Some(number) = digits.and_then(|digits| digits.parse().ok())
                && (1..=call.arguments()).contains(&number)
                && !call.trimmed(number).is_empty()
                && !is_address_register(word)
                && !self.checked.contains(&key_of(state, word))
                && Rc::make_mut(&mut self.checked).insert(key_of(state, word))
                && !may_insert(state, body, number)
            {
                let (name, title) = (word.as_str(), clip_name(call.title()));
                let message = format!(
                    "{name} is plain text here, and {title} never inserts its argument {number}"
                );
                let warning = Diagnostic::warning(BARE_PARAMETER, message, word)
                    .related(
                        call.text.span_at(call.trimmed(number)),
                        "this argument is dropped",
                    )
                    .help(format!("write {}", suggest::as_insert(state, name)));
                run.warn(warning);
            }
        }
    }
}

/// Whether a word such as `A2` stands where the 68000 has the register of that name: in
/// `-(A2)` or `(A2)+`, or on the line of an instruction with a size suffix.
fn is_address_register(word: Span<'_>) -> bool {
    const MAX_LINE: usize = 60;
    let text = word.buffer.text();
    let before = &text[text.ceil_char_boundary(word.start.saturating_sub(MAX_LINE))..word.start];
    let line = before.rsplit('\n').next().unwrap_or(before);
    let has_size = |token: &str| matches!(token.as_bytes(), [.., letter, b'.', size] if letter.is_ascii_alphabetic() && b"bwlBWL".contains(size));
    before.ends_with("-(")
        || text[word.end..].starts_with(")+")
        || line.split_ascii_whitespace().any(has_size)
}

/// Whether a body has an insert of this argument, or of one whose number is computed.
pub fn may_insert(state: &State, body: Span<'_>, number: usize) -> bool {
    suggest::insert_arguments(state, body)
        .into_iter()
        .any(|start| {
            let (flag, rest) =
                expression::split_flag(&body.buffer.text().as_bytes()[start..body.end]);
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let is_computed = digits == 0
                || rest
                    .get(digits)
                    .is_some_and(|next| b" +-*/&|".contains(next));
            matches!(flag, Flag::Evaluated(part) | Flag::Written(part) if part != Part::Delimiter)
                && (is_computed || rest[..digits] == *number.to_string().as_bytes())
        })
}

/// Warns of `MCGO L1 IF T1 = 0`, which compares the letters `T1` with the digit.
pub fn check_comparison(run: &mut Run<'_, '_>, call: &Construction) {
    let is_test =
        matches!(call.definition.meaning, Meaning::Builtin(Builtin::Go)) && call.arguments() == 3;
    if !is_test || !Relation::of(call.tokens[2].delimiter).compares_texts() {
        return;
    }
    // A side in literal brackets is meant as text.
    let side = |number| {
        call.literal(number)
            .map(|literal| literal.range.clone())
            .filter(|range| *range == call.trimmed(number))
    };
    let Some((left, right)) = side(2)
        .zip(side(3))
        .map(|(left, right)| (call.text.span_at(left), call.text.span_at(right)))
    else {
        return;
    };
    let Some(bare) = [left, right]
        .into_iter()
        .find(|side| expression::names_variable(side.as_str()))
    else {
        return;
    };
    if left.as_str() != right.as_str() && run.is_new(TEXT_COMPARISON, bare) {
        let (name, relation) = (clip_name(bare.as_str()), call.slice(call.tokens[2].range()));
        let message = format!(
            "{relation} tests the text `{name}`, not its value, so the result never changes"
        );
        let help = format!(
            "write {}, or compare numbers with EN",
            suggest::as_insert(run.state, &name)
        );
        run.warn(Diagnostic::warning(TEXT_COMPARISON, message, bare).help(help));
    }
}

pub fn check_missing_label(run: &mut Run<'_, '_>, search: &LabelSearch) {
    if let Some(LabelHint::Bare(word)) = suggest::label(run.state, search)
        && run.is_new(BARE_LABEL, word)
    {
        let message = format!("{} is plain text here, and places no label", word.as_str());
        let warning = Diagnostic::warning(BARE_LABEL, message, word)
            .related(search.jump.span(), "this jump does not find it")
            .help(format!(
                "write {}",
                suggest::as_insert(run.state, word.as_str())
            ));
        run.warn(warning);
    }
}
