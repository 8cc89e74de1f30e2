//! How MPL stores text before it scans it, and where it skips white space.

use super::check;
use crate::mp::check_errors;
use crate::mp::debugging::stops;

/// Checks sources that each follow the same definitions.
#[track_caller]
fn check_after(definitions: &str, cases: &[(&str, &str)]) {
    for (source, output) in cases {
        check(&[(&format!("{definitions}{source}"), output)]);
    }
}

#[test]
fn branches_and_loops_are_stored_before_they_are_scanned() {
    let pair = "%*DEFINE(PAIR(l,r))([%l|%r])%DEFINE(K)(k)%DEFINE(K9)(nine)";
    let cases = [
        ("%PAIR(%v,3)", "1,2", "[1,2|3]"),
        ("%IF(1)THEN(%PAIR(%v,3))FI", "1,2", "[1|2,3]"),
        ("%IF(0)THEN()ELSE(%PAIR(%v))FI", "1,2", "[1|2]"),
        ("%REPEAT(2)(%PAIR(%v))", "1,2", "[1|2][1|2]"),
        ("%WHILE(%EQS(%v))(same%EXIT)", "a,a", "same"),
        (
            "%SET(I,2)%WHILE(%I GT 0)(%PAIR(%v)%SET(I,%I-1))",
            "1,2",
            "[1|2][1|2]",
        ),
        ("%IF(%EQS(%v,a))THEN(yes)ELSE(no)FI", "a,a", "no"),
        ("%K%v %IF(1)THEN(%K%v)FI", "9", "k9 nine"),
        ("%IF(1)THEN(%v(4,5))FI", "%(%PAIR)", "[4|5]"),
        ("%IF(1)THEN(%IF(0)THEN(a)%v(b)FI)FI", "ELSE", "b"),
        ("%DEFINE(v)(global)%IF(1)THEN(%v)FI", "%(%v)", "global"),
    ];
    for (body, argument, output) in cases {
        check_after(
            pair,
            &[(&format!("%*DEFINE(M(v))({body})%M({argument})"), output)],
        );
    }
    check_after(
        pair,
        &[
            ("%K%'c'9 %REPEAT(1)(%K%'c'9)", "k9 nine"),
            ("%1%K %IF(1)THEN(%1%K)FI", "%K k"),
            ("%IF(1)THEN(%3%1%K %IF(1)THEN(%3%1%K)FI)FI", "%K k"),
            (
                "%*DEFINE(GO a @BY b)([%a|%b])%*DEFINE(M(w))(%REPEAT(1)(%GO 1 %w 2))%M(by)",
                "[ 1 |2]",
            ),
        ],
    );
}

#[test]
fn a_stored_branch_keeps_its_lines() {
    let source = "%*DEFINE(M(v))(%REPEAT(2)(\ndb %v\n%IF(1)THEN(\ndw %LEN(%v)\n)FI))\n%M(1,2)";
    for line in [2, 4] {
        assert_eq!(stops("a.mpl", source, &format!("break a.mpl:{line}")), 2);
    }
}

#[test]
fn keywords_need_nothing_after_them() {
    check(&[
        ("%IF(1)THEN(a)FInop", "anop"),
        ("%IF(0)TH%'c'EN(a)EL%'c'SE(b)F%'c'I", "b"),
        ("%*DEFINE(M)LOCALtop(%top)%M", "TOP00"),
        ("%*DEFINE(M)LO%'c'CAL p%'c'q(%p %q)%M", "P00 Q01"),
    ]);
    let glued = "%IF(0)THEN(a)ELSEWHERE(b)FI";
    check_errors("mpl", &[(glued, "03", glued)]);
}

#[test]
fn a_call_that_gives_white_space_may_stand_for_it() {
    check_after(
        "%DEFINE(NIL)()%DEFINE(TAB)(\t)%*DEFINE(BOX[v])(<%v>)",
        &[
            ("%LEN%TAB%NIL(abc)", "03H"),
            ("%BOX %TAB [x]", "<x>"),
            ("%SET(C,1)%IF(%C)%SET(C,6)THEN%NIL(%C)%TAB FI", "06H"),
            ("%SET(C,1)%WHILE(%C)%SET(C,0)(never)", ""),
            ("%SET(C,0)%WHILE(%C LT 3)%SET(C,%C+1)(x%SET(C,%C+1))", "xx"),
            ("%*DEFINE(M)%NIL LOCAL %NIL l%TAB(%l)%M", "L00"),
            ("%REPEAT(2)(%EVAL%OUT()(7))", "07H07H"),
            ("%BOX[%LEN%NIL(a]b)]", "<03H>"),
        ],
    );
    let copied = [
        ("%LEN%( )(a)", "03"),
        ("%IF(1)%EVAL(1)THEN(a)FI", "04"),
        ("%IF(1)THEN(a)%(x)FI", "05"),
    ];
    check_errors("mpl", &copied.map(|(source, code)| (source, code, source)));
}

