use macrodbg::Program;
use serde_json::json;

use crate::support::Debugging;

const ML1: &str = "MCSKIP MT,<>\nMCINS %.\n";

fn start(language: &str, source: &str) -> Debugging {
    let source = if language == "ml1" {
        format!("{ML1}{source}")
    } else {
        source.into()
    };
    let mut debugging =
        Debugging::start(Program::from_text(language, &source).input(&"go on\n".repeat(40)));
    debugging.reply("set loop-rounds 2000; set loop-depth 500");
    debugging
}

#[test]
fn a_loop_whose_course_repeats_is_proven_at_once() {
    let cases: &[(&str, &str, &[&str], &str)] = &[
        (
            "mp",
            "@SET(N,3)@WHILE(@N>0)(\n@SET(N,@N))",
            &["N"],
            "line 2 sets N to the value it already had",
        ),
        (
            "mp",
            "@SET(N,3)@WHILE(@N>0)(x)",
            &["N"],
            "nothing in the loop changes N",
        ),
        (
            "mp",
            "@WHILE(1)(x)",
            &[],
            "no test in it reads anything that changes",
        ),
        (
            "mp",
            "@SET(N,3)@SET(K,0)@WHILE(@N)(@SET(K,@K+1)@K@OUT(@K))",
            &["N"],
            "nothing in the loop changes N",
        ),
        (
            "mp",
            "@SET(N,0)@WHILE(@N<5)(@SET(N,(@N+1)%3))",
            &["N"],
            "brings N back to the same value every 3 rounds",
        ),
        (
            "mp",
            "@SET(N,1)@WHILE(@N)(@SET(N,@N+1)@SET(N,@N-1))",
            &["N"],
            "sets N back to the value it had a round before",
        ),
        (
            "mp",
            "@MACRO(M(X)) LOCAL L (@L:@X)@SET(N,1)@WHILE(@N)(@M(@N))",
            &["N"],
            "nothing in the loop changes N",
        ),
        (
            "mp",
            "@SET(N,1)@WHILE(@N)(@SET(I,0)@WHILE(@I<9)(@SET(I,@I+1)))",
            &["N"],
            "nothing in the loop changes N",
        ),
        (
            "mp",
            "@SET(N,1)@WHILE(1)(@IF(@N==2)THEN(@EXIT)FI)",
            &["N"],
            "nothing in the loop changes N",
        ),
        (
            "mpl",
            "%SET(N,3)%WHILE(%N GT 0)(%SET(N,%N))",
            &["N"],
            "sets N to the value it already had",
        ),
        (
            "ml1",
            "MCDEF GO AS <%L1.MCSET P2=P2+1\n%P2.MCGO L1 IF P1 EN 0\n>\nGO",
            &["P1"],
            "nothing in the loop changes P1",
        ),
        (
            "mp",
            "@MACRO(R(N))(@IF(@N)THEN(@R(@N))FI)@R(1)",
            &["N"],
            "its tests read the same N each time",
        ),
        (
            "mp",
            "@MACRO(H)(h)@MACRO(A)(@H @B)@MACRO(B)(@H @A)@A",
            &[],
            "calls itself through",
        ),
        (
            "mp",
            "@MACRO(R(N,K))(@K @IF(@N)THEN(@R(@N,@EVAL(@K+1)))FI)@R(3,0)",
            &["N"],
            "R calls itself",
        ),
        ("ml1", "MCDEF R AS <x R>\nR", &[], "R calls itself"),
        (
            "u",
            "?macro <? R:expr ?> -> <? R ?>\nauto x= R;",
            &[],
            "R calls itself",
        ),
    ];
    for (language, source, unchanged, message) in cases {
        let state = start(language, source).state_after("continue");
        assert_eq!(
            (&state["loop"]["proven"], &state["loop"]["unchanged"]),
            (&json!(true), &json!(unchanged)),
            "in {source}"
        );
        assert!(
            state["loop"]["message"].as_str().unwrap().contains(message),
            "{}",
            state["loop"]
        );
        assert!(state["step"].as_u64().unwrap() < 500, "in {source}");
    }
}

#[test]
fn a_loop_in_which_nothing_repeats_is_suspected() {
    let cases = [
        (
            "mp",
            "@SET(N,1)@WHILE(@N>0)(@SET(N,@N+1))",
            "moving away from the 0 that it is compared with; by now N goes 7CFH, 7D0H, 7D1H",
        ),
        (
            "mp",
            "@SET(N,1)@WHILE(@N!=4)(@SET(N,@N+2))",
            "has run 2000 rounds",
        ),
        (
            "ml1",
            "MCDEF GO AS <%L1.MCSET P1=P1-1\nMCGO L1 UNLESS P1 EN 5\n>\nGO",
            "P1 goes -1998, -1999, -2000",
        ),
        (
            "mp",
            "@MACRO(R(N))(@IF(@N)THEN(@R(@EVAL(@N+1)))FI)@R(1)",
            "by now N goes 1F2H, 1F3H, 1F4H",
        ),
        ("mp", "@MACRO(R(T))(@R(@T.))@R(x)", "500 calls deep"),
    ];
    for (language, source, message) in cases {
        let mut debugging = start(language, source);
        let first = debugging.state_after("continue");
        assert_eq!(
            (&first["stop"], &first["loop"]["proven"]),
            (&json!("loop"), &json!(false)),
            "in {source}"
        );
        assert!(
            first["loop"]["message"].as_str().unwrap().contains(message),
            "{}",
            first["loop"]
        );
        assert!(
            debugging.state_after("step 50")["loop"].is_null(),
            "in {source}"
        );
    }
}

