//! `macrodbg mp`.

use crate::support::{Finished, Folder};

fn mp(folder: &Folder, line: &str) -> Finished {
    folder.run(
        &["mp"]
            .into_iter()
            .chain(line.split(' '))
            .collect::<Vec<_>>(),
    )
}

/// What the console shows after the banner.
fn console(finished: &Finished) -> &str {
    finished
        .stderr
        .split_once('\n')
        .map_or("", |(_, rest)| rest)
}

#[test]
fn file_names_follow_the_source() {
    let cases = [
        ("BOOT.ASM", "BOOT", "BOOT.Q"),
        ("boot.asm", "boot", "boot.q"),
        ("Boot", "Boot.", "Boot.q"),
        ("src/boot.MAC", "src\\boot.MAC", "boot.Q"),
        ("out/a.b.asm", "out/a.b.asm ext(out\\)", "out/a.b.q"),
        ("boot.asm", "boot EXT ( image )", "image"),
    ];
    for (source, line, expanded) in cases {
        let folder = Folder::with(&[(source, "@LEN(ab)")]);
        let finished = mp(&folder, line);
        assert_eq!(
            (finished.status, console(&finished)),
            (Some(0), "Macro Error Not Found\n"),
            "{line}"
        );
        assert_eq!(folder.read(expanded), "2H", "{line}");
    }
}

#[test]
fn options_shape_the_expansion() {
    let source = "@MACRO(M)(\n one\n\n)\n \n@M\n@IFDEF(V)THEN(@V)FI\n";
    let cases = [
        ("GO", "\n \n\n one\n\n\n\n"),
        ("dl", " \n one\n"),
        ("DL DEF(V) (@x y)", " \n one\n@x y\n"),
        (
            "DL GE(#)",
            "#@MACRO(M)(\n# one\n#\n#)\n \n#@M\n one\n#@IFDEF(V)THEN(@V)FI\n",
        ),
    ];
    for (options, expanded) in cases {
        let folder = Folder::with(&[("t.asm", source)]);
        mp(&folder, &format!("t {options}"));
        assert_eq!(folder.read("t.q"), expanded, "{options}");
    }
}

#[test]
fn each_kind_of_include_has_its_own_folder() {
    let source = "@MACROLIB(C:f)@INCLUDE(\\any\\f)";
    let folder = Folder::with(&[
        ("t.asm", source),
        ("i/f", "[@FROM]"),
        ("m/f", "@DEF(FROM)(library)"),
    ]);
    mp(&folder, "t IC(i/) ML(m\\)");
    assert_eq!(folder.read("t.q"), "[library]");
}

#[test]
fn errors_name_the_outermost_call_of_their_file() {
    let folder = Folder::with(&[
        ("t.asm", "\n@IF(1)THEN(\n@NO\n@INCLUDE(inc/p))FI"),
        ("inc/p", "\n\n@EXIT"),
    ]);
    let finished = mp(&folder, "t EP");
    let lines = "t.asm(2) : error 00 : undefined macro name : \"NO\"\np(3) : error 22 : illegal EXIT macro\n";
    assert_eq!(
        (finished.status, console(&finished)),
        (Some(1), &*format!("{lines}2 Macro Errors Found\n"))
    );
    assert_eq!(folder.read("t.e"), lines);
    assert!(folder.path("t.q").exists());
}

#[test]
fn command_errors_and_fatal_errors_write_no_expansion() {
    let cases = [
        (
            "t FAST",
            "command error 00 : undefined macro name : \"FAST\"",
        ),
        (
            "t repeat",
            "command error 02 : bad macro position : \"repeat\"",
        ),
        ("t DEF(A)", "command error 03 : missing balanced text"),
        (
            "t DEF(1)(x)",
            "command error 07 : bad symbol or symbol list format",
        ),
        (
            "t IC(folder)",
            "command error 10 : bad filename or path name",
        ),
        ("t EP EP", "command error 11 : ERRORPRINT already specified"),
        ("t EXT EXT", "command error 12 : EXT already specified"),
        ("t SPB SPB", "command error 13 : SPA/SPB already specified"),
        (
            "t ML(a/) ML(b/)",
            "command error 14 : INCLUDE or MACROLIB already specified",
        ),
        ("u", "fatal error 01 : file not found : \"u.asm\""),
        (
            "t DEF(F)(gone)",
            "fatal error 01 : file not found : \"gone\"",
        ),
        (
            "t EXT(none/)",
            "fatal error 02 : can not open file : \"none/t.q\"",
        ),
        (
            "t SPA(t.asm)",
            "fatal error 02 : can not open file : \"t.asm\"",
        ),
        ("t --max-depth 9", "fatal error 03 : not enough memory"),
    ];
    let folder = Folder::with(&[("t.asm", "text@IFDEF(F)THEN(@INCLUDE(@F))FI@MACRO(R)(@R)@R")]);
    for (line, message) in cases {
        let finished = mp(&folder, line);
        assert!(
            console(&finished).starts_with(message),
            "{line}: {}",
            finished.stderr
        );
        assert_eq!(
            (finished.status, folder.path("t.q").exists()),
            (Some(2), false),
            "{line}"
        );
    }
}

#[test]
fn the_symbol_file_lists_the_table_at_the_end() {
    let source = "@SET(zero,0)@MACRO(Move A,B)LOCAL L K(\n@L: MOV @A,@B\n)@DEF(GONE)()@PURGE(GONE)@DEF(alpha)(a b)";
    let folder = Folder::with(&[("t.asm", source)]);
    let list = |option| {
        folder
            .command(&["mp", "t", option])
            .env("SOURCE_DATE_EPOCH", "0")
            .output()
            .unwrap();
        folder
            .read("t.s")
            .replace(env!("CARGO_PKG_VERSION"), "VERSION")
    };
    insta::assert_snapshot!(list("SPA") + "\n" + &list("SPB"));
}
