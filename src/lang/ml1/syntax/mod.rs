//! The small notations of ML/I, each read by a pure function: atoms, delimiter structures, macro expressions.

mod atom;
pub mod expression;
mod pattern;
mod representation;
mod structure;
mod vocabulary;

pub use atom::{Letters, STARTLINE, count_newlines, layout_keyword, trim_spaces};
pub use pattern::Pattern;
pub use structure::{Delimiter, Item, Structure, Successor};
pub use vocabulary::{BadAlteration, Vocabulary};
