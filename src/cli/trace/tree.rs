//! The indented call tree. A call that ends soon and makes no others has its result on its line.

use super::format::{Format, Return};
use super::writer::Lines;
use crate::engine::{Diagnostic, Step, signature};
use crate::source::visible_line;

/// Deeper levels are numbered instead of indented, which limits the length of a line.
const MAX_INDENT: usize = 32;

pub struct Tree {
    /// The maximum length of an argument or a result.
    pub width: usize,
}

fn indent(level: usize) -> String {
    let number = if level > MAX_INDENT {
        format!("[{level}] ")
    } else {
        String::new()
    };
    "│ ".repeat(level.min(MAX_INDENT)) + &number
}

impl Format for Tree {
    fn max_result_length(&self) -> usize {
        self.width
    }

    fn call(&mut self, step: &Step<'_>, level: usize, lines: &mut Lines) {
        let call = signature(step.machine, step.machine.depth() - 1, self.width);
        let at = step.event.at;
        let place = format!("  {}:{}", visible_line(&at.buffer.short_name()), at.line());
        lines.push_open(indent(level) + &call, place);
    }

    fn returned(&mut self, returned: &Return<'_>, lines: &mut Lines) {
        let ellipsis = if returned.is_truncated { "…" } else { "" };
        let result = format!(" → \"{}{ellipsis}\"", visible_line(returned.result));
        if !lines.close(&result) {
            lines.push(&format!("{}└{result}", indent(returned.level)));
        }
    }

    fn error(&mut self, _step: u64, error: &Diagnostic, level: usize, lines: &mut Lines) {
        lines.push(&format!("{}{}", indent(level), error.headline()));
    }
}
