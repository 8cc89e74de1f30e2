use macrodbg::{Limits, Program};

use super::NESTED;
use crate::support::{Debugging, Folder, calls};

/// The stops from the start to the end, each as its reason, line and calls. Going back must find
/// the same.
fn stops(source: &str, setup: &str) -> Vec<String> {
    let mut debugging = Debugging::of("mp", source);
    debugging.reply(setup);
    let mut pass = |command: &str, last: &str| -> Vec<String> {
        let states = std::iter::repeat_with(|| debugging.state_after(command)).take(50);
        let stop = |state: serde_json::Value| {
            format!(
                "{} {} {}",
                state["stop"].as_str().unwrap(),
                state["line"],
                calls(&state)
            )
        };
        states
            .take_while(|state| state["stop"] != last)
            .map(|state| stop(state).trim_end().into())
            .collect()
    };
    let (forward, mut backward) = (pass("continue", "end"), pass("reverse-continue", "start"));
    backward.reverse();
    assert_eq!(forward, backward, "after `{setup}`");
    forward
}

#[test]
fn breakpoints_stop_where_they_say() {
    let cases: &[(&str, &[&str])] = &[
        (
            "break OUTER",
            &["breakpoint 6 OUTER(1)", "breakpoint 7 OUTER(2)"],
        ),
        (
            "break INNER if @X == 2",
            &["breakpoint 3 OUTER(2) > INNER(2)"],
        ),
        (
            "break set",
            &["breakpoint 4 OUTER(1)", "breakpoint 4 OUTER(2)"],
        ),
        (
            "break input:3",
            &["breakpoint 3 OUTER(1)", "breakpoint 3 OUTER(2)"],
        ),
        ("break 4 if @N > 1", &["breakpoint 4 OUTER(2)"]),
        ("break 7 if @LAST == 1", &["breakpoint 7 OUTER(2)"]),
        ("break input:7", &["breakpoint 7 OUTER(2)"]),
        ("watch LAST", &["watch 4 OUTER(1)", "watch 4 OUTER(2)"]),
        ("watch LAST if @LAST == 2", &["watch 4 OUTER(2)"]),
        ("break OUTER; disable 1", &[]),
        ("break OUTER; break 7; delete 1", &["breakpoint 7 OUTER(2)"]),
        ("break 7; disable; enable 1", &["breakpoint 7 OUTER(2)"]),
        ("break NOBODY; break other.asm:3", &[]),
    ];
    for (setup, expected) in cases {
        assert_eq!(stops(NESTED, setup), *expected, "after `{setup}`");
    }
}

#[test]
fn a_line_that_starts_with_a_call_belongs_to_the_caller() {
    let source = "@MACRO(INNER(N))(<@N>)@MACRO(OUTER(N))(\n@INNER(9))\n@OUTER(1)@OUTER(2)";
    let mut debugging = Debugging::of("mp", source);
    assert_eq!(
        calls(&debugging.state_after("break 2 if @N == 2; continue")),
        "OUTER(2) > INNER(9)"
    );
    assert_eq!(calls(&debugging.state_after("next")), "OUTER(2)");
}

#[test]
fn a_path_that_exists_means_that_file_alone() {
    let folder = Folder::with(&[
        ("my if file.mp", "@INCLUDE(sub/my if file.mp)\nouter"),
        ("sub/my if file.mp", "\ninner"),
    ]);
    let commands = ["-x", "break \"my if file.mp\":2", "-x", "continue"];
    let stdout = folder
        .run(&[&["debug", "my if file.mp", "--batch"], &commands[..]].concat())
        .stdout;
    assert!(stdout.contains("(breakpoint 1): \"outer\""), "{stdout}");
}

#[test]
fn a_line_in_a_loop_stops_once_a_round() {
    assert_eq!(
        stops("@REPEAT(3)(\n@SET(A,1)x@SET(B,@A)\n)", "break 2"),
        ["breakpoint 2"; 3]
    );
}

#[test]
fn a_write_of_the_same_value_is_no_change() {
    assert_eq!(
        stops("@SET(A,1)\n@SET(A,1)\n@SET(A,2)\n@PURGE(A)", "watch A"),
        ["watch 1", "watch 3", "watch 4"]
    );
}

#[test]
fn errors_stop_the_run_until_that_is_turned_off() {
    let source = "one\n@NOBODY two\n@EVAL(1+)";
    assert_eq!(stops(source, "state"), ["error 2", "error 3"]);
    assert_eq!(stops(source, "catch error off"), [""; 0]);
    assert_eq!(stops(source, "delete; catch error").len(), 2);
}

#[test]
fn a_condition_that_fails_stops_and_says_why() {
    let reply = Debugging::of("mp", NESTED).reply("break OUTER if @NOBODY; continue");
    assert!(
        reply.contains("cannot test \"@NOBODY\": undefined macro name"),
        "{reply}"
    );
}

