//! What the debugger shows of an ML/I run.

use serde_json::Value;

use super::with_prelude;
use crate::support::Folder;

/// The replies to commands, which are separated by semicolons.
fn replies(source: &str, script: &str) -> String {
    let finished = Folder::with(&[("main.ml1", source)]).debug("main.ml1", script.split("; "));
    assert_eq!(finished.stderr, "");
    finished.stdout
}

fn last_reply(source: &str, script: &str) -> String {
    replies(&with_prelude(source), script)
        .lines()
        .last()
        .unwrap()
        .into()
}

fn state(source: &str, script: &str) -> Value {
    serde_json::from_str(&last_reply(source, &format!("{script}; state"))).unwrap()
}

#[test]
fn the_match_view_follows_a_nested_call_delimiter_by_delimiter() {
    let source = "MCDEF PICK N1 OPT | N1 OR ELSE DONE OR DONE ALL AS\nPICK a | PICK b ELSE c DONE | d DONE\n";
    let script = format!("step 2{}", "; stepi; info match".repeat(7));
    insta::assert_snapshot!(replies(source, &script));
}

#[test]
fn the_match_view_gives_the_rule_of_a_clash() {
    let cases = [
        (
            "MCDEF <GO> AS\nMCDEF <GO WITHS ON> AS\nGO ON",
            1,
            "the longer match wins: the local macro GO ON, not",
        ),
        (
            "MCDEF <!> AS\nMCDEF <GO !> AS\nGO !",
            2,
            "a secondary delimiter beats a name: the delimiter !, not",
        ),
        (
            "MCDEF <! WITH !> AS\nMCDEF <GO ! N0> AS\nGO !!",
            2,
            "an exclusive delimiter beats everything else",
        ),
        (
            "MCDEF <GO> AS\nMCDEFG <GO> AS\nGO",
            1,
            "a local name beats a global one",
        ),
        (
            "MCDEF <GO> AS\nMCSKIP <GO>\nGO",
            1,
            "the most recent definition wins: the local skip GO, not",
        ),
    ];
    for (source, matches, rule) in cases {
        let reply = last_reply(source, &format!("step 8; stepi {matches}; info match"));
        assert!(reply.contains(rule), "{source}: {reply}");
    }
}

#[test]
fn a_missing_delimiter_stops_the_run_with_the_nest_open() {
    insta::assert_snapshot!(replies(
        include_str!("../../../samples/ml1/missing.ml1"),
        "continue; info match"
    ));
}

