//! Questions about the whole run, which work from any step and do not move it.

use macrodbg::Program;

use crate::support::{Debugging, Folder};

const CARRIED: &str = "\
@DEFINE(REG)(r7)@'
@MACRO(LOAD(WHAT))(mov a,@WHAT)@'
@MACRO(TWICE(X))(@LOAD(@X)
@LOAD(@EVAL(1+2))
)@'
first
@TWICE(@REG)@'
last
";

/// The `LINE:COLUMN` of each link.
fn links(reply: &str) -> Vec<&str> {
    reply
        .lines()
        .filter_map(|line| line.strip_prefix("input:")?.split(": ").next())
        .collect()
}

#[test]
fn origin_leads_from_where_text_was_typed_to_the_outermost_call() {
    // The place in the output, the first link, a link between, and the last.
    let cases = [
        ("1", "6:1", "6:1", "6:1"),
        ("2", "2:20", "3:18", "7:1"),
        ("2:8", "1:15", "7:8", "7:1"),
        ("3:7", "4:7", "4:1", "7:1"),
        ("4:3", "8:3", "8:3", "8:3"),
    ];
    for start in ["restart", "step 12", "continue"] {
        let mut debugging = Debugging::of("mp", CARRIED);
        let before = debugging.state_after(start);
        for (place, first, between, last) in cases {
            let reply = debugging.reply(&format!("origin {place}"));
            let links = links(&reply);
            assert_eq!(
                (links[0], links[links.len() - 1]),
                (first, last),
                "{place}:\n{reply}"
            );
            assert!(links.contains(&between), "{place}:\n{reply}");
        }
        assert_eq!(debugging.state_after("state"), before);
    }
}

#[test]
fn origin_follows_text_across_many_checkpoints() {
    let source = "@DEFINE(A)(seed)@REPEAT(20000)(@DEFINE(B)(<@A>)@DEFINE(A)(@SUBSTR(@B,2,4)))@A";
    assert_eq!(
        links(&Debugging::of("mp", source).reply("origin 1:3"))[0],
        "1:14"
    );
}

#[test]
fn origin_finds_a_built_in_in_text_that_is_scanned_again() {
    let reply = Debugging::of("mpl", "%DEFINE(SUM)(%(%EVAL(4+4)))\n%SUM").reply("origin 2");
    assert_eq!(links(&reply), ["1:16", "2:1"], "{reply}");
}

#[test]
fn origin_ends_at_a_built_in_that_has_already_returned() {
    let reply = Debugging::of("m4", "ifelse(1, 1,\nsame)").reply("origin 1");
    let links = links(&reply);
    assert_eq!(
        (links[0], links[links.len() - 1]),
        ("2:1", "1:1"),
        "{reply}"
    );
}

#[test]
fn origin_and_why_say_why_a_word_was_no_call() {
    let cases = [
        (
            "mp",
            "@MACRO(ROW)(x)ROW",
            "does not follow the metacharacter",
        ),
        (
            "ml1",
            "MCSKIP MT,<>\nROW\nMCDEF ROW AS x\n",
            "defined only later, at input:3",
        ),
        ("ml1", "MCSKIP MT,<>\nMCDEF ROW AS x\n<ROW>\n", "inside"),
        (
            "ml1",
            "MCSKIP MT,<>\nMCDEF ROW AS x\nrow\n",
            "another letter case",
        ),
        (
            "ml1",
            "MCSKIP MT,<>\nMCDEF TOTAL AS x\nTOTL\n",
            "nearest name is TOTAL",
        ),
        ("mp", "@DEFINE(ROW)(x)@PURGE(ROW)\nROW", "no longer defined"),
        (
            "stdl",
            "row-size\n#DEFINE row-size 8\n",
            "row-size was not a call: it is defined only later",
        ),
        (
            "stdl",
            "#DEFINE row x\n#UNDEF row\nrow\n",
            "no longer defined",
        ),
    ];
    for (language, source, reason) in cases {
        let mut debugging = Debugging::of(language, source);
        debugging.reply("continue");
        let line = debugging
            .0
            .output()
            .lines()
            .position(|line| !line.is_empty())
            .unwrap()
            + 1;
        for command in ["origin", "why"] {
            let reply = debugging.reply(&format!("restart; {command} {line}"));
            assert!(reply.contains(reason), "{command} in {source:?}:\n{reply}");
        }
    }
}

#[test]
fn outputs_lists_what_a_line_typed_or_called() {
    let cases = [
        (1, "2: mov a,r7"),
        (2, "2: mov a,r7\n3: mov a,3H"),
        (4, "3: mov a,3H"),
        (6, "1: first"),
        (7, "2: mov a,r7\n3: mov a,3H"),
    ];
    for (line, listed) in cases {
        assert_eq!(
            Debugging::of("mp", CARRIED).reply(&format!("outputs input:{line}")),
            listed,
            "line {line}"
        );
    }
}

