//! Finding and reading sources, and what a source gets from the shell and the clock.

use crate::support::Folder;

#[test]
fn a_dos_path_is_found_or_the_places_tried_are_listed() {
    let folder = Folder::with(&[
        (
            "a.mp",
            r"@INCLUDE(C:\WORK\INC\PORTS.INC) @INCLUDE(INC\NONE.INC)",
        ),
        ("inc/Ports.inc", "found"),
    ]);
    let finished = folder.run(&["run", "a.mp", "-I", "lib"]);
    assert_eq!(finished.stdout, "found ");
    assert!(
        finished.stderr.contains("tried INC/NONE.INC")
            && finished.stderr.contains("tried lib/INC/NONE.INC"),
        "{}",
        finished.stderr
    );
}

#[test]
fn a_file_that_is_not_a_source_is_reported() {
    let folder = Folder::with(&[("folder.asm/file", ""), ("notes.txt", "plain words")]);
    folder.write("image.asm", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\xFF");
    let message = |name: &str| {
        Some(folder.run(&["run", name]))
            .filter(|run| run.status == Some(2))
            .unwrap()
            .stderr
    };
    insta::assert_snapshot!(["image.asm", "folder.asm", "gone\x1B[2J.asm"].map(message).concat(), @"
    macrodbg: image.asm is a binary file, not text
    macrodbg: folder.asm is a folder, not a file
    macrodbg: gone␛[2J.asm: file not found
    ");
    let undetected = "cannot tell which language notes.txt is in; name it with --lang mp|mpl|";
    assert!(message("notes.txt").contains(undetected));
}

#[test]
fn an_error_in_a_very_long_line_shows_only_its_surroundings() {
    let source = format!(
        "@'{}'@NOBODY {}",
        "x".repeat(100_000),
        "@'y'".repeat(100_000)
    );
    insta::assert_snapshot!(Folder::with(&[("a.mp", &source)]).run(&["run", "a.mp"]).stderr, @r#"
    error 00: undefined macro name : "NOBODY"
     --> a.mp:1:100004
      |
    1 | …xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx'@NOBODY @'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'y'@'…
      |                                                    ^^^^^^^
    "#);
}

#[test]
#[cfg(unix)]
fn a_file_that_a_command_creates_is_found_in_any_case() {
    let source = "@INCLUDE(ONE.INC)@SYSTEM(printf 2 > two.inc)@INCLUDE(TWO.INC)";
    let folder = Folder::with(&[("a.mp", source), ("one.inc", "1")]);
    assert_eq!(folder.run(&["run", "a.mp", "--allow-system"]).stdout, "12");
}

#[test]
#[cfg(unix)]
fn run_reads_a_fifo_and_the_debugger_refuses_it() {
    let folder = Folder::with(&[("a.mp", "[@INCLUDE(pipe)]")]);
    let pipe = folder.path("pipe");
    let mut mkfifo = std::process::Command::new("mkfifo");
    assert!(mkfifo.arg(&pipe).status().unwrap().success());
    let reply = folder.debug("a.mp", ["continue"]).stdout;
    assert!(reply.contains("a pipe or a device"), "{reply}");
    std::thread::spawn(move || std::fs::write(pipe, "fed"));
    assert_eq!(folder.run(&["run", "a.mp"]).stdout, "[fed]");
}

#[test]
#[cfg(target_os = "linux")]
fn a_command_that_prints_too_much_is_killed_with_its_children() {
    // In the last case the shell ends first, and leaves orphans.
    for printer in ["yes", "yes >&2", "yes &"] {
        let source = format!("@SYSTEM(sleep 200 & echo $! > child; {printer})");
        let folder = Folder::with(&[("a.mp", &source)]);
        for command in [&["run"][..], &["debug", "--batch", "-x", "continue"]] {
            let options = ["a.mp", "--allow-system", "--max-memory", "2M"];
            let finished = folder.run(&[command, &options].concat());
            assert_eq!(finished.status, Some(1));
            assert!((finished.stdout + &finished.stderr).contains("memory limit"));
            let status = format!("/proc/{}/status", folder.read("child").trim());
            super::wait_until(|| {
                std::fs::read_to_string(&status).map_or(true, |text| text.contains("zombie"))
            });
        }
    }
}

#[test]
fn a_bad_source_date_epoch_is_an_error_once_the_time_is_needed() {
    let folder = Folder::with(&[("date.mp", "@DATE"), ("plain.mp", "text")]);
    let cases = [
        ("date.mp", "yesterday", 2),
        ("date.mp", "1.5", 2),
        ("date.mp", "", 0),
        ("plain.mp", "yesterday", 0),
    ];
    for (file, value, status) in cases {
        let mut command = folder.command(&["run", file]);
        let finished = command.env("SOURCE_DATE_EPOCH", value).output().unwrap();
        assert_eq!(finished.status.code(), Some(status), "{file}, {value:?}");
        let names_it = String::from_utf8_lossy(&finished.stderr).contains("SOURCE_DATE_EPOCH");
        assert_eq!(
            (names_it, finished.stdout.is_empty()),
            (status == 2, status == 2)
        );
    }
}
