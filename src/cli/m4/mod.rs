//! `macrodbg m4`, and the binary under the name `m4`: a stand-in for GNU m4.
//!
//! It runs before the main command line is parsed, and loads no configuration.

mod arguments;
mod host;
pub mod record;
mod recorder;

use std::any::Any;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

pub use self::arguments::Arguments;
use self::arguments::Request;
use self::host::StandardHost;
use self::recorder::Recorder;
use crate::engine::{Host, Limits, NoObserver, Outcome, Run, Setup};
use crate::host::OutputFile;
use crate::lang::m4::{M4, Processor, Task, without_error_number};
use crate::source::raw;

/// An input that is larger is read a piece at a time.
const LARGE_FILE: u64 = 1 << 20;
/// Steps between two flushes of output that someone is watching.
const INTERACTIVE_STEPS: u64 = 256;

/// Runs as m4 if the command line asks for that.
pub fn run_if_invoked() -> Option<ExitCode> {
    let mut words = std::env::args_os();
    let program = words.next()?;
    let name = Path::new(&program).file_name()?.to_string_lossy();
    let name = name.trim_end_matches(std::env::consts::EXE_SUFFIX);
    let is_m4 = name == "m4" || name.ends_with("-m4") || words.next()? == "m4";
    is_m4.then(|| main(words))
}

pub fn main(words: impl Iterator<Item = OsString>) -> ExitCode {
    let words: Vec<_> = words.collect();
    let arguments = match Arguments::parse(words.iter().cloned(), std::env::var_os("M4PATH")) {
        Ok(arguments) => arguments,
        Err(error) => return fail(&format!("m4: {error}\n")),
    };
    for warning in &arguments.warnings {
        print_error(&format!("m4: {warning}\n"));
    }
    let text = match arguments.request {
        Request::Run => return expand(arguments, Recorder::start(&words)),
        Request::Help => include_str!("help.txt"),
        Request::Version => concat!(
            "m4 (GNU M4) 1.4.19\nThis is macrodbg ",
            env!("CARGO_PKG_VERSION"),
            ", which stands in for that version.\n"
        ),
    };
    match io::stdout().write_all(text.as_bytes()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => fail_with("write error", &error),
    }
}

fn expand(mut arguments: Arguments, mut recorder: Option<Recorder>) -> ExitCode {
    if arguments.is_interactive {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default());
    }
    arguments.options.classic_messages = true;
    arguments.options.process_id = std::process::id();
    // A record must have each file whole.
    let large_file = if recorder.is_some() {
        u64::MAX
    } else {
        LARGE_FILE
    };
    let mut host = StandardHost::new(open_streams(&mut arguments.options.tasks, large_file));
    let machine = Processor::new(arguments.options, &Setup::default());
    // The process is about to end, and freeing a large table takes as long as filling it.
    let run = Box::leak(Box::new(Run::new(&M4, Box::new(machine))));
    let is_watched = arguments.is_interactive || io::stdout().is_terminal();
    let outcome = drive(
        run,
        &mut host,
        recorder.as_mut(),
        arguments.limits,
        is_watched,
    );
    let _ = host.flush();
    if let Some(Err(error)) = recorder.map(Recorder::finish) {
        print_error(&format!("macrodbg: cannot record this m4 run: {error}\n"));
    }
    if let Some((what, error)) = host.take_failure() {
        return fail_with(what, &error);
    }
    let status = run.machine().exit_status().unwrap_or_default();
    let Some(machine) = (run.machine() as &dyn Any).downcast_ref::<Processor>() else {
        return ExitCode::FAILURE;
    };
    match outcome {
        Outcome::Failed(error) => {
            print_error(error.classic.as_ref().unwrap_or(&error.message));
            ExitCode::from(status.max(1))
        }
        Outcome::Limit(limit, error) => {
            let text = format!("{}; {} sets this limit", error.message, limit.flag());
            fail(&machine.classic_message(&text))
        }
        _ => match arguments
            .freeze
            .and_then(|path| Some((path, machine.frozen_state()?)))
        {
            Some((path, state)) if let Err(error) = replace_file(&path, &state) => {
                let name = raw::from_os(path.as_os_str());
                fail_with(&format!("cannot open `{name}'"), &error)
            }
            _ => ExitCode::from(status),
        },
    }
}

fn drive(
    run: &mut Run,
    host: &mut StandardHost,
    mut recorder: Option<&mut Recorder>,
    limits: Limits,
    is_watched: bool,
) -> Outcome {
    let slice = if is_watched {
        INTERACTIVE_STEPS
    } else {
        u64::MAX
    };
    loop {
        let until = run.steps().saturating_add(slice);
        let mut advance = |host: &mut dyn Host| run.advance(host, &mut NoObserver, limits, until);
        let outcome = match &mut recorder {
            Some(recorder) => advance(&mut recorder.wrap(host)),
            None => advance(host),
        };
        match outcome {
            Outcome::Paused if host.flush().is_ok() => {}
            outcome => return outcome,
        }
    }
}

/// Opens standard input and each large file as a stream, so that memory does not grow with them.
fn open_streams(tasks: &mut [Task], large_file: u64) -> VecDeque<Box<dyn Read>> {
    let open = |task: &mut Task| -> Option<Box<dyn Read>> {
        match task {
            Task::Stream(_) => Some(Box::new(io::stdin())),
            Task::Open(name) => {
                let path = raw::to_os(&raw::decode(name.clone()));
                std::fs::metadata(&path)
                    .ok()
                    .filter(|it| it.is_file() && it.len() > large_file)?;
                let file = File::open(path).ok()?;
                *task = Task::Stream(std::mem::take(name));
                Some(Box::new(file))
            }
            _ => None,
        }
    };
    tasks.iter_mut().filter_map(open).collect()
}

/// An earlier file stays whole unless all of the new one is written.
fn replace_file(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut file = OutputFile::replace(path)?;
    file.write_all(content)?;
    file.commit()
}

fn print_error(text: &str) {
    let _ = io::stderr().write_all(&raw::encode(text));
}

fn fail(message: &str) -> ExitCode {
    print_error(message);
    ExitCode::FAILURE
}

/// A closed pipe ends GNU m4 by its signal, with no message.
fn fail_with(what: &str, error: &io::Error) -> ExitCode {
    if error.kind() == io::ErrorKind::BrokenPipe {
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGPIPE);
        return ExitCode::FAILURE;
    }
    fail(&format!(
        "m4: {what}: {}\n",
        without_error_number(&error.to_string())
    ))
}