#[test]
fn the_whole_run_is_described() {
    let source = "\
@MACRO(UNUSED)(never)@'
@SET(N,2)@'
@WHILE(@N>0)(@IF(@N>5)THEN(
  big
  very big
)ELSE(small )FI@SET(N,@N-1))
@DEFINE(N)( )@PURGE(N)
";
    let mut debugging = Debugging::of("mp", source);
    let commands = [
        "history N",
        "history UNUSD",
        "info coverage",
        "origin 1:7",
        "outputs 5",
        "print UNUSE",
        "print UNUSED",
    ];
    let replies = commands.map(|command| {
        let reply = debugging
            .0
            .execute(command)
            .unwrap_or_else(|refusal| refusal.to_string());
        format!("> {command}\n{reply}\n")
    });
    insta::assert_snapshot!(replies.concat());
}

#[test]
fn running_ahead_says_why_it_stops_short() {
    let cases = [
        ("a\n@WHILE(1)()b", "endless loop at input:2:1"),
        ("a\n@REPEAT(900)(@REPEAT(900)())", "budget of 5000 steps"),
        ("a\n@SYSTEM(echo hi)", "shell command `echo hi`"),
    ];
    for (source, cause) in cases {
        let mut debugging = Debugging::of("mp", source);
        debugging.reply("set budget 5000");
        let refusal = debugging.0.execute("origin 9").unwrap_err().to_string();
        assert!(
            refusal.contains("it has 1 so far") && refusal.contains(cause),
            "{refusal}"
        );
        assert!(debugging.reply("outputs 1").contains(cause));
        assert_eq!(debugging.0.step(), 0);
    }
}

#[test]
fn a_limit_applies_to_steps_that_were_only_run_ahead() {
    let mut debugging = Debugging::of("mp", "@REPEAT(100)(x)");
    let state = debugging.state_after("info coverage; set max-steps 20; continue");
    assert_eq!(
        (&state["stop"], &state["step"]),
        (&"limit".into(), &21.into())
    );
}

#[test]
fn an_origin_is_the_same_after_a_limit_has_changed() {
    let mut debugging = Debugging::of("mp", CARRIED);
    let before = debugging.reply("origin 3:7");
    assert_eq!(debugging.reply("set max-depth 99; origin 3:7"), before);
    debugging.reply("set max-steps 3");
    assert!(debugging.0.execute("why 4").is_err());
}

#[test]
fn a_hint_runs_no_shell_command() {
    let folder = Folder::with(&[("a.mp", "word\n@SYSTEM(touch ran)")]);
    folder.run(&[
        "debug",
        "a.mp",
        "--allow-system",
        "--batch",
        "-x",
        "print absent",
        "-x",
        "why 1",
    ]);
    assert!(!folder.path("ran").exists());
}

#[test]
fn an_error_that_was_only_run_ahead_does_not_change_the_status() {
    let folder = Folder::with(&[("a.mp", "one\n@NOBODY\n")]);
    assert_eq!(folder.debug("a.mp", ["outputs 1"]).status, Some(0));
    assert_eq!(
        folder.debug("a.mp", ["outputs 1", "continue"]).status,
        Some(1)
    );
}

#[test]
fn diff_compares_the_whole_outputs_around_a_reload() {
    let source = |word: &str| format!("@DEFINE(W)({word})@W\n@REPEAT(9)(same\n)@W");
    let folder = Folder::with(&[("a.mp", &source("old"))]);
    let mut debugging = Debugging::start(Program::from_file(folder.path("a.mp")));
    folder.write("a.mp", source("new"));
    insta::assert_snapshot!(debugging.reply("reload; diff"), @r"
    --- before
    +++ after
    @@ -1,4 +1,4 @@
    -old
    +new
     same
     same
     same
    @@ -8,4 +8,4 @@
     same
     same
     same
    -old
    \ No newline at end of file
    +new
    \ No newline at end of file
    ");
    assert_eq!(
        debugging.reply("reload; diff"),
        "The output has not changed."
    );
}

#[test]
fn the_saved_output_is_what_run_writes() {
    let folder = Folder::with(&[]);
    folder.write("a.mp", b"caf\xE9 @EVAL(1+1)\r\nend\r\n");
    assert_eq!(folder.debug("a.mp", ["save output saved"]).status, Some(0));
    assert_eq!(
        std::fs::read(folder.path("saved")).unwrap(),
        folder.run(&["run", "a.mp"]).bytes
    );
    assert_eq!(folder.debug("a.mp", ["save output a.mp"]).status, Some(2));
}

#[test]
fn the_why_command_prints_what_origin_does() {
    let folder = Folder::with(&[("a.mp", CARRIED)]);
    let asked = folder.run(&["why", "a.mp", "2:8"]);
    assert_eq!(
        (asked.status, &asked.stdout),
        (Some(0), &folder.debug("a.mp", ["origin 2:8"]).stdout)
    );
    let beyond = folder.run(&["why", "a.mp", "40"]);
    assert_eq!(
        (beyond.status, beyond.stderr.as_str()),
        (Some(2), "macrodbg: the output has no line 40; it has 4\n")
    );
    assert!(
        folder
            .run(&["why", "--sample", "recton.asm", "6"])
            .stdout
            .starts_with("recton.asm:")
    );
}
