//! Loops through rewound input, and the soundness of the proof that a loop is endless.

use macrodbg::{Limits, Program};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::with_prelude;
use crate::support::{Debugging, Folder};

#[test]
fn a_rewind_is_a_round() {
    let state = Debugging::of("ml1", "once more\nMCSET S10 = 101\n").state_after("continue");
    assert_eq!(
        (&state["stop"], &state["loop"]["proven"]),
        (&"loop".into(), &true.into())
    );
}

#[test]
fn a_source_that_rewinds_and_ends_is_left_alone() {
    let counted = "MCSET P1 = P1+1\nMCSET S10 = 101 - P1/200*101\n";
    assert_eq!(
        Debugging::of("ml1", counted).state_after("continue")["stop"],
        "end"
    );

    // Here the only thing that changes is the position in the second stream.
    let data = "MCSET S10 = 1\n".repeat(100) + "MCSET S10 = 0\n";
    let folder = Folder::with(&[
        ("main.ml1", "MCSET S10 = 2\nMCSET S10 = 101\n"),
        ("data", &data),
    ]);
    let finished = folder.run(&["debug", "main.ml1", "data", "--batch", "-x", "continue"]);
    assert!(
        finished.stdout.contains("The run is over"),
        "{}",
        finished.stdout
    );
}

/// Each changes something, in a way that the loop's test may come to depend on.
const STATEMENTS: [&str; 20] = [
    "MCSET P1 = P1+1\n",
    "MCSET P2 = P1/9\n",
    "MCSET P2 = P3\nMCSET P3 = P4\nMCSET P4 = P1/5\n",
    "MCSET P5 = P1/9+1\nMCSET PP5 = PP5+1\n",
    "MCSET T1 = T1+1\nMCSET P2 = T1/12\n",
    "MCSET C1 = %C1.x\n",
    "MCSET C2 = MCSUB(%C1.,9,9)\n",
    "MCSET P2 = MCLENG(%C2.)\n",
    "MCDEFG <N> AS %N+1.\n",
    "MCDEFG <FLAG> AS %N/9.\n",
    "MCSET P2 = FLAG\n",
    "MCSET P2 = SERIAL/60\n",
    "MCSET P2 = S19/9\n",
    "line\n",
    "%1/P9.MCSET P2 = S5/9\n",
    "MCSET S7 = S7+1\nMCSET P2 = S7/9\n",
    "ID MCSET P2 = ID P1/9!\n!",
    "MCGO L2 IF 8 GR P1\nMCDEFG <HOOK> AS <MCSET P2 = 1\n>\n%L2.",
    "HOOK ",
    "MCGO L3 IF 8 GR P1\nMCSET S6 = 95\n%L3.MCSET P2 = MCLENG(a_FLAG)/6\n",
];

#[test]
fn a_generated_program_that_ends_is_never_called_endless() {
    const SETUP: &str = "MCCVAR 2,999\nMCDEFG N AS 0\nMCDEFG FLAG AS 0\nMCDEFG HOOK AS\nMCDEF SERIAL AS <%T2.>\nMCDEF ID ! AS <%A1.>\n";
    let shapes = [
        "MCDEF X AS <%L1.{}MCGO L1 IF P2 EN 0\n>\nX",
        "MCDEF X AS <%L1.MCGO L0 UNLESS %P2. = 0\n{}MCGO L1\n>\nX",
        "MCDEF X AS <{}MCGO L0 IF P2 GR 0\nX>\nX",
    ];
    let statements = prop::collection::vec(select(&STATEMENTS[..]), 2..9);
    let config = Config {
        cases: 150,
        rng_seed: RngSeed::Fixed(1966),
        failure_persistence: None,
        ..Config::default()
    };
    let ended = std::cell::Cell::new(0);
    let mut runner = TestRunner::new(proptest::test_runner::contextualize_config(config));
    let outcome = runner.run(
        &(select(shapes.to_vec()), statements),
        |(shape, statements)| {
            let source = with_prelude(&format!(
                "{SETUP}{}",
                shape.replace("{}", &statements.concat())
            ));
            let mut limits = Limits::default();
            limits.steps = Some(5000);
            let program = || Program::from_text("ml1", &source).limits(limits);
            let problems = program().expand().unwrap().problems;
            if !problems
                .iter()
                .any(|problem| problem.message.contains("limit"))
            {
                ended.set(ended.get() + 1);
                let state = Debugging::start(program()).state_after("catch error off; continue");
                prop_assert_eq!(&state["stop"], "end", "in {}", source);
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(ended.get() >= 30, "only {} programs ended", ended.get());
}

#[test]
fn a_counter_that_moves_away_from_its_bound_is_found() {
    let source = with_prelude("MCDEF X AS <%L1.MCSET T1 = T1-1\nMCGO L1 UNLESS T1 EN 5\n>\nX");
    let finished = Folder::with(&[("main.ml1", &source)]).run(&["check", "main.ml1"]);
    assert!(finished.stdout.contains("away"), "{}", finished.stdout);
}
