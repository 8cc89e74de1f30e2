//! What the debugger reads from a machine without changing it: views, and answers to queries.

pub mod query;
pub mod views;
