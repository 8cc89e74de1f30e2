//! What a run starts from: everything that GNU m4's command line can say.

use std::path::PathBuf;

use super::functions;
use crate::source::Text;

/// An input, or an option that takes effect at its place among the inputs.
#[derive(Debug, Clone)]
pub enum Task {
    /// Expands text that has already been read.
    Read(Text),
    /// Searches for a file and expands it.
    Open(Vec<u8>),
    /// Expands what `Host::read_line` returns, up to its next `None`, under this name.
    Stream(Vec<u8>),
    /// Loads a frozen file. It must come first, and replaces the predefined macros.
    Reload(Vec<u8>),
    Define(Vec<u8>, Vec<u8>),
    Undefine(Vec<u8>),
    Trace(Vec<u8>),
    /// `-s`
    Synclines,
    /// As the built-in `debugfile` with this argument, or with none.
    DebugFile(Option<Vec<u8>>),
}

/// Rewrites one line of output. It gets the line, with its line ending, and its number from 1.
pub type LineFilter = fn(&[u8], usize, &mut functions::Output);

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub tasks: Vec<Task>,
    /// The folder in which m4 acts as if it had been started. Empty for the current folder.
    pub working_folder: PathBuf,
    /// Searched after the working folder.
    pub include_folders: Vec<PathBuf>,
    /// Files and folders that belong to a system library.
    pub library: Vec<PathBuf>,
    pub line_filter: Option<LineFilter>,
    /// Whether messages are printed in GNU's format instead of being reported as diagnostics.
    pub classic_messages: bool,
    /// `-P`
    pub prefix_builtins: bool,
    /// `-G`
    pub traditional: bool,
    /// What `maketemp` puts in a file's name under `-G`.
    pub process_id: u32,
    /// `-Q`
    pub quiet: bool,
    /// How often `-E` was given.
    pub fatal_warnings: usize,
    /// `-L`; 0 is no limit.
    pub nesting_limit: usize,
    /// `-d`
    pub debug_flags: DebugFlags,
    /// `-l`; 0 is no limit.
    pub argument_length: usize,
    /// `--warn-macro-sequence`
    pub macro_sequence: Option<Vec<u8>>,
    /// `-F`: diversions are kept at the end instead of being written.
    pub freezes: bool,
}

/// The letters of `-d` and `debugmode`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DebugFlags(u16);

impl DebugFlags {
    const LETTERS: &[u8] = b"acefilpqtx";

    pub const ARGUMENTS: Self = Self(1);
    pub const CALL: Self = Self(1 << 1);
    pub const EXPANSION: Self = Self(1 << 2);
    pub const FILE: Self = Self(1 << 3);
    pub const INPUT: Self = Self(1 << 4);
    pub const LINE: Self = Self(1 << 5);
    pub const PATH: Self = Self(1 << 6);
    pub const QUOTE: Self = Self(1 << 7);
    pub const TRACE_ALL: Self = Self(1 << 8);
    pub const CALL_ID: Self = Self(1 << 9);

    /// No letters mean `aeq`. Returns `None` for an unknown letter.
    pub fn parse(letters: &[u8]) -> Option<Self> {
        let letters = if letters.is_empty() { b"aeq" } else { letters };
        letters.iter().try_fold(Self(0), |flags, letter| {
            let bits = match letter {
                b'V' => u16::MAX,
                _ => 1 << Self::LETTERS.iter().position(|known| known == letter)?,
            };
            Some(Self(flags.0 | bits))
        })
    }

    #[inline]
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, flags: Self) -> Self {
        Self(self.0 | flags.0)
    }

    pub fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }
}
