//! Where output came from, and what was never evaluated.

use super::{expansion, with_prelude};
use crate::support::Debugging;

fn reply(source: &str, command: &str) -> String {
    Debugging::of("ml1", &with_prelude(source)).reply(command)
}

/// The line and column of the only `@` in a text.
fn place_of_mark(text: &str) -> String {
    let before = &text[..text.find('@').unwrap()];
    let column = before.rsplit('\n').next().unwrap().chars().count();
    format!("{}:{}", before.matches('\n').count() + 1, column + 1)
}

#[test]
fn a_character_is_traced_to_where_it_was_typed() {
    let cases = [
        "a <b@> c",
        "MCDEF X AS a@\nX",
        "MCDEF X ! AS <[%WB1.]>\nX a@!",
        "MCDEF IN ! AS <(%A1.)>\nMCDEF OUT ! AS <IN -%A1.!>\nOUT %1.@!",
        "MCCVAR 1,9\nMCSET C1 = é%1.@\n%C1.",
        "MCSUB(abc%1.@d,3,5)",
        "MCLENG(a) MCSUB(MCSUB(<ab@cd>,2,4),2,2)",
        "MCDEF X AS %1.@<%2.>\nX",
        "MCDEF R , ! AS <MCGO L1 IF %A1. EN 0\nMCLENG(%A2.)R %%A1.-1.,%A2.!MCGO L0\n%L1.%A2.>\nR 3,<@>!",
        "MCDEF X ! AS <%A1.>\nMCSET S1 = 1\nX a\nb\nc@!",
        "MCSET S17 = 233\nMCSET S16 = 35\n## @",
        "MCSET S21 = 0\nlost MCSET S21 = 3\n@",
    ];
    for source in cases {
        let output = place_of_mark(&expansion(source).output);
        let typed = format!("input:{}: typed here", place_of_mark(&with_prelude(source)));
        let reply = reply(source, &format!("origin {output}"));
        assert!(reply.starts_with(&typed), "in {source:?}: {reply}");
    }
}

#[test]
fn the_links_are_the_calls_and_inserts_that_carried_it() {
    let source = "MCCVAR 1,9\nMCDEF IN ! AS <MCSET C1 = %A1.\nMCSUB(%C1.,2,3)>\nMCDEF OUT ! AS <IN %A1.!>\nOUT abc!";
    insta::assert_snapshot!(reply(source, "origin 1:1"));
}

#[test]
fn a_number_comes_from_the_insert_that_computed_it() {
    let reply = reply("MCDEF X ! AS <%A1.>\nX a%6*7.!", "origin 1:3");
    assert!(reply.starts_with("input:4:4: computed by %6*7."), "{reply}");
}

#[test]
fn a_name_that_was_not_called_gets_the_reason() {
    let cases = [
        ("MCDEF WORD AS w\n<WORD>", "inside a skip"),
        (
            "MCDEF WORD AS w\nMCDEF X ! AS <%WA1.>\nX WORD!",
            "by the flag W",
        ),
        ("MCDEF WORD AS w\nMCWARN $\nWORD", "the warning marker $"),
    ];
    for (source, reason) in cases {
        let reply = reply(source, "origin 1:1");
        assert!(reply.contains(reason), "in {source:?}: {reply}");
    }
}

#[test]
fn coverage_lists_bodies_and_the_text_that_jumps_pass() {
    let source = "MCDEF IDLE AS <idle>\nMCDEF X AS <MCGO L1\njumped\n%L1.kept MCGO L0\nleft\n>\nX MCGO L2\npassed\n%L2.";
    insta::assert_snapshot!(reply(source, "info coverage"));
}
