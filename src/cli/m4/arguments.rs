//! GNU m4's command line, parsed as `getopt_long` does.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::engine::Limits;
use crate::lang::m4::{DebugFlags, Options, Patterns, Task};
use crate::source::raw;

/// The default of `--warn-macro-sequence`: `${...}`, and `$` with several digits.
const MACRO_SEQUENCE: &str = r"\$\({[^}]*}\|[0-9][0-9]+\)";
/// The defaults are far above any real load, since Autoconf and Bison cannot pass an option.
const MAX_DEPTH: usize = 2_000_000;
const MAX_MEMORY: usize = 1 << 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Value {
    None,
    Optional,
    Required,
}

/// Each long option, with the letter that it stands for and its value, in the order in which GNU
/// lists them in a message.
const LONG_OPTIONS: &[(&str, Option<char>, Value)] = &[
    ("arglength", Some('l'), Value::Required),
    ("debug", Some('d'), Value::Optional),
    ("define", Some('D'), Value::Required),
    ("error-output", Some('o'), Value::Required),
    ("fatal-warnings", Some('E'), Value::None),
    ("freeze-state", Some('F'), Value::Required),
    ("gnu", Some('g'), Value::None),
    ("hashsize", Some('H'), Value::Required),
    ("include", Some('I'), Value::Required),
    ("interactive", Some('i'), Value::None),
    ("nesting-limit", Some('L'), Value::Required),
    ("prefix-builtins", Some('P'), Value::None),
    ("quiet", Some('Q'), Value::None),
    ("reload-state", Some('R'), Value::Required),
    ("silent", Some('Q'), Value::None),
    ("synclines", Some('s'), Value::None),
    ("trace", Some('t'), Value::Required),
    ("traditional", Some('G'), Value::None),
    ("undefine", Some('U'), Value::Required),
    ("debugfile", None, Value::Optional),
    ("diversions", None, Value::Required),
    ("warn-macro-sequence", None, Value::Optional),
    ("help", None, Value::None),
    ("version", None, Value::None),
    ("max-depth", None, Value::Required),
    ("max-memory", None, Value::Required),
    ("max-steps", None, Value::Required),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Run,
    Help,
    Version,
}

#[derive(Debug)]
pub struct Arguments {
    pub request: Request,
    pub options: Options,
    pub limits: Limits,
    pub freeze: Option<PathBuf>,
    pub is_interactive: bool,
    /// Messages to print before the run, each without `m4: `.
    pub warnings: Vec<String>,
    reload: Option<Vec<u8>>,
    /// The debug file that applies from the start.
    debug_file: Option<Task>,
}

#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error("{0}\nTry `m4 --help' for more information.")]
    Option(String),
    #[error("{0}")]
    Value(String),
}

impl Arguments {
    /// `search_path` is the value of `M4PATH`.
    pub fn parse(
        words: impl IntoIterator<Item = OsString>,
        search_path: Option<OsString>,
    ) -> Result<Self, UsageError> {
        let mut arguments = Self {
            request: Request::Run,
            options: Options::default(),
            limits: Limits {
                depth: MAX_DEPTH,
                memory: MAX_MEMORY,
                ..Limits::default()
            },
            freeze: None,
            is_interactive: false,
            warnings: Vec::new(),
            reload: None,
            debug_file: None,
        };
        let words = &mut words.into_iter().map(|word| raw::from_os(&word));
        while let Some(word) = words.next().filter(|_| arguments.request == Request::Run) {
            match word.strip_prefix('-') {
                Some("-") => words.for_each(|file| arguments.add_input(&file)),
                Some(long) if long.starts_with('-') => arguments.long_option(&long[1..], words)?,
                Some(letters) if !letters.is_empty() => arguments.short_options(letters, words)?,
                _ => arguments.add_input(&word),
            }
        }
        for folder in search_path.iter().flat_map(std::env::split_paths) {
            arguments.add_folder(&raw::from_os(folder.as_os_str()));
        }
        arguments.finish()
    }

    fn finish(mut self) -> Result<Self, UsageError> {
        if !self.options.tasks.iter().any(is_input) {
            self.add_input("-");
        }
        let first = self.reload.take().map(Task::Reload);
        let first = first.into_iter().chain(self.debug_file.take());
        self.options.tasks.splice(..0, first);
        if let Some(pattern) = &self.options.macro_sequence
            && let Err(error) = Patterns::default().find_all(b"", pattern)
        {
            let pattern = raw::decode(pattern.clone());
            return Err(UsageError::Value(format!(
                "--warn-macro-sequence: bad regular expression `{pattern}': {error}"
            )));
        }
        Ok(self)
    }

    fn add_input(&mut self, name: &str) {
        self.options.tasks.push(match name {
            "-" => Task::Stream(b"stdin".into()),
            _ => Task::Open(bytes(name)),
        });
    }

    fn add_folder(&mut self, folder: &str) {
        let folder = match folder.trim_end_matches('/') {
            "" if folder.is_empty() => ".",
            "" => "/",
            trimmed => trimmed,
        };
        self.options.include_folders.push(raw::to_os(folder).into());
    }

