//! `macrodbg m4`: GNU's options, messages, statuses, traces and frozen files.

use crate::support::{Finished, Folder};

fn m4(folder: &Folder, arguments: &str, input: impl AsRef<[u8]>) -> Finished {
    let arguments: Vec<&str> = ["m4"]
        .into_iter()
        .chain(arguments.split_whitespace())
        .collect();
    folder.run_with_input(&arguments, input)
}

/// Each row has the arguments, standard input, and then the status, output and messages.
#[track_caller]
fn check(folder: &Folder, cases: &[(&str, &str, i32, &str, &str)]) {
    for &(arguments, input, status, stdout, stderr) in cases {
        let got = m4(folder, arguments, input);
        assert_eq!(
            (got.status, &*got.stdout, &*got.stderr),
            (Some(status), stdout, stderr),
            "m4 {arguments} on {input:?}"
        );
    }
}

#[test]
fn options_act_in_their_order() {
    let folder = Folder::with(&[("v.m4", "V "), ("lib/part.m4", "__file__:__line__")]);
    check(
        &folder,
        &[
            (
                "v.m4 -DV=1 v.m4 --undef V - -D V v.m4",
                "V ",
                0,
                "V 1 V  ",
                "",
            ),
            ("-I lib/", "include(part.m4)", 0, "lib/part.m4:1", ""),
            ("-PQ", "len(a) m4_len(a, b)", 0, "len(a) 1", ""),
            (
                "-G",
                "unix|format(a)|define(f, $10)f(a)",
                0,
                "|format(a)|a0",
                "",
            ),
            ("-G --gnu", "format(a)", 0, "a", ""),
            (
                "-- -s v.m4",
                "",
                1,
                "V ",
                "m4: cannot open `-s': No such file or directory\n",
            ),
        ],
    );
    let mut command = folder.command(&["m4", "part.m4"]);
    let output = command.env("M4PATH", "lib").output().unwrap();
    assert_eq!(output.stdout, b"lib/part.m4:1");
}

#[test]
fn a_bad_option_is_refused() {
    for (option, message) in [
        (
            "--tra",
            "option '--tra' is ambiguous; possibilities: '--trace' '--traditional'",
        ),
        ("--nothing=1", "unrecognized option '--nothing=1'"),
        ("-Pz", "invalid option -- 'z'"),
        ("-I", "option requires an argument -- 'I'"),
        ("--inc", "option '--include' requires an argument"),
        ("--sync=1", "option '--synclines' doesn't allow an argument"),
    ] {
        let stderr = format!("m4: {message}\nTry `m4 --help' for more information.\n");
        check(&Folder::with(&[]), &[(option, "text", 1, "", &stderr)]);
    }
}

#[test]
fn messages_and_statuses_are_gnus() {
    let excess = "m4:stdin:2: Warning: excess arguments to builtin `incr' ignored\n";
    check(
        &Folder::with(&[]),
        &[
            ("", "a\nincr(1,\n2) b", 0, "a\n2 b", excess),
            ("-E", "a\nincr(1, 2) b m4exit", 1, "a\n2 b ", excess),
            ("-EE", "a\nincr(1, 2) b", 1, "a\n", excess),
            ("", "m4exit(7)", 7, "", ""),
            (
                "",
                "m4exit(256)",
                1,
                "",
                "m4:stdin:1: exit status out of range: `256'\n",
            ),
            (
                "",
                "include(.)a",
                1,
                "a",
                "m4:stdin:1: cannot open `.': Is a directory\n",
            ),
            (
                "",
                "a\n`b\n",
                1,
                "a\n",
                "m4:stdin:2: ERROR: end of file in string\n",
            ),
            (
                "",
                "# a",
                1,
                "",
                "m4:stdin:1: ERROR: end of file in comment\n",
            ),
            (
                "",
                "len(\na,\n\n",
                1,
                "",
                "m4:stdin:2: ERROR: end of file in argument list\n",
            ),
            (
                "",
                "a dnl",
                0,
                "a ",
                "m4:stdin:1: Warning: end of file treated as newline\n",
            ),
            (
                "-L1",
                "len(len(a))",
                1,
                "",
                "m4:stdin:1: recursion limit of 1 exceeded, use -L<N> to change it\n",
            ),
            (
                "--warn-macro-sequence",
                "define(f, $12)",
                0,
                "",
                "m4:stdin:1: Warning: definition of `f' contains sequence `$12'\n",
            ),
        ],
    );
}

