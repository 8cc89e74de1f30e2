//! The notations of both dialects: names, quoting, patterns, expressions and control lines.
//! Nothing here depends on the state of a run.

mod builtin;
pub mod control_line;
mod dialect;
pub mod expression;
mod lexer;
mod pattern;
mod word;

pub use builtin::{Builtin, INCLUDE_CONTROL, MP_NAMES, MPL_NAMES, Operation, Shape, TimeSource};
pub use control_line::balanced;
pub use dialect::{Dialect, Numeral};
pub use lexer::Lexer;
pub use pattern::{Content, Delimiter, Pattern, Segment, Token};
pub use word::{MAX_NAME, Name, Word, is_blank, is_symbol, trim};
