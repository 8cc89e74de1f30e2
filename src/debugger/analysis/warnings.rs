//! `check` and `info warnings`: the findings of a [`Checker`], each at its place in a file.

use std::rc::Rc;

use super::check::{Checker, Finding, Findings};
use super::execution::Execution;
use super::task::Task;
use super::trace_back::place_in_file;
use crate::debugger::history::{Asking, Recording, Request};
use crate::debugger::options::Options;
use crate::program::{Error, Program};
use crate::source::Charset;

/// Findings in built text that are traced back to a file. Each may take a replay.
const MAX_TRACED: usize = 32;

/// Checks a program. `read_line` gives the lines of input that it asks for.
pub fn check<E: From<Error>>(
    mut program: Program,
    options: Options,
    mut read_line: impl FnMut(Option<Charset>) -> Result<Option<String>, E>,
) -> Result<Rc<Findings>, E> {
    let loaded = program.load(true)?;
    let mut execution = Execution::new(Recording::new(&program, loaded), options);
    execution.asking = Asking::User;
    execution.recording.journal.discards_text = true;
    let mut task = warnings();
    loop {
        if let Some(findings) = task.proceed(&mut execution) {
            return Ok(findings);
        }
        let journal = &mut execution.recording.journal;
        match journal.request {
            Some(Request::Line) => journal.answer_line(read_line(journal.system.charset())?),
            Some(Request::Permission(_)) => journal.answer_permission(false),
            None => {}
        }
    }
}

/// Checks the debugged run, with the answers in its journal.
pub fn warnings() -> Task<Rc<Findings>> {
    Task::lazy(|execution| {
        if let Some(findings) = &execution.findings {
            return Task::ready(Rc::clone(findings));
        }
        // The debugged run has started from the same setup, so this cannot fail.
        let Ok(mut checker) = Checker::new(&execution.recording, &execution.options) else {
            return Task::ready(Rc::default());
        };
        Task::new(move |execution| {
            checker.proceed(&mut execution.recording.journal, execution.asking)
        })
        .then(|findings, _| place_in_files(findings, 0, MAX_TRACED))
        .then(|mut findings, execution| {
            findings
                .list
                .retain(|finding| !finding.diagnostic.is_allowed(&execution.options.allowed));
            findings.remove_repeats();
            let findings = Rc::new(findings);
            execution.findings = findings.cutoff.is_none().then(|| Rc::clone(&findings));
            Task::ready(findings)
        })
    })
}

/// Moves up to `count` findings, from the index `first` on, out of built text.
fn place_in_files(mut findings: Findings, first: usize, count: usize) -> Task<Findings> {
    let is_built = |&index: &usize| findings.list[index].diagnostic.at.buffer().is_built();
    let Some(index) = (first..findings.list.len())
        .find(is_built)
        .filter(|_| count > 0)
    else {
        return Task::ready(findings);
    };
    let Finding { step, diagnostic } = &findings.list[index];
    place_in_file(diagnostic.at.clone(), *step).then(move |at, _| {
        findings.list[index].diagnostic.at = at;
        place_in_files(findings, index + 1, count - 1)
    })
}
