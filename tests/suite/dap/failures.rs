//! Each failure gets an error response, and the session goes on.

use insta::assert_snapshot;
use serde_json::{Value, json};

use super::editor::{Editor, framed};

const SOURCE: (&str, &str) = ("a.mp", "@EVAL(1)\n@EVAL(2)\n");

#[test]
fn malformed_messages() {
    let mut editor = Editor::at_entry(&[SOURCE]);
    let messages = [
        framed("{not json"),
        framed(""),
        framed("[1]"),
        framed(&"[".repeat(10_000)),
        framed(r#"{"seq":70,"type":"request"}"#),
        framed(r#"{"seq":71,"type":"request","command":"scopes","arguments":"x"}"#),
        "Content-Length: many\r\n\r\n{}".into(),
        "Content-Length: 99999999999999\r\n\r\n".into(),
        "Other-Field: 1\r\n\r\n".into(),
    ];
    for message in messages {
        editor.write(&message);
        let response = editor.until(|it| it["type"] == "response");
        assert_eq!(response["success"], false, "for {message:.60}");
        editor.body("threads", json!([]));
    }
    editor.write("Content-Length: 100\r\n\r\n{");
    editor.close_input();
    assert_eq!(editor.exit_code(), Some(0));
}

#[test]
fn requests_that_cannot_be_served() {
    let mut editor = Editor::new(&[SOURCE, ("plain.txt", "text")]);
    editor.request("dance", Value::Null);
    editor.request("stackTrace", Value::Null);
    for arguments in [
        json!({}),
        json!({ "program": "gone.mp" }),
        json!({ "program": "-" }),
        json!({ "program": "." }),
        json!({ "program": "plain.txt", "stopOnEntry": "yes" }),
        json!({ "program": "a.mp", "encoding": "morse" }),
        json!({ "program": "a.mp", "defines": "A=1" }),
        json!({ "program": "a.mp", "cwd": "nowhere" }),
        json!({ "program": "a.mp" }),
    ] {
        editor.request("launch", arguments);
    }
    editor.event("initialized");
    editor.request("launch", json!({ "program": "a.mp" }));
    editor.set_breakpoints("a.mp", json!([{ "line": 2, "condition": "1 +* (" }]));
    editor.go("configurationDone");
    for (command, arguments) in [
        ("setBreakpoints", json!({ "breakpoints": [] })),
        ("scopes", json!({ "frameId": 99 })),
        ("variables", json!({ "variablesReference": 0 })),
        ("source", json!({ "sourceReference": 7 })),
        ("restartFrame", json!({ "frameId": 0 })),
        ("exceptionInfo", json!({ "threadId": 1 })),
        ("evaluate", json!({ "expression": "brake ROW" })),
        (
            "evaluate",
            json!({ "expression": "@EVAL(1/0)", "context": "watch" }),
        ),
    ] {
        editor.request(command, arguments);
    }
    editor.go_with("terminate", Value::Null);
    editor.request("next", json!({ "threadId": 1 }));
    assert_snapshot!(editor.transcript());
}

#[test]
fn braces_in_a_message_are_no_placeholders() {
    let mut editor = Editor::at_entry(&[SOURCE]);
    let response = editor.request("evaluate", json!({ "expression": "{x}" }));
    let error = &response["body"]["error"];
    assert_eq!(error["format"], "{text}");
    assert_eq!(error["variables"]["text"], response["message"]);
}
