//! Files, the clock and the shell.

use crate::support::Folder;

#[test]
fn includes_are_searched_for_here_then_beside_the_includer_then_in_the_given_folders() {
    let folder = Folder::with(&[
        (
            "src/top.mp",
            "@INCLUDE(a)@INCLUDE( B )@INCLUDE(sub\\c)@EXIST(b)@EXIST(d) @SOURCE",
        ),
        ("a", "here "),
        ("src/a", "wrong "),
        ("src/b", "beside "),
        ("lib/b", "wrong "),
        ("lib/sub/c", "given "),
    ]);
    assert_eq!(
        folder.run(&["run", "src/top.mp", "-I", "lib"]).stdout,
        "here beside given -100 top.mp"
    );
}

#[test]
fn an_included_file_is_part_of_the_body_that_includes_it() {
    let folder = Folder::with(&[
        ("top.mp", "@MACROLIB(lib)@M(7) @SHARED"),
        (
            "lib",
            "dropped @SET(SHARED,1)@MACRO(M(P))(@INCLUDE(part)after)",
        ),
        ("part", "@P@EXIT rest"),
    ]);
    assert_eq!(folder.run(&["run", "top.mp"]).stdout, "7 1H");
}

#[test]
fn includes_nest_thirteen_deep_and_a_missing_one_is_fatal() {
    let folder = Folder::with(&[
        ("self.mp", "x@INCLUDE(self.mp)"),
        ("lost.mp", "a@INCLUDE(lost.h)b"),
    ]);
    let nested = folder.run(&["run", "self.mp"]);
    assert_eq!(nested.stdout, "x".repeat(14) + "@INCLUDE(self.mp)");
    assert!(nested.stderr.starts_with("error 16"), "{}", nested.stderr);
    let lost = folder.run(&["run", "lost.mp"]);
    assert_eq!((lost.status, lost.stdout.as_str()), (Some(1), "a"));
    assert!(
        lost.stderr.contains("file not found : \"lost.h\""),
        "{}",
        lost.stderr
    );
}

#[test]
fn dates_and_times_honour_source_date_epoch() {
    let folder = Folder::with(&[("when.mp", "@DATE @TIME @FDATE @FTIME")]);
    let output = folder
        .command(&["run", "when.mp"])
        .env("SOURCE_DATE_EPOCH", "1000000000")
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "01-09-09 01:46 01-09-09 01:46"
    );
}

#[test]
fn a_command_runs_only_with_permission() {
    let folder = Folder::with(&[("shell.mp", "[@SYSTEM(echo hello)]")]);
    let refused = folder.run(&["run", "shell.mp"]);
    assert!(
        refused.status == Some(1) && refused.stderr.contains("--allow-system"),
        "{}",
        refused.stderr
    );
    let allowed = folder.run(&["run", "shell.mp", "--allow-system"]);
    assert_eq!(
        (allowed.stdout.as_str(), allowed.stderr.trim()),
        ("[]", "hello")
    );
}
