//! `macrodbg capture`, with shell scripts in place of Bison and flex.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::support::{Finished, Folder};

/// Captures a script, and saves the output of the debugged run as `replayed`.
fn capture(folder: &Folder, options: &[&str], script: &str) -> Finished {
    let start = ["capture", "--batch", "-x", "save output replayed"];
    folder.run(&[&start, options, &["--", "sh", "-c", script]].concat())
}

#[test]
fn a_run_is_replayed_after_its_files_are_gone() {
    let folder = Folder::with(&[
        (
            "work/main.m4",
            "include(`part')sinclude(`later')__file__ N\n",
        ),
        ("work/lib/part", "__file__\n"),
    ]);
    let script = r"cd work; printf 'N \377\n' | M4PATH=lib $M4 -DN=7 main.m4 - >../original
                   rm -r main.m4 lib; echo wrong >later";
    let finished = capture(&folder, &["-x", "origin 1"], script);
    assert_eq!((finished.status, &*finished.stderr), (Some(0), ""));
    assert!(
        finished.stdout.contains("work/lib/part:1:1: "),
        "{}",
        finished.stdout
    );
    for name in ["original", "replayed"] {
        let bytes = std::fs::read(folder.path(name)).unwrap();
        assert_eq!(bytes, b"lib/part\nmain.m4 7\n7 \xFF\n", "in {name}");
    }
}

#[test]
fn commands_are_not_run_again() {
    let source = "define(`NEXT', `syscmd(`echo x >>log; echo $1')include(`log')')\
                  NEXT(a)NEXT(b)esyscmd(`echo c; exit 3')sysval\n";
    let folder = Folder::with(&[("main.m4", source)]);
    let finished = capture(&folder, &[], "m4 main.m4 >original");
    assert_eq!((finished.status, &*finished.stderr), (Some(0), ""));
    assert_eq!(folder.read("original"), "a\nx\nb\nx\nx\nc\n3\n");
    assert_eq!(folder.read("replayed"), folder.read("original"));
    assert_eq!(folder.read("log"), "x\nx\n");
}

#[test]
fn the_run_with_most_output_is_debugged_unless_another_is_named() {
    let folder = Folder::with(&[]);
    let script = "m4 --version; for word in one three four; do echo $word | m4; done; false";
    let finished = capture(&folder, &[], script);
    assert_eq!(folder.read("replayed"), "three\n");
    assert!(
        finished
            .stderr
            .contains("  3  m4 <stdin> (5 bytes of output)")
    );

    capture(&folder, &["--run", "3"], script);
    assert_eq!(folder.read("replayed"), "four\n");

    let finished = capture(&folder, &["--run", "4"], script);
    assert_eq!(finished.status, Some(2));
    assert!(finished.stderr.contains("there is no run 4"));
}

#[test]
fn nothing_to_debug_is_an_error() {
    let folder = Folder::with(&[]);
    for (command, message) in [("true", "no m4 ran"), ("./missing", "cannot run ./missing")] {
        let finished = folder.run(&["capture", "--batch", "--", command]);
        assert_eq!(finished.status, Some(2));
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn an_endless_run_is_debugged_after_an_interrupt() {
    // A background job of a shell script ignores SIGINT, and so do all its children.
    let probe = Command::new("sh").args(["-c", "kill -INT $$"]).status();
    if probe.unwrap().success() {
        return;
    }
    let source = "errprint(`started\n')define(`again', `again')again\n";
    let folder = Folder::with(&[("main.m4", source), ("tmp/kept", "")]);
    let arguments = [
        "capture", "--batch", "-x", "continue", "--", "m4", "main.m4",
    ];
    let mut command = folder.command(&arguments);
    command.env("TMPDIR", folder.path("tmp")).process_group(0);
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(messages.next().unwrap().unwrap(), "started");

    // Like Ctrl-C, this signals the whole process group.
    let kill = format!("kill -INT -{}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let reply = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(
        reply.contains("main.m4:2:") && reply.contains("again"),
        "{reply}"
    );
    assert_eq!(std::fs::read_dir(folder.path("tmp")).unwrap().count(), 1);
}
