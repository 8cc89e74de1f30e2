//! Finds constructions in text. Scanning evaluates nothing, so it is a pure function of the text and the
//! name environment: its results can be kept, and a search can be run again to show how it went.

mod claim;
mod construction;
mod memo;
mod nests;
mod scanner;
mod seeker;
mod spares;

pub use construction::{Construction, Cut, Literal};
pub use memo::{Memo, Piece};
pub use nests::Nests;
pub use scanner::Scanner;
pub use seeker::{Ending, Open, Seeker};
pub use spares::Spares;
