use macrodbg::{Limits, Program};

use super::NESTED;
use crate::support::{Debugging, Folder, calls, samples};

#[test]
fn moves_stop_in_the_expected_call() {
    // Each row starts on entry to the first OUTER.
    let cases = [
        ("step 0", "OUTER(1)", "step", ""),
        ("next 2; step 2", "OUTER(1) > INNER(1)", "step", "a\n"),
        ("next 3", "OUTER(1)", "step", "a\n<1>"),
        ("finish", "", "step", "a\n<1>\nb<0>\n"),
        ("until input:4", "OUTER(1)", "step", "a\n<1>\nb"),
        ("until INNER; up; finish", "", "step", "a\n<1>\nb<0>\n"),
        ("until INNER; finish 2", "", "step", "a\n<1>\nb<0>\n"),
        ("until INNER; reverse-finish", "OUTER(1)", "step", "a\n"),
        ("finish; reverse-step", "OUTER(1)", "step", "a\n<1>\nb<0>\n"),
        (
            "finish; next 2; reverse-next",
            "",
            "step",
            "a\n<1>\nb<0>\n\n",
        ),
        ("continue; reverse-continue", "", "start", ""),
        ("restart; reverse-step", "", "start", ""),
        (
            "continue; step; next; finish",
            "",
            "end",
            "a\n<1>\nb<0>\n\na\n<2>\nb<0>\n\nend\n",
        ),
    ];
    for (script, stack, stop, output) in cases {
        let state = Debugging::of("mp", NESTED).state_after(&format!("until OUTER; {script}"));
        let seen = (
            calls(&state),
            state["stop"].as_str().unwrap(),
            state["output"].as_str().unwrap(),
        );
        assert_eq!(seen, (stack.into(), stop, output), "after `{script}`");
    }
}

#[test]
fn a_count_is_the_same_as_so_many_commands() {
    for command in [
        "step",
        "stepi",
        "next",
        "reverse-step",
        "reverse-stepi",
        "reverse-next",
    ] {
        let after =
            |script: String| Debugging::of("mp", NESTED).state_after(&format!("goto 25; {script}"));
        assert_eq!(
            after(format!("{command} 5")),
            after([command; 5].join("; ")),
            "for {command}"
        );
    }
}

#[test]
fn a_call_is_passed_whole_in_both_directions() {
    let mut debugging = Debugging::of("mp", "@MACRO(M(X))(<@X>)a @M(@LEN(@M(1))) b");
    let before = debugging.state_after("step 4");
    assert_eq!(debugging.state_after("next")["output"], "a <3H>");
    assert_eq!(debugging.state_after("reverse-next"), before);
    assert_eq!(
        debugging.state_after("until M; until M; reverse-finish"),
        before
    );
}

#[test]
fn only_stepi_stops_at_delimiters() {
    let sees_a_match = |command: &str| {
        let mut debugging = Debugging::of("mp", NESTED);
        (0..30).any(|_| debugging.state_after(command)["matching"] != serde_json::json!([]))
    };
    assert_eq!((sees_a_match("stepi"), sees_a_match("step")), (true, false));
}

#[test]
fn a_skipped_macro_is_hidden_in_both_directions() {
    let mut debugging = Debugging::of("mp", NESTED);
    debugging.reply("skip INNER");
    for command in ["step", "reverse-step"] {
        let stacks: Vec<String> = (0..60)
            .map(|_| calls(&debugging.state_after(command)))
            .collect();
        assert!(
            stacks.contains(&"OUTER(2)".into())
                && stacks.iter().all(|stack| !stack.contains("INNER")),
            "{stacks:?}"
        );
    }
    assert_eq!(
        calls(&debugging.state_after("unskip INNER; until OUTER; next 2; step 2")),
        "OUTER(1) > INNER(1)"
    );
}

#[test]
fn next_passes_over_an_included_file() {
    let folder = Folder::with(&[
        ("main.mp", "@INCLUDE(part.inc)after"),
        ("part.inc", "@SET(A,1)in @A "),
    ]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("main.mp")));
    let files: Vec<_> = (0..4)
        .map(|_| debugging.state_after("next")["file"].to_string())
        .collect();
    assert!(
        files.iter().all(|file| file.contains("main.mp")),
        "{files:?}"
    );
    assert_eq!(debugging.0.output(), "in 1H after");
}

