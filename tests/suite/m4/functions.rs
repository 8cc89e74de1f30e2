//! `eval`, `format`, `translit`, regular expressions and numeric arguments.
//!
//! The expected results are GNU m4's, except where a test says otherwise.

use macrodbg::{Limits, Program};

use crate::support::{Folder, expand};

/// Patterns and messages are full of m4's default quotes.
const PRELUDE: &str = "changequote(`«', `»')changecom()";

/// Each call must give its result, with no message.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (call, result) in cases {
        let expansion = expand("m4", &format!("{PRELUDE}{call}"));
        let problem = expansion.problems.first().map(ToString::to_string);
        assert_eq!(problem, None, "in {call:.80}");
        assert_eq!(expansion.output, *result, "of {call:.80}");
    }
}

/// Each call must give its result and its message under the stand-in. Returns the exit status.
#[track_caller]
fn check_messages(cases: &[(&str, &str, &str)]) -> Option<i32> {
    let calls: String = cases.iter().map(|case| format!("{}\n", case.0)).collect();
    let finished = Folder::with(&[]).run_with_input(&["m4"], format!("{PRELUDE}{calls}"));
    let results: Vec<_> = finished.stdout.lines().collect();
    let messages: Vec<_> = finished.stderr.lines().collect();
    for (index, (call, result, message)) in cases.iter().enumerate() {
        let message = format!("m4:stdin:{}: {message}", index + 1);
        assert_eq!(messages.get(index), Some(&&*message), "for {call}");
        assert_eq!(results.get(index), Some(result), "of {call}");
    }
    assert_eq!(messages.len(), cases.len());
    finished.status
}

#[test]
fn eval_follows_c_in_32_bits() {
    check(&[
        ("eval(2 + 3 * 4 - 10 / 4 % 3)", "12"),
        ("eval(1 | 6 ^ 3 & 2 == 2)", "7"),
        ("eval(1 << 2 + 1 > 7 == 1)", "1"),
        ("eval(2 ** 2 ** 3) eval(-5 ** 2) eval(!0 + ~0)", "256 25 0"),
        ("eval(-7 / 2) eval(-7 % 2) eval(-16 >> 2)", "-3 -1 -4"),
        ("eval(2147483647 + 1) eval(4294967298)", "-2147483648 2"),
        ("eval(-2147483648 / -1) eval(1 << 33)", "-2147483648 2"),
        ("eval(3 ** 2000000000)", "632360961"),
        ("eval(0x1F + 0b101 + 017 + 0r36:z + 0r1:0111 + 0x)", "89"),
        ("eval(4 || 1 / 0) eval(0 && 1 % 0 || 5)", "1 1"),
        (
            "eval(255, 16) eval(-5, 2, 6) eval(7, , 3)",
            "ff -000101 007",
        ),
        ("eval(3, 1, 5) eval(0, 1) <eval(0, 1, 0)>", "00111 0 <>"),
    ]);
}

#[test]
fn eval_reports_the_first_error() {
    #[rustfmt::skip]
    let status = check_messages(&[
        ("eval(6 / 0 +)", "", "divide by zero in eval: 6 / 0 +"),
        ("eval(6 % 0)", "", "modulo by zero in eval: 6 % 0"),
        ("eval(0 ** 0)", "", "divide by zero in eval: 0 ** 0"),
        ("eval(6 ** -1)", "", "negative exponent in eval: 6 ** -1"),
        ("eval(6 *)", "", "bad expression in eval: 6 *"),
        ("eval(six)", "", "bad expression in eval: six"),
        ("eval(6 / 0 x)", "", "bad expression in eval (bad input): 6 / 0 x"),
        ("eval(09)", "", "bad expression in eval (excess input): 09"),
        ("eval(1 || (1 / 0))", "", "bad expression in eval (excess input): 1 || (1 / 0)"),
        ("eval(«(6»)", "", "bad expression in eval (missing right parenthesis): (6"),
        ("eval(6 = 6)", "1", "Warning: recommend ==, not =, for equality operator"),
        ("eval()", "0", "empty string treated as 0 in builtin `eval'"),
        ("eval(6, 37)", "", "radix 37 in builtin `eval' out of range"),
        ("eval(6, 10, -1)", "", "negative width to builtin `eval'"),
    ]);
    assert_eq!(status, Some(0));
    let status = check_messages(&[("eval(6--1)", "", "invalid operator in eval: 6--1")]);
    assert_eq!(status, Some(1));
}

