//! Breakpoints on ML/I's kinds of name and line, and the lists of variables and names.

use super::with_prelude;
use crate::support::Debugging;

fn session(source: &str) -> Debugging {
    Debugging::of("ml1", &with_prelude(source))
}

#[test]
fn a_breakpoint_stops_where_its_name_or_line_is_met() {
    let cases = [
        ("MCDEF X AS x\nMCSET S1 = 1\na\nX\n", "6", 6),
        ("MCDEF X AS x\nMCSET S1 = 1\na\n \tX\n", "6", 6),
        ("MCDEF X AS x\nMCSET S1 = 1\nMCDEF Y AS <a\n  X>\nY", "6", 6),
        (
            "MCDEF SL WITHS TAB WITH PUSH AS\nMCSET S1 = 1\n\tPUSH",
            "PUSH",
            5,
        ),
        ("MCDEF SPACES WITH GO WITHS ON AS\na\nb  GO ON", "GO", 5),
        ("MCSKIP REM ;\na\nREM b;", "REM", 5),
        ("MCSKIP T, REM ;\na\nREM b;", "REM", 5),
        ("MCSKIP DT, REM ;\na\nMCLENG(REM b;)", "REM", 5),
        ("MCDEF 7 AS x\na\n7", "\"7\"", 5),
    ];
    for (source, place, line) in cases {
        let mut session = session(source);
        let state = session.state_after(&format!("break {place}; continue"));
        assert_eq!(
            (&state["stop"], &state["line"]),
            (&"breakpoint".into(), &line.into()),
            "in {source:?}"
        );
        assert_eq!(
            session.state_after("continue")["stop"],
            "end",
            "in {source:?}"
        );
    }
}

#[test]
fn a_condition_that_compares_fixed_texts_draws_a_remark() {
    let cases = [
        ("T1 == 2", true),
        ("%A1. != b", true),
        ("%T1. <= 2", true),
        ("T1+1 = 2", true),
        ("WA1 = b", true),
        ("unknown = 2", true),
        ("%A1. = b", false),
        ("%A1. = P1", false),
        ("%A1. = =", false),
        ("<a>=<b>", false),
        ("LATER = 2", false),
        ("T1 EN 2", false),
    ];
    for (condition, is_remarked) in cases {
        let reply = session("MCDEF LATER AS 2\nMCDEF X ! AS\nX a!")
            .reply(&format!("break X if {condition}"));
        assert_eq!(reply.contains("compares the texts"), is_remarked, "{reply}");
    }
}

#[test]
fn with_and_withs_are_shown_beside_layout_keywords() {
    let source = "MCDEF TAB WITH A NL AS\nMCDEF TAB WITHS B ; WITH NL AS\nMCDEF SPACES WITH C AS\n";
    let reply = session(source).reply("continue; info names");
    for structure in ["TAB WITH A NL", "TAB WITHS B ; WITH NL", "SPACES WITH C"] {
        assert!(reply.contains(structure), "{reply}");
    }
}

#[test]
fn a_large_table_is_listed_in_order_and_as_it_is_at_that_step() {
    let definitions: String = (0..1500)
        .map(|number| format!("MCDEF M{} AS\n", 10_000 + number * 7 % 1500))
        .collect();
    let mut session = session(&format!(
        "{definitions}MCDEF X AS <MCDEF <M10001> AS\nMCNOTE\n>\nX MCDEF A AS\n"
    ));
    assert!(
        session
            .reply("continue; info names")
            .lines()
            .nth(2)
            .unwrap()
            .starts_with("A ")
    );
    let reply = session.reply("break MCNOTE; reverse-continue; info names");
    let names: Vec<_> = reply
        .lines()
        .skip(2)
        .take(4)
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    assert_eq!(names, ["M10000", "M10001", "M10001", "M10002"]);
}

#[test]
fn an_argument_shows_its_value_once_it_has_been_evaluated() {
    let source = "MCDEF w AS wide\nMCDEF IN ! AS <%A1.>\nMCDEF X , ! AS <MCNOTE\nIN %A1.! MCLENG(%A2.)MCNOTE\n>\nX w %P1., w!";
    let mut session = session(source);
    assert!(
        !session
            .reply("break MCNOTE; continue; info variables")
            .contains("evaluated")
    );
    let reply = session.reply("continue; info variables");
    assert!(
        reply.contains("evaluated to \"wide 0\"") && reply.contains("evaluated to \"wide\""),
        "{reply}"
    );
}

#[test]
fn permanent_variables_that_are_zero_are_only_in_the_state_record() {
    let mut session = session("MCSET P2 = 5\n");
    let reply = session.reply("continue; info variables");
    assert!(reply.contains("P2") && !reply.contains("P1"), "{reply}");
    assert!(session.0.state().contains("\"P1\""));
}
