//! Moves through a run in either direction. A move is made in short slices, so it can be
//! interrupted.

mod backward;
mod finder;
mod forward;
mod goal;
mod level;
mod matcher;
mod motion;
mod seek;
mod skip;
mod why;

pub use backward::Backward;
pub use finder::StopFinder;
pub use forward::Forward;
pub use goal::{Direction, Goal, StepMode};
pub use motion::{AfterWarnings, Motion};
pub use seek::Seek;
pub use skip::{HiddenText, SkipFilter};
pub use why::Why;
