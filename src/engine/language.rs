//! A language as the rest of the program knows it, and what a run of it starts from.

use std::any::Any;
use std::path::PathBuf;
use std::rc::Rc;

use super::Machine;
use crate::source::{Charset, Text};

pub struct Language {
    /// The word after `--lang`.
    pub id: &'static str,
    /// The name as people write it.
    pub title: &'static str,
    /// In lower case. Where languages share one, `recognise` decides, and a tie goes to the first.
    pub extensions: &'static [&'static str],
    /// Counts the signs of this language in the start of a file.
    pub recognise: fn(&str) -> usize,
    pub start: fn(&Setup) -> Result<Box<dyn Machine>, SetupError>,
    /// Whether a name that the user typed (the first) means one that an event gives (the second).
    /// Built-ins aside, one that is typed with a letter or digit first must mean only names
    /// that have a word with that initial.
    pub same_name: fn(&str, &str) -> bool,
    /// The names that events give to the built-ins.
    pub builtins: &'static [&'static str],
    /// The names of the warnings that it can give.
    pub warnings: &'static [&'static str],
    /// What the language's manual calls running out of room; it opens the message of a limit.
    pub exhausted: Option<&'static str>,
    /// Whether standard input is read a line at a time, as [`Input::Lines`].
    pub reads_lines: bool,
    /// The encoding that its files are always read in, if that is not to be detected.
    pub charset: Option<Charset>,
    /// A Sublime Text syntax definition.
    pub syntax: &'static str,
    pub samples: &'static [Sample],
}

/// A program that is built into the binary.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub name: &'static str,
    /// What it shows, in a few words.
    pub about: &'static str,
    pub text: &'static str,
}

#[derive(Debug, Clone)]
pub enum Input {
    Text(Text),
    /// Standard input, to be asked of the host line by line.
    Lines,
}

impl Input {
    /// What standard input is called in messages.
    pub const STDIN_NAME: &'static str = "<stdin>";

    pub fn text(&self) -> Option<&Text> {
        match self {
            Self::Text(text) => Some(text),
            Self::Lines => None,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Setup {
    /// At least one. Unless the language gives them another meaning, they are expanded one after
    /// another.
    pub inputs: Vec<Input>,
    /// Macros without arguments, by name and text, to define beforehand.
    pub defines: Vec<(String, String)>,
    pub include_folders: Vec<PathBuf>,
    /// The output encoding, if the user chose one.
    pub output_charset: Option<Charset>,
    /// Options of the language's own type. They replace all that the fields above would give.
    pub options: Option<Rc<dyn Any>>,
    /// Whether the views will be used. If not, a machine need not keep what only they show.
    /// The steps are the same either way.
    pub debugging: bool,
    /// Whether the machine reports warnings. The steps are the same either way.
    pub lint: bool,
}

/// Why a run cannot start with these inputs or definitions.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct SetupError(pub String);