#[test]
fn a_long_value_that_grows_is_not_called_unchanged() {
    let state = start(
        "mp",
        "@DEFINE(S)(a)@SET(TOP,1)@WHILE(@NES(@S,@TOP))(@DEFINE(S)(@S a))",
    )
    .state_after("continue");
    assert_eq!(state["loop"]["unchanged"], json!(["TOP"]));
}

#[test]
fn a_loop_that_ends_is_left_alone() {
    let cases = [
        ("mp", "@SET(N,0)@WHILE(@N<1500)(@SET(N,@N+1))"),
        (
            "mp",
            "@SET(GO,1)@SET(K,0)@WHILE(@GO)(@SET(K,@K+1)@SET(GO,@K<300))",
        ),
        (
            "mp",
            "@SET(K,0)@WHILE(1)(@SET(K,@K+1)@IF(@K==300)THEN(@EXIT)FI)",
        ),
        ("mp", "@WHILE(@LEN(@IN))(x)"),
        ("mp", "@DEFINE(S)()@WHILE(@LEN(@S)<300)(@DEFINE(S)(@S.))"),
        ("mp", "@MACRO(M) LOCAL L (@L)@WHILE(@NES(@M,LFE))(x)"),
        (
            "mp",
            "@MACRO(M(X))(@IF(@X>300)THEN(@SET(GO,0))FI)@SET(GO,1)@SET(K,0)@WHILE(@GO)(@SET(K,@K+1)@M(@K))",
        ),
        ("mp", "@REPEAT(5000)(\n)"),
        (
            "mp",
            "@SET(K,0)@MACRO(R)(@SET(K,@K+1)@IF(@K<300)THEN(@R)FI)@R",
        ),
        (
            "ml1",
            "MCDEF GO AS <%L1.MCSET P1=P1+1\nMCGO L2 IF P1 EN 300\nMCGO L1\n%L2.>\nGO",
        ),
        (
            "ml1",
            "MCDEF N AS <%T2.>\nMCDEF GO AS <%L1.MCGO L1 UNLESS N GR 900\n>\nGO",
        ),
        ("ml1", "MCDEF R AS <MCGO L0 IF T3 GR 300\nR>\nR"),
    ];
    for (language, source) in cases {
        assert_eq!(
            start(language, source).state_after("continue")["stop"],
            "end",
            "in {source}"
        );
    }
}

#[test]
fn continue_goes_on_from_a_proof_to_the_next_threshold() {
    let mut debugging = start("mp", "@WHILE(1)(\n)");
    let rounds = |state: serde_json::Value| {
        (
            state["output"].as_str().unwrap().len(),
            state["loop"]["proven"].clone(),
        )
    };
    assert_eq!(rounds(debugging.state_after("continue")), (3, json!(true)));
    assert_eq!(
        rounds(debugging.state_after("continue")),
        (2000, json!(true))
    );
    assert_eq!(
        rounds(debugging.state_after("restart; continue")),
        (3, json!(true))
    );
}

#[test]
fn info_loop_shows_the_last_rounds_or_calls() {
    let rounds = start("mp", "@SET(N,9)@SET(TOP,0)@WHILE(@N!=@TOP)(@SET(N,@N-2))")
        .reply("set loop-rounds 20; continue; info loop");
    insta::assert_snapshot!(rounds, @"
    This loop has run 20 rounds and may never end: N went from 1 to -1, past the 0 that the condition waits for; by now N goes -1BH, -1DH, -1FH
    WHILE
      input:1:21  @SET(N,9)@SET(TOP,0)@WHILE(@N!=@TOP)(@SET(N,@N-2))
      condition: @N!=@TOP
      round  N     TOP
      14     -11H  0H
      15     -13H  0H
      16     -15H  0H
      17     -17H  0H
      18     -19H  0H
      19     -1BH  0H
      20     -1DH  0H
      21     -1FH  0H
    ");
    let source = "MCDEF F WITHS ( ) AS <MCSET T1=%A1.\nMCGO L0 IF T1 EN 0\nG(%T1+1.)>\nMCDEF G WITHS ( ) AS <MCSET T1=%A1.\nF(%T1.)>\nF(1)";
    insta::assert_snapshot!(start("ml1", source).reply("set loop-depth 9; continue; info loop"), @"
    This recursion is 9 calls deep and may never end: T1 goes up by 1 each time, moving away from the 0 that it is compared with; by now A1 goes 3, 4, 5
    F → G → F
      input:7:1  F(%T1.)>
      depth  A1
      1      1
      3      2
      5      3
      7      4
      9      5
    ");
}

#[test]
fn a_recursion_that_is_wide_but_never_deep_is_suspected() {
    let source = |calls: &str| {
        format!("@MACRO(TREE(N))(@IF(@N>0)THEN(@TREE(@EVAL(@N-1))@TREE(@EVAL(@N-1)))FI){calls}")
    };
    let stop = |calls: &str| {
        Debugging::of("mp", &source(calls)).state_after("set loop-steps 20000; continue")
    };
    let state = stop("@TREE(50)");
    assert_eq!(
        (&state["stop"], &state["loop"]["proven"]),
        (&"loop".into(), &false.into())
    );
    assert_eq!(stop("@REPEAT(100)(@TREE(5))")["stop"], "end");
}