#[test]
fn stepping_through_a_sample_gives_the_output_of_run() {
    let mut limits = Limits::default();
    limits.steps = Some(3000);
    for sample in samples() {
        let program = Program::from_file(&sample)
            .limits(limits)
            .input("one\n9600\n");
        let (expansion, mut debugging) = (program.expand().unwrap(), Debugging::start(program));
        while !debugging.0.is_over() {
            debugging.reply("stepi");
        }
        let state = debugging.state_after("step");
        assert!(!expansion.output.is_empty(), "in {}", sample.display());
        assert_eq!(
            (&state["output"], &state["console"]),
            (&expansion.output.into(), &expansion.console.into())
        );
    }
}

#[test]
fn why_goes_to_the_step_that_wrote_the_character() {
    let cases = [
        ("why 1", "OUTER(1)", "output 1:1 came from input:2:18"),
        (
            "why 2:1",
            "OUTER(1) > INNER(1)",
            "output 2:1 came from input:1:18",
        ),
        (
            "why 6:2",
            "OUTER(2) > INNER(2)",
            "output 6:2 came from input:7:8",
        ),
        ("why 1; why 9:3", "", "output 9:3 came from input:8:3"),
    ];
    for (script, stack, remark) in cases {
        let mut debugging = Debugging::of("mp", NESTED);
        let reply = debugging.reply(&format!("continue; {script}"));
        assert!(reply.contains(remark), "`{script}` gave {reply}");
        assert_eq!(
            calls(&debugging.state_after("state")),
            stack,
            "after `{script}`"
        );
    }
}

#[test]
fn why_works_for_console_text() {
    let mut debugging = Debugging::of(
        "mp",
        "@MACRO(SAY(T))(@OUT(@T\n))@SAY(one)@SAY(two)@SAY(three)",
    );
    let state = debugging.state_after("continue; why console 2");
    assert_eq!(
        (calls(&state).as_str(), &state["console"]),
        ("SAY(two)", &"one\ntwo\n".into())
    );
}

#[test]
fn undo_takes_back_one_move_at_a_time() {
    let mut debugging = Debugging::of("mp", NESTED);
    let moves = [
        "break INNER; continue",
        "why 5",
        "goto end",
        "restart",
        "next 2",
    ];
    let mut states: Vec<_> = moves
        .iter()
        .map(|script| debugging.state_after(script))
        .collect();
    states.pop();
    while let Some(state) = states.pop() {
        assert_eq!(debugging.state_after("undo"), state);
    }
    assert_eq!(debugging.state_after("undo")["stop"], "start");
    assert!(debugging.0.execute("undo").is_err());
}

#[test]
fn an_outer_frame_shows_the_place_that_it_has_reached() {
    let mut debugging = Debugging::of("mp", NESTED);
    let places = ["break INNER; continue; step; frame 0", "up", "up"].map(|script| {
        debugging
            .reply(script)
            .lines()
            .last()
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned()
    });
    assert_eq!(places, ["input:1:18", "input:3:1", "input:6:1"]);
}

#[test]
fn moves_end_alike_under_any_number_of_built_ins() {
    let stops = |levels: usize| {
        let nest = format!(
            "{}\ninside\n{}",
            "@IF(1)THEN(".repeat(levels),
            ")FI".repeat(levels)
        );
        let folder = crate::support::Folder::with(&[("deep.inc", &nest)]);
        folder.write(
            "a.mp",
            format!("@MACRO(M(X))({nest})\n@M(@EVAL(1))\n@INCLUDE(deep.inc)\nafter\n"),
        );
        let scripts = [
            "break 2; continue; delete; reverse-finish",
            "break deep.inc:2; continue; delete; finish",
            "break deep.inc:2; continue; delete; reverse-finish",
            "until 5; next 2",
        ];
        scripts.map(|script| {
            let state = Debugging::start(macrodbg::Program::from_file(folder.path("a.mp")))
                .state_after(script);
            (
                state["line"].clone(),
                state["column"].clone(),
                state["event"].clone(),
            )
        })
    };
    assert_eq!(stops(90), stops(3));
}
