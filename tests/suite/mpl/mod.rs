//! Intel's MPL, where it differs from MP.

mod files;
mod scanning;

use crate::mp::check_errors;
use crate::mp::debugging::{narration, replies, states, stops};
use crate::support::{Folder, check_outputs};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_outputs("mpl", cases);
}

#[test]
fn names_ignore_case_and_those_of_mp_are_free() {
    check(&[
        (
            "%*define(Wrap(Long_Parameter))([%LONG_parameter])%WRAP(Text)",
            "[Text]",
        ),
        ("%DEFINE(date)(d)%DEFINE(Macro)(m)%DATE$%macro@R0", "d$m@R0"),
    ]);
}

#[test]
fn values_and_arguments_are_scanned_again() {
    check(&[
        ("%DEFINE(S)(%(%T))%SET(T,1)%S %SET(T,2)%S %*S", "01H 02H %T"),
        (
            "%*DEFINE(TWICE(A))(%A %A)%SET(N,0)%TWICE(%(%SET(N,%N+1)%N))",
            "01H 02H",
        ),
        (
            "%*DEFINE(P(A,B))(<%A|%B>)%*DEFINE(Q(X))(%P(%X,3))%Q(1,2)",
            "<1,2|3>",
        ),
        ("%DEFINE(N)(LEN)%%N(abc)", "03H"),
    ]);
}

#[test]
fn a_literal_call_yields_its_text_unscanned() {
    check(&[
        ("%*DEFINE(M(A))(%LEN(%A)%'note')%*M(%EVAL(1))", "%LEN(01H)"),
        ("%*IF(1)THEN(%X)FI%*REPEAT(2)(%Y)%*EVAL(3)", "%X%Y%Y03H"),
        ("%*DEFINE(M(A))(%*REPEAT(2)(%A%B))%M(a)", "a%Ba%B"),
    ]);
}

#[test]
fn a_stored_body_has_lost_its_comments_and_escapes() {
    check(&[
        ("%SET(X,1)%*DEFINE(M)(%1%X %(%X))%M", "01H %X"),
        (
            "%SET(X,1)%SET(XY,2)%*DEFINE(M)(%X%'joined'Y %X%(Y))%M a%0b",
            "02H 01HY ab",
        ),
        ("%*DEFINE(M)(a%'note'#LEN(b))%METACHAR(#)#M", "a01H"),
        ("%*DEFINE(M)(%METACHAR(!))%M!LEN(%)", "01H"),
        ("%*DEFINE %'a' (M) %'b\n LOCAL L %'c' (%L)%M", "L00"),
    ]);
}

#[test]
fn a_parameter_is_replaced_throughout_its_body() {
    check(&[
        ("%*DEFINE(M(A))(%(%A,%B))%M(1)", "1,%B"),
        (
            "%*DEFINE(MAKE(N,V))(%*DEFINE(%N%(_OF)(X))(%V%X))%MAKE(K,7)%K_OF(8)",
            "78",
        ),
        ("%*DEFINE(M(A))(%SET(A,5)%A )%M(own)%A", "own 05H"),
    ]);
}

#[test]
fn locals_are_symbols_that_last_for_the_call() {
    check(&[
        (
            "%*DEFINE(SEE)(%t)%*DEFINE(M)LOCAL t,u(%SEE %SET(t,3)%SEE %u )%DEFINE(t)(old)%M%t",
            "T00 03H U01 old",
        ),
        (
            "%*DEFINE(M)LOCAL L(%DEFINE(S)(%L))%REPEAT(160)(%M)%S %M%S",
            "L9F L0A0",
        ),
        (
            "%*DEFINE(M)LOCAL L(%SET(L,1)%EXIT)%DEFINE(L)(kept)%M%L",
            "kept",
        ),
    ]);
}

