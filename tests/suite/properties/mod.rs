//! What must hold for any program. The seed is fixed, so a failure can be repeated.

mod conditions;
mod contract;
mod grammars;

use crossterm::event::{MouseButton, MouseEventKind};
use macrodbg::{Headless, Limits, Program};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{Debugging, expand};
use grammars::{GRAMMARS, Grammar};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` overrule the count and the seed, for a longer search.
fn check<S: Strategy>(cases: u32, strategy: &S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1966),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(proptest::test_runner::contextualize_config(config)).run(
        strategy,
        |value| {
            test(value);
            Ok(())
        },
    );
    outcome.unwrap();
}

fn program(grammar: &Grammar, source: &str) -> Program {
    let mut limits = Limits::default();
    limits.steps = Some(2000);
    Program::from_text(grammar.language, source)
        .limits(limits)
        .input("one\ntwo\n")
}

fn moves() -> impl Strategy<Value = String> {
    let counted = ["step", "stepi", "next", "finish", "continue"]
        .map(|name| [name.into(), format!("reverse-{name}")])
        .concat();
    prop_oneof![
        6 => (select(counted), 1..12).prop_map(|(name, count)| format!("{name} {count}")),
        2 => (0..300).prop_map(|step| format!("goto {step}")),
        1 => (1..5).prop_map(|line| format!("why {line}")),
    ]
}

#[test]
fn any_way_to_a_step_ends_in_the_same_state() {
    for grammar in &GRAMMARS {
        check(
            40,
            &(grammar.programs(), prop::collection::vec(moves(), 1..12)),
            |(source, moves)| {
                let mut wanderer = Debugging::start(program(grammar, &source));
                wanderer.reply(&format!(
                    "break {}; watch {}",
                    grammar.names.0, grammar.names.1
                ));
                for command in moves {
                    // `why` may name a line that is not written yet.
                    let _ = wanderer.0.execute(&command);
                    let straight = Debugging::start(program(grammar, &source))
                        .state_after(&format!("goto {}", wanderer.0.step()));
                    let mut state = wanderer.state_after("state");
                    (state["stop"], state["loop"]) =
                        (straight["stop"].clone(), straight["loop"].clone());
                    assert_eq!(state, straight, "after `{command}`");
                }
            },
        );
    }
}

#[test]
fn the_debugger_and_a_plain_run_agree_on_any_text() {
    for grammar in &GRAMMARS {
        check(
            150,
            &prop_oneof![grammar.programs(), grammar.rubbish(), grammar.rubbish()],
            |source| {
                let expansion = program(grammar, &source).expand().unwrap();
                let state = Debugging::start(program(grammar, &source))
                    .state_after("stepi 9; info match; info loop; goto end; backtrace");
                assert_eq!(
                    (&state["output"], &state["console"]),
                    (&expansion.output.into(), &expansion.console.into())
                );
            },
        );
    }
}

#[test]
fn text_without_calls_comes_out_unchanged() {
    check(
        100,
        &"([a-z0-9 \t,;:=+()<>éß表😀\u{301}\x0C\x1B]{0,30}\n){0,8}",
        |text| {
            for language in ["mp", "mpl", "ml1", "stdl"] {
                assert_eq!(expand(language, &text).output, text, "in {language}");
            }
            let commented = format!("/*{text}*/ fn F() {{ }}\n");
            assert_eq!(expand("u", &commented).output, commented);
        },
    );
}

#[derive(Debug, Clone)]
enum Gesture {
    Key(String),
    Resize(u16, u16),
    Mouse(MouseEventKind, u16, u16),
}

fn gestures() -> impl Strategy<Value = Gesture> {
    let rows = Headless::key_table().into_iter().flat_map(|(_, rows)| rows);
    let bound: Vec<String> = rows
        .flat_map(|[keys, ..]| keys.split(' ').map(String::from).collect::<Vec<_>>())
        .collect();
    let typed = [
        "s",
        "i",
        "c",
        "enter",
        "esc",
        "tab",
        "backspace",
        "表",
        "é",
        "a",
        "y",
    ]
    .map(String::from)
    .to_vec();
    let mouse = vec![
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollRight,
    ];
    prop_oneof![
        8 => select(bound).prop_map(Gesture::Key),
        5 => select(typed).prop_map(Gesture::Key),
        1 => (0..12_u16, 0..8_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
        1 => (30..170_u16, 10..40_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
        3 => (select(mouse), 0..100_u16, 0..30_u16).prop_map(|(kind, x, y)| Gesture::Mouse(kind, x, y)),
    ]
}

#[test]
fn no_keys_or_sizes_crash_the_screen_or_put_a_control_character_on_it() {
    for grammar in &GRAMMARS {
        let sources = prop_oneof![grammar.programs(), grammar.rubbish()];
        check(
            8,
            &(sources, prop::collection::vec(gestures(), 60)),
            |(source, gestures)| {
                let mut screen = Headless::open(program(grammar, &source), None, 80, 24).unwrap();
                for gesture in gestures {
                    let screen = match gesture {
                        Gesture::Key(key) => screen.press(&key),
                        Gesture::Resize(width, height) => screen.resize(width, height),
                        Gesture::Mouse(kind, x, y) => screen.mouse(kind, x, y),
                    };
                    assert!(
                        screen
                            .draw()
                            .content
                            .iter()
                            .all(|cell| !cell.symbol().contains(char::is_control))
                    );
                }
            },
        );
    }
}
