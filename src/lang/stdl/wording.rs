//! How the user's text is put in a sentence.

use crate::source::clip;

/// A name or the like, cut to fit.
pub fn short(text: &str) -> String {
    clip(text, 60)
}

/// A definition or a result, which may be empty.
pub fn shown(text: &str) -> String {
    if text.is_empty() {
        "nothing".into()
    } else {
        short(text)
    }
}
