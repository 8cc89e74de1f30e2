//! Errors, what the run does after them, and limits.

use macrodbg::{Limits, Program};

use crate::support::expand;

/// Each source with its messages and its output.
fn reports(sources: &[&str]) -> String {
    let report = |source: &&str| {
        let expansion = expand("u", source);
        assert!(!expansion.problems.is_empty(), "no error in {source:?}");
        let messages: Vec<_> = expansion.problems.iter().map(ToString::to_string).collect();
        format!(
            "{}\noutput: {}\n",
            messages.join("\n"),
            expansion.output.trim()
        )
    };
    sources.iter().map(report).collect::<Vec<_>>().join("\n")
}

#[test]
fn bad_tokens_are_reported() {
    insta::assert_snapshot!(reports(&[
        "auto a= #;",
        "auto _a= 1;",
        "auto a= 2 × 3;",
        "auto a= \"open;\nauto b= 1;",
        "auto a= \"\\q\";",
        "auto a= 'ab';",
        "auto a= 1; /* /* */",
        "?macro <? M:expr ?> -> <? ` ?>",
    ]));
}

#[test]
fn faulty_definitions_are_reported() {
    insta::assert_snapshot!(reports(&[
        "?macro <? while:block ?> -> <? ?> auto kept= 1;",
        "?macro <? 7:expr ?> -> <? ?>",
        "?macro <? M:type ?> -> <? ?>",
        "?macro <? M:expr ?a:number ?> -> <? ?>",
        "?macro <? M:expr ?a ?> -> <? ?>",
        "?macro <? M:expr ?a:ty ?a:ty ?> -> <? ?>",
        "?macro <? M:expr ??a ?> -> <? ?>",
        "?macro <? M:expr <? ?> ?> -> <? ?>",
        "?macro <? M:expr ?> -> <? <? ?> ?>",
        "?macro <? M:expr ?r:rep<? a ?><? , , ?> ?> -> <? ?>",
        "?macro <? M:expr ?r:rep<? a ?> ?> -> <? ?r<? ?><? ?r ?> ?>",
        "?macro <? M:expr ?r:rep<? ?e:expr ?> ?e:expr ?> -> <? ?>",
        "?macro <? M:expr ?o:opt<? a ?> a ?> -> <? ?>",
        "?macro <? M:expr ?r:rep<? a ?><?,?> , ?> -> <? ?>",
        "?macro <? M:expr ?> <? ?>",
        "?macro <? M:expr ?> -> <? 1",
        "?macro <? M:expr ?> -> <? 1 ?>\n?macro <? M:expr ?> -> <? 2 ?> auto a= M;",
        "auto a= 1; ?macro <? M:block ?> -> <? a; b; ?> auto b= 2;",
        "?macro <? M:expr ?> -> <? 1 ?> import \"late.u\" auto a= M;",
        "auto a= 1; import \"late.u\"\nauto b= 2;",
    ]));
}

#[test]
fn faulty_calls_are_reported() {
    insta::assert_snapshot!(reports(&[
        "?macro <? M:expr ( ?r:rep<? ?i:ident ?><?,?> ) ?> -> <? 1 ?>\nauto a= M( x y ); auto b= M( x, ); auto c= M();",
        "?macro <? M:expr ( ?e:expr ) ?> -> <? ?e ?>\nauto a= M( M( 1 + ) ); auto b= M(",
        "?macro <? M:expr ?r:rep<? ?o:opt<? a ?> ?> ! ?> -> <? 1 ?>\nauto a= M a b !;",
        "?macro <? M:expr ?> -> <? ?lost ?>\nauto a= M;",
        "?macro <? M:expr ?o:opt<? ( ?e:expr ) ?> ?> -> <? ?e ?>\nauto a= M( 1 );",
        "?macro <? M:expr ?i:ident ?> -> <? ?i<? ?> ?>\nauto a= M x;",
        "?macro <? M:expr ?> -> <? ?>\nauto a= M;",
        "?macro <? M:block ?> -> <? a() b(); ?>\nfn F() { M }",
        "?macro <? M:expr () ?> -> <? 1 ?>\n?macro <? N:expr ?> -> <? M ?>\nauto a= N();",
    ]));
}

#[test]
fn an_error_suggests_the_name_that_was_meant() {
    let definition = "?macro <? unless:block ( ?test:expr ) ?b:block ?> -> <? if( !?tset ) ?b ?>";
    let cases = [
        ("fn F() { unless( a ) { b; } }", "did you mean ?test?"),
        ("fn F() { unles( a ) { b; } }", "did you mean unless?"),
        ("struct S { unless( a ) { b; } }", "only in block context"),
    ];
    for (code, help) in cases {
        let error = expand("u", &format!("{definition} {code}")).problems[0].to_string();
        assert!(error.contains(help), "{error}");
    }
}

