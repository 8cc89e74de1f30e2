//! Reads a stream a line at a time, and detects its format along the way.

use std::io::{self, BufRead, BufReader, Read};

use super::decode::{decode_fragment, remove_padding, take_byte_order_mark};
use super::{Charset, LineEnding, TextFormat, raw};

/// The maximum length of a line in bytes, so that an endless stream cannot use up all memory.
const MAX_LINE: u64 = 256 << 20;

pub struct LineStream<R> {
    reader: BufReader<R>,
    /// The line ending of the first line, and the encoding of the first line that is not ASCII.
    format: TextFormat,
    has_started: bool,
}

impl<R: Read> LineStream<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: BufReader::new(reader),
            format: TextFormat::default(),
            has_started: false,
        }
    }

    pub fn format(&self) -> TextFormat {
        self.format
    }

    /// Whether the next line can be read without waiting.
    pub fn has_line(&self) -> bool {
        self.reader.buffer().contains(&b'\n')
    }

    /// A line with its line ending, or `None` at the end. UTF-16 cannot be split at a byte, so it
    /// comes in one piece. `likely` is the encoding of the run's files.
    pub fn next_line(&mut self, likely: Option<Charset>) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let mut limited = self.reader.by_ref().take(MAX_LINE);
        limited.read_until(b'\n', &mut bytes)?;
        let is_first = !std::mem::replace(&mut self.has_started, true);
        if likely == Some(Charset::Bytes) {
            self.format = TextFormat::BYTES;
        } else if is_first {
            self.format.charset = take_byte_order_mark(&mut bytes);
            self.format.byte_order_mark = self.format.charset.is_some();
        }
        if self.format.charset.is_some_and(Charset::is_utf_16) {
            limited.read_to_end(&mut bytes)?;
        }
        if limited.limit() == 0 {
            return Err(io::Error::other("a line is longer than 256 MiB"));
        }
        let line = if self.format == TextFormat::BYTES {
            raw::decode(bytes)
        } else {
            self.decode(bytes, likely, is_first)
        };
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    fn decode(&mut self, bytes: Vec<u8>, likely: Option<Charset>, is_first: bool) -> String {
        let (mut text, charset) = decode_fragment(bytes, self.format.charset, likely);
        self.format.charset = charset;
        if !text.ends_with('\n') {
            remove_padding(&mut text);
        }
        if is_first {
            self.format.line_ending = LineEnding::of(&text);
        }
        LineEnding::normalize(text)
    }
}
