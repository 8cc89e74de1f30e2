//! `macrodbg debug`: the debugger, on the screen or with none.

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::config::Config;
use super::console::Console;
use super::flags::SourceFlags;
use super::{SOURCE_ERRORS, TROUBLE, print};
use crate::debugger::{Debugger, Options, Request};
use crate::engine::Input;
use crate::host::System;
use crate::lang;
use crate::program::Program;
use crate::repl::{Repl, Reply};
use crate::source::{LineStream, visible};
use crate::tui::{Choice, Screen};

#[derive(Debug, Args)]
pub struct Arguments {
    #[command(flatten)]
    front_end: FrontEndFlags,

    #[command(flatten)]
    source: SourceFlags,
}

#[derive(Debug, Args)]
pub struct FrontEndFlags {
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
    pub batch: bool,

    /// The colours: dark, light, ansi, or a .toml or .tmTheme file
    #[arg(long, value_name = "THEME")]
    theme: Option<String>,

    /// Leave the mouse to the terminal, so that text can be selected
    #[arg(long)]
    no_mouse: bool,
}

pub fn main(Arguments { front_end, source }: Arguments, config: &Config) -> Result<ExitCode> {
    let options = source.debugger_options(config)?;
    if front_end.batch {
        return front_end.debug_in_batch(source.program(config.limits())?, options);
    }
    let settings = front_end.screen_settings(config, source.reads_stdin())?;
    if source.is_empty() {
        let mut screen = Screen::take(settings)?;
        if let Some((_, sample)) = screen.pick(&lang::samples().collect::<Vec<Choice>>())? {
            let program = source.with_sample(sample.name).program(config.limits())?;
            screen.debug(Debugger::start(program, options)?, front_end.commands())?;
        }
    } else {
        let debugger =
            Debugger::start(with_piped_input(source.program(config.limits())?)?, options)?;
        Screen::take(settings)?.debug(debugger, front_end.commands())?;
    }
    Ok(ExitCode::SUCCESS)
}

impl FrontEndFlags {
    pub fn commands(&self) -> &[String] {
        &self.commands
    }

    /// Fails if there is no terminal. Standard input need not be one if it `is_source`.
    pub fn screen_settings(
        &self,
        config: &Config,
        is_source: bool,
    ) -> Result<crate::tui::Settings> {
        let settings = config.screen(self.theme.as_deref(), !self.no_mouse)?;
        ensure!(
            io::stdout().is_terminal() && (io::stdin().is_terminal() || is_source),
            "the debugger needs a terminal; `macrodbg run FILE` expands a file, and \
             `macrodbg debug FILE --batch -x COMMAND` debugs one with no screen"
        );
        Ok(settings)
    }

    pub fn debug_in_batch(&self, program: Program, options: Options) -> Result<ExitCode> {
        let (mut debugger, mut repl) = (Debugger::start(program, options)?, Repl::default());
        self.commands
            .iter()
            .for_each(|command| repl.submit(command));
        let are_all_done = run_batch(&mut repl, &mut debugger)?;
        let has_errors = debugger.view().has_seen_error();
        // The process is about to end, and freeing a long history takes time.
        std::mem::forget(debugger);
        Ok(match (are_all_done, has_errors) {
            (false, _) => ExitCode::from(TROUBLE),
            (true, true) => ExitCode::from(SOURCE_ERRORS),
            (true, false) => ExitCode::SUCCESS,
        })
    }
}

/// The screen asks for the lines of a language that reads them one by one, unless they are piped.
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

/// Runs the queued commands, and prints their replies. Returns whether none was refused.
pub fn run_batch(repl: &mut Repl, debugger: &mut Debugger) -> Result<bool> {
    let mut console = Console::new();
    let mut stdin = LineStream::new(io::stdin());
    let mut are_all_done = true;
    loop {
        match repl.work(debugger, Duration::MAX) {
            Some(Reply::Quit) => return Ok(are_all_done),
            Some(Reply::Refused(error)) => {
                console.line(&format!("macrodbg: {error}"));
                console.flush();
                are_all_done = false;
            }
            Some(reply) => {
                if let Some(text) = reply.into_text(debugger.view()) {
                    print(format!("{}\n", visible(&text)))?;
                }
            }
            None => match debugger.request() {
                Some(Request::Line) => {
                    debugger.answer_line(
                        stdin
                            .next_line(debugger.charset())
                            .context("cannot read standard input")?,
                    );
                }
                Some(Request::Permission(_)) => debugger.answer_permission(false),
                None => return Ok(are_all_done),
            },
        }
    }
}
