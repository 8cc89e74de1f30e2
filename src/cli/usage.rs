//! Parses the command line, and reports mistakes in it.

use clap::Parser;

pub fn parse<T: Parser>() -> T {
    T::parse()
}
