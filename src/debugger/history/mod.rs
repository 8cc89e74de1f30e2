//! The run and its past: checkpoints, the journal of the world's answers, and replay.
//!
//! Invariant: the state after `n` steps depends only on the inputs, the journal and `n`.
//! Checkpoints are a cache: dropping one makes a move slower, never different.

mod checkpoints;
mod files;
mod journal;
mod moment;
mod recording;
mod sandbox;
mod shell;
mod timeline;
mod transcript;

pub use checkpoints::Playhead;
pub use journal::{Aside, Request};
pub use recording::{Ending, Recording};
pub use sandbox::Sandbox;
pub use timeline::Timeline;
