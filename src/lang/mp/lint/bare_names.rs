//! A parameter, a local label or a macro whose name is written without the metacharacter.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashSet;
use smallvec::{SmallVec, smallvec};

use super::assembler::{Region, is_statement_start, line_after, line_before};
use crate::engine::Diagnostic;
use crate::lang::common::SpanExt;
use crate::lang::common::search::skip;
use crate::lang::mp::environment::{Environment, Macro};
use crate::lang::mp::syntax::{Builtin, Operation, Token, Word, balanced, is_blank, is_symbol};
use crate::source::Span;

pub const PARAMETER: &str = "bare-parameter";
pub const LABEL: &str = "bare-label";
pub const CALL: &str = "bare-call";

/// A longer body is not checked.
const MAX_BODY: usize = 64 * 1024;
/// A shorter body is quicker to check again than to remember.
const MIN_REMEMBERED: usize = 256;
/// The bare uses of one label that are reported.
const MAX_BARE_USES: usize = 8;

/// Registers of the 8051 and 8086 families, besides `R0` to `R9`.
const REGISTERS: [&str; 27] = [
    "A", "AB", "ACC", "AH", "AL", "AX", "B", "BH", "BL", "BP", "BX", "C", "CH", "CL", "CS", "CX",
    "DH", "DI", "DL", "DPTR", "DS", "DX", "ES", "PSW", "SI", "SP", "SS",
];

/// Words that assemblers give a meaning within an operand.
const OPERAND_WORDS: [&str; 20] = [
    "AND", "BYTE", "DUP", "DWORD", "FAR", "HIGH", "LENGTH", "LOW", "MASK", "MOD", "NEAR", "NOT",
    "OFFSET", "OR", "PTR", "SEG", "SHORT", "SIZE", "TYPE", "WORD",
];

/// The long bodies that have been checked, by the address of the buffer and the offset.
#[derive(Clone, Default)]
pub struct CheckedBodies(Rc<HashSet<(usize, usize)>>);

impl CheckedBodies {
    /// Whether a body is still to be checked. It counts as checked from now on.
    pub fn is_new(&mut self, body: Span<'_>) -> bool {
        let (key, length) = (
            (Rc::as_ptr(body.buffer).addr(), body.start),
            body.end - body.start,
        );
        !body.buffer.is_built()
            && length <= MAX_BODY
            && (length < MIN_REMEMBERED
                || (!self.0.contains(&key) && Rc::make_mut(&mut self.0).insert(key)))
    }
}

/// How a body uses one of its parameters or locals.
#[derive(Clone, Default)]
struct Uses {
    is_called: bool,
    /// Whether it is defined as an assembler label, with or without the metacharacter.
    is_label: bool,
    is_assigned: bool,
    /// Where it is a bare word in code, as offsets from the start of the body.
    bare: SmallVec<[usize; 2]>,
}

/// Checks the body of a macro that has just been defined by the call at `call`.
pub fn in_body(definition: &Macro, call: Span<'_>) -> Vec<Diagnostic> {
    let (body, meta) = (&definition.body, definition.lexer.metacharacter());
    let mut warnings = Vec::new();
    for (number, uses) in find_uses(definition).unwrap_or_default().iter().enumerate() {
        let name = definition.name_at(number);
        let place = |&offset: &usize| {
            let start = body.text.range().start + offset;
            body.place(start..start + name.len())
        };
        // An argument of an enclosing macro may have put the word there.
        let places = uses
            .bare
            .iter()
            .map(place)
            .filter(|it| it.as_str().eq_ignore_ascii_case(name));
        let is_parameter = number < definition.pattern.parameters.len();
        let (warning, message, count) = if uses.bare.is_empty() {
            continue;
        } else if is_parameter && !uses.is_called {
            (
                PARAMETER,
                format!("{name} is a parameter here, and is never used with `{meta}`"),
                1,
            )
        } else if !is_parameter
            && uses.is_label
            && !uses.is_assigned
            && !is_label_outside(name, call)
        {
            (
                LABEL,
                format!("{name} is a LOCAL label here; write `{meta}{name}`"),
                MAX_BARE_USES,
            )
        } else {
            continue;
        };
        warnings.extend(places.take(count).map(|place| {
            Diagnostic::warning(warning, &message, place)
                .related(
                    call.at(call.start..call.start),
                    format!("{} is defined here", definition.name),
                )
                .help(format!(
                    "without `{meta}` the word is copied as it is; write `{meta}{name}`"
                ))
        }));
    }
    warnings
}

