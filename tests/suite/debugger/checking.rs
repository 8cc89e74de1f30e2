//! `check`, and warnings in the debugger. Each language's own warnings are tested with it.

use serde_json::Value;

use crate::support::{Debugging, Folder};

/// The argument `2+2` is torn apart on line 1.
const TORN: &str = "@MACRO(TRIPLE(N))(@EVAL(@N*3))\nfirst\n@TRIPLE(2+2)\n@TRIPLE(1+1)\n";

fn short(name: &str, source: &str, flags: &[&str]) -> (Option<i32>, String) {
    let finished = Folder::with(&[(name, source)])
        .run(&[&["check", name, "--message-format", "short"], flags].concat());
    (finished.status, finished.stdout)
}

#[test]
fn a_loop_is_explained_by_its_cause() {
    // The source, the line to correct, and what is said, by `check` and at the stop alike.
    let cases = [
        (
            "a.m4",
            "define(`down', `ifelse($1, 0, ,\n`down(eval($1 - 3))')')\ndown(7)",
            2,
            "$1 went from 1 to -2, past the 0",
        ),
        (
            "a.mpl",
            "%*DEFINE(Down(k))(%WHILE(%k GT 0)(\nx\n%SET(k,%k-1)))\n%Down(2)",
            3,
            "line 3 sets a global k",
        ),
        (
            "a.mp",
            "@MACRO(DOWN(K))(@WHILE(@K>0)(\nx\n@SET(K,@K-1)))\n@DOWN(2)",
            3,
            "reads the parameter K, but line 3 sets a global K",
        ),
        (
            "a.mp",
            "@MACRO(CLEAR)(\n@SET(J,0))\n@SET(J,0)@WHILE(@J<9)(@CLEAR@SET(J,@J+1))",
            2,
            "CLEAR resets J on line 2",
        ),
        (
            "a.mp",
            "@SET(J,1)\n@WHILE(@J!=9)(\n@SET(J,@J+3))",
            2,
            "J went from 7 to 10, past the 9",
        ),
        (
            "a.mp",
            "@SET(J,0)\n@WHILE(@J!=2001)(\n@SET(J,@J+2))",
            2,
            "J went from 2000 to 2002, past the 2001",
        ),
        (
            "a.mp",
            "@SET(J,5)\n@WHILE(@J>0)(\n@SET(J,@J+40))",
            3,
            "J goes up by 40 each time, moving away from the 0",
        ),
        (
            "a.ml1",
            "MCINS %.\nMCSKIP MT,<>\nMCDEF GO AS <%L1.MCSET P1 = P1+2\nMCGO L1 UNLESS P1 EN 7\n>\nGO\n",
            4,
            "P1 went from 6 to 8, past the 7",
        ),
    ];
    for (name, source, line, cause) in cases {
        let (status, found) = short(name, source, &[]);
        let place = format!("{name}:{line}:");
        assert!(
            status == Some(1)
                && found
                    .lines()
                    .any(|it| it.starts_with(&place) && it.contains(cause)),
            "{source}\n{found}"
        );
        let reply = Debugging::of(name.trim_start_matches("a."), source).reply("continue");
        assert!(reply.contains(cause), "{source}\n{reply}");
    }
}

#[test]
fn a_loop_with_another_way_out_is_not_reported() {
    let sources = [
        "@SET(J,1)@WHILE(@J>0)(@SET(J,@J+1)@IF(@J==900)THEN(@EXIT)FI)",
        "@SET(J,1)@DEFINE(S)()@WHILE(@J!=4)(@SET(J,@J+2)@DEFINE(S)(x@S)@IF(@EQS(@SUBSTR(@S,300,1),x))THEN(@EXIT)FI)",
    ];
    for source in sources {
        assert_eq!(
            short("a.mp", source, &[]),
            (Some(0), String::new()),
            "{source}"
        );
    }
}

#[test]
fn a_counter_that_wraps_round_to_its_bound_is_not_reported() {
    let source = "%SET(J,0)%WHILE(%J NE 5)(%SET(J,(%J+2) MOD 3001))";
    assert_eq!(short("a.mpl", source, &[]), (Some(0), String::new()));
}

#[test]
fn a_finding_in_built_text_is_placed_where_that_was_typed() {
    let cases = [
        (
            "%DEFINE(LATE)(%(\n  db %absent))\n%LATE",
            "a.mpl:2:6: error",
        ),
        (
            "\n%DEFINE(SPIN)(%(%WHILE(1)(x)))\n%SPIN",
            "a.mpl:2:17: warning",
        ),
    ];
    for (source, start) in cases {
        let found = short("a.mpl", source, &[]).1;
        assert!(found.starts_with(start), "{source}\n{found}");
    }
}

