//! `macrodbg capture`: runs a command with macrodbg as its m4, and then debugs one of the m4 runs.
//!
//! `command` runs the user's command, in which each m4 process writes a record of all that it reads
//! (see `m4::record`). `run` turns a record into a program that needs none of the original files,
//! which may have been temporary.

mod command;
mod run;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};

use self::command::Workspace;
use self::run::RecordedRun;
use super::config::Config;
use super::console::Console;
use super::debug::FrontEndFlags;
use super::flags::EngineFlags;
use crate::debugger::Debugger;
use crate::program::Program;
use crate::tui::{Menu, Screen};

#[derive(Debug, Args)]
pub struct Arguments {
    /// Debug the Nth m4 run, from 1; by default the screen asks, and --batch takes the one with
    /// the most output
    #[arg(long, value_name = "N")]
    run: Option<NonZeroUsize>,

    #[command(flatten)]
    front_end: FrontEndFlags,

    /// The command that uses m4, such as bison, flex, make or autoreconf, with its arguments
    #[arg(
        value_name = "COMMAND",
        required = true,
        trailing_var_arg = true,
        value_hint = ValueHint::CommandWithArguments
    )]
    command: Vec<OsString>,

    #[command(flatten)]
    engine: EngineFlags,
}

pub fn main(arguments: Arguments, config: &Config) -> Result<ExitCode> {
    let (front_end, engine) = (&arguments.front_end, &arguments.engine);
    // A missing terminal is reported before the command has any effect.
    let settings = (!front_end.batch).then(|| front_end.screen_settings(config, false));
    let settings = settings.transpose()?;

    let workspace = Workspace::create().context("cannot create a folder for the records")?;
    workspace.run(&arguments.command)?;
    let runs = RecordedRun::all_in(&workspace.records()).context("cannot read the records")?;
    let chosen = choose(&runs, arguments.run)?;
    // Once the record is read, the workspace is removed.
    let load = |index: usize| -> Result<Program> {
        let program = runs[index].program()?;
        drop(workspace);
        Ok(Program {
            limits: engine.limits(config.limits()),
            allow_system: engine.allow_system,
            ..program
        })
    };

    let options = config.debugger_options();
    let Some(settings) = settings else {
        let index = chosen.unwrap_or_else(|| choose_largest(&runs));
        return front_end.debug_in_batch(load(index)?, options);
    };
    let mut screen = Screen::take(settings)?;
    let index = match chosen {
        Some(index) => Some(index),
        None => ask(&mut screen, &runs)?,
    };
    if let Some(index) = index {
        let debugger = Debugger::start(load(index)?, options)?;
        screen.debug(debugger, front_end.commands())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The index of the run, if `--run` names it or there is only one.
fn choose(runs: &[RecordedRun], number: Option<NonZeroUsize>) -> Result<Option<usize>> {
    match number.map(NonZeroUsize::get) {
        _ if runs.is_empty() => bail!(
            "no m4 ran: the command used neither $M4 nor the m4 on its PATH. If it found its \
             results up to date, force it, as with `autoconf -f` or `make -B`"
        ),
        Some(number) if number > runs.len() => {
            bail!(
                "there is no run {number}; the runs are\n{}",
                rows(runs).join("\n")
            )
        }
        Some(number) => Ok(Some(number - 1)),
        None => Ok((runs.len() == 1).then_some(0)),
    }
}

/// The first of the runs with the most output. The user is shown the others.
fn choose_largest(runs: &[RecordedRun]) -> usize {
    let indexes = (0..runs.len()).rev();
    let index = indexes.max_by_key(|&index| runs[index].output);
    let index = index.unwrap_or_default();
    Console::new().line(&format!(
        "note: debugging run {}, which has the most output; --run N chooses another\n{}",
        index + 1,
        rows(runs).join("\n")
    ));
    index
}

fn ask(screen: &mut Screen, runs: &[RecordedRun]) -> Result<Option<usize>> {
    let arguments: Vec<_> = runs.iter().map(RecordedRun::describe_arguments).collect();
    Ok(screen.choose(&Menu {
        heading: "choose an m4 run to debug",
        title: "Runs",
        rows: rows(runs),
        previews: arguments
            .iter()
            .map(|text| ("Arguments", &**text))
            .collect(),
    })?)
}

fn rows(runs: &[RecordedRun]) -> Vec<String> {
    let row = |(number, run)| format!("{number:3}  {run}");
    (1..).zip(runs).map(row).collect()
}
