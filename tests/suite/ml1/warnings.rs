//! The warnings: each is given at the place to mend, and correct code gets none.

use super::with_prelude;
use crate::support::Folder;

/// Each warning as `NAME LINE:COLUMN`, with lines counted from the end of the prelude.
fn warnings(source: &str) -> Vec<String> {
    let folder = Folder::with(&[("main.ml1", &with_prelude(source))]);
    let finished = folder.run(&["check", "--message-format", "json", "main.ml1"]);
    let records = finished
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    records
        .filter(|record| record["severity"] == "warning")
        .map(|record| {
            let (name, line) = (
                record["name"].as_str().unwrap(),
                record["line"].as_u64().unwrap(),
            );
            format!("{name} {}:{}", line - 2, record["column"])
        })
        .collect()
}

#[test]
fn a_mistake_is_reported_once_at_its_own_place() {
    let cases = [
        ("MCDEF HI ; AS <hi A1>\nHI a; HI b;", "bare-parameter 1:19"),
        (
            "MCDEF HI , ; AS <%A1.\nand WA2>\nHI a, b;",
            "bare-parameter 2:5",
        ),
        ("MCDEF X AS <MCGO L1\na L1. b>\nX X", "bare-label 2:3"),
        (
            "MCDEF X AS <MCGO L0 IF T1 = 0\n>\nX X",
            "text-comparison 1:24",
        ),
        (
            "MCDEF X ; AS <MCGO L0 IF A1 BC N\n>\nX 1;",
            "text-comparison 1:26",
        ),
        ("MCDEF X ; AS <%%A1.*3.>\nX 4+1; X 5+1;", "precedence 1:16"),
        (
            "MCDEF X ; AS <MCSET P1 = 9-%A1.\n>\nX 4-%1.;",
            "precedence 1:28",
        ),
        ("MCDEF N AS 2+2\nMCSET P1 = N/2\n", "precedence 2:12"),
        (
            "MCDEF IN ; AS <%2*%A1..>\nMCDEF OUT ; AS <IN %A1.;>\nOUT 1+1;",
            "precedence 1:19",
        ),
        (
            "MCDEF SIZE AS small\nMCDEF SIZE AS large\n",
            "name-replaced 2:7",
        ),
        (
            "MCDEF LET , ; AS <MCDEFG %A1. AS %A2.\n>\nLET v,1; LET v,2;",
            "name-replaced 1:26",
        ),
        ("MCDEF REM AS note\nMCSKIP REM ;\n", "name-replaced 2:8"),
        (
            "MCDEF ON AS <MCDEF UNIT AS cm\n>\nON 1 UNIT 2 UNIT",
            "definition-lost 1:14",
        ),
        (
            "MCDEF N AS 1\nMCDEF UP AS <MCDEF <N> AS 2\n>\nUP N",
            "definition-lost 2:14",
        ),
        (
            "MCDEF N AS 1\nMCDEF UP AS <MCDEFG <N> AS 2\n>\nUP N UP N",
            "hidden-name 2:14",
        ),
        ("MCDEF X AS <if a > b\n  stop\n>\n", "closed-early 1:18"),
        ("MCDEF X AS <a > b>\n", "closed-early 1:15"),
        ("MCDEF F WITHS ( ) AS <[%A1.]>\nF(g(x))", "closed-early 2:6"),
        (
            "MCDEF F WITHS ( , ) AS <%A2.>\nF(g(a,b),c)",
            "comma-splits 2:6",
        ),
        (
            "MCDEF X AS <\nif a < b then\n>\nMCDEF Y AS <\ny\n>\n",
            "never-closed 2:6",
        ),
        (
            "MCDEF DO END AS\nDO a\n  DO b END\n  DO c\nEND",
            "never-closed 4:3",
        ),
        ("if a < b and c > d", "brackets-lost 1:6"),
        ("#include <stdio.h>", "brackets-lost 1:10"),
        (
            "MCDEF F WITH ( ) AS f\nF  (x)",
            "blank-before-arguments 2:2",
        ),
        ("MCSTE P1 = 1\n", "undefined-macro 1:1"),
        ("MCDEF SWITCH ; AS s\nSWICTH a;", "undefined-macro 2:1"),
        (
            "MCSET S1 = 1\nMCDEF N AS 1\nMCDEF N AS 2\n",
            "name-replaced 3:7",
        ),
    ];
    for (source, warning) in cases {
        assert_eq!(warnings(source), [warning], "in {source:?}");
    }
}

#[test]
fn correct_code_that_resembles_a_mistake_gets_no_warning() {
    let cases = [
        "MCDEF MOVE ; AS <move %A1.,A1>\nMOVE d0;",
        "MCDEF MOVE ; AS <move %AT1.,A1>\nMOVE d0;",
        "MCDEF X ; AS <MCGO L0 IF %A1. = T1\nMCGO L0 IF <T1> = T2\n>\nX a;",
        "MCDEF X ; AS <%%%A1..*3. %%A1.+3. %A1.*3>\nX 4+1;",
        "MCDEF X ; AS <%%A1.*3.>\nX 4*2; X -1;",
        "MCDEF N AS 1\nMCDEF <N> AS 2\n",
        "MCDEF GET , ; AS <move.w %A1.,A2>\nGET a,b;",
        "MCDEF ALIAS AS v\nMCDEF LET ; AS <MCDEFG %A1. AS 1\n>\nLET ALIAS;",
        "MCDEF NEW AS <t%T2.>\nMCDEF NEW AS 1\n",
        "MCDEF FORM AS <AT WITHS ( )>\nMCDEF FORM AS 1\n",
        "MCDEF X AS <MCDEF w AS 1\nw>\nX w",
        "MCDEF X AS <MCDEF w AS 1\nMCGO L0\nw>\nX w",
        "MCDEFG N AS 1\nMCDEF UP AS <MCDEFG <N> AS 2\n>\nUP N",
        "MCDEF N AS 1\nMCDEFG <N> AS 2\nN MCNODEF N",
        "MCDEF X AS <a> b\nc > d\n> quoted\n>\n",
        "MCDEF PUT WITHS ( ) AS <put %A1.>\nPUT(f(x))",
        "MCDEF F WITHS ( ) AS <[%A1.]>\nF(<g(x)>) F(F(x)) F(:-()",
        "MCDEF DO END AS\nDO a\n  b\nDO c\n  d\nEND",
        "MCDEF X AS x\na < X b > c <d>",
        "MCDEF F WITHS ( ) AS f\nF (x) G (y)",
        "MCDEF STORE NL AS s\nSTOREX a\nSTORM b\nMCDONALD had a farm",
    ];
    for source in cases {
        assert_eq!(warnings(source), [""; 0], "in {source:?}");
    }
}

#[test]
fn a_warning_names_the_other_places_and_the_mend() {
    let source = with_prelude("MCDEF TRIPLE ; AS <%%A1.*3.>\nTRIPLE 4+1;\n");
    let finished = Folder::with(&[("main.ml1", &source)]).run(&["check", "main.ml1"]);
    insta::assert_snapshot!(finished.stdout);
}

#[test]
fn precedence_is_checked_in_a_body_that_was_built() {
    let source = with_prelude("MCDEF SCALE ; AS <%%A1.*>%3.<.>\nSCALE 4+1;\n");
    let finished = Folder::with(&[("main.ml1", &source)]).run(&["check", "main.ml1"]);
    assert!(
        finished.stdout.contains("`4+1*3` is 7, not 15"),
        "{}",
        finished.stdout
    );
}
