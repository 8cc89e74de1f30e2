//! What the operation macros and the inserts do.
//!
//! Each is a function that asks its [`Operands`] for the arguments in ML/I's order, changes the
//! state, and returns what it did for the machine to report. An argument that needs evaluating
//! interrupts the function. When the value is there it runs again from the top, and finds the
//! arguments that it already had.

pub mod assign;
pub mod define;
mod effect;
pub mod function;
pub mod insert;
pub mod jump;
mod operands;

pub use effect::Effect;
pub use operands::{Interruption, Operands, OperationResult};
