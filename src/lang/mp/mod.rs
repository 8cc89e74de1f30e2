//! The mp machine.

use crate::engine::{Language, SetupError};

pub static MP: Language = Language {
    id: "mp",
    title: "MP",
    extensions: &["mp", "asm", "inc", "a51"],
    recognise: |_| 0,
    start: |_| Err(SetupError("MP is not built yet".into())),
    same_name: |typed, name| typed == name,
    builtins: &[],
    exhausted: None,
    reads_lines: false,
    syntax: "",
    samples: &[],
};

pub static MPL: Language = Language {
    id: "mpl",
    title: "MPL",
    extensions: &["mpl", "asm", "inc", "a51"],
    recognise: |_| 0,
    start: |_| Err(SetupError("MPL is not built yet".into())),
    same_name: |typed, name| typed == name,
    builtins: &[],
    exhausted: None,
    reads_lines: false,
    syntax: "",
    samples: &[],
};
