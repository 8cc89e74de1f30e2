use macrodbg::{Limits, Program};

use crate::support::check_outputs;

#[test]
fn recursion_goes_a_hundred_thousand_calls_deep() {
    let down = "@IF(@N)THEN(@D(@EVAL(@N-1),@M))ELSE(@IF(@M)THEN(@D(50000,0))ELSE(bottom)FI)FI";
    check_outputs(
        "mp",
        &[(&format!("@MACRO(D(N,M))({down})@D(50000,1)"), "bottom")],
    );
}

#[test]
fn deep_nests_expand_in_every_round() {
    let inner = "text (in a group)\n".repeat(50);
    let nest = format!(
        "{}{inner}{}",
        "@IF(1)THEN(".repeat(5000),
        ")FI".repeat(5000)
    );
    check_outputs("mp", &[(&format!("@REPEAT(2)({nest})"), &inner.repeat(2))]);
}

#[test]
fn deep_nests_of_other_delimiters_do_too() {
    let nest = format!(
        "{}{}{}",
        "@M[".repeat(5000),
        "text ".repeat(100),
        "+]".repeat(5000)
    );
    check_outputs(
        "mp",
        &[(
            &format!("@MACRO(M[A+B])(@A)@REPEAT(2)({nest})"),
            &"text ".repeat(200),
        )],
    );
}

#[test]
fn an_argument_that_is_passed_on_counts_once() {
    let down = "@MACRO(D(N,TEXT))(@IF(@N)THEN(@D(@EVAL(@N-1),@TEXT))ELSE(@LEN(@TEXT))FI)";
    check_outputs(
        "mp",
        &[(
            &format!("{down}@D(20000,@REPEAT(1000H)(0123456789ABCDEF))"),
            "10000H",
        )],
    );
}

#[test]
fn a_refusal_names_its_flag() {
    let mut limits = Limits::default();
    (limits.depth, limits.memory, limits.nesting) = (1000, 1 << 20, 100);
    let cases = [
        ("mp", "@MACRO(M)(@M)@M".into(), "--max-depth"),
        ("mpl", "%DEFINE(S)(%(%S))%S".into(), "--max-depth"),
        ("mp", "@MACRO(M(A))(@M(@A@A))@M(x)".into(), "--max-memory"),
        (
            "mp",
            "@DEFINE(A)(x)@WHILE(1)(@DEFINE(A)(@A@A))".into(),
            "--max-memory",
        ),
        (
            "mpl",
            "%*DEFINE(M(A))(%M(%(%A%A)))%M(x)".into(),
            "--max-memory",
        ),
        (
            "mpl",
            format!(
                "%*DEFINE(M(A))(%*DEFINE(N)(%M(%A))%N)%M({})",
                "x".repeat(9000)
            ),
            "--max-memory",
        ),
        ("mp", format!("@LEN{}", "(".repeat(200)), "--max-nesting"),
        (
            "mp",
            format!("@MACRO(M[A])(){}", "@M[".repeat(200)),
            "--max-nesting",
        ),
        (
            "mp",
            format!("@EVAL({}1)", "-".repeat(200)),
            "--max-nesting",
        ),
        ("mp", "@".repeat(200), "--max-nesting"),
    ];
    for (language, source, flag) in cases {
        let problems = Program::from_text(language, &source)
            .limits(limits)
            .expand()
            .unwrap()
            .problems;
        let message = problems.last().map(ToString::to_string).unwrap_or_default();
        assert!(
            message.contains("not enough memory") && message.contains(flag),
            "{source}: {message}"
        );
    }
}
