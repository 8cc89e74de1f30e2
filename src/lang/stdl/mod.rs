//! The stdl machine.

use crate::engine::{Language, SetupError};

pub static STDL: Language = Language {
    id: "stdl",
    title: "STDL",
    extensions: &["stdl"],
    recognise: |_| 0,
    start: |_| Err(SetupError("STDL is not built yet".into())),
    same_name: |typed, name| typed == name,
    builtins: &[],
    exhausted: None,
    reads_lines: false,
    syntax: "",
    samples: &[],
};
