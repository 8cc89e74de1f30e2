//! Warnings for the mistakes that ML/I accepts in silence.
//!
//! The machine tells the [`Rules`] what the run does, and they only read its state. Each rule is
//! narrow on purpose: a warning on correct code is worse than none.

mod brackets;
mod definitions;
mod inserts;
mod precedence;
mod run;
mod spelling;

use std::rc::Rc;

pub use run::Run;

use super::environment::Definition;
use super::eval::{LabelSearch, State};
use super::scan::{Construction, DelimiterSearch};
use crate::engine::Context;
use crate::lang::common::Reporter;
use crate::source::Span;

pub const WARNINGS: [&str; 13] = [
    inserts::BARE_LABEL,
    inserts::BARE_PARAMETER,
    spelling::BLANK_BEFORE_ARGUMENTS,
    brackets::BRACKETS_LOST,
    brackets::CLOSED_EARLY,
    brackets::COMMA_SPLITS,
    definitions::DEFINITION_LOST,
    definitions::HIDDEN_NAME,
    definitions::NAME_REPLACED,
    brackets::NEVER_CLOSED,
    precedence::PRECEDENCE,
    inserts::TEXT_COMPARISON,
    spelling::UNDEFINED_MACRO,
];

#[derive(Clone, Default)]
pub struct Linter {
    rules: Rules,
    reporter: Reporter,
}

impl Linter {
    /// Calls one of the methods of [`Rules`].
    #[cold]
    #[inline(never)]
    pub fn notify(
        &mut self,
        state: &State,
        cx: &mut Context<'_>,
        event: impl FnOnce(&mut Rules, &mut Run<'_, '_>),
    ) {
        event(
            &mut self.rules,
            &mut Run::new(state, &mut self.reporter, cx),
        );
    }
}

/// What the rules remember. Each method is an event of the run.
#[derive(Clone, Default)]
pub struct Rules {
    bodies: brackets::Bodies,
    scopes: definitions::Scopes,
    parameters: inserts::Parameters,
    splices: precedence::Splices,
    spelling: spelling::Spelling,
}

impl Rules {
    /// Plain text is copied.
    pub fn text(&mut self, run: &mut Run<'_, '_>, text: Span<'_>) {
        self.bodies.check_text(run, text);
        self.scopes.check_text(run, text);
        self.parameters.check_text(run, text);
        self.spelling.check_text(run, text);
    }

    /// A construction has been matched, and is about to be performed.
    pub fn construction(&mut self, run: &mut Run<'_, '_>, construction: &Construction) {
        if !run.state.stack.top().is_searching() {
            self.scopes.check_use(run, construction);
            brackets::check_construction(run, construction);
            inserts::check_comparison(run, construction);
        }
    }

    /// The call or insert in the innermost text has given its value, from `start` on.
    pub fn value(&mut self, run: &mut Run<'_, '_>, start: usize) {
        self.splices.note(run.state, start);
    }

    /// An argument of the current operation has been evaluated.
    pub fn operand(&mut self, run: &mut Run<'_, '_>, number: usize) {
        if let Some(call) = &run.state.stack.top().construction {
            self.splices.check(run, call, number);
            definitions::check_structure(run, call, number);
        }
    }

    /// The current operation has made a definition.
    pub fn definition(&mut self, run: &mut Run<'_, '_>, definition: &Rc<Definition>) {
        self.bodies.check_definition(run, definition);
        self.scopes.note_definition(run.state, definition);
        self.spelling.note_definition(definition);
    }

    /// The innermost text is about to end.
    pub fn leave_text(&mut self, run: &mut Run<'_, '_>) {
        self.scopes.leave_text(run.state);
    }

    /// The source text has ended.
    pub fn finish(&mut self, run: &mut Run<'_, '_>) {
        self.scopes.finish(run);
    }

    /// A search has ended with constructions still open.
    pub fn unmatched(&mut self, run: &mut Run<'_, '_>, search: &DelimiterSearch) {
        brackets::check_unmatched(run, search);
    }

    pub fn missing_label(&mut self, run: &mut Run<'_, '_>, search: &LabelSearch) {
        inserts::check_missing_label(run, search);
    }
}
