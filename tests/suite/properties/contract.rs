//! What the debugger relies on in every language. It is checked on each file under `samples`, so a
//! new language is covered by its samples, and on the generated programs.

use std::collections::HashMap;
use std::path::Path;

use macrodbg::{Limits, Program};
use serde_json::Value;

use super::grammars::GRAMMARS;
use super::{check, program};
use crate::support::{Debugging, samples};

/// Some samples never end. A test that stops at every step takes fewer of them.
const MAX_STEPS: u64 = 1000;
const MAX_STOPS: u64 = 120;
/// Characters of each output whose origin is checked, evenly spread.
const ORIGINS: usize = 40;

struct Case {
    name: String,
    /// The source, if it is no file.
    text: Option<String>,
    program: Program,
}

impl Case {
    fn start(&self) -> Debugging {
        Debugging::start(self.program.clone())
    }
}

fn for_each_case(generated: u32, max_steps: u64, test: impl Fn(&Case)) {
    let mut limits = Limits::default();
    limits.steps = Some(max_steps);
    for path in samples() {
        test(&Case {
            name: path.display().to_string(),
            text: None,
            program: Program::from_file(path).limits(limits).input("3\nY\nN\n"),
        });
    }
    for grammar in &GRAMMARS {
        check(generated, &grammar.programs(), |source| {
            test(&Case {
                name: format!("{} {source:?}", grammar.language),
                program: program(grammar, &source).limits(limits),
                text: Some(source),
            });
        });
    }
}

/// The state without the fields that depend on how the run came to its step.
fn state_after(session: &mut Debugging, command: &str) -> Value {
    let mut state = session.state_after(command);
    (state["stop"], state["loop"]) = (Value::Null, Value::Null);
    state
}

/// The state at each step, from a run that pauses at all of them.
fn all_states(case: &Case) -> Vec<Value> {
    let mut session = case.start();
    let mut states = vec![state_after(&mut session, "state")];
    while !session.0.is_over() {
        states.push(state_after(&mut session, &format!("goto {}", states.len())));
        assert_eq!(
            session.0.step() + 1,
            states.len() as u64,
            "in {}",
            case.name
        );
    }
    states
}

#[test]
fn paused_cloned_and_resumed_runs_agree() {
    for_each_case(4, MAX_STOPS, |case| {
        let states = all_states(case);
        let (plain, last) = (case.program.expand().unwrap(), &states[states.len() - 1]);
        assert_eq!(last["output"], plain.output, "of {}", case.name);
        assert_eq!(last["console"], plain.console, "of {}", case.name);

        // This run does not pause on its way out, and each move back resumes a clone.
        let mut session = case.start();
        for (step, expected) in states.iter().enumerate().rev().step_by(7) {
            let state = state_after(&mut session, &format!("goto {step}"));
            assert_eq!(&state, expected, "at step {step} of {}", case.name);
        }
    });
}

#[test]
fn frames_and_views_are_consistent_at_every_step() {
    for_each_case(4, MAX_STOPS, |case| {
        let (states, mut sources) = (all_states(case), Sources::of(case));
        for (step, pair) in states.windows(2).enumerate() {
            let (before, state) = (&pair[0], &pair[1]);
            let context = format!("at step {} of {}", step + 1, case.name);
            for channel in ["output", "console"] {
                let (old, new) = (text(&before[channel]), text(&state[channel]));
                assert!(new.starts_with(old), "the {channel} changed {context}");
            }
            assert!(!text(&state["event"]).contains('\n'), "{context}");
            assert!(calls(state) <= calls(before) + 1, "{context}");
            for frame in list(&state["stack"]) {
                assert!(!text(&frame["name"]).is_empty(), "{context}");
            }
            for place in list(&state["stack"]).iter().chain([state]) {
                let number = |field: &str| place[field].as_u64().unwrap() as usize;
                let found =
                    sources.character(text(&place["file"]), number("line"), number("column"));
                assert_ne!(found, Some(None), "{place} is outside its file {context}");
            }
        }
        if case.program.expand().unwrap().problems.is_empty() {
            assert_eq!(calls(&states[states.len() - 1]), 0, "after {}", case.name);
        }
    });
}

#[test]
fn every_frame_can_be_inspected_without_changing_the_run() {
    for_each_case(2, MAX_STOPS, |case| {
        let mut session = case.start();
        for (step, expected) in all_states(case).iter().enumerate().step_by(11) {
            session.reply(&format!("goto {step}"));
            for frame in 0..list(&expected["stack"]).len().min(3) {
                session.reply(&format!(
                    "frame {frame}; info variables; info names; info match"
                ));
                // An expansion may be refused, but must leave no trace.
                let _ = session.0.execute("expand x");
            }
            let state = state_after(&mut session, "frame 0; backtrace");
            assert_eq!(&state, expected, "at step {step} of {}", case.name);
        }
    });
}

#[test]
fn a_character_is_found_at_its_origin_unless_it_was_computed() {
    for_each_case(12, MAX_STEPS, |case| {
        let (mut session, mut sources) = (case.start(), Sources::of(case));
        // A step that the limit cuts short may have written text, which then belongs to no step.
        let last = session.state_after(&format!("goto {MAX_STEPS}"));
        let output = text(&last["output"]);
        let lines = (1..).zip(output.lines());
        let characters: Vec<(usize, usize, char)> = lines
            .flat_map(|(line, text)| {
                (1..)
                    .zip(text.chars())
                    .map(move |(at, own)| (line, at, own))
            })
            .collect();
        for &(line, column, character) in characters.iter().step_by(characters.len() / ORIGINS + 1)
        {
            let reply = session.0.execute(&format!("origin {line}:{column}"));
            let reply = reply.unwrap_or_else(|error| panic!("{error}, in {}", case.name));
            let context = format!(
                "{character:?} at {line}:{column} of {}:\n{reply}",
                case.name
            );
            let (place, what) = reply.split_once(": ").expect(&context);
            let [column, line, file] = place.rsplitn(3, ':').collect::<Vec<_>>()[..] else {
                panic!("no place for {context}");
            };
            let found = sources.character(file, line.parse().unwrap(), column.parse().unwrap());
            if what.starts_with("computed") {
                assert_ne!(found, Some(None), "{context}");
            } else {
                assert_eq!(found, Some(Some(character)), "{context}");
            }
        }
    });
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn calls(state: &Value) -> usize {
    let is_macro = |frame: &&Value| frame["kind"] == "macro";
    list(&state["stack"]).iter().filter(is_macro).count()
}

/// The texts that places refer to, by name.
struct Sources(HashMap<String, String>);

impl Sources {
    fn of(case: &Case) -> Self {
        let name = text(&case.start().state_after("state")["file"]).to_owned();
        Self(case.text.clone().map(|it| (name, it)).into_iter().collect())
    }

    /// `None` for text that a macro built, and `Some(None)` for a place that a file does not have.
    fn character(&mut self, file: &str, line: usize, column: usize) -> Option<Option<char>> {
        if !self.0.contains_key(file) && Path::new(file).is_file() {
            self.0
                .insert(file.into(), std::fs::read_to_string(file).unwrap());
        }
        let line = self.0.get(file)?.split('\n').nth(line - 1);
        Some(line.and_then(|line| line.chars().chain(['\n']).nth(column - 1)))
    }
}