#[test]
fn a_runaway_ends_with_the_limit_and_status_1() {
    let folder = Folder::with(&[("self.m4", "include(`self.m4')")]);
    for (arguments, input, option) in [
        ("--max-depth=99", "define(`f', `f(f)')f", "--max-depth"),
        ("--max-depth=99 self.m4", "", "--max-depth"),
        (
            "--max-memory=1M",
            "define(`f', `f($@,$@)')f(a)",
            "--max-memory",
        ),
        ("--max-steps=99", "define(`f', `f')f", "--max-steps"),
    ] {
        let got = m4(&folder, arguments, input);
        assert_eq!(got.status, Some(1));
        assert!(
            got.stderr.starts_with("m4:") && got.stderr.contains(option),
            "{}",
            got.stderr
        );
    }
}

#[test]
fn any_bytes_pass_through() {
    let bytes = b"\xEF\xBB\xBFcaf\xE9\r\n\xF4\x8F\xBF\xBF\x1A";
    let folder = Folder::with(&[]);
    folder.write("bytes.m4", bytes);
    assert_eq!(m4(&folder, "", bytes).bytes, bytes);
    assert_eq!(m4(&folder, "", "include(bytes.m4)").bytes, bytes);
    assert_eq!(folder.run(&["run", "bytes.m4"]).bytes, bytes);
}

#[test]
fn traces_follow_the_flags() {
    let source = "define(`pair', `$1$1')dnl\npair(len(`four'))";
    check(
        &Folder::with(&[]),
        &[
            ("-tpair", source, 0, "44", "m4trace: -1- pair\n"),
            ("-tdebugmode", "debugmode(e)", 0, "", "\n"),
            (
                "-tdebugmode",
                "debugmode",
                0,
                "",
                "m4trace: -1- debugmode\n",
            ),
            (
                "-d -tpair -tlen -l3",
                source,
                0,
                "44",
                "m4trace: -2- len(`fou...') -> `4'\nm4trace: -1- pair(`4') -> `44'\n",
            ),
            (
                "-dcflx -tpair",
                source,
                0,
                "44",
                "m4trace:stdin:2: -1- id 3: pair ...\nm4trace:stdin:2: -1- id 3: pair -> ???\nm4trace:stdin:2: -1- id 3: pair(...)\n",
            ),
            (
                "-da -tdefine",
                "define(n, defn(`len'))",
                0,
                "",
                "m4trace: -1- define(n, <len>)\n",
            ),
            (
                "-di",
                "a\n",
                0,
                "a\n",
                "m4debug: input read from stdin\nm4debug: input exhausted\n",
            ),
            (
                "-Db=1",
                "dumpdef(`len', `b')",
                0,
                "",
                "b:\t1\nlen:\t<len>\n",
            ),
        ],
    );
    let folder = Folder::with(&[("log", "earlier\n")]);
    check(&folder, &[("--debugfile=log -tlen", "len(a)", 0, "1", "")]);
    assert_eq!(folder.read("log"), "earlier\nm4trace: -1- len\n");
}

#[test]
fn a_warning_comes_before_the_trace_of_its_call() {
    let stderr = "m4:stdin:1: Warning: end of file treated as newline\nm4trace: -1- dnl\n";
    check(&Folder::with(&[]), &[("-tdnl", "dnl", 0, "", stderr)]);
}

#[test]
fn synclines_mark_each_line_that_is_out_of_step() {
    let folder = Folder::with(&[("part", "p\n")]);
    let source = "define(`two', `a\nb')dnl\ntwo\ninclude(part)end\n";
    let marked = "#line 3 \"stdin\"\na\n#line 3\nb\n#line 1 \"part\"\np\n#line 4 \"stdin\"\nend\n";
    check(&folder, &[("-s", source, 0, marked, "")]);
}

