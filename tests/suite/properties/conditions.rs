//! A simple condition is tested in place, and any other on a machine of its own. Both must stop at
//! the same steps.

use proptest::prelude::*;
use proptest::sample::select;

use super::check;
use crate::support::Debugging;

struct Case {
    language: &'static str,
    source: &'static str,
    places: &'static [&'static str],
    terms: &'static [&'static str],
    joints: &'static [&'static str],
    /// Means nothing, but makes a condition too hard to be tested in place.
    ballast: &'static str,
}

const CASES: [Case; 4] = [
    Case {
        language: "mp",
        source: "@SET(K,0)@DEFINE(T)(ab)@MACRO(TWO)(2)@MACRO(M(N,X)) LOCAL L (@SET(K,@K+1)\n\
                 @IF(@N>0)THEN(@M(@N-1,@L))FI)\n@M(2,ab)@M(0,1+)",
        places: &["break M", "break 2", "break IF", "watch K"],
        terms: &[
            "1",
            "0FFFFH",
            "@N",
            "@K",
            "@X",
            "@TWO",
            "@NONE",
            "(@N)",
            "@EQS(@X,@T)",
            "@GTS(@L,L00)",
            "@LEN(@X é)",
            "@EVAL(@N*@K)",
            "@NES(@EVAL(@N),0H)",
            "@EQS(@X)",
            "@SUBSTR(@L@K,3-@N,2)",
        ],
        joints: &["==", " > ", "+", "*", "/", " ", ""],
        ballast: "@'",
    },
    Case {
        language: "mpl",
        source: "%SET(K,0)%*DEFINE(M(N,X)) LOCAL L (%SET(K,%K+1)\n%IF(%N GT 0)THEN(%M(%N-1,%L))FI)\n%M(2,%(%K))%M(0,3)",
        places: &["break M", "break 2", "watch K"],
        terms: &[
            "1",
            "2",
            "%n",
            "%K",
            "%X",
            "%L",
            "%*X",
            "%EQS(%X,3)",
            "%LEN(%X)",
            "%SUBSTR(%X%K,2,3)",
            "%EVAL(%N+%K)",
            "'a'",
        ],
        joints: &[" EQ ", " GT ", "+", " AND ", " MOD "],
        ballast: "%'",
    },
    Case {
        language: "ml1",
        source: "MCSKIP MT,<>\nMCINS %.\nMCINS U,~!\nMCCVAR 1,9\nMCSET C1=ab\nMCDEF TWO AS 2\n\
                 MCDEF 4 VARS M WITHS ( , ) AS <MCSET T4=%A1.\nMCDEF <ab> AS 1\nMCSET P1=P1+TWO\nMCGO L0 IF T4 EN 0\n\
                 M(%T4.-1, %A2. )>\nM(2,ab) MCDEF GE AS 1\nM(0, 7)",
        places: &["break M", "break 10", "break TWO", "break MCGO", "watch P1"],
        terms: &[
            "1", "ab", "T4", "T3", "P1", "PT3", "TWO", "%A1.", "%A2.", "%B2.", "~A2!", "%WA1.",
            "%D1.", "%AT3.", "%C1.", "% T4+1 .", "%A9.", "%L1.", "N", "L",
        ],
        joints: &[" = ", "=", " EN ", " GR ", " GE ", " BC ", "-", "/", ""],
        ballast: "<>",
    },
    Case {
        language: "stdl",
        source: "#DEFINE A 1\n#DEFINE B A + 1\nA\n#UNDEF A\n#DEFINE A 0\n#DEFINE SELF SELF\nA B\n",
        places: &["break A", "break DEFINE"],
        terms: &[
            "1",
            "2",
            "a",
            "B",
            "(B)",
            "SELF",
            "NONE",
            "NOT A",
            "DEFINED (SELF)",
            "\"A\"",
        ],
        joints: &[" = ", "<", " * ", " / ", " AND ", " "],
        ballast: " ! comment",
    },
];

/// The steps at which the condition holds, and those at which it cannot be tested.
fn stops(case: &Case, place: &str, condition: &str) -> Vec<(u64, bool)> {
    let mut debugging = Debugging::of(case.language, case.source);
    debugging
        .0
        .execute(&format!("{place} if {condition}"))
        .unwrap();
    let mut stops = Vec::new();
    while !debugging.0.is_over() {
        let is_faulty = debugging.reply("continue").contains("cannot test");
        stops.push((debugging.0.step(), is_faulty));
    }
    stops
}

#[test]
fn a_condition_stops_at_the_same_steps_however_it_is_tested() {
    for case in &CASES {
        let rest = prop::collection::vec((select(case.joints), select(case.terms)), 0..3);
        check(
            250,
            &(select(case.places), select(case.terms), rest),
            |(place, first, rest)| {
                let condition: String = rest
                    .into_iter()
                    .fold(first.into(), |start, (joint, term)| start + joint + term);
                let ballasted = format!("{condition}{}", case.ballast);
                assert_eq!(
                    stops(case, place, &condition),
                    stops(case, place, &ballasted),
                    "{place} if {condition}"
                );
            },
        );
    }
}

#[test]
fn conditions_hold_as_often_as_they_should() {
    let [mp, mpl, ml1, stdl] = &CASES;
    for (case, place, condition, count) in [
        (mp, "break M", "N == 0", 2),
        (mp, "break M", "K", 3),
        (mp, "break M", "N < TWO", 3),
        (mp, "break M", "@EQS(@X,@T)", 1),
        (mp, "watch K", "@LEN(@L)==3", 4),
        (mpl, "break M", "n EQ 0", 2),
        (ml1, "break M", "%A1. EN 0", 2),
        (ml1, "break MCGO", "T4 GR 0", 2),
        (ml1, "break M", "%A2. BC L", 3),
        (ml1, "break M", "%A2. = ab", 1),
        (ml1, "break TWO", "T3 EN 2", 2),
        (stdl, "break A", "B = 1", 2),
    ] {
        let stops = stops(case, place, condition);
        let holding = stops.iter().filter(|(_, is_faulty)| !is_faulty).count();
        assert_eq!(holding - 1, count, "{place} if {condition}");
    }
}
