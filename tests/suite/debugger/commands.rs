use super::NESTED;
use crate::support::{Debugging, Folder};

fn transcript(source: &str, commands: &[&str]) -> String {
    let mut debugging = Debugging::of("mp", source);
    let exchange = |command: &&str| {
        format!(
            "> {command}\n{}\n",
            debugging
                .0
                .execute(command)
                .unwrap_or_else(|refusal| format!("refused: {refusal}"))
        )
    };
    commands.iter().map(exchange).collect()
}

#[test]
fn looks_are_answered() {
    let commands = [
        "b INNER if @X == 0",
        "c",
        "bt",
        "info var",
        "up",
        "info locals",
        "p @N * 16",
        "expand [@INNER(@N)]",
        "up 9",
        "down",
        "frame 0",
        "info names",
        "info names inn",
        "info definition OUTER",
        "info b",
        "info output",
        "info match",
        "info loop",
        "info settings",
        "profile",
        "profile calls",
        "help rc",
        "help info",
    ];
    insta::assert_snapshot!(transcript(NESTED, &commands));
}

#[test]
fn a_bad_command_says_what_is_wrong() {
    let commands = [
        "contineu",
        "brake X",
        "re",
        "info varaibles",
        "info",
        "step x",
        "step -1",
        "goto",
        "break X if",
        "break input:99",
        "break a.mp:x",
        "break 0",
        "delete 7",
        "frame 3",
        "why 1",
        "why x",
        "print",
        "print @NOBODY",
        "set max-deep 1",
        "set max-memory lots",
        "unskip X",
        "source nowhere",
        "save x",
        "catch fire",
        "quit now",
        "info definition NOBODY",
    ];
    insta::assert_snapshot!(transcript(NESTED, &commands));
}

#[test]
fn the_state_record_has_its_fields() {
    let state = Debugging::of("mp", NESTED).state_after("break INNER; continue");
    insta::assert_snapshot!(serde_json::to_string_pretty(&state).unwrap());
}

#[test]
fn a_deep_backtrace_is_folded() {
    let source = "@MACRO(R(N))(@IF(@N)THEN(@R(@EVAL(@N-1)))FI)@R(1000)";
    insta::assert_snapshot!(
        Debugging::of("mp", source).reply("break R if @N == 0; continue; backtrace")
    );
}

#[test]
fn in_batch_a_bad_command_is_reported_and_the_rest_still_run() {
    let folder = Folder::with(&[
        ("a.mp", NESTED),
        ("bad.mp", "@NOBODY"),
        ("script", "step\nstpe\nsource script\n"),
    ]);
    let finished = folder.debug("a.mp", ["source script", "print 6*7", "quit", "state"]);
    assert_eq!(
        (finished.status, finished.stdout.lines().last()),
        (Some(2), Some("42 (2AH)"))
    );
    insta::assert_snapshot!(finished.stderr, @r#"
    macrodbg: script:2: unknown command "stpe"; did you mean `step`?
    macrodbg: script:3: cannot run script: it is running already
    "#);
    assert_eq!(
        folder
            .run(&["debug", "a.mp", "--batch", "-x", "continue"])
            .status,
        Some(0)
    );
    assert_eq!(
        folder
            .run(&["debug", "bad.mp", "--batch", "-x", "continue"])
            .status,
        Some(1)
    );
}

#[test]
fn breakpoints_are_not_saved_over_a_source() {
    let folder = Folder::with(&[("a.mp", NESTED)]);
    assert_eq!(
        folder
            .run(&["debug", "a.mp", "--batch", "-x", "save breakpoints ./a.mp"])
            .status,
        Some(2)
    );
    assert_eq!(folder.read("a.mp"), NESTED);
}

#[test]
fn new_commands_leave_old_abbreviations_their_meaning() {
    let mut debugging = Debugging::of("mp", NESTED);
    for (short, name) in [
        ("di", "disable"),
        ("h", "help"),
        ("he", "help"),
        ("hi", "history"),
        ("u", "until"),
        ("uns", "unskip"),
        ("und", "undo"),
        ("disp", "display"),
    ] {
        assert!(
            debugging.reply(&format!("help {short}")).starts_with(name),
            "{short}"
        );
    }
    for (short, topic) in [
        ("c", "console"),
        ("co", "console"),
        ("s", "settings"),
        ("d INNER", "definition INNER"),
    ] {
        assert_eq!(
            debugging.reply(&format!("step 4; restart; step 4; info {short}")),
            debugging.reply(&format!("info {topic}"))
        );
    }
}
