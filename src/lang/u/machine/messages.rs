//! The wording of errors.

use super::Expander;
use crate::engine::Diagnostic;
use crate::lang::u::definition::{Macro, Shape};
use crate::lang::u::lexer;
use crate::lang::u::macros::MacroId;
use crate::lang::u::parser::{Fault, Wanted};
use crate::lang::u::spelling::short;
use crate::lang::u::token::{Tok, Token, first_kind};
use crate::source::{Span, clip};

const FILE_ORDER: &str = "a file has its imports first, then its macro definitions, then its code";
/// The calls round a failed one that a message names.
const OUTER_CALLS: usize = 3;
const SHOWN_ALTERNATIVES: usize = 8;

pub fn misplaced_import(at: Span<'_>) -> Diagnostic {
    Diagnostic::new("this import is out of place", at).note(FILE_ORDER)
}

pub fn defined_twice(second: &Macro, first: &Macro) -> Diagnostic {
    let message = format!(
        "the {} macro {} is defined twice",
        second.context.word(),
        short(second.name.as_str())
    );
    Diagnostic::new(message, second.name.span()).related(first.name.span(), "its first definition")
}

/// For a query of the debugger.
pub fn unknown_variable(at: Span<'_>) -> Diagnostic {
    Diagnostic::new(format!("no {} is in scope here", short(at.as_str())), at)
}

impl Expander {
    /// The error at which the parser has stopped.
    pub(super) fn syntax_error(&self) -> Option<Diagnostic> {
        let fault = self.parser.fault?;
        let token = &self.tokens[fault.at];
        let at = self.macros.span(token);
        Some(
            match (token.kind, self.parser.calls.len(), self.calls.last()) {
                (Tok::Bad, ..) => Diagnostic::new(lexer::flaw(at.as_str()), at),
                (_, 1.., _) => self.mismatch(&fault),
                (_, _, Some(call)) if fault.wanted == Wanted::SoleStatement => {
                    let message = format!(
                        "after else, {} must expand to one plain block or one if",
                        self.name_of(call.id)
                    );
                    Diagnostic::new(message, at).note(format!("found {}", self.found(&fault)))
                }
                (_, _, Some(call)) => {
                    let name = self.name_of(call.id);
                    Diagnostic::new(
                        format!(
                            "the expansion of {name} does not parse: {}",
                            self.parting(&fault)
                        ),
                        at,
                    )
                }
                (Tok::Variable, ..) if at.as_str() == "?macro" => {
                    Diagnostic::new("this macro definition is out of place", at).note(FILE_ORDER)
                }
                (Tok::Variable, ..) => Diagnostic::new(self.parting(&fault), at).help(
                    "?name is a macro variable; the ? of a conditional needs a blank after it",
                ),
                (Tok::Import, ..) if first_kind(&self.tokens[fault.at + 1..]) == Tok::Str => {
                    misplaced_import(at)
                }
                _ => Diagnostic::new(self.parting(&fault), at),
            },
        )
    }

    /// Such as ``expected `,` or `)`, found `x` ``.
    pub(super) fn parting(&self, fault: &Fault) -> String {
        let wanted = match fault.wanted {
            Wanted::Token(kind) => format!("`{}`", kind.spelling()),
            Wanted::Phrase(phrase) => phrase.into(),
            Wanted::Pattern | Wanted::SoleStatement => self.wanted_by_pattern(),
        };
        format!("expected {wanted}, found {}", self.found(fault))
    }

    pub(super) fn not_in_scope(&self, id: MacroId, variable: &Token) -> Diagnostic {
        let (definition, at) = (&self.macros[id], self.macros.span(variable));
        let message = format!(
            "the variable {} is not in scope in the result of {}",
            short(at.as_str()),
            self.name_of(id)
        );
        let diagnostic = Diagnostic::new(message, at);
        match definition.declaration(at.as_str().trim_start_matches('?')) {
            Some(inner) => diagnostic
                .related(
                    self.macros.span(&inner.token),
                    "it belongs to an opt or a rep",
                )
                .help("use it inside the <? ?> block of that element's variable"),
            None => diagnostic,
        }
    }

    pub(super) fn not_a_group(&self, variable: &Token) -> Diagnostic {
        let at = self.macros.span(variable);
        Diagnostic::new(
            format!(
                "{} takes no block: it is neither an opt nor a rep",
                short(at.as_str())
            ),
            at,
        )
    }

    fn mismatch(&self, fault: &Fault) -> Diagnostic {
        let mut calls = self.parser.calls.iter().rev();
        let mut diagnostic = Diagnostic::new("", self.macros.span(&self.tokens[fault.at]));
        if let Some(call) = calls.next() {
            let name = self.name_of(call.id);
            diagnostic.message = format!(
                "this call of {name} does not match its pattern: {}",
                self.parting(fault)
            );
            let (name_at, element) = (
                self.macros.span(&self.tokens[call.name()]),
                &self.macros[call.id].pattern[call.element],
            );
            if !name_at.is_beside(diagnostic.at.span())
                || name_at.line() != diagnostic.at.span().line()
            {
                diagnostic = diagnostic.related(name_at, "the call begins here");
            }
            let is_inside =
                matches!(element.shape, Shape::Fragment(_)) && fault.wanted != Wanted::Pattern;
            let label = if is_inside {
                "while this element was being read"
            } else {
                "the pattern had come this far"
            };
            diagnostic = diagnostic.related(self.macros.span(&element.token), label);
        }
        calls
            .take(OUTER_CALLS)
            .fold(diagnostic, |diagnostic, outer| {
                let place = self.macros.span(&self.tokens[outer.name()]).place();
                diagnostic.note(format!(
                    "inside the call of {} at {place}",
                    self.name_of(outer.id)
                ))
            })
    }

    fn wanted_by_pattern(&self) -> String {
        let Some(innermost) = self.parser.calls.len().checked_sub(1) else {
            return String::new();
        };
        let labels = self.expected_labels(innermost);
        let quoted: Vec<_> = labels
            .iter()
            .take(SHOWN_ALTERNATIVES)
            .map(|label| format!("`{}`", clip(label, 40)))
            .collect();
        match quoted.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => quoted.concat(),
        }
    }

    fn found(&self, fault: &Fault) -> String {
        match self.tokens[fault.at].kind {
            Tok::End if self.calls.is_empty() => "the end of the text".into(),
            Tok::End => "the end of the expansion".into(),
            _ => self.brief(fault.at..fault.at + 1),
        }
    }
}
