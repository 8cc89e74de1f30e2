//! Long values are shared and extended in place. None of that may show.

use macrodbg::{Limits, Program};

use crate::support::{Debugging, Folder, check_outputs};

/// Checks a source that is written for MP in both dialects.
#[track_caller]
fn check_both(source: &str, output: &str) {
    check_outputs("mp", &[(source, output)]);
    check_outputs("mpl", &[(&source.replace('@', "%"), output)]);
}

#[test]
fn extending_a_symbol_leaves_its_copies_alone() {
    let start = "é".repeat(300);
    let source = format!(
        "@DEFINE(S)({start})@REPEAT(9)(@DEFINE(S)(ü@S.))@DEFINE(T)(@S)\
         @REPEAT(9)(@DEFINE(S)(<@S>))@DEFINE(S)(@S@DEFINE(S)(x)@S)@T\n@S"
    );
    let copy = format!("{}{start}{}", "ü".repeat(9), ".".repeat(9));
    check_both(
        &source,
        &format!("{copy}\n{}{copy}{}x", "<".repeat(9), ">".repeat(9)),
    );
}

#[test]
fn a_list_can_be_used_as_a_queue() {
    let items: Vec<String> = (0..400).map(|number| format!("é{number}")).collect();
    let source = format!(
        "@DEFINE(Q)({})@REPEAT(403)(@MATCH(H,Q)(@Q)@DEFINE(Q)(@Q,@H))\
         @MATCH(H,Q)(@Q)@DEFINE(Q)(ab@Q)@H @SUBSTR(@Q,1,9)",
        items.join(",")
    );
    check_both(&source, "é3 abé4,é5");
}

#[test]
fn a_call_that_is_appended_is_scanned_in_mpl() {
    let start = "x".repeat(600);
    let source = format!("%DEFINE(S)({start})%DEFINE(S)(%S.)%DEFINE(S)(%S%(%LEN(ab)))%S");
    check_outputs("mpl", &[(&source, &format!("{start}.02H"))]);
}

#[test]
fn going_back_undoes_an_extension() {
    let source = format!(
        "@DEFINE(S)({})@REPEAT(3000)(@DEFINE(S)(@S+))",
        "x".repeat(600)
    );
    let mut debugging = Debugging::of("mp", &source);
    let early = debugging.reply("goto 5000; print @LEN(@S)");
    assert_eq!(debugging.reply("continue; print @LEN(@S)"), "3600 (0E10H)");
    assert_eq!(debugging.reply("goto 5000; print @LEN(@S)"), early);
}

#[test]
fn len_and_substr_count_bytes_of_the_output_encoding() {
    let source = format!(
        "@LEN(aの語)[@SUBSTR(aの語,2,1)][@SUBSTR(aの語,3,2)]@DEFINE(T)({}z)@LEN(@T)[@SUBSTR(@T,801,1)]",
        "語".repeat(400)
    );
    let folder = Folder::with(&[("a.mp", &source), ("a.mpl", &source.replace('@', "%"))]);
    assert_eq!(folder.run(&["run", "a.mp"]).stdout, "7H[の][]4B1H[]");
    assert_eq!(folder.run(&["run", "a.mpl"]).stdout, "07H[の][]04B1H[]");
    let legacy = folder
        .run(&["run", "a.mp", "--output-encoding", "shift_jis"])
        .bytes;
    assert_eq!(legacy, b"5H[\x82\xCC][\x8C\xEA]321H[z]");
}

#[test]
fn a_huge_pattern_meets_the_memory_limit() {
    let mut limits = Limits::default();
    limits.memory = 4 << 20;
    let double = "@DEFINE(P)(A,)@REPEAT(17)(@DEFINE(P)(@P@P))";
    for (language, call) in [
        ("mp", "@MATCH(@P B)(x)"),
        ("mp", "@MACRO(M(@P B))(x)"),
        ("mpl", "@MATCH(@P B)(x)"),
        ("mpl", "@*DEFINE(M)LOCAL @P(x)"),
    ] {
        let meta = if language == "mp" { "@" } else { "%" };
        let source = format!("{double}{call}").replace('@', meta);
        let expansion = Program::from_text(language, &source)
            .limits(limits)
            .expand()
            .unwrap();
        assert!(
            expansion.problems[0].message.contains("memory limit"),
            "in {call}"
        );
    }
}

#[test]
fn the_first_ctrl_z_ends_a_file() {
    check_both("a\n\x1A@NONE", "a\n");
    let folder = Folder::with(&[("a.mp", "@INCLUDE(b.inc)c"), ("b.inc", "b\x1A@NONE(")]);
    assert_eq!(folder.run(&["run", "a.mp"]).stdout, "bc");
}
