//! The indented call tree. A call that makes no others has its result on its own line.

use super::{Ended, Format};
use crate::engine::{Diagnostic, Step, signature};
use crate::source::visible_line;

/// Deeper levels are numbered instead of drawn, so that a line's length does not grow with the depth.
const DRAWN_LEVELS: usize = 32;

pub struct Tree {
    width: usize,
    /// The line of the last call and its place, held until it is known whether the call makes others.
    held: Option<(String, String)>,
}

impl Tree {
    /// Arguments and results are cut to `width`.
    pub fn new(width: usize) -> Self {
        Self { width, held: None }
    }

    fn release(&mut self, result: &str, lines: &mut String) {
        lines.extend(
            self.held
                .take()
                .map(|(call, place)| format!("{call}{result}  {place}\n")),
        );
    }
}

fn indent(level: usize) -> String {
    let number = if level > DRAWN_LEVELS {
        format!("[{level}] ")
    } else {
        String::new()
    };
    "│ ".repeat(level.min(DRAWN_LEVELS)) + &number
}

impl Format for Tree {
    fn result_length(&self) -> usize {
        self.width
    }

    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut String) {
        self.release("", lines);
        let (call, at) = (
            signature(step.machine, step.machine.depth() - 1, self.width),
            step.event.at,
        );
        self.held = Some((
            indent(level) + &call,
            format!("{}:{}", visible_line(&at.buffer.short_name()), at.line()),
        ));
    }

    fn end_of_call(&mut self, ended: &Ended<'_>, lines: &mut String) {
        let result = format!(
            " → \"{}{}\"",
            visible_line(ended.result),
            if ended.is_result_cut { "…" } else { "" }
        );
        match self.held {
            Some(_) => self.release(&result, lines),
            None => *lines += &format!("{}└{result}\n", indent(ended.level)),
        }
    }

    fn error(&mut self, _step: u64, error: &Diagnostic, level: usize, lines: &mut String) {
        self.release("", lines);
        *lines += &format!("{}{}\n", indent(level), error.headline());
    }

    fn finish(&mut self, _steps: u64, lines: &mut String) {
        self.release("", lines);
    }
}
