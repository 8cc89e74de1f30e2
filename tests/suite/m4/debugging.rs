//! The debugger on m4: steps, frames, source maps, views and origins.

use macrodbg::{Limits, Program};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Debugging, calls};

/// `wrap` defines a macro as `AC_DEFUN` does: from pieces, some its own and some its caller's.
const LETTER: &str = "\
define(`wrap', `define(`$1', `begin`'$2')')define(`begin', `> ')dnl
wrap(`letter', `Dear $1,
shout(`$2') for the `letter'
ifelse(`$1', `Bo', `love',
  `regards')
')dnl
define(`shout', `translit(`$1', `a-m', `A-M')')dnl
divert(1)letter(`Al', `thanks')divert(0)dnl
letter(`Bo', `ta')dnl
";

const LOOP: &str = "define(`down', `ifelse($1, 0, `end', `$1 down(decr($1))')')down(3)";

fn reply(source: &str, script: &str) -> String {
    Debugging::of("m4", source).reply(script)
}

#[test]
fn each_step_is_described() {
    let source = "define(`pair', `$1-$2')dnl\npair(`a', incr(len(b))) # note\nifdef(`pair', `yes')";
    let mut debugging = Debugging::of("m4", source);
    let mut replies = Vec::new();
    while !debugging.0.is_over() {
        replies.push(debugging.reply("stepi"));
    }
    insta::assert_snapshot!(replies.join("\n"));
}

#[test]
fn the_stack_keeps_tail_calls() {
    let mut debugging = Debugging::of("m4", LOOP);
    let state = debugging.state_after("break down if $1 == 1; continue");
    assert_eq!(calls(&state), "down(3) > down(2) > down(1)");
    assert_eq!(state["stack"][0]["arguments"][0]["name"], "$1");
    assert_eq!(debugging.reply("up; print $1"), "2");
    assert_eq!(calls(&debugging.state_after("goto end")), "");
}

#[test]
fn a_line_breakpoint_fires_once_in_each_pass_over_a_built_body() {
    for (line, stacks) in [
        (3, vec!["letter(Al,thanks)", "letter(Bo,ta)"]),
        (4, vec!["letter(Al,thanks)", "letter(Bo,ta)"]),
        (5, vec!["letter(Al,thanks)"]),
        (9, vec![""]),
    ] {
        let mut debugging = Debugging::of("m4", LETTER);
        debugging.reply(&format!(
            "break letter; continue; delete 1; reverse-step 2; break input:{line}"
        ));
        let mut stops = Vec::new();
        loop {
            let state = debugging.state_after("continue");
            if debugging.0.is_over() {
                break;
            }
            stops.push(calls(&state));
        }
        assert_eq!(stops, stacks, "at line {line}");
    }
}

#[test]
fn queries_use_the_frame_and_the_current_quotes() {
    let source = "changequote([,])define([n], [len(abc)])define([f], [.])divert(2)f(n, [n])";
    for (query, answer) in [
        ("print $1 * 2", "6"),
        ("print $2", "n"),
        ("print $#", "2"),
        ("print n", "len(abc)"),
        ("print divnum", "2"),
        ("expand [$2] is $2", "n is 3"),
        ("expand define([n], 0); print n + 1", "4"),
    ] {
        assert_eq!(
            reply(source, &format!("break f; continue; {query}")),
            answer,
            "of {query}"
        );
    }
}

#[test]
fn history_and_names_show_a_stack_of_definitions() {
    let source = "define(`v', 1)\npushdef(`v', 2)\npopdef(`v')\nundefine(`v')\n";
    let mut debugging = Debugging::of("m4", source);
    let scripts = [
        "history v",
        "watch v; continue 2",
        "info names",
        "continue",
        "continue",
    ];
    insta::assert_snapshot!(scripts.map(|script| debugging.reply(script)).join("\n\n"));
}

#[test]
fn the_views_show_open_calls_pending_input_and_diversions() {
    let source = "define(`f', `<$1>')define(`g', `len(a, (b f(c) d) e) rest')divert(3)held g";
    let mut debugging = Debugging::of("m4", source);
    debugging.reply("break f; continue");
    let scripts = ["backtrace", "info match", "info input", "info diversions"];
    insta::assert_snapshot!(scripts.map(|script| debugging.reply(script)).join("\n\n"));
}

#[test]
fn origin_leads_to_where_a_character_was_typed_or_computed() {
    for (position, first, last) in [
        ("1:1", "input:1:61: typed", "input:9:1:"),
        ("1:8", "input:9:9: typed", "input:9:1:"),
        ("5:1", "input:8:24: typed", "input:8:10:"),
        ("5:2", "input:7:18: computed", "input:8:10:"),
        ("6:1", "input:5:4: typed", "input:8:10:"),
    ] {
        let origin = reply(LETTER, &format!("origin {position}"));
        let links: Vec<_> = origin
            .lines()
            .filter(|line| line.starts_with("input:"))
            .collect();
        assert!(
            links[0].starts_with(first) && links[links.len() - 1].starts_with(last),
            "{origin}"
        );
    }
    let name = reply(LETTER, "origin 5:16");
    for part in ["level of quotes", "diversion", "it is quoted"] {
        assert!(name.contains(part), "{name}");
    }
}

#[test]
fn coverage_lists_unused_macros_and_branches() {
    let source = "define(`unused', `a')dnl\nifdef(`unused',\n`yes',\n`no')";
    insta::assert_snapshot!(reply(source, "info coverage"));
}

/// Text that is mostly balanced, with every kind of token and calls that reach beyond their text.
fn programs() -> impl Strategy<Value = String> {
    let words = "f|g|h|é|x |\n|$1|$@|$#|,|(|)|# c\n|dnl\n|divnum|undivert|'|`".split('|');
    let leaf = prop::sample::select(words.collect::<Vec<_>>()).prop_map(String::from);
    let calls = "define(`f',|pushdef(`g',|define(`h',|f(|g(|h(|ifelse(|shift(|m4wrap(|indir(`f',|\
                 divert(1)(|translit(|substr(éa,1,|patsubst(|defn(`len')len(|popdef(`g',";
    let call = prop::sample::select(calls.split('|').collect::<Vec<_>>());
    let text = leaf.prop_recursive(4, 40, 4, move |inner| {
        let list = prop::collection::vec(inner, 0..4);
        prop_oneof![
            list.clone()
                .prop_map(|parts| format!("`{}'", parts.concat())),
            (call.clone(), list).prop_map(|(call, parts)| format!("{call}{})", parts.join(","))),
        ]
    });
    let start = "define(`f', `<$1>')define(`g', `f($@)f')";
    prop::collection::vec(text, 1..6).prop_map(move |parts| start.to_owned() + &parts.concat())
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1977), failure_persistence: None, ..Config::default() })]

    #[test]
    fn stepping_and_replaying_agree_with_a_plain_run(source in programs(), step in 0..60_u64) {
        let mut limits = Limits::default();
        limits.steps = Some(300);
        let program = Program::from_text("m4", &source).limits(limits);
        let (plain, mut debugging) = (program.expand().unwrap(), Debugging::start(program.clone()));
        while !debugging.0.is_over() {
            debugging.reply("stepi; info match; info input; backtrace");
        }
        prop_assert_eq!(debugging.0.output().is_empty(), plain.output.is_empty());
        if !plain.output.contains('\u{FFFD}') && !source.contains("éa") {
            prop_assert_eq!(debugging.0.output(), &plain.output);
        }
        let goto = format!("goto {step}");
        let (back, forth) = (debugging.state_after(&goto), Debugging::start(program).state_after(&goto));
        prop_assert_eq!((&back["stack"], &back["output"]), (&forth["stack"], &forth["output"]));
    }

    #[test]
    fn a_typed_character_is_found_at_its_origin(source in programs()) {
        let mut limits = Limits::default();
        limits.steps = Some(300);
        let program = Program::from_text("m4", &source).limits(limits);
        let (output, mut debugging) = (program.expand().unwrap().output, Debugging::start(program));
        let line = output.lines().next().filter(|_| !source.contains("éa")).unwrap_or_default();
        for (column, character) in (1..=12).zip(line.chars()) {
            let origin = debugging.reply(&format!("origin 1:{column}"));
            let first: Vec<&str> = origin.splitn(4, ':').collect();
            prop_assert_eq!(first[0], "input", "{}", origin);
            if first[3].starts_with(" typed") {
                let [line, column] = [first[1], first[2]].map(|number| number.parse::<usize>().unwrap() - 1);
                let typed = source.lines().nth(line).unwrap().chars().nth(column);
                prop_assert_eq!(typed, Some(character), "{}", origin);
            }
        }
    }
}
