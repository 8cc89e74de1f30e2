//! The proof that a loop cannot end.
//!
//! A variable *steers* if it is read by a test, or for any use but output and assignment, or into a
//! variable that steers. The way that a lap takes, and the values that it gives to steering variables,
//! depend only on what it reads of steering variables. So if one stretch of laps reads just what the
//! stretch before it read, it leaves those variables as that one left them, and the next stretch is
//! the same again, for ever.
//!
//! A recursion makes new variables as it goes. There the calls must repeat too, a lap may read no
//! further out than one stretch, and three stretches must agree, so that all which the next one reads
//! was made within them. If it has no tests, then the shape of its arguments may be what steers it,
//! so those must repeat as well.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::Subject;
use super::rehearsal::{Key, Rehearsal, Use};

/// The laps of the first turn of a cycle that the run can never leave.
pub fn find_cycle(rehearsal: &Rehearsal) -> Option<Range<usize>> {
    let count = rehearsal.marks.len().checked_sub(1)?;
    let steering = steering_variables(rehearsal);
    let (laps, reaches): (Vec<usize>, Vec<usize>) = classify_laps(rehearsal, &steering).unzip();
    let is_recursion = rehearsal.subject == Subject::Recursion;
    let stretches = if is_recursion { 3 } else { 2 };
    (1..=count / stretches).find_map(|period| {
        let repeats = |&first: &usize| {
            let all = first..first + stretches * period;
            all.clone()
                .skip(period)
                .all(|lap| laps[lap] == laps[lap - period])
                && (!is_recursion || reaches[all].iter().all(|&reach| reach <= period))
        };
        (0..=count - stretches * period)
            .find(repeats)
            .map(|first| first..first + period)
    })
}

fn steering_variables(rehearsal: &Rehearsal) -> HashSet<Key> {
    let mut sources: HashMap<Key, HashSet<Key>> = HashMap::default();
    let mut steering = HashSet::default();
    for reading in &rehearsal.readings {
        match reading.used {
            Use::Into(target) => sources.entry(target).or_default().insert(reading.key),
            Use::Test(_) | Use::Control => steering.insert(reading.key),
        };
    }
    let mut unvisited: Vec<Key> = steering.iter().copied().collect();
    while let Some(target) = unvisited.pop() {
        unvisited.extend(
            sources
                .remove(&target)
                .into_iter()
                .flatten()
                .filter(|&source| steering.insert(source)),
        );
    }
    steering
}

/// For each lap: a number that it shares with the laps that are just like it, and how many calls outwards it reads.
fn classify_laps(
    rehearsal: &Rehearsal,
    steering: &HashSet<Key>,
) -> impl Iterator<Item = (usize, usize)> {
    let mut classes = HashMap::default();
    let has_tests = rehearsal
        .readings
        .iter()
        .any(|reading| matches!(reading.used, Use::Test(_)));
    rehearsal
        .marks
        .windows(2)
        .enumerate()
        .map(move |(lap, marks)| {
            let mark = &marks[0];
            let distance = |owner: usize| {
                if owner == 0 {
                    0
                } else {
                    mark.calls.saturating_sub(owner)
                }
            };
            let readings = rehearsal
                .readings_in(lap..lap + 1)
                .iter()
                .filter(|reading| steering.contains(&reading.key));
            let seen: Vec<_> = readings
                .map(|reading| (reading.key, distance(reading.owner), reading.value))
                .collect();
            let reach = seen
                .iter()
                .map(|&(_, distance, _)| distance)
                .max()
                .unwrap_or_default();
            let call = mark
                .call
                .get(..1)
                .filter(|_| has_tests)
                .unwrap_or(&mark.call);
            let fresh = classes.len();
            (
                *classes
                    .entry((call, mark.at.range(), seen))
                    .or_insert(fresh),
                reach,
            )
        })
}
