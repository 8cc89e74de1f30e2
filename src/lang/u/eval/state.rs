//! A read-only view of an expansion in progress, for messages, the debugger and the linter.

use std::borrow::Cow;
use std::ops::Range;

use super::calls::{Call, CallStack};
use crate::lang::common::clip_name;
use crate::lang::u::environment::{MacroId, Macros};
use crate::lang::u::scan::Scanner;
use crate::lang::u::scan::captures::Capture;
use crate::lang::u::scan::parser::Parser;
use crate::lang::u::scan::print::show;
use crate::lang::u::syntax::token::Token;
use crate::source::clip;

/// Tokens from each end of a fragment that are enough for one line about it.
const BRIEF_TOKENS: usize = 100;
const BRIEF_LENGTH: usize = 48;

#[derive(Clone, Copy)]
pub struct State<'a> {
    pub macros: &'a Macros,
    pub tokens: &'a [Token],
    pub parser: &'a Parser,
    /// From the outermost.
    pub calls: &'a [Call],
}

impl<'a> State<'a> {
    pub fn new(macros: &'a Macros, scanner: &'a Scanner, calls: &'a CallStack) -> Self {
        Self {
            macros,
            tokens: scanner.tokens(),
            parser: scanner.parser(),
            calls: calls.as_slice(),
        }
    }

    /// A macro's name, clipped to fit in a sentence.
    pub fn name_of(self, id: MacroId) -> String {
        clip_name(self.macros[id].name.as_str())
    }

    pub fn value(self, capture: &Capture) -> Cow<'a, str> {
        show(&self.tokens[capture.tokens.clone()], self.macros)
    }

    /// Some tokens in backquotes, clipped to fit in a sentence.
    pub fn brief(self, range: Range<usize>) -> String {
        let text = match &self.tokens[range] {
            [] => return "nothing".into(),
            few if few.len() <= 2 * BRIEF_TOKENS => show(few, self.macros),
            many => {
                show(&many[..BRIEF_TOKENS], self.macros)
                    + show(&many[many.len() - BRIEF_TOKENS..], self.macros)
            }
        };
        format!("`{}`", clip(&text, BRIEF_LENGTH))
    }
}
