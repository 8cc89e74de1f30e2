//! Reads a stream a line at a time, and learns its form as it goes.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::Encoding;

use super::decode::{decode_loosely, drop_closing_ctrl_z, unify_line_ends};
use super::{Charset, TextFormat};

/// Bytes of one line. An endless stream with no line end must not take all memory.
const MAX_LINE: u64 = 256 << 20;

pub struct LineStream<R> {
    reader: BufReader<R>,
    /// The line end of the first line, and the encoding of the first that showed one.
    form: TextFormat,
    has_begun: bool,
}

impl<R: Read> LineStream<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: BufReader::new(reader),
            form: TextFormat::default(),
            has_begun: false,
        }
    }

    pub fn form(&self) -> TextFormat {
        self.form
    }

    /// Whether the next line can be had without waiting.
    pub fn has_line(&self) -> bool {
        self.reader.buffer().contains(&b'\n')
    }

    /// A line with its line end, or `None` at the end. UTF-16 cannot be cut at a byte, and comes in one piece.
    /// `likely` is the encoding of the run's files.
    pub fn next_line(&mut self, likely: Option<Charset>) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let mut limited = self.reader.by_ref().take(MAX_LINE);
        limited.read_until(b'\n', &mut bytes)?;
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        if let Some((encoding, length)) = Encoding::for_bom(&bytes).filter(|_| is_first) {
            bytes.drain(..length);
            self.form = TextFormat {
                charset: Some(Charset::Standard(encoding)),
                byte_order_mark: true,
                ..self.form
            };
        }
        if self.form.charset.is_some_and(Charset::is_utf_16) {
            limited.read_to_end(&mut bytes)?;
        }
        if limited.limit() == 0 {
            return Err(io::Error::other("a line is longer than 256 MiB"));
        }
        let (mut text, charset) = decode_loosely(bytes, self.form.charset, likely);
        if !text.ends_with('\n') {
            drop_closing_ctrl_z(&mut text);
        }
        let (text, line_end) = unify_line_ends(text);
        self.form.charset = self.form.charset.or(charset);
        if is_first {
            self.form.line_end = line_end;
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }
}
