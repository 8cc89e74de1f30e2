//! Standard error: the source's console text and the messages about it.

use std::io::{self, BufWriter, IsTerminal, Write};

use super::messages::MessageFormat;
use crate::engine::{Colour, Diagnostic};
use crate::source::{to_utf_8, visible};

/// A console that cannot be written is no reason to stop a run, so write errors are ignored.
pub struct Console {
    stream: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    is_coloured: bool,
    is_mid_line: bool,
    /// Whether it shares a stream with the output, so that the two must be kept in order.
    pub is_on_stdout: bool,
    pub format: MessageFormat,
}

/// Follows the usual variables. `NO_COLOR` has the highest priority, and then `CLICOLOR_FORCE`.
pub fn uses_colour(is_terminal: bool) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    let force = variable("CLICOLOR_FORCE");
    let is_forced = !force.is_empty() && force != "0";
    let is_supported = is_terminal && variable("TERM") != "dumb" && variable("CLICOLOR") != "0";
    variable("NO_COLOR").is_empty() && (is_forced || is_supported)
}

impl Console {
    pub fn new() -> Self {
        Self::on(io::stderr())
    }

    /// A console on another stream than standard error.
    pub fn on(stream: impl Write + IsTerminal + 'static) -> Self {
        let is_terminal = stream.is_terminal();
        let is_coloured = uses_colour(is_terminal);
        let stream: Box<dyn Write> = Box::new(stream);
        Self {
            stream: BufWriter::new(stream),
            is_terminal,
            is_coloured,
            is_mid_line: false,
            is_on_stdout: false,
            format: MessageFormat::default(),
        }
    }

    /// Text from the source. A terminal gets its control characters as symbols.
    pub fn text(&mut self, text: &str, colour: Option<Colour>) {
        if text.is_empty() {
            return;
        }
        let mut shown = if self.is_terminal {
            visible(text)
        } else {
            text.into()
        };
        if let Some(colour) = colour.filter(|_| self.is_coloured) {
            shown = format!("\x1B[{}m{shown}\x1B[0m", ansi_code(colour)).into();
        }
        let _ = self.stream.write_all(&to_utf_8(&shown));
        self.is_mid_line = !text.ends_with('\n');
    }

    /// A message on a line of its own.
    pub fn line(&mut self, message: &str) {
        self.raw_line(&visible(message));
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.raw_line(&self.format.render(diagnostic, self.is_coloured));
    }

    pub fn flush(&mut self) {
        let _ = self.stream.flush();
    }

    fn raw_line(&mut self, line: &str) {
        let separator = if std::mem::take(&mut self.is_mid_line) {
            "\n"
        } else {
            ""
        };
        let _ = writeln!(self.stream, "{separator}{line}");
    }
}

fn ansi_code(colour: Colour) -> u8 {
    match colour {
        Colour::Red => 31,
        Colour::Green => 32,
        Colour::Yellow => 33,
        Colour::Blue => 34,
        Colour::Violet => 35,
        Colour::Cyan => 36,
        Colour::White => 37,
    }
}
