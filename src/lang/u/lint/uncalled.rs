//! Finds names that were meant as calls but were copied: misspelt, or in the wrong context.
//!
//! Such a name looks like a call of a function. But Ü needs a declaration for every function, and
//! all files of the program have been read, so a name that is declared nowhere is a mistake.

use foldhash::{HashMap, HashSet};

use crate::collections::{HeapSize, Table};
use crate::engine::Diagnostic;
use crate::lang::common::{TypoSearch, clip_name};
use crate::lang::u::environment::Macros;
use crate::lang::u::syntax::definition::Macro;
use crate::lang::u::syntax::lexer::{Lexer, is_in_word};
use crate::lang::u::syntax::token::{Tok, Token};

pub const UNDEFINED_MACRO: &str = "undefined-macro";
pub const WRONG_CONTEXT: &str = "wrong-context";

#[derive(Clone, Copy)]
struct FirstUse {
    name: Token,
    bracket: Tok,
}

impl HeapSize for FirstUse {}

#[derive(Clone, Default)]
pub struct UncalledNames(Table<FirstUse>);

impl UncalledNames {
    pub fn add(&mut self, name: Token, bracket: Tok, macros: &Macros) {
        let id = self.0.intern(macros.spelling(&name));
        if self.0.get(id).is_none() {
            self.0.set(id, Some(FirstUse { name, bracket }));
        }
    }

    pub fn warnings(&self, macros: &Macros) -> Vec<Diagnostic> {
        let mut suspects = self.suspects(macros);
        if !suspects.is_empty() {
            let mut undeclared = suspects
                .iter()
                .map(|(own, _)| macros.spelling(own))
                .collect();
            remove_declared(&mut undeclared, macros);
            suspects.retain(|(name, _)| undeclared.contains(macros.spelling(name)));
        }
        let warning = |(name, meant): (Token, &Macro)| {
            let (at, context) = (macros.span(&name), meant.context.word());
            let (typed, meant_name) = (clip_name(at.as_str()), clip_name(meant.name.as_str()));
            if at.as_str() == meant.name.as_str() {
                let message = format!("{typed} is a {context} macro, so it is not called here");
                Diagnostic::warning(WRONG_CONTEXT, message, at)
                    .related(meant.name.span(), "it is defined here")
                    .help(format!("move the call, or define {typed}:expr as well"))
            } else {
                let message = format!("{typed} is neither a macro nor declared anywhere");
                Diagnostic::warning(UNDEFINED_MACRO, message, at)
                    .related(meant.name.span(), "a similar macro is defined here")
                    .help(format!("did you mean {meant_name}?"))
            }
        };
        suspects.into_iter().map(warning).collect()
    }

    /// The uses whose name is or nearly is that of a macro whose pattern starts with their bracket.
    fn suspects<'a>(&self, macros: &'a Macros) -> Vec<(Token, &'a Macro)> {
        let opening = |it: &Macro| it.pattern.first().map(|first| first.token.kind);
        let is_bracketed = |it: &&Macro| matches!(opening(it), Some(Tok::LParen | Tok::LSquare));
        let known: Vec<&Macro> = macros.iter().filter(is_bracketed).collect();
        if known.is_empty() {
            return Vec::new();
        }
        let lower_case = |&it: &&'a Macro| (it.name.as_str().to_lowercase(), it);
        let by_lower_case: HashMap<String, &Macro> = known.iter().map(lower_case).collect();
        let mut search = TypoSearch::new(known.iter().map(|it| it.name.as_str()));
        let mut uses: Vec<&FirstUse> = self.0.values().collect();
        uses.sort_unstable_by_key(|it| (it.name.text_id, it.name.start));
        let suspect = |it: &FirstUse| {
            let name = macros.spelling(&it.name);
            let meant = macros
                .find_any(name)
                .or_else(|| by_lower_case.get(&name.to_lowercase()).copied())
                .or_else(|| Some(known[search.find(name)?]))?;
            (opening(meant) == Some(it.bracket)).then_some((it.name, meant))
        };
        uses.into_iter().filter_map(suspect).collect()
    }
}

/// Removes each name that occurs anywhere as something other than a call or a macro's own name.
fn remove_declared(names: &mut HashSet<&str>, macros: &Macros) {
    for file in macros.files() {
        let (mut lexer, mut before) = (Lexer::new(file, 0), Tok::End);
        loop {
            let token = lexer.take();
            let text = file.span_at(token.range()).as_str();
            match token.kind {
                Tok::End => break,
                // A `mixin` may declare it.
                Tok::Str => text
                    .split(|it| !is_in_word(it))
                    .for_each(|it| _ = names.remove(it)),
                Tok::Identifier
                    if names.contains(text) && may_declare(before, lexer.peek().kind) =>
                {
                    names.remove(text);
                }
                _ => {}
            }
            before = token.kind;
        }
    }
}

/// Whether a name between these tokens may be getting declared.
fn may_declare(before: Tok, after: Tok) -> bool {
    match (before, after) {
        (Tok::LMacro, Tok::Colon) => false,
        (Tok::Return | Tok::Yield | Tok::Else, _) => false,
        (Tok::RAngle | Tok::RSquare | Tok::And | Tok::Variable | Tok::Scope, _) => true,
        (_, Tok::LParen | Tok::LSquare) => before.is_word(),
        _ => true,
    }
}
