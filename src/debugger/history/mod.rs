//! Recording and replay: checkpoints, the journal of the host's answers, and the text written.
//!
//! Invariant: the state after `n` steps depends only on the inputs, the journal and `n`.
//! Checkpoints are a cache: dropping one makes a move slower, never different.

mod checkpoints;
mod defined_names;
mod files;
mod journal;
mod recording;
mod sandbox;
mod shell;
mod step_info;
mod timeline;
mod transcript;

pub use checkpoints::Playhead;
pub use journal::{Asking, ConsoleEntry, Cursor, Journal, Request};
pub use recording::{Ending, Recording};
pub use sandbox::Sandbox;
pub use step_info::StepInfo;
pub use timeline::Timeline;
