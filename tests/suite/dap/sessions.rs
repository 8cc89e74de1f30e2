//! Whole sessions.

use insta::assert_snapshot;
use serde_json::{Value, json};

use super::editor::Editor;
use crate::support::{Folder, samples};

const ROWS: (&str, &str) = (
    "rows.mp",
    "@SET(TOTAL,0)@'\n\
     @MACRO(ROW(N))(@'\n\
     @SET(TOTAL,@TOTAL+@N)@'\n\
     DB @N\n\
     )@'\n\
     @ROW(1)@'\n\
     @ROW(2)@'\n\
     @ROW(3)@'\n\
     END\n",
);

#[test]
fn a_session_from_initialize_to_disconnect() {
    let mut editor = Editor::new(&[ROWS]);
    editor.body("initialize", json!({ "adapterID": "macrodbg" }));
    editor.body(
        "launch",
        json!({ "program": "rows.mp", "stopOnEntry": true }),
    );
    editor.event("initialized");
    editor.set_breakpoints("rows.mp", json!([{ "line": 4 }]));
    editor.body("setExceptionBreakpoints", json!({ "filters": ["error"] }));
    editor.go("configurationDone");
    editor.body("threads", Value::Null);
    editor.go("continue");
    editor.frames(0, 0);
    editor.body("scopes", json!({ "frameId": 1 }));
    editor.scope("Variables");
    editor.scope("Names");
    let hover = json!({ "expression": "@N + 10", "frameId": 1, "context": "hover" });
    editor.body("evaluate", hover);
    editor.set_breakpoints("rows.mp", json!([]));
    for request in ["stepOut", "stepIn", "next", "stepBack", "continue"] {
        editor.go(request);
    }
    for request in ["reverseContinue", "continue", "next"] {
        editor.go(request);
    }
    editor.body("terminate", Value::Null);
    editor.body("disconnect", json!({}));
    assert_eq!(editor.exit_code(), Some(0));
    assert_snapshot!(editor.transcript());
}

#[test]
fn breakpoints_of_every_kind() {
    let mut editor = Editor::launch(&[ROWS], json!({}));
    editor.set_breakpoints(
        "rows.mp",
        json!([
            { "line": 4, "condition": "@N == 2" },
            { "line": 99 },
            { "line": 3, "logMessage": "} row {@N}, twice {@N*2} {" },
        ]),
    );
    editor.set_breakpoints("gone.mp", json!([{ "line": 1 }]));
    let names = json!([{ "name": "ROW", "condition": "@N == 3" }, { "name": "ROWS" }]);
    editor.body("setFunctionBreakpoints", json!({ "breakpoints": names }));
    editor.go("configurationDone");
    editor.go("continue");
    let info = editor.body("dataBreakpointInfo", json!({ "name": "TOTAL" }));
    let writes = json!([{ "dataId": info["dataId"] }]);
    editor.body("setDataBreakpoints", json!({ "breakpoints": writes }));
    editor.go("continue");
    editor.go("continue");
    assert_snapshot!(editor.transcript());
}

#[test]
fn the_debug_console_takes_debugger_commands() {
    let mut editor = Editor::at_entry(&[ROWS]);
    editor.console("break ROW");
    editor.set_breakpoints("rows.mp", json!([]));
    editor.go_with("evaluate", json!({ "expression": "continue 2" }));
    editor.console("print @N");
    editor.console("history TOTAL");
    editor.body("completions", json!({ "text": "reverse-f", "column": 10 }));
    editor.body(
        "completions",
        json!({ "text": "print 😀+@TO 1", "column": 13 }),
    );
    editor.go_with(
        "evaluate",
        json!({ "expression": "why 3", "context": "repl" }),
    );
    editor.request("evaluate", json!({ "expression": "why 99" }));
    editor.go_with("evaluate", json!({ "expression": "quit" }));
    assert_snapshot!(editor.transcript());
}

#[test]
fn errors_and_endless_loops_are_exceptions() {
    let source = "@OUT(hello)one\n@EVAL(1/0)\n@SET(I,1)@WHILE(@I > 0)(@SET(I,@I))\n";
    let mut editor = Editor::launch(&[("bad.mp", source)], json!({}));
    editor.go("configurationDone");
    editor.body("exceptionInfo", json!({ "threadId": 1 }));
    editor.go("continue");
    editor.body("exceptionInfo", json!({ "threadId": 1 }));
    let rounds = editor.scope("Loop");
    editor.variables(&rounds[1]);
    assert_snapshot!(editor.transcript());
}

#[test]
fn an_open_match_is_a_scope() {
    let source = "MCDEF PAIR , ; AS x\nPAIR left, right\n";
    let mut editor = Editor::launch(&[("pair.ml1", source)], json!({}));
    editor.go("configurationDone");
    let open = editor.scope("Match");
    editor.variables(&open[0]);
    assert_snapshot!(editor.transcript());
}

