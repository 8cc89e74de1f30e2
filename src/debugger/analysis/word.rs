//! Says why a word in the output was not taken as a call, and what is known of an undefined name.

use super::execution::Execution;
use super::names::{MAX_COMPARED, names, nearest_name};
use super::task::Task;
use super::trace_back::trace_back;
use super::writes::{History, history};
use crate::engine::{Channel, Machine, Run};
use crate::source::clip;

const MAX_WORD: usize = 200;
/// A run of this many steps is replayed for any word, since the recording notes only macros.
const SHORT_RUN: u64 = 1_000_000;
/// Steps that are run ahead in search of a later definition.
const STEPS_AHEAD: u64 = 20_000_000;

/// `run` is at the step that wrote the byte at `offset`.
pub fn explain_word(channel: Channel, offset: usize, run: Run) -> Task<Option<String>> {
    Task::lazy(move |execution| {
        let (text, machine) = (execution.recording.whole_text(channel).text, run.machine());
        let Some(whole) = word_at(text, offset, |it| machine.is_name_character(it)) else {
            return Task::ready(None);
        };
        // Where a name may have hyphens, the user may have meant a part of it, as in `rows-1`.
        let part = word_at(text, offset, |it| it.is_alphanumeric() || it == '_')
            .filter(|part| *part != whole);
        let mut candidates = std::iter::once(whole.clone()).chain(part);
        let known = candidates
            .find_map(|(start, word)| Some((start, kind_of(&word, machine, execution)?, word)));
        let Some((start, kind, word)) = known else {
            let lead = format!("{} was not a call", whole.1);
            return explain_undefined(whole.1, run)
                .map(move |reason| Some(format!("{lead}: {}", reason?)));
        };
        let marker = run.machine().call_marker();
        trace_back(channel, start).map(move |path| {
            let reason = match (path.literal, marker) {
                (Some(literal), _) => format!("it is {literal}"),
                (None, Some(marker)) => format!("it does not follow {marker}"),
                (None, None) => return None,
            };
            Some(format!(
                "{word} is {kind}, but was not a call here: {reason}"
            ))
        })
    })
}

/// For a name that is not defined at the step where `run` is: that it is defined later, that it is
/// no longer defined, or that a similar name is. No shell command is run for this.
pub fn explain_undefined(word: String, run: Run) -> Task<Option<String>> {
    let until = run.steps().saturating_add(STEPS_AHEAD);
    Task::new(move |execution| execution.run_ahead(until).then_some(()))
        .then(move |(), execution| {
            let recording = &execution.recording;
            let is_word = |name: String| (recording.language.same_name)(&word, &name);
            let may_have_history = recording.recorded() <= SHORT_RUN
                || recording.defined_names().may_contain(&word)
                || names(recording.last_machine()).any(is_word);
            let similar = nearest_name(&word, run.machine(), execution).map(|name| {
                match name.eq_ignore_ascii_case(&word) {
                    true => format!("the name is defined in another letter case, as {name}"),
                    false => format!("the nearest name is {}", clip(&name, 60)),
                }
            });
            if !may_have_history {
                return Task::ready(similar);
            }
            let step = run.steps();
            history(word).map(move |history| lifetime(&history, step).or(similar))
        })
        .passive()
}

/// What a word is the name of, with its article.
fn kind_of(word: &str, machine: &dyn Machine, execution: &Execution) -> Option<&'static str> {
    let recording = &execution.recording;
    let is_word = |name: &str| (recording.language.same_name)(word, name);
    let innermost = machine.depth() - 1;
    let max = if recording.defined_names().may_contain(word) {
        usize::MAX
    } else {
        MAX_COMPARED
    };
    let call = (1..=innermost)
        .rev()
        .find(|&frame| machine.frame(frame).is_macro());
    if call.is_some_and(|frame| {
        machine
            .arguments(frame)
            .iter()
            .any(|argument| is_word(&argument.name))
    }) {
        Some("a parameter")
    } else if machine
        .names(innermost)
        .take(max)
        .any(|entry| is_word(&entry.name))
    {
        Some("defined")
    } else {
        recording
            .language
            .builtins
            .iter()
            .any(|name| is_word(name))
            .then_some("a built-in")
    }
}

fn lifetime(history: &History, step: u64) -> Option<String> {
    let (before, after) = history
        .entries
        .split_at(history.entries.partition_point(|entry| entry.step <= step));
    let defined = before.iter().rfind(|entry| entry.value.is_some());
    match (defined, before.last()) {
        (Some(defined), Some(last)) if last.value.is_none() => Some(format!(
            "it is no longer defined: the definition at {} ended at {} (step {})",
            defined.at.span().place(),
            last.at.span().place(),
            last.step
        )),
        (Some(defined), _) => Some(format!(
            "it is no longer defined here; it was defined at {}",
            defined.at.span().place()
        )),
        (None, _) => {
            let later = after.iter().find(|entry| entry.value.is_some())?;
            Some(format!(
                "it is defined only later, at {} (step {})",
                later.at.span().place(),
                later.step
            ))
        }
    }
}

/// The start and the text of the identifier at an offset, or just after it, as in `@NAME`.
fn word_at(
    text: &str,
    offset: usize,
    is_part: impl Fn(char) -> bool + Copy,
) -> Option<(usize, String)> {
    let first = text
        .get(offset..)?
        .chars()
        .next()
        .filter(|it| !it.is_whitespace())?;
    let offset = if is_part(first) {
        offset
    } else {
        offset + first.len_utf8()
    };
    let from = text.ceil_char_boundary(offset.saturating_sub(MAX_WORD));
    let start = from + text[from..offset].trim_end_matches(is_part).len();
    let word: String = text[start..]
        .chars()
        .take_while(|&it| is_part(it))
        .take(MAX_WORD)
        .collect();
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        .then_some((start, word))
}
