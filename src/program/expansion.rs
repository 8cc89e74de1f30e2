//! Runs a program to its end, in memory.

use std::borrow::Cow;
use std::fmt;
use std::str::SplitInclusive;

use jiff::civil::DateTime;

use super::{Error, Loaded, Program};
use crate::engine::{Clock, Colour, CommandResult, Diagnostic, Host, NoObserver, Outcome, Resume};
use crate::host::System;
use crate::source::{FileError, Search, Text, raw, to_unicode};

/// All that a run produced. A run that had errors keeps its output.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion {
    /// The expanded text, with LF line endings unless the language is m4. A byte that is not valid
    /// in its encoding is U+FFFD here; see [`Expansion::output_bytes`].
    pub output: String,
    /// What the source printed on the console.
    pub console: String,
    /// The errors, in order. If the run was cut short, the last one says why.
    pub problems: Vec<Problem>,
    /// The output, if it is not valid UTF-8.
    bytes: Option<Vec<u8>>,
}

impl Expansion {
    /// The output as bytes. For m4, whose text need not be UTF-8, they are exactly what GNU m4
    /// writes.
    ///
    /// ```
    /// # use macrodbg::Program;
    /// let expansion = Program::from_text("m4", "substr(`é', 0, 1)").expand()?;
    /// assert_eq!(expansion.output_bytes(), [0xC3]);
    /// # Ok::<(), macrodbg::Error>(())
    /// ```
    pub fn output_bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or(self.output.as_bytes())
    }

    /// Replaces the characters that stand for raw bytes.
    fn into_unicode(mut self, keeps_bytes: bool) -> Self {
        if keeps_bytes && !raw::is_plain(&self.output) {
            let bytes = raw::encode(&self.output).into_owned();
            self.output = String::from_utf8_lossy(&bytes).into_owned();
            self.bytes = Some(bytes);
        } else if let Cow::Owned(output) = to_unicode(&self.output) {
            self.output = output;
        }
        self.console = to_unicode(&raw::normalize(&self.console)).into_owned();
        self
    }
}

/// An error in the source. It displays with the source line, a caret and the chain of calls.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The language's own number for the error, where it has one.
    pub code: Option<String>,
    /// What is wrong, in one line.
    pub message: String,
    /// The file, or in angle brackets what built the text.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    rendered: String,
}

impl Problem {
    fn of(diagnostic: &Diagnostic) -> Self {
        let place = diagnostic.at.span().place();
        Self {
            code: diagnostic.code.map(String::from),
            message: to_unicode(&diagnostic.message).into_owned(),
            file: to_unicode(&place.file).into_owned(),
            line: place.line,
            column: place.column,
            rendered: to_unicode(&diagnostic.render(false)).into_owned(),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl Program {
    /// Runs the program to its end. The output is kept, so it counts towards the memory limit.
    pub fn expand(&self) -> Result<Expansion, Error> {
        let Loaded {
            language,
            system,
            mut run,
            ..
        } = self.clone().load(false)?;
        let input = self
            .input
            .as_deref()
            .unwrap_or_default()
            .split_inclusive('\n');
        let mut host = MemoryHost {
            system,
            input,
            expansion: Expansion::default(),
            problem_bytes: 0,
        };
        if let Outcome::Limit(_, fatal) | Outcome::Failed(fatal) =
            run.advance(&mut host, &mut NoObserver, self.limits, u64::MAX)
        {
            host.expansion.problems.push(Problem::of(&fatal));
        }
        Ok(host.expansion.into_unicode(language.charset.is_some()))
    }
}

struct MemoryHost<'a> {
    system: System,
    input: SplitInclusive<'a, char>,
    expansion: Expansion,
    problem_bytes: usize,
}

impl Host for MemoryHost<'_> {
    fn output(&mut self, text: &str) -> Resume {
        self.expansion.output.push_str(text);
        Ok(())
    }

    fn kept(&self) -> usize {
        self.expansion.output.len() + self.expansion.console.len() + self.problem_bytes
    }

    fn console(&mut self, text: &str, _colour: Option<Colour>) -> Resume {
        self.expansion.console.push_str(text);
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Resume {
        let problem = Problem::of(diagnostic);
        self.problem_bytes += size_of::<Problem>() + problem.rendered.len() + problem.message.len();
        self.expansion.problems.push(problem);
        Ok(())
    }

    fn read_line(&mut self) -> Resume<Option<String>> {
        Ok(self.input.next().map(String::from))
    }

    fn current_dir(&mut self) -> std::path::PathBuf {
        self.system.current_dir()
    }

    fn run_command(&mut self, _command: &str, _max_output: usize) -> Resume<CommandResult> {
        Ok(CommandResult::Forbidden)
    }

    fn find_file(&mut self, search: Search<'_>) -> Result<Text, FileError> {
        self.system.find(search)
    }

    fn file_exists(&mut self, search: Search<'_>) -> bool {
        self.system.exists(search)
    }

    fn time(&mut self, clock: Clock<'_>) -> DateTime {
        self.system.time(clock)
    }
}
