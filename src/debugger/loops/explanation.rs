//! Puts a proof or a suspicion into one sentence, and names the mistake where it can.

use std::ops::Range;

use foldhash::HashMap;

use super::diagnosis::{Cause, Diagnosis};
use super::drift::Drift;
use super::subject::Subject;
use super::trial::{Key, LoggedWrite, Target, TrialRun, Use};
use crate::engine::Language;
use crate::source::{Text, clip};

const NAME_LENGTH: usize = 40;
const MAX_NAMES: usize = 64;
/// The macros of a cycle whose definitions are pointed out.
const MAX_DEFINITIONS: usize = 6;

pub fn proven(trial: &TrialRun, cycle: &Range<usize>, target: Target<'_>) -> Diagnosis {
    let tested = tested_variables(trial, cycle);
    let names: Vec<String> = tested
        .iter()
        .map(|key| trial.text(key.name).into())
        .collect();
    let writes = trial.writes_in(cycle.clone());
    let culprits = writes
        .iter()
        .filter(|write| tested.contains(&write.key))
        .filter_map(|write| write.at.clone())
        .filter(|at| !target.run.machine().is_library(at.buffer()));
    let mut diagnosis = Diagnosis {
        is_proven: true,
        culprits: culprits.take(MAX_NAMES).collect(),
        ..Diagnosis::suspected(
            trial.subject,
            &trial.iterations[cycle.end].at,
            String::new(),
        )
    };
    let mistake = tested.iter().find_map(|&key| {
        hidden_counter(trial, writes, key, target.language)
            .or_else(|| reset_counter(trial, writes, key))
    });
    diagnosis.message = match (trial.subject, &mistake) {
        (Subject::Loop(_), Some((reason, _))) => format!("This loop cannot end: {reason}"),
        (Subject::Recursion, Some((reason, _))) => format!("This recursion cannot end: {reason}"),
        (Subject::Loop(_), None) if names.is_empty() => {
            "This loop cannot end: no test in it reads anything that changes".into()
        }
        (Subject::Loop(_), None) => {
            format!(
                "This loop cannot end: its condition reads {}, and {}",
                listed(&names),
                effects(trial, cycle, &tested)
            )
        }
        (Subject::Recursion, None) => {
            let iterations = &trial.iterations[cycle.clone()];
            let mut calls: Vec<String> = iterations
                .iter()
                .map(|iteration| trial.text(iteration.call[0]).into())
                .collect();
            let defined = definitions(&calls, target);
            // Where a library is in the cycle, the mistake is in the user's own macro.
            if let Some(own) = defined
                .first()
                .and_then(|(name, _)| calls.iter().position(|call| call == name))
            {
                calls.rotate_left(own);
                diagnosis.at = iterations[own].at.clone();
            }
            diagnosis.related = notes(defined);
            let through = if calls.len() > 1 {
                format!(" through {}", listed(&calls[1..]))
            } else {
                String::new()
            };
            let tests = match names.is_empty() {
                true => "no test on the way can turn out differently".into(),
                false => format!("its tests read the same {} each time", listed(&names)),
            };
            let first = clip(&calls[0], NAME_LENGTH);
            format!(
                "This recursion cannot end: {first} calls itself{through} in the same way again and again, and {tests}"
            )
        }
    };
    if let Some((_, cause)) = mistake {
        diagnosis.culprits.insert(0, cause.at.clone());
        diagnosis.cause = Some(cause);
    }
    diagnosis.unchanged = names;
    diagnosis
}

impl Diagnosis {
    pub(super) fn suspected(subject: Subject, at: &Text, message: String) -> Self {
        Self {
            is_proven: false,
            subject,
            at: at.clone(),
            unchanged: Vec::new(),
            culprits: Vec::new(),
            message,
            cause: None,
            related: Vec::new(),
        }
    }

    pub(super) fn with_drift(mut self, drift: &Drift) -> Self {
        let Drift { bound, stride, .. } = *drift;
        let counter = drift
            .counter
            .as_deref()
            .map_or_else(|| "its counter".into(), |name| clip(name, NAME_LENGTH));
        let (reason, help) = match drift.crossing {
            Some((before, after)) => (
                format!(
                    "{counter} went from {before} to {after}, past the {bound} that the condition waits for"
                ),
                format!(
                    "test whether {counter} has reached or passed {bound}, not whether it equals it"
                ),
            ),
            None => (
                format!(
                    "{counter} goes {} by {} each time, moving away from the {bound} that it is compared with",
                    if stride > 0 { "up" } else { "down" },
                    stride.unsigned_abs()
                ),
                format!(
                    "check the first value of {counter}, the sign of its step, and the comparison"
                ),
            ),
        };
        self.message += &format!(": {reason}");
        // A counter that steps over its bound needs another test; one that leaves it, another step.
        let at = drift
            .assignment
            .clone()
            .filter(|_| drift.crossing.is_none())
            .unwrap_or_else(|| self.at.clone());
        self.culprits.extend(drift.assignment.clone());
        self.cause = Some(Cause { at, help });
        self
    }
}

