//! Warnings for the mistakes that Ü's macros accept in silence.
//!
//! [`results`] judges a definition by itself, [`hygiene`] a call, and [`uncalled`] the whole run.

mod hygiene;
mod results;
mod scopes;
mod uncalled;

use std::ops::Range;

use self::hygiene::Hygiene;
use self::uncalled::UncalledNames;
use super::environment::{MacroId, Macros};
use super::eval::{Call, State};
use super::syntax::definition::Macro;
use super::syntax::token::{Tok, Token};
use crate::engine::{Context, Diagnostic};
use crate::lang::common::Reporter;

const DROPPED_TOKENS: &str = "dropped-tokens";

pub const WARNINGS: &[&str] = &[
    results::BARE_LABEL,
    results::BARE_PARAMETER,
    DROPPED_TOKENS,
    hygiene::HIDDEN_NAME,
    results::PRECEDENCE,
    uncalled::UNDEFINED_MACRO,
    results::UNDEFINED_VARIABLE,
    uncalled::WRONG_CONTEXT,
];

/// The machine calls one method for each kind of event.
#[derive(Clone, Default)]
pub struct Linter {
    reporter: Reporter,
    hygiene: Hygiene,
    uncalled: UncalledNames,
}

impl Linter {
    pub fn definition(&mut self, cx: &mut Context<'_>, id: MacroId, definition: &Macro) {
        self.reporter
            .report(cx, results::bare_parameters(definition));
        self.reporter
            .report(cx, results::bare_unique_names(definition));
        self.reporter.report(cx, results::torn_blocks(definition));
        self.hygiene.define(id, definition);
    }

    /// A call has been entered.
    pub fn call(&mut self, cx: &mut Context<'_>, state: State<'_>, call: &Call) {
        self.reporter.report(cx, self.hygiene.check(state, call));
    }

    /// A call has met an error in its macro's result, which needs no warning as well.
    pub fn result_error(&mut self, error: &Diagnostic) {
        self.reporter
            .suppress(results::UNDEFINED_VARIABLE, error.at.span());
    }

    /// These tokens follow the expression in the innermost expansion.
    pub fn dropped(&mut self, cx: &mut Context<'_>, state: State<'_>, tokens: Range<usize>) {
        let is_harmless = |it: &Token| it.kind.is_marker() || it.kind == Tok::Semicolon;
        let at = state.macros.span(&state.tokens[tokens.start]);
        let Some(call) = state.calls.last() else {
            return;
        };
        if state.tokens[tokens.clone()].iter().all(is_harmless)
            || self.reporter.has_reported(DROPPED_TOKENS, at)
        {
            return;
        }
        let (name, rest) = (state.name_of(call.id), state.brief(tokens));
        let message = format!("the expression of {name} ends here, so {rest} is dropped");
        let warning = Diagnostic::warning(DROPPED_TOKENS, message, at)
            .related(state.macros.span(&call.at), "in this call")
            .help("an expr macro gives one expression; for statements, define a block macro");
        self.reporter.report(cx, [warning]);
    }

    /// Operands that look like calls, each with the bracket after it.
    pub fn uncalled_names(&mut self, names: Vec<(Token, Tok)>, macros: &Macros) {
        for (name, bracket) in names {
            self.uncalled.add(name, bracket, macros);
        }
    }

    pub fn finish(mut self, cx: &mut Context<'_>, macros: &Macros, has_errors: bool) {
        self.reporter
            .report(cx, macros.iter().flat_map(results::undefined_variables));
        // After an error, such as a failed import, some declarations may be unknown.
        if !has_errors {
            self.reporter.report(cx, self.uncalled.warnings(macros));
        }
    }
}
