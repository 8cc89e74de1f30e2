//! Remembers the value of an argument that is passed down, if evaluating it again changes nothing.
//!
//! Arguments are called by name. In `COUNT(%%A1.-1.)` the innermost call's argument is evaluated
//! through every call further out, so the steps of a recursion would grow with the square of its
//! depth. To avoid that, the value of an outer call's argument is recorded while it is evaluated,
//! and is stored in that call unless a macro was called, a variable was read or an error occurred.
//!
//! This is part of the machine's state and not a cache: it decides which steps are made.

use crate::source::Value;

#[derive(Clone, Default)]
pub struct Passing {
    /// The index of the level that is being recorded. The arguments that it inserts are not.
    recording: Option<usize>,
    /// What the argument has written to the output, if its value is not being collected anyway.
    output: String,
    /// The value that was remembered last, so that one which is only passed on is stored once.
    latest: Value,
}

impl Passing {
    /// Notes something that rules out remembering.
    #[inline]
    pub fn note_effect(&mut self) {
        self.recording = None;
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    #[inline]
    pub fn is_recording_level(&self, level: usize) -> bool {
        self.recording == Some(level)
    }

    /// To be called when the level of an outer call's argument has just been pushed.
    pub fn begin(&mut self, level: usize) {
        if !self.is_recording() {
            self.output.clear();
            self.recording = Some(level);
        }
    }

    pub fn record(&mut self, output: &str) {
        self.output.push_str(output);
    }

    pub fn output(&self) -> &str {
        &self.output
    }

    /// The bytes that [`Passing::finish`] would allocate.
    pub fn cost(&self, collected: Option<&str>) -> usize {
        let text = collected.unwrap_or(&self.output);
        if text == self.latest.as_str() {
            0
        } else {
            text.len()
        }
    }

    /// Ends the recording, whose value is `collected` or else was output. Returns the value, and
    /// the bytes that were allocated for it.
    pub fn finish(&mut self, collected: Option<&str>) -> (Value, usize) {
        let (text, mut bytes) = (collected.unwrap_or(&self.output), 0);
        if text != self.latest.as_str() {
            self.latest = Value::built("value of an argument", text);
            bytes = self.latest.heap_size();
        }
        self.output.clear();
        self.recording = None;
        (self.latest.clone(), bytes)
    }
}
