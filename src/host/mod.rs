//! The real files, clock and shell, from which the implementations of
//! [`Host`](crate::engine::Host) are built.

mod clock;
mod output;
mod output_file;
#[cfg(unix)]
mod process_tree;
mod replay;
pub mod shell;
pub mod signals;
mod system;

pub use output::{OutputError, output_format, refuse_inputs, write_output};
pub use output_file::{OutputFile, is_same_output};
pub use replay::Replay;
pub use system::System;