#[test]
fn a_check_ends_at_its_budget_and_names_the_running_loop() {
    let (status, found) = short(
        "a.mp",
        "\n@REPEAT(9000)(@REPEAT(9000)(x))",
        &["--max-steps", "3000"],
    );
    assert!(
        status == Some(1)
            && found.starts_with("a.mp:2:")
            && found.contains("REPEAT")
            && found.contains("--max-steps"),
        "{found}"
    );
}

#[test]
fn a_warning_is_given_once_and_can_be_turned_off() {
    let (status, found) = short("a.mp", TORN, &[]);
    assert!(
        status == Some(1)
            && found.lines().count() == 1
            && found.starts_with("a.mp:1:")
            && found.contains(": warning: "),
        "{found}"
    );
    assert_eq!(
        short("a.mp", TORN, &["--allow", "precedence"]),
        (Some(0), String::new())
    );
    assert_eq!(
        short(
            "a.mp",
            &format!("; macrodbg: allow precedence\n{TORN}"),
            &[]
        )
        .0,
        Some(0)
    );
    assert_eq!(
        short(
            "a.mp",
            &format!("; macrodbg: allow precedence\n\n{TORN}"),
            &[]
        )
        .0,
        Some(1)
    );

    let folder = Folder::with(&[("a.mp", TORN), ("config.toml", "allow = ['precedence']")]);
    assert_eq!(folder.run(&["check", "a.mp"]).status, Some(0));
    let misspelt = folder.run(&["check", "a.mp", "--allow", "precedense"]);
    assert!(misspelt.status == Some(2) && misspelt.stderr.contains("did you mean `precedence`"));
}

#[test]
fn json_has_a_record_for_each_finding() {
    let folder = Folder::with(&[("a.mp", &format!("{TORN}@NOBODY\n"))]);
    let found = folder
        .run(&["check", "a.mp", "--message-format", "json"])
        .stdout;
    let records: Vec<Value> = found
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let summary = |record: &Value| {
        format!(
            "{} {} {} {}",
            record["severity"], record["name"], record["file"], record["line"]
        )
    };
    assert_eq!(
        records.iter().map(summary).collect::<Vec<_>>(),
        [
            r#""warning" "precedence" "a.mp" 1"#,
            r#""error" "00" "a.mp" 5"#
        ]
    );
    assert!(
        records[0]["notes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|note| note["line"] == 3)
    );
}

#[test]
fn run_warns_only_when_asked_and_keeps_its_status() {
    let folder = Folder::with(&[("a.mp", TORN)]);
    let (plain, warned) = (
        folder.run(&["run", "a.mp"]),
        folder.run(&["run", "a.mp", "--warn", "--message-format", "short"]),
    );
    assert_eq!((plain.status, plain.stderr.as_str()), (Some(0), ""));
    assert_eq!(
        (warned.status, &warned.stdout, warned.stderr),
        (Some(0), &plain.stdout, short("a.mp", TORN, &[]).1)
    );
}

#[test]
fn check_reads_the_input_that_it_is_given_and_runs_no_command() {
    let folder = Folder::with(&[
        ("ask.mp", "@IF(@IN)THEN(@NOBODY)FI"),
        ("shell.mp", "@SYSTEM(touch made)"),
    ]);
    assert_eq!(
        folder.run_with_input(&["check", "ask.mp"], "0\n").status,
        Some(0)
    );
    assert_eq!(
        folder.run_with_input(&["check", "ask.mp"], "1\n").status,
        Some(1)
    );
    assert!(
        folder
            .run(&["check", "shell.mp"])
            .stdout
            .contains("--allow-system")
    );
    assert!(!folder.path("made").exists());
}

#[test]
fn catch_warning_stops_in_both_directions() {
    let mut debugging = Debugging::of("mp", TORN);
    assert!(
        debugging
            .reply("info warnings")
            .starts_with("warning[precedence]")
    );
    assert_eq!(debugging.state_after("continue")["stop"], "end");
    let back = debugging.state_after("catch warning; reverse-continue");
    assert_eq!(back["stop"], "warning");
    assert_eq!(debugging.state_after("restart; continue"), back);
    assert_eq!(debugging.state_after("continue")["stop"], "end");
}

/// Each example under a heading must draw the warning of that name.
#[test]
fn the_documented_examples_give_their_warnings() {
    let page = std::fs::read_to_string("docs/warnings.md").unwrap();
    let sections: Vec<&str> = page.split("\n### `").skip(1).collect();
    assert!(sections.len() > 10);
    for section in sections {
        let name = section.split('`').next().unwrap();
        let examples: Vec<_> = section
            .split("```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap())
            .collect();
        assert!(!examples.is_empty(), "{name} has no example");
        // Those for Autoconf need its library, so `tests/gnu` runs them.
        for (language, source) in examples
            .into_iter()
            .filter(|(language, _)| *language != "autoconf")
        {
            let (_, found) = short("example", source, &["--lang", language]);
            assert!(
                found.contains(&format!("[{name}]")),
                "{name} in {language}: {found}"
            );
        }
    }
}
