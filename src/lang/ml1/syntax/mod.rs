//! The notations of ML/I that need no state: atoms, delimiter structures, macro expressions and
//! the relations of MCGO.

mod atom;
mod branch_index;
pub mod expression;
mod initials;
mod pattern;
mod relation;
mod representation;
mod structure;
mod vocabulary;

pub use atom::{Letters, STARTLINE, count_newlines, layout_keyword, trim_spaces};
pub use branch_index::BranchIndex;
pub use initials::Initials;
pub use pattern::Pattern;
pub use relation::Relation;
pub use structure::{Delimiter, Item, Structure, Successor};
pub use vocabulary::{AlterError, Vocabulary};