#[test]
fn an_implied_blank_skips_white_space_through_calls() {
    check_after(
        "%*DEFINE(ONE w)([%w])%*DEFINE(TWO a b;)([%a|%b])%DEFINE(NIL)()%DEFINE(PAD)(  p q)",
        &[
            ("%ONE %PAD r", "[p q] r"),
            ("%ONE %NIL %NIL\n x y", "[x] y"),
            ("%ONE %SUBSTR(a  b,2,3)", "[b]"),
            ("%ONE %IF(1)THEN(  )FI z", "[z]"),
            ("%ONE %NIL", "[]"),
            ("%ONE %( x) %ONE %1 y %ONE %*PAD", "[ x] [ y] [  p q]"),
            ("%TWO 1    2 ;", "[1|2 ]"),
            ("%TWO %NIL 1 %NIL %PAD;", "[1|p q]"),
            ("%ONE %ONE %NIL x y", "[[x]] y"),
            ("%REPEAT(2)(%ONE %NIL x %DEFINE(NIL)(n))", "[x] [n] x "),
        ],
    );
    let source = "%*DEFINE(TWO a b)()%DEFINE(NIL)()%TWO %NIL x";
    check_errors("mpl", &[(source, "23", "%TWO %NIL x")]);
}

#[test]
fn a_word_that_continues_a_name_is_no_delimiter() {
    check_after(
        "%*DEFINE(FOR a @IN b)([%a|%b])%DEFINE(S)(!)",
        &[
            ("%FOR %LEN(ab)IN IN c", "[ 02HIN |c]"),
            ("%FOR p%()IN q%'c'IN in c", "[ pIN qIN |c]"),
            ("%FOR %(p)IN%S", "[ p|!]"),
            ("%FOR %SUBSTR(a+,1,2)IN c", "[ a+|c]"),
        ],
    );
}

#[test]
fn an_at_sign_after_punctuation_is_part_of_the_delimiter() {
    check(&[
        ("%*DEFINE(M(a:@b))([%a|%b])%M(1:2:@3)", "[1:2|3]"),
        ("%*DEFINE(M(a: @OR b))([%a|%b])%M(1: or 2)", "[1| 2]"),
    ]);
}

#[test]
fn only_a_plain_call_names_a_parameter() {
    check(&[(
        "%DEFINE(v)(outer)%DEFINE(N)(v)%*DEFINE(M(v))(%v %*v %%N)%M(own)",
        "own outer outer",
    )]);
    check_errors("mpl", &[("%*DEFINE(M(v))(%*v)%M(1)", "00", "%*v")]);
}

#[test]
fn text_that_is_delivered_unscanned_is_rewritten_once_more() {
    check(&[
        ("%3%1y %(%3%1y) %*IF(1)THEN(%3%1y)FI", "%1y y y"),
        ("%DEFINE(V)(%3%1y%4%'c')%*V", "y"),
        ("%(9%of %*raw 9% of) 9%1%of", "9%OF %*raw 9% of 9%of"),
        ("%*DEFINE(M(a))(%a%other)%*M(%1%low)", "%LOW%OTHER"),
        ("%*DEFINE(M)(7%off)%METACHAR(!)!M", "7%OFF"),
    ]);
}

#[test]
fn what_substr_gives_is_scanned_again() {
    check(&[
        (
            "%SET(N,3)%SUBSTR(%(<%N>),2,2) %*SUBSTR(%(<%N>),2,2)",
            "03H %N",
        ),
        (
            "%DEFINE(a)(g)%*DEFINE(M(a))(%SUBSTR(%*t,1,2))%DEFINE(t)(%2%a)%M(own)",
            "g",
        ),
    ]);
}
