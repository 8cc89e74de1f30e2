//! The tests of the public surface: the library, the commands and the screen. One binary links once.

mod ml1;
mod mp;
mod mpl;
mod stdl;
mod support;
mod u;
