//! Autoconf: m4 with a macro library, and with each line of output rewritten by `quadrigraphs`.
//!
//! Invariant: the output is `configure`, byte for byte. The library and the project's files are
//! found by `program::autoconf`, which passes them in as [`Options`](super::Options).

mod quadrigraphs;

use std::path::{Path, PathBuf};

use super::M4;
use super::options::LineFilter;
use crate::engine::Language;

pub static AUTOCONF: Language = Language {
    id: "autoconf",
    title: "Autoconf",
    extensions: &["ac"],
    recognise,
    samples: &[],
    ..M4
};

/// A call of `AC_INIT` outweighs the signs of plain m4, which a `configure.in` has too.
fn recognise(text: &str) -> usize {
    let is_init = |line: &str| line.trim_start().starts_with("AC_INIT");
    usize::from(text.lines().any(is_init)) * text.len()
}

/// Makes a line of m4's output a line of `configure`.
pub const LINE_FILTER: LineFilter = |line, number, out| {
    // The result is hardly longer than the line, and `out` has no limit.
    let _ = quadrigraphs::filter_line(line, number, out);
};

/// The parts of Autoconf's library in an include folder, as `autom4te` and Bison pass it to m4.
pub fn library_in(folder: &Path) -> [PathBuf; 3] {
    ["m4sugar", "autoconf", "autotest"].map(|part| folder.join(part))
}
