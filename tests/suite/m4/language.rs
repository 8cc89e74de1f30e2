//! Scanning, arguments and the built-ins that have state. Each expected text is GNU m4's.

use macrodbg::{Limits, Program};

use crate::support::{check_outputs, expand};

/// Each source starts with square brackets as its quotes.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, output) in cases {
        check_outputs("m4", &[(&format!("changequote([,]){source}"), output)]);
    }
}

#[test]
fn words_strings_and_comments_are_scanned() {
    check(&[
        (
            "define([cat], [C])cat cats _cat 9cat cat9",
            "C cats _cat 9C cat9",
        ),
        (
            "define([cat], [C])[cat] [[cat]] c[]at cat[]s",
            "cat [cat] cat Cs",
        ),
        ("define([cat], [C])cat # cat [\ncat", "C # cat [\nC"),
        ("define len shift divnum", "define len shift 0"),
        ("one dnl two [\nthree", "one three"),
        ("a\0b [c\0d] e", "ab c e"),
        ("a\r\nlen([\r\n])", "a\r\n2"),
    ]);
}

#[test]
fn no_token_ends_where_an_expansion_does() {
    check(&[
        ("define([head], [le])head()n(four)", "4"),
        ("define([call], [len])call()(four)", "4"),
        ("define([open], [len(ab])open()cd)", "4"),
        ("define([close], [ab)cd])len(close)", "2cd)"),
        ("define([hash], [#])define([x], [X])hash x\nx", "# x\nX"),
        ("define([lt], [<])changequote(<<, >>)lt<lt>>", "lt"),
    ]);
}

#[test]
fn marks_may_have_any_length() {
    check(&[
        ("changequote([{{{], [}])len({{{a{{{b}}) {{c}", "6 {{c}"),
        ("changequote(|, |)|len(a)|len(a)", "len(a)1"),
        ("changequote()[len(a)]", "[1]"),
        ("changequote`len(a)'", "len(a)"),
        (
            "changecom([/*], [*/])/* len(a)\n*/ # len(a)",
            "/* len(a)\n*/ # 1",
        ),
        ("changecom([rem])remark len(a)\nlen(a)", "remark len(a)\n1"),
        ("changecom# len(a)", "# 1"),
        (
            "define([n], [$#])changequote([(*], [*)])n(*a*) n(a)",
            "0a 1",
        ),
    ]);
}

#[test]
fn arguments_are_collected_and_substituted() {
    let show = "define([show], [<$#|$1|$2>])";
    for (call, output) in [
        ("show show() show(,)", "<0||> <1||> <2||>"),
        ("show( \n\ta , [] b)", "<2|a | b>"),
        ("show((a, b), [c, d])", "<2|(a, b)|c, d>"),
        ("show(a # b, c)\n)", "<1|a # b, c)\n|>"),
        (
            "define([two], [a, b])show(two) show([two])",
            "<2|a|b> <1|a, b|>",
        ),
        ("show(undefine([show])a) show", "<1|a|> show"),
    ] {
        check(&[(&format!("{show}{call}"), output)]);
    }
    check(&[
        (
            "define([f], [[$0 $* $@ $ $x]])f(a, [b])",
            "f a,b [a],[b] $ $x",
        ),
        ("define([f], [$10-$1])f(a,b,c,d,e,g,h,i,j,k)", "k-a"),
        ("shift(a, [[b]], c)|shift(a)", "[b],c|"),
    ]);
}

#[test]
fn definitions_stack_and_can_be_copied() {
    check(&[
        (
            "pushdef([v], 1)pushdef([v], 2)define([v], 3)v popdef([v])v popdef([v])v",
            "3 1 v",
        ),
        ("pushdef([v], 1)pushdef([v], 2)undefine([v])v", "v"),
        ("define([a], [b])define([b], 1)defn([a], [none], [b])", "b1"),
        ("define([size], defn([len])junk)size(abc) size", "3 size"),
        ("define([size], [x]defn([len]))size(abc)", "x"),
        ("define([a b], [<$0:$1>])indir([a b], c)", "<a b:c>"),
        (
            "undefine([len])builtin([builtin], [len], ab) len(ab)",
            "2 len(ab)",
        ),
        ("indir([define], [size], defn([len]))size(a)", "1"),
    ]);
}

#[test]
fn conditionals_choose_one_argument() {
    check(&[
        (
            "ifelse([a remark])|ifelse(a, a, yes)|ifelse(a, b, yes)|",
            "|yes||",
        ),
        (
            "ifelse(a, b, 1, c, c, 2, 3) ifelse(a, b, 1, c, d, 2, 3)",
            "2 3",
        ),
        ("ifelse(a, b, 1, c, d, 2)|", "|"),
        (
            "ifdef([len], y, n) ifdef([none], y, n) ifdef([none], y)",
            "y n ",
        ),
    ]);
}

#[test]
fn diversions_and_wrapped_text_come_last() {
    check(&[
        (
            "divert(900)c divert(2)b divert(-1)lost divert[]a ",
            "a b c ",
        ),
        (
            "divert(1)[len(a)] divert(2)<undivert(1)>divert[]undivert(2)!",
            "<len(a) >!",
        ),
        ("divert(1)x undivert(1)divnum divert(-1)undivert", ""),
        ("m4wrap([1 m4wrap(3)])m4wrap(2, [])divert(1)0 ", "0 2 1 3"),
        (
            "divert(1)lost divert[]m4wrap(lost)kept m4exit[]lost",
            "kept ",
        ),
    ]);
}

