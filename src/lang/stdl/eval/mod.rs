//! The state of an expansion in progress: the call stack, and the conditionals that are open.

mod conditionals;
mod files;
mod operand;
mod stack;
pub mod transfers;

pub use conditionals::{Conditional, Conditionals};
pub use files::{FileStack, FileState};
pub use operand::ReplacedOperand;
pub use stack::{CallStack, FrameRef};