#[test]
fn patterns_have_literal_blank_and_word_delimiters() {
    check(&[
        ("%*DEFINE(M a <- b ;)([%a|%b])%M x<y <- z;", "[ x<y | z]"),
        ("%*DEFINE(M a b)([%a|%b])%M\n x  y\tz", "[x|y]\tz"),
        (
            "%*DEFINE(M a @INTO b)([%a|%b])%M pinto into c.",
            "[ pinto |c.]",
        ),
        ("%*DEFINE(M @WITH (a))([%a])%M with\n(1)", "[1]"),
        (
            "%*DEFINE(M(a %(BY) b%1@c))([%a|%b|%c])%M(1BY2@3)",
            "[1|2|3]",
        ),
        ("%*DEFINE(M(a)(b))([%a|%b])%M((1))(2)", "[(1)|2]"),
        ("%MATCH(a b)(\n p  q r )[%a|%b]", "[p|q r ]"),
        ("%MATCH(a @OF b::c)(1 of 2:3::4)[%a|%b|%c]", "[1 | 2:3|4]"),
        ("%DEFINE(n)(k)%MATCH(%n%(_1),b)(x,y)%k_1", "x"),
        ("%MATCH(a,b)(%(1,2))[%a|%b]", "[1|2]"),
    ]);
}

#[test]
fn operators_are_words_and_numbers_have_two_or_four_digits() {
    let cases = [
        ("7 mod 4 + 2 SHL 3", "13H"),
        ("-8 SHR 1", "-04H"),
        ("3*-2", "-06H"),
        ("NOT 1 EQ 2", "-01H"),
        ("NOT 5", "-06H"),
        ("NOT 0FFFFH", "00H"),
        ("1 OR 2 AND 0 XOR 4", "05H"),
        ("(1 LT 2)+(1 LE 1)+(1 GT 1)+(1 GE 1)+(-1 NE 0FFFFH)", "-04H"),
        ("HIGH 1FFH + LOW 1FFH", "0100H"),
        ("0xA0", "0A0H"),
        ("1010$0000$0000$0001B", "0A001H"),
        ("'a' + '''' + 'AB'", "41CAH"),
    ];
    for (expression, value) in cases {
        check(&[(&format!("%EVAL({expression})"), value)]);
    }
    check(&[(
        "%IF(6)THEN(odd)ELSE(even)FI%WHILE(2)(x) %LTS(a,b) %GTS(a,b)",
        "even -01H 00H",
    )]);
}

#[test]
fn errors_are_those_of_mp() {
    let copied = [
        ("%IFDEF %DL", "00 00"),
        ("; 5% or %*", "01 01"),
        ("%DEFINE(set)(x)", "17"),
        ("%*DEFINE(M(a))LOCAL A()", "18"),
        ("%EVAL(1 == 1)%EVAL(1 & 1)%EVAL('abc')", "19 19 19"),
        ("%METACHAR(*)", "24"),
    ];
    check_errors(
        "mpl",
        &copied.map(|(source, codes)| (source, codes, source)),
    );
}

#[test]
fn control_lines_include_files() {
    let cases = [
        ("a\n$ ic ( Part.Inc ) ; why\nb", "a\npart\nb"),
        (
            "$NOLIST TITLE(IC(x)) INCLUDE(part.inc)",
            "$NOLIST TITLE(IC(x))\npart\n",
        ),
        ("%DEFINE(F)(part)%'c'$INCLUDE(%F.inc)\n%P", "part\n01H"),
        (
            "%*DEFINE(M)(\n$INCLUDE(part.inc)\nend)%M%M",
            "\npart\nend\npart\nend",
        ),
        (
            "%IF(0)THEN(\n$INCLUDE(none)\n)FI $INCLUDE(none)\n$;IC(none)",
            " $INCLUDE(none)\n$;IC(none)",
        ),
        ("$DEBUG\n$nomacro\n5% %X", "$DEBUG\n$nomacro\n5% %X"),
        ("nop\n$NOMACRO\n%LEN(a)", "nop\n$NOMACRO\n01H"),
    ];
    for (source, output) in cases {
        let folder = Folder::with(&[("top.mpl", source), ("part.inc", "%SET(P,1)part")]);
        let finished = folder.run(&["run", "top.mpl"]);
        assert_eq!(
            (finished.stdout.as_str(), finished.stderr.as_str()),
            (output, ""),
            "{source}"
        );
    }
}

