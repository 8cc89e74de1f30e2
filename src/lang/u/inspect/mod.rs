//! What the debugger reads from a machine without changing it: views, and answers to queries.

mod condition;
pub mod match_view;
pub mod query;
pub mod variables;
pub mod views;
