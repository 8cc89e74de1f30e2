//! The real files, clock and shell, from which the implementations of
//! [`Host`](crate::engine::Host) are built.

mod clock;
pub mod shell;
mod system;

pub use system::System;
