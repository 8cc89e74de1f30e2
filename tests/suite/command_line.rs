//! What all commands share: help, languages, samples and the configuration.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::support::{Folder, samples};

#[test]
fn help_completions_and_the_manual_page_are_printed() {
    let folder = Folder::with(&[]);
    let cases: [(&[&str], &str); 5] = [
        (&["--help"], "Examples:"),
        (&["--version"], env!("CARGO_PKG_VERSION")),
        (&["completions", "bash"], "--max-depth"),
        (&["man"], ".SH \"MACRODBG TRACE\""),
        (&["run", "--help"], "--output-encoding"),
    ];
    for (arguments, wanted) in cases {
        let finished = folder.run(arguments);
        assert!(
            finished.status == Some(0) && finished.stdout.contains(wanted),
            "for {arguments:?}"
        );
    }
}

#[test]
fn with_no_terminal_the_debugger_points_to_run_and_batch() {
    let folder = Folder::with(&[("a.mp", "")]);
    for arguments in [&[][..], &["a.mp"], &["debug", "a.mp"]] {
        let finished = folder.run(arguments);
        assert!(
            finished.status == Some(2)
                && finished.stderr.contains("macrodbg run")
                && finished.stderr.contains("--batch")
        );
    }
}

#[test]
fn every_sample_is_built_in_and_is_recognised_by_its_content() {
    let folder = Folder::with(&[]);
    for sample in samples() {
        let name = sample.file_name().unwrap().to_str().unwrap();
        let text = folder.run(&["samples", name]).stdout;
        assert_eq!(text, std::fs::read_to_string(&sample).unwrap());
        folder.write("unnamed", text);
        let output = |source: &[&str]| {
            folder
                .run(&[&["run", "--max-steps", "2000"], source].concat())
                .stdout
        };
        assert_eq!(
            output(&["unnamed"]),
            output(&["--sample", name]),
            "for {name}"
        );
    }
}

#[test]
fn the_configuration_sets_limits_and_a_flag_overrides_it() {
    let folder = Folder::with(&[
        ("config.toml", "[limits]\nmax-steps = 2\nmax-memory = 64\n"),
        ("a.mp", "@SET(A,1)@A"),
    ]);
    assert!(
        folder
            .run(&["run", "a.mp"])
            .stderr
            .contains("the limit of 2 steps")
    );
    assert_eq!(
        folder.run(&["run", "a.mp", "--max-steps", "9"]).stdout,
        "1H"
    );
}

#[test]
fn a_mistake_in_the_configuration_or_a_theme_is_reported_with_its_line() {
    let mistakes = [
        "mouse = true\nthem = \"dark\"",
        "\n[limits]\nmax-depth = \"deep\"",
        "[limits]\nmax-memory = \"lots\"",
        "[keys]\n\nhyper-x = \"step\"",
        "[keys]\nx = \"zom\"",
        "[keys]\nx = \"step far\"",
        "theme = dark",
        "\ntheme = \"sepia\"",
        "theme = \"mine\"",
    ];
    let message = |config: &str| {
        let folder = Folder::with(&[
            ("config.toml", config),
            ("a.mp", ""),
            ("themes/mine.toml", "[ui]\ntext = \"bold on purpel\""),
        ]);
        folder
            .run(&["a.mp"])
            .stderr
            .replace(folder.path("").to_str().unwrap(), "")
    };
    insta::assert_snapshot!(mistakes.map(message).concat());
}

#[test]
fn a_usage_error_shows_control_characters_as_symbols() {
    let folder = Folder::with(&[]);
    for arguments in [["--lang", "x\x1B]2;y\x07"], ["--x\x1B]2;y\x07", "a"]] {
        let mut command = folder.command(&[&["run"], &arguments[..]].concat());
        let finished = command.env("CLICOLOR_FORCE", "1").output().unwrap();
        let message = String::from_utf8_lossy(&finished.stderr);
        assert_eq!(finished.status.code(), Some(2));
        assert!(
            message.contains("x␛]2;y␇") && !message.contains('\x07'),
            "{message}"
        );
    }
}

#[test]
fn colour_can_be_forced_into_a_pipe() {
    let folder = Folder::with(&[("a.mp", "@NOBODY")]);
    for (force, no_colour, is_coloured) in [("1", "", true), ("0", "", false), ("1", "1", false)] {
        let mut command = folder.command(&["run", "a.mp"]);
        command.envs([("CLICOLOR_FORCE", force), ("NO_COLOR", no_colour)]);
        assert_eq!(
            command.output().unwrap().stderr.contains(&0x1B),
            is_coloured
        );
    }
}

#[test]
fn a_missing_configuration_gets_a_notice_only_if_it_was_named() {
    let folder = Folder::with(&[("a.mp", "text")]);
    for (name, notices) in [("gone.toml", 1), ("", 0)] {
        let mut command = folder.command(&["run", "a.mp"]);
        let finished = command.env("MACRODBG_CONFIG", name).output().unwrap();
        let message = String::from_utf8_lossy(&finished.stderr);
        assert!(finished.status.success() && finished.stdout == b"text");
        assert!(
            message.lines().count() == notices && message.contains(name),
            "{message}"
        );
    }
}

#[test]
fn a_trace_shows_a_call_that_is_still_running() {
    let folder = Folder::with(&[("a.mp", "@MACRO(ASK)(@IN)@ASK")]);
    let mut command = folder.command(&["trace", "a.mp"]);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut trace = BufReader::new(child.stdout.take().unwrap());
    let (mut call, mut result) = (String::new(), String::new());
    trace.read_line(&mut call).unwrap();
    drop(child.stdin.take());
    trace.read_to_string(&mut result).unwrap();
    child.wait().unwrap();
    assert_eq!([call, result], ["ASK  a.mp:1\n", "└ → \"\"\n"]);
}

#[test]
fn run_and_trace_remark_on_an_input_that_was_never_read() {
    let folder = Folder::with(&[("a.ml1", "first\n"), ("unread.txt", "second\n")]);
    for (command, remarks) in [("run", 1), ("trace", 1), ("ml1", 0)] {
        let finished = folder.run(&[command, "a.ml1", "unread.txt"]);
        let found = finished.stderr.matches("unread.txt").count();
        assert_eq!(
            (finished.status, found),
            (Some(0), remarks),
            "for {command}"
        );
    }
}

#[test]
fn run_exits_with_the_status_that_the_source_asks_for() {
    let folder = Folder::with(&[("a.m4", "before m4exit(7) after")]);
    let finished = folder.run(&["run", "a.m4"]);
    assert_eq!(
        (finished.status, finished.stdout.as_str()),
        (Some(7), "before ")
    );
}
