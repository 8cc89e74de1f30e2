//! `macrodbg samples`: the programs that are built in.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;

use super::print;
use crate::lang;
use crate::repl::report::aligned;

#[derive(Debug, Args)]
pub struct Arguments {
    /// Print this sample's text instead of the list
    #[arg(value_parser = names(), hide_possible_values = true)]
    name: Option<String>,
}

pub fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(lang::samples().map(|(_, sample)| sample.name))
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let rows = lang::samples().map(|(language, sample)| {
        vec![
            sample.name.into(),
            language.title.into(),
            sample.about.into(),
        ]
    });
    match arguments.name.as_deref().and_then(lang::sample) {
        Some((_, sample)) => print(sample.text)?,
        None => print(aligned(rows).join("\n") + "\n")?,
    }
    Ok(ExitCode::SUCCESS)
}
