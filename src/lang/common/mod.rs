//! Code that several languages share.

mod condition;
pub mod expression;
pub mod search;
#[allow(dead_code)]
mod spelling;

pub use condition::ConditionBuffer;
#[allow(unused_imports)]
pub use spelling::closest_name;
