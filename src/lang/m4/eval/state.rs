//! The parts of the machine that calls work on.

use std::path::PathBuf;
use std::rc::Rc;

use super::calls::{Arguments, Calls};
use super::expansions::Expansions;
use super::messages::{Message, Messages, Severity};
use super::output::Output;
use super::parts::{Part, Substitution};
use super::pushback::Pushback;
use super::sink::Sink;
use super::trace::Tracer;
use crate::engine::{Action, Context, Footprint, Resume};
use crate::lang::m4::environment::{Builtin, Definition, Environment, Name};
use crate::lang::m4::functions::Patterns;
use crate::lang::m4::options::{Options, Task};
use crate::lang::m4::provenance::Tracker;
use crate::lang::m4::scan::{Delimiters, Input, Scanner};
use crate::lang::m4::sources::{Place, Sources};

/// The texts that `m4wrap` has saved for the end of the input, each with the place of its call.
#[derive(Clone, Default)]
pub struct Wrapped {
    texts: Rc<Vec<(Rc<Definition>, Place)>>,
    bytes: usize,
}

impl Wrapped {
    pub fn add(&mut self, text: Rc<Definition>, place: Place) {
        self.bytes += text.stack_bytes();
        Rc::make_mut(&mut self.texts).push((text, place));
    }

    /// The oldest first.
    pub fn texts(&self) -> &[(Rc<Definition>, Place)] {
        &self.texts
    }
}

/// What built-ins keep from one call to the next.
#[derive(Clone, Default)]
pub struct Registers {
    pub sysval: i32,
    pub patterns: Patterns,
    pub wrapped: Wrapped,
    /// The macro that `indir` or `builtin` has found.
    pub callee: Option<Rc<Definition>>,
    /// Why a built-in has ended the run.
    pub failure: String,
    /// An empty buffer for a result, kept for its capacity.
    pub scratch: Vec<u8>,
}

/// What a word of the input is.
pub enum Word {
    Plain,
    Call {
        definition: Rc<Definition>,
        builtin: Option<Builtin>,
        is_traced: bool,
        has_arguments: bool,
    },
    /// More text is needed to decide.
    Incomplete,
}

#[derive(Clone)]
pub struct State {
    pub options: Rc<Options>,
    /// Where files are searched for.
    pub folders: Rc<[PathBuf]>,
    pub sources: Sources,
    pub input: Input,
    pub delimiters: Delimiters,
    pub environment: Environment,
    pub calls: Calls,
    pub expansions: Expansions,
    pub output: Output,
    pub registers: Registers,
    pub tracer: Tracer,
    pub messages: Messages,
    pub tracker: Option<Box<Tracker>>,
}

impl State {
    pub fn new(options: Options, tracks: bool) -> Self {
        let environment = match options.tasks.first() {
            Some(Task::Reload(_)) => Environment::default(),
            _ => Environment::predefined(&options),
        };
        Self::with(options, environment, tracks)
    }

    pub fn with(options: Options, environment: Environment, tracks: bool) -> Self {
        let include_folders = options.include_folders.iter().cloned();
        let include_folders = include_folders.filter(|_| !options.traditional);
        Self {
            folders: [options.working_folder.clone()]
                .into_iter()
                .chain(include_folders)
                .collect(),
            sources: Sources::new(tracks, &options),
            input: Input::default(),
            delimiters: Delimiters::default(),
            environment,
            calls: Calls::default(),
            expansions: Expansions::default(),
            output: Output::new(Sink::new(options.line_filter)),
            registers: Registers::default(),
            tracer: Tracer::new(&options),
            messages: Messages::new(&options),
            tracker: tracks.then(Box::default),
            options: Rc::new(options),
        }
    }

    #[inline]
    pub fn scanner(&self) -> Scanner<'_> {
        Scanner::new(&self.input, &self.delimiters, &self.environment)
    }

    /// The bytes that can be read before a call returns; `None` if one returns now.
    #[inline]
    pub fn until_return(&self) -> Option<usize> {
        let (address, end) = (
            self.input.address(),
            self.expansions.next_end(self.calls.len()),
        );
        (address < end).then(|| end - address)
    }

    /// Looks up the word of `length` bytes at an offset in the input.
    #[inline]
    pub fn word(&mut self, offset: usize, length: usize) -> Word {
        let text = &self.input.padded()[offset..];
        // Only in a file are the next words likely to be read as they stand.
        if self.expansions.all().is_empty() && self.calls.is_empty() {
            self.environment.prefetch(text, length);
        }
        let symbol = self.environment.find(Name::prefix(text, length));
        let Some(definition) = symbol.definition.clone() else {
            return Word::Plain;
        };
        let (builtin, is_traced) = (symbol.builtin, symbol.is_traced);
        let Some(has_arguments) = self.scanner().opens_arguments(offset + length) else {
            return Word::Incomplete;
        };
        if !has_arguments && builtin.is_some_and(Builtin::needs_parenthesis) {
            return Word::Plain;
        }
        Word::Call {
            definition,
            builtin,
            is_traced,
            has_arguments,
        }
    }

    /// Pushes the expansion of the innermost call, whose macro is not a built-in.
    #[inline(never)]
    pub fn push_body(&mut self, cx: &mut Context<'_>) {
        let mut pushback = Pushback {
            input: &mut self.input,
            arguments: self.calls.arguments(),
            tracker: self.tracker.as_deref_mut(),
            sources: &mut self.sources,
            cx,
            action: Action::Insert,
        };
        pushback.push(&Substitution {
            definition: &self.calls.top().definition,
            quotes: self.delimiters.quotes(),
            traditional: self.options.traditional,
        });
    }

    /// Pushes a text that `m4wrap` saved.
    pub fn push_wrapped(&mut self, cx: &mut Context<'_>, text: &Definition, place: Place) {
        self.input.settle();
        let end = self.input.address();
        if let Some(tracker) = &mut self.tracker {
            tracker.consume(end);
            tracker.site.call = match text.provenance() {
                Some(provenance) => provenance.defined_at,
                None => self.sources.word_at(place),
            };
            tracker.site.pass = 0;
        }
        let mut pushback = Pushback {
            input: &mut self.input,
            arguments: Arguments::NONE,
            tracker: self.tracker.as_deref_mut(),
            sources: &mut self.sources,
            cx,
            action: Action::Rescan,
        };
        pushback.push(&Part::body(text));
        self.input.mark_expansion(end, place);
    }

    /// See [`Messages::add`].
    pub fn complain(
        &mut self,
        cx: &mut Context<'_>,
        place: Place,
        severity: Severity,
        message: Message,
    ) -> Resume {
        self.messages
            .add(cx, (&self.sources, place), severity, message)
    }

    pub fn footprint(&self) -> Footprint {
        let tracker = self.tracker.as_ref().map_or(0, |tracker| tracker.bytes());
        let stack = self.input.bytes() + self.calls.bytes() + self.expansions.bytes() + tracker;
        let wrapped = self.registers.wrapped.bytes;
        Footprint::of_stack(size_of::<Self>() + stack + wrapped)
            + self.environment.footprint()
            + self.output.footprint()
    }
}
