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
    check(&[("MCDEF UP AS <MCDEF <n> AS %T3.\nMCGO L1 IF n EN 3000\nUP%L1.MCGO L0 IF n GR 3\nn>\nUP", "321")]);
}

#[test]
fn a_deep_nest_is_evaluated_from_the_inside() {
    let depth = 2000;
    check(&[(&format!("{}0{}", "%1+".repeat(depth), ".".repeat(depth)), "2000")]);
}

#[test]
fn growth_is_refused_with_the_flag_that_allows_more() {
    let cases = [
        ("MCDEF X AS <X>\nX", "--max-depth"),
        ("MCDEF X ! AS <MCSET P1 = MCLENG(%A1.)\nX %A1.%A1.!>\nX a!", "--max-memory"),
        ("MCDEFG w AS a\nMCDEF X AS <MCDEFG <w> AS w w\nX>\nX", "--max-memory"),
        ("MCCVAR 1, 999999999\nMCSET C1 = a\nMCDEF X AS <%L1.MCSET C1 = %C1.%C1.\nMCGO L1\n>\nX", "--max-memory"),
        ("MCPVAR 9223372036854775807\n", "--max-memory"),
        ("MCCVAR 9223372036854775807, 1\n", "--max-memory"),
        ("MCDEF 9223372036854775807 VARS X AS\nX", "--max-memory"),
        (&"<".repeat(200), "--max-nesting"),
    ];
    let mut limits = Limits::default();
    (limits.depth, limits.memory, limits.nesting) = (100, 200_000, 100);
    for (source, flag) in cases {
        let problems = Program::from_text("ml1", &with_prelude(source)).limits(limits).expand().unwrap().problems;
        let refusal = problems.last().map(ToString::to_string).unwrap_or_default();
        assert!(
            refusal.contains("Process aborted for lack of storage") && refusal.contains(flag),
            "{source}: {refusal}"
        );
    }
}
