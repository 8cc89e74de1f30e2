//! The name environment: one global part, and a local part for each text that is being evaluated.
//!
//! Both are persistent, so a text inherits its local names by sharing them, and drops its own by ending.
//! The local names of the source text outlive all others, and are filed with the global ones.

mod builtin;
mod definition;
mod directory;
mod entry;
mod environment;
mod relation;
mod shelf;
mod sieve;
mod trie;

pub use builtin::{BUILTIN_NAMES, Builtin};
pub use definition::{Definition, Kinds, Macro, Meaning, Scope, Skip};
pub use entry::{Entry, Key};
pub use environment::{Globals, Locals, Stamp};
pub use relation::Relation;
