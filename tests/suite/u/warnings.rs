//! Warnings: each mistake is found at its place, and correct code gets none.

use crate::stdl::warnings::findings;

/// Each case is a macro `M`, as its pattern and its result, then code, and the warning if any.
/// The result is on line 2 and the code on line 3.
#[track_caller]
fn check(cases: &[(&str, &str, &str, &str)]) {
    for (pattern, result, code, expected) in cases {
        let source = format!("?macro <? {pattern} ?> -> <?\n{result} ?>\n{code}");
        assert_eq!(
            findings(&[("main.u", &source)]).join(", "),
            *expected,
            "in {source:?}"
        );
    }
}

#[test]
fn a_name_that_lacks_its_question_marks_is_reported() {
    let list = "M:expr ( ?all:rep<? ?x:expr ?><?,?> )";
    check(&[
        ("M:expr ( ?x:expr )", "1 + x", "", "2:5 bare-parameter"),
        (list, "f( ?all<? x ?><?,?> )", "", "2:11 bare-parameter"),
        ("M:expr ( ?n:expr )", "a.n() + b::n", "", ""),
        ("M:expr ( ?n:ident )", "a.n", "", "2:3 bare-parameter"),
        (list, "f( x, ?all )", "", ""),
        ("M:expr ( ?x:expr )", "P{ .x= ?x }", "", ""),
        ("M:block", "auto mut ??n= 0; ++n;", "", "2:20 bare-label"),
        ("M:block", "auto ??n= n; n= ??n.n + 1;", "", ""),
        ("M:block", "auto ??n= 0; auto n= ??n; f( n );", "", ""),
    ]);
}

#[test]
fn a_variable_out_of_scope_is_a_warning_until_it_is_an_error() {
    check(&[
        ("M:expr", "?x", "", "2:1 undefined-variable"),
        ("M:expr ?i:ident", "?i<? a ?>", "", "2:1 undefined-variable"),
        ("M:expr", "?x", "auto a= M;", "2:1 error"),
    ]);
}

#[test]
fn a_local_that_hides_the_callers_variable_is_reported() {
    let (pattern, copy) = ("M:block ( ?e:expr )", "{ var i32 t= 0; f( t, ?e ); }");
    let (each, looped) = ("M:block ?b:block", "for( auto mut i= 0; i < 3; ++i ) ?b");
    check(&[
        (
            pattern,
            copy,
            "fn F( i32 t ) { M( t + 1 ) }",
            "2:11 hidden-name",
        ),
        (
            each,
            looped,
            "fn F() { auto i= 7; M { g( i ); } }",
            "2:15 hidden-name",
        ),
        // The macro offers the name to its argument.
        (
            each,
            looped,
            "fn G( i32 i ) {} fn F() { { auto i= 1; } M { g( i ); } }",
            "",
        ),
        (
            each,
            looped,
            "fn F( i32 i ) { M { auto i= 1; g( i ); } }",
            "",
        ),
        (pattern, copy, "fn F( P t ) { M( p.t ) }", ""),
        (
            pattern,
            "{ auto t= ?e; f( t ); }",
            "fn F( i32 t ) { M( t ) }",
            "",
        ),
        (
            pattern,
            "{ auto t= 0; } f( ?e );",
            "fn F( i32 t ) { M( t ) }",
            "",
        ),
    ]);
}

#[test]
fn a_result_that_does_not_mean_what_it_shows_is_reported() {
    let list = "M:expr ( ?all:rep<? ?x:expr ?><?,?> )";
    check(&[
        (list, "?all<? ?x ?><?+?> / 2", "", "2:1 precedence"),
        (list, "!?all<? ?x ?><?&&?>", "", "2:2 precedence"),
        (
            list,
            "0 + ?all<? ?x ?><?+?> - 2 + ( ?all<? ?x ?><?+?> ) * 2",
            "",
            "",
        ),
        ("M:expr", "a; b", "auto x= M + M;", "2:2 dropped-tokens"),
        ("M:expr", "a;", "auto x= M;", ""),
    ]);
}

#[test]
fn a_call_that_was_only_copied_is_reported_unless_a_function_has_its_name() {
    let (square, check_it) = ("Square:expr ( ?x:expr )", "verify:block ( ?x:expr )");
    check(&[
        (
            square,
            "?x",
            "auto a= Squre( 1 ) + Squre( 2 );",
            "3:9 undefined-macro",
        ),
        (
            square,
            "?x",
            "auto a= Square( square( 1 ) );",
            "3:17 undefined-macro",
        ),
        (
            square,
            "square( ?x )",
            "auto a= Square( 1 ); fn square( i32 x );",
            "",
        ),
        (square, "?x", "auto a= Other( 1 ) + x.Squre( 2 );", ""),
        (
            check_it,
            "?x;",
            "fn F() { return verify( a ); }",
            "3:17 wrong-context",
        ),
        (
            check_it,
            "?x;",
            "fn verify( bool b ); auto a= verify( b );",
            "",
        ),
    ]);
}
