//! Runs of ten million steps or more: plain, under the debugger, and moved about in.

use divan::Bencher;
use macrodbg::{Program, Session};

const WORKLOADS: [&str; 9] = [
    "mp-loop",
    "mp-recursion",
    "mp-deep",
    "ml1-loop",
    "ml1-recursion",
    "ml1-names",
    "ml1-deep",
    "stdl-groups",
    "m4-recursion",
];
/// Those that write text all the way to their end.
const WRITING_WORKLOADS: [&str; 6] = [
    "mp-loop",
    "mp-recursion",
    "ml1-loop",
    "ml1-recursion",
    "stdl-groups",
    "m4-recursion",
];
const MIN_STEPS: u64 = 10_000_000;

fn source(workload: &str) -> String {
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let (definitions, line, count) = match workload {
        "mp-loop" => (
            "",
            "@SET(I,0)@WHILE(@I<30000)(@IF(@I%1000==0)THEN(mark )FI@SET(I,@I+1))\n",
            45,
        ),
        "mp-recursion" => (
            "@MACRO(FIB(N))(@IF(@N<2)THEN(@N)ELSE(@EVAL(@FIB(@EVAL(@N-1))+@FIB(@EVAL(@N-2))))FI)\n",
            "@FIB(20)\n",
            45,
        ),
        "mp-deep" => (
            "@MACRO(DOWN(N))(@IF(@N)THEN(@DOWN(@EVAL(@N-1)))FI)",
            "@DOWN(25000)\n",
            36,
        ),
        "ml1-loop" => (
            "MCDEF COUNT AS <MCSET T1=0\n%L1.%T1. MCSET T1=T1+1\nMCGO L1 UNLESS T1 EN 30000\n>\n",
            "COUNT\n",
            25,
        ),
        "ml1-recursion" => {
            let fib = "MCDEF FIB WITHS ( ) AS <MCSET T1=%A1.\nMCGO L1 IF T1 GE 2\n%T1.MCGO L0\n%L1.%FIB(%T1.-1)+FIB(%T1.-2).>\n";
            (fib, "FIB(20)\n", 20)
        }
        "ml1-deep" => (
            "MCDEF DOWN AS <MCGO L0 IF P1 EN 0\nMCSET P1=P1-1\nDOWN>\n",
            "MCSET P1=49000\nDOWN.\n",
            15,
        ),
        "m4-recursion" => (
            "define(`FIB',`ifelse(eval($1<2),1,$1,`eval(FIB(eval($1-1))+FIB(eval($1-2)))')')",
            "FIB(20)\n",
            33,
        ),
        "ml1-names" => {
            return lines(900_000, &|n| {
                format!("MCDEF <K{}> AS v{n}\nK{}\n", n % 50_000, n * 7919 % 50_000)
            });
        }
        _ => {
            return lines(1_000_000, &|n| {
                format!("#DEFINE K{n} {n}\n#IFDEF K{}\nsize K{n}\n#ENDIF\n", n / 2)
            });
        }
    };
    definitions.to_owned() + &line.repeat(count)
}

fn program(workload: &str) -> Program {
    let language = workload.split('-').next().unwrap();
    let prelude = if language == "ml1" {
        "MCSKIP MT,<>\nMCINS %.\n"
    } else {
        ""
    };
    Program::from_text(language, &(prelude.to_owned() + &source(workload)))
}

fn finished(program: Program, breakpoints: &[&str]) -> Session {
    let mut session = Session::start(program).unwrap();
    for command in breakpoints.iter().chain(&["continue"]) {
        session.execute(command).unwrap();
    }
    assert!(
        session.is_over() && session.step() >= MIN_STEPS,
        "the run stopped at step {}",
        session.step()
    );
    session
}

fn to_the_end(bencher: Bencher, workload: &str, breakpoints: &[&str]) {
    bencher
        .with_inputs(|| program(workload))
        .bench_local_values(|program| finished(program, breakpoints));
}

