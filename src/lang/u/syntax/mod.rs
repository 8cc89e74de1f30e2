//! Ü's notation: tokens, the grammar and macro definitions. Nothing here has state of a run.

pub mod definition;
pub mod grammar;
pub mod lexer;
pub mod mixin;
pub mod token;
pub mod unique;
