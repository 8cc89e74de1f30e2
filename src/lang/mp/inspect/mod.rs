//! What the debugger can ask of a paused run. Nothing here changes the run.

pub mod condition;
pub mod evaluator;
pub mod frames;
pub mod matching;
pub mod names;
mod viewpoint;
