//! What a machine is, and what it may ask of the world. The engine knows no language and no terminal.
//!
//! Invariant: given its host's answers, the state of a machine after `n` steps depends only on its
//! inputs and `n`: not on who watched, nor on where it was paused.

mod access;
mod cache;
mod chain;
mod context;
mod diagnostic;
mod disk;
mod event;
pub mod expression;
mod focus;
mod glance;
mod host;
mod interner;
mod language;
mod limits;
mod machine;
mod numbering;
mod push_with;
mod run;
mod scout;
pub mod search;
mod shared_vec;
mod stack;
mod table;
mod view;
mod watcher;

pub use access::{Flow, Read, Var, Write};
pub use cache::Cache;
pub use chain::{Fold, fold_frames, signature};
pub use context::Context;
pub use diagnostic::Diagnostic;
pub use disk::Disk;
pub use event::{Detail, Event, Kind, Produced, Round, Trail};
pub use focus::{Focus, Initials};
pub use glance::{Condition, Glance};
pub use host::{Clock, Colour, CommandResult, Host, Stream};
pub use interner::NameKey;
pub use language::{Input, Language, Sample, Setup, SetupError};
pub use limits::{Footprint, Limit, Limits};
pub use machine::{Halt, Machine, Query, Resume};
pub use numbering::{Numbering, SmallKey};
pub use push_with::PushWith;
pub use run::{Outcome, Run};
pub use scout::{Batch, MANY_NAMES, Scout, touch, touch_start};
pub use shared_vec::SharedVec;
pub use stack::Stack;
pub use table::{NameId, Table, Weigh};
pub use view::{
    Argument, Collected, Frame, Name, NameKind, OpenMatch, Part, Progress, TextMark, Variable,
};
pub use watcher::{Interest, Step, Unwatched, Watcher};
