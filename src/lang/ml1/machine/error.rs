//! Reports errors and notes, which count against S5 and S12.

use super::Processor;
use crate::engine::{Context, Halt, Resume};
use crate::lang::ml1::environment::System;
use crate::lang::ml1::eval::errors::{self, Report};
use crate::lang::ml1::eval::{Phase, transfers};
use crate::lang::ml1::inspect::matching;

use crate::lang::ml1::scan::{Construction, SearchEnd};

impl Processor {
    #[cold]
    pub(super) fn report_error(&mut self, mut report: Report, cx: &mut Context<'_>) -> Resume {
        self.state.variables.add(System::Errors, 1, cx);
        self.state.passing.note_effect();
        if self.state.debugging_file.is_classic() {
            report.diagnostic.classic = Some(self.apply_quota(report.classic(&self.state), cx)?);
        }
        cx.error(self, report.diagnostic)
    }

    /// A message as the debugging file takes it. Exceeding S12 is fatal.
    pub(super) fn apply_quota(&mut self, message: String, cx: &mut Context<'_>) -> Resume<String> {
        let state = &mut self.state;
        let printed = state
            .debugging_file
            .print(message, &mut state.variables[System::Quota]);
        if printed.is_over_quota {
            cx.print(&printed.text, None);
            let error = errors::fatal(state, "Debugging file lines quota exhausted");
            return Err(cx.fail(self, error));
        }
        Ok(printed.text)
    }

    pub(super) fn print_note(&mut self, note: &Construction, cx: &mut Context<'_>) -> Resume {
        let message = errors::note_message(&self.state, self.state.operations.argument(note, 1));
        let message = self.apply_quota(message, cx)?;
        if cx.wants_transfers() {
            transfers::console(&self.state, &message, note.span(), Some(note), cx);
        }
        cx.print(&message, None);
        Ok(())
    }

    #[cold]
    pub(super) fn report_unmatched(&mut self, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::Unmatched;
        let (state, linter) = (&self.state, &mut self.linter);
        let report = matching::with_search(state, &self.scanner, |search| {
            if let Some(linter) = linter {
                linter.notify(state, cx, |rules, run| rules.unmatched(run, search));
            }
            Some(errors::unmatched(
                state,
                state.stack.top().construction.as_ref()?,
                search,
            ))
        });
        self.report_error(report.ok_or(Halt::Finished)?, cx)
    }

    /// Ends a search for a label at `end`, as if the label stood there.
    #[cold]
    pub(super) fn report_missing_label(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        let top = self.state.stack.top_mut();
        let Some(search) = top.label_search.take() else {
            return Ok(());
        };
        (top.at, self.state.phase) = (end, Phase::Scanning);
        self.lint(cx, |rules, run| rules.missing_label(run, &search));
        self.report_error(errors::missing_label(&self.state, &search, end), cx)
    }

    /// Reports one warning marker of the suspended search that has no macro name after it. After
    /// the last, goes on with what the search found.
    #[cold]
    pub(super) fn report_stray_marker(&mut self, index: usize, cx: &mut Context<'_>) -> Resume {
        let search = self.scanner.latest();
        if let Some(stray) = search.stray_markers().get(index) {
            self.state.phase = Phase::ReportingMarkers(index + 1);
            return self.report_error(errors::stray_marker(&self.state, stray), cx);
        }
        let is_stopped = search.end_reason() == SearchEnd::Stopped;
        let rest = self.state.stack.top().rest();
        let piece = self
            .scanner
            .take_piece(&self.state.matcher(), rest, cx.limits(), &mut None);
        if is_stopped && piece.construction.is_none() {
            self.report_missing_label(piece.text_end, cx)
        } else {
            self.take_piece(piece, cx)
        }
    }
}
