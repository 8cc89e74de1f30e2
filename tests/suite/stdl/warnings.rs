//! Warnings: each mistake is found at its place, and correct code gets none.

use serde_json::Value;

use crate::support::Folder;

/// What `check` reports on the first file, as `LINE:COLUMN name`.
pub fn findings(files: &[(&str, &str)]) -> Vec<String> {
    let run = Folder::with(files).run(&["check", files[0].0, "--message-format", "json"]);
    assert_eq!(
        run.status,
        Some((!run.stdout.is_empty()).into()),
        "{}",
        run.stderr
    );
    let finding = |line| {
        let record: Value = serde_json::from_str(line).unwrap();
        let name = record["name"].as_str().unwrap_or("error");
        format!("{}:{} {name}", record["line"], record["column"])
    };
    run.stdout.lines().map(finding).collect()
}

/// In a source, `|` stands for a line ending. An empty finding means that there is none.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let source = source.replace('|', "\n");
        assert_eq!(
            findings(&[("main.stdl", &source)]).join(", "),
            *expected,
            "in {source:?}"
        );
    }
}

#[test]
fn a_misspelt_name_is_told_from_an_option() {
    check(&[
        (
            "#DEFINE verbose|#IFDEF VERBSOE|#ENDIF",
            "2:8 undefined-macro",
        ),
        (
            "#DEFINE max-size 4|#IF max_size > 1|#ENDIF",
            "2:5 undefined-macro",
        ),
        (
            "#DEFINE tracing|#IF NOT DEFINED (tracng)|#ENDIF",
            "2:18 undefined-macro",
        ),
        ("#DEFINE tracing|#UNDEF tracinng", "2:8 undefined-macro"),
        (
            "#IFNDEF orders-seen|#DEFINE order-seen|#ENDIF",
            "1:9 undefined-macro",
        ),
        (
            "#DEFINE limit 1|#DEFINE big limt > 9|#IF big|#ENDIF",
            "2:13 undefined-macro",
        ),
        ("#IFDEF verbose|#ENDIF", ""),
        (
            "#DEFINE phase1|#DEFINE mode-a|#IF DEFINED (phase2) OR DEFINED (mode-b)|#ENDIF",
            "",
        ),
        (
            "#DEFINE order|#IF 0|#DEFINE orders|#ENDIF|#IFDEF orders|#ENDIF",
            "",
        ),
    ]);
}

#[test]
fn a_use_before_the_definition_is_told_from_a_guard_or_a_default() {
    check(&[
        (
            "#IFDEF wide|#ENDIF|#DEFINE wide",
            "1:8 used-before-definition",
        ),
        (
            "#IF rows > 1|#ENDIF|#DEFINE rows 2",
            "1:5 used-before-definition",
        ),
        (
            "a|SIZE rows, rows|#DEFINE rows 2|rows",
            "2:6 used-before-definition",
        ),
        (
            "#DEFINE all rows|all|#DEFINE rows 2",
            "1:13 used-before-definition",
        ),
        ("#DEFINE all rows|#DEFINE rows 2|all", ""),
        ("#IFNDEF rows|#DEFINE rows 2|#ENDIF", ""),
        ("#IF rows = 0|#DEFINE rows 2|#ENDIF", ""),
        ("#IFDEF rows|#UNDEF rows|#ENDIF|#DEFINE rows 2", ""),
        (
            "#IFDEF rows|given|#ENDIF|#IFNDEF rows|#DEFINE rows 2|#ENDIF",
            "",
        ),
        (
            "balance \"rows\" ! rows|#DEFINE balance old.balance|#DEFINE rows 2",
            "",
        ),
    ]);
    let part = ("part.stdl", "#IFDEF again\nsecond\n#ENDIF\n");
    let twice = "#INCLUDE part\n#DEFINE again\n#INCLUDE part\n";
    assert_eq!(findings(&[("main.stdl", twice), part]), [""; 0]);
    let late = [
        ("main.stdl", "SIZE rows\n#INCLUDE sizes\n"),
        ("sizes.stdl", "#DEFINE rows 9\n"),
    ];
    assert_eq!(findings(&late), ["1:6 used-before-definition"]);
}

#[test]
fn an_expression_that_is_torn_apart_is_reported_once_at_its_definition() {
    check(&[
        ("#DEFINE s 1 + 2|s * 3|4 * s", "1:11 precedence"),
        ("#DEFINE s a.b - c|x = 9 - s;", "1:11 precedence"),
        ("#DEFINE s 2 * 2|#DEFINE t s|8 / t", "1:11 precedence"),
        ("#DEFINE s 1 OR 0|#IF s AND 0|#ENDIF", "1:11 precedence"),
        ("#DEFINE s 1 AND 0|#IF NOT s|#ENDIF", "1:11 precedence"),
        ("#DEFINE s 1 + 2|x = s + 3 + s - 1; (s) * 3; s > 2", ""),
        (
            "#DEFINE s (1 + 2)|#DEFINE n -1|#DEFINE p 2 * 3|s * n * p / 2",
            "",
        ),
        ("#DEFINE s a AND b|flag = s;", ""),
        ("#DEFINE s TEXT SIZE 1 + 2|s * 3", ""),
    ]);
}

#[test]
fn habits_from_other_languages_are_reported() {
    check(&[
        ("#DEFINE n 9|x = n-1;", "2:5 hyphen-joins"),
        ("#DEFINE n 9|#DEFINE m n|#IF n-m|#ENDIF", "3:5 hyphen-joins"),
        (
            "#DEFINE n 9|#DEFINE line text|n-items line-1 \"n-1\" n - 1",
            "",
        ),
        ("#DEFINE on TRUE|#IF on|#ENDIF", "1:12 name-is-zero"),
        ("#DEFINE os vms|#IF os <> unix|#ENDIF", "2:11 name-is-zero"),
        ("#DEFINE TRUE 1|#IF TRUE AND level = 0|#ENDIF", ""),
        ("#IF 1 != 1|#ENDIF", "1:7 not-equal-comment"),
        ("IF a != b THEN", "1:6 not-equal-comment"),
        ("!= title|a; != b|a !=====|#IF 1 ! = 1|#ENDIF", ""),
        ("#IF 1|#ELSE IFDEF a|#ENDIF", "2:7 ignored-condition"),
        ("#IF 1|#ELSE otherwise|#ENDIF", ""),
        ("#DEFINE f(a, b) a + b", "1:10 macro-parameters"),
        ("#DEFINE f (a) + a|#DEFINE g(a)", ""),
        ("#DEFINE p a \\|b", "1:13 continued-line"),
        ("#DEFINE n = 9", "1:11 stray-punctuation"),
        ("#DEFINE n 9;|SIZE n OF OCTET;", "1:12 stray-punctuation"),
        ("#DEFINE is =|#DEFINE n 9;|a is n ! done|b", ""),
    ]);
}
