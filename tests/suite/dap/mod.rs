//! `macrodbg dap`, driven as an editor drives it.

mod editor;
mod failures;
mod running;
mod sessions;
