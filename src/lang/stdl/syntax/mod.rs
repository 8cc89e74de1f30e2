//! The notation of STDL's preprocessor: tokens, directive lines and conditions. It has no state.

pub mod condition;
mod directive;
mod keyword;
mod token;

pub use directive::{Directive, Purpose, unclosed_string};
pub use keyword::{Keyword, group_end, is_directive_line, keyword_of, keyword_range, names_after};
pub use token::{
    Token, TokenKind, Tokens, are_same_tokens, is_blank, is_name, line_end, name_end, number_end,
    skip_blanks, string_end,
};

use crate::lang::common::clip_name;

/// A definition or a result, which may be empty, as part of a sentence.
pub fn describe_text(text: &str) -> String {
    if text.is_empty() {
        "nothing".into()
    } else {
        clip_name(text)
    }
}
