//! Frames, arguments and names, as the debugger shows them.

use std::borrow::Cow;
use std::ops::Range;

use super::Expander;
use super::calls::Call;
use crate::engine::{Argument, Frame, FrameKind, Name, NameKind, TextMark};
use crate::lang::u::captures::Capture;
use crate::lang::u::definition::{Macro, MacroContext};
use crate::lang::u::lexer::Lexer;
use crate::lang::u::spelling::show;
use crate::source::{Span, clip};

/// Tokens from each end of a fragment that are enough for one line about it.
const BRIEF_TOKENS: usize = 100;
const BRIEF_LENGTH: usize = 48;

impl Expander {
    pub(super) fn frame_view(&self, frame: usize) -> Frame<'_> {
        if let Some(call) = self.call_in(frame) {
            let name = self.macros[call.id].name.as_str();
            return Frame {
                kind: FrameKind::Macro,
                name,
                call: self.macros.span(&call.at),
            };
        }
        let file = frame
            .checked_sub(1)
            .and_then(|import| self.files.imports.get(import))
            .unwrap_or(&self.source);
        Frame {
            kind: FrameKind::File,
            name: &file.name,
            call: file.opened_at.span(),
        }
    }

    pub(super) fn call_in(&self, frame: usize) -> Option<&Call> {
        self.calls
            .get(frame.checked_sub(1 + self.files.imports.len())?)
    }

    pub(super) fn arguments_of(&self, call: &Call) -> Vec<Argument<'_>> {
        let definition = &self.macros[call.id];
        let argument = |capture| Argument {
            value: self.value(capture),
            name: definition.variable(capture.element).into(),
        };
        self.parser
            .captures
            .of(call.root)
            .iter()
            .map(argument)
            .collect()
    }

    pub(super) fn value(&self, capture: &Capture) -> Cow<'_, str> {
        show(&self.tokens[capture.tokens.clone()], &self.macros)
    }

    /// Some tokens in backquotes, clipped to fit in a sentence.
    pub(super) fn brief(&self, range: Range<usize>) -> String {
        let text = match &self.tokens[range] {
            [] => return "nothing".into(),
            few if few.len() <= 2 * BRIEF_TOKENS => show(few, &self.macros),
            many => {
                show(&many[..BRIEF_TOKENS], &self.macros)
                    + show(&many[many.len() - BRIEF_TOKENS..], &self.macros)
            }
        };
        format!("`{}`", clip(&text, BRIEF_LENGTH))
    }

    pub(super) fn macro_names(&self) -> Vec<Name> {
        let name = |definition: &Macro| Name {
            kind: NameKind::Macro,
            name: definition.name.as_str().into(),
            form: definition
                .form
                .as_str()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
            note: format!("{} context", definition.context.word()),
            body: definition.body.clone(),
            defined_at: Some(definition.whole.clone()),
        };
        self.macros.iter().map(name).collect()
    }

    pub(super) fn macro_marks(&self, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        let is_macro = |word: &str| {
            MacroContext::ALL
                .iter()
                .any(|&context| self.macros.find(word, context).is_some())
        };
        let ranges = Lexer::new(&window.to_text(), 0)
            .tokens()
            .map(|token| token.range());
        let names = ranges.filter(|range| is_macro(&window.buffer.text()[range.clone()]));
        names
            .map(|range| (range, TextMark::Name(NameKind::Macro)))
            .collect()
    }
}
