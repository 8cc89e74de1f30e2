//! Explains an undefined name: it is defined later, or is close to one that is defined.

use crate::engine::Diagnostic;
use crate::lang::common::search::skip;
use crate::lang::common::{SpanExt, closest_name};
use crate::lang::mp::environment::Environment;
use crate::lang::mp::syntax::{
    Builtin, Lexer, MP_NAMES, MPL_NAMES, Operation, Word, is_blank, is_symbol,
};
use crate::source::{Span, Text};

/// Each search reads the rest of the source and the whole table, so only so many errors get one.
pub const MAX_NAME_SEARCHES: u32 = 32;

/// `unread` is the rest of each open file.
pub fn explain_undefined(
    error: Diagnostic,
    name: Word<'_>,
    env: &Environment,
    unread: &[Text],
    lexer: Lexer,
) -> Diagnostic {
    let written = name.as_str();
    if let Some(place) = unread
        .iter()
        .find_map(|text| definition_in(text.span(), name, lexer))
    {
        let help = format!(
            "{written} is defined later, at {}; define it before this call",
            place.place()
        );
        return error
            .related(place, format!("{written} is defined here"))
            .help(help);
    }
    let locals = env
        .visible_macro()
        .into_iter()
        .flat_map(|it| it.pattern.parameters.iter().chain(&it.locals));
    let builtins: &[&str] = if lexer.dialect.is_mpl() {
        &MPL_NAMES[1..]
    } else {
        &MP_NAMES
    };
    let candidates = locals
        .map(|local| local.as_str().into())
        .chain(env.globals().sorted().map(|(global, _)| global))
        .chain(builtins.iter().map(|&builtin| builtin.into()));
    match closest_name(written, candidates) {
        Some(close) => error.help(format!("did you mean {close}?")),
        None => error,
    }
}

/// The first place in a text where a built-in defines the name.
fn definition_in<'a>(text: Span<'a>, name: Word<'_>, lexer: Lexer) -> Option<Span<'a>> {
    let (source, dialect) = (text.as_str(), lexer.dialect);
    source
        .match_indices(lexer.metacharacter())
        .find_map(|(at, meta)| {
            let (word, end) = Word::read(source, skip(source, at + meta.len(), |it| it == b'*'))?;
            let operation = Builtin::named(word, dialect)?.operation;
            let open = Some(skip(source, end, is_blank))
                .filter(|&open| source[open..].starts_with('('))?;
            let mut at = skip(source, open + 1, is_blank);
            loop {
                let (defined, end) = Word::read(source, at)?;
                if dialect.canonical(defined) == dialect.canonical(name) {
                    let is_definition = matches!(
                        operation,
                        Operation::DefineMacro
                            | Operation::DefineSymbol
                            | Operation::Set
                            | Operation::Match
                    );
                    return is_definition.then(|| text.at(text.start + at..text.start + end));
                }
                // Only MATCH defines several names.
                let is_delimiter = |it| !is_symbol(it) && it != b')' && it != lexer.lead_byte();
                at = Some(skip(source, end, is_delimiter))
                    .filter(|_| operation == Operation::Match)?;
            }
        })
}
