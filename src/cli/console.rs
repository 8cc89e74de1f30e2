//! Standard error: the source's console text and the messages about it.

use std::io::{self, BufWriter, IsTerminal, Write};

use crate::engine::{Colour, Diagnostic};
use crate::source::visible;

/// A console that cannot be written is no reason to stop a run, so its failures are dropped.
pub struct Console {
    stream: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    is_coloured: bool,
    is_mid_line: bool,
    /// Whether it goes where the output goes, so that the two must be kept in order.
    pub is_on_stdout: bool,
}

pub fn is_colour_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

impl Console {
    pub fn new() -> Self {
        Self::on(io::stderr())
    }

    /// A console somewhere else than on standard error.
    pub fn on(stream: impl Write + IsTerminal + 'static) -> Self {
        let is_terminal = stream.is_terminal();
        let is_coloured = is_terminal && is_colour_wanted();
        let stream: Box<dyn Write> = Box::new(stream);
        Self {
            stream: BufWriter::new(stream),
            is_terminal,
            is_coloured,
            is_mid_line: false,
            is_on_stdout: false,
        }
    }

    /// Text from the source. A terminal gets its control characters as symbols.
    pub fn text(&mut self, text: &str, colour: Option<Colour>) {
        if text.is_empty() {
            return;
        }
        let shown = if self.is_terminal {
            visible(text)
        } else {
            text.into()
        };
        let _ = match colour.filter(|_| self.is_coloured) {
            Some(colour) => write!(self.stream, "\x1B[{}m{shown}\x1B[0m", ansi_code(colour)),
            None => self.stream.write_all(shown.as_bytes()),
        };
        self.is_mid_line = !text.ends_with('\n');
    }

    /// A message on a line of its own.
    pub fn line(&mut self, message: &str) {
        self.raw_line(&visible(message));
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.raw_line(&diagnostic.render(self.is_coloured));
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
