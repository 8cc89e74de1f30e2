//! What the fuzz targets check. A panic, a hang or runaway memory is also a failure.

use macrodbg::{Limits, Program, Session};

const SAMPLES: [(&str, &str); 3] = [
    ("mp", include_str!("../../samples/mp/list.asm")),
    ("ml1", include_str!("../../samples/ml1/choice.ml1")),
    ("u", include_str!("../../samples/u/loops.u")),
];

fn program(language: &str, source: &str) -> Program {
    let mut limits = Limits::default();
    (limits.steps, limits.memory, limits.nesting) = (Some(1500), 4 << 20, 200);
    Program::from_text(language, source)
        .limits(limits)
        .input("one\ntwo\n")
}

/// The debugger must give the output of a plain run, and the same state however it reaches a step.
pub fn check_machine(language: &str, source: &str) {
    // An included device, such as the terminal, would wait for ever.
    let program = program(language, &source.replace("/dev", "").replace("\\dev", ""));
    let (Ok(expansion), Ok(mut session)) = (program.expand(), Session::start(program)) else {
        return;
    };
    let middle = format!("goto {}", source.len() % 64);
    session.execute(&middle).unwrap();
    let state = session.state();
    for command in [
        "info match",
        "info loop",
        "backtrace",
        "print A1",
        "expand A",
        "origin 1",
        "history A",
        "info coverage",
        "info warnings",
        "delete",
        "continue",
        "goto end",
    ] {
        let _ = session.execute(command);
    }
    if !expansion
        .problems
        .last()
        .is_some_and(|last| last.message.contains("memory limit"))
    {
        assert_eq!(session.output(), expansion.output);
    }
    session.execute(&middle).unwrap();
    assert_eq!(session.state(), state);
}

/// `save` and `source` are left out, since they would touch whatever file the fuzzer names.
pub fn check_commands(script: &str) {
    let (language, source) = SAMPLES[script.len() % SAMPLES.len()];
    let mut session = Session::start(program(language, source)).unwrap();
    let touches_files = |line: &&str| {
        ["sa", "so"]
            .iter()
            .any(|start| line.trim_start().to_lowercase().starts_with(start))
    };
    for line in script
        .lines()
        .filter(|line| !touches_files(line) && !line.contains("/dev"))
        .take(16)
    {
        let _ = session.execute(line);
    }
    assert!(
        session
            .state()
            .starts_with(&format!("{{\"step\":{},", session.step()))
    );
}
