//! The STDL preprocessor.

pub mod warnings;

use std::fmt::Write;

use macrodbg::{Limits, Program};

use crate::support::{Debugging, Folder, check_outputs, expand};

/// Each condition must have its truth, with `two`, `sum`, `less` and `nil` defined.
#[track_caller]
fn check_conditions(cases: &[(&str, bool)]) {
    for (condition, truth) in cases {
        let source = format!(
            "#DEFINE two 2\n#DEFINE sum two + 1\n#DEFINE less <\n#DEFINE nil\n#IF {condition}\ntrue\n#ELSE\nfalse\n#ENDIF\n"
        );
        check_outputs("stdl", &[(&source, &format!("{truth}\n"))]);
    }
}

/// Each source with its errors, and the output that the run went on to give.
fn errors_of(sources: &[&str]) -> String {
    let mut report = String::new();
    for source in sources {
        let expansion = expand("stdl", source);
        assert!(!expansion.problems.is_empty(), "no error in {source:?}");
        writeln!(report, "=== {source:?} gives {:?}", expansion.output).unwrap();
        expansion
            .problems
            .iter()
            .for_each(|problem| writeln!(report, "{problem}").unwrap());
    }
    report
}

/// The output of a run that must be clean.
#[track_caller]
fn output_in(folder: &Folder, arguments: &[&str]) -> String {
    let finished = folder.run(&[&["run"], arguments].concat());
    assert_eq!((finished.status, finished.stderr.as_str()), (Some(0), ""));
    finished.stdout
}

/// Macros `m0` to `m{length}`, each defined as `uses` of the next, and the last as 1.
fn chain(length: usize, uses: usize) -> String {
    let link = |n: usize| {
        format!(
            "#DEFINE m{n} {}\n",
            vec![format!("m{}", n + 1); uses].join("+")
        )
    };
    (0..length)
        .map(link)
        .chain([format!("#DEFINE m{length} 1\n")])
        .collect()
}

