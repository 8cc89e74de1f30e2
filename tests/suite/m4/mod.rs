//! GNU m4, Autoconf and `capture`.

mod autoconf;
#[cfg(unix)]
mod capture;
mod functions;
