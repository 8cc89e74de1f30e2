//! `info warnings`: a check of the debugged run, which gets its answers from the same journal.

use std::rc::Rc;

use super::check::{Checker, Findings};
use super::task::Task;

pub fn warnings() -> Task<Rc<Findings>> {
    Task::lazy(|execution| {
        if let Some(findings) = &execution.findings {
            return Task::ready(Rc::clone(findings));
        }
        let recording = &execution.recording;
        let checker = Checker::new(
            recording.language,
            &recording.setup,
            recording.limits(),
            &execution.options,
            &recording.journal,
        );
        // The debugged run started from the same setup.
        let Ok(mut checker) = checker else {
            return Task::ready(Rc::default());
        };
        Task::new(move |execution| {
            let findings =
                Rc::new(checker.proceed(&mut execution.recording.journal, execution.asking)?);
            execution.findings = findings.cutoff.is_none().then(|| Rc::clone(&findings));
            Some(findings)
        })
    })
}
