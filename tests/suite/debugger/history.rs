use macrodbg::Program;

use crate::support::{Debugging, Folder};

#[test]
fn going_back_takes_everything_back() {
    let source = "@MACRO(M) LOCAL L (@L)@M @DEFINE(LATE)(x)@OUT(said)@M";
    let mut debugging = Debugging::of("mp", source);
    let early = debugging.state_after("until DEFINE");
    let late = debugging.state_after("continue");
    for field in ["output", "console", "variables", "names", "label_counter"] {
        assert_ne!(early[field], late[field], "in {field}");
    }
    assert_eq!(
        debugging.state_after(&format!("goto {}", early["step"])),
        early
    );
}

#[test]
fn a_replay_asks_for_no_input_and_runs_no_command_again() {
    let folder = Folder::with(&[("a.mp", "@IN@SYSTEM(echo ran >> log)@IN")]);
    let commands = [
        "-x",
        "continue",
        "-x",
        "restart",
        "-x",
        "continue",
        "-x",
        "info output",
    ];
    let finished = folder.run_with_input(
        &[
            &["debug", "a.mp", "--batch", "--allow-system"],
            &commands[..],
        ]
        .concat(),
        "a\nb\nc\nd\n",
    );
    assert!(finished.stdout.ends_with("\na\nb\n"), "{}", finished.stdout);
    assert_eq!(folder.read("log").lines().count(), 1);
}

#[test]
fn a_replay_keeps_the_files_as_they_were_and_a_reload_does_not() {
    let folder = Folder::with(&[("a.mp", "@INCLUDE(b.inc)"), ("b.inc", "old")]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("a.mp")));
    debugging.reply("continue");
    folder.write("b.inc", "new");
    assert_eq!(debugging.state_after("restart; continue")["output"], "old");
    assert_eq!(debugging.state_after("rerun")["output"], "new");
}

#[test]
fn a_file_that_was_read_ahead_stays_as_it_was_until_a_reload() {
    let folder = Folder::with(&[("a.mp", "@INCLUDE(b.inc)"), ("b.inc", "old")]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("a.mp")));
    debugging.reply("profile");
    folder.write("b.inc", "new");
    assert_eq!(debugging.state_after("continue")["output"], "old");
    assert_eq!(debugging.state_after("rerun")["output"], "new");
}

#[test]
fn a_line_breakpoint_follows_its_text_through_a_reload() {
    let folder = Folder::with(&[("a.mp", "@SET(A,1)\n@SET(B,2)\n")]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("a.mp")));
    debugging.reply("break a.mp:2");
    folder.write("a.mp", "new\nlines\n@SET(A,1)\n@SET(B,2)\nand more\n");
    assert_eq!(debugging.state_after("reload")["stop"], "start");
    assert_eq!(debugging.state_after("continue")["line"], 4);
}

#[test]
fn a_reload_that_fails_keeps_the_run() {
    let folder = Folder::with(&[("a.mp", "text")]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("a.mp")));
    debugging.reply("continue");
    std::fs::remove_file(folder.path("a.mp")).unwrap();
    assert!(
        debugging
            .0
            .execute("reload")
            .unwrap_err()
            .to_string()
            .starts_with("cannot reload")
    );
    assert_eq!(debugging.0.output(), "text");
}

#[test]
fn a_long_run_is_found_again_after_its_checkpoints_have_thinned() {
    let source = "@SET(I,0)@WHILE(@I<20000)(@SET(I,@I+1)@I\n)";
    let straight = Debugging::of("mp", source).state_after("goto 54321");
    let mut debugging = Debugging::of("mp", source);
    assert_eq!(debugging.state_after("continue; goto 54321"), straight);
    assert!(debugging.reply("why 12345; print @I").starts_with("12345 "));
}

#[test]
fn steps_back_under_a_deep_stack_are_exact() {
    let source = "@MACRO(R(N))(@IF(@N)THEN(@R(@EVAL(@N-1)))ELSE(@REPEAT(25000)(@SET(K,@K+1)))FI)@SET(K,0)@R(9000)";
    let mut debugging = Debugging::of("mp", source);
    let straight = debugging.reply("goto 195000; print @K");
    debugging.reply("goto 200000; reverse-stepi; reverse-stepi 999; reverse-stepi 4000");
    assert_eq!(
        (debugging.0.step(), debugging.reply("print @K")),
        (195_000, straight)
    );
}

#[test]
fn looking_changes_nothing() {
    let source = "@MACRO(M) LOCAL L (@SET(A,@A+1)@OUT(x)@L)@SET(A,1)@SET(B,2)@M";
    let mut debugging = Debugging::of("mp", source);
    let before = debugging.state_after("break M; watch B; continue");
    assert_eq!(debugging.reply("expand @M @M @A"), "L00 L01 3H");
    for (text, cause) in [
        ("@IN", "asks for input"),
        ("@SYSTEM(true)", "shell command"),
        ("@REPEAT(9999)(@REPEAT(9999)(@A))", "1000000 steps"),
    ] {
        let refusal = debugging
            .0
            .execute(&format!("expand {text}"))
            .unwrap_err()
            .to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(debugging.state_after("profile; info loop"), before);
}
