//! What the machine reports to the debugger.

use serde_json::{Value, json};

use crate::support::Folder;

/// The replies to commands that are parted by `; `.
pub fn replies(file: &str, source: &str, script: &str) -> String {
    let commands = script.split("; ").flat_map(|command| ["-x", command]);
    let arguments: Vec<&str> = ["debug", file, "--batch"]
        .into_iter()
        .chain(commands)
        .collect();
    Folder::with(&[(file, source)]).run(&arguments).stdout
}

/// Each `state` that a script prints.
pub fn states(file: &str, source: &str, script: &str) -> Vec<Value> {
    replies(file, source, script)
        .lines()
        .filter_map(|line| serde_json::from_str(line).ok())
        .filter(Value::is_object)
        .collect()
}

/// How often a run stops for the breakpoint or watchpoint that a command sets.
pub fn stops(file: &str, source: &str, command: &str) -> usize {
    let states = states(
        file,
        source,
        &format!("{command}; {}", ["continue; state"; 9].join("; ")),
    );
    states
        .iter()
        .filter(|state| state["stop"] == "breakpoint" || state["stop"] == "watch")
        .count()
}

/// What each of the first steps says of itself.
pub fn narration(file: &str, source: &str, steps: usize) -> String {
    let states = states(file, source, &vec!["stepi; state"; steps].join("; "));
    let line = |state: &Value| {
        let indent = "  ".repeat(state["stack"].as_array().map_or(0, Vec::len));
        format!("{indent}{}\n", state["event"].as_str().unwrap_or_default())
    };
    states
        .iter()
        .take_while(|state| state["stop"] != "end")
        .map(line)
        .collect()
}

#[test]
fn steps_are_described_in_plain_words() {
    let source = "@MACRO(CELL[N:TAG])LOCAL L(@L: DB @EVAL(@N*2),@TAG\n)@SET(I,1)@WHILE(@I)(@'\n\
                  @MATCH(A,B)(x,y)@IF(@EQS(@A,x))THEN(@CELL[@I+1:@B])FI@SET(I,0))@REPEAT(1)(@(end)@EXIT)";
    insta::assert_snapshot!(narration("a.mp", source, 70));
}

#[test]
fn a_line_breakpoint_fires_once_in_each_pass() {
    let source =
        "@MACRO(M(A))(\none @A @A\n@LEN(@A)\n)\n@REPEAT(3)(\n@M(@LEN(x)) @M(y)\n)\nlast\n@M(\n";
    for (line, times) in [(2, 6), (3, 6), (5, 1), (6, 3), (8, 1), (9, 1)] {
        assert_eq!(
            stops("a.mp", source, &format!("break a.mp:{line}")),
            times,
            "line {line}"
        );
    }
}

#[test]
fn a_line_breakpoint_fires_in_an_argument() {
    let source =
        "@MACRO(M A B)(@A@B@B)@M a\nblank\n@DEFINE(S)(\nplain\n\n)@OUT(@S\nmixed\n@'note\nlast)";
    for line in [2, 4, 5, 7, 9] {
        assert_eq!(
            stops("a.mp", source, &format!("break a.mp:{line}")),
            1,
            "line {line}"
        );
    }
}

#[test]
fn a_name_to_stop_at_may_have_its_metacharacter() {
    let source = "@MACRO(SQ(N))(@SET(CNT,@N))@SQ(1)@SQ(2)@def(X)()";
    for (command, times) in [
        ("break @SQ", 2),
        ("break @sq", 0),
        ("watch @CNT", 2),
        ("break @Define", 1),
    ] {
        assert_eq!(stops("a.mp", source, command), times, "{command}");
    }
}

#[test]
fn an_expression_sees_the_selected_frame() {
    let source = "@SET(G,16)@MACRO(D(N))LOCAL L(@IF(@N)THEN(@D(@N-1))FI)@D(2)";
    let cases = [
        ("print N", "0 (2-1-1)"),
        ("print @N+@G", "16 (10H)"),
        ("print (G + 1) * !N", "-17 (-11H)"),
        ("print L", "L02"),
        ("print @1@", "@"),
        ("up 2; print N", "1 (2-1)"),
        ("up 2; expand <@L>", "<L01>"),
    ];
    for (question, answer) in cases {
        let replies = replies(
            "a.mp",
            source,
            &format!("break D if @N == 0; continue; {question}"),
        );
        assert_eq!(replies.lines().last(), Some(answer), "{question}");
    }
}

#[test]
fn a_call_that_lacks_a_delimiter_stops_with_its_match_open() {
    let state = &states("a.mp", "@MACRO(P<A,B;C>)()@P<1,2>", "continue; state")[0];
    assert_eq!(state["matching"][0]["found"], json!(["P", "<", ","]));
    assert_eq!(state["matching"][0]["expected"], json!([";"]));
}

#[test]
fn only_loops_that_cannot_end_are_proven() {
    let cases = [
        ("@WHILE(@A)(@OUT(@N)@N@SET(N,@N+1)@SET(A,@A))", true),
        (
            "@MACRO(M(P))LOCAL L(@L@EVAL(@P))@WHILE(@A)(@M(@N)@SET(N,@N+1))",
            true,
        ),
        (
            "@WHILE(@A<3)(@SET(A,1-@A)@MATCH(X,Y)(@N,@LEN(@N))@SET(N,@N+1))",
            true,
        ),
        ("@MACRO(R(P))(@IF(@P)THEN(@R(@P))FI)@R(1)", true),
        ("@WHILE(@A)(@SET(N,@N+1)@MATCH(X,A)(,@N<40))", false),
        (
            "@MACRO(M(P))(@SET(A,@P<40))@WHILE(@A)(@SET(N,@N+1)@M(@N))",
            false,
        ),
        ("@MACRO(M)LOCAL L(@L)@WHILE(@NES(@M,L40))()", false),
        (
            "@WHILE(1)(@SET(N,@N+1)@DEFINE(S@N)()@IFDEF(S40H)THEN(@EXIT)FI)",
            false,
        ),
    ];
    for (looping, is_endless) in cases {
        let state = &states(
            "a.mp",
            &format!("@SET(A,1)@SET(N,0){looping}"),
            "continue; state",
        )[0];
        let verdict = (state["stop"].as_str(), state["loop"]["proven"].as_bool());
        assert_eq!(
            verdict,
            if is_endless {
                (Some("loop"), Some(true))
            } else {
                (Some("end"), None)
            },
            "{looping}"
        );
    }
}
