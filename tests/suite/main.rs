//! The tests of the public surface: the library, the commands and the screen. One binary links
//! once.

mod command_line;
mod dap;
mod debugger;
mod files;
mod m4;
mod ml1;
mod mp;
mod mpl;
mod project;
mod properties;
mod scale;
mod screen;
mod stdl;
mod support;
mod u;