#[test]
fn a_frozen_file_restores_the_state() {
    let folder = Folder::with(&[]);
    let first = "changequote([,])changecom(;)pushdef([v], 1)pushdef([v], [2\n])\
                 define([size], defn([len]))undefine([len])divert(2)held divert(1)";
    check(
        &folder,
        &[
            ("-F state", first, 0, "", ""),
            (
                "-R state",
                "v popdef([v])v size([ab]) len(a) divnum ; v\n",
                0,
                "2\n 1 2 len(a) 1 ; v\nheld ",
                "",
            ),
        ],
    );
    let frozen = folder.read("state");
    assert_eq!(m4(&folder, "-F state", "`unclosed").status, Some(1));
    assert_eq!(folder.read("state"), frozen);
}

#[test]
fn a_frozen_file_counts_bytes_of_any_kind() {
    let folder = Folder::with(&[]);
    // The long text is read in several chunks, and the last length cuts a character in two.
    let long = ["é€".repeat(9000).as_bytes(), b"\xFF$1\xF4\x8F\xBF\xBF"].concat();
    let header = format!("V1\nF5,5\nindirindir\nT1,{}\na", long.len());
    let rest = b"\nT2,3\n\xFE\xFD\xFC$1\nT2,2\nc\xC3\xA9!\n";
    folder.write("state", [header.as_bytes(), &long, rest].concat());
    let got = m4(&folder, "-R state", b"a(1) indir(\xFE\xFD, 2) indir(c\xC3)");
    let tail = b"\xFF1\xF4\x8F\xBF\xBF \xFC2 \xA9!";
    assert_eq!(got.stderr, "");
    assert_eq!(got.bytes, ["é€".repeat(9000).as_bytes(), tail].concat());
}

#[test]
fn a_damaged_frozen_file_is_refused_with_its_place() {
    for (content, status, message) in [
        ("", 1, "1: expecting character `V' in frozen file"),
        (
            "# note\nV2\n",
            63,
            "2: frozen file version 2 greater than max supported of 1",
        ),
        ("V1\n?", 1, "2: ill-formed frozen file"),
        (
            "V1\nT1,2000000000\nab\n",
            1,
            "2: premature end of frozen file",
        ),
        (
            "V1\nT1,1\nabc\n",
            1,
            "3: expecting line feed in frozen file",
        ),
        (
            "V1\nD4000000000,0\n",
            1,
            "2: integer overflow in frozen file",
        ),
    ] {
        let stderr = format!("m4:state:{message}\n");
        check(
            &Folder::with(&[("state", content)]),
            &[("-R state", "", status, "", &stderr)],
        );
    }
}

#[cfg(unix)]
#[test]
fn commands_run_unasked_only_in_the_stand_in() {
    let source = "divert(1)syscmd(`echo now')esyscmd(`echo len\\(ab\\); exit 3')sysval";
    let folder = Folder::with(&[("shell.m4", source)]);
    check(&folder, &[("shell.m4", "", 0, "now\n2\n3", "")]);
    assert_eq!(
        folder.run(&["run", "--allow-system", "shell.m4"]).stdout,
        "now\n2\n3"
    );
    let refused = folder.run(&["run", "shell.m4"]);
    assert_eq!(refused.status, Some(1));
    assert!(refused.stderr.contains("--allow-system") && refused.stderr.contains("echo now"));

    let name = m4(&folder, "", "mkstemp(`./tmpXX')").stdout;
    assert_eq!(
        (name.len(), &*folder.read(&name)),
        ("./tmpXXXXXX".len(), "")
    );
}

#[cfg(unix)]
#[test]
fn the_binary_is_m4_under_that_name() {
    let folder = Folder::with(&[("in", "incr(1)")]);
    for name in ["m4", "macrodbg-m4"] {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_macrodbg"), folder.path(name)).unwrap();
        let mut command = std::process::Command::new(folder.path(name));
        assert_eq!(
            command.arg(folder.path("in")).output().unwrap().stdout,
            b"2"
        );
    }
}
