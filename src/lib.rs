//! A reversible debugger and a batch processor for macro languages: GNU m4 and Autoconf, MP,
//! MPL, ML/I, STDL and Ü.
//!
//! A [`Program`] is a source with its settings. Expand it:
//!
//! ```
//! use macrodbg::Program;
//!
//! let source = "@MACRO(SQUARE(N))(@EVAL(@N*@N))DB @SQUARE(@SIZE)";
//! let expansion = Program::from_text("mp", source).define("SIZE", "3").expand()?;
//! assert_eq!(expansion.output, "DB 9H");
//! # Ok::<(), macrodbg::Error>(())
//! ```
//!
//! An error in the source is a [`Problem`], and the output up to it and after it is kept:
//!
//! ```
//! # use macrodbg::Program;
//! let expansion = Program::from_text("stdl", "one\n#ENDIF\ntwo\n").expand()?;
//! assert_eq!(expansion.output, "one\ntwo\n");
//! assert_eq!(expansion.problems[0].line, 2);
//! # Ok::<(), macrodbg::Error>(())
//! ```
//!
//! Or step through it, forwards and backwards, with a [`Session`].

#![warn(missing_docs)]

#[doc(hidden)]
pub mod cli;
mod collections;
mod dap;
mod debugger;
mod engine;
mod host;
mod lang;
mod program;
mod repl;
mod source;
mod tui;

pub use engine::Limits;
pub use program::{Error, Expansion, Problem, Program};
pub use repl::{Rejected, Session};
#[doc(hidden)]
pub use tui::Headless;
