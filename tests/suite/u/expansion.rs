//! Programs that expand without an error.

use std::collections::HashSet;

use super::{check, check_statements};
use crate::support::{Folder, check_outputs, expand};

const GRAMMAR: &str = include_str!("grammar.u");

#[test]
fn calls_are_found_wherever_an_expression_may_stand_and_nowhere_else() {
    let source = format!(
        "?macro <? HOLE:expr ?> -> <? filled ?>?macro <? Name:expr ?> -> <? wrong ?>{GRAMMAR}"
    );
    let (comment, code) = GRAMMAR.split_once('\n').unwrap();
    check_outputs(
        "u",
        &[(
            &source,
            &format!("{comment}\n{}", code.replace("HOLE", "filled")),
        )],
    );
}

#[test]
fn the_whole_grammar_can_be_a_result_or_a_fragment() {
    let code: String = GRAMMAR
        .lines()
        .skip(2)
        .flat_map(|line| [line, "\n"])
        .collect();
    check(
        &format!("?macro <? ALL:namespace ?> -> <? {code} ?>"),
        &[("ALL", &code)],
    );
    let functions = &code[code.find("fn Statements").unwrap()..];
    check(
        "?macro <? FN:namespace ?n:ident () ?b:block ?> -> <? fn ?n() ?b ?>",
        &[(
            &functions
                .replace("\nfn ", "\nFN ")
                .replacen("fn ", "FN ", 1),
            functions,
        )],
    );
}

#[test]
fn the_place_of_a_name_chooses_among_the_contexts() {
    let definitions = "
        ?macro <? It:namespace ?> -> <? type N= n; ?>   ?macro <? It:class ?> -> <? C c; ?>
        ?macro <? It:block ?> -> <? b(); ?>             ?macro <? It:expr ?> -> <? e ?>
        ?macro <? Nil:namespace ?> -> <? ?>  ?macro <? Nil:class ?> -> <? ?>  ?macro <? Nil:block ?> -> <? ?>";
    check(
        definitions,
        &[
            (
                "It namespace S { It }",
                "type N= n; namespace S { type N= n; }",
            ),
            (
                "class K { It public: It i32 f= It; }",
                "class K { C c; public: C c; i32 f= e; }",
            ),
            ("fn F() { It -It; (It); }", "fn F() { b(); -e; (e); }"),
            ("auto f= lambda() { It };", "auto f= lambda() { b(); };"),
            (
                "Nil struct S { Nil } fn F() { Nil Nil }",
                "struct S {} fn F() {}",
            ),
        ],
    );
}

#[test]
fn a_fragment_ends_where_the_grammar_says() {
    let definitions = "
        ?macro <? E:block ?all:rep<? ?e:expr ?> ; ?> -> <? ?all<? Got( ?e ); ?> ?>
        ?macro <? T:block ?all:rep<? ?t:ty ?> ; ?> -> <? ?all<? type Got= ?t; ?> ?>
        ?macro <? I:block ?all:rep<? ?i:ident ?> ; ?> -> <? ?all<? got.?i; ?> ?>
        ?macro <? B:block ?e:expr ?b:block ?> -> <? while ?e ?b ?>
        ?macro <? Odd:expr ) ; ?e:expr ] ?> -> <? ?e ?>";
    check_statements(
        definitions,
        &[
            ("E a - b c (d) !e;", "Got(a - b); Got(c(d)); Got(!e);"),
            (
                "E 1u x \"s\" u8 1 .y;",
                "Got(1u); Got(x); Got(\"s\"); Got(u8); Got(1 .y);",
            ),
            (
                "E S{ .a= 1 } S{} lambda() { return; } z;",
                "Got(S{.a=1}); Got(S{}); Got(lambda(){return;}); Got(z);",
            ),
            ("E Odd ) ; 1 ] 2;", "Got(1); Got(2);"),
            (
                "T a (b) [c, 1] fn() : d& e;",
                "type Got=a; type Got=(b); type Got=[c,1]; type Got=fn():d&; type Got=e;",
            ),
            ("I while größe;", "got.while; got.größe;"),
            ("B n { Go(); }", "while(n) { Go(); }"),
            ("B S{} {.x= 1} { Go(); }", "while(S{}{.x=1}) { Go(); }"),
        ],
    );
}

