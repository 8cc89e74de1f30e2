//! Each error, with its message and what the run makes of the text afterwards.

use super::expansion;

/// The output, and then every message in full.
fn report(source: &str) -> String {
    let expansion = expansion(source);
    let messages: String = expansion
        .problems
        .iter()
        .map(|problem| format!("{problem}\n"))
        .collect();
    format!("{}{messages}", expansion.output)
}

#[test]
fn a_faulty_operation_is_aborted_and_gives_nothing() {
    let cases = [
        ("%P11.", "P11 is illegal macro element"),
        ("%S0.", "S0 is illegal macro element"),
        ("%C1.", "C1 is illegal macro element"),
        ("%WD-1.", "D-1 is illegal macro element"),
        ("%L0.", "L0 is illegal macro element"),
        ("MCGO L0\n", "L0 is illegal macro element"),
        ("MCSET T1 = 1\n", "T1 is illegal macro element"),
        ("%4/P1.", "Arithmetic overflow"),
        ("%2 2.", "Argument 1 has illegal value, viz \"2 2\""),
        ("%.", "Argument 1 has illegal value, viz \"(null)\""),
        ("MCSET 4 = 1\n", "Argument 1 has illegal value, viz \"4\""),
        (
            "MCSET P1 = A1\n",
            "Argument 2 has illegal value, viz \"A1\"",
        ),
        (
            "MCSUB(a,1,\t)",
            "Argument 3 has illegal value, viz \"(TAB)\"",
        ),
        ("MCGO 1\n", "Argument 1 has illegal value, viz \"1\""),
        (
            "MCGO L1 IF a BC Q\n",
            "Argument 3 has illegal value, viz \"Q\"",
        ),
        ("MCPVAR x\n", "Argument 1 has illegal value, viz \"x\""),
        ("MCCVAR 4\n", "Argument 1 has illegal value, viz \"4\""),
        (
            "MCCVAR 1, 2\nMCCVAR 1, 3\n",
            "Argument 2 has illegal value, viz \"3\"",
        ),
        (
            "MCCVAR 1, 2\nMCSET C1 = abc\n",
            "Argument 2 has illegal value, viz \"abc\"",
        ),
        ("MCSKIP X, { }\n", "Argument 1 has illegal value, viz \"X\""),
        ("MCINS X, { }\n", "Argument 1 has illegal value, viz \"X\""),
        (
            "MCINS { } N0\n",
            "Argument 1 has illegal value, viz \"{ } N0\"",
        ),
        ("MCSTOP a b\n", "Argument 1 has illegal value, viz \"a b\""),
        (
            "MCALTER SO TO A\n",
            "Argument 1 has illegal value, viz \"SO\"",
        ),
        (
            "MCALTER IF TO WHEN\n",
            "Argument 2 has illegal value, viz \"WHEN\"",
        ),
        (
            "MCALTER N TO +\n",
            "Argument 2 has illegal value, viz \"+\"",
        ),
    ];
    for (source, message) in cases {
        let expansion = expansion(&format!("[{source}]%S5.\n"));
        let messages: Vec<&str> = expansion
            .problems
            .iter()
            .map(|problem| problem.message.as_str())
            .collect();
        assert_eq!(
            (messages, expansion.output.as_str()),
            (vec![message], "[]1\n"),
            "in {source:?}"
        );
    }
}

#[test]
fn a_bad_structure_is_refused_with_the_reason() {
    let cases = [
        ("", "needs at least a name"),
        ("go WITH on", "join them by WITHS"),
        ("go WITHS OPT", "between two atoms"),
        ("go OPT a", "has no ALL"),
        ("go a OR b", "must follow an OPT"),
        ("go OPT OR a ALL", "must begin with a delimiter"),
        ("go OPT N1 a ALL", "before OPT"),
        ("go N1 N2 a", "two nodes"),
        ("go N1x", "flag and digits"),
        ("go N0 a", "cannot be placed"),
        ("N1 go N1 a", "placed twice"),
        ("go a N4", "never placed"),
        ("N1 go N1", "no delimiter closes"),
        ("go OPT a N0 ALL b", "never be reached"),
        ("go OPT + WITHS - OR + WITH SPACE WITH - ALL", "same text"),
    ];
    for (structure, reason) in cases {
        let report = report(&format!("MCDEF {structure} AS wrong\ngo a b\n"));
        assert!(
            report.starts_with("go a b\nerror: Argument 1 has") && report.contains(reason),
            "{report}"
        );
    }
}

