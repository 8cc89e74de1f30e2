//! What a front end sees at a stop, as plain data. Nothing here changes the run.

mod stack;

pub use stack::{FrameView, StackRow};

use std::ops::Range;

use super::analysis::{Execution, Extent};
use super::history::{ConsoleEntry, Recording, StepInfo, Timeline};
use super::stop::Stop;
use crate::engine::{
    Argument, Channel, Collected, Colour, Diagnostic, Language, Limits, Machine, Name, OpenMatch,
    TextMark, Variable, signature,
};
use crate::source::{Buffer, Lines, Span, Text};

/// Where the user is in the run.
#[derive(Debug, Clone)]
pub(super) struct Position {
    pub stop: Stop,
    /// The number of the selected frame.
    pub selected: usize,
    /// Where the newest output starts, if before its last piece.
    pub new_output: Option<usize>,
}

impl From<Stop> for Position {
    fn from(stop: Stop) -> Self {
        Self {
            stop,
            selected: 0,
            new_output: None,
        }
    }
}

/// A frame's number counts from the innermost, which is 0. One that is too large means the
/// outermost.
#[derive(Clone, Copy)]
pub struct View<'a> {
    execution: &'a Execution,
    recording: &'a Recording,
    machine: &'a dyn Machine,
    position: &'a Position,
}

impl<'a> View<'a> {
    pub(super) fn new(execution: &'a Execution, position: &'a Position) -> Self {
        let recording = &execution.recording;
        Self {
            execution,
            recording,
            machine: recording.machine(),
            position,
        }
    }