#[test]
fn groups_are_matched_and_walked() {
    let definitions = "
        ?macro <? Pairs:block ?xs:rep<? ?x:ident ?> / ?ys:rep<? ?y:ident ?> ; ?>
            -> <? ?xs<? ?ys<? P( ?x, ?y ); ?> ?> ?>
        ?macro <? Twice:block ( ?xs:rep<? ?x:ident ?><?,?> ) ?> -> <? ?xs<? ?xs<? ?x ?><?*?> ?><?+?>; ?>
        ?macro <? Bare:block ( ?xs:rep<? ?x:expr ?><?,?> ) ?o:opt<? + ?y:expr ?> ; ?> -> <? f( ?xs ) ?o * 2; ?>
        ?macro <? Hide:block ?n:ident ?in:rep<? @ ?n:ident ?o:opt<? ! ?> ?> ?> -> <? ?n ?in<? . ?n ?o<? (?n) ?> ?>; ?>
        ?macro <? Lazy:block ?o:opt<? ! ?> ?> -> <? ?o<? ?unknown ?> ?>";
    check_statements(
        definitions,
        &[
            ("Pairs a b / c d;", "P(a,c); P(a,d); P(b,c); P(b,d);"),
            ("Pairs a / ;", ""),
            ("Twice( a, b )", "a*b + a*b;"),
            ("Bare( a + b, c ) + d - e;", "f( a + b, c ) + d - e * 2;"),
            ("Bare();", "f() * 2;"),
            ("Hide a @b! @c", "a.b(b).c;"),
            ("Lazy", ""),
        ],
    );
}

#[test]
fn added_parentheses_stay_only_where_they_matter() {
    let definitions = "
        ?macro <? Id:expr ( ?e:expr ) ?> -> <? ?e ?>
        ?macro <? Half:expr ( ?e:expr ) ?> -> <? ?e / 2 ?>
        ?macro <? Neg:expr ( ?e:expr ) ?> -> <? -?e ?>
        ?macro <? Via:expr ( ?e:expr ) ?> -> <? Half ?e ?>
        ?macro <? Deep:expr ( ?e:expr ) ?> -> <? Id( Half( Id( ?e ) ) ) ?>
        ?macro <? Pick:expr ( ?e:expr ) ?> -> <? ( ?e ? ?e : f ?e ) ?>
        ?macro <? Array:expr ?> -> <? [ i32, 2 ]( z ) ?>
        ?macro <? First:expr ?> -> <? a + b, dropped ) ?>
        ?macro <? Uses:block ( ?e:expr ) ?> -> <? ++?e; ?e= ?e; halt if ?e; var T v ?e, w[ ?e, -?e ]; return ?e; ?>";
    check_statements(
        definitions,
        &[
            ("Id( a + b );", "a + b;"),
            (
                "Id( a + b ) + Id( c ) + Id( Id( -d ) );",
                "(a + b) + c + (-d);",
            ),
            (
                "Id( a * b ).f( Id( c * d ) )[ Half( e ) ];",
                "(a * b).f( c * d )[ e / 2 ];",
            ),
            ("Id( !a ){ .x= 1 };", "(!a){ .x= 1 };"),
            ("Half( ( a + b ) );", "( a + b ) / 2;"),
            ("Neg( Neg( a ) );", "-(-a);"),
            ("Via( a + b );", "(a + b) / 2;"),
            ("1 + Deep( a - b );", "1 + ((a - b) / 2);"),
            ("1 + Pick( a < b );", "1 + ( a < b ? a < b : f(a < b) );"),
            ("First * 2;", "(a + b) * 2;"),
            (
                "Uses( a | b )",
                "++a|b; a|b= a|b; halt if(a|b); var T v(a|b), w[ (a|b), -(a|b) ]; return a|b;",
            ),
            (
                "var T t[ Half( a ), Half( a + b ), Id( (a) ) ];",
                "var T t[ a / 2, ((a + b) / 2), ((a)) ];",
            ),
            (
                "var T t[ Half( a ) + 1, Array, [ Id( x ) ] ];",
                "var T t[ ((a / 2) + 1), ([ i32, 2 ]( z )), [ x ] ];",
            ),
        ],
    );
}

