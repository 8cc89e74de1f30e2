//! The interface between the tracer and the output formats.

use super::writer::Lines;
use crate::engine::{Diagnostic, Step};

/// An output format. `level` is the number of traced calls around a call.
pub trait Format {
    /// The maximum number of bytes of a result that are shown.
    fn max_result_length(&self) -> usize;
    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut Lines);
    fn returned(&mut self, returned: &Return<'_>, lines: &mut Lines);
    fn error(&mut self, _step: u64, _error: &Diagnostic, _level: usize, _lines: &mut Lines) {}
    /// The run has ended after this many steps.
    fn finish(&mut self, _steps: u64, _lines: &mut Lines) {}
}

/// The end of a traced call.
pub struct Return<'a> {
    pub step: u64,
    pub level: usize,
    pub name: &'a str,
    pub result: &'a str,
    pub is_truncated: bool,
}
