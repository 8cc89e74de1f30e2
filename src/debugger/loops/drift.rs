//! Finds a counter that has stepped over its bound, or is moving away from it.
//!
//! Each comparison that a loop makes gives a series: one pair of numbers an iteration. In
//! `@WHILE(@I!=5)(@SET(I,@I+2))` it is (4, 5), (6, 5), (8, 5): one side is fixed, and the other
//! moves by a constant stride. This is no proof, since numbers may wrap round and a loop may have
//! other exits, so such a loop is only ever suspected.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::proof::control_variables;
use super::trial::{Key, TrialRun, Use};
use crate::source::Text;

/// Values that a series must have to show a trend.
const MIN_SAMPLES: usize = 6;

#[derive(Debug, Clone)]
pub struct Drift {
    /// `None` if no single variable is the counter.
    pub counter: Option<String>,
    pub bound: i64,
    pub stride: i64,
    /// The values on either side of the bound, if the counter has stepped over it.
    pub crossing: Option<(i64, i64)>,
    /// The last assignment to the counter in an iteration.
    pub assignment: Option<Text>,
    /// Whether nothing else that controls the loop changes, so that only an overflow can end it.
    pub is_only_change: bool,
}

/// A number that moves by a constant stride, compared with a fixed one.
struct Trend {
    first: i128,
    last: i128,
    stride: i128,
    bound: i128,
}

impl Trend {
    fn of(series: &[(i64, i64)]) -> Option<Self> {
        let side = |pick: fn(&(i64, i64)) -> i64| {
            let values: Vec<i128> = series.iter().map(|pair| pick(pair).into()).collect();
            let stride = values[1] - values[0];
            let is_linear = values.windows(2).all(|pair| pair[1] - pair[0] == stride);
            is_linear.then(|| (values[0], values[values.len() - 1], stride))
        };
        match (side(|pair| pair.0)?, side(|pair| pair.1)?) {
            ((first, last, stride), (bound, _, 0)) | ((bound, _, 0), (first, last, stride)) => {
                Some(Self {
                    first,
                    last,
                    stride,
                    bound,
                })
            }
            _ => None,
        }
    }

    /// Positive if the counter is beyond the bound, negative if the bound is still ahead.
    fn direction(&self) -> i128 {
        (self.last - self.bound).signum() * self.stride.signum()
    }
}

/// `earlier` is the number of iterations that the loop made before the trial's first.
pub fn find(trial: &TrialRun, earlier: u64) -> Option<Drift> {
    let count = trial.iterations.len().checked_sub(1)?;
    // By the place of the test, and by how many comparisons it has made in the iteration.
    let mut all_series: BTreeMap<(usize, usize), Vec<(i64, i64)>> = BTreeMap::new();
    for iteration in 0..count {
        let mut made: BTreeMap<usize, usize> = BTreeMap::new();
        for comparison in trial.comparisons_in(iteration) {
            let ordinal = made.entry(comparison.test).or_default();
            all_series
                .entry((comparison.test, *ordinal))
                .or_default()
                .push((comparison.left, comparison.right));
            *ordinal += 1;
        }
    }
    all_series.retain(|_, series| series.len() >= MIN_SAMPLES);
    let trends: Vec<(usize, Option<Trend>, usize)> = all_series
        .iter()
        .map(|(&(test, _), series)| (test, Trend::of(series), series.len()))
        .collect();
    if trends
        .iter()
        .any(|(_, trend, _)| trend.as_ref().is_some_and(|trend| trend.direction() < 0))
    {
        return None;
    }
    // The loop's own condition decides, if it compares anything.
    let condition = trial.iterations[count].at.range().start;
    let has_condition = trends.iter().any(|(test, ..)| *test == condition);
    let deciding = || {
        trends
            .iter()
            .filter(|(test, ..)| !has_condition || *test == condition)
    };
    if deciding().any(|(_, trend, _)| trend.is_none()) {
        return None;
    }
    let (test, trend, samples) = deciding().find_map(|(test, trend, samples)| {
        Some((
            *test,
            trend.as_ref().filter(|trend| trend.direction() > 0)?,
            *samples,
        ))
    })?;

    // In a recursion through several macros, the test is not made in every iteration.
    // A loop's own condition is also tested before its first round.
    let earlier = earlier + u64::from(has_condition);
    let earlier_tests = i128::from(earlier) * samples as i128 / count as i128;
    let start = trend.first - trend.stride * earlier_tests;
    let (distance, stride) = (trend.bound - start, trend.stride);
    let before = start + distance / stride * stride;
    let has_crossed = distance.signum() == stride.signum() && before != trend.bound;
    let counter = counter_of(trial, test, count);
    let writes = trial.writes_in(0..count);
    let assignment = writes
        .iter()
        .rfind(|write| Some(write.key) == counter)
        .and_then(|write| write.at.clone());
    Some(Drift {
        counter: counter.map(|key| trial.text(key.name).into()),
        bound: trend.bound as i64,
        stride: stride as i64,
        crossing: has_crossed.then_some((before as i64, (before + stride) as i64)),
        assignment,
        is_only_change: counter.is_some_and(|counter| {
            is_only_change(trial, counter, count, |test| {
                let mut own = trends.iter().filter(|(own, ..)| *own == test).peekable();
                own.peek().is_some() && own.all(|(_, trend, _)| trend.is_some())
            })
        }),
    })
}

/// The first variable that the test reads with differing values. Where values reach a test only as
/// text, as in m4, it is the one variable that changes at all.
fn counter_of(trial: &TrialRun, test: usize, count: usize) -> Option<Key> {
    let changing = |is_relevant: &dyn Fn(Use) -> bool| {
        let mut first_values = HashMap::default();
        let reads = trial
            .reads_in(0..count)
            .iter()
            .filter(|read| is_relevant(read.used));
        let changed =
            reads.filter(|read| *first_values.entry(read.key).or_insert(read.value) != read.value);
        changed.map(|read| read.key).collect::<Vec<Key>>()
    };
    changing(&|used| used == Use::Test(test))
        .first()
        .copied()
        .or_else(|| {
            let all = changing(&|_| true);
            all.first()
                .copied()
                .filter(|first| all.iter().all(|key| key == first))
        })
}

/// Whether the counter goes only into itself and into tests that `is_linear`, and every iteration
/// reads the same from the other control variables.
fn is_only_change(
    trial: &TrialRun,
    counter: Key,
    count: usize,
    is_linear: impl Fn(usize) -> bool,
) -> bool {
    let control = control_variables(trial);
    let is_understood = |used: Use| match used {
        Use::Into(target) => target == counter || !control.contains(&target),
        Use::Test(test) => is_linear(test),
        Use::Control => false,
    };
    let others = |iteration: usize| {
        let reads = trial.reads_in(iteration..iteration + 1).iter();
        reads
            .filter(|read| read.key != counter && control.contains(&read.key))
            .map(|read| (read.key, read.value))
    };
    trial
        .reads_in(0..count)
        .iter()
        .all(|read| read.key != counter || is_understood(read.used))
        && (1..count).all(|iteration| others(iteration).eq(others(0)))
}