#[test]
fn a_call_after_else_gives_one_statement() {
    let definitions = "
        ?macro <? when:block ?c:expr then ?b:block ?r:opt<? else ?a:if_alternative ?> ?> -> <? if ?c ?b ?r ?>
        ?macro <? Nil:block ?> -> <? ?>
        ?macro <? Plain:block ?> -> <? { a(); } ?>
        ?macro <? Passed:block ?> -> <? Nil Plain Nil ?>";
    check_statements(
        definitions,
        &[
            (
                "if( x ) {} else Plain b();",
                "if( x ) {} else { a(); } b();",
            ),
            ("if( x ) {} else Passed", "if( x ) {} else { a(); }"),
            (
                "when p then {} else when q then {} else Plain",
                "if(p) {} else if(q) {} else { a(); }",
            ),
        ],
    );
}

#[test]
fn expansions_nest_ten_deep() {
    let call = format!("auto a= {}x{};", "Up(".repeat(10), ")".repeat(10));
    let output = format!("auto a= {}x{};", "f(".repeat(10), ")".repeat(10));
    check(
        "?macro <? Up:expr ( ?e:expr ) ?> -> <? f( ?e ) ?>",
        &[(&call, &output)],
    );
}

#[test]
fn tokens_never_fuse() {
    let with =
        |result: &str, code: &str| format!("?macro <? M:expr(?e:expr)?>-><?{result}?>{code}");
    check_outputs(
        "u",
        &[
            (&with("?e.x", "auto a=M(1);"), "auto a=1 .x;"),
            (&with("?e", "auto a=M(1).x;"), "auto a=1 .x;"),
            (&with("?e", "fn F(){return M(x);}"), "fn F(){return x;}"),
            (&with("T</?e/>", "auto a=M(n)>b;"), "auto a=T</n/> >b;"),
            (
                &with("?e", "auto a=M(1.5e+3f)-M(\"s\"u8);"),
                "auto a=1.5e+3f-\"s\"u8;",
            ),
            (
                "?macro<?V:namespace(?t:ty)?n:ident?>-><?var?t?n;?>V(u8)n",
                "var u8 n;",
            ),
            (
                "?macro<?S:block(?o:opt<?-?>)?>-><?a-?o b;?>fn F(){S(-)}",
                "fn F(){a- - b;}",
            ),
        ],
    );
}

#[test]
fn expansions_are_laid_out_where_the_call_stood() {
    let source = include_str!("../../../samples/u/loops.u");
    let records = include_str!("../../../samples/u/records.u");
    let code = |source: &str| {
        let output = expand("u", source).output;
        output
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n")
    };
    insta::assert_snapshot!(format!("{}\n{}", code(source), code(records)));
}

#[test]
fn items_are_laid_out_by_how_they_end() {
    let cases = [
        ("f( 0 ?r<? , ?i ?> );", "f( 0, a, b );"),
        ("?r<? ?i(); ?>", "a();\n\tb();"),
        ("?r<? if( ?i ) ?b ?>", "if( a ) {}\n\tif( b ) {}"),
        (
            "switch( x ) { ?r<? ?i -> {}, ?> }",
            "switch( x ) {\n\t\ta -> {},\n\t\tb -> {},\n\t}",
        ),
    ];
    for (result, output) in cases {
        let definition =
            format!("?macro <? M:block ( ?r:rep<? ?i:ident ?> ) ?b:block ?> -> <? {result} ?>");
        let source = format!("{definition}fn F() {{\n\tM( a b ) {{}}\n}}");
        check_outputs("u", &[(&source, &format!("fn F() {{\n\t{output}\n}}"))]);
    }
}

#[test]
fn long_expansions_are_broken_into_lines() {
    let source = format!(
        "?macro <? L:expr(?r:rep<??x:expr?><?,?>)?>-><?f(?r)?>auto a= L({}0);",
        "0,".repeat(20_000)
    );
    let output = expand("u", &source).output;
    assert_eq!(output.matches('0').count(), 20_001);
    assert!(output.lines().all(|line| line.len() < 2000));
}

