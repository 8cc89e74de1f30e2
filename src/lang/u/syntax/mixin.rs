//! Finds the definitions that must stay in the output. The compiler expands the text of a `mixin`
//! later, and that text may call the file's macros.

use foldhash::{HashMap, HashSet};
use memchr::memmem;

use super::definition::{self, Macro, Piece};
use super::lexer::{Lexer, is_in_word, unescape};
use super::token::Tok;
use crate::engine::Limits;
use crate::source::Text;

/// In a file that has a `mixin`: the macros that its strings name, and those that their results
/// name in turn.
pub fn kept_names(file: &Text, limits: &Limits) -> HashSet<String> {
    let mut kept = HashSet::default();
    let tokens = || Lexer::new(file, 0).tokens();
    if memmem::find(file.as_str().as_bytes(), b"mixin").is_none() {
        return kept;
    }
    let definitions = definitions(file, limits);
    if definitions.is_empty() || !tokens().any(|token| token.kind == Tok::Mixin) {
        return kept;
    }
    let mut by_name: HashMap<&str, Vec<&Macro>> = HashMap::default();
    for definition in &definitions {
        by_name
            .entry(definition.name.as_str())
            .or_default()
            .push(definition);
    }
    let mut waiting = Vec::new();
    for string in tokens().filter(|token| token.kind == Tok::Str) {
        let text = unescape(file.span_at(string.range()).as_str());
        let words = text.split(|character| !is_in_word(character));
        waiting.extend(words.filter_map(|word| by_name.remove(word)).flatten());
    }
    while let Some(definition) = waiting.pop() {
        kept.insert(definition.name.as_str().to_owned());
        for piece in &definition.result {
            if let Piece::Token(token) = piece {
                waiting.extend(
                    by_name
                        .remove(definition.spelling(token))
                        .into_iter()
                        .flatten(),
                );
            }
        }
    }
    kept
}

/// The valid definitions at the start of a file.
fn definitions(file: &Text, limits: &Limits) -> Vec<Macro> {
    let (mut lexer, mut definitions) = (Lexer::new(file, 0), Vec::new());
    loop {
        let next = lexer.peek();
        if matches!(next.kind, Tok::Import | Tok::Str) {
            lexer.take();
        } else if lexer.spelling(&next) != "?macro" {
            return definitions;
        } else if let Ok(definition) = definition::read(&lexer, 0, limits) {
            lexer.resume_after(&definition.end);
            definitions.push(definition);
        } else {
            definition::skip(&mut lexer);
        }
    }
}
