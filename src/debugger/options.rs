//! The debugger's settings, apart from the limits of the run.

use super::loops::LoopThresholds;

#[derive(Debug, Clone)]
pub struct Options {
    pub thresholds: LoopThresholds,
    /// The steps that are run ahead, or checked, unless the run has a limit on steps.
    pub budget: u64,
    /// The names of the warnings that are turned off.
    pub allowed: Vec<String>,
    /// Whether stepping and the stack show the macros of a system library.
    pub shows_library: bool,
    /// Whether a question about the whole run may ask for input and for permission.
    pub asks_ahead: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            thresholds: LoopThresholds::default(),
            budget: 100_000_000,
            allowed: Vec::new(),
            shows_library: false,
            asks_ahead: false,
        }
    }
}
