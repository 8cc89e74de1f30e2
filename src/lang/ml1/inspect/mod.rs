//! What the debugger sees of a run, and the questions that it can ask. Nothing here changes the
//! run.

pub mod condition;
pub mod frames;
pub mod matching;
pub mod names;
pub mod query;
pub mod variables;
