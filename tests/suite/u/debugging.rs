//! What the debugger shows of a Ü program.

use crate::support::{Debugging, Folder};

const LOOPS: &str = include_str!("../../../samples/u/loops.u");
const RECORDS: &str = include_str!("../../../samples/u/records.u");
const MISMATCH: &str = include_str!("../../../samples/u/mismatch.u");

fn debug(source: &str, commands: &[&str]) -> String {
    let run = Folder::with(&[("main.u", source)]).debug("main.u", commands.iter().copied());
    run.stdout + &run.stderr
}

/// Where the run stops with this breakpoint, as `LINE:COLUMN`.
fn stops(source: &str, breakpoint: &str) -> Vec<String> {
    let replies = debug(source, &[&[breakpoint][..], &["continue"; 6]].concat());
    let places = replies
        .lines()
        .filter_map(|line| line.split_whitespace().next()?.strip_prefix("main.u:"));
    places.map(String::from).collect()
}

#[test]
fn each_step_is_described() {
    let source = "?macro <? Sum:expr ( ?xs:rep<? ?x:expr ?><?,?> ) ?n:opt<? ! ?> ?> -> <? ?xs<? ?x ?><?+?> ?n ; ?>
auto a= 2 * Sum( 1, b - c );";
    let replies = debug(source, &["stepi"; 20]);
    insta::assert_snapshot!(
        replies
            .lines()
            .filter(|line| line.starts_with("step"))
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn a_match_is_shown_as_it_goes_and_where_it_fails() {
    insta::assert_snapshot!(
        debug(RECORDS, &["stepi 12", "info match"]) + &debug(MISMATCH, &["continue", "info match"])
    );
}

#[test]
fn captures_are_the_variables_of_a_call() {
    insta::assert_snapshot!(debug(
        LOOPS,
        &[
            "break unless",
            "continue",
            "backtrace",
            "info variables",
            "up",
            "info variables"
        ]
    ));
}

#[test]
fn a_variable_inside_an_argument_is_described_with_its_own_macro() {
    let replies = debug(LOOPS, &["break unless", "continue", "step 3"]);
    assert!(
        replies.contains("?n of the outer repeat is replaced by `side + 1`"),
        "{replies}"
    );
}

#[test]
fn line_breakpoints_fire_each_time_a_line_is_reached() {
    let cases: [(&str, &str, &[&str]); 6] = [
        (LOOPS, "break main.u:12", &["12:5", "12:5"]),
        (LOOPS, "break main.u:14", &["14:9", "14:9"]),
        (LOOPS, "break main.u:15", &["15:9", "15:9"]),
        (LOOPS, "break main.u:31", &["31:9"]),
        (RECORDS, "break main.u:25", &["25:9", "25:9", "25:9"]),
        (LOOPS, "break Square if x == side - 1", &["31:15"]),
    ];
    for (source, breakpoint, places) in cases {
        assert_eq!(stops(source, breakpoint), places, "with `{breakpoint}`");
    }
}

#[test]
fn a_watchpoint_sees_the_variables_of_groups() {
    let replies = debug(RECORDS, &["watch value", "continue"]);
    assert!(
        replies.contains("(watchpoint 1): record is called"),
        "{replies}"
    );
}

#[test]
fn queries_see_the_captures() {
    let source = "?macro <? Half:expr ( ?e:expr ) ?> -> <? ?e / 2 ?>
        ?macro <? M:block ?n:expr ?t:ty ?o:opt<? ! ?> ( ?r:rep<? ?i:ident ?> ) ?> -> <? ?r<? ?i= ??u; ?> ?>
        fn F() { M 2 + 0x3u Box</ i32 /> ( p q ) }";
    let cases = [
        ("print ?n", "2 + 0x3u"),
        ("print n * 2", "10"),
        ("print r[2].i", "q"),
        ("print i", "p, q"),
        ("print ??u", "_macro_ident_u_1"),
        ("print t == Box</i32/> && n > 4", "1"),
        ("print !( t == \"Box</ i32 />\" || o ) || r != p q", "0"),
        ("print o == \"\"", "1"),
        ("expand 1 + Half( ?n )", "1 + (( 2 + 0x3u ) / 2)"),
        ("expand M 1 T ()x;", "x;"),
        ("print ?e", "no ?e is in scope here"),
        ("expand Half( 1", "expected `)`, found the end of the text"),
    ];
    for (command, answer) in cases {
        let reply = debug(source, &["break M", "continue", command]).replace(' ', "");
        let last = reply.lines().last().unwrap();
        let answer = answer.replace(' ', "");
        assert!(
            last == answer || (last.starts_with("macrodbg:") && last.ends_with(&answer)),
            "{command}: {last}"
        );
    }
}

#[test]
fn why_leads_to_the_result_or_the_argument() {
    let source = "?macro <? Half:expr ( ?e:expr ) ?> -> <? ?e / 2 ?>\nauto a= Half( width );";
    for (column, origin) in [(3, "main.u:2:3"), (10, "main.u:2:16"), (17, "main.u:1:4")] {
        let reply = debug(source, &["continue", &format!("why 2:{column}")]);
        assert!(
            reply.contains(&format!("came from {origin}")),
            "for column {column}: {reply}"
        );
    }
}

#[test]
fn the_trace_has_each_call_with_its_result() {
    insta::assert_snapshot!(
        Folder::with(&[("main.u", LOOPS)])
            .run(&["trace", "main.u"])
            .stdout
    );
}

#[test]
fn questions_about_the_whole_run_are_answered() {
    let source = "?macro <? Half:expr ( ?e:expr ) ?> -> <? ?e / 2 ?>
?macro <? Quarter:expr ( ?q:expr ) ?more:opt<? ! ?> ?> -> <? Half( Half( ?q ) )
    ?more<?
        + 1
    ?> ?>
?macro <? Unused:expr ?> -> <? 0 ?>
auto a= Quarter( width ); // Half
auto b= x.Half( \"Half\" );";
    let commands = [
        "origin 4:10",
        "origin 4:9",
        "origin 4:30",
        "origin 5:11",
        "origin 5:18",
        "outputs main.u:1",
        "history Half",
        "info coverage",
    ];
    insta::assert_snapshot!(debug(source, &commands));
}

#[test]
fn a_condition_that_names_no_variable_draws_a_remark() {
    for (condition, has_remark) in [("y == 1", true), ("x == side", false)] {
        let reply = Debugging::of("u", LOOPS).reply(&format!("break Square if {condition}"));
        assert_eq!(reply.contains("never changes"), has_remark, "{reply}");
    }
}

#[test]
fn macros_of_one_name_in_two_contexts_are_no_endless_recursion() {
    let source = "?macro <? M:block ( ?e:expr ) ?> -> <? f( M( ?e ) ); ?>
        ?macro <? M:expr ( ?e:expr ) ?> -> <? ?e ?>
        ?macro <? M:class ( ?e:expr ) ?> -> <? fn F() { M( ?e ) } ?>
        ?macro <? M:namespace ( ?e:expr ) ?> -> <? struct S { M( ?e ) } ?>
        M( 1 )";
    assert_eq!(
        Debugging::of("u", source).state_after("continue")["stop"],
        "end"
    );
}