#[test]
fn a_limit_is_a_stop_that_can_be_inspected_and_raised() {
    let mut limits = Limits::default();
    limits.depth = 3;
    let source = "@MACRO(DOWN(N))(@IF(@N>0)THEN(@DOWN(@EVAL(@N-1)))ELSE(floor)FI)@DOWN(5)";
    let mut debugging = Debugging::start(Program::from_text("mp", source).limits(limits));
    let state = debugging.state_after("continue; continue");
    assert_eq!(
        (&state["stop"], calls(&state).as_str()),
        (&"limit".into(), "DOWN(5) > DOWN(4H) > DOWN(3H)")
    );
    assert_eq!(debugging.state_after("restart; continue"), state);
    let state = debugging.state_after("set max-depth 10; continue");
    assert_eq!(
        (&state["stop"], &state["output"]),
        (&"end".into(), &"floor".into())
    );
}

#[test]
fn saved_breakpoints_are_set_again_by_source() {
    let folder = Folder::with(&[]);
    let path = folder.path("my stops.txt").display().to_string();
    let mut first = Debugging::of("mp", NESTED);
    first.reply(
        "break GONE; delete 1; break INNER if @X > 1; break 7; disable 3; watch LAST; skip OUTER; catch error off",
    );
    first.reply(&format!("save breakpoints {path}"));
    let script = "catch error off\nbreak INNER if @X > 1\nbreak input:7\ndisable $bpnum\nwatch LAST\nskip OUTER\n";
    assert_eq!(folder.read("my stops.txt"), script);
    insta::assert_snapshot!(Debugging::of("mp", NESTED).reply(&format!("source {path}; info breakpoints")), @"
    0  off  catch error
    1  on   break INNER if @X > 1
    2  off  break input:7
    3  on   watch LAST
    -  on   skip OUTER
    ");
}

#[test]
fn a_temporary_breakpoint_stops_once() {
    let mut debugging = Debugging::of("mp", NESTED);
    assert_eq!(
        debugging.state_after("tbreak INNER; continue")["stop"],
        "breakpoint"
    );
    assert_eq!(debugging.state_after("continue")["stop"], "end");
}

#[test]
fn a_log_point_prints_going_forward_and_does_not_stop() {
    let mut debugging = Debugging::of("mp", NESTED);
    let reply = debugging.reply("log INNER x is @X; continue");
    assert_eq!(
        reply.lines().take(4).collect::<Vec<_>>(),
        ["x is 1", "x is 0", "x is 2", "x is 0"]
    );
    assert!(debugging.0.is_over());
    assert!(!debugging.reply("reverse-continue").contains("x is"));
}

#[test]
fn displayed_expressions_follow_each_stop() {
    let mut debugging = Debugging::of("mp", NESTED);
    assert_eq!(
        debugging.reply("break OUTER; continue; display @N+10"),
        "1: @N+10 = 11 (0BH)"
    );
    assert!(
        debugging
            .reply("continue")
            .ends_with("\n1: @N+10 = 12 (0CH)")
    );
    assert!(!debugging.reply("undisplay 1; step").contains("@N+10"));
}

#[test]
fn a_name_in_quotes_is_not_a_line() {
    let mut debugging = Debugging::of("ml1", "MCDEF 1 AS one\nnone\nonly 1\n");
    let state = debugging.state_after("break \"1\"; continue");
    assert_eq!(
        (&state["stop"], &state["line"]),
        (&"breakpoint".into(), &3.into())
    );
    assert!(debugging.reply("info breakpoints").ends_with("break \"1\""));
}

#[test]
fn a_breakpoint_that_cannot_fire_says_so() {
    let cases = [
        ("break INNRE", "did you mean `INNER`?"),
        ("break inner", "did you mean `INNER`?"),
        ("watch LASTT", "did you mean `LAST`?"),
        ("break end; continue", "breakpoint 1 was never hit"),
        ("watch X; continue", "watchpoint 1 was never hit"),
        ("break INNER if @NOBODY; continue", "cannot test"),
    ];
    for (script, remark) in cases {
        let reply = Debugging::of("mp", NESTED).reply(script);
        assert!(reply.contains(remark), "after `{script}`: {reply}");
    }
    assert!(
        !Debugging::of("mp", NESTED)
            .reply("break INNER if 0; continue")
            .contains("never")
    );
}

#[test]
fn saving_breakpoints_replaces_only_a_script_or_an_empty_file() {
    let cases = [
        ("", true),
        ("# mine\nbreak OLD\ndisable $bpnum\n", true),
        ("DB 1\n", false),
        ("#DEFINE a b\n", false),
    ];
    for (old, is_replaced) in cases {
        let folder = crate::support::Folder::with(&[("a.mp", "@INCLUDE(later)"), ("later", old)]);
        let finished = folder.debug("a.mp", ["break EVAL", "save breakpoints later"]);
        let expected = if is_replaced {
            (Some(0), "break EVAL\n")
        } else {
            (Some(2), old)
        };
        assert_eq!((finished.status, folder.read("later").as_str()), expected);
    }
}