#[test]
fn steps_are_told_in_plain_words() {
    let source = "MCDEF X ! AS <MCSET T1 = %A1.\n%L1.MCSET T1 = T1-1\nMCGO L1 IF T1 GR 0\n%T1.<x>>\nX MCLENG(ab)!\n";
    let replies = replies(&with_prelude(source), &["step"; 26].join("; "));
    insta::assert_snapshot!(
        replies
            .lines()
            .filter(|line| line.starts_with("step"))
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn an_argument_is_a_frame_that_sees_its_caller() {
    let source =
        "MCDEF IN ! AS <MCDEF <w> AS 2\n%A1.>\nMCDEF w AS 1\nMCDEF OUT ! AS <IN w %A1.!>\nOUT a!\n";
    let script =
        "break w; continue; backtrace; up; info names; print A1; up; info names; print WA1";
    insta::assert_snapshot!(replies(&with_prelude(source), script));
}

#[test]
fn queries_are_written_in_the_language() {
    let source = "MCDEF w AS 7\nMCDEF X , ! AS <%L3.MCSET S21 = 0\nMCNOTE\n>\nX %1+1., w !\n";
    let cases = [
        ("print T1*w", "14"),
        ("print A1", "2"),
        ("print WA2", "w"),
        ("print D0", "X"),
        ("print L3", "line 4"),
        ("print w is it", "7 is it"),
        ("print T1 EN 2", "1"),
        ("print %A2. = w8", "0"),
        ("print <a = b>", "a = b"),
        ("expand MCSUB(%A2.89,1,2)", "78"),
        ("expand done MCSET P1 = 5", "done "),
    ];
    for (query, answer) in cases {
        assert_eq!(
            last_reply(source, &format!("break MCNOTE; continue; {query}")),
            answer,
            "after `{query}`"
        );
    }
}

#[test]
fn conditions_are_written_as_in_mcgo() {
    let source = "MCDEF UP WITHS ( ) AS <MCGO L0 IF T3 EN 9\nUP(%%A1.+10.)>\nUP(10)\n";
    let cases = [
        ("UP if T3 GR 4", 5),
        ("UP( if %A1. = 30", 3),
        ("UP if T3/7", 7),
        ("4 if MCLENG(%T3.) EN T3-1", 3),
    ];
    for (breakpoint, depth) in cases {
        let state = state(source, &format!("break {breakpoint}; continue"));
        let calls = state["stack"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|frame| frame["kind"] == "macro")
            .count();
        assert_eq!(calls, depth, "at `break {breakpoint}`");
    }
}

#[test]
fn line_breakpoints_fire_once_in_each_pass() {
    let cases = [
        ("MCDEF X AS <a\n%T1. b\n>\nX X", 4, 2),
        (
            "MCDEF X AS <%L1.MCSET T1 = T1+1\nMCGO L1 IF 3 GR T1\n>\nX",
            4,
            3,
        ),
        ("MCDEF X ! AS <%A1.>\nX a\nb\n!", 5, 1),
        ("MCDEF X AS <MCGO L1\nb\n%L1.>\nX", 4, 0),
        ("MCDEF X ! AS\nX never closed\n", 4, 1),
        ("a\n%P0.\n", 4, 1),
        ("MCDEF SL AS :\nMCSET S1 = 1\na %1.\nb %2.\n", 6, 1),
    ];
    for (source, line, hits) in cases {
        let replies = replies(
            &with_prelude(source),
            &format!("break {line}{}", "; continue".repeat(5)),
        );
        assert_eq!(
            replies.matches("(breakpoint 1)").count(),
            hits,
            "in {source:?}"
        );
    }
}

#[test]
fn a_breakpoint_on_an_insert_stops_once_at_each() {
    let source = "MCINS GET IT\nMCDEF X ! AS <%L1.%A1. %%T1.. GET 1 IT GET %T1. IT MCGO L2\n%%1..%L2.>\nX <a>!";
    for (name, hits) in [("%", 6), ("GET", 2)] {
        let replies = replies(
            &with_prelude(source),
            &format!("break {name}{}", "; continue".repeat(9)),
        );
        assert_eq!(replies.matches("(breakpoint 1)").count(), hits, "at {name}");
    }
}

#[test]
fn a_macro_with_a_plain_body_has_a_frame_like_any_other() {
    let source = "MCDEF k ! AS text\nMCDEF OUT ! AS <%L1.k %A1.!>\nOUT a!\n";
    let cases = [
        ("print T3", "2"),
        ("print A1", "a"),
        ("print D0", "k"),
        ("up; print D0", "OUT"),
        ("step; print T2", "6"),
    ];
    for (script, answer) in cases {
        assert_eq!(
            last_reply(source, &format!("break k; continue; {script}")),
            answer,
            "after `{script}`"
        );
    }
    assert_eq!(
        state(source, "break k; continue")["stack"][0]["kind"],
        "macro"
    );
}

#[test]
fn variables_and_names_can_be_watched() {
    let source = "MCCVAR 1, 5\nMCSET P2 = 0\nMCSET P2 = 1\nMCSET C1 = a\nMCDEF w AS 1\n";
    for (name, line) in [("P2", 5), ("C1", 6), ("w", 7)] {
        let state = state(source, &format!("watch {name}; continue"));
        assert_eq!(
            (&state["stop"], &state["line"]),
            (&"watch".into(), &line.into()),
            "for {name}"
        );
    }
}

#[test]
fn loops_that_cannot_end_are_proven() {
    let bodies = [
        "%L1.MCGO L1\n",
        "%L1.MCGO L1 IF S12 GR 0\n",
        "%L1.MCGO L0 IF T1 EN 5\nMCSET P1 = P1+1\n%P1. %%P1.*2. MCLENG(%P1.) MCGO L1\n",
        "%L1.MCSET T1 = 1-T1\nMCGO L1 IF 5 GR T1\n",
        "MCDEF n AS <%T2.>\n%L1.n MCGO L1 UNLESS %A1. = b\n",
        "%L1.MCDEF <n> AS 1\nMCGO L1 IF n GR 0\n",
        "%A1. X %A1.!",
        "MCGO L0 IF %A1. = b\nX %A1.!",
    ];
    for body in bodies {
        let state = state(&format!("MCDEF X ! AS <{body}>\nX a!"), "continue");
        assert_eq!(state["loop"]["proven"], true, "in {body:?}");
    }
}

#[test]
fn loops_that_end_are_left_alone() {
    let bodies = [
        "%L1.MCSET P2 = P2+1\nMCSET P1 = P2/300\nMCGO L1 IF P1 EN 0\n",
        "MCDEF n AS <%T2.>\n%L1.MCGO L1 IF 600 GR n\n",
        "MCDEF n AS 0\n%L1.MCDEF <n> AS %n+1.\nMCGO L1 IF 300 GR n\n",
        "%L1.line\nMCGO L1 IF 200 GR S19\n",
        "MCGO L0 IF %A1. EN 300\nX %%A1.+1.!",
        "MCSET T1 = %A1.\nMCGO L0 IF T1/300 EN 1\nX %T1+1.!",
    ];
    for body in bodies {
        assert_eq!(
            state(&format!("MCDEF X ! AS <{body}>\nX 0!"), "continue")["stop"],
            "end",
            "in {body:?}"
        );
    }
}

#[test]
fn a_loop_that_waits_for_an_error_is_described_by_what_it_tests() {
    let replies = replies(
        &with_prelude("MCDEF X AS <%L1.MCGO L1 IF S5 EN 0\n>\nX"),
        "continue; info loop",
    );
    assert!(
        replies.contains("S5") && !replies.contains("call count"),
        "{replies}"
    );
}

#[test]
fn the_endless_sample_is_explained() {
    insta::assert_snapshot!(replies(
        include_str!("../../../samples/ml1/endless.ml1"),
        "continue; info loop"
    ));
}

#[test]
fn a_loop_that_jumps_back_unconditionally_shows_its_way_out() {
    let source = "MCDEF X AS <%L1.MCGO L0 IF T1 GR 4\nMCGO L2 IF P1 EN 1\na%L2.MCGO L1\n>\nX";
    assert!(replies(&with_prelude(source), "continue; info loop").contains("condition: T1 GR 4"));
}
