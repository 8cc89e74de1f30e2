//! Expands text: the call stack, the built-ins and the output.
//!
//! A [`Processor`] holds the parts of a run's state. The other modules are the operations on it,
//! each of which uses only those listed before it:
//!
//! | Module | What it does |
//! |---|---|
//! | `stack`, `output`, `lines`, `files`, `console` | The parts that this module owns |
//! | `processor` | Holds the parts, and keeps them consistent when a frame is pushed or popped |
//! | `emit` | Sends text to the output or to an operand, and reports its transfer |
//! | `access`, `warnings` | Report to the debugger and to the linter |
//! | `assign`, `errors` | Change a global name, and fail a call |
//! | `store` | MPL's stored text |
//! | `operands` | Expands the operands of a call |
//! | `macros`, `copy`, `insert`, `builtins` | The kinds of construction |
//! | `dispatch` | The main loop |

mod access;
mod assign;
mod builtins;
mod console;
mod copy;
mod dispatch;
mod emit;
mod errors;
mod files;
mod insert;
mod lines;
mod macros;
mod operands;
mod output;
mod processor;
mod query;
mod stack;
mod store;
mod transfers;
mod warnings;
mod wording;

pub use access::LABEL_COUNTER;
pub use builtins::MATCH_SEGMENTS;
pub use dispatch::run;
pub use files::FileStack;
pub use output::{Output, Sink};
pub use processor::{Processor, Settings};
pub use stack::{Stage, Task};
