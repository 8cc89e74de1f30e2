//! The source text: its streams, the reader that draws on them, and the window of it that is being scanned.

mod reader;
mod stream;
mod window;

pub use reader::Reader;
