//! Warnings for the mistakes that the preprocessor accepts in silence.
//!
//! [`habits`] and [`precedence`] judge one place by itself; [`names`] needs the whole run.

mod habits;
mod names;
mod precedence;

use self::names::NameHistory;
use super::environment::{Definition, Macros};
use super::eval::{CallStack, Conditionals, ReplacedOperand};
use super::syntax::{Directive, Keyword};
use crate::engine::Context;
use crate::lang::common::{Reporter, SpanExt};
use crate::source::{Span, Text};

pub const WARNINGS: &[&str] = &[
    habits::CONTINUED_LINE,
    habits::HYPHEN_JOINS,
    habits::IGNORED_CONDITION,
    habits::MACRO_PARAMETERS,
    habits::NAME_IS_ZERO,
    habits::NOT_EQUAL_COMMENT,
    precedence::PRECEDENCE,
    habits::STRAY_PUNCTUATION,
    names::UNDEFINED_MACRO,
    names::USED_BEFORE_DEFINITION,
];

/// The machine calls one method for each kind of event.
#[derive(Clone)]
pub struct Linter {
    reporter: Reporter,
    history: NameHistory,
}

impl Linter {
    pub fn new(predefined: &Macros) -> Self {
        Self {
            reporter: Reporter::default(),
            history: NameHistory::new(predefined),
        }
    }

    /// A directive is reached.
    pub fn directive(&mut self, cx: &mut Context<'_>, directive: &Directive) {
        self.history.break_text();
        let warning = match directive.keyword() {
            Some(Keyword::Else) => habits::ignored_condition(directive),
            Some(Keyword::If | Keyword::Elif | Keyword::Define) => {
                habits::not_equal_comment(directive.operand().span())
            }
            _ => None,
        };
        self.reporter.report(cx, warning);
    }

    /// A macro has been defined.
    pub fn definition(
        &mut self,
        cx: &mut Context<'_>,
        name: Span<'_>,
        body: Span<'_>,
        conditionals: &Conditionals,
    ) {
        self.history.define(name, body, conditionals);
        self.reporter.report(cx, habits::definition(name, body));
    }

    /// An `#UNDEF` names a macro, which may not exist.
    pub fn removal(&mut self, name: Span<'_>) {
        self.history.remove(name);
    }

    /// The test of an `#IF`, `#IFDEF`, `#IFNDEF` or `#ELIF` has been evaluated.
    pub fn condition(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        replaced: &ReplacedOperand,
        macros: &Macros,
        conditionals: &Conditionals,
    ) {
        let has_expression = matches!(directive.keyword(), Some(Keyword::If | Keyword::Elif));
        let replaced = has_expression.then_some(replaced);
        self.history.test(directive, replaced, conditionals);
        if let Some(replaced) = replaced {
            let warning = habits::name_is_zero(directive, replaced);
            self.reporter.report(cx, warning);
            let warnings = habits::joined_hyphens(directive.operand().span(), macros);
            self.reporter.report(cx, warnings);
        }
    }

    /// The innermost frame of `stack` is a replacement that has just begun.
    pub fn replacement(
        &mut self,
        cx: &mut Context<'_>,
        definition: &Definition,
        stack: &CallStack,
    ) {
        if stack.directive().is_none() {
            self.history.expand(definition);
        }
        let body = definition.body.span();
        if self.reporter.has_reported(precedence::PRECEDENCE, body) {
            return;
        }
        let (call, caller) = stack.call(stack.calls() - 1);
        let warning = habits::trailing_semicolon(definition, call, caller)
            .or_else(|| precedence::check(definition, stack));
        self.reporter.report(cx, warning);
    }

    /// A run of text is copied from the innermost frame of `stack`.
    pub fn text(
        &mut self,
        cx: &mut Context<'_>,
        text: Span<'_>,
        stack: &CallStack,
        macros: &Macros,
    ) {
        if stack.calls() == 0 {
            self.history.copy(text);
        }
        let warnings = habits::joined_hyphens(text, macros);
        self.reporter.report(cx, warnings);
    }

    /// A comment outside a directive is removed.
    pub fn comment(&mut self, cx: &mut Context<'_>, comment: Span<'_>) {
        let before = comment.at(comment.start..comment.start);
        self.reporter.report(cx, habits::not_equal_comment(before));
    }

    pub fn end_file(&mut self, file: &Text) {
        self.history.end_file(file);
    }

    pub fn finish(mut self, cx: &mut Context<'_>) {
        self.reporter.report(cx, self.history.warnings());
    }
}
