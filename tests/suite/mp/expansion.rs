use macrodbg::Program;

use crate::support::{check_outputs, expand};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_outputs("mp", cases);
}

#[test]
fn text_without_calls_is_unchanged() {
    let long = "a line of plain text, (unbalanced\n".repeat(2000);
    check(&[
        ("", ""),
        ("größe ) 100% '\n\n\tend", "größe ) 100% '\n\n\tend"),
        (&long, &long),
    ]);
}

#[test]
fn arguments_are_cut_at_their_delimiters() {
    check(&[
        (
            "@MACRO(P(A,B))(<@A|@B>)@P(1,2)@P \t( 1 , 2 )@P(,)",
            "<1|2>< 1 | 2 ><|>",
        ),
        (
            "@MACRO(P(A,B))(<@A|@B>)@P(1,2,3)@P((1,2),3)",
            "<1|2,3><(1,2)|3>",
        ),
        ("@MACRO(P { A ; B })(<@A|@B>)@P{x;y}", "<x|y>"),
        ("@MACRO(P A B)(<@A|@B>)@P x\n  y z", "<x|y> z"),
        ("@MACRO(P A=B)(<@A|@B>)@P x =y.@P u= v", "<x |y.<u|>> v"),
        ("@MACRO(P A)(<@A>)@LEN(@P abc)", "5H"),
        ("@MACRO(P A(B))(<@A|@B>)@P f(g(x))", "<f|g(x)>"),
        ("@MACRO(P«A·B»)(<@A|@B>)@P«ä·ö»", "<ä|ö>"),
        ("@MACRO(P())(none)@P()", "none"),
    ]);
}

#[test]
fn delimiters_inside_nested_calls_do_not_count() {
    let pair = "@MACRO(P[A,B])(<@A|@B>)";
    for (call, output) in [
        ("@P[@P[1,2],@P[3,4]]", "<<1|2>|<3|4>>"),
        ("@P[1@1,2,@(],)]", "<1,2|],>"),
        ("@P[1@'one, or two',2]", "<1|2>"),
        ("@DEFINE(C)(,)@P[1@C@''2,3]", "<1,2|3>"),
        ("@EQS(@P[1,2],<1|2>)", "-1"),
        (
            "@MACRO(W A B)(<@A|@B>)@W @IF (0) THEN (x) ELSE (y) FI z",
            "<y|z>",
        ),
    ] {
        check(&[(&format!("{pair}{call}"), output)]);
    }
}

#[test]
fn arguments_are_expanded_once_before_the_body() {
    check(&[
        (
            "@SET(N,0)@MACRO(UP)(@SET(N,@N+1)@N)@MACRO(P(A,B,C))(@C@A@A)@P(@UP,@UP,@UP)",
            "3H1H1H",
        ),
        ("@MACRO(P(A))(@A)@P(@(@P(x)))", "@P(x)"),
        ("@MACRO(P(A))(@DEFINE(A)(global)@A )@P(own)@A", "own global"),
    ]);
}

#[test]
fn labels_count_in_hexadecimal_and_wrap() {
    check(&[
        ("@MACRO(M) local x y (@y@x )@M@M", "y01x00 y03x02 "),
        (
            "@MACRO(M)LOCAL L(@DEFINE(S)(@L))@REPEAT(256)(@M)@S @M@S",
            "LFF L0100",
        ),
        (
            "@MACRO(M)LOCAL L(@DEFINE(S)(@L))@REPEAT(0FFFFH)(@M)@M@S @M@S",
            "LFFFF L00",
        ),
        (
            "@DEFINE(N)(K)@MACRO(@N@1[X])LOCAL @SUBSTR(ab,2,1)(@X@b)@K[1]",
            "1b00",
        ),
    ]);
}

#[test]
fn macros_call_and_redefine_themselves() {
    check(&[
        (
            "@MACRO(F(N))(@IF(@N<2)THEN(1)ELSE(@EVAL(@N*@F(@EVAL(@N-1))))FI)@F(5)",
            "78H",
        ),
        ("@MACRO(M)(@MACRO(M)(later)first )@M@M", "first later"),
        ("@MACRO(M)(@PURGE(M)runs on)@M@IFDEF(M)THEN(!)FI", "runs on"),
    ]);
}

