//! Puts a proof or a suspicion into one sentence.

use std::ops::Range;

use super::rehearsal::{Key, Rehearsal, Use};
use super::{Diagnosis, LoopTable, Subject, listed};
use crate::debugger::history::Recording;
use crate::source::clip;

const NAME_LENGTH: usize = 40;
const MAX_NAMES: usize = 64;

pub fn proven(rehearsal: &Rehearsal, cycle: &Range<usize>) -> Diagnosis {
    let tested = tested_variables(rehearsal, cycle);
    let names: Vec<String> = tested
        .iter()
        .map(|key| rehearsal.text(key.name).into())
        .collect();
    let shown: Vec<String> = names.iter().map(|name| clip(name, NAME_LENGTH)).collect();
    let message = match rehearsal.subject {
        Subject::Loop(_) if names.is_empty() => {
            "This loop cannot end: no test in it reads anything that changes".into()
        }
        Subject::Loop(_) => {
            let fates = fates(rehearsal, cycle, &tested);
            format!(
                "This loop cannot end: its condition reads {}, and {fates}",
                listed(&shown)
            )
        }
        Subject::Recursion => {
            let marks = &rehearsal.marks[cycle.clone()];
            let calls: Vec<String> = marks
                .iter()
                .map(|mark| clip(rehearsal.text(mark.call[0]), NAME_LENGTH))
                .collect();
            let through = if calls.len() > 1 {
                format!(" through {}", listed(&calls[1..]))
            } else {
                String::new()
            };
            let tests = match shown.is_empty() {
                true => "no test on the way can turn out differently".into(),
                false => format!("its tests read the same {} each time", listed(&shown)),
            };
            format!(
                "This recursion cannot end: {} calls itself{through} in the same way again and again, and {tests}",
                calls[0]
            )
        }
    };
    let writings = rehearsal
        .writings_in(cycle.clone())
        .iter()
        .filter(|writing| tested.contains(&writing.key));
    let culprits = writings
        .filter_map(|writing| writing.at.clone())
        .take(MAX_NAMES)
        .collect();
    let at = rehearsal.marks[cycle.end].at.clone();
    Diagnosis {
        is_proven: true,
        subject: rehearsal.subject,
        at,
        unchanged: names,
        culprits,
        message,
    }
}

/// What the loop's own condition reads. Failing that, what the tests in its text read; failing that, any test.
fn tested_variables(rehearsal: &Rehearsal, cycle: &Range<usize>) -> Vec<Key> {
    let mark = &rehearsal.marks[cycle.end];
    let condition = mark.at.range().start;
    let read_by = |tests: Range<usize>| {
        let mut keys: Vec<Key> = Vec::new();
        for reading in rehearsal.readings_in(cycle.clone()) {
            let is_tested = matches!(reading.used, Use::Test(start) if tests.contains(&start));
            if is_tested
                && keys.len() < MAX_NAMES
                && keys.iter().all(|key| key.name != reading.key.name)
            {
                keys.push(reading.key);
            }
        }
        keys
    };
    let ever_wider = [condition..condition + 1, mark.extent.clone(), 0..usize::MAX];
    ever_wider
        .into_iter()
        .map(read_by)
        .find(|keys| !keys.is_empty())
        .unwrap_or_default()
}

/// What the loop does to the variables that it tests.
fn fates(rehearsal: &Rehearsal, cycle: &Range<usize>, tested: &[Key]) -> String {
    let mut untouched = Vec::new();
    let mut fates = Vec::new();
    for key in tested {
        let name = clip(rehearsal.text(key.name), NAME_LENGTH);
        let writings = || {
            rehearsal
                .writings_in(cycle.clone())
                .iter()
                .filter(|writing| writing.key == *key)
        };
        let Some(last) = writings().next_back() else {
            untouched.push(name);
            continue;
        };
        let line = last.at.as_ref().map_or(0, |at| at.span().line());
        fates.push(match cycle.len() {
            _ if writings().all(|writing| !writing.is_change) => {
                format!("line {line} sets {name} to the value it already had")
            }
            1 => format!("line {line} sets {name} back to the value it had a round before"),
            rounds => {
                format!("line {line} brings {name} back to the same value every {rounds} rounds")
            }
        });
    }
    if !untouched.is_empty() {
        fates.push(format!(
            "nothing in the loop changes {}",
            listed(&untouched)
        ));
    }
    fates.truncate(4);
    fates.join("; ")
}

/// `count` is the round that has begun, or the number of calls in progress.
pub fn suspected(subject: Subject, count: u64, recording: &mut Recording) -> Diagnosis {
    let table = LoopTable::of(Some(subject), recording);
    let columns = table
        .iter()
        .flat_map(|table| (0..table.columns.len()).map(|column| table.course(column)));
    let (steady, moving): (Vec<_>, Vec<_>) =
        columns.partition(|(_, values)| values.windows(2).all(|pair| pair[0] == pair[1]));
    let trend = moving.first().map(|(name, values)| {
        let last: Vec<String> = values[values.len().saturating_sub(3)..]
            .iter()
            .map(|value| clip(value, 26))
            .collect();
        format!("{} goes {}", clip(name, NAME_LENGTH), last.join(", "))
    });
    let mut message = match subject {
        Subject::Loop(_) => format!("This loop has run {} rounds and may never end", count - 1),
        Subject::Recursion if table.is_none() => {
            format!("The calls are nested {count} deep and may never return")
        }
        Subject::Recursion => format!("This recursion is {count} calls deep and may never end"),
    };
    message.extend(trend.map(|trend| format!(": {trend}")));
    let unchanged = steady.into_iter().map(|(name, _)| name.into()).collect();
    Diagnosis {
        is_proven: false,
        subject,
        at: recording.moment().at.clone(),
        unchanged,
        culprits: Vec::new(),
        message,
    }
}