/// The first few of these macros that are defined outside a system library, with their definitions.
pub fn definitions(names: &[String], target: Target<'_>) -> Vec<(String, Text)> {
    let machine = target.run.machine();
    let mut places: HashMap<&str, Option<Text>> =
        names.iter().map(|name| (name.as_str(), None)).collect();
    for entry in machine.names(machine.depth() - 1) {
        if let Some(place @ None) = places.get_mut(entry.name.as_str()) {
            let body = Some(entry.body).filter(|body| !body.buffer().is_built());
            *place = entry
                .defined_at
                .into_iter()
                .chain(body)
                .find(|at| !machine.is_library(at.buffer()));
        }
    }
    let defined = names
        .iter()
        .filter_map(|name| Some((name.clone(), places.remove(name.as_str())??)));
    defined.take(MAX_DEFINITIONS).collect()
}

pub fn notes(definitions: Vec<(String, Text)>) -> Vec<(Text, String)> {
    let note =
        |(name, at): (String, Text)| (at, format!("{} is defined here", clip(&name, NAME_LENGTH)));
    definitions.into_iter().map(note).collect()
}

/// The test reads a parameter or a local variable, while the body assigns a global of that name.
fn hidden_counter(
    trial: &TrialRun,
    writes: &[LoggedWrite],
    tested: Key,
    language: &Language,
) -> Option<(String, Cause)> {
    let is_never_written = writes.iter().all(|write| write.key != tested);
    let is_namesake = |write: &&LoggedWrite| {
        write.key.is_global()
            && (language.same_name)(trial.text(tested.name), trial.text(write.key.name))
    };
    let at = writes
        .iter()
        .find(is_namesake)
        .filter(|_| is_never_written)?
        .at
        .clone()?;
    let (name, line) = (clip(trial.text(tested.name), NAME_LENGTH), at.span().line());
    let reason = format!(
        "its condition reads the parameter {name}, but line {line} sets a global {name}, which the parameter hides"
    );
    let help =
        format!("copy the parameter {name} to a variable of another name, and count with that");
    Some((reason, Cause { at, help }))
}

/// The loop counts with a global, and a macro that it calls assigns that too.
fn reset_counter(trial: &TrialRun, writes: &[LoggedWrite], tested: Key) -> Option<(String, Cause)> {
    let own = || writes.iter().filter(|write| write.key == tested);
    let is_counted = own().any(|write| write.callee.is_none() && write.is_change);
    let reset = own()
        .find(|write| write.callee.is_some())
        .filter(|_| is_counted)?;
    let (name, at) = (
        clip(trial.text(tested.name), NAME_LENGTH),
        reset.at.clone()?,
    );
    let callee = clip(trial.text(reset.callee?), NAME_LENGTH);
    let reason = format!(
        "it counts with {name}, and {callee} resets {name} on line {} each time",
        at.span().line()
    );
    Some((
        reason,
        Cause {
            at,
            help: format!("give {callee} a counter of its own"),
        },
    ))
}

/// What the loop's own condition reads. Failing that, what the tests in its text read; failing
/// that, any test.
fn tested_variables(trial: &TrialRun, cycle: &Range<usize>) -> Vec<Key> {
    let iteration = &trial.iterations[cycle.end];
    let condition = iteration.at.range().start;
    let read_by = |tests: Range<usize>| {
        let mut keys: Vec<Key> = Vec::new();
        for read in trial.reads_in(cycle.clone()) {
            let is_tested = matches!(read.used, Use::Test(start) if tests.contains(&start));
            if is_tested
                && keys.len() < MAX_NAMES
                && keys.iter().all(|key| key.name != read.key.name)
            {
                keys.push(read.key);
            }
        }
        keys
    };
    let ever_wider = [
        condition..condition + 1,
        iteration.extent.clone(),
        0..usize::MAX,
    ];
    ever_wider
        .into_iter()
        .map(read_by)
        .find(|keys| !keys.is_empty())
        .unwrap_or_default()
}

/// What the loop does to the variables that it tests.
fn effects(trial: &TrialRun, cycle: &Range<usize>, tested: &[Key]) -> String {
    let mut untouched = Vec::new();
    let mut effects = Vec::new();
    for key in tested {
        let name = clip(trial.text(key.name), NAME_LENGTH);
        let writes = || {
            trial
                .writes_in(cycle.clone())
                .iter()
                .filter(|write| write.key == *key)
        };
        let Some(last) = writes().next_back() else {
            untouched.push(name);
            continue;
        };
        let line = last.at.as_ref().map_or(0, |at| at.span().line());
        effects.push(match cycle.len() {
            _ if writes().all(|write| !write.is_change) => {
                format!("line {line} sets {name} to the value it already had")
            }
            1 => format!("line {line} sets {name} back to the value it had a round before"),
            rounds => {
                format!("line {line} brings {name} back to the same value every {rounds} rounds")
            }
        });
    }
    if !untouched.is_empty() {
        effects.push(format!(
            "nothing in the loop changes {}",
            listed(&untouched)
        ));
    }
    effects.truncate(4);
    effects.join("; ")
}

/// "A", "A and B", "A, B and C".
fn listed(names: &[String]) -> String {
    const MAX: usize = 4;
    let shown: Vec<String> = names
        .iter()
        .take(MAX)
        .map(|name| clip(name, NAME_LENGTH))
        .collect();
    match &shown[..] {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] if names.len() <= MAX => format!("{} and {last}", rest.join(", ")),
        [rest @ .., _] => format!("{} and {} more", rest.join(", "), names.len() - rest.len()),
    }
}
