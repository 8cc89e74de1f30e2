//! GNU m4, Autoconf and `capture`.

mod autoconf;
#[cfg(unix)]
mod capture;
mod debugging;
mod functions;
mod language;
mod stand_in;
mod warnings;
