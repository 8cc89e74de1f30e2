//! Suggests a name for one that is not defined.

use super::execution::Execution;
use crate::engine::Machine;
use crate::source::closest_name;

/// Names that are compared with a word that the run is not known to have defined.
pub const MAX_COMPARED: usize = 5000;

/// Shorter words are too often one letter from a built-in, as `ret` is from `SET`.
const MIN_BUILTIN_TYPO: usize = 5;

/// A name close to `word`, among those defined now and at the end of the run so far.
pub fn nearest_name(word: &str, machine: &dyn Machine, execution: &Execution) -> Option<String> {
    let recording = &execution.recording;
    let variables = machine
        .variables(machine.depth() - 1)
        .take(MAX_COMPARED)
        .map(|variable| variable.name);
    let builtins = recording
        .language
        .builtins
        .iter()
        .filter(|name| word.len() >= MIN_BUILTIN_TYPO || name.eq_ignore_ascii_case(word))
        .map(|&name| name.into());
    // The first word stands for a name that has several.
    let first_word = |name: String| name.split(' ').next().unwrap_or_default().to_owned();
    let defined = names(machine)
        .chain(names(recording.last_machine()))
        .map(first_word);
    closest_name(word, defined.chain(variables).chain(builtins))
}

pub fn names(machine: &dyn Machine) -> impl Iterator<Item = String> {
    machine
        .names(machine.depth() - 1)
        .take(MAX_COMPARED)
        .map(|entry| entry.name)
}
