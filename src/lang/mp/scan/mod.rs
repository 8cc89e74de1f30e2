//! Finds calls and their parts in text, before any of it is expanded.
//!
//! The [`Scanner`] is the reading position with the lexical rules in force. A [`CallParser`] finds
//! the parts of one call. Two caches keep repeated and nested parsing linear.

mod cursor;
mod extent_cache;
mod parentheses;
mod parser;
mod scan_cache;
mod scanner;

pub use cursor::Cursor;
pub use extent_cache::ExtentCache;
pub use parentheses::{Groups, Missing, ParseError};
pub use parser::{CallParser, Parsed, Patterns};
pub use scan_cache::Target;
pub use scanner::{Head, Scanner};