#[test]
fn the_expansion_and_its_origins_are_data() {
    let source = "@MACRO(WRAP(X))(😀[@X])@'\n😀@WRAP(é)\n";
    let mut editor = Editor::launch(&[("wrap.mp", source)], json!({}));
    editor.body("macrodbg/origin", json!({ "line": 1, "column": 6 }));
    editor.body("macrodbg/expansion", Value::Null);
    editor.request("macrodbg/origin", json!({ "line": 5, "column": 1 }));
    assert_snapshot!(editor.transcript());
}

#[test]
fn every_sample_gives_the_output_and_the_status_of_run() {
    let folder = Folder::with(&[]);
    for sample in samples().iter().filter(|path| path.is_file()) {
        let path = sample.to_str().unwrap();
        let mut editor = Editor::new(&[]);
        editor.body("launch", json!({ "program": path, "stopOnEntry": true }));
        editor.go("configurationDone");
        for request in ["stepIn", "stepIn", "next", "stepBack", "reverseContinue"] {
            editor.go(request);
            let frames = editor.frames(0, 0);
            assert!(frames[0]["line"].as_u64() >= Some(1), "in {path}");
            for scope in ["Variables", "Names", "Match", "Loop"] {
                editor.scope(scope);
            }
        }
        let stops = std::iter::repeat_with(|| editor.go("continue"));
        let is_endless = stops
            .take_while(|stop| !stop.is_null())
            .any(|stop| stop["description"].as_str().unwrap().ends_with(" loop"));
        if !is_endless {
            let run = folder.run(&["run", path]);
            assert_eq!(editor.output("stdout"), run.stdout, "of {path}");
            let status = json!({ "exitCode": run.status });
            assert_eq!(editor.events("exited"), [&status], "of {path}");
        }
    }
}

#[test]
fn launch_arguments_reach_the_run() {
    let files = [
        ("work/main.txt", "GREETING include(part)dnl\n"),
        ("work/more.txt", "esyscmd(`echo shell')"),
        ("work/lib/part", "included\n"),
    ];
    let launch = |allows_system: bool| {
        let mut editor = Editor::new(&files);
        let arguments = json!({
            "program": "main.txt", "inputs": ["more.txt"], "cwd": "work", "language": "m4",
            "defines": { "GREETING": "hello" }, "includeFolders": ["lib"], "encoding": null,
            "allowSystem": allows_system, "noDebug": true, "addedByTheClient": 1,
        });
        editor.body("launch", arguments);
        assert_eq!(editor.go("configurationDone"), Value::Null);
        editor.output("stdout")
    };
    assert_eq!(launch(true), "hello included\nshell\n");
    assert_eq!(launch(false), "hello included\n");
}

#[test]
fn the_source_reads_the_given_input_and_never_the_connection() {
    for (stdin, output) in [(json!("typed\n"), "<typed\n>"), (Value::Null, "<>")] {
        let mut editor = Editor::launch(&[("in.mp", "<@IN>")], json!({ "stdin": stdin }));
        editor.body("setExceptionBreakpoints", json!({ "filters": [] }));
        editor.go("configurationDone");
        assert_eq!(editor.output("stdout"), output);
    }
}

#[test]
fn text_leaves_as_unicode() {
    let cases: [(&str, &[u8], Value, &str); 2] = [
        ("a.m4", b"caf\xE9 \xC3\xA9", Value::Null, "caf\u{FFFD} é"),
        ("a.mp", b"\x83\x5C", json!("shift_jis"), "ソ"),
    ];
    for (name, bytes, encoding, output) in cases {
        let mut editor = Editor::new(&[]);
        editor.folder.write(name, bytes);
        editor.body("launch", json!({ "program": name, "encoding": encoding }));
        editor.go("configurationDone");
        assert_eq!(editor.output("stdout"), output);
    }
}

#[test]
fn a_restart_is_a_new_run_with_the_editors_breakpoints() {
    let mut editor = Editor::launch(&[("a.mp", "@EVAL(1)\n@EVAL(2)\n")], json!({}));
    editor.go("configurationDone");
    editor
        .folder
        .write("a.mp", "@EVAL(0)\n@EVAL(1)\n@EVAL(2)\n");
    editor.set_breakpoints("a.mp", json!([{ "line": 2 }, { "line": 3 }]));
    editor.go_with("restart", json!({ "arguments": { "program": "a.mp" } }));
    assert_eq!(editor.top_frame()["line"], 2);
    editor.console("diff");
    editor.request("restart", json!({ "program": "gone.mp" }));
    editor.go_with("restart", json!({ "program": "a.mp", "stopOnEntry": true }));
    editor.go("continue");
    assert_snapshot!(editor.transcript());
}