#[test]
fn numeric_arguments_are_decimal() {
    check(&[("incr(010) decr(+0) incr(4294967296)", "11 -1 1")]);
    #[rustfmt::skip]
    check_messages(&[
        ("incr()", "1", "empty string treated as 0 in builtin `incr'"),
        ("incr(« 4»)", "5", "leading whitespace ignored in builtin `incr'"),
        ("decr(4 )", "", "non-numeric argument to builtin `decr'"),
        ("incr(99999999999999999999)", "0", "numeric overflow detected in builtin `incr'"),
    ]);
}

#[test]
fn format_writes_text_and_integers() {
    check(&[
        (
            "format(%4s|%-4s|%.2s|%%|%s|%d, a, b, cde)",
            "   a|b   |cd|%||0",
        ),
        ("format(%*d|%*d|%.*d, 3, 1, -3, 2, 3, 4)", "  1|2  |004"),
        (
            "format(%+d|% d|%05d|%5.3d|%.0d, 1, 2, -3, 4, 0)",
            "+1| 2|-0003|  004|",
        ),
        (
            "format(%#o|%#x|%#X|%#06x, 8, 0, 171, 10)",
            "010|0|0XAB|0x000a",
        ),
        ("format(%u|%hx|%hhd, -1, -1, 200)", "4294967295|ffff|-56"),
        (
            "format(%ld|%lx, 5000000000, -2)",
            "5000000000|fffffffffffffffe",
        ),
        ("format(%c%3c, 109, 52)", "m  4"),
    ]);
}

#[test]
fn format_rounds_floats_exactly() {
    check(&[
        (
            "format(%.0f %.0f %.1f %#.0f, 0.5, 1.5, 0.35, 2)",
            "0 2 0.3 2.",
        ),
        ("format(%.20f, 0.1)", "0.10000000000000000555"),
        ("format(%e %.0E, 1234.5, 9.6e99)", "1.234500e+03 1E+100"),
        (
            "format(%g %g %g %g, 100000, 1e6, 1e-4, 1e-5)",
            "100000 1e+06 0.0001 1e-05",
        ),
        (
            "format(%#g %.2g %+08.2f, 2, 99.9, -0)",
            "2.00000 1e+02 -0000.00",
        ),
        ("format(%a %.0a %A, 10, 1.5, 0.5)", "0x1.4p+3 0x2p+0 0X1P-1"),
        (
            "format(%g %a, 0x.cp2, 0x1p-1074)",
            "3 0x0.0000000000001p-1022",
        ),
        ("format(%f|%05F|%g, -Infinity, inf, nan)", "-inf|  INF|nan"),
        ("len(format(%.70000f, 1))", "70002"),
    ]);
}

#[test]
fn format_warns_of_bad_values_and_specifiers() {
    #[rustfmt::skip]
    check_messages(&[
        ("format(%d, 7up)", "7", "non-numeric argument 7up"),
        ("format(%g, 2.5e)", "2.5", "non-numeric argument 2.5e"),
        ("format(%d, )", "0", "empty string treated as 0"),
        ("format(%d, « 7»)", "7", "leading whitespace ignored"),
        ("format(%d, 4294967303)", "7", "numeric overflow detected"),
        ("format(%g, 1e999)", "inf", "numeric overflow detected"),
        ("format(<%03s>, a)", "<>", "Warning: unrecognized specifier in `<%03s>'"),
        ("format(%lld, 1)", "d", "Warning: unrecognized specifier in `%lld'"),
        ("format(7%)", "7", "Warning: unrecognized specifier in `7%'"),
    ]);
}

#[test]
fn translit_maps_deletes_and_expands_ranges() {
    check(&[
        ("translit(cabbage, a-c, A-C)", "CABBAge"),
        ("translit(cabbage, abg, o)", "cooe"),
        ("translit(abc, aab, xyz)", "xzc"),
        ("translit(abcde, a-c-e, 5-1)", "54321"),
        ("translit(a-b, -a, _) translit(a-b, b-, 12)", "_b a21"),
    ]);
}

#[test]
fn the_longest_leftmost_match_wins() {
    check(&[
        (r"regexp(forward, or\|orwa\|rward, \&)", "orwa"),
        (r"regexp(xyz, «\(x\|xy\)\(z\|\)», \1-\2)", "xy-z"),
        (r"regexp(xyz, «\(x\|xy\)\(yz\|z\)», \1-\2)", "x-yz"),
        (r"regexp(a1b2, «\([a-z]\([0-9]\)\)*», \1-\2)", "b2-2"),
        (r"regexp(k;, «\(.*\)\($\|;\)», \1-\2)", "k-;"),
        (r"regexp(aaa, a*?, \&)", "aaa"),
        (r"regexp(a murmur, «\(\w\w+\)\1», \1)", "mur"),
        (
            "regexp(abc, c) regexp(abc, d) <regexp(abc, d, e)>",
            "2 -1 <>",
        ),
    ]);
}

