//! The u machine.

use crate::engine::{Language, SetupError};

pub static U: Language = Language {
    id: "u",
    title: "Ü",
    extensions: &["u", "iu", "uh"],
    recognise: |_| 0,
    start: |_| Err(SetupError("Ü is not built yet".into())),
    same_name: |typed, name| typed == name,
    builtins: &[],
    exhausted: None,
    reads_lines: false,
    syntax: "",
    samples: &[],
};
