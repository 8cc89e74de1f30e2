//! The contract between the languages and everything that drives them: what a [`Machine`] is, what
//! it reports to an [`Observer`], and what it may ask of a [`Host`]. The engine knows no language,
//! no terminal and no real file.
//!
//! Invariant: given its host's answers, the state of a machine after `n` steps depends only on its
//! inputs and `n`, never on who observed it or where it was paused.

mod access;
mod backtrace;
mod context;
mod diagnostic;
mod event;
mod filter;
mod host;
mod language;
mod limits;
mod machine;
mod observer;
mod run;
mod transfer;
mod view;

pub use access::{Comparison, Flow, Read, Var, Write};
pub use backtrace::{Fold, fold_frames, signature, users_place};
pub use context::{Context, Lengths};
pub use diagnostic::Diagnostic;
pub use event::{Detail, Event, LineProgress, Produced, Round, StepKind, Unevaluated};
pub use filter::EventFilter;
pub use host::{Channel, Clock, Colour, CommandOutput, CommandResult, Host, Stream};
pub use language::{Input, Language, Sample, Setup, SetupError};
pub use limits::{Limit, Limits};
pub use machine::{Condition, Halt, Machine, Query, Resume};
pub use observer::{NoObserver, Observer, Step};
pub use run::{Outcome, Run};
pub use transfer::{Action, Address, Store, TextSource, Transfer};
pub use view::{
    Argument, Collected, Frame, FrameKind, Name, NameKind, OpenMatch, Part, Progress, TextMark,
    Variable, Visibility,
};

pub use crate::collections::Footprint;
