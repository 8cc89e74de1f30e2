//! Formats the debugger's data as text. Nothing here changes the run.

pub mod analysis;
pub mod breakpoints;
pub mod diagram;
pub mod help;
pub mod info;
mod layout;
pub mod profile;
pub mod state;
pub mod stop;

pub use layout::aligned;
