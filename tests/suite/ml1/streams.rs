//! Input streams, startlines, and the system variables that follow input and output.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use super::{check, expansion, with_prelude};
use crate::support::Folder;

#[test]
fn startlines_begin_source_lines_and_are_never_output() {
    check(&[
        (
            "MCDEF SL WITH - NL AS <* %A1.\n>\nMCSET S1 = 1\n- one\nnot - two",
            "* one\nnot - two",
        ),
        ("MCSET S1 = 1\nMCLENG(<\n\n>) <a\nb>", "4 a\nb"),
        (
            "MCDEF ON AS <MCSET S1 = 1\n>\nMCDEF SL AS :\nON a\nb MCSET S1 = 0\nc",
            " a\n:b c",
        ),
    ]);
}

#[test]
fn s2_counts_the_lines_that_have_been_read() {
    check(&[
        ("%S2.\n\n%S2.", "3\n\n5"),
        ("MCDEF X ! AS <%S2.>\nX\n\n!", "6"),
        ("MCSET S2 = 40\n%S2.", "41"),
        ("MCDEF NL WITH # AS\nMCSET P1 = S2\n%P1.", "5"),
    ]);
}

#[test]
fn s16_translates_from_the_next_character_on() {
    check(&[(
        "MCSET S17 = 233\nMCDEF ON AS <MCSET S16 = 35\n>\n# ON, #\n# MCSET S16 = -1\n#",
        "# , é\né #",
    )]);
}

#[test]
fn s19_s21_and_s24_follow_the_output() {
    check(&[
        ("%S19.\nx\n%S19.%S19.", "0\nx\n23"),
        ("%S24. %S24.", "15 14"),
        ("a MCSET S21 = 0\nb\nMCSET S21 = 1\n%S19.", "a 1"),
    ]);
}

#[test]
fn s18_asks_for_reports_at_the_end() {
    insta::assert_snapshot!(
        expansion("MCDEF GO WITHS ON NL AS\nMCSET S18 = 3\nMCSTOP TAB\n").console
    );
}

#[test]
fn s10_selects_rewinds_and_ends_the_input() {
    let cases = [
        ("a\n", "a\n"),
        ("a MCSET S10 = 2\nb MCSET S10 = 2\nc", "a 1 b 2 c\n"),
        ("MCSET S10 = 2\nMCSET S10 = 102\n", "1 1 "),
        ("MCSET S10 = 3\n]", "(x)\n"),
        (
            "MCSET S23 = 2\nMCSET S10 = 2\nMCSET S10 = 2\nunread",
            "1 2 \n",
        ),
        ("a\nMCSET S10 = 0\nunread", "a\n"),
    ];
    for (main, output) in cases {
        let main = with_prelude(&format!("MCDEF [ ] AS <(%A1.)>\n{main}"));
        let folder = Folder::with(&[
            ("main.ml1", &main),
            ("two", "1 MCSET S10 = 1\n2 "),
            ("three", "[x"),
        ]);
        let finished = folder.run(&["run", "main.ml1", "two", "three"]);
        assert_eq!(finished.stdout, output, "of {main:?}");
        let unread = [("two", "2\n"), ("three", "3\n")].map(|(name, number)| {
            let is_remarked = finished.stderr.contains(&format!("{name} was never read"));
            is_remarked != main.contains(&format!("S10 = {number}"))
        });
        assert_eq!(
            (unread, finished.status),
            ([true; 2], Some(0)),
            "of {main:?}"
        );
    }
}

#[test]
fn a_stream_that_cannot_be_read_is_fatal() {
    let cases = [
        ("2", "S10 has illegal value, viz \"2\""),
        ("101", "Cannot rewind input stream 1"),
    ];
    for (stream, message) in cases {
        let source = format!("kept\nMCSET S10 = {stream}\nlost\n");
        let finished = Folder::with(&[]).run_with_input(&["run", "--lang", "ml1", "-"], source);
        assert_eq!(
            (finished.status, finished.stdout.as_str()),
            (Some(1), "kept\n")
        );
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}

#[test]
fn standard_input_gives_what_a_file_gives() {
    let sources = [
        include_str!("../../../samples/ml1/choice.ml1"),
        include_str!("../../../samples/ml1/edit.ml1"),
        "MCDEF NL WITH NL AS ¶\na\nb\n\nc\n\n\nd",
        "MCINS %.\nMCGO L1\na\nb %L1.%S2.\nMCDEF x AS y",
    ];
    for source in sources {
        let folder = Folder::with(&[("main.ml1", source)]);
        let piped = folder.run_with_input(&["run", "--lang", "ml1", "-"], source);
        assert_eq!(
            (piped.stdout, piped.stderr),
            (folder.run(&["run", "main.ml1"]).stdout, String::new())
        );
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let folder = Folder::with(&[]);
    let mut child = folder
        .command(&["ml1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(output).lines();
    for (question, answer) in [
        ("MCDEF ping AS pong\nping\n", "pong"),
        ("MCLENG(a\nb) ping\n", "3 pong"),
    ] {
        input.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
