//! Files, their decoding, and shared text that remembers where it came from.
//!
//! | Modules | Job |
//! |---|---|
//! | `search`, `load`, `stream` | Find and read files and standard input |
//! | `detect`, `decode`, `encode` | Convert between a file's bytes and text |
//! | `charset`, `format`, `legacy`, `raw` | Encodings, line endings, and lossless round trips |
//! | `buffer`, `text`, `lines` | Shared text with its origin, lines and columns |
//! | `visible`, `occurrences` | Display text safely, and search in it |
//!
//! Invariant: above this layer all text is UTF-8, with LF line endings unless its encoding is
//! [`Charset::Bytes`]. Encoding it again gives the original bytes, even if the encoding was
//! guessed wrongly.

mod buffer;
mod charset;
mod decode;
mod detect;
mod encode;
mod format;
mod legacy;
mod lines;
mod load;
mod occurrences;
pub mod raw;
mod search;
mod stream;
mod suggest;
mod text;
mod visible;

pub use buffer::{Buffer, BufferId, Origin, Place};
pub use charset::Charset;
pub use decode::decode_line;
pub use encode::{Encoder, OutputCharset, Unencodable, to_utf_8};
pub use format::{LineEnding, TextFormat};
pub use lines::{LineIndex, Lines};
pub use load::{FileError, Loader};
pub use occurrences::occurrences;
pub use search::{CaseRule, FolderCache, Search};
pub use stream::LineStream;
pub use suggest::closest_name;
pub use text::{Span, Text, Value};
pub use visible::{QUOTED_LENGTH, clip, quote, symbol, to_unicode, visible, visible_line};
