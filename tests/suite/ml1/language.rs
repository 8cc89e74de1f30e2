//! What programs without errors expand to.

use macrodbg::Program;

use super::check;
use crate::support::check_outputs;

#[test]
fn names_match_whole_atoms() {
    check(&[
        (
            "MCDEF ox AS yak\nox box oxen Ox ox9 ox_cart (ox)",
            "yak box oxen Ox ox9 yak_cart (yak)",
        ),
        ("MCDEF é AS e\nMCDEF t AS T\nété ß 雪t", "eTe ß 雪T"),
        (
            "MCSET S6 = 45\nMCDEF ox AS yak\nMCDEF ox-cart AS van\nox-cart ox-bow ox",
            "van ox-bow yak",
        ),
        ("MCSET S6 = 233\nMCDEF t AS T\nété t", "été T"),
    ]);
}

#[test]
fn the_input_ends_with_a_newline_unless_it_is_empty() {
    check_outputs(
        "ml1",
        &[
            ("", ""),
            ("a", "a\n"),
            ("a\n", "a\n"),
            ("MCDEF a AS b", ""),
            ("\u{2}\n", "\u{2}\n"),
        ],
    );
}

#[test]
fn structures_give_the_delimiters() {
    check(&[
        (
            "MCDEF POUR INTO ; AS <%A2.+=%A1.>\nPOUR tea INTO cup;",
            "cup+=tea",
        ),
        ("MCDEF - WITH } AS to\n-} - }", "to - }"),
        (
            "MCDEF SET WITHS OFF AS go\nSET   OFF SETOFF SET\tOFF",
            "go SETOFF SET\tOFF",
        ),
        ("MCDEF = WITH SPACES TAB AS <[%B1.]>\n=   a \t=b", "[a ]=b"),
        (
            "MCDEF OPT UP OR DOWN ALL ! AS <%WD0.(%A1.)>\nUP 1! DOWN 2!",
            "UP(1) DOWN(2)",
        ),
        (
            "MCDEF ROW N5 OPT | N05 OR ! ALL AS <%T1.>\nROW! ROW a|b|c!",
            "1 3",
        ),
        (
            "MCDEF RUN OPT : N1 OR N1 , N1 OR ! ALL AS <%T1.>\nRUN a:b,c:d!",
            "3",
        ),
        ("MCDEF N1 OPT * N1 OR ! ALL AS <%T1.>\n! * * !", "0 2"),
        (
            "MCDEF TAIL AS WITHS [ ]\nMCDEF AT TAIL AS <@%A1.>\nAT [3]",
            "@3",
        ),
    ]);
}

#[test]
fn an_exclusive_delimiter_is_scanned_again() {
    check(&[
        ("MCDEF NOT ; N0 AS <!(%A1.)>\nNOT NOT up;", "!(!(up));"),
        (
            "MCDEF NOT ; N0 AS <!(%B1.)>\nMCDEF DO ; AS <{%A1.}>\nDO NOT up  ;",
            "{!( up)}",
        ),
        (
            "MCDEF NOT NL N0 AS <!%A1.>\nMCDEF down AS NOT up\ndown",
            "!up",
        ),
        ("MCSKIP D, ~ ; N0\n~ gone;", "~;"),
    ]);
}

#[test]
fn inserts_have_every_flag() {
    let show = |insert: &str| {
        format!("MCDEF <SHOW !> AS <[{insert}]>\nMCDEF x AS y\nMCDEF ! AS ?\nSHOW  x !")
    };
    let cases = [
        ("%A1.", "y"),
        ("%B1.", "  y "),
        ("%D1.", "?"),
        ("%WA1.", "x"),
        ("%W B 1.", "  x "),
        ("%WD0.", "SHOW"),
    ];
    for (insert, value) in cases {
        check(&[(&show(insert), &format!("[{value}]"))]);
    }
    check(&[
        (&show("%AT1.%L4.%%T1.+1."), "[y2]"),
        ("MCDEF flag AS A\nMCDEF I ; AS <%flag 1.>\nI z;", "z"),
    ]);
}

#[test]
fn expressions_round_down_and_wrap() {
    check(&[
        ("%1+2*3-4. %9/2*2. %20-9/2.", "3 8 16"),
        ("%-9/2. %9/-2. %-9/-2. %- -+3.", "-5 -5 4 3"),
        ("%5&6|8. %2+5&4.", "12 6"),
        (
            "%9223372036854775807+1. %-9223372036854775808/-1.",
            "-9223372036854775808 -9223372036854775808",
        ),
    ]);
}

#[test]
fn skips_keep_what_their_options_say() {
    let skip = |options: &str| format!("MCDEF x AS y\nMCSKIP {options}, {{ : }}\n{{x:{{x:}}}}");
    check(&[
        (&skip(""), "}"),
        (&skip("T"), "x{x:}"),
        (&skip("D"), "{:}}"),
        (&skip("DT"), "{x:{x:}}"),
        (&skip("M T"), "x{x:}"),
        (&skip("M"), ""),
        ("MCSKIP DT, ' '\n<a '>' b>", "a '>' b"),
    ]);
}

