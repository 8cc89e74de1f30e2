//! What `check` says of mistakes, and that it says nothing of correct code.

use serde_json::Value;

use crate::support::Folder;

fn findings(language: &str, source: &str) -> Vec<Value> {
    let arguments = [
        "check",
        "--message-format",
        "json",
        "--lang",
        language,
        "a.src",
    ];
    let stdout = Folder::with(&[("a.src", source)]).run(&arguments).stdout;
    stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Each source must give these findings, as `LINE:COLUMN NAME` with commas between them.
#[track_caller]
fn check(language: &str, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let summary = |own: &Value| {
            format!(
                "{}:{} {}",
                own["line"],
                own["column"],
                own["name"].as_str().unwrap()
            )
        };
        let found: Vec<String> = findings(language, source).iter().map(summary).collect();
        assert_eq!(found.join(", "), *expected, "in {source:?}");
    }
}

#[test]
fn a_name_without_its_metacharacter() {
    check(
        "mp",
        &[
            (
                "@MACRO(M(DST,SRC))(\n ADD @DST,SRC\n)",
                "2:11 bare-parameter",
            ),
            ("@MACRO(M(OP))(\n OP A ; OP\n)", "2:2 bare-parameter"),
            (
                "@MACRO(M) LOCAL TOP (\n@TOP: NOP\n JZ TOP\n)",
                "3:5 bare-label",
            ),
            (
                "@MACRO(M) LOCAL OVER (\n JZ @OVER\nOVER:\n)",
                "3:1 bare-label",
            ),
            ("@MACRO(PUT(X))(DB @X)\nL1: PUT(4)", "2:5 bare-call"),
            (
                "@MACRO(M(COUNT))( ; COUNT is ignored\n DB 'COUNT', \"COUNT\"\n)",
                "",
            ),
            ("@MACRO(M(A))( MOV A,@A\n)", ""),
            ("@MACRO(M(N))(@OUT(no N here)@SET(N,1) DB P.N, @(N))", ""),
            ("@MACRO(M) LOCAL DONE (\n@DONE: JMP DONE\n)\nDONE: RET", ""),
            ("@MACRO(M) LOCAL L (\n@L:\n@MACRO(N) LOCAL L (@L:))", ""),
            ("@MACRO(PUT(X))(PUT(@X))\n@PUT(1) ; PUT(2)\n DW PUT(3)", ""),
        ],
    );
    check(
        "mpl",
        &[
            ("%*DEFINE(M(port))(\n OUT port,AL\n)", "2:6 bare-parameter"),
            (
                "%*DEFINE(M) LOCAL back (%'x\n%back: JNZ back\n)",
                "2:12 bare-label",
            ),
            (
                "%*DEFINE(M(a,al,far,FAST))( CLR A\n IN al,fast\n JMP far PTR L\n)",
                "",
            ),
            (
                "%*DEFINE(M) LOCAL loop short (\n%loop: LOOP %loop\n%short: JMP SHORT %short\n)",
                "",
            ),
            (
                "%*DEFINE(M) LOCAL t u (%SET(t,1)%MATCH(u)(2)\n%t %u %BUMP(t))",
                "",
            ),
        ],
    );
}

#[test]
fn an_expression_that_is_torn_apart() {
    check(
        "mp",
        &[
            (
                "@MACRO(M(N))(@EVAL(9-@N))@M(3)\n@M(3-1)@M(4-2)",
                "1:22 precedence",
            ),
            ("@DEFINE(F)(1|2)\n@IF(@F&2)THEN()FI", "2:5 precedence"),
            (
                "@MACRO(SUM(A,B))(@A+@B)\n@SET(X,2*@SUM(1,2))",
                "2:10 precedence",
            ),
            ("@MACRO(M(N))( DS 4*@N)@M(LEN+1)", "1:20 precedence"),
            (
                "@MACRO(M(N))(@EVAL(@N+1)@EVAL(2*(@N))@EVAL(@N>0))@M(3-1)",
                "",
            ),
            (
                "@MACRO(M(N))(@EVAL(@N*2) DB @N*2)@M(-3)@M(2*3)@M((1+2))",
                "",
            ),
            ("@MACRO(M(T))(; **@T*2\n DB '@T*2', @T/x)@M(a-b)", ""),
        ],
    );
    check(
        "mpl",
        &[
            (
                "%*DEFINE(M(n))(%EVAL(%n SHL 2))%M(1 OR 2)",
                "1:22 precedence",
            ),
            (
                "%*DEFINE(M(n))(%IF(1)THEN(%EVAL(%n*2))FI)%M(1+1)",
                "1:33 precedence",
            ),
            (
                "%*DEFINE(M(n))(%REPEAT(1)(%EVAL(%n*%LEN(ab))))%M(1+1)",
                "1:33 precedence",
            ),
            (
                "%*DEFINE(M(v))( DB %v SHR 8, HIGH %v)%M(TOP-1)",
                "1:20 precedence, 1:35 precedence",
            ),
            ("%DEFINE(M(n))(%(%EVAL(%n*3)))%M(1+2)", "1:33 precedence"),
            ("%SET(X,-8)%EVAL(%X SHR 1)", ""),
        ],
    );
    let message = &findings("mp", "@MACRO(M(N))(@EVAL(9-@N))\n@M(3-1)")[0]["message"];
    assert_eq!(
        message,
        "the argument `3-1`, from line 2, is torn apart by `-`"
    );
}

