//! Finds a variable of a macro's result that hides one of the caller's from an argument.
//!
//! A macro may declare a name for its arguments to use, so the caller must have declared it too.

use std::rc::Rc;

use foldhash::HashMap;

use super::scopes::{Scopes, is_declared};
use crate::engine::Diagnostic;
use crate::lang::common::clip_name;
use crate::lang::u::environment::MacroId;
use crate::lang::u::eval::{Call, State};
use crate::lang::u::syntax::definition::{Class, Macro, MacroContext, Piece, Shape};
use crate::lang::u::syntax::lexer::Lexer;
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::Span;

pub const HIDDEN_NAME: &str = "hidden-name";

/// Bytes before a call that are searched for the caller's declaration.
const MAX_DISTANCE: usize = 4096;
/// Such searches that are always allowed, and the calls that pay for each further one.
const FREE_SEARCHES: usize = 200;
const CALLS_PER_SEARCH: usize = 64;
/// Maximum hazards of one macro.
const MAX_HAZARDS: usize = 64;

/// A plain name that a result declares, and a pattern element that is inserted in its scope.
#[derive(Clone, Copy)]
struct Hazard {
    name: Token,
    element: usize,
}

#[derive(Clone, Default)]
pub struct Hygiene {
    hazards: Rc<HashMap<MacroId, Vec<Hazard>>>,
    calls: usize,
    searches: usize,
}

impl Hygiene {
    pub fn define(&mut self, id: MacroId, definition: &Macro) {
        if matches!(definition.context, MacroContext::Block | MacroContext::Expr) {
            let hazards = hazards(definition);
            if !hazards.is_empty() {
                Rc::make_mut(&mut self.hazards).insert(id, hazards);
            }
        }
    }

    pub fn check(&mut self, state: State<'_>, call: &Call) -> Option<Diagnostic> {
        self.calls += 1;
        let hazards = self.hazards.get(&call.id)?;
        for capture in state.parser.captures().since(call.root) {
            let argument = &state.tokens[capture.tokens.clone()];
            for hazard in hazards.iter().filter(|it| it.element == capture.element) {
                let name = state.macros.spelling(&hazard.name);
                let is_use = |&at: &usize| {
                    argument[at].kind == Tok::Identifier
                        && argument[at].text_id == call.at.text_id
                        && state.macros.spelling(&argument[at]) == name
                        && !argument[..at]
                            .last()
                            .is_some_and(|it| matches!(it.kind, Tok::Dot | Tok::Scope))
                };
                let first = (0..argument.len()).find(is_use);
                let Some(first) = first.filter(|&at| !is_declared(argument, at)) else {
                    continue;
                };
                if self.searches >= FREE_SEARCHES + self.calls / CALLS_PER_SEARCH {
                    return None;
                }
                self.searches += 1;
                if let Some(outer) = declaration_before(state, &call.at, name) {
                    let span = |token| state.macros.span(token);
                    return Some(warning(
                        span(&hazard.name),
                        span(&argument[first]),
                        span(&outer),
                    ));
                }
            }
        }
        None
    }
}

fn warning(inner: Span<'_>, used: Span<'_>, outer: Span<'_>) -> Diagnostic {
    let name = clip_name(inner.as_str());
    let message = format!("this {name} hides the caller's {name} from an argument");
    Diagnostic::warning(HIDDEN_NAME, message, inner)
        .related(used, "so here it means the macro's variable")
        .related(outer, "and not this one")
        .help(format!(
            "write ??{name} in the result, for a name of its own"
        ))
}

fn hazards(definition: &Macro) -> Vec<Hazard> {
    let (tokens, elements): (Vec<Token>, Vec<Option<usize>>) = definition
        .result
        .iter()
        .filter_map(|piece| match *piece {
            Piece::Token(token) => Some((token, None)),
            Piece::Variable(token, binding) => Some((token, binding.map(|it| it.element))),
            _ => None,
        })
        .unzip();
    let (mut scopes, mut hazards) = (Scopes::default(), Vec::new());
    for (at, (token, element)) in tokens.iter().zip(elements).enumerate() {
        if token.kind == Tok::Identifier && is_declared(&tokens, at) {
            scopes.declare(*token);
        }
        let shape = element.map(|element| definition.pattern[element].shape);
        let is_block = matches!(
            shape,
            Some(Shape::Fragment(Class::Block | Class::IfAlternative))
        );
        scopes.read(if is_block { Tok::LBrace } else { token.kind });
        if let Some(element) = element {
            hazards.extend(scopes.visible().map(|&name| Hazard { name, element }));
            hazards.truncate(MAX_HAZARDS);
        }
        if is_block {
            scopes.read(Tok::RBrace);
        }
    }
    hazards
}

/// The declaration of `name` that is in scope at a call, in the text before it.
fn declaration_before(state: State<'_>, call: &Token, name: &str) -> Option<Token> {
    let (text, end) = (state.macros.text_of(call), call.range().start);
    let buffer = text.buffer().text();
    let start = match end
        .checked_sub(MAX_DISTANCE)
        .filter(|&it| it > text.range().start)
    {
        // The start of a line is not inside a string.
        Some(start) => start + memchr::memchr(b'\n', &buffer.as_bytes()[start..end])? + 1,
        None => text.range().start,
    };
    let tokens: Vec<Token> = Lexer::new(&text.text_at(start..end), call.text_id)
        .tokens()
        .collect();
    let mut scopes = Scopes::default();
    let code_start = tokens
        .iter()
        .rposition(|it| it.kind == Tok::RMacro)
        .unwrap_or(0);
    for (at, token) in tokens.iter().enumerate().skip(code_start) {
        if &buffer[token.range()] == name && is_declared(&tokens, at) {
            scopes.declare(*token);
        }
        scopes.read(token.kind);
    }
    scopes.visible().last().copied()
}