#[test]
fn a_straight_scan_call_nests_nothing() {
    check(&[
        ("MCDEF RAW ! SSAS <[%WA1.]>\nRAW < RAW % !", "[< RAW %]"),
        ("MCDEF RAW ! SSAS <[%A1.]>\nRAW %1+1. !", "[2]"),
    ]);
}

#[test]
fn arguments_are_called_by_name() {
    check(&[
        (
            "MCDEF TICK AS <MCSET P1 = P1+1\n%P1.>\nMCDEF TWO ! AS <%A1.%A1.>\nTWO TICK! TWO TWO TICK!!",
            "12 3456",
        ),
        (
            "MCDEF IN ! AS <MCSET T1 = 7\n%A1.>\nMCDEF OUT , ! AS <IN %A2.%T1.!>\nOUT a,b!",
            "b2",
        ),
        (
            "MCDEF LATE ! AS <%A1.MCDEFG <w> AS new\n%A1.>\nLATE w!",
            "wnew",
        ),
    ]);
}

#[test]
fn an_argument_that_is_passed_down_follows_every_change() {
    let pass = |between: &str, argument: &str| {
        format!("MCDEF IN ! AS <%A1.,{between}\n%A1.>\nMCDEF OUT ! AS <IN %A1.!>\nOUT {argument}!")
    };
    check(&[
        (&pass("MCSET P1 = 5", "%P1."), "0,5"),
        (&pass("MCDEFG <w> AS new", "w%1."), "w1,new1"),
        (&pass("MCSET P1 = 0", "%%1.+1."), "2,2"),
    ]);
}

#[test]
fn local_names_end_with_their_text() {
    check(&[
        (
            "MCDEF SEE AS <w>\nMCDEF IN AS <MCDEF <w> AS local\nSEE>\nIN SEE",
            "local w",
        ),
        ("MCDEF IN AS <MCDEFG <w> AS global\n>\nIN<>w", "global"),
        (
            "MCDEF w AS 1\nMCDEF IN AS <MCDEF <w> AS 2\nw>\nIN w IN",
            "2 1 2",
        ),
        (
            "MCINS U, ? .\nMCDEF IN ! AS <MCDEF <w> AS local\n%A1. ?A1.>\nIN w!",
            "w local",
        ),
        (
            "MCDEF IN AS <MCINSG ? .\nMCSKIPG { }\n>\nIN?1+1.{gone}",
            "2",
        ),
    ]);
}

#[test]
fn the_mcno_macros_delete_local_names() {
    check(&[
        (
            "MCDEFG w AS global\nMCDEF <w> AS local\nw MCNODEF w",
            "local  global",
        ),
        ("MCDEF w AS 1\nMCDEF IN AS <MCNODEF w>\nIN w", " w 1"),
        ("%1. MCNOINS %1.", "1  %1."),
        ("<a> MCNOSKIP <a>", "a  <a>"),
    ]);
}

#[test]
fn a_clash_of_names_is_decided_by_the_rules() {
    check(&[
        (
            "MCDEF <GO> AS 1\nMCDEF <GO WITHS ON> AS 2\nGO ON GO OFF",
            "2 1 OFF",
        ),
        (
            "MCDEF <! WITH !> AS two\nMCDEF <X ! N0> AS <(%A1.)>\nX a!!",
            "(a)two",
        ),
        (
            "MCDEF <! WITH !> AS two\nMCDEF <X !> AS <(%A1.)>\nX a!! !",
            "(atwo)",
        ),
        (
            "MCDEF <!> AS name\nMCDEF <X !> AS <(%A1.)>\nX a! !",
            "(a) name",
        ),
        ("MCDEF <w> AS local\nMCDEFG <w> AS global\nw", "local"),
        (
            "MCDEF <w> AS macro\nMCSKIP D, <w>\nw MCNOSKIP w",
            "w  macro",
        ),
    ]);
}

#[test]
fn many_names_may_share_their_first_atoms() {
    let definitions: String = (0..60)
        .map(|n| format!("MCDEF <GO WITHS TO WITHS L{n}> AS {n}\n"))
        .collect();
    let source = format!("{definitions}MCDEF <GO> AS go\nMCDEF <GO WITHS TO WITHS L0> AS first\n");
    check(&[(
        &format!("{source}GO TO L0, GO  TO L9, GO TO L59, GO TO L60"),
        "first, 9, 59, go TO L60",
    )]);
}

#[test]
fn in_warning_mode_calls_need_a_marker() {
    check(&[
        (
            "MCDEF w AS 1\nMCWARN @\nw @w @  w %2. @MCNOWARN w",
            "w 1 1 2  1",
        ),
        (
            "MCDEF w AS 1\nMCDEF ON AS <MCWARNG @\n>\nON w @MCNOWARN w @w",
            " w  w 1",
        ),
        ("MCDEF w AS 1\nMCSET S3 = 1\nMCWARN @\n@x @@w", "@x @1"),
    ]);
}

#[test]
fn a_stop_marker_does_not_count_in_a_body_or_as_a_delimiter() {
    check(&[(
        "MCDEF X ! AS <%A1.>\nMCDEF Y AS <X a\nb!>\nMCSTOP NL\nMCSET P1 = 1\nY",
        "a\nb",
    )]);
}