/// The uses of each parameter and local; `None` if the body may use them indirectly.
fn find_uses(definition: &Macro) -> Option<SmallVec<[Uses; 4]>> {
    let (text, lexer) = (definition.body.text.as_str(), definition.lexer);
    let count = definition.pattern.parameters.len() + definition.locals.len();
    let mut uses: SmallVec<[Uses; 4]> = smallvec![Uses::default(); count];
    let (mut at, mut region) = (0, Region::Code);
    // Before these offsets, bare words are names that a built-in takes, or deliberate plain text.
    let (mut names_until, mut plain_until) = (0, 0);
    while let Some(&byte) = text.as_bytes().get(at).filter(|_| count > 0) {
        let after_meta = lexer.after_meta(text, at);
        if let Some(quoted) = after_meta.and_then(|after| lexer.quoted(text, after)) {
            (at, plain_until) = (quoted.end, plain_until.max(quoted.end + 1));
            continue;
        }
        let Some((word, end)) = Word::read(text, after_meta.unwrap_or(at)) else {
            match after_meta.map(|after| (after, text.as_bytes().get(after))) {
                Some((after, Some(b'('))) if at >= plain_until => {
                    plain_until = group_end(text, after)
                }
                Some((after, _)) if lexer.after_meta(text, after).is_some() => return None,
                Some((after, Some(b'*'))) => plain_until = plain_until.max(after + 2),
                _ => {}
            }
            region = region.after(byte);
            at = skip(text, at, is_symbol).max(at + 1);
            continue;
        };
        let is_call =
            after_meta.is_some() || (at > 0 && text.as_bytes()[at - 1] == b'*' && at < plain_until);
        let is_defined_here = text[end..].starts_with(':');
        match (
            definition.number_of(word),
            Builtin::named(word, lexer.dialect),
        ) {
            (Some(number), _) if is_call => {
                uses[number].is_called = true;
                uses[number].is_label |= is_defined_here || is_statement_start(text, at);
            }
            (Some(number), _) if at < names_until => uses[number].is_assigned = true,
            (Some(number), _)
                if at >= plain_until
                    && region == Region::Code
                    && is_likely_use(definition, number, word, text, at..end) =>
            {
                uses[number].is_label |= is_defined_here;
                uses[number].bare.push(at);
            }
            (None, Some(builtin)) if is_call => match builtin.operation {
                Operation::Metachar | Operation::Include | Operation::Macrolib => return None,
                Operation::Out if at >= plain_until => plain_until = group_end(text, end),
                Operation::Set => names_until = names_until.max(skip(text, end, |it| it != b',')),
                _ if builtin.takes_names() && at >= names_until => {
                    names_until = group_end(text, end)
                }
                _ => {}
            },
            _ if word.as_str().eq_ignore_ascii_case("LOCAL") => {
                plain_until = plain_until.max(skip(text, end, |own| !b"(\n".contains(&own)));
            }
            _ => {}
        }
        at = end;
    }
    Some(uses)
}

/// The end of the group that opens at `at` or after white space there.
fn group_end(text: &str, at: usize) -> usize {
    let open = skip(text, at, is_blank);
    match text[open..].strip_prefix('(') {
        Some(inside) => open + 1 + balanced(inside).unwrap_or(inside).len(),
        None => at,
    }
}

/// Whether a bare word is likely to mean the parameter or local that it spells.
fn is_likely_use(
    definition: &Macro,
    number: usize,
    word: Word<'_>,
    text: &str,
    range: Range<usize>,
) -> bool {
    let written = word.as_str();
    let is_joined =
        text[..range.start].ends_with(['.', '@', '$']) || text[range.end..].starts_with(['.', '$']);
    let is_among = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(written));
    let is_numbered_register = matches!(written.as_bytes(), [b'R' | b'r', b'0'..=b'9']);
    if is_joined || is_numbered_register || is_among(&REGISTERS) {
        return false;
    }
    if number < definition.pattern.parameters.len() {
        // In MPL, a word in another letter case is more likely the assembler's.
        // An operator such as LENGTH is followed by its operand.
        let has_operand = line_after(text, range.end)
            .trim_start()
            .starts_with(|next: char| !",;)+-*/]".contains(next));
        return written == definition.name_at(number) && !(is_among(&OPERAND_WORDS) && has_operand);
    }
    let is_mnemonic = is_statement_start(text, range.start) && !text[range.end..].starts_with(':');
    !is_mnemonic && !is_among(&OPERAND_WORDS)
}

/// Whether the file defines an ordinary label of this name outside the definition.
fn is_label_outside(name: &str, definition: Span<'_>) -> bool {
    let (text, label) = (definition.buffer.text(), format!("{name}:"));
    text.match_indices(&label).any(|(at, _)| {
        !(definition.start..definition.end).contains(&at) && line_before(text, at).trim().is_empty()
    })
}

/// Finds statements in plain text that read like a call of a macro, such as `LOAD(A,5)`.
pub fn in_text(run: Span<'_>, env: &Environment) -> impl Iterator<Item = (Range<usize>, char)> {
    let text = run.buffer.text();
    memchr::memchr_iter(b'(', run.as_str().as_bytes()).filter_map(move |distance| {
        let open = run.start + distance;
        let before = &text.as_bytes()[run.start..open];
        let start = open - before.iter().rev().take_while(|&&it| is_symbol(it)).count();
        let called = env
            .globals()
            .get(Word::whole(&text[start..open])?)?
            .as_macro()?;
        let opening = called
            .pattern
            .delimiters
            .first()
            .filter(|it| !it.ends_argument)?;
        let is_running = env
            .visible_macro()
            .is_some_and(|it| std::ptr::eq(it, called));
        (opening.token == Token::Character(b'(') && !is_running && is_statement_start(text, start))
            .then_some((start..open, called.lexer.metacharacter()))
    })
}

pub fn call_warning(name: Span<'_>, meta: char) -> Diagnostic {
    let written = name.as_str();
    Diagnostic::warning(
        CALL,
        format!("{written} is a macro, and is not called without `{meta}`"),
        name,
    )
    .help(format!("write `{meta}{written}`"))
}
