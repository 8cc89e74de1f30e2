//! The ml1 machine.

use crate::engine::{Language, SetupError};

pub static ML1: Language = Language {
    id: "ml1",
    title: "ML/I",
    extensions: &["ml1", "mli"],
    recognise: |_| 0,
    start: |_| Err(SetupError("ML/I is not built yet".into())),
    same_name: |typed, name| typed == name,
    builtins: &[],
    exhausted: None,
    reads_lines: false,
    syntax: "",
    samples: &[],
};