#[test]
fn wrong_expansions_after_else_are_reported() {
    for result in [
        "",
        "a();",
        "{} {}",
        "{} label x",
        "unsafe {}",
        "Block Block",
        "while( x ) {}",
    ] {
        let definitions = format!(
            "?macro <? Block:block ?> -> <? {{}} ?> ?macro <? M:block ?> -> <? {result} ?>"
        );
        let problems = expand(
            "u",
            &format!("{definitions} fn F() {{ if( x ) {{}} else M }}"),
        )
        .problems;
        let is_reported = matches!(&problems[..], [only] if only.message.starts_with("after else"));
        assert!(is_reported, "for {result:?}: {problems:?}");
    }
}

#[test]
fn code_that_does_not_parse_is_reported_once_and_copied() {
    let cases = [
        ("fn F() { a b; ONE; }", "expected `;`, found `b`"),
        (
            "fn F() { f( 1, ); ONE; }",
            "expected an expression, found `)`",
        ),
        ("fn F() { ; ONE; }", "expected a statement, found `;`"),
        (
            "fn F() { if( a b ) { x; } else { y; } ONE; }",
            "expected `)`, found `b`",
        ),
        (
            "fn F() { switch( a ) { 1 { b; } } ONE; }",
            "expected `->`, found `{`",
        ),
        (
            "fn F() { x= ( c ?a : b ); ONE; }",
            "expected `)`, found `?a`",
        ),
        (
            "struct S { i32; i32 b= ONE; }",
            "expected an identifier, found `;`",
        ),
        ("} auto a= ONE;", "expected a declaration, found `}`"),
        (
            "fn F() { { { ONE;",
            "expected `}`, found the end of the text",
        ),
    ];
    for (code, message) in cases {
        let expansion = expand("u", &format!("?macro <? ONE:expr ?> -> <? 1 ?>{code}"));
        let messages: Vec<_> = expansion
            .problems
            .iter()
            .map(|problem| problem.message.as_str())
            .collect();
        assert_eq!(messages, [message], "in {code:?}");
        assert_eq!(expansion.output, code.replace("ONE", "1"));
    }
}

#[test]
fn runaway_programs_are_stopped() {
    let mut limits = Limits::default();
    (limits.memory, limits.nesting) = (8 << 20, 100);
    let level = |n: usize| {
        format!(
            "?macro <? L{n}:block ?> -> <? {} ?>",
            format!("L{} ", n + 1).repeat(9)
        )
    };
    let cases = [
        (
            "?macro <? M:expr ?> -> <? M + M ?> auto a= M;".into(),
            "M passed Ü's depth limit of 10",
        ),
        (
            (0..8).map(level).collect::<String>() + "?macro <? L8:block ?> -> <? ?> fn F() { L0 }",
            "32767 expansions",
        ),
        (
            format!(
                "?macro <? M:expr(?e:expr) ?> -> <? M({}0) ?> auto a= M(0);",
                "?e+".repeat(20)
            ),
            "memory limit",
        ),
        (
            format!("auto a= {}", "(".repeat(101)),
            "the bracket ( passed the nesting limit",
        ),
        (
            format!(
                "?macro <? M:expr ?e:expr ?> -> <? 1 ?> auto a= {}",
                "M ".repeat(101)
            ),
            "M passed the nesting limit",
        ),
        (
            format!("?macro <? M:expr {}", "?o:opt<? a ".repeat(101)),
            "nesting limit",
        ),
    ];
    for (source, message) in cases {
        let problems = Program::from_text("u", &source)
            .limits(limits)
            .expand()
            .unwrap()
            .problems;
        assert!(
            matches!(&problems[..], [only] if only.message.contains(message)),
            "{message}: {problems:?}"
        );
    }
}

#[test]
fn a_flood_of_errors_ends_the_run() {
    let problems = expand("u", &"a;\n".repeat(5000)).problems;
    assert_eq!(problems.len(), 1001);
    assert!(problems[1000].to_string().contains("giving up"));
}

#[test]
fn definitions_on_the_command_line_are_refused() {
    let error = Program::from_text("u", "")
        .define("A", "1")
        .expand()
        .unwrap_err();
    assert!(error.to_string().contains("-D"));
}
