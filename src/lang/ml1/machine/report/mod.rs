//! Errors. Each has ML/I's own wording, to which its diagnostic adds the place, the cause and a hint.

mod closing;
mod printout;
mod unmatched;

use printout::shown;

use super::labels::Label;
use super::operation::Fault;
use super::variables::System;
use super::{Phase, Processor, Role};
use crate::engine::{Context, Diagnostic, Halt, Resume};
use crate::lang::ml1::scan::Construction;
use crate::source::Span;

/// What follows a fatal error.
pub const ABORTED: &str = "Process aborted due to above error";

/// What the classic print-out of an error has besides the messages' own wording.
enum Layout {
    /// The scan has reached this offset of the innermost text.
    Reached(usize),
    /// As `Reached`, for the list of what was not found.
    List(usize, Vec<String>),
    /// The innermost operation is aborted, as this sentence says.
    Aborted(String),
}

impl Processor {
    fn diagnostic(&self, message: String, at: Span<'_>) -> Diagnostic {
        Diagnostic::new(message, self.placed(at))
    }

    fn complain(
        &mut self,
        mut diagnostic: Diagnostic,
        layout: Layout,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.add_to_system(System::Errors, 1, cx);
        self.passing.note_effect();
        if !self.debugging_file.is_classic() {
            return cx.error(self, diagnostic);
        }
        let message = &diagnostic.message;
        let body = match layout {
            Layout::Reached(offset) => {
                format!("{message}\n{}", self.context_printout(Some(offset)))
            }
            Layout::List(offset, lines) => format!(
                "{}\n\n{}",
                lines.join("\n"),
                self.context_printout(Some(offset))
            ),
            Layout::Aborted(sentence) => {
                format!("{message}\n{}{sentence}\n\n", self.context_printout(None))
            }
        };
        diagnostic.classic = Some(self.fit_to_quota(format!("\n\nError(s)\n{body}"), cx)?);
        cx.error(self, diagnostic)
    }

    /// Writes a message that is no error.
    pub(super) fn print(&mut self, message: String, cx: &mut Context<'_>) -> Resume {
        let message = self.fit_to_quota(message, cx)?;
        cx.print(&message, None);
        Ok(())
    }

    fn fit_to_quota(&mut self, message: String, cx: &mut Context<'_>) -> Resume<String> {
        let printed = self
            .debugging_file
            .print(message, &mut self.variables[System::Quota]);
        if printed.is_over_quota {
            cx.print(&printed.text, None);
            return Err(self.abort_process("Debugging file lines quota exhausted", cx));
        }
        Ok(printed.text)
    }

    /// Ends the run with a fatal error.
    pub(super) fn abort_process(&self, message: &str, cx: &mut Context<'_>) -> Halt {
        let at = self
            .level
            .construction
            .as_ref()
            .map_or(self.level.rest(), |latest| latest.span());
        let mut diagnostic = self.diagnostic(message.into(), at).note(ABORTED);
        diagnostic.classic = Some(format!("\n{message}\n{ABORTED}\n"));
        cx.fail(self, diagnostic)
    }

    #[cold]
    pub(super) fn report_fault(
        &mut self,
        call: &Construction,
        fault: Fault,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.phase = Phase::Aborted;
        let mut diagnostic = match fault {
            Fault::Missing { flag, number } => self
                .diagnostic(
                    format!("{flag}{number} is illegal macro element"),
                    call.span(),
                )
                .help(self.elements_available(flag)),
            Fault::DivisionByZero => self
                .diagnostic("Arithmetic overflow".into(), call.span())
                .note("the expression divides by zero"),
            Fault::Illegal { argument, help } => {
                let value = shown(self.argument(call, argument));
                let message = format!("Argument {argument} has illegal value, viz \"{value}\"");
                self.diagnostic(message, call.text.span_at(call.trimmed(argument)))
                    .help(help)
            }
        };
        let kind = if call.definition.is_builtin() {
            "Macro"
        } else {
            "Insert"
        };
        let sentence = format!(
            "{kind} {} aborted due to above error",
            call.name().in_message()
        );
        if self.level.role != Role::Query {
            diagnostic = diagnostic.note(&sentence);
        }
        self.complain(diagnostic, Layout::Aborted(sentence), cx)
    }

    /// Says which elements with this flag there are.
    fn elements_available(&self, flag: char) -> String {
        let span = |first: usize, last: usize| match last.checked_sub(first) {
            None => "none".into(),
            Some(0) => format!("only {flag}{first}"),
            Some(_) => format!("{flag}{first} to {flag}{last}"),
        };
        let variables = &self.variables;
        match (flag, self.calls.get(self.level.owner)) {
            ('P', _) => format!(
                "there are {}; MCPVAR makes more",
                span(1, variables.permanent.len())
            ),
            ('C', _) => {
                format!(
                    "of character variables there are {}; MCCVAR makes more",
                    span(1, variables.characters.len())
                )
            }
            ('S', _) => format!("there are {}", span(1, variables.system.len())),
            ('L', _) => {
                "labels count from 1; MCGO L0 leaves a text, but cannot leave the source text"
                    .into()
            }
            (_, None) => {
                "arguments, delimiters and temporary variables exist only in the body of a macro"
                    .into()
            }
            ('T', Some(call)) => {
                format!(
                    "{} has {}; VARS in MCDEF gives more",
                    call.written.title(),
                    span(1, call.temporaries().count())
                )
            }
            (_, Some(call)) => {
                let first = usize::from(flag != 'D');
                format!(
                    "this call of {} has {}",
                    call.written.title(),
                    span(first, call.written.arguments())
                )
            }
        }
    }

    #[cold]
    pub(super) fn report_second_label(
        &mut self,
        insert: &Construction,
        first: Label,
        cx: &mut Context<'_>,
    ) -> Resume {
        let diagnostic = self
            .diagnostic(
                format!("Label {} is multiply-defined", first.number),
                insert.span(),
            )
            .related(
                self.placed(insert.text.span_at(first.start..first.end)),
                "it is placed here, and stays here",
            );
        self.complain(diagnostic, Layout::Reached(self.level.at), cx)
    }

    /// Reports one warning marker that has no macro name after it, or after the last, goes on with the scan.
    #[cold]
    pub(super) fn report_stray(&mut self, index: usize, cx: &mut Context<'_>) -> Resume {
        let Some(stray) = self.seeker.strays.get(index) else {
            return self.take_sought(cx);
        };
        self.phase = Phase::Straying(index + 1);
        let atom = shown(self.level.text.span_at(stray.atom.clone()).as_str());
        let at = self.level.text.span_at(stray.marker.start..stray.atom.end);
        let diagnostic = self
            .diagnostic(
                format!("Illegal macro name after warning, viz \"{atom}\""),
                at,
            )
            .help("after MCSET S3 = 1, a warning marker with no macro name after it is plain text");
        self.complain(diagnostic, Layout::Reached(stray.atom.end), cx)
    }
}