/// Times `command`, from places that are spread over the whole run.
fn from_anywhere(bencher: Bencher, workload: &str, command: impl Fn(u64, usize) -> String) {
    let session = std::cell::RefCell::new(finished(program(workload), &[]));
    let (steps, lines) = (
        session.borrow().step(),
        session.borrow().output().lines().count(),
    );
    let mut place = 0;
    let prepare = || {
        place = (place + steps * 618 / 1000) % steps;
        session
            .borrow_mut()
            .execute(&format!("goto {place}"))
            .unwrap();
        command(steps - place, place as usize % lines + 1)
    };
    bencher
        .with_inputs(prepare)
        .bench_local_refs(|command| session.borrow_mut().execute(command).unwrap());
}

/// Times the first command of a new session, which must run to the end to answer it.
fn first_command(bencher: Bencher, workload: &str, command: &str) {
    bencher
        .with_inputs(|| Session::start(program(workload)).unwrap())
        .bench_local_refs(|session| session.execute(command).unwrap());
}

/// The others are compared with this one.
#[divan::bench(args = WORKLOADS, sample_count = 3)]
fn a_plain_run(bencher: Bencher, workload: &str) {
    bencher
        .with_inputs(|| program(workload))
        .bench_local_refs(|program| program.expand().unwrap());
}

#[divan::bench(args = WORKLOADS, sample_count = 3)]
fn continue_with_a_name_breakpoint(bencher: Bencher, workload: &str) {
    to_the_end(bencher, workload, &["break NEVER"]);
}

#[divan::bench(args = WORKLOADS, sample_count = 3)]
fn continue_with_name_line_and_watch(bencher: Bencher, workload: &str) {
    to_the_end(
        bencher,
        workload,
        &["break NEVER", "break other:3", "watch NEVER"],
    );
}

/// Of the last character of the output that is not blank.
#[divan::bench(args = WRITING_WORKLOADS, sample_count = 3)]
fn first_origin(bencher: Bencher, workload: &str) {
    let output = program(workload).expand().unwrap().output;
    let (line, text) = (1..).zip(output.trim_end().lines()).last().unwrap();
    let command = format!("origin {line}:{}", text.chars().count());
    first_command(bencher, workload, &command);
}

/// The work of `macrodbg check`.
#[divan::bench(args = WORKLOADS, sample_count = 3)]
fn info_warnings(bencher: Bencher, workload: &str) {
    first_command(bencher, workload, "info warnings");
}

/// The condition is tested at every call, or in every round.
#[divan::bench(args = ["mp-loop", "mp-recursion", "ml1-loop", "ml1-recursion"], sample_count = 3)]
fn continue_with_a_false_condition(bencher: Bencher, workload: &str) {
    let breakpoint = match workload {
        "mp-loop" => "watch I if @I < 0",
        "mp-recursion" => "break FIB if @N > 99",
        "ml1-loop" => "break 5 if T1 GR 99999",
        _ => "break FIB if %A1. EN 99",
    };
    to_the_end(bencher, workload, &[breakpoint]);
}

#[divan::bench(sample_count = 3)]
fn continue_with_a_false_condition_that_needs_an_evaluator(bencher: Bencher) {
    to_the_end(
        bencher,
        "mp-recursion",
        &["break FIB if @IF(@N > 99)THEN(1)ELSE(0)FI"],
    );
}

#[divan::bench(args = WORKLOADS, sample_count = 30, sample_size = 1)]
fn reverse_step(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |_, _| "reverse-step".into());
}

#[divan::bench(args = WORKLOADS, sample_count = 30, sample_size = 1)]
fn goto(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |step, _| format!("goto {step}"));
}

#[divan::bench(args = WORKLOADS, sample_count = 30, sample_size = 1)]
fn why(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |_, line| format!("why {line}"));
}
