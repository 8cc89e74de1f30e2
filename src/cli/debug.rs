//! `macrodbg debug`: the debugger, on the screen or with none.

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;

use super::batch::read_line;
use super::config::Config;
use super::console::Console;
use super::flags::SourceFlags;
use super::{SOURCE_ERRORS, TROUBLE, print};
use crate::debugger::{Debugger, Reply, Request, report};
use crate::engine::Input;
use crate::host::System;
use crate::lang;
use crate::program::Program;
use crate::source::{LineStream, visible};
use crate::tui::{Choice, Screen};

#[derive(Debug, Args)]
pub struct Arguments {
    /// Run this debugger command first; may be repeated
    #[arg(
        short = 'x',
        long = "execute",
        value_name = "COMMAND",
        allow_hyphen_values = true
    )]
    commands: Vec<String>,

    /// Run the -x commands with no screen, and write their replies to standard output
    #[arg(long)]
    batch: bool,

    /// The colours: dark, light, ansi, or a .toml or .tmTheme file
    #[arg(long, value_name = "THEME")]
    theme: Option<String>,

    /// Leave the mouse to the terminal, so that text can be selected
    #[arg(long)]
    no_mouse: bool,

    #[command(flatten)]
    source: SourceFlags,
}

pub fn main(arguments: Arguments, config: &Config) -> Result<ExitCode> {
    let Arguments {
        commands,
        batch,
        theme,
        no_mouse,
        source,
    } = arguments;
    if batch {
        let mut debugger = Debugger::start(source.program(config.limits())?, config.patience())?;
        commands.iter().for_each(|command| debugger.submit(command));
        return run_batch(debugger);
    }
    let settings = config.screen(theme.as_deref(), !no_mouse)?;
    ensure!(
        io::stdout().is_terminal() && (io::stdin().is_terminal() || source.reads_stdin()),
        "the debugger needs a terminal; `macrodbg run FILE` expands a file, and \
         `macrodbg debug FILE --batch -x COMMAND` debugs one with no screen"
    );
    if source.is_empty() {
        let mut screen = Screen::take(settings)?;
        if let Some((_, sample)) = screen.pick(&lang::samples().collect::<Vec<Choice>>())? {
            let program = source.with_sample(sample.name).program(config.limits())?;
            screen.debug(Debugger::start(program, config.patience())?, &commands)?;
        }
    } else {
        let debugger = Debugger::start(
            with_piped_input(source.program(config.limits())?)?,
            config.patience(),
        )?;
        Screen::take(settings)?.debug(debugger, &commands)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The screen asks for the lines of a language that reads them one by one, unless they come through a pipe.
fn with_piped_input(program: Program) -> Result<Program> {
    let reads_lines = program
        .language
        .as_deref()
        .and_then(lang::by_id)
        .is_some_and(|language| language.reads_lines);
    if io::stdin().is_terminal() || !reads_lines {
        return Ok(program);
    }
    let input = System::new(program.charset).read_stream(Input::STDIN_NAME, io::stdin().lock())?;
    Ok(program.input(input.as_str()))
}

fn run_batch(mut debugger: Debugger) -> Result<ExitCode> {
    let mut console = Console::new();
    let mut stdin = LineStream::new(io::stdin());
    let mut has_refused = false;
    loop {
        match debugger.work(Duration::MAX) {
            Some(Reply::Quit) => break,
            Some(Reply::Refused(error)) => {
                console.line(&format!("macrodbg: {error}"));
                console.flush();
                has_refused = true;
            }
            Some(reply) => {
                let text = report::text(reply, &debugger).unwrap_or_default();
                print(format!("{}\n", visible(&text)))?;
            }
            None => match debugger.request() {
                Some(Request::Line) => debugger
                    .answer_line(read_line(&mut stdin, &debugger.recording().journal.system)?),
                Some(Request::Permission(_)) => debugger.answer_permission(false),
                None => break,
            },
        }
    }
    let has_errors = debugger.recording().has_met_trouble();
    // The process is about to end, and freeing a long history takes time.
    std::mem::forget(debugger);
    Ok(match (has_refused, has_errors) {
        (true, _) => ExitCode::from(TROUBLE),
        (false, true) => ExitCode::from(SOURCE_ERRORS),
        (false, false) => ExitCode::SUCCESS,
    })
}
