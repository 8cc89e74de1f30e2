//! Detects loops and recursions that do not end, and explains them.
//!
//! The `monitor` observes a run, and now and then has a clone of it make a `trial` run of some
//! iterations. From what those read and write, `proof` may show that the loop cannot end, and
//! `drift` that its counter is leaving its bound behind. `explanation` puts that into words.
//!
//! Invariant: a loop is called proven only if all that could change its course repeats.

mod diagnosis;
mod drift;
mod explanation;
mod monitor;
mod proof;
mod recursion;
mod rounds;
mod subject;
mod table;
mod trial;

pub use diagnosis::{Diagnosis, loop_table};
pub use monitor::{LoopMonitor, LoopThresholds};
pub use subject::Subject;
pub use table::LoopTable;
pub use trial::Target;
