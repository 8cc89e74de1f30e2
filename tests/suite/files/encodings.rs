//! The detection of encodings, line endings and padding.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251};

use crate::support::{Folder, samples};

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn a_sample_in_any_format_expands_to_the_same_text_in_that_format() {
    type Convert = fn(&str) -> Vec<u8>;
    let formats: [(&str, Convert); 5] = [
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
    // m4 reads bytes, and converts nothing.
    let is_decoded = |path: &std::path::PathBuf| !path.parent().unwrap().ends_with("m4");
    for sample in samples().into_iter().filter(is_decoded) {
        let (name, text) = (
            sample.file_name().unwrap().to_str().unwrap(),
            std::fs::read_to_string(&sample).unwrap(),
        );
        let run = |bytes: Vec<u8>| {
            folder.write(name, bytes);
            folder.run(&["run", name, "--max-steps", "2000"])
        };
        let clean = run(text.clone().into()).stdout;
        for (what, convert) in formats {
            assert_eq!(
                run(convert(&text)).bytes,
                convert(&clean),
                "{name} with {what}"
            );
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
            japanese("; ァLEN(x)　表示の初期化\n@EQS(ァ表,ァ表)"),
            japanese("; ァLEN(x)　表示の初期化\n-1"),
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
fn a_source_that_is_read_line_by_line_keeps_its_format_too() {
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

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into()
}

#[track_caller]
fn check(cases: &[(&[u8], &[u8])], options: &[&str]) {
    let folder = Folder::with(&[]);
    for (source, output) in cases {
        folder.write("a.mp", source);
        let finished = folder.run(&[&["run", "a.mp"], options].concat());
        assert_eq!(
            (finished.bytes.escape_ascii().to_string(), finished.stderr),
            (output.escape_ascii().to_string(), String::new()),
        );
    }
}

#[test]
fn short_east_asian_comments_are_detected() {
    // Most have a character whose second byte is `@` or a backslash.
    let cases = [
        ("; ﾀｲﾏ　ｾｯﾃｲ\n", SHIFT_JIS),
        ("; ﾎﾟｰﾄ　ｼｮｷｶ　ｽﾀｰﾄ\n", SHIFT_JIS),
        ("; バッファ\n", SHIFT_JIS),
        ("; 一次\n", BIG5),
        ("; 傳送一個位元組\n", BIG5),
        ("; 等待一秒之後，如果成功就返回主程式\n", BIG5),
        ("; 這裡設定中斷向量，然後等待輸入\n", GBK),
        ("; 这里设置中断向量，然后等待输入\n", GBK),
        ("; 타이머를 초기화하고 기다린다\n", EUC_KR),
        ("; 割り込みを禁止する\n", EUC_JP),
    ];
    for (text, encoding) in cases {
        let source = encode(&format!("{text}@EVAL(2)"), encoding);
        check(
            &[(&source, format!("{text}2H").as_bytes())],
            &["--output-encoding", "utf-8"],
        );
    }
}

#[test]
fn a_call_after_a_letter_of_a_code_page_is_still_a_call() {
    let comments: [&[u8]; 6] = [
        b"; zur\x81ck zum Men\x81",
        b"; r\xE9sum\xE9",
        b"; Gr\x94\xE1e f\x81r Men\x81",
        b"; \xE1\xE7\xA5\xE2\xE7\xA8\xAA \xAF\xAE\xE0\xE2\xA0",
        b"; \xF1\xF7\xE5\xF2\xF7\xE8\xEA",
        b"; \xC4\xC4\xC4\xC4\xC4\xC4\xC4",
    ];
    for comment in comments {
        check(
            &[(&[comment, b"@EVAL(3)"].concat(), &[comment, b"3H"].concat())],
            &[],
        );
    }
}

#[test]
fn a_damaged_file_keeps_its_encoding_and_its_bad_byte() {
    let cases = [
        ("; Zähler prüfen\n", encoding_rs::UTF_8, "ü", 0xFE),
        ("\u{FEFF}; plain\n", encoding_rs::UTF_8, "ü", 0xC3),
        ("; バッファを　空にしてから戻る\n", SHIFT_JIS, "ァ", 0x8B),
        ("; 等待一秒之後，如果成功就返回主程式\n", BIG5, "一", 0xB3),
    ];
    for (comment, encoding, letter, bad) in cases {
        let with_end = |end: &str| {
            let (comment, end) = (encode(comment, encoding), encode(end, encoding));
            [&comment[..], &[bad, b'\n'], &end].concat()
        };
        let source = with_end(&format!("[@SUBSTR({letter}z,1,1)]"));
        check(&[(&source, &with_end(&format!("[{letter}]")))], &[]);
    }
}

#[test]
fn padding_at_the_end_of_a_file_is_dropped() {
    let padded = |start: &str, end: &str| [start.as_bytes(), &[0; 20_000], end.as_bytes()].concat();
    check(
        &[
            (&padded("NOP\r\n", ""), b"NOP\r\n"),
            (&padded("NOP", "\r\n\x1A"), b"NOP\r\n"),
            (&padded("NOP\n", "\x1A\x1A\0"), b"NOP\n"),
            (b"ab\n\0", b"ab\n"),
            (b"a\0b\r\n\n", b"a\0b\r\n\r\n"),
            (b"a\0b and more\n", b"a\0b and more\n"),
        ],
        &[],
    );
}

#[test]
fn what_follows_a_ctrl_z_does_not_decide_the_format() {
    let folder = Folder::with(&[]);
    let text = encode("; バッファ\r\n", SHIFT_JIS);
    folder.write(
        "a.mpl",
        [&text[..], b"\x1A\n\n\n\0\xFF\x02\0\xF6\xF6\x03rest"].concat(),
    );
    for language in ["mp", "mpl"] {
        assert_eq!(
            folder.run(&["run", "a.mpl", "--lang", language]).bytes,
            text
        );
    }
    folder.write("a.ml1", b"one\x1Acaf\xE9\n");
    assert_eq!(folder.run(&["run", "a.ml1"]).bytes, b"one\x1Acaf\xE9\n");
}

#[test]
fn ascii_output_refuses_other_characters() {
    let folder = Folder::with(&[("a.mp", "ok\nnaïve")]);
    for name in ["ascii", "US-ASCII"] {
        let finished = folder.run(&["run", "a.mp", "--output-encoding", name]);
        assert_eq!(finished.status, Some(2));
        let message = "ASCII cannot hold 'ï' (U+00EF), in line 2";
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn windows_names_of_encodings_are_known() {
    let cases = [
        ("cp936", GBK),
        ("CP949", EUC_KR),
        ("cp950", BIG5),
        ("eucjp", EUC_JP),
        ("cp932", SHIFT_JIS),
    ];
    for (name, encoding) in cases {
        let (utf_8, legacy) = ("中央".as_bytes(), &encode("中央", encoding)[..]);
        check(&[(utf_8, legacy)], &["--output-encoding", name]);
        let options = ["--encoding", name, "--output-encoding", "utf-8"];
        check(&[(legacy, utf_8)], &options);
    }
}

#[test]
fn a_character_with_two_codes_converts_like_any_other() {
    for (name, source, text) in [
        ("sjis", &b"\xED\x40\xFA\x5C"[..], "纊纊"),
        ("euc-jp", b"\x8F\xB0\xA1", "丂"),
    ] {
        let options = ["--encoding", name, "--output-encoding", "utf-8"];
        check(&[(source, text.as_bytes())], &options);
    }
}

#[test]
fn two_files_with_different_guesses_both_keep_their_bytes() {
    let folder = Folder::with(&[]);
    let japanese = encode("; バッファを空にする\n", SHIFT_JIS);
    let russian = encode("; Привет, это таблица\n", WINDOWS_1251);
    for (main, included) in [(&japanese, &russian), (&russian, &japanese)] {
        folder.write("a.mp", [main, &b"@INCLUDE(b.inc)"[..]].concat());
        folder.write("b.inc", included);
        let both = [&main[..], included].concat();
        assert_eq!(folder.run(&["run", "a.mp"]).bytes, both);
    }
}
