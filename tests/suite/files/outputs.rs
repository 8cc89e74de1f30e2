//! Output files, which are replaced completely or not at all.

use crate::support::Folder;

#[test]
fn an_earlier_output_stays_intact_unless_the_run_reaches_its_end() {
    let folder = Folder::with(&[
        ("bad.mp", "new @INCLUDE(gone)"),
        ("good.mp", "new"),
        ("out", "old"),
    ]);
    assert_eq!(
        (
            folder.run(&["run", "bad.mp", "-o", "out"]).status,
            folder.read("out").as_str()
        ),
        (Some(1), "old")
    );
    assert_eq!(
        (
            folder.run(&["run", "good.mp", "-o", "out"]).status,
            folder.read("out").as_str()
        ),
        (Some(0), "new")
    );
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let folder = Folder::with(&[("a.mp", "@INCLUDE(b.inc) more"), ("b.inc", "part")]);
    for output in ["./a.mp", "b.inc"] {
        let finished = folder.run(&["run", "a.mp", "-o", output]);
        assert!(
            finished.status == Some(2) && finished.stderr.contains("would overwrite the input"),
            "{}",
            finished.stderr
        );
    }
    assert_eq!(
        (folder.read("a.mp"), folder.read("b.inc")),
        ("@INCLUDE(b.inc) more".into(), "part".into())
    );
}

#[test]
fn an_output_that_is_standard_input_is_refused() {
    let folder = Folder::with(&[("a.ml1", "precious")]);
    let input = std::fs::File::open(folder.path("a.ml1")).unwrap();
    assert!(
        !folder
            .command(&["ml1", "-o", "a.ml1"])
            .stdin(input)
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(folder.read("a.ml1"), "precious");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let finished = Folder::with(&[("a.mp", "text")]).run(&["run", "a.mp", "-o", "/dev/full"]);
    assert!(
        finished.status == Some(2) && finished.stderr.contains("cannot write /dev/full"),
        "{}",
        finished.stderr
    );
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = Folder::with(&[(
        "a.ml1",
        "MCSKIP MT,<>\nMCINS %.\nMCDEF X AS y\nMCDEF GO AS <%L1.X\nMCGO L1\n>\nGO",
    )]);
    for command in ["run", "trace"] {
        let piped = std::process::Stdio::piped;
        let mut child = folder
            .command(&[command, "a.ml1"])
            .stdout(piped())
            .stderr(piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let finished = child.wait_with_output().unwrap();
        assert_eq!(
            (finished.status.code(), finished.stderr),
            (Some(0), Vec::new()),
            "for {command}"
        );
    }
}

#[test]
fn a_read_only_output_is_refused() {
    let folder = Folder::with(&[("a.mp", "new"), ("out", "old")]);
    let mut permissions = folder.path("out").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("out"), permissions).unwrap();
    let finished = folder.run(&["run", "a.mp", "-o", "out"]);
    assert_eq!(
        (finished.status, folder.read("out")),
        (Some(2), "old".into())
    );
    assert!(finished.stderr.contains("read-only"), "{}", finished.stderr);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use crate::files::{send_signal, wait_until};
    use crate::support::Folder;

    fn shell(folder: &Folder, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_macrodbg")]);
        command.current_dir(folder.path(""));
        command
    }

    #[test]
    fn every_link_to_an_output_gets_the_new_text() {
        let folder = Folder::with(&[
            ("long.mp", "a longer text"),
            ("short.mp", "x"),
            ("bad.mp", "new @INCLUDE(gone)"),
            ("out", "old"),
        ]);
        fs::hard_link(folder.path("out"), folder.path("hard")).unwrap();
        symlink("out", folder.path("soft")).unwrap();
        for (source, text) in [
            ("bad.mp", "old"),
            ("long.mp", "a longer text"),
            ("short.mp", "x"),
        ] {
            folder.run(&["run", source, "-o", "soft"]);
            assert_eq!(
                ["out", "hard", "soft"].map(|name| folder.read(name)),
                [text; 3]
            );
        }
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 6);
    }

    #[test]
    fn an_output_keeps_its_owner_and_mode() {
        let folder = Folder::with(&[("a.mp", "new"), ("out", "old")]);
        let path = folder.path("out");
        // Only the superuser can give a file away. For others, this tests the mode alone.
        let _ = chown(&path, Some(4321), Some(1234));
        fs::set_permissions(&path, Permissions::from_mode(0o750)).unwrap();
        let identity = || path.metadata().map(|it| (it.uid(), it.gid(), it.mode()));
        let before = identity().unwrap();
        folder.run(&["run", "a.mp", "-o", "out"]);
        assert_eq!(
            (folder.read("out"), identity().unwrap()),
            ("new".into(), before)
        );
    }

    #[test]
    fn an_open_descriptor_is_written_where_it_stands() {
        let folder = Folder::with(&[("a.mp", "+"), ("log", "start")]);
        let script = r#""$0" run a.mp -o /dev/stdout >> log
            "$0" run a.mp -o /dev/stderr 2>> log
            "$0" run a.mp -o /dev/fd/5 5>> log
            { printf '<'; "$0" run a.mp -o /dev/stdout; printf '>'; } > shared"#;
        assert!(shell(&folder, script).status().unwrap().success());
        assert_eq!(
            [folder.read("log"), folder.read("shared")],
            ["start+++", "<+>"]
        );
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_signal_removes_the_temporary_file_unless_it_was_ignored() {
        let cases: [(&str, &[&str], i32); 4] = [
            ("", &["HUP"], 1),
            ("", &["QUIT"], 3),
            ("", &["TERM"], 15),
            ("--ignore-signal=HUP", &["HUP", "TERM"], 15),
        ];
        for (ignored, signals, fatal) in cases {
            let folder = Folder::with(&[("a.mp", "@IN")]);
            let script =
                format!(r#"ulimit -c 0; exec env --default-signal {ignored} "$0" run a.mp -o out"#);
            let mut command = shell(&folder, &script);
            let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
            let _open_input = child.stdin.take();
            let files = || fs::read_dir(folder.path("")).unwrap().count();
            wait_until(|| files() == 2);
            signals.iter().for_each(|it| send_signal(it, child.id()));
            assert_eq!((child.wait().unwrap().signal(), files()), (Some(fatal), 1));
        }
    }
}
