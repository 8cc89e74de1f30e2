//! GNU m4's regular expressions: Emacs syntax, on bytes, with back-references.
//!
//! The longest of the leftmost matches wins. If it can be matched in several ways, the groups are
//! those of the first way, trying alternatives from the left and repeating greedily. No crate
//! offers that combination, which is glibc's.
//!
//! `compiler` turns a pattern into the graph that `program` defines, with `bracket` for sets, and
//! `searcher` walks the graph, with `visited` to keep it from doing anything twice.

mod bracket;
mod compiler;
mod error;
mod program;
mod searcher;
mod visited;

pub use compiler::compile;
pub use error::PatternError;
pub use program::Regex;
pub use searcher::{Match, Scratch, Searcher};
