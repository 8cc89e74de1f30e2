//! How calls are written: names, quoting, parentheses and delimiters. Nothing here changes a run's state.

mod control_line;
mod extents;
mod lexis;
mod parentheses;
mod pattern;
mod quoting;
mod reader;
mod skipping;

pub use control_line::{balanced, include_control, turns_macros_off};
pub use extents::Extents;
pub use lexis::{Lexis, Name, SIGNIFICANT, Word, caseless_key, is_blank, is_symbol, slot_of, trim};
pub use pattern::{Content, Cut, Delimiter, Pattern, Token};
pub use quoting::{Piece, pieces};
pub use reader::{Lack, Patterns, Reader, Stop};