#[test]
fn temporary_variables_describe_the_call() {
    check(&[
        ("MCDEF X , ! AS <%T1. %T2. %T3.>\nX a,b!", "2 4 1"),
        ("MCDEF D AS <%T3.>\nMCDEF X ! AS <%A1.>\nX X D!!", "3"),
        (
            "MCDEF 2*3 VARS X AS <MCSET T6 = 4\nMCSET T4 = 9\n%TT6.>\nX",
            "9",
        ),
    ]);
}

#[test]
fn mcpvar_and_mccvar_add_variables() {
    check(&[
        (
            "MCPVAR 40\nMCSET P1 = 40\nMCSET PP1 = 8\nMCPVAR 2\n%P40. %P39.",
            "8 0",
        ),
        (
            "MCCVAR 2, 6\nMCSET C1 = < é >\nMCSET C2 = %C1.%C1.\nMCCVAR 3\n[%C2.|%C3.]",
            "[ é  é |]",
        ),
    ]);
}

#[test]
fn mcleng_and_mcsub_count_characters() {
    check(&[
        ("MCLENG( naïve ) MCLENG() MCLENG(<(,)>)", "5 0 3"),
        (
            "MCSUB(naïve,2,3) MCSUB(naïve,-1,0) MCSUB(%12345.,2,-1)",
            "aï ve 234",
        ),
        ("[MCSUB(abc,2,1)|MCSUB(abc,1,4)|MCSUB(abc,4,%P0.)]", "[||]"),
    ]);
}

#[test]
fn mcgo_compares() {
    let cases = [
        ("a = a", true),
        ("1 = 01", false),
        ("1 EN 01", true),
        ("2 GE 1+1", true),
        ("2 GR 2", false),
        ("9z BC I", true),
        ("z9 BC L", false),
        ("-+9 BC N", true),
        ("BC N", false),
    ];
    for (condition, holds) in cases {
        let source = format!("MCGO L1 IF {condition}\nno%L1.MCGO L2 UNLESS {condition}\nyes%L2.");
        check(&[(&source, if holds { "yes" } else { "no" })]);
    }
}

#[test]
fn mcgo_jumps_back_and_forth() {
    check(&[
        (
            "MCDEF X AS <%L1.%T1.MCSET T1 = T1+1\nMCGO L1 IF 3 GR T1\n>\nX",
            "012",
        ),
        ("MCDEF X AS <a MCGO L0\nb>\nX", "a "),
        (
            "MCDEF X AS <MCGO L2\n%L1.b MCGO L0\n%L2.a MCGO L1\n>\nX",
            "a b ",
        ),
        ("MCGO L1\n<%L1.> MCSET P1 = 1\n%A9. %L%0+1..%P1.", "0"),
    ]);
}

#[test]
fn mcalter_respells_keywords_and_delimiters() {
    check(&[
        ("MCALTER AS TO :\nMCDEF AS : like\nAS", "like"),
        (
            "MCALTER OR TO /\nMCDEF OPT OR / AND ALL AS op\nOR AND",
            "op op",
        ),
        (
            "MCALTER N TO K\nMCDEF N1 K1 OPT , K1 OR ! ALL AS <%T1.>\nN1 a,b!",
            "2",
        ),
        ("MCALTER\nTO ;\nMCSET P1 = 3;%P1.", "3"),
    ]);
}

#[test]
fn mcnote_writes_to_the_console() {
    let expansion =
        super::expansion("MCDEF X ! AS <MCNOTE saw %A1.\n>\nX it!MCSET S4 = 1\nMCNOTE bare\n");
    let context =
        "line 2 of macro X with arguments\n  1)  it\ncalled from\nline 5 of source text\n";
    assert_eq!(
        expansion.console,
        format!("\nsaw it\n\ndetected in\n{context}\n\nbare\n")
    );
    assert!(expansion.problems.is_empty());
}

#[test]
fn a_definition_can_be_given_beforehand() {
    let program = Program::from_text("ml1", "size max.size")
        .define("size", "4")
        .define("max.size", "size0 size");
    assert_eq!(program.expand().unwrap().output, "4 size0 4\n");
}

#[test]
fn a_long_option_list_chooses_as_a_short_one_does() {
    let branches =
        "a OR ab OR a WITHS b OR + WITH SPACE WITH - OR + OR SPACES WITH ! OR é OR N1 c OR , N1";
    let calls = "X a X ab X a   b X abc + - X +  - X  ! X é X , a c";
    let padding: String = (0..40).map(|number| format!("w{number} OR ")).collect();
    let output = |padding: &str| {
        super::expansion(&format!(
            "MCDEF X OPT {padding}{branches} ALL AS <[%WB1.|%WDT1.]>\n{calls}"
        ))
        .output
    };
    assert_eq!(
        output(""),
        "[ |a] [ |ab] [ |a   b] [ abc |+ -] [ |+]  - [|  !] [ |é] [ |c]\n"
    );
    assert_eq!(output(&padding), output(""));
}