#[test]
fn a_body_is_read_with_the_definitions_of_each_call() {
    check(&[
        (
            "@MACRO(M)(@P[1,2] )@MACRO(P[A])(@A)@M@MACRO(P[A,B])(@B)@M@SET(P,3)@M",
            "1,2 2 3H[1,2] ",
        ),
        (
            "@MACRO(M)(@EQS(@P[,],))@MACRO(P[A])()@M@DEFINE(P)()@M",
            "-100",
        ),
        (
            "@SET(X,0)@MACRO(MAKE(P))(@MACRO(M(@P))(@X))@MAKE(X)@M(1)@MAKE(Y)@M(1)",
            "10H",
        ),
        (
            "@REPEAT(2)(@ALLPURGE@IFUNDEF(B)THEN(@SET(A,1))FI@SET(B,2)@A@B)",
            "1H2H1H2H",
        ),
    ]);
}

#[test]
fn a_second_metacharacter_calls_the_name_that_a_call_gives() {
    check(&[
        (
            "@DEFINE(A)( B )@DEFINE(B)(C)@DEFINE(C)(end)@@A @@@A",
            "C end",
        ),
        ("@DEFINE(OP)(len)@@OP(four)", "4H"),
        ("@MACRO(PICK(N))(F@N)@MACRO(F2(X))([@X])@@PICK(2)(y)", "[y]"),
    ]);
}

#[test]
fn names_keep_their_case_and_31_characters() {
    let (stem, many) = (
        "n".repeat(31),
        (0..40)
            .map(|n| format!("P{n}"))
            .collect::<Vec<_>>()
            .join(","),
    );
    check(&[
        ("@def(a)(1)@Def(A)(2)@a@A", "12"),
        (&format!("@DEFINE({stem}x)(same)@{stem}yz"), "same"),
        (
            "@MACRO(M(first_parameter,other_parameter))(@other_parameter)@M(1,2)",
            "2",
        ),
        (&format!("@MACRO(M({many}))(@P39@P0)@M({many})"), "P39P0"),
        ("@DEFINE(THEN)(1)@DEFINE(DL)(2)@THEN@DL", "12"),
    ]);
}

#[test]
fn match_splits_the_expanded_text() {
    check(&[
        ("@MATCH(A:B/C)(1:2/3/4)@C @B @A", "3/4 2 1"),
        ("@MATCH(A,B)((1,2), 3)[@A][@B]", "[(1,2)][ 3]"),
        ("@MATCH(A,B,C)(1)[@A][@B][@C]", "[1][][]"),
        ("@MATCH( A B )(x \n y z)[@A][@B]", "[x][y z]"),
        ("@DEFINE(L)(@(p,q))@MATCH(A,L)(@L)@L@A", "qp"),
    ]);
}

#[test]
fn comments_brackets_and_escapes_quote() {
    check(&[
        ("a@'note'b@' to the end\nc", "abc"),
        ("@(@LEN(x) @1) @'gone'.)", "@LEN(x) ) ."),
        ("@2@@ @1é @LEN(@1(@')'x)", "@@ é 2H"),
        ("@IF(1) @'why' THEN(yes)FI", "yes"),
    ]);
}

#[test]
fn the_metacharacter_changes_but_not_beyond_a_body() {
    check(&[
        ("@IF(1)THEN(@METACHAR(#!))FI#LEN(@)", "1H"),
        ("@MACRO(M)(@METACHAR(#)#LEN(ab))@M @LEN(#)", "2H 1H"),
        ("@MACRO(M)(@LEN(abc))@METACHAR(§)§M © §LEN(©)", "3H © 2H"),
    ]);
}

#[test]
fn expressions_follow_their_precedence() {
    let cases = [
        ("2+3*4", "0EH"),
        ("(2+3)*4", "14H"),
        ("11B+17o+17Q+11d+011+1bh", "52H"),
        ("-7/2", "-3H"),
        ("-7%2", "-1H"),
        ("1<<2+1", "8H"),
        ("1<<32", "0H"),
        ("1<<-1", "0H"),
        ("-1>>28", "0FH"),
        ("6&3|8^1", "0BH"),
        ("1<2==-1", "-1H"),
        ("(2>=3)+(2<=3)+(2!=3)+(2>3)", "-2H"),
        ("!0+!7", "-1H"),
        ("~0", "0FFFFH"),
        ("~-1", "0H"),
        ("high 0ABCDH+Low(100H+1)", "0ACH"),
        ("4000H*100H/200H", "2000H"),
        ("80000000H/-1+80000000H", "0H"),
        (" +\n5 ", "5H"),
    ];
    for (expression, value) in cases {
        check(&[(&format!("@EVAL({expression})"), value)]);
    }
}

