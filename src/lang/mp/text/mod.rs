//! The kinds of text that a run stores: values, and rewritten text that maps back to its file.

mod encoded;
mod long;
mod mapped;
mod stored;
mod value;

pub use encoded::encoded_range;
pub use mapped::{MappedText, SourceMap};
pub use stored::{Piece, PieceKind, Rewrite};
pub use value::Value;