    pub fn language(self) -> &'static Language {
        self.recording.language
    }

    pub fn limits(self) -> Limits {
        self.recording.limits()
    }

    pub fn stop(self) -> &'a Stop {
        &self.position.stop
    }

    pub fn step(self) -> u64 {
        self.recording.step()
    }

    pub fn step_info(self) -> &'a StepInfo {
        self.recording.step_info()
    }

    /// Whether the run is at its end, or at a limit or an error that ended it.
    pub fn is_over(self) -> bool {
        self.recording.ending().is_some()
    }

    /// The exit status that the source has asked for, if it has.
    pub fn exit_status(self) -> Option<u8> {
        self.machine.exit_status()
    }

    /// Whether the user has ever come to an error or a limit.
    pub fn has_seen_error(self) -> bool {
        self.recording.has_seen_error()
    }

    /// The last step that is known.
    pub fn furthest(self) -> u64 {
        self.recording.furthest()
    }

    pub fn is_end_known(self) -> bool {
        self.recording.known_ending().is_some()
    }

    pub fn extent(self) -> Extent {
        self.execution.extent()
    }

    pub fn timeline(self) -> &'a Timeline {
        self.recording.timeline()
    }

    /// The shell command that is running.
    pub fn running_command(self) -> Option<&'a str> {
        self.recording.journal.running_command()
    }

    /// The sources, and the files that they are known to read, in the order of reading.
    pub fn files(self) -> impl Iterator<Item = &'a Text> {
        self.recording.journal.files.texts()
    }

    /// The start of the user's own source.
    pub fn main_file(self) -> Span<'a> {
        self.recording.main_file()
    }

    /// The first file that has changed on disk since it was read.
    pub fn changed_file(self) -> Option<&'a Text> {
        self.recording.journal.files.changed()
    }

    pub fn is_library(self, file: &Buffer) -> bool {
        self.machine.is_library(file)
    }

    /// The number of frames, at least 1.
    pub fn depth(self) -> usize {
        self.machine.depth()
    }

    pub fn selected(self) -> usize {
        self.position.selected
    }

    pub fn frame(self, number: usize) -> FrameView<'a> {
        let index = self.index(number);
        let frame = self.machine.frame(index);
        let place = match &self.position.stop.place {
            _ if index + 1 < self.depth() => self.machine.frame(index + 1).call,
            Some(place) => place.span(),
            None => self.step_info().at.span(),
        };
        FrameView {
            kind: frame.kind,
            name: frame.name,
            part: self.machine.frame_part(index),
            call: (index > 0).then_some(frame.call),
            place,
        }
    }

    /// The frame that is `count` frames further out than the selected one, or further in if it is
    /// negative, as far as the stack goes. Frames that the stack folds into a library are not
    /// counted.
    pub fn frame_outwards(self, count: isize) -> usize {
        let is_shown = |&number: &usize| {
            self.execution.options.shows_library
                || self
                    .frame(number)
                    .call
                    .is_none_or(|call| !self.is_library(call.buffer))
        };
        let (selected, steps) = (self.selected(), count.unsigned_abs());
        let reached = match count < 0 {
            true => (0..selected)
                .rev()
                .filter(|number| *number == 0 || is_shown(number))
                .take(steps)
                .last(),
            false => (selected + 1..self.depth())
                .filter(is_shown)
                .take(steps)
                .last(),
        };
        reached.unwrap_or(selected)
    }

    /// The place that the selected frame has reached.
    pub fn place(self) -> Span<'a> {
        self.frame(self.selected()).place
    }

    /// The innermost frame first. It takes as long as the stack is deep.
    pub fn stack(self) -> Vec<StackRow> {
        stack::fold(self.machine, !self.execution.options.shows_library)
    }

    pub fn arguments(self, frame: usize) -> Vec<Argument<'a>> {
        self.machine.arguments(self.index(frame))
    }

    /// A frame as `NAME(first, second)`, with each argument clipped to `length` characters.
    pub fn signature(self, frame: usize, length: usize) -> String {
        signature(self.machine, self.index(frame), length)
    }

    /// Its own first. They are produced lazily, and there may be very many.
    pub fn variables(self, frame: usize) -> impl Iterator<Item = Variable> + 'a {
        self.machine.variables(self.index(frame))
    }

    /// Those of [`View::variables`] that the frame's macro uses.
    pub fn used_variables(self, frame: usize) -> Vec<Variable> {
        self.machine.used_variables(self.index(frame))
    }

    /// Lazy, as [`View::variables`] is.
    pub fn names(self, frame: usize) -> impl Iterator<Item = Name> + 'a {
        self.machine.names(self.index(frame))
    }

    /// The definition that a name has in the selected frame.
    pub fn definition(self, name: &str) -> Option<Name> {
        self.names(self.selected())
            .find(|entry| (self.language().same_name)(name, &entry.name))
    }

    /// As [`View::definition`], or else the one that the name has at the end of the run so far.
    pub fn any_definition(self, name: &str) -> Option<Name> {
        let is_it = |entry: &Name| (self.language().same_name)(name, &entry.name);
        self.definition(name)
            .or_else(|| self.recording.last_machine().names(0).find(is_it))
    }

    /// The names that a command could be about: those defined, the variables, the built-ins and the
    /// files.
    pub fn known_names(self) -> impl Iterator<Item = String> + 'a {
        let defined = self.names(self.selected()).map(|entry| entry.name);
        let variables = self
            .variables(self.selected())
            .map(|variable| variable.name);
        let builtins = self.language().builtins.iter().map(|&name| name.into());
        let files = self
            .files()
            .map(|text| format!("{}:", text.buffer().short_name()));
        defined.chain(variables).chain(builtins).chain(files)
    }

    pub fn label_counter(self) -> Option<u64> {
        self.machine.label_counter()
    }

    /// Up to `max` constructions whose delimiters are being searched for, innermost first.
    pub fn matches(self, max: usize) -> Vec<OpenMatch> {
        self.machine.matching(max)
    }

    /// Up to `max` texts that are being collected instead of written, innermost first.
    pub fn collected(self, max: usize) -> Vec<Collected> {
        self.machine.collecting(max)
    }

    /// Up to `max` expansions that were pushed back and are still to be read, the next first.
    pub fn pending_input(self, max: usize) -> Vec<Collected> {
        self.machine.pending_input(max)
    }

    pub fn diversions(self) -> Vec<Collected> {
        self.machine.diversions()
    }

    /// Highlighting of `window` that depends on the selected frame, as ranges of its buffer.
    pub fn marks(self, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        self.machine.marks(self.index(self.selected()), window)
    }

    /// A channel's text up to the current step.
    pub fn output(self, channel: Channel) -> Lines<'a> {
        self.recording.text(channel)
    }

    /// A channel's text as far as the run is known; see [`View::extent`].
    pub fn whole_output(self, channel: Channel) -> Lines<'a> {
        self.recording.whole_text(channel)
    }

    /// The offset at which the newest output starts.
    pub fn new_output(self) -> usize {
        let run = self.recording.run();
        self.position
            .new_output
            .unwrap_or(run.written().saturating_sub(run.last_write()))
    }

    /// The offsets at which the colour of the console text changes.
    pub fn console_colours(self) -> &'a [(usize, Option<Colour>)] {
        &self.recording.journal.colours
    }

    /// The first errors and lines of input up to this step, each with the length of the console
    /// text before it.
    pub fn console_entries(self) -> &'a [(usize, ConsoleEntry)] {
        self.recording.console_entries()
    }

    /// The first errors up to this step.
    pub fn errors(self) -> impl Iterator<Item = &'a Diagnostic> {
        self.recording.errors()
    }

    /// The machine counts frames from the outside.
    pub(super) fn index(self, number: usize) -> usize {
        (self.depth() - 1).saturating_sub(number)
    }
}
