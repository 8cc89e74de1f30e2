use super::NESTED;
use crate::support::Folder;

fn trace(source: &str, flags: &[&str]) -> String {
    Folder::with(&[("a.mp", source)])
        .run(&[&["trace", "a.mp"], flags].concat())
        .stdout
}

#[test]
fn the_tree_has_arguments_and_results() {
    insta::assert_snapshot!(trace(&format!("{NESTED}@LEN(@INNER(@NOBODY))"), &[]), @r#"
    OUTER(1)  a.mp:6
    │ INNER(1) → "<1>"  a.mp:3
    │ INNER(0) → "<0>"  a.mp:4
    └ → "a↵<1>↵b<0>↵"
    OUTER(2)  a.mp:7
    │ INNER(2) → "<2>"  a.mp:3
    │ INNER(0) → "<0>"  a.mp:4
    └ → "a↵<2>↵b<0>↵"
    error 00: undefined macro name : "NOBODY"
    INNER(@NOBODY) → "<@NOBODY>"  a.mp:9
    "#);
}

#[test]
fn the_tree_can_be_limited() {
    insta::assert_snapshot!(trace(NESTED, &["--depth", "1", "--width", "4"]), @r#"
    OUTER(1) → "a↵<1…"  a.mp:6
    OUTER(2) → "a↵<2…"  a.mp:7
    "#);
    insta::assert_snapshot!(trace(NESTED, &["--name", "INNER"]), @r#"
    INNER(1) → "<1>"  a.mp:3
    INNER(0) → "<0>"  a.mp:4
    INNER(2) → "<2>"  a.mp:3
    INNER(0) → "<0>"  a.mp:4
    "#);
}

#[test]
fn json_has_one_event_a_line() {
    insta::assert_snapshot!(trace("@MACRO(M(X))(\u{9b}\"@X@NOBODY)@M(é)", &["--json"]), @r#"
    {"event":"call","step":6,"depth":1,"name":"M","arguments":[{"name":"X","value":"é"}],"file":"a.mp","line":1,"column":26}
    {"event":"error","step":9,"depth":1,"code":"00","message":"undefined macro name : \"NOBODY\"","file":"a.mp","line":1,"column":18}
    {"event":"return","step":11,"depth":1,"name":"M","result":"\u009b\"é@NOBODY","truncated":false}
    "#);
}

#[test]
fn folded_stacks_count_every_step_once() {
    let folded = trace(NESTED, &["--folded"]);
    insta::assert_snapshot!(folded, @"
    a.mp 12
    a.mp;OUTER 32
    a.mp;OUTER;INNER 20
    ");
    let steps: u64 = folded
        .lines()
        .map(|line| line.rsplit(' ').next().unwrap().parse::<u64>().unwrap())
        .sum();
    assert_eq!(
        crate::support::Debugging::of("mp", NESTED).state_after("continue")["step"],
        steps + 1
    );
}

#[test]
fn a_deep_tree_has_short_lines() {
    let tree = trace("@MACRO(R(N))(@IF(@N)THEN(@R(@EVAL(@N-1)))FI)@R(500)", &[]);
    assert_eq!(
        (
            tree.lines().count(),
            tree.lines().all(|line| line.chars().count() < 100)
        ),
        (1001, true)
    );
}