#[test]
fn strings_are_measured_and_cut_in_bytes_and_compared_by_characters() {
    check(&[
        ("@LEN()@LEN( ä,日 )", "0H8H"),
        ("@SUBSTR(añejo,2,3)|@SUBSTR(abc,3,9)", "ñe|c"),
        (
            "[@SUBSTR(abc,0,1)@SUBSTR(abc,4,1)@SUBSTR(abc,1,0)@SUBSTR(abc,1,-1)]",
            "[]",
        ),
        ("@EQS(a,a)@EQS(a, a)@NES(a,A)@NES(,)", "-100-100"),
        ("@LTS(ab,abc)@LTS(b,b)@LES(b,b)@LES(c,b)", "-100-100"),
        ("@GTS(a,Z)@GTS(b,b)@GES(b,b)@GES(,b)", "-100-100"),
    ]);
}

#[test]
fn conditions_expand_one_branch() {
    check(&[
        (
            "@IF(2)THEN(y)ELSE(@NONE)FI@if (0)\nthen (@NONE)\nelse (n)\nfi@IF(0)THEN(x)FI",
            "yn",
        ),
        (
            "@DEFINE(E)()@IFDEF( E )THEN(y)FI@IFUNDEF(E)THEN(x)ELSE(z)FI",
            "yz",
        ),
        (
            "@MACRO(M(P))(@IFDEF(P)THEN(p)FI@IFDEF(LEN)THEN(l)FI@IFDEF(M)THEN(m)FI)@M(1)",
            "m",
        ),
        (
            "@SET(A,1)@SET(B,2)@SET(C,3)@PURGE(A, B)@IFDEF(B)THEN(b)FI@C@ALLPURGE@IFDEF(C)THEN(c)FI",
            "3H",
        ),
    ]);
}

#[test]
fn loops_run_until_their_end_or_an_exit() {
    check(&[
        ("@SET(I,2)@WHILE(@I)(@I@SET(I,@I-1))", "2H1H"),
        (
            "@REPEAT(2)(@REPEAT(2)(a)b)@REPEAT(0)(x)@REPEAT(-1)(x)",
            "aabaab",
        ),
        ("@SET(I,0)@WHILE(@I<0FFFFH)(@SET(I,@I+1))@I", "0FFFFH"),
        ("@REPEAT(2)(<@WHILE(1)(a@IF(1)THEN(@EXIT)FI b)>)", "<a><a>"),
        ("@MACRO(M)(a@EXIT b)@REPEAT(2)(@M)@LEN(@M)", "aa1H"),
        (
            "@MACRO(P(X))(never)@MACRO(M)(a@P(b@EXIT)c)@DEFINE(D)(<@M>)@D",
            "<a>",
        ),
    ]);
}

#[test]
fn the_console_is_written_and_read() {
    let long = "y".repeat(200);
    let program = Program::from_text("mp", "@COLOR(4)@OUT(name?)[@IN]@LEN(@IN)[@IN]")
        .input(&format!("x\n{long}"));
    let expansion = program.expand().unwrap();
    assert_eq!(
        (expansion.output.as_str(), expansion.console.as_str()),
        ("[x\n]80H[]", "name?>>>")
    );
}

#[test]
fn gen_lists_whole_lines_before_their_expansion() {
    let source = "@GEN @LEN(a)\nplain\n DB @LEN(\n),@LEN(\nb) ; end\n@GENONLY\n@LEN(c)";
    let listed =
        " 1H\nplain\n;++ DB @LEN(\n;++),@LEN(\n;++b) ; end\n DB 1H,2H ; end\n;++@GENONLY\n\n1H";
    assert_eq!(expand("mp", source).output, listed);
}

#[test]
fn a_metacharacter_set_in_an_argument_is_the_callers() {
    check(&[("@MACRO(M(A))(@LEN(ab))@M(@METACHAR(%))%LEN(a)@", "2H1H@")]);
}
