//! The command that stands in for ML/I's own.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::with_prelude;
use crate::support::{Finished, Folder};

fn classic(source: &str) -> Finished {
    Folder::with(&[]).run_with_input(&["ml1"], with_prelude(source))
}

#[test]
fn errors_have_the_original_print_out() {
    let long = "a long argument ".repeat(6);
    let finished = classic(&format!(
        "MCDEF X , ! AS <\nMCSET P1 = %A2.\n>\nX {long},\n%P0.!\nX unclosed\n"
    ));
    assert_eq!(finished.status, Some(254));
    insta::assert_snapshot!(finished.stderr);
}

#[test]
fn the_status_follows_s5() {
    let cases = [
        ("fine", 0),
        ("%P0.", 254),
        ("%P0.MCSET S5 = 0", 0),
        ("MCSET S5 = 1", 254),
        ("MCSET S10 = 9\nx", 255),
    ];
    for (source, status) in cases {
        assert_eq!(classic(source).status, Some(status), "of {source:?}");
    }
}

#[test]
fn messages_are_wrapped_and_counted_against_s12() {
    let finished = classic(&format!(
        "MCSET S4 = 1\nMCSET S12 = 4\nMCNOTE {}\nkept\nMCNOTE more\nlost\n",
        "x".repeat(73)
    ));
    let end = "\nDebugging file lines quota exhausted\nProcess aborted due to above error\n";
    assert_eq!(
        finished.stderr,
        format!("\n{}\nx\n\nmore\n{end}", "x".repeat(72))
    );
    assert_eq!(
        (finished.status, finished.stdout.as_str()),
        (Some(255), "kept\n")
    );
}

#[test]
fn flags_name_the_files_in_either_case_and_anywhere() {
    let source = "one\nMCSET S21 = 2\nMCSET S20 = 2\ntwo\nMCSET S21 = 1\nMCSET S22 = 1\nboth\nMCSET S4 = 1\nMCNOTE n\n";
    let folder = Folder::with(&[("in", source)]);
    let finished = folder.run(&[
        "ml1", "-w9000", "-O", "a", "in", "-o", "-", "-L", "list", "-D", "notes", "-v",
    ]);
    assert_eq!(
        (finished.status, finished.stdout.as_str()),
        (Some(0), "two\nboth\n")
    );
    assert!(
        finished.stderr.contains("ML/I version"),
        "{}",
        finished.stderr
    );
    assert_eq!(
        ["a", "list", "notes"].map(|name| folder.read(name)),
        ["one\nboth\n", "    2.   two\n    3.   both\n", "\nn\n"]
    );
}

#[test]
fn a_bad_command_line_is_fatal_and_harms_no_input() {
    let cases: [&[&str]; 6] = [
        &["-x", "in"],
        &["in", "-o"],
        &["absent"],
        &["in", "in", "in", "in", "in", "in"],
        &["in", "-o1", "-o2", "-o3", "-o4", "-o5"],
        &["in", "-o", "in"],
    ];
    for words in cases {
        let folder = Folder::with(&[("in", "text\n")]);
        let finished = folder.run(&[&["ml1"], words].concat());
        assert_eq!(
            (finished.status, finished.stdout.as_str()),
            (Some(255), ""),
            "after {words:?}"
        );
        assert_eq!(folder.read("in"), "text\n");
    }
}

#[test]
fn running_out_of_room_is_fatal() {
    let finished = Folder::with(&[]).run_with_input(
        &["ml1", "--max-depth", "50"],
        with_prelude("MCDEF X AS <X>\nX"),
    );
    assert_eq!(finished.status, Some(255));
    assert!(
        finished
            .stderr
            .starts_with("\n\nError(s)\nProcess aborted for lack of storage\n"),
        "{}",
        finished.stderr
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_to_write_names_the_stream() {
    let finished = Folder::with(&[]).run_with_input(
        &["ml1", "-o", "-", "-o", "/dev/full"],
        "MCSET S21 = 2\ntext\n",
    );
    assert_eq!(finished.status, Some(255));
    assert!(
        finished
            .stderr
            .contains("Error while writing to output stream 2\n"),
        "{}",
        finished.stderr
    );
}

#[test]
fn an_endless_generator_ends_quietly_with_its_reader() {
    let folder = Folder::with(&[("in", &with_prelude("MCDEF X AS <%L1.again\nMCGO L1\n>\nX"))]);
    let mut child = folder
        .command(&["ml1", "in"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap(),
        "again"
    );
    let finished = child.wait_with_output().unwrap();
    assert_eq!(
        (finished.status.code(), finished.stderr),
        (Some(0), Vec::new())
    );
}
