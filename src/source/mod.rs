//! Files, their decoding, and shared text that remembers where it came from.
//!
//! Invariant: above this layer all text is UTF-8 with LF line ends.

mod buffer;
mod charset;
mod decode;
mod encode;
mod lines;
mod load;
mod occurrences;
mod search;
mod stream;
mod text;
mod visible;

pub use buffer::{Buffer, BufferId, Origin, Place};
pub use charset::{Charset, LineEnd, TextFormat};
pub use decode::decode_line;
pub use encode::Encoder;
pub use lines::{LineIndex, Lines};
pub use load::{FileError, Loader};
pub use occurrences::occurrences;
pub use search::{CaseRule, Search};
pub use stream::LineStream;
pub use text::{Span, Text, Value};
pub use visible::{QUOTED_LENGTH, clip, quote, symbol, visible, visible_line};
