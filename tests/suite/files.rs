//! Files as people really have them, and outputs that are never lost.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251};

use crate::support::{Folder, samples};

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn a_sample_in_any_form_expands_to_the_same_text_in_that_form() {
    type Form = fn(&str) -> Vec<u8>;
    let forms: [(&str, Form); 5] = [
        ("a UTF-8 mark", |text| format!("\u{FEFF}{text}").into()),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("UTF-16LE with a mark", |text| {
            utf_16(
                &format!("\u{FEFF}{text}").replace('\n', "\r\n"),
                u16::to_le_bytes,
            )
        }),
        ("UTF-16BE with none", |text| utf_16(text, u16::to_be_bytes)),
    ];
    let folder = Folder::with(&[]);
    for sample in samples() {
        let (name, text) = (
            sample.file_name().unwrap().to_str().unwrap(),
            std::fs::read_to_string(&sample).unwrap(),
        );
        let run = |bytes: Vec<u8>| {
            folder.write(name, bytes);
            folder.run(&["run", name, "--max-steps", "2000"])
        };
        let clean = run(text.clone().into()).stdout;
        for (what, form) in forms {
            assert_eq!(run(form(&text)).bytes, form(&clean), "{name} with {what}");
        }
        assert_eq!(
            run(format!("{text}\x1A").into()).stdout,
            clean,
            "{name} with a closing Ctrl-Z"
        );
    }
}

#[test]
fn bytes_come_out_as_they_went_in() {
    // In Shift-JIS, the second bytes of these are `@` and `\`.
    let japanese = |text: &str| SHIFT_JIS.encode(text).0.into_owned();
    let cases: [(Vec<u8>, Vec<u8>); 8] = [
        (
            [japanese("表示の初期化"), b"\xF0\x40\xF9\xFCx".into()].concat(),
            [japanese("表示の初期化"), b"\xF0\x40\xF9\xFCx".into()].concat(),
        ),
        (
            japanese("; ァLEN(x)　表示の初期化\n@LEN(ァ表)"),
            japanese("; ァLEN(x)　表示の初期化\n2H"),
        ),
        (
            b"; \xC9\xCD\xCD\xCD\xCD\xBB Gr\x94\xE1e\r\n@EVAL(1)".into(),
            b"; \xC9\xCD\xCD\xCD\xCD\xBB Gr\x94\xE1e\r\n1H".into(),
        ),
        (b"caf\xE9@EVAL(1)".into(), b"caf\xE91H".into()),
        (
            WINDOWS_1251
                .encode("; Привет, это таблица @EVAL(1)")
                .0
                .into(),
            WINDOWS_1251.encode("; Привет, это таблица 1H").0.into(),
        ),
        (b"a\r\nb\nc\r\n".into(), b"a\r\nb\r\nc\r\n".into()),
        (b"\ta\x0C\x1B[0m".into(), b"\ta\x0C\x1B[0m".into()),
        (Vec::new(), Vec::new()),
    ];
    let folder = Folder::with(&[]);
    for (source, output) in cases {
        folder.write("a.asm", &source);
        let finished = folder.run(&["run", "a.asm"]);
        assert_eq!(
            (finished.bytes, finished.status),
            (output, Some(0)),
            "from {}",
            source.escape_ascii()
        );
    }
}

#[test]
fn a_source_that_is_read_line_by_line_keeps_its_form_too() {
    let cases: [(Vec<u8>, Vec<u8>); 4] = [
        (
            b"MCDEF A AS b\r\nA\r\ncaf\xE9 A\r\n\x1A".into(),
            b"b\r\ncaf\xE9 b\r\n".into(),
        ),
        (b"MCDEF A AS b\rA\rA\r".into(), b"b\rb\r".into()),
        ("\u{FEFF}MCDEF A AS é\nA\n".into(), "\u{FEFF}é\n".into()),
        (
            utf_16("\u{FEFF}MCDEF A AS é\r\nA\r\n", u16::to_le_bytes),
            utf_16("\u{FEFF}é\r\n", u16::to_le_bytes),
        ),
    ];
    for (source, output) in cases {
        for command in [&["ml1"][..], &["run", "--lang", "ml1", "-"]] {
            assert_eq!(
                Folder::with(&[]).run_with_input(command, &source).bytes,
                output,
                "from {}",
                source.escape_ascii()
            );
        }
    }
}

#[test]
fn encodings_can_be_named_and_a_character_that_does_not_fit_is_an_error() {
    let folder = Folder::with(&[("main.mp", "é @INCLUDE(dos.inc)"), ("wide.mp", "ok\n表")]);
    folder.write("dos.inc", SHIFT_JIS.encode("表示の初期化").0);
    folder.write("dos.mp", b"\x94");
    assert_eq!(folder.run(&["run", "main.mp"]).stdout, "é 表示の初期化");
    assert_eq!(
        folder
            .run(&[
                "run",
                "dos.mp",
                "--encoding",
                "cp437",
                "--output-encoding",
                "utf-8"
            ])
            .stdout,
        "ö"
    );
    let finished = folder.run(&["run", "wide.mp", "--output-encoding", "latin1"]);
    assert_eq!(finished.status, Some(2));
    insta::assert_snapshot!(finished.stderr, @"macrodbg: windows-1252 cannot hold '表' (U+8868), in line 2 of the output; choose another encoding with --output-encoding");
}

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
fn what_is_no_source_gets_a_message_that_says_so() {
    let folder = Folder::with(&[("folder.asm/file", ""), ("notes.txt", "plain words")]);
    folder.write("image.asm", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\xFF");
    let message = |name: &str| {
        Some(folder.run(&["run", name]))
            .filter(|run| run.status == Some(2))
            .unwrap()
            .stderr
    };
    insta::assert_snapshot!(["image.asm", "folder.asm", "gone\x1B[2J.asm", "notes.txt"].map(message).concat(), @"
    macrodbg: image.asm is a binary file, not text
    macrodbg: folder.asm is a folder, not a file
    macrodbg: gone␛[2J.asm: file not found
    macrodbg: cannot tell which language notes.txt is in; name it with --lang mp|mpl|ml1|stdl|u
    ");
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
fn an_earlier_output_stays_whole_unless_the_run_reaches_its_end() {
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
