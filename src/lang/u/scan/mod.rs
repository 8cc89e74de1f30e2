//! Finds calls in a stream of tokens, and matches them against their patterns.

pub mod captures;
pub mod expected;
pub mod parser;
pub mod print;
mod scanner;

pub use scanner::Scanner;