#[test]
fn operators_are_plain_where_they_cannot_apply() {
    check(&[
        (
            r"regexp(2*3, *3) regexp(*, ^*) regexp(a^b$c, a^b$c)",
            "1 0 0",
        ),
        (r"regexp(aa{2}, a\{2\}) regexp(1d, \d)", "1 1"),
        (r"patsubst(a]\-z, []\-], .)", "a...z"),
        ("regexp(m, [z-a]) regexp(5:], [[:digit:]])", "-1 1"),
        ("regexp(a-, [[.-.]]) regexp(ab, [[=b=]])", "1 1"),
    ]);
}

#[test]
fn patsubst_handles_anchors_and_empty_matches() {
    check(&[
        (
            "patsubst(«a\nb», ^, >) patsubst(«a\nb», $, ;)",
            ">a\n>b a;\nb;",
        ),
        ("patsubst(«a\nb», «\\`\\|\\'», |)", "|a\nb|"),
        (
            "patsubst(«a\nb», .+, x) patsubst(«a\nb», [^z]+, x)",
            "x\nx x",
        ),
        (
            r"patsubst(to be, \<\|\>, |) patsubst(to be, \B, -)",
            "|to| |be| t-o b-e",
        ),
        ("patsubst(tool, o*, -) patsubst(ab, , -)", "-t--l- -a-b-"),
        (r"patsubst(a b, \w, «\\\&\n»)", r"\an \bn"),
    ]);
}

#[test]
fn bad_patterns_and_replacements_are_reported() {
    #[rustfmt::skip]
    check_messages(&[
        (r"regexp(a, «\(»)", "", r"bad regular expression: `\(': Unmatched ( or \("),
        (r"patsubst(a, «\)»)", "", r"bad regular expression `\)': Unmatched ) or \)"),
        ("regexp(a, [)", "", "bad regular expression: `[': Invalid regular expression"),
        ("regexp(a, [a)", "", "bad regular expression: `[a': Unmatched [, [^, [:, [., or [="),
        ("regexp(a, [a-c-e])", "", "bad regular expression: `[a-c-e]': Invalid range end"),
        ("regexp(a, [[..]])", "", "bad regular expression: `[[..]]': Invalid collation character"),
        (r"regexp(a, a\)", "", r"bad regular expression: `a\': Trailing backslash"),
        (r"regexp(a, \(a\)\|\1)", "", r"bad regular expression: `\(a\)\|\1': Invalid back reference"),
        (r"regexp(a, a, <\1>)", "<>", "Warning: sub-expression 1 not present"),
        (r"regexp(a, a, b\)", "b", r"Warning: trailing \ ignored in replacement"),
        (r"patsubst(ab, ., \0\0)", "aabb", r"Warning: \0 will disappear, use \& instead in replacements"),
    ]);
}

/// GNU overflows its stack or takes very long on these.
#[test]
fn hard_inputs_need_no_recursion_and_no_exponential_time() {
    let nested = |open: &str, inside: &str, close: &str, depth| {
        format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
    };
    let text = "a".repeat(20_000);
    check(&[
        (&format!("eval(«{}»)", nested("-(", "1", ")", 50_000)), "1"),
        (
            &format!("regexp(ba, «{}»)", nested(r"\(", "a", r"\)+", 20_000)),
            "1",
        ),
        (&format!(r"regexp({text}, \(a*\)*\(a\|aa\)+b)"), "-1"),
        (&format!(r"len(patsubst({text}, a\|a*b, xy))"), "40000"),
        (&format!(r"regexp({}, \(a*\)*\1b)", &text[..30]), "-1"),
    ]);
}

#[test]
fn a_huge_result_meets_the_memory_limit() {
    let mut limits = Limits::default();
    limits.memory = 1 << 20;
    let square = format!(r"patsubst({0}, , {0})", "x".repeat(5000));
    for call in [
        "eval(2000000000, 1)",
        "eval(1, 10, 2000000000)",
        "format(%2000000000s)",
        "format(%.2000000000d)",
        "format(%.2000000000e)",
        &square,
    ] {
        let program = Program::from_text("m4", call).limits(limits);
        let problems = program.expand().unwrap().problems;
        assert!(problems[0].message.contains("memory"), "for {call:.40}");
    }
}
