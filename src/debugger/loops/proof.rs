//! The proof that a loop cannot end.
//!
//! A *control variable* is one that is read by a test, or for any use but output and assignment,
//! or into another control variable. The path that an iteration takes, and the values that it gives
//! to control variables, depend only on what it reads from control variables. So if one period of
//! iterations reads just what the period before it read, it leaves those variables as that one left
//! them, and the next period is the same again, for ever.
//!
//! For example, in `@WHILE(@I<5)(@N @SET(N,@N+1))` only `I` is a control variable: `N` goes to the
//! output and into itself. Two rounds read the same `I`, so the loop is endless although `N` grows.
//!
//! A recursion makes new variables as it goes. There the calls must repeat too, an iteration may
//! read no further out than one period, and three periods must agree, so that all which the next
//! one reads was made within them. If it has no tests, then the shape of its arguments may be what
//! controls it, so those must repeat as well.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::subject::Subject;
use super::trial::{Key, TrialRun, Use};

/// The iterations of the first period of a cycle that the run can never leave.
pub fn find_cycle(trial: &TrialRun) -> Option<Range<usize>> {
    let count = trial.iterations.len().checked_sub(1)?;
    let control = control_variables(trial);
    let (classes, reaches): (Vec<usize>, Vec<usize>) = classify_iterations(trial, &control).unzip();
    let is_recursion = trial.subject == Subject::Recursion;
    let periods = if is_recursion { 3 } else { 2 };
    (1..=count / periods).find_map(|period| {
        let repeats = |&first: &usize| {
            let all = first..first + periods * period;
            all.clone()
                .skip(period)
                .all(|index| classes[index] == classes[index - period])
                && (!is_recursion || reaches[all].iter().all(|&reach| reach <= period))
        };
        (0..=count - periods * period)
            .find(repeats)
            .map(|first| first..first + period)
    })
}

pub fn control_variables(trial: &TrialRun) -> HashSet<Key> {
    let mut sources: HashMap<Key, HashSet<Key>> = HashMap::default();
    let mut control = HashSet::default();
    for read in &trial.reads {
        match read.used {
            Use::Into(target) => sources.entry(target).or_default().insert(read.key),
            Use::Test(_) | Use::Control => control.insert(read.key),
        };
    }
    let mut unvisited: Vec<Key> = control.iter().copied().collect();
    while let Some(target) = unvisited.pop() {
        unvisited.extend(
            sources
                .remove(&target)
                .into_iter()
                .flatten()
                .filter(|&source| control.insert(source)),
        );
    }
    control
}

/// For each iteration: a number that it shares with those that are just like it, and how many calls
/// outwards it reads.
fn classify_iterations(
    trial: &TrialRun,
    control: &HashSet<Key>,
) -> impl Iterator<Item = (usize, usize)> {
    let mut classes = HashMap::default();
    let has_tests = trial
        .reads
        .iter()
        .any(|read| matches!(read.used, Use::Test(_)));
    trial
        .iterations
        .windows(2)
        .enumerate()
        .map(move |(index, pair)| {
            let iteration = &pair[0];
            let distance = |owner: usize| {
                if owner == 0 {
                    0
                } else {
                    iteration.calls.saturating_sub(owner)
                }
            };
            let reads = trial
                .reads_in(index..index + 1)
                .iter()
                .filter(|read| control.contains(&read.key));
            let seen: Vec<_> = reads
                .map(|read| (read.key, distance(read.owner), read.value))
                .collect();
            let reach = seen
                .iter()
                .map(|&(_, distance, _)| distance)
                .max()
                .unwrap_or_default();
            let call = iteration
                .call
                .get(..1)
                .filter(|_| has_tests)
                .unwrap_or(&iteration.call);
            let fresh = classes.len();
            (
                *classes
                    .entry((call, iteration.at.range(), seen))
                    .or_insert(fresh),
                reach,
            )
        })
}
