//! Programs that go deep or grow without end.

use macrodbg::{Limits, Program};

use super::{check, with_prelude};

#[test]
fn a_hundred_thousand_calls_can_nest() {
    let source = "MCDEF DOWN , ! AS <MCGO L1 IF %A1. EN 0\nDOWN %%A1.-1.,%A2.!MCGO L0\n%L1.%A2. %T3.>\nDOWN 99999,at!";
    check(&[(source, "at 100000")]);
}

#[test]
fn each_call_of_a_recursion_can_have_its_own_names() {
    check(&[(
        "MCDEF UP AS <MCDEF <n> AS %T3.\nMCGO L1 IF n EN 3000\nUP%L1.MCGO L0 IF n GR 3\nn>\nUP",
        "321",
    )]);
}

#[test]
fn a_deep_nest_is_evaluated_from_the_inside() {
    let depth = 2000;
    check(&[(
        &format!("{}0{}", "%1+".repeat(depth), ".".repeat(depth)),
        "2000",
    )]);
}

#[test]
fn thousands_of_names_are_told_apart() {
    let each = |line: fn(usize) -> String| (0..6000).map(line).collect::<String>();
    let (definitions, calls) = (
        each(|n| format!("MCDEF n{n} AS {n}é\n")),
        each(|n| format!("n{n} ")),
    );
    let hider = "MCDEF X AS <MCDEF <n7> AS mine\nn7 MCNODEF n7 n8>\n";
    let rivals = "MCDEF <n8 WITHS ! ;> AS <(%A1.)>\nMCDEF Y ; AS <[%A1.]>\n";
    let output = each(|n| format!("{n}é ")) + "mine  n7 n8 7é (9é) [1é] n2 8é";
    check(&[(
        &format!("{definitions}{hider}{rivals}{calls}X n7 n8 ! n9; Y n1; <n2> n8"),
        &output,
    )]);
}

#[test]
fn a_text_can_have_many_labels_in_any_order() {
    let labels: String = (1..=500)
        .rev()
        .map(|number| format!("%L{number}."))
        .collect();
    check(&[(
        &format!("MCDEF X AS <{labels}x MCSET T1 = T1+1\nMCGO L7 IF T1 EN 1\n>\nX X"),
        "x x  x x ",
    )]);
}

#[test]
fn a_long_run_of_spaces_is_passed_once() {
    let spaces = " ".repeat(300_000);
    let source =
        format!("MCDEF SPACES WITH ! AS 1\nMCDEF SPACE WITH SPACE WITH ? AS 2\n{spaces}?{spaces}!");
    check(&[(&source, &format!("{}21", &spaces[2..]))]);
}

#[test]
fn growth_is_refused_with_the_flag_that_allows_more() {
    let cases = [
        ("MCDEF X AS <X>\nX", "--max-depth"),
        (
            "MCDEF X ! AS <MCSET P1 = MCLENG(%A1.)\nX %A1.%A1.!>\nX a!",
            "--max-memory",
        ),
        (
            "MCDEFG w AS a\nMCDEF X AS <MCDEFG <w> AS w w\nX>\nX",
            "--max-memory",
        ),
        (
            "MCCVAR 1, 999999999\nMCSET C1 = a\nMCDEF X AS <%L1.MCSET C1 = %C1.%C1.\nMCGO L1\n>\nX",
            "--max-memory",
        ),
        ("MCPVAR 9223372036854775807\n", "--max-memory"),
        ("MCCVAR 9223372036854775807, 1\n", "--max-memory"),
        ("MCDEF 9223372036854775807 VARS X AS\nX", "--max-memory"),
        (&"<".repeat(200), "--max-nesting"),
    ];
    let mut limits = Limits::default();
    (limits.depth, limits.memory, limits.nesting) = (100, 200_000, 100);
    for (source, flag) in cases {
        let problems = Program::from_text("ml1", &with_prelude(source))
            .limits(limits)
            .expand()
            .unwrap()
            .problems;
        let refusal = problems.last().map(ToString::to_string).unwrap_or_default();
        assert!(
            refusal.contains("Process aborted for lack of storage") && refusal.contains(flag),
            "{source}: {refusal}"
        );
    }
}