#[test]
fn only_whole_names_are_replaced() {
    let cases = [
        ("k K k.k (k)", "7 7 7.7 (7)"),
        ("kk k2 k_ k-k k--k", "kk k2 k_ k-k k--k"),
        ("k- k-- -k _k", "7- 7-- -7 _7"),
        ("3k 3_k 3.5k 3.k 3-k 3k-k", "3k 3_k 3.5k 3.7 3-7 3k-7"),
        (r#""k" "k""k" k 'k' "\" k"#, r#""k" "k""k" 7 '7' "\" 7"#),
        ("größe 日本k語 k\t#k", "größe 日本7語 7\t#7"),
    ];
    for (line, output) in cases {
        check_outputs("stdl", &[(&format!("#DEFINE k 7\n{line}"), output)]);
    }
}

#[test]
fn comments_go_and_their_line_ends_stay() {
    check_outputs(
        "stdl",
        &[
            ("", ""),
            ("x ! y\nz", "x \nz"),
            ("!1\n!2\n  !3\n#DEFINE p q\n!4", "\n\n  \n"),
            ("\"!\" ! \"\n", "\"!\" \n"),
            ("#DEFINE p \"a!\" b! c\n<p>", "<\"a!\" b>"),
            (&"!\n".repeat(100), &"\n".repeat(100)),
        ],
    );
}

#[test]
fn definitions_are_scanned_at_each_use() {
    check_outputs(
        "stdl",
        &[
            ("#DEFINE p q  q\np\n#DEFINE q r\np", "q  q\nr  r"),
            (
                "#DEFINE p (p q)\n#DEFINE q [P]\np q p",
                "(p [P]) [(p q)] (p [P])",
            ),
            ("\t # define Gone\n<gone>", "<>"),
            ("#DEFINE f(n) n\nf(1)", "(n) n(1)"),
            (
                "#DEFINE p q-\n#DEFINE q-1 no\n#DEFINE one 1\np-one p.one",
                "p-one q-.1",
            ),
            ("#DEFINE p #UNDEF p\np\np", "#UNDEF p\n#UNDEF p"),
            ("#DEFINE p q \\\nr p", "r q \\"),
            ("#DEFINE undef x\n#DEFINE p 1\n#undef p\np undef", "p x"),
            ("#DEFINE p 1\n#UNDEFINE P\n#UNDEF p\n#DEFINE p 2\np", "2"),
            ("#DEFINE p q+\"s\"\n#DEFINE P Q + \"s\"\np", "q+\"s\""),
        ],
    );
}

#[test]
fn all_of_a_long_name_counts() {
    let name = "n".repeat(200);
    let source = format!("#DEFINE {name}a 1\n{}A {name}b", name.to_uppercase());
    check_outputs("stdl", &[(&source, &format!("1 {name}b"))]);
}

#[test]
fn a_long_line_is_cut_between_tokens() {
    let source = format!("#DEFINE k 7\n{}k", "é#kk ".repeat(30_000));
    check_outputs(
        "stdl",
        &[(&source, &format!("{}7", "é#kk ".repeat(30_000)))],
    );
}

#[test]
fn conditions_follow_their_precedence() {
    check_conditions(&[
        ("2 + 3 * 4 = 14", true),
        ("(2 + 3) * 4 <> 20", false),
        ("8 - 3 - 2 = 3 AND 24 / 4 / 2 = 3", true),
        ("-7 / 2 = -3 AND - -1 = +1", true),
        ("1 < 2 and 2 <= 2 and 3 > 2 and 2 >= 2", true),
        ("2 < 2 OR 3 <= 2 OR 2 > 2 OR 1 >= 2", false),
        ("1 OR 1 AND 0", true),
        ("NOT 0 AND 0", false),
        ("NOT 2 = 3", true),
        ("NOT NOT -4", true),
        ("(1 < 2) = (3 AND 4)", true),
        ("1 = (NOT 0)", true),
        ("0019 = 19", true),
        ("-9223372036854775807 - 1 < 9223372036854775807", true),
    ]);
}

#[test]
fn conditions_replace_macros_as_tokens() {
    check_conditions(&[
        ("sum * 2 = 4", true),
        ("1 less two nil", true),
        ("DEFINED(nil) + defined ( TWO ) + Defined (other) = 2", true),
        ("TRUE", false),
        ("two-1", false),
        ("two -1 ! = 0", true),
    ]);
    check_outputs(
        "stdl",
        &[(
            "#DEFINE both AND\n#DEFINE me me + 1\n#IF me = 1 both 1\nyes\n#ENDIF",
            "yes\n",
        )],
    );
}

#[test]
fn one_group_at_most_is_taken() {
    check_outputs(
        "stdl",
        &[
            (
                "#IF 0\na\n#ELIF 0\nb\n#ELIF 1\nc\n#ELIF 1\nd\n#ELSE\ne\n#ENDIF\nf",
                "c\nf",
            ),
            ("#IF 1\na\n#ELIF 1 / 0 \"\nb\n#ENDIF", "a\n"),
            ("#IF 0\n#ELSE 0 \"\na\n#ENDIF", "a\n"),
            (
                "#DEFINE p q\n#IFDEF P\na\n#ENDIF\n#IFNDEF q\nb\n#ENDIF",
                "a\nb\n",
            ),
            (
                "#IF 0\n#WHAT \"\n # if\n#ELSE\n#ELSE\n#ENDIF x\nx #ENDIF\n!#ENDIF\n#ENDIFS\n#ENDIF\na",
                "a",
            ),
            (
                &format!("#IF 0\n{}{}a", "#IF\n".repeat(9), "#ENDIF\n".repeat(10)),
                "a",
            ),
        ],
    );
}

#[test]
fn faulty_directives_are_reported() {
    let report = errors_of(&[
        "#DEFINE p 1\n#DEFINE P 2\np",
        "#DEFINE p \"s\"\n#DEFINE p \"S\"",
        "#DEFINE p <=\n#DEFINE p < =",
        "#DEFINE",
        "#DEFINE 2p q",
        "#DEFINE p \"q ! r\np",
        "#DEFINE p 1\np \"p ! p\np",
        "#UNDEF ! p",
        "#UNDEF p q",
        "#PRAGMA once\nx",
        "#DEFIN p 1\n#elseif 1",
        " #\nx",
        "#INCLUDE",
        "#INCLUDE one two",
        "#INCLUDE \"one",
        "#INCLUDE lib/one",
        "#DEFINE p \"lib\\one\"\n#CINCLUDE p",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn faulty_conditionals_are_reported() {
    let report = errors_of(&[
        "#ELIF 1\n#ELSE\n#ENDIF\nx",
        "#IF 0\n#ELSE\na\n#ELIF 1\nb\n#ELSE\nc\n#ENDIF",
        "#IF 1\na\n#IFDEF p\nb",
        "#IF 1\n#ENDIF 1",
        "#IFDEF\na\n#ELSE\nb\n#ENDIF",
        "#IFNDEF p q\n#ENDIF",
        &format!("{}a\n{}", "#IF 1\n".repeat(7), "#ENDIF\n".repeat(7)),
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn faulty_conditions_are_reported() {
    let conditions = [
        "",
        "nil",
        "1 +",
        "1 == 1",
        "1 2",
        "1 less= 2",
        "\"s\"",
        "\"s",
        "word = 1",
        "1.5",
        "2k",
        "DEFINED nil",
        "1 + NOT 0",
        "1 < 2 < 3",
        "(1",
        "1)",
        "9223372036854775808",
        "9223372036854775807 + 1",
        "(-9223372036854775807 - 1) / -1",
        "0 AND 1 / 0",
    ];
    let sources = conditions
        .map(|text| format!("#DEFINE nil\n#DEFINE less <\n#DEFINE word \"w\"\n#IF {text}\n#ENDIF"));
    let report = errors_of(&sources.each_ref().map(String::as_str));
    insta::assert_snapshot!(report);
}

#[test]
fn files_are_named_bare_quoted_or_by_a_macro() {
    let main = "#DEFINE part other\n#DEFINE other \"x.inc\"\n\
                #INCLUDE part\n#INCLUDE \"part\"\n#INCLUDE PART.stdl ! once more\nend\n";
    let folder = Folder::with(&[
        ("main.stdl", main),
        ("part.stdl", "no line end"),
        ("x.inc", "other\n#UNDEF z"),
    ]);
    assert_eq!(
        output_in(&folder, &["main.stdl"]),
        "\"x.inc\"\nno line end\nno line end\nend\n"
    );
}

#[test]
fn files_are_searched_for_beside_the_top_level_file_and_then_on_the_path() {
    let folder = Folder::with(&[
        ("top/main.stdl", "#INCLUDE outer\n"),
        ("lib/outer.stdl", "#INCLUDE inner\n"),
        ("lib/inner.stdl", "beside the includer\n"),
        ("inner.stdl", "in the working folder\n"),
        ("top/INNER.STDL", "at the top\n"),
    ]);
    assert_eq!(
        output_in(&folder, &["top/main.stdl", "-I", "lib"]),
        "at the top\n"
    );
}

#[test]
fn cinclude_knows_a_file_by_any_spelling() {
    let folder = Folder::with(&[
        (
            "main.stdl",
            "#INCLUDE part\n#CINCLUDE \"Part.stdl\"\n#INCLUDE part\n",
        ),
        ("part.stdl", "#CINCLUDE main\nx\n"),
    ]);
    assert_eq!(output_in(&folder, &["./main.stdl"]), "x\nx\n");
}

#[test]
fn each_file_counts_its_own_levels() {
    let nest = |inner: &str| format!("{}{inner}\n{}", "#IF 1\n".repeat(6), "#ENDIF\n".repeat(6));
    let folder = Folder::with(&[
        ("main.stdl", &nest("#INCLUDE part")),
        ("part.stdl", &nest("x")),
    ]);
    assert_eq!(output_in(&folder, &["main.stdl"]), "x\n");
}

#[test]
fn faults_between_files_are_reported() {
    let main = "#INCLUDE absent\n#IF 1\n#INCLUDE ragged\n#ENDIF\nbefore\n#INCLUDE round\nafter\n";
    let folder = Folder::with(&[
        ("main.stdl", main),
        ("ragged.stdl", "#ENDIF\n#IF 0\n"),
        ("round.stdl", "#INCLUDE MAIN\n"),
    ]);
    let finished = folder.run(&["run", "main.stdl", "-I", "lib"]);
    assert_eq!(
        (finished.status, finished.stdout.as_str()),
        (Some(1), "before\n")
    );
    insta::assert_snapshot!(finished.stderr);
}

#[test]
fn the_command_line_defines_macros_for_all_sources() {
    let folder = Folder::with(&[("one.stdl", "#DEFINE r 3\np<q>"), ("two.stdl", "p r\n")]);
    assert_eq!(
        output_in(
            &folder,
            &["one.stdl", "two.stdl", "-D", "P= 1 ! one", "-D", "q"]
        ),
        "1<>\n1 3\n"
    );

    let clash = folder.run(&["run", "two.stdl", "-D", "p=1", "-D", "p=2"]);
    assert_eq!((clash.status, clash.stdout.as_str()), (Some(1), "1 r\n"));
    assert!(
        clash.stderr.contains("p is already defined"),
        "{}",
        clash.stderr
    );
    assert_eq!(
        folder.run(&["run", "two.stdl", "-D", "2p=1"]).status,
        Some(2)
    );
}

#[test]
fn the_language_is_recognised_by_its_directives() {
    let folder = Folder::with(&[("fields.txt", "#DEFINE p 1\n#IFDEF p\np\n#ENDIF\n")]);
    assert_eq!(output_in(&folder, &["fields.txt"]), "1\n");
}

#[test]
fn a_hundred_thousand_replacements_can_nest() {
    check_outputs("stdl", &[(&(chain(100_000, 1) + "m0"), "1")]);
}

#[test]
fn limits_name_their_flag() {
    let mut limits = Limits::default();
    (limits.depth, limits.memory, limits.nesting) = (50, 1 << 20, 100);
    let cases = [
        (chain(50, 1) + "m0", "--max-depth"),
        (chain(40, 2) + "#IF m0\n#ENDIF", "--max-memory"),
        (format!("#IF {}\n#ENDIF", "(".repeat(1000)), "--max-nesting"),
        ("#IF 0\n#ELSE\n".repeat(1000), "--max-nesting"),
    ];
    for (source, flag) in cases {
        let problems = Program::from_text("stdl", &source)
            .limits(limits)
            .expand()
            .unwrap()
            .problems;
        let refusal = problems.last().unwrap().to_string();
        assert!(refusal.contains(flag), "{refusal}");
    }
}

/// The debugger's replies to commands, on a program that has each kind of step.
fn replies_to(commands: &[&str]) -> String {
    let main = "#DEFINE Size half * 2\n#DEFINE half 4\n#IF size > 9 OR DEFINED (big)\nbig\n#ELSE\n\
                #CINCLUDE part\n#ENDIF\n#UNDEF HALF\n";
    let folder = Folder::with(&[
        ("main.stdl", main),
        ("part.stdl", "#DEFINE me me\nme size ! last\n"),
    ]);
    let finished = folder.debug("main.stdl", commands.iter().copied());
    finished.stdout + &finished.stderr
}

#[test]
fn each_step_is_described() {
    insta::assert_snapshot!(replies_to(&["step"; 38]));
}

#[test]
fn the_debugger_stops_at_macros_directives_and_definitions() {
    let replies = replies_to(&[
        "break HALF if size = 8",
        "break cinclude",
        "continue",
        "backtrace",
        "continue",
        "info match",
        "delete",
        "watch half",
        "continue",
        "why 1:4",
        "backtrace",
    ]);
    insta::assert_snapshot!(replies);
}

#[test]
fn print_gives_a_replacement_a_value_or_an_expansion() {
    let cases = [
        ("print size", "4 * 2"),
        ("print size + 1", "9"),
        ("print DEFINED (half)", "1"),
        ("print TEXT half", "TEXT 4"),
        ("print other", "other is not defined"),
        ("print halv", "the nearest name is half"),
        ("print half / 0", "the condition divides by zero"),
        ("expand half + 1", "4 + 1"),
    ];
    for (command, answer) in cases {
        let replies = replies_to(&["break half", "continue", command]);
        assert!(
            replies.trim_end().ends_with(answer),
            "{command} gives {replies}"
        );
    }
}

#[test]
fn questions_about_the_whole_run_are_answered() {
    let commands = [
        "origin 1:4",
        "origin 1:1",
        "outputs main.stdl:2",
        "history half",
        "info coverage",
        "print half",
    ];
    insta::assert_snapshot!(replies_to(&commands));
}

#[test]
fn origin_says_why_a_name_was_not_replaced() {
    let source = "#DEFINE n n\nlate \"n\" n n-1\n#DEFINE late x\n";
    let cases = [
        (1, "defined only later"),
        (7, "inside a string"),
        (10, "inside its own replacement"),
        (12, "part of a longer name"),
    ];
    for (column, reason) in cases {
        let reply = Debugging::of("stdl", source).reply(&format!("origin 1:{column}"));
        assert!(reply.contains(reason), "{reply}");
    }
}

#[test]
fn a_condition_on_a_name_that_is_never_defined_draws_a_remark() {
    for (condition, has_remark) in [("row > 1", true), ("rows > 1 AND DEFINED (rows)", false)] {
        let mut session = Debugging::of("stdl", "#DEFINE rows 2\nrows\n");
        let reply = session.reply(&format!("break rows if {condition}"));
        assert_eq!(reply.contains("counts as 0"), has_remark, "{reply}");
    }
}