#[test]
fn content_distinguishes_mpl_from_mp() {
    let cases = [
        ("MOV A,@R0\nMOVX @DPTR,A\nJMP @A+DPTR\n%SET(N,1)%N", "01H"),
        ("%*DEFINE\n(N)(01H)\nMOV @R1,A\n%N", "01H"),
        ("$INCLUDE(defs.inc)\nMOV @R0,#%N", "01H"),
        ("; 10%LEN(gth), %IF(any)\n@SET(N,7%3)@N", "1H"),
        ("@DEFINE(SET)(x)%SET(N,1)\n@LEN(a)", "1H"),
        ("$INCLUDE(defs.inc)\nMOV A,#@N", "@N"),
        ("MOV A,@1@", "@"),
    ];
    for (source, ending) in cases {
        let output = Folder::with(&[("t.a51", source), ("defs.inc", "%SET(N,1)")])
            .run(&["run", "t.a51"])
            .stdout;
        assert!(
            output.ends_with(ending) && output.ends_with("01H") == (ending == "01H"),
            "{source}: {output}"
        );
    }
}

#[test]
fn steps_are_described_in_plain_words() {
    let source =
        "%*DEFINE(Put a @AT b)LOCAL t(%SET(t,%b)%a@%t)%DEFINE(V)(%(%LEN(xy)))%PUT %(%V) at 2";
    insta::assert_snapshot!(narration("a.mpl", source, 40));
}

#[test]
fn a_body_with_comments_keeps_its_lines_and_an_outer_frame_its_locals() {
    let source = "%*DEFINE(D(n))LOCAL k(%'count down\n%IF(%n GT 0)THEN(%D(%n-1))FI\nend)\n%D(1)";
    let states = states("a.mpl", source, "break a.mpl:3; continue; state; up; state");
    let local = |state: &serde_json::Value| state["variables"][1]["value"].clone();
    assert_eq!(states.iter().map(local).collect::<Vec<_>>(), ["K01", "K00"]);
}

/// Has an escape, a comment that joins two lines, and a definition with a parameter put into it.
const REWRITTEN: &str = "\
%*DEFINE(MAKE(name,n))(%*DEFINE(%name)(db %n%1,0
%REPEAT(2)(
  dw %n %'the same again
  )
dd 1%1,%EVAL(1/0)
)
made%1!)
%MAKE(ROW,5)
%ROW%ROW";

#[test]
fn a_rewritten_body_keeps_its_line_breakpoints() {
    for (line, times) in [(2, 2), (3, 4), (5, 2), (7, 1)] {
        assert_eq!(
            stops("a.mpl", REWRITTEN, &format!("break a.mpl:{line}")),
            times,
            "line {line}"
        );
    }
}

#[test]
fn errors_and_output_lead_back_to_a_rewritten_body() {
    let error = Folder::with(&[("a.mpl", REWRITTEN)])
        .run(&["run", "a.mpl"])
        .stderr;
    assert!(error.contains("a.mpl:5:8"), "{error}");
    for (output, source) in [
        ("3:1", "a.mpl:7:1"),
        ("4:6", "a.mpl:1:48"),
        ("6:3", "a.mpl:3:3"),
    ] {
        let reply = replies(
            "a.mpl",
            REWRITTEN,
            &format!("continue; continue; continue; why {output}"),
        );
        assert!(reply.contains(source), "why {output}: {reply}");
    }
}

#[test]
fn a_name_to_stop_at_may_be_typed_as_it_is_called() {
    let source = "%*DEFINE(Sq(n))(%SET(cnt,%n))%SQ(1)\n$INCLUDE(a.mpl.inc)\n";
    for command in [
        "break %sq",
        "break %*SQ",
        "watch %Cnt",
        "break include",
        "break $INCLUDE",
    ] {
        let folder = Folder::with(&[("a.mpl", source), ("a.mpl.inc", "")]);
        let state = folder
            .run(&[
                "debug", "a.mpl", "--batch", "-x", command, "-x", "continue", "-x", "state",
            ])
            .stdout;
        assert!(
            state.contains(r#""stop":"breakpoint""#) || state.contains(r#""stop":"watch""#),
            "{command}: {state}"
        );
    }
}

#[test]
fn an_8051_source_without_macros_passes_through() {
    for source in ["MOV A,@R0\n", "movx @dptr , a\n", "MOVC A,@A + PC ; table"] {
        let finished = Folder::with(&[("t.asm", source)]).run(&["run", "t.asm"]);
        assert_eq!(
            (finished.stdout.as_str(), finished.stderr.as_str()),
            (source, "")
        );
    }
}
