//! Runs of ten million steps or more: plain, under the debugger, and moved about in.

use divan::Bencher;
use macrodbg::{Program, Session};

const WORKLOADS: [&str; 5] = ["mp-loop", "mp-recursion", "mp-deep", "ml1-recursion", "ml1-loop"];
const FEWEST_STEPS: u64 = 10_000_000;

fn program(workload: &str) -> Program {
    let ml1 = "MCSKIP MT,<>\nMCINS %.\n";
    let (language, definitions, line, count) = match workload {
        "mp-loop" => ("mp", "", "@SET(I,0)@WHILE(@I<30000)(@IF(@I%1000==0)THEN(mark )FI@SET(I,@I+1))\n", 45),
        "mp-recursion" => {
            let fib = "@MACRO(FIB(N))(@IF(@N<2)THEN(@N)ELSE(@EVAL(@FIB(@EVAL(@N-1))+@FIB(@EVAL(@N-2))))FI)\n";
            ("mp", fib, "@FIB(20)\n", 45)
        }
        "mp-deep" => ("mp", "@MACRO(DOWN(N))(@IF(@N)THEN(@DOWN(@EVAL(@N-1)))FI)", "@DOWN(25000)\n", 36),
        "ml1-recursion" => {
            let fib = "MCDEF FIB WITHS ( ) AS <MCSET T1=%A1.\nMCGO L1 IF T1 GE 2\n%T1.MCGO L0\n%L1.%FIB(%T1.-1)+FIB(%T1.-2).>\n";
            ("ml1", fib, "FIB(20)\n", 20)
        }
        _ => (
            "ml1",
            "MCDEF COUNT AS <MCSET T1=0\n%L1.%T1. MCSET T1=T1+1\nMCGO L1 UNLESS T1 EN 30000\n>\n",
            "COUNT\n",
            25,
        ),
    };
    let prelude = if language == "ml1" { ml1 } else { "" };
    Program::from_text(language, &format!("{prelude}{definitions}{}", line.repeat(count)))
}

fn finished(workload: &str, breakpoints: &[&str]) -> Session {
    let mut session = Session::start(program(workload)).unwrap();
    for command in breakpoints.iter().chain(&["continue"]) {
        session.execute(command).unwrap();
    }
    assert!(session.is_over() && session.step() >= FEWEST_STEPS, "{workload} stopped at step {}", session.step());
    session
}

/// Times `command`, from places that are spread over the whole run.
fn from_anywhere(bencher: Bencher, workload: &str, command: impl Fn(u64, usize) -> String) {
    let session = std::cell::RefCell::new(finished(workload, &[]));
    let (steps, lines) = (session.borrow().step(), session.borrow().output().lines().count());
    let mut place = 0;
    let prepare = || {
        place = (place + steps * 618 / 1000) % steps;
        session.borrow_mut().execute(&format!("goto {place}")).unwrap();
        command(steps - place, place as usize % lines + 1)
    };
    bencher.with_inputs(prepare).bench_local_refs(|command| session.borrow_mut().execute(command).unwrap());
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn a_plain_run(workload: &str) -> usize {
    program(workload).expand().unwrap().output.len()
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn continue_with_a_name_breakpoint(workload: &str) -> Session {
    finished(workload, &["break NEVER"])
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn continue_with_name_line_and_watch(workload: &str) -> Session {
    finished(workload, &["break NEVER", "break other:3", "watch NEVER"])
}

#[divan::bench(args = ["mp-recursion", "ml1-recursion"], sample_count = 5)]
fn continue_with_a_false_condition_at_each_call(workload: &str) -> Session {
    finished(workload, &[if workload.starts_with("mp") { "break FIB if @N > 99" } else { "break FIB if T3 GR 99" }])
}

#[divan::bench(args = WORKLOADS, sample_count = 50, sample_size = 1)]
fn reverse_step(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |_, _| "reverse-step".into());
}

#[divan::bench(args = WORKLOADS, sample_count = 50, sample_size = 1)]
fn goto(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |step, _| format!("goto {step}"));
}

#[divan::bench(args = WORKLOADS, sample_count = 50, sample_size = 1)]
fn why(bencher: Bencher, workload: &str) {
    from_anywhere(bencher, workload, |_, line| format!("why {line}"));
}
