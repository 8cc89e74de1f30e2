//! Requests that come while the server works, and stacks too deep to send.

use serde_json::{Value, json};

use super::editor::Editor;

/// It does not repeat its state, so only a breakpoint or a pause stops it.
const COUNTING: (&str, &str) = (
    "count.mp",
    "@SET(A,0)@SET(B,0)@WHILE(@B < 60000)(@'\n\
     @SET(A,@A+1)@IF(@A == 0)THEN(@SET(B,@B+1))FI@'\n\
     )\n",
);

fn counting() -> Editor {
    let limits = "[limits]\nloop-rounds = 0\nloop-steps = 0\nbudget = 1000000000000\n";
    Editor::at_entry(&[COUNTING, ("config.toml", limits)])
}

#[test]
fn a_move_can_be_paused_however_it_began() {
    let mut editor = counting();
    editor.body("continue", json!({ "threadId": 1 }));
    editor.body("threads", Value::Null);
    let refusal = editor.request("stackTrace", json!({ "threadId": 1 }));
    assert_eq!(refusal["message"], "the run is moving; pause it first");
    assert_eq!(editor.go("pause")["reason"], "pause");

    editor.console("continue");
    editor.event("continued");
    assert_eq!(editor.go("pause")["reason"], "pause");
    assert_eq!(editor.events("stopped").len(), 2);
}

#[test]
fn a_breakpoint_that_is_set_during_a_move_stops_it() {
    let mut editor = counting();
    editor.body("continue", json!({ "threadId": 1 }));
    editor.set_breakpoints("count.mp", json!([{ "line": 2 }]));
    assert_eq!(editor.event("stopped")["reason"], "breakpoint");
}

#[test]
fn a_pause_cancels_a_question_and_later_requests_wait_for_it() {
    let mut editor = counting();
    let question = editor.send("evaluate", json!({ "expression": "info coverage" }));
    let later = editor.send(
        "evaluate",
        json!({ "expression": "1+1", "context": "watch" }),
    );
    editor.send("pause", json!({ "threadId": 1 }));
    assert_eq!(editor.response(question)["message"], "cancelled");
    assert_eq!(editor.response(later)["body"]["result"], "2 (2H)");
}

#[test]
fn a_move_does_not_keep_the_server_alive() {
    let mut editor = counting();
    editor.body("continue", json!({ "threadId": 1 }));
    editor.body("disconnect", Value::Null);
    assert_eq!(editor.exit_code(), Some(0));

    let mut editor = counting();
    editor.body("continue", json!({ "threadId": 1 }));
    editor.close_input();
    assert_eq!(editor.exit_code(), Some(0));
}

#[test]
fn a_move_can_be_restarted_and_terminated() {
    let mut editor = counting();
    editor.body("continue", json!({ "threadId": 1 }));
    assert_eq!(editor.go_with("restart", Value::Null)["reason"], "entry");
    editor.body("continue", json!({ "threadId": 1 }));
    editor.go_with("terminate", Value::Null);
    editor.body("terminate", Value::Null);
    editor.body("disconnect", Value::Null);
    assert_eq!(editor.events("terminated").len(), 1);
}

#[test]
fn a_deep_stack_is_paged_or_else_shortened() {
    let source = "@MACRO(DOWN(N))(@DOWN(@EVAL(@N+1)))@DOWN(1)";
    let limits = "[limits]\nloop-depth = 0\nmax-depth = 3000\n";
    let mut editor = Editor::launch(&[("a.mp", source), ("config.toml", limits)], json!({}));
    assert_eq!(editor.go("configurationDone")["reason"], "exception");
    let page = editor.body("stackTrace", json!({ "startFrame": 1000, "levels": 20 }));
    assert_eq!(page["stackFrames"].as_array().unwrap().len(), 20);
    assert_eq!(page["stackFrames"][0]["id"], 1001);
    let depth = page["totalFrames"].as_u64().unwrap() as usize;
    assert!(depth > 3000);
    assert_eq!(editor.frames(depth - 1, 20)[0]["name"], "a.mp");
    assert!(editor.frames(depth + 1, 20).is_empty());

    let all = editor.frames(0, 0);
    assert_eq!(all.len(), 221);
    assert_eq!(all[200]["name"], format!("… {} more frames", depth - 220));
    assert_eq!(all[220]["name"], "a.mp");

    editor.go("continue");
    assert_eq!(editor.events("exited"), [&json!({ "exitCode": 1 })]);
    assert_eq!(editor.output("stderr").matches("depth limit").count(), 1);
}
