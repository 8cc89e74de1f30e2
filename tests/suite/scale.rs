//! Inputs that are large enough for the engine to keep or search them in another way than small
//! ones.

use crate::support::{Debugging, Folder, calls, expand};

const ML1: &str = "MCSKIP MT,<>\nMCINS %.\n";

#[test]
fn each_of_many_names_is_found_whatever_its_length_and_meaning() {
    const COUNT: usize = 9000;
    let name = |n: usize| format!("{}{n}", &"QUITEALONGNAMEOF"[..1 + n % 16]);
    let value = |n: usize| format!("{}{n}", "é".repeat(n % 20));
    let uses = || (0..COUNT).map(|n| n * 7919 % COUNT);
    let expected: String = uses().map(|n| format!("{} x\n", value(n))).collect();
    for (language, prelude, symbol, with_argument, call) in [
        ("mp", "", "@DEFINE($N)($V)", "@MACRO($N(X))($V@X)", "@"),
        ("mpl", "", "%DEFINE($N)($V)", "%*DEFINE($N(X))($V%X)", "%"),
        (
            "ml1",
            ML1,
            "MCDEF $N AS $V\n",
            "MCDEF $N WITHS ( ) AS <$V%A1.>\n",
            "",
        ),
    ] {
        let fill = |n| {
            if n % 3 == 0 { with_argument } else { symbol }
                .replace("$N", &name(n))
                .replace("$V", &value(n))
        };
        let definitions: String = (0..COUNT).map(fill).collect();
        let text: String = uses()
            .map(|n| {
                format!(
                    "{call}{}{} x\n",
                    name(n),
                    if n % 3 == 0 { "()" } else { "" }
                )
            })
            .collect();
        let expansion = expand(language, &format!("{prelude}{definitions}{text}"));
        assert!(
            expansion.problems.is_empty() && expansion.output == expected,
            "in {language}"
        );
    }
}

#[test]
fn a_deep_stack_is_the_same_by_whatever_way_it_is_reached() {
    let ml1 = "MCDEF 4 VARS R WITHS ( ) AS <MCSET T4=%A1.\n%L1.MCGO L0 IF T4 EN 0\nMCLENG(R(%T4-1.))%T4.>\nR(700)";
    for (language, source) in [
        (
            "mp",
            "@MACRO(R(N)) LOCAL L (@IF(@N)THEN(@LEN(@R(@EVAL(@N-1)))@L@N)FI)@R(700)".into(),
        ),
        (
            "mpl",
            "%*DEFINE(R(N)) LOCAL L (%IF(%N GT 0)THEN(%LEN(%R(%EVAL(%N-1)))%L %N)FI)%R(700)".into(),
        ),
        ("ml1", format!("{ML1}{ml1}")),
    ] {
        let mut wanderer = Debugging::of(language, &source);
        assert_eq!(
            wanderer.state_after("continue")["output"],
            expand(language, &source).output
        );
        let end = wanderer.0.step();
        for step in [7, 3, 9, 5, 8].map(|tenths| end * tenths / 10) {
            let mut straight = Debugging::of(language, &source);
            let state = wanderer.state_after(&format!("goto {}; reverse-stepi 300", step + 300));
            assert_eq!(
                state["stack"],
                straight.state_after(&format!("goto {step}"))["stack"],
                "in {language}"
            );
            assert!(
                calls(&state).matches('>').count() > 128,
                "in {language} at {step}"
            );
            let look = "up 250; info variables";
            assert_eq!(
                wanderer.reply(look),
                straight.reply(look),
                "in {language} at {step}"
            );
        }
    }
}

#[test]
fn a_plain_start_does_not_hide_what_a_long_file_has_later() {
    let (folder, start) = (Folder::with(&[]), "a plain line\n".repeat(12_000));
    for (end, output) in [
        (&b"@LEN(\xC3\xA9)"[..], &b"2H"[..]),
        (b"caf\xE9 @LEN(\xE9t\xE9)", b"caf\xE9 3H"),
        (b"@LEN(a\r\nb)\x1A", b"3H"),
    ] {
        folder.write("a.mp", [start.as_bytes(), end].concat());
        assert_eq!(
            folder
                .run(&["run", "a.mp"])
                .bytes
                .strip_prefix(start.as_bytes()),
            Some(output)
        );
    }
}

#[test]
fn lines_are_counted_in_texts_of_every_length() {
    for length in 0..90 {
        let text: String = (0..length)
            .map(|at| {
                if at % 7 == 3 || at % 11 == 0 {
                    '\n'
                } else {
                    'x'
                }
            })
            .collect();
        let source = format!("{ML1}MCDEF Q WITHS ( ) AS <%B1.>\n{text}:Q({text}):%S19. %S2.");
        let newlines = 2 * text.matches('\n').count();
        assert_eq!(
            expand("ml1", &source).output,
            format!("{text}:{text}:{} {}\n", 1 + newlines, 4 + newlines)
        );
    }
}