#[test]
fn an_error_in_a_call_shows_the_chain() {
    insta::assert_snapshot!(report(
        "MCDEF IN ! AS <%A1.%A2.>\nMCDEF OUT AS <IN %1/0.x!>\nOUT\n"
    ));
}

#[test]
fn unmatched_constructions_are_listed_from_the_inside() {
    insta::assert_snapshot!(report(
        "MCDEF X OPT , OR NL WITH ! ALL AS\nkept X a %1 <b\nlost\n"
    ));
}

#[test]
fn an_unmatched_skip_keeps_its_text() {
    assert_eq!(
        expansion("MCDEF X AS <MCSKIP T, { }\n{a>\n[X]").output,
        "[a]\n"
    );
}

#[test]
fn a_lost_delimiter_is_traced_to_the_call_that_took_it() {
    insta::assert_snapshot!(report(
        "MCDEF X ! AS\nMCDEF Y ! AS\nX a\n  Y b\n  Y c!\n!\n"
    ));
}

#[test]
fn a_lost_delimiter_is_traced_to_the_call_that_is_still_open() {
    insta::assert_snapshot!(report("MCDEF X ! AS\nMCDEF Y ? AS\nX a Y b! c\n"));
}

#[test]
fn a_stop_marker_ends_a_search_and_is_scanned_again() {
    insta::assert_snapshot!(report("MCDEF X ! AS\nMCSTOP ;\na X b; c MCGO L1\nd; e\n"));
}

#[test]
fn labels_can_be_doubled_or_missing() {
    insta::assert_snapshot!(report("MCDEF X AS <%L1.a%L1.b MCGO L2\nc>\n[X]\n"));
}

#[test]
fn a_marker_with_no_name_is_reported_at_each_scan() {
    insta::assert_snapshot!(report("MCDEF X ! AS <%A1.>\nMCWARN @\na @b @X @c!\n"));
}

#[test]
fn a_nested_call_is_blamed_only_with_evidence() {
    let cases = [
        ("DO a\n  DO b END\n  DO c\n  DO d END\nEND", Some(6)),
        ("DO a\nDO b END\nDO c\nDO d END\nEND", Some(6)),
        (
            "DO a\n  DO b\n    x\n  END\n  DO c\n    DO d\n    END\nEND",
            Some(8),
        ),
        ("DO a DO b END", Some(4)),
        ("DO a\nDO b END\nDO c END", None),
        ("DO a\n  x\nDO b\n  y\nEND", None),
    ];
    for (calls, line) in cases {
        let report = report(&format!("MCDEF DO END AS\n{calls}\n"));
        let blamed = report
            .split_once("the nested DO of line ")
            .map(|(_, rest)| rest[..1].parse().unwrap());
        assert_eq!(blamed, line, "{report}");
    }
}

#[test]
fn a_label_or_name_that_is_not_found_gets_a_suggestion() {
    let cases = [
        ("MCDEF X AS <MCGO L3\n%L2.>\nX", "did you mean L2?"),
        ("MCDEF X AS <MCGO L3\nL3.>\nX", "as in %L3."),
        ("%L1.\nMCGO L1\n", "out of the jump's reach"),
        (
            "MCDEF X AS <MCGO L3\nMCGO L2\n%L2.>\nX",
            "a label belongs to one text",
        ),
        ("MCDEF TOTAL AS 1\nMCWARN $\n$TOTLA", "did you mean TOTAL?"),
        ("MCWARN $\n$TOTAL\n$MCDEF TOTAL AS 1\n", "too late"),
        ("MCDEF TOTAL AS 1\nMCWARN $\n$SUM", "after MCSET S3 = 1"),
    ];
    for (source, suggestion) in cases {
        let report = report(source);
        assert!(report.contains(suggestion), "{report}");
    }
}
