//! Code that several languages share.

mod condition;
pub mod expression;
pub mod search;

pub use condition::ConditionBuffer;
