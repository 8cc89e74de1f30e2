//! `configure.ac`, with a tiny library in place of Autoconf's. `tests/gnu` uses the real one.

use std::process::{Command, Output};

use crate::support::Folder;

const LIBRARY: [(&str, &str); 5] = [
    ("usr/bin/autoconf", ""),
    (
        "usr/share/autoconf/m4sugar/m4sugar.m4",
        "divert(-1)changequote([, ])define([m4_include], defn([include]))",
    ),
    (
        "usr/share/autoconf/m4sugar/m4sh.m4",
        "define([AS_ECHO], [echo $1])",
    ),
    (
        "usr/share/autoconf/autoconf/autoconf.m4",
        "define([AC_INIT], [divert(0)AS_ECHO([$1])])",
    ),
    ("usr/share/autoconf/autoconf/trailer.m4", "m4wrap([exit])"),
];

fn project(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&LIBRARY, files].concat())
}

fn command(folder: &Folder, arguments: &[&str]) -> Command {
    let mut command = folder.command(arguments);
    command.env("AC_MACRODIR", folder.path("usr/share/autoconf"));
    command
}

#[track_caller]
fn stdout(command: &mut Command) -> String {
    let Output { stdout, stderr, .. } = command.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&stderr), "");
    String::from_utf8(stdout).unwrap()
}

#[track_caller]
fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn each_line_is_rewritten_as_autom4te_does() {
    let lines = [
        ("AC_INIT(a)", "echo a"),
        ("@<:@ @:>@ @{:@ @:}@ @S|@ @%:@", "[ ] ( ) $ #"),
        ("__oline__:__oline__ \t\r", "3:3"),
        ("kept @&t@ ", "kept "),
        ("@S|@<:@ @<@&t@:@ __o@&t@line__", "@S|[ @<:@ __oline__"),
    ];
    let source: String = lines.iter().map(|line| format!("{}\n", line.0)).collect();
    let expected: String = lines.iter().map(|line| format!("{}\n", line.1)).collect();
    for name in ["configure.ac", "configure.in"] {
        let folder = project(&[(name, &source)]);
        let output = stdout(&mut command(&folder, &["run", name]));
        assert_eq!(output, format!("{expected}exit\n"), "of {name}");
    }
}

#[test]
fn origin_counts_columns_after_the_rewriting() {
    let folder = project(&[("configure.ac", "AC_INIT(a)\n@<:@x@&t@y@:>@\n")]);
    for (column, typed_at) in [(1, 1), (2, 5), (3, 10), (4, 11)] {
        let place = format!("2:{column}");
        let reply = stdout(&mut command(&folder, &["why", "configure.ac", &place]));
        let start = format!("configure.ac:2:{typed_at}: ");
        assert!(reply.starts_with(&start), "for {place}: {reply}");
    }
}

#[cfg(unix)]
#[test]
fn files_and_commands_are_relative_to_the_project() {
    let folder = project(&[
        (
            "a b/configure.ac",
            "AC_INIT(esyscmd(cat version)) OWN SITE __file__\n",
        ),
        ("a b/aclocal.m4", "m4_include([m4/own.m4])"),
        ("a b/acsite.m4", "define(SITE, site)"),
        ("a b/m4/own.m4", "define(OWN, __file__)"),
        ("a b/version", "1.2"),
        ("m4/own.m4", "define(OWN, wrong)"),
    ]);
    let mut run = command(&folder, &["run", "a b/configure.ac"]);
    let message = refusal(&mut run);
    assert!(message.contains("--allow-system") && message.contains("cat version"));
    let output = stdout(run.arg("--allow-system"));
    assert_eq!(output, "echo 1.2 m4/own.m4 site configure.ac\nexit\n");
}

#[test]
fn the_debugger_opens_in_the_users_file() {
    let folder = project(&[
        ("configure.ac", "AC_INIT(a)\nOWN\n"),
        (
            "aclocal.m4",
            "# generated automatically by aclocal\ndefine([OWN], [b])",
        ),
    ]);
    let arguments = ["configure.ac", "--batch", "-x", "frame"];
    let reply = stdout(&mut command(&folder, &arguments));
    assert!(reply.contains("configure.ac:1:"), "{reply}");
}

#[test]
fn the_library_is_found_beside_the_program_or_reported_missing() {
    let folder = project(&[("configure.ac", "AC_INIT(a)\n")]);
    let mut run = folder.command(&["run", "configure.ac"]);
    run.env_remove("AC_MACRODIR");
    assert_eq!(
        stdout(run.env("PATH", folder.path("usr/bin"))),
        "echo a\nexit\n"
    );
    assert!(refusal(run.env("PATH", folder.path("usr"))).contains("install autoconf"));
    assert!(refusal(run.env("AC_MACRODIR", "usr")).contains("AC_MACRODIR is usr"));
}

#[test]
fn a_missing_aclocal_is_reported_only_if_it_is_needed() {
    for (source, is_needed) in [
        ("AM_INIT_AUTOMAKE([foreign])", true),
        ("  LT_INIT", true),
        ("dnl LT_INIT", false),
        ("LT_INITIAL=1", false),
        ("define([LT_INIT])\nLT_INIT", false),
        ("sinclude([libtool.m4])\nLT_INIT", false),
    ] {
        let folder = project(&[("configure.ac", &format!("AC_INIT(a)\n{source}\n"))]);
        let mut run = command(&folder, &["run", "configure.ac"]);
        if is_needed {
            assert!(refusal(&mut run).contains("run `aclocal`"), "for {source}");
            folder.write("aclocal.m4", "");
        }
        assert!(stdout(&mut run).starts_with("echo a\n"), "for {source}");
    }
}
