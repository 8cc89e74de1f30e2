//! The parts that turn matched calls into output.

mod calls;
pub mod descriptions;
pub mod errors;
mod files;
mod imports;
mod layout;
mod serials;
mod state;
mod substitution;
pub mod transfers;

pub use calls::{Call, CallStack};
pub use files::{FileState, Files};
pub use imports::ImportPath;
pub use layout::Layout;
pub use serials::Serials;
pub use state::State;
pub use substitution::{Substitution, SubstitutionError};