    fn long_option(
        &mut self,
        text: &str,
        words: &mut dyn Iterator<Item = String>,
    ) -> Result<(), UsageError> {
        let (typed, value) = match text.split_once('=') {
            Some((typed, value)) => (typed, Some(value.to_owned())),
            None => (text, None),
        };
        let candidates = LONG_OPTIONS.iter().filter(|it| it.0.starts_with(typed));
        let candidates: Vec<_> = candidates.collect();
        let exact = candidates.iter().find(|it| it.0 == typed);
        let &(name, letter, wanted) = match (exact, &candidates[..]) {
            (Some(&only), _) | (None, &[only]) => only,
            (None, []) => {
                return Err(UsageError::Option(format!(
                    "unrecognized option '--{text}'"
                )));
            }
            (None, _) => {
                let names: String = candidates
                    .iter()
                    .map(|own| format!(" '--{}'", own.0))
                    .collect();
                let message = format!("option '--{text}' is ambiguous; possibilities:{names}");
                return Err(UsageError::Option(message));
            }
        };
        let misuse = |what| UsageError::Option(format!("option '--{name}' {what} an argument"));
        let value = match (wanted, value) {
            (Value::None, Some(_)) => return Err(misuse("doesn't allow")),
            (Value::Required, None) => Some(words.next().ok_or_else(|| misuse("requires"))?),
            (_, value) => value,
        };
        match letter {
            Some(letter) => self.apply(letter, &value.unwrap_or_default()),
            None => self.apply_long(name, value.as_deref())?,
        }
        Ok(())
    }

    fn short_options(
        &mut self,
        letters: &str,
        words: &mut dyn Iterator<Item = String>,
    ) -> Result<(), UsageError> {
        let mut letters = letters.chars();
        while let Some(letter) = letters.next() {
            let misuse = |what| UsageError::Option(format!("{what} -- '{letter}'"));
            let long = LONG_OPTIONS.iter().find(|it| it.1 == Some(letter));
            let wanted = match letter {
                'B' | 'N' | 'S' | 'T' => Value::Required,
                'e' => Value::None,
                _ => long.ok_or_else(|| misuse("invalid option"))?.2,
            };
            let value = match (wanted, letters.as_str()) {
                (Value::None, _) => String::new(),
                (Value::Required, "") => words
                    .next()
                    .ok_or_else(|| misuse("option requires an argument"))?,
                _ => letters.by_ref().collect(),
            };
            self.apply(letter, &value);
        }
        Ok(())
    }

    fn apply(&mut self, letter: char, value: &str) {
        let options = &mut self.options;
        let mut warn = |what: &str| {
            self.warnings
                .push(format!("warning: `m4 -{letter}' {what}"))
        };
        match letter {
            'B' | 'S' | 'T' => warn("may be removed in a future release"),
            'N' => warn("is deprecated"),
            'e' => {
                warn("is deprecated, use `-i' instead");
                self.is_interactive = true;
            }
            'i' => self.is_interactive = true,
            'D' => {
                let (name, text) = value.split_once('=').unwrap_or((value, ""));
                options.tasks.push(Task::Define(bytes(name), bytes(text)));
            }
            'U' => options.tasks.push(Task::Undefine(bytes(value))),
            't' => options.tasks.push(Task::Trace(bytes(value))),
            's' => options.tasks.push(Task::Synclines),
            'E' => options.fatal_warnings += 1,
            'F' => (self.freeze, options.freezes) = (Some(raw::to_os(value).into()), true),
            'R' => self.reload = Some(bytes(value)),
            'G' => options.traditional = true,
            'g' => options.traditional = false,
            'I' => self.add_folder(value),
            'L' => options.nesting_limit = leading_number(value),
            'l' => options.argument_length = leading_number(value),
            'P' => options.prefix_builtins = true,
            'Q' => options.quiet = true,
            'o' => self.debug_file = Some(Task::DebugFile(Some(bytes(value)))),
            'd' => {
                let flags = DebugFlags::parse(value.as_bytes());
                if flags.is_none() {
                    self.warnings.push(format!("bad debug flags: `{value}'"));
                }
                options.debug_flags = flags.unwrap_or_default();
            }
            // The size of the hash table, `-H`, needs no setting.
            _ => {}
        }
    }

    fn apply_long(&mut self, name: &str, value: Option<&str>) -> Result<(), UsageError> {
        let text = value.unwrap_or_default();
        let invalid = || UsageError::Option(format!("invalid argument '{text}' for '--{name}'"));
        match name {
            "help" => self.request = Request::Help,
            "version" => self.request = Request::Version,
            "debugfile" => self.options.tasks.push(Task::DebugFile(value.map(bytes))),
            "warn-macro-sequence" => {
                let pattern = bytes(value.unwrap_or(MACRO_SEQUENCE));
                self.options.macro_sequence = Some(pattern).filter(|it| !it.is_empty());
            }
            "max-depth" => self.limits.depth = text.parse().map_err(|_| invalid())?,
            "max-memory" => self.limits.memory = Limits::parse_size(text).map_err(|_| invalid())?,
            "max-steps" => self.limits.steps = Some(text.parse().map_err(|_| invalid())?),
            _ => self
                .warnings
                .push(format!("warning: `m4 --{name}' is deprecated")),
        }
        Ok(())
    }
}

fn is_input(task: &Task) -> bool {
    matches!(task, Task::Open(_) | Task::Stream(_))
}

fn bytes(text: &str) -> Vec<u8> {
    raw::encode(text).into_owned()
}

/// As `strtol` reads it. Anything that is not positive is 0.
fn leading_number(text: &str) -> usize {
    let text = text.trim_start().trim_start_matches('+');
    let end = text.find(|c: char| !c.is_ascii_digit());
    text[..end.unwrap_or(text.len())].parse().unwrap_or(0)
}