#[test]
fn restarting_a_frame_goes_back_to_just_before_its_call() {
    let mut editor = Editor::at_entry(&[ROWS]);
    editor.set_breakpoints("rows.mp", json!([{ "line": 4, "condition": "@N == 2" }]));
    editor.go("continue");
    editor.set_breakpoints("rows.mp", json!([]));
    let frames = editor.frames(0, 0);
    let row = frames.iter().find(|frame| frame["name"] == "ROW(2)");
    editor.go_with("restartFrame", json!({ "frameId": row.unwrap()["id"] }));
    assert_eq!(
        editor.go("stepIn")["description"],
        "ROW is called with N = 2"
    );
}

#[test]
fn the_granularity_of_an_instruction_stops_at_delimiters() {
    let count_steps = |granularity: &str| {
        let mut editor = Editor::at_entry(&[("a.ml1", "MCDEF A , ; AS x\nA 1,2;\n")]);
        let arguments = json!({ "threadId": 1, "granularity": granularity });
        std::iter::repeat_with(|| editor.go_with("stepIn", arguments.clone()))
            .take_while(|stop| !stop.is_null())
            .count()
    };
    assert_eq!(count_steps("line"), count_steps("statement"));
    assert!(count_steps("instruction") > count_steps("line"));
}

#[test]
fn built_text_has_a_reference_that_lasts_but_helix_gets_the_call() {
    let source = "MCSKIP MT,<>\nMCINS %.\nMCDEF INNER AS x\nMCDEF OUTER AS <INN><ER>\n\nOUTER\n";
    let stop_in_built_text = |client: &str| {
        let mut editor = Editor::new(&[("a.ml1", source)]);
        editor.body("initialize", json!({ "clientID": client }));
        editor.body("launch", json!({ "program": "a.ml1" }));
        let names = json!({ "breakpoints": [{ "name": "INNER" }] });
        editor.body("setFunctionBreakpoints", names);
        editor.go("configurationDone");
        let frames = editor.frames(0, 0);
        let outer = frames.into_iter().find(|frame| frame["name"] == "OUTER");
        (editor, outer.unwrap())
    };
    let (mut editor, frame) = stop_in_built_text("vscode");
    editor.go("reverseContinue");
    let reference = json!({ "sourceReference": frame["source"]["sourceReference"] });
    assert_eq!(editor.body("source", reference)["content"], "INNER");
    editor.go("continue");
    assert!(editor.frames(0, 0).contains(&frame));

    let (editor, frame) = stop_in_built_text("hx");
    assert_eq!(frame["source"]["name"], "a.ml1");
    assert_eq!(frame["line"], 6);
    assert_eq!(editor.events("stopped").len(), 2);
}

#[test]
fn lines_and_columns_may_count_from_zero() {
    let mut editor = Editor::new(&[("a.mp", "@EVAL(1)\n@EVAL(2)\n")]);
    let conventions = json!({ "linesStartAt1": false, "columnsStartAt1": false });
    editor.body("initialize", conventions);
    editor.body("launch", json!({ "program": "a.mp" }));
    assert_eq!(
        editor.set_breakpoints("a.mp", json!([{ "line": 1 }]))[0]["line"],
        1
    );
    editor.go("configurationDone");
    let frame = editor.frames(0, 0).pop().unwrap();
    assert_eq!((&frame["line"], &frame["column"]), (&json!(1), &json!(0)));
}

#[test]
fn a_warning_stops_the_run_if_its_filter_is_on() {
    let source = "@MACRO(BYTE(SIZE))(DS SIZE)@BYTE(2)";
    for (filters, reason) in [(json!(["warning"]), "exception"), (json!([]), "step")] {
        let mut editor = Editor::launch(&[("a.mp", source)], json!({}));
        editor.body("setExceptionBreakpoints", json!({ "filters": filters }));
        assert_eq!(editor.go("configurationDone")["reason"], reason);
        let info = editor.request("exceptionInfo", json!({ "threadId": 1 }));
        let name = (reason == "exception").then_some("bare-parameter");
        assert_eq!(info["body"]["exceptionId"].as_str(), name);
    }
}

#[test]
fn a_long_list_of_names_goes_on_in_its_last_row() {
    let source: String = (0..600).map(|n| format!("@DEFINE(N{n})(x)")).collect();
    let mut editor = Editor::launch(&[("a.mp", &source)], json!({}));
    editor.go("configurationDone");
    let mut names = editor.scope("Names");
    let more = names.pop().unwrap();
    names.extend(editor.variables(&more));
    names.dedup();
    assert_eq!(names.len(), 600);
}
