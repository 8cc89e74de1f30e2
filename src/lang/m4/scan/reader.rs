//! Feeds the main file to the input a chunk at a time, so that a checkpoint copies little of it.

use super::input::Input;
use crate::engine::{Context, Resume};
use crate::lang::m4::provenance::Tracker;
use crate::lang::m4::sources::SourceId;
use crate::source::{Text, raw};

const CHUNK: usize = 16 << 10;
/// Bytes that a chunk may be extended by, to end with a whole line.
const MAX_LINE: usize = 1024;
/// An unfinished token is scanned again after each chunk. From this length on, a stream is read
/// until the token has doubled, to keep that linear.
const LONG_TOKEN: usize = 64 << 10;

#[derive(Clone)]
pub struct Reader {
    source: SourceId,
    /// What is left of a file; `None` for a stream.
    rest: Option<Text>,
}

impl Reader {
    pub fn new(source: SourceId, text: Option<Text>) -> Self {
        Self { source, rest: text }
    }

    pub fn source(&self) -> SourceId {
        self.source
    }

    /// Appends to the input, or marks it as complete.
    pub fn refill(
        &mut self,
        cx: &mut Context<'_>,
        input: &mut Input,
        tracker: Option<&mut Tracker>,
    ) -> Resume {
        let unread = input.rest().len();
        let Some(rest) = &mut self.rest else {
            return read_stream(cx, input);
        };
        let length = rest.as_str().ceil_char_boundary(CHUNK.max(unread));
        let beyond = &rest.as_str().as_bytes()[length..];
        let line_end = memchr::memchr(b'\n', &beyond[..beyond.len().min(MAX_LINE)]);
        let split = rest.range().start + length + line_end.map_or(0, |at| at + 1);
        let chunk = rest.text_at(rest.range().start..split);
        *rest = rest.text_at(split..rest.range().end);
        if let Some(tracker) = tracker {
            tracker.append_source(cx, &chunk, self.source, input.address() + unread);
        }
        input.append(&raw::encode(chunk.as_str()));
        if rest.is_empty() {
            input.complete();
        }
        Ok(())
    }
}

fn read_stream(cx: &mut Context<'_>, input: &mut Input) -> Resume {
    let unread = input.rest().len();
    loop {
        let Some(chunk) = cx.host().read_line()? else {
            input.complete();
            return Ok(());
        };
        input.append(&raw::encode(&chunk));
        if unread < LONG_TOKEN || input.rest().len() >= 2 * unread {
            return Ok(());
        }
    }
}
