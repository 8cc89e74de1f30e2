//! Sources as the Intel and Keil assemblers have them.

use crate::support::Folder;

#[test]
fn includes_may_name_a_device_or_rely_on_incdir() {
    let cases = [
        ("$INCLUDE(:f3:NEAR.INC)\n", "near\n"),
        (
            "$ID(gone; Kit\\Defs\\ ;other)\n$IC(deep.inc)\n",
            "$ID(gone; Kit\\Defs\\ ;other)\ndeep\n",
        ),
        (
            "$INCDIR(other) INCLUDE(deep.inc)\n",
            "$INCDIR(other)\nother\n",
        ),
        (
            "$incdir(other)\n$INCLUDE(near.inc)\n",
            "$incdir(other)\nnear\n",
        ),
    ];
    for (source, output) in cases {
        let folder = Folder::with(&[
            ("src/top.a86", source),
            ("src/near.inc", "near\n"),
            ("src/kit/defs/deep.inc", "deep\n"),
            ("other/deep.inc", "other\n"),
            ("other/near.inc", "other\n"),
        ]);
        let finished = folder.run(&["run", "src/top.a86"]);
        assert_eq!((&*finished.stdout, &*finished.stderr), (output, ""));
    }
}

#[test]
fn the_assemblers_extensions_mean_mpl_unless_mp_is_called() {
    let cases = [
        ("a.a51", "MOV A,@TABLE_PTR\n", None),
        ("a.A66", "@LOOP: NOP ; me@example\n", None),
        ("a.a51", "MOV A,@SOURCE\nMOV @TIME,A\n", None),
        (
            "a.a86",
            "%EVAL(2) ; was @EVAL(2)\n",
            Some("02H ; was @EVAL(2)\n"),
        ),
        ("a.a86", "DB @EVAL(2)\n", Some("DB 2H\n")),
        ("a.a51", "DB '@SOURCE'\n", Some("DB 'a.a51'\n")),
        ("a.a51", "NOP\n\x1A@SET(A,1)", Some("NOP\n")),
    ];
    for (name, source, output) in cases {
        let finished = Folder::with(&[(name, source)]).run(&["run", name]);
        assert_eq!(
            (&*finished.stdout, &*finished.stderr),
            (output.unwrap_or(source), "")
        );
    }
}

#[test]
fn a_percent_sign_in_a_comment_suggests_nompl() {
    for (source, suggests) in [
        ("NOP ; 10% off", true),
        ("NOP ; 10%off", true),
        ("DB %off", false),
    ] {
        let finished = Folder::with(&[("a.a51", source)]).run(&["run", "a.a51"]);
        assert_eq!(
            (finished.status, finished.stderr.contains("$NOMPL")),
            (Some(1), suggests)
        );
    }
}