#[test]
fn an_assignment_that_a_parameter_hides() {
    check(
        "mp",
        &[
            (
                "@MACRO(M(L))(\n@MATCH(H,L)(@L)@L)@M(a,b)@M(c,d)",
                "2:1 hidden-name",
            ),
            ("@MACRO(M) LOCAL T (@SET(T,1)@T)@M", "1:20 hidden-name"),
            ("@MACRO(M(N))(@N@SET(N,@N+1))@M(1)@M(@N)", ""),
            ("@MACRO(M(N))(@SET(N,@N)@N)@M(12)", ""),
            ("@MACRO(SHOW)(@N)@MACRO(M(N))(@SET(N,@N*2)@SHOW@N)@M(1)", ""),
        ],
    );
    check(
        "mpl",
        &[
            ("%*DEFINE(M(n))(%DEFINE(N)(x)%n)%M(1)", "1:16 hidden-name"),
            (
                "%*DEFINE(M(n))(%IF(1)THEN(%SET(n,5) %n)FI)%M(1+1)",
                "1:27 hidden-name",
            ),
            ("%*DEFINE(M) LOCAL t (%SET(t,1)%t)%M", ""),
        ],
    );
}

#[test]
fn a_test_that_is_false_for_a_hidden_reason() {
    check(
        "mp",
        &[
            (
                "@MACRO(M(A,B))(@EQS(@B,on))\n@M(1, on)",
                "2:6 blank-in-comparison",
            ),
            ("@SET(N,10)@NES(@N,10)", "1:11 number-compared-as-text"),
            (
                "@SET(N,10)@NES(@N,0AH)@EQS(@N,11)@EQS(a, a)@IF(2)THEN()FI",
                "",
            ),
        ],
    );
    check(
        "mpl",
        &[
            ("%DEFINE(L)(ab)%WHILE(%LEN(%L))()", "1:22 even-condition"),
            (
                "%SET(F,NOT 1)%IF(%F)THEN()FI%IF(NOT 3)THEN()FI%IF(12 SHR 1)THEN()FI",
                "",
            ),
        ],
    );
}

#[test]
fn an_escape_in_plain_text() {
    check(
        "mp",
        &[
            ("NOP ; since v@2.1", "1:14 escape-in-comment"),
            ("@SET(N,1)@N@10 ; a@1@b", ""),
        ],
    );
    check(
        "mpl",
        &[
            ("%*DEFINE(M)(\n DB '%5d',0\n)", "2:6 escape-in-comment"),
            ("MOV A,#X%16", "1:9 escape-in-comment"),
            ("NOP ; 5%1% of %1( and %1,\n%3abc", ""),
        ],
    );
}

#[test]
fn a_body_that_ends_early() {
    check(
        "mp",
        &[
            ("@MACRO(M)(\n DB ')'\n NOP\n)", "2:6 closed-early"),
            ("@MACRO(M)(\n NOP\n DB (1+2))\n NOP\n)", "3:10 closed-early"),
            (
                "@MACRO(A)(NOP ; ok)\n@MACRO(B)(\n ; :-)\n)",
                "3:6 closed-early",
            ),
            ("@REPEAT(2)(\n NOP ; 2) again\n NOP)", "2:9 closed-early"),
            ("@DEFINE(S)('a)b')", "1:14 closed-early"),
            (
                "@MACRO(M)(\n @IF(1)THEN(\n  ; b) x\n )FI\n)",
                "3:6 closed-early",
            ),
            (
                "@MACRO(M)(\n NOP ; done)\n; 1) first\n; 2) second\n DB ')'",
                "",
            ),
        ],
    );
    check(
        "mpl",
        &[("%*DEFINE(M)(\n NOP ; i) x\n)", "2:9 closed-early")],
    );
}

#[test]
fn an_unbalanced_call_is_reported_at_the_likeliest_parenthesis() {
    check(
        "mp",
        &[
            ("@MACRO(M)(\n NOP\n DB '('\n)\n@M", "3:6 03"),
            (
                "@MACRO(M)(\n DB (1,\n   2)\n DB @EVAL((1+2)*3\n NOP\n)",
                "4:10 03",
            ),
            ("@MACRO(M)(\n  @REPEAT(2)(\n    NOP\n  RET\n)", "2:13 03"),
            (
                "@MACRO(M)(\n ; (one\n ; two)\n NOP\n@MACRO(N)(\n ; (\n)",
                "1:10 03",
            ),
            ("@IF(1)THEN(\n NOP ; a) b\n)FI", "2:9 05"),
            ("@IF(1)THEN(\n NOP ; a)\n", "1:1 05"),
        ],
    );
    check("mpl", &[("%*DEFINE(M)(%'(\n NOP ; (x\n)", "2:8 03")]);
}

#[test]
fn an_undefined_name_is_explained() {
    let cases = [
        ("mp", "@SET(COUNT,1)@CUONT", "did you mean COUNT?"),
        ("mp", "@MACRO(M(Width))(@WIDTH)@M(1)", "did you mean Width?"),
        ("mpl", "%REPAET(2)(x)", "did you mean REPEAT?"),
        (
            "mp",
            "@LATE\n\n@MACRO(LATE)()",
            "LATE is defined later, at a.src:3:8",
        ),
        (
            "mpl",
            "%*DEFINE(M)(%b)%M\n%MATCH(A,B)(1,2)",
            "B is defined later, at a.src:2:10",
        ),
        ("mp", "@SET(A,1)\n@PURGE(A)@A", "purged at a.src:2:1"),
        ("mp", "@SET(COUNT,1)@TOTAL", ""),
    ];
    for (language, source, help) in cases {
        let folder = Folder::with(&[("a.src", source)]);
        let stderr = folder.run(&["run", "--lang", language, "a.src"]).stderr;
        assert!(
            stderr.contains(help) && stderr.contains("help") != help.is_empty(),
            "{stderr}"
        );
    }
}