fn unique_names(output: &str) -> Vec<&str> {
    output
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| word.starts_with("_macro_ident_"))
        .collect()
}

#[test]
fn a_unique_name_is_one_within_an_expansion_and_meets_no_other() {
    let source = "
        ?macro <? Use:block ?i:ident ?> -> <? ?i= ??t; ?>
        ?macro <? Make:block ?> -> <? auto ??t= ??u; Use ??t ?>
        fn F() { _macro_ident_t_1; Make Make }";
    let output = expand("u", source).output;
    let names = unique_names(&output);
    assert_eq!((names[1], names[5]), (names[3], names[7]));
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), 7);
    assert_eq!(expand("u", &output).output, output);
}

#[test]
fn unique_names_in_namespaces_differ_between_files() {
    let source = "?macro <? Make:namespace ?> -> <? auto ??g= 0; ?> Make";
    let folder = Folder::with(&[("a.u", source), ("b.u", source)]);
    let [first, again, other] = ["a.u", "a.u", "b.u"].map(|name| folder.run(&["run", name]).stdout);
    assert_eq!(first, again);
    assert_ne!(unique_names(&first), unique_names(&other));
}

#[test]
fn the_name_of_a_variable_is_any_run_of_word_characters() {
    check(
        "?macro <? M:expr ( ?0:expr, ?_:ident, ?2я:ty ) ?> -> <? f</ ?2я />( ?0, ?_, ??7 ) ?>",
        &[(
            "auto a= M( 1, b, T );",
            "auto a= f</T/>( 1, b, _macro_ident_7_1 );",
        )],
    );
}

#[test]
fn a_statement_that_would_start_with_mixin_keeps_its_parentheses() {
    let definitions = "?macro <? Run:block ( ?e:expr ) ?> -> <? ?e; ?>
        ?macro <? Set:block ( ?e:expr ) ?> -> <? ?e= 1; ?e.F(); g( ?e ); ?>
        ?macro <? Gen:expr ?> -> <? mixin( s ) ?>
        ?macro <? Dot:expr ( ?e:expr ) ?> -> <? ?e.F() ?>";
    check_statements(
        definitions,
        &[
            ("Run( mixin( s ) )", "(mixin( s ));"),
            ("Run( mixin( s ) + 1 )", "(mixin( s ) + 1);"),
            ("Run( 1 + mixin( s ) )", "1 + mixin( s );"),
            ("Run( ( mixin( s ) ) )", "( mixin( s ) );"),
            (
                "Set( mixin( s ) )",
                "(mixin( s ))= 1; (mixin( s )).F(); g( mixin( s ) );",
            ),
            (
                "Gen; Gen.x= Gen;",
                "(mixin( s )); (mixin( s )).x= mixin( s );",
            ),
            ("Run( Gen ) Run( a )", "(mixin( s )); a;"),
            ("Run( Dot( Gen ) )", "(mixin( s ).F());"),
            ("Dot( mixin( s ) + 1 );", "(mixin( s ) + 1).F();"),
            ("mixin( s );", "mixin( s );"),
        ],
    );
}

#[test]
fn a_definition_stays_if_a_mixin_may_call_it() {
    let definitions = [
        "?macro <? Inner:expr ?> -> <? 1 /* one */ ?>",
        "?macro <? Outer:expr ?> -> <? Inner ?>",
        "?macro <? Out:expr ?> -> <? 2 ?>",
    ];
    let cases = [
        (r#"mixin( "auto b=\nOuter;" );"#, [true, true, false]),
        (r#"auto s= "Inner"; mixin( s );"#, [true, false, false]),
        (r#"mixin( "Outer_ xOut" );"#, [false; 3]),
        (r#"auto s= "Outer"; // mixin"#, [false; 3]),
    ];
    for (code, stays) in cases {
        let output = expand(
            "u",
            &format!("{}\nauto a= Outer; {code}", definitions.join("\n")),
        )
        .output;
        assert_eq!(
            definitions.map(|it| output.contains(it)),
            stays,
            "with {code}"
        );
        assert!(output.ends_with(&format!("auto a= 1; {code}")), "{output}");
    }
}
