//! Moves through a run in either direction. A move is done in short slices, so it can be broken off.

mod backward;
mod forward;
mod goal;
mod lookout;
mod seek;
mod sentry;
mod veil;
mod why;

pub use backward::Backward;
pub use forward::Forward;
pub use goal::{Goal, Stride};
pub use lookout::Lookout;
pub use seek::Seek;
pub use why::{Channel, Why};

use super::Stop;
use super::history::Recording;

pub trait Motion {
    /// Does one slice of the move, and gives the stop if it has arrived.
    fn proceed(&mut self, recording: &mut Recording) -> Option<Stop>;

    /// The step that the move has come to, which for a search is not the step at which the run stands.
    fn progress(&self, recording: &Recording) -> u64 {
        recording.step()
    }
}
