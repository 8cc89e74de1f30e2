//! A loop that ends is never called endless.
//!
//! Each generated loop takes the next item from a list, passes it through some symbols and macros,
//! and uses it in some way. All the items are alike but the last, which ends the loop.

use macrodbg::{Limits, Program};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::Debugging;

struct Dialect {
    language: &'static str,
    /// `ITEMS` stands for the list.
    opening: &'static str,
    /// Each copies `H` to itself by some route.
    routes: &'static [&'static str],
    /// The usual item, the last item, and the use of `H`.
    uses: &'static [(&'static str, &'static str, &'static str)],
    /// Work that does not bear on the end.
    noise: &'static [&'static str],
}

const MP: Dialect = Dialect {
    language: "mp",
    opening: "@SET(GO,1)@SET(C,0)@DEFINE(L)(ITEMS)@MACRO(ID(X))(@X)@MACRO(STAY)()@MACRO(STOP)(@SET(GO,0))\
              @MACRO(TAG)LOCAL T(@T)@WHILE(@GO)(@MATCH(H,L)(@L)",
    routes: &[
        "@DEFINE(K)(@H)@DEFINE(H)(@K)",
        "@DEFINE(H)(@ID(@H))",
        "@MATCH(K,H)(x,@H)",
        "@DEFINE(H)(@SUBSTR(@H,1,99))",
        "@DEFINE(H)(@REPEAT(1)(@H))",
    ],
    uses: &[
        ("1", "0", "@SET(GO,@H)"),
        ("STAY", "STOP", "@@H"),
        ("K", "GO", "@SET(@H,0)"),
        ("0", "1", "@REPEAT(@H)(@STOP)"),
        ("NONE", "GO", "@IFDEF(@H)THEN(@EXIT)FI"),
        ("ab", "", "@DEFINE(GO)(@LEN(@H))"),
        ("K", "STAY", "@MACRO(@H)(@STOP)@STAY"),
        ("a:1", "a:0", "@MATCH(K:GO)(@H)"),
    ],
    noise: &["@SET(C,@C+1)@C", "@TAG", "@H", "@OUT(@H)", "text\n"],
};

const MPL: Dialect = Dialect {
    language: "mpl",
    opening: "%SET(GO,1)%SET(C,0)%*DEFINE(L)(ITEMS)%*DEFINE(ID(X))(%X)%*DEFINE(STOP)(%SET(GO,0))\
              %*DEFINE(TAG)LOCAL T(%T)%*DEFINE(SECOND(A:B))(%SET(GO,%LEN(%B) EQ 1))\
              %*DEFINE(VIA(X))(%IF(1)THEN(%SECOND(%X:z))FI)%*DEFINE(WORD W)()\
              %*DEFINE(G1)()%*DEFINE(G0)(%STOP)%*DEFINE(GLUE(X))(%REPEAT(1)(%G%X))\
              %WHILE(%GO)(%MATCH(H,L)(%*L)",
    routes: &[
        "%DEFINE(K)(%*H)%DEFINE(H)(%*K)",
        "%DEFINE(H)(%*ID(%*H))",
        "%MATCH(K,H)(x,%*H)",
        "%DEFINE(H)(%*SUBSTR(%*H,1,99))",
    ],
    uses: &[
        ("1", "0", "%SET(GO,%H)"),
        ("a", "%STOP", "%H"),
        ("a", "%STOP", "%ID(%*H)"),
        ("a", "%EXIT", "%IF(1)THEN(%SUBSTR(%*H,1,5))FI"),
        ("a", "%STOP", "%OUT(%H)"),
        ("a", "%STOP", "%LEN(%H)"),
        ("a", "%STOP", "%DEFINE(K)(%H)"),
        ("a", "%STOP", "%SUBSTR(%*H,1,5)"),
        ("1", "2", "%SET(N,%H)%SUBSTR(%(x%STOP),%N,%N*4-3)"),
        ("a", "a:b", "%VIA(%*H)"),
        ("1", "0", "%GLUE(%*H)"),
        ("a", "", "%DEFINE(GO)(%SUBSTR(%WORD %*H 1 0,1,2))"),
        (
            "a",
            "%STOP",
            "%*DEFINE(MAKE(X))(%*DEFINE(K)(%X))%MAKE(%*H)%K",
        ),
    ],
    noise: &["%SET(C,%C+1)%C", "%TAG", "%*H", "text\n"],
};

fn loops(dialect: &'static Dialect) -> impl Strategy<Value = String> {
    let some = |parts| prop::collection::vec(select(parts), 0..3);
    let parts = (
        select(dialect.uses),
        some(dialect.routes),
        some(dialect.noise),
        6..40usize,
    );
    parts.prop_map(|((usual, last, usage), routes, noise, count)| {
        let items = format!("{}{last},{usual}", format!("{usual},").repeat(count));
        let opening = dialect.opening.replace("ITEMS", &items);
        format!("{opening}{} {usage} {})", routes.concat(), noise.join(" "))
    })
}

#[test]
fn a_generated_loop_that_ends_is_never_proven_endless() {
    for dialect in [&MP, &MPL] {
        let config = Config {
            cases: 80,
            rng_seed: RngSeed::Fixed(1981),
            failure_persistence: None,
            ..Config::default()
        };
        let outcome = TestRunner::new(config).run(&loops(dialect), |source| {
            let mut limits = Limits::default();
            limits.steps = Some(20_000);
            let program = || Program::from_text(dialect.language, &source).limits(limits);
            let problems = program().expand().unwrap().problems;
            prop_assert!(problems.is_empty(), "{}", problems[0]);
            let state = Debugging::start(program()).state_after("continue");
            prop_assert_eq!(&state["stop"], "end");
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn a_control_line_or_a_failed_set_may_end_a_loop() {
    let many = "a,".repeat(20);
    let included =
        format!("%SET(GO,1)%*DEFINE(L)({many}$IC(end.inc),a)%WHILE(%GO)(%MATCH(H,L)(%*L)\n%*H\n)");
    let failing = "%SET(K,20)%WHILE(1)(%DEFINE(J)(%(%EXIT))%SET(K,%K-1)%SET(J,1/%K)%J)";
    for (source, stop) in [(&*included, "end"), (failing, "error")] {
        let folder = crate::support::Folder::with(&[("a.mpl", source), ("end.inc", "%SET(GO,0)")]);
        let replies = folder.debug("a.mpl", ["continue", "state"]).stdout;
        assert!(
            replies.contains(&format!(r#""stop":"{stop}""#)),
            "{replies}"
        );
    }
}

#[test]
fn numbers_and_labels_that_only_reach_the_output_do_not_prevent_a_proof() {
    let source =
        "%*DEFINE(TAG)LOCAL T(%T)%SET(I,0)%SET(J,0)%WHILE(%I LT 5)(%SET(J,%J+1)db %J %TAG\n)";
    let state = Debugging::of("mpl", source).state_after("continue");
    assert_eq!(state["loop"]["proven"], true);
}
