//! Remarks on breakpoints that cannot fire, so that silence does not look like "it never happened".

use super::analysis::{Execution, nearest_name};
use super::breakpoints::{Breakpoint, Breakpoints, Trigger};
use super::error::suggestion;
use super::view::View;
use crate::source::occurrences;

/// Steps that are run ahead for the names to suggest.
const STEPS_AHEAD: u64 = 100_000;

/// Whether a name is known now, or at least stands in a file, as one that is defined later does.
pub fn is_known(name: &str, view: View<'_>) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let word = name
        .split(|it| !is_part(it))
        .max_by_key(|word| word.len())
        .unwrap_or(name);
    let is_in = |text: &str| {
        occurrences(text, word).any(|start| {
            !text[..start].ends_with(is_part)
                && !text[start + word.len()..].starts_with(is_part)
                && (view.language().same_name)(word, &text[start..start + word.len()])
        })
    };
    word.is_empty()
        || view.files().any(|text| is_in(text.as_str()))
        || view
            .known_names()
            .any(|known| (view.language().same_name)(name, &known))
}

pub fn unknown_name(name: &str, execution: &mut Execution) -> String {
    while !execution.run_ahead(execution.recording.step() + STEPS_AHEAD) {}
    let nearest = nearest_name(name, execution.recording.machine(), execution);
    format!("no file read so far has this name{}", suggestion(&nearest))
}

/// For the stop at the end of the run.
pub fn never_reached(breakpoints: &Breakpoints) -> impl Iterator<Item = String> {
    let remark = |Breakpoint {
                      number, trigger, ..
                  }: &Breakpoint| match trigger {
        Trigger::Name(name) => Some(format!(
            "breakpoint {number} was never hit: no call of {name} came after it was set"
        )),
        Trigger::Line(line) => Some(format!(
            "breakpoint {number} was never hit: no step began on line {} after it was set",
            line.line
        )),
        Trigger::Watch(name) => Some(format!(
            "watchpoint {number} was never hit: nothing wrote {name} after it was set"
        )),
        Trigger::Error | Trigger::Warning => None,
    };
    breakpoints
        .list()
        .iter()
        .filter(|it| it.is_enabled && !it.was_reached.get())
        .filter_map(remark)
}