#[test]
fn text_is_bytes_however_it_is_put_together() {
    let halves = "define([e], substr(é, 0, 1)[]substr(é, 1))";
    check(&[
        ("len(é) index(éa, a)", "2 2"),
        (&format!("{halves}ifelse(e, é, same)"), "same"),
        (&format!("{halves}define(é, found)indir(e)"), "found"),
        ("substr(é, 0, 1)[]substr(é, 1)", "é"),
    ]);
    let half = expand("m4", "substr(é, 1)");
    assert_eq!(
        (half.output_bytes(), &*half.output),
        (&b"\xA9"[..], "\u{FFFD}")
    );
}

#[test]
fn tokens_may_span_the_chunks_of_a_long_file() {
    let (word, blanks) = ("w".repeat(40_000), " ".repeat(40_000));
    check(&[
        (
            &format!("len([{word}]) len({word}) len({blanks}a)"),
            "40000 40000 1",
        ),
        (&format!("dnl {word}\n__line__"), "2"),
        (
            &format!("divert(-1){}divert[]__line__", "text\n".repeat(9000)),
            "9001",
        ),
    ]);
}

/// The scanner reads blocks of 32 bytes, and the arguments in windows of 4,096.
#[test]
fn a_token_may_lie_across_the_end_of_a_block_or_a_window() {
    let tails = [
        ("[a[b[]c]d]e", "a[b[]c]de"),
        ("(a,b)", "(a,b)"),
        ("name", "name"),
        ("known", "yes"),
        ("# a,)\n", "# a,)\n"),
        (",  \n\t [b]", "|b"),
    ];
    for length in (20..70).chain(4080..4100) {
        let dots = ".".repeat(length);
        for (tail, collected) in tails {
            let bar = if collected.contains('|') { "" } else { "|" };
            for lead in [dots.clone(), format!("[{dots}]")] {
                let source = format!("define(known, yes)define(both, [[$1|$2]])both({lead}{tail})");
                check(&[(&source, &format!("{dots}{collected}{bar}"))]);
            }
        }
        let nested = format!("[{dots}[{dots}[]]{dots}]");
        check(&[(&format!("len([{nested}])"), &nested.len().to_string())]);
    }
}

/// Names of up to 32 bytes are cached, in fewer slots than there are names here.
#[test]
fn each_of_many_similar_names_keeps_its_own_definitions() {
    let names: Vec<String> = (0..3000)
        .map(|n| format!("n{n:_>width$}", width = n % 40))
        .collect();
    let each = |line: &dyn Fn(usize, &str) -> String| -> String {
        names
            .iter()
            .enumerate()
            .map(|(n, name)| line(n, name))
            .collect()
    };
    let source = each(&|n, name| format!("ifdef([{name}], bad)define([{name}], {n})"))
        + &each(&|_, name| format!("pushdef([{name}], x){name} popdef([{name}]){name} "))
        + &each(&|_, name| format!("{name} undefine([{name}]){name} "));
    let output = each(&|n, _| format!("x {n} ")) + &each(&|n, name| format!("{n} {name} "));
    check(&[(&source, &output)]);
}

fn limited(source: &str) -> macrodbg::Expansion {
    let mut limits = Limits::default();
    (limits.depth, limits.memory) = (200, 256 << 10);
    let program = Program::from_text("m4", source).limits(limits);
    program.expand().unwrap()
}

#[test]
fn a_loop_by_tail_calls_needs_constant_space() {
    let source = "define(`down', `ifelse($1, 0, done, `down(decr($1))')')down(20000)";
    assert_eq!(limited(source).output, "done");
}

#[test]
fn a_runaway_meets_a_limit() {
    for (source, limit) in [
        ("define(`f', `len(f)')f", "depth limit"),
        ("define(`f', `f.')f", "depth limit"),
        ("define(`f', `f($1$1)')f(x)", "memory limit"),
        ("define(`f', `pushdef(`v', 1)f')f", "memory limit"),
        ("define(`f', `some text f')divert(1)f", "memory limit"),
        ("format(`%900000s')", "memory limit"),
    ] {
        let problems = limited(source).problems;
        assert!(
            problems[0].message.contains(limit),
            "{source}: {problems:?}"
        );
    }
}

#[test]
fn a_deep_stack_of_definitions_is_dropped_without_recursion() {
    let source = "pushdef(`v')".repeat(50_000) + "undefine(`v')v";
    assert_eq!(expand("m4", &source).output, "v");
}

#[test]
fn an_unclosed_string_is_blamed_on_the_likeliest_quote() {
    for (source, place) in [
        ("text\n`open\nmore", (2, 1)),
        ("define(`a', `one)\ndefine(`b', `two')\n", (1, 13)),
        (
            "define(`a', `\n  f(`one')\n  f(`two)\n  f(`three')\n')\n",
            (3, 5),
        ),
        (
            "define(`a', `\n  f(`one', `two\n  f(`three')\n')\n",
            (2, 12),
        ),
    ] {
        let problem = &expand("m4", source).problems[0];
        assert_eq!(problem.message, "end of file in string");
        assert_eq!((problem.line, problem.column), place, "in {source:?}");
    }
}
