//! What `check` reports, and the correct code on which it stays quiet.

use crate::support::Folder;

/// The place and the name of each finding, as `LINE:COLUMN name`.
fn findings(source: &str) -> Vec<String> {
    let folder = Folder::with(&[("in.m4", source)]);
    let arguments = [
        "check",
        "in.m4",
        "--message-format",
        "json",
        "--max-steps",
        "200000",
    ];
    let finding = |line: &str| {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        let name = record["name"].as_str().unwrap_or("error");
        format!("{}:{} {name}", record["line"], record["column"])
    };
    folder.run(&arguments).stdout.lines().map(finding).collect()
}

const SAY: &str = "define(`say', `<$1>')define(`size', `9')dnl\n";

#[test]
fn each_mistake_is_reported_where_it_was_typed() {
    for (source, finding) in [
        ("define(size, 1)", "2:8 name-replaced"),
        ("ifdef(size, a, b)", "2:7 name-replaced"),
        (
            "define(`grow', `define(size, 1)')grow grow",
            "2:24 name-replaced",
        ),
        ("say(sorry, no space left)", "2:10 comma-splits"),
        (
            "define(`why', `too big, try again')say(why)",
            "2:40 comma-splits",
        ),
        ("say (a)", "2:4 blank-before-arguments"),
        ("define (`a', 1)", "2:7 blank-before-arguments"),
        ("ifesle(`a', `b', `c')", "2:1 undefined-macro"),
        ("changequote([,])grep '^[a-z]*$'", "2:24 brackets-lost"),
        ("changequote([,])say([argv[1]])", "2:26 brackets-lost"),
        ("incr(one)", "2:1 builtin-call"),
    ] {
        assert_eq!(
            findings(&format!("{SAY}{source}\n")),
            [finding],
            "in {source}"
        );
    }
}

#[test]
fn correct_code_draws_no_warning() {
    for source in [
        "define(`size', incr(size))",
        "define(`set', `define($1, 1)')set(`fresh')",
        "pushdef(`name', `target')define(name, 1)",
        "say(`sorry, no space left') say(a, b) say(shift(a, b, c))",
        "define(`all', `$*')all(red wine, white wine)",
        "size (in bytes), and we define (loosely) a `say' (verb)",
        "printf(`%d')",
        "changequote([,])grep '[[a-z]]' say([0-9]) [non-zero] si[]ze",
    ] {
        assert_eq!(
            findings(&format!("{SAY}{source}\n")),
            [""; 0],
            "in {source}"
        );
    }
}

#[test]
fn a_loop_that_repeats_is_proven_endless() {
    for source in [
        "define(`f', `f')f",
        "define(`f', `g($1)')define(`g', `ifelse($1, 0, , `f($1)')')f(1)",
        "define(`f', `len(f)')f",
        "define(`f', `f and more')f",
        "define(`f', `ifdef(`on', `undefine(`on')', `define(`on')')f')f",
        "define(`f', `m4wrap(`f')')f",
    ] {
        let found = findings(source);
        assert!(
            found.len() == 1 && found[0].ends_with("endless-loop"),
            "{source}: {found:?}"
        );
    }
}

/// Each of these makes the same call again and again, while something else changes.
#[test]
fn a_loop_that_ends_is_not_called_endless() {
    let many = |text: &str| text.repeat(600);
    for source in [
        "define(`n', 600)define(`f', `ifelse(n, 0, , `define(`n', decr(n))f')')f".into(),
        many("pushdef(`v')") + "define(`f', `ifdef(`v', `popdef(`v')f')')f",
        format!("define(`f', `ifelse($#, 0, , ``'f')')f{}", many("(a)")),
        format!(
            "define(`f', `len(')define(`g', `{}')g{}",
            many("f "),
            many(")")
        ),
        format!(
            "define(`f', `)f')define(`g', `define(`f')')g({}f",
            many("(")
        ),
        "define(`f', `divert(incr(divnum))ifelse(divnum, 600, , `f')')f".into(),
        "define(`f', `ifelse($1, 600, , `m4wrap(`f(incr($1))')')')f(0)".into(),
    ] {
        assert_eq!(findings(&source), [""; 0], "in {:.70}", source);
    }
}
