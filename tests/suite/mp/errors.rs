use super::check_errors;
use crate::support::expand;

#[test]
fn a_failed_call_yields_its_own_text() {
    let copied = [
        ("@GHOST(1)", "00"),
        ("@PURGE(GHOST)", "00"),
        ("a @ b @0", "01 01"),
        ("@@LEN(x)", "01"),
        ("@ext @Go", "02 02"),
        ("@EVAL 1", "03"),
        ("@OUT(open @GHOST", "03"),
        ("@SET(A)@EQS(a)@SUBSTR(a,1)", "03 03 03"),
        ("@EQS(@MACRO(M)LOCAL @1(),x)", "03"),
        ("@METACHAR()", "03"),
        ("@MACRO(M)LOCAL L", "03"),
        ("@IF(1)THENCE(a)FI", "04"),
        ("@IFDEF(A)THEN(a)ELSE(b)FIN", "05"),
        (
            "@SET(9A,1)@IFDEF()THEN()FI@PURGE(A,)@DEF(A B)()",
            "07 07 07 07",
        ),
        (
            "@MACRO(M(A,,B))()@MACRO(M)LOCAL A,B()@MACRO(M)LOCAL()@MATCH(A,)(x)",
            "07 07 07 07",
        ),
        ("@COLOR(0)@COLOR()", "08 08"),
        ("@(never closed @GHOST", "09"),
        ("@EXIST( )@MACROLIB()", "10 10"),
        (
            "@SET(if,1)@MACRO(M(Out))()@MACRO(M)LOCAL DEF()@MATCH(A,IN)(x)",
            "17 17 17 17",
        ),
        ("@MACRO(M(A,A))()", "18"),
        (
            "@EVAL()@EVAL(A)@EVAL(12B)@EVAL(1 2)@EVAL(1=1)@REPEAT(x)(y)",
            "19 19 19 19 19 19",
        ),
        ("@SET(A,1%0)", "20"),
        ("@METACHAR(a)@METACHAR( )@METACHAR(')", "24 24 24"),
        ("@SYSTEM(exit)", "-"),
    ];
    check_errors("mp", &copied.map(|(source, codes)| (source, codes, source)));
}

#[test]
fn the_run_goes_on_after_an_error() {
    check_errors(
        "mp",
        &[
            ("@LEN(@GHOST)", "00", "6H"),
            ("@MACRO(IN_)(@P)@MACRO(M(P))(@IN_)@M(1)", "00", "@P"),
            ("@IF(1)(@LEN(a))", "04", "@IF(1)(1H)"),
            ("@DEFINE(A)(@INCLUDE(x))[@A]", "15", "[@INCLUDE(x)]"),
            (
                "@EVAL(10005H) @EVAL(-10005H) @SUBSTR(abc,10002H,10001H)",
                "21 21 21 21",
                "5H -5H b",
            ),
            ("@IF(1)THEN(@EXIT)FI", "22", "@EXIT"),
            ("@MACRO(P(A,B))()@P(1)@P @LEN(a)", "23 23", "@P(1)@P 1H"),
            ("@MACRO(P(A,B))(<@A|@B>)@P(@P(1),2)", "23", "<@P(1)|2>"),
            ("@SET(N,0)@WHILE(1)(@SET(N,@N+1))@N", "25", "0FFFFH"),
        ],
    );
}

#[test]
fn a_long_line_is_cut_with_one_error() {
    let line = |count| "é".repeat(count) + "\n";
    let source = [line(4096), line(9000), line(1), "@REPEAT(5000)(é)\n".into()].concat();
    check_errors(
        "mp",
        &[(
            &source,
            "06 06",
            &[line(4096), line(4096), line(1), line(4096)].concat(),
        )],
    );
}

#[test]
fn messages_show_the_place_and_the_calls() {
    let sources = [
        "@MACRO(INNER)(DB @SIZE)\n@MACRO(OUTER(SIZE))(\n  @INNER\n)\n@OUTER(4)\n",
        "@MACRO(PAIR[A,B])(@A@B)\n@PAIR[@PAIR[1,2]]\n",
        "@SET(ZERO,0)\n@IF(8/@ZERO)THEN(x)FI\n",
        "@SET(N,2)\n@WHILE(@N > 1)(\n)\n",
        "@IF(1)THEN(x)\nmail me @ home\n",
        "@SYSTEM(make all)",
    ];
    let problems = sources
        .iter()
        .flat_map(|source| expand("mp", source).problems);
    insta::assert_snapshot!(
        problems
            .map(|problem| format!("{problem}\n\n"))
            .collect::<String>()
    );
}
