//! Where output came from, and what was never evaluated.

use macrodbg::Program;

use crate::support::{Debugging, Folder, expand};

/// Every `#` in the output must lead back to the one `#` in the source.
#[track_caller]
fn check_marks(language: &str, source: &str) {
    let typed = format!("input:1:{}: typed", source.find('#').unwrap() + 1);
    let output = expand(language, source).output;
    assert!(output.contains('#'), "{source} gives {output}");
    let mut debugging = Debugging::of(language, source);
    for (line, text) in output.lines().enumerate() {
        for (column, _) in text.match_indices('#') {
            let reply = debugging.reply(&format!("origin {}:{}", line + 1, column + 1));
            assert!(reply.starts_with(&typed), "{source} at {column}: {reply}");
        }
    }
}

#[test]
fn a_character_is_followed_to_where_it_was_typed() {
    let long = "x".repeat(600);
    for source in [
        "@MACRO(A(X))(<@X>)@MACRO(B(Y,Z))(@A(@Z-@Y)@A(@Z))@B(1,a#b)",
        "@DEFINE(S)(ab,c#d)@MATCH(H,T)(@S)@DEFINE(S)(@T@T)@SUBSTR(@S,5,9)@T",
        "@MACRO(M)(a#)@DEFINE(S)(@IF(1)THEN(-@M)FI)@REPEAT(2)(@S)",
        "@DEFINE(S)(@(a@1,#@'c'))@S",
        "@DEFINE(N)(V)@DEFINE(V)(a@1#)@@N",
        "@DEFINE(S)(a#)@GEN\nb@S\n@S",
        &format!("@DEFINE(S)(#{long})@REPEAT(3)(@DEFINE(S)(<@S>))@S"),
    ] {
        check_marks("mp", source);
    }
    for source in [
        "%*DEFINE(MAKE(v))(%*DEFINE(M)(%'c'a%v))%MAKE(b#)%M%*M",
        "%*DEFINE(M(v))(%IF(1)THEN(%LEN(a)%v)FI%(%v))%M(a,#)",
        "%DEFINE(S)(%(%LEN(x)#))%*DEFINE(M(v))(%v)%S%*S%M(%*S)%SUBSTR(%*S,1,9)",
        "%DEFINE(t)(a#)%*DEFINE(M)LOCAL t(%SET(t,12)%t)%M%t",
        "%DEFINE(P)(   a#)%*DEFINE(J w)([%w])%J %P",
        "%DEFINE(M(v))(a#%(%v))%M(1)\n$TITLE(%M(2))\n",
    ] {
        check_marks("mpl", source);
    }
}

#[test]
fn each_carrier_is_a_link() {
    let source = "@MACRO(NAME)(ab)\n@MACRO(WRAP(X))(<@X>)\n@DEFINE(S)(@NAME)\n@WRAP(@S@LEN(@S))";
    let mut debugging = Debugging::of("mp", source);
    let mut places = |command| {
        let reply = debugging.reply(command);
        let place = |line: &str| line.split(": ").next().unwrap().replace("input:", "");
        reply.lines().map(place).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(places("origin 4:3"), "1:15 3:12 3:1 4:7 4:1 2:18 4:1");
    assert_eq!(places("origin 4:4"), "4:9 4:1 2:18 4:1");
}

#[test]
fn the_sample_leads_to_its_included_file() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/mp/lights.asm");
    let reply = Folder::with(&[]).run(&["why", sample, "7:20"]).stdout;
    assert!(
        reply.lines().next().unwrap().contains("lights.inc:2:24"),
        "{reply}"
    );
}

#[test]
fn coverage_lists_what_never_ran() {
    let source =
        "@MACRO(UNUSED)(a)\n@IF(1)THEN(b)ELSE(\nc)FI\n@REPEAT(0)(\nd)\n@REPEAT(1)(@EXIT\ne)";
    let reply = Debugging::of("mp", source).reply("info coverage");
    for part in ["UNUSED", "input:3", "input:5", "input:7"] {
        assert!(reply.contains(part), "{part} is not in {reply}");
    }
}

#[test]
fn views_show_the_label_counter_and_the_branch() {
    let source = "@MACRO(T)LOCAL L(@L)@REPEAT(26)(@T)@IF(0)THEN()ELSE(@LEN(a))FI";
    let mut debugging = Debugging::start(Program::from_text("mp", source));
    let state = debugging.state_after("break LEN; continue");
    assert_eq!(
        (&state["label_counter"], &state["variables"]),
        (&26.into(), &serde_json::json!([]))
    );
    let variables = debugging.reply("info variables");
    assert_eq!(
        variables.split_whitespace().collect::<Vec<_>>().join(" "),
        "label counter 1AH = 26"
    );
    assert!(debugging.reply("backtrace").contains("ELSE"));
}

#[test]
fn a_name_that_was_no_call_is_explained() {
    let mut debugging = Debugging::of("mp", "@MACRO(ROW)()\n@NONE\nROW\n@1@ROW ROW");
    for (command, reason) in [
        ("origin 3:1", "does not follow the metacharacter"),
        ("origin 4:2", "escaped"),
        ("origin 4:6", "does not follow the metacharacter"),
    ] {
        let reply = debugging.reply(command);
        assert!(reply.contains(reason), "{command}: {reply}");
    }
}
