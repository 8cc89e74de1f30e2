//! Frames, arguments and names, as the debugger shows them.

use std::ops::Range;

use crate::engine::{Argument, Frame, FrameKind, Name, NameKind, TextMark};
use crate::lang::common::SpanExt;
use crate::lang::u::environment::Macros;
use crate::lang::u::eval::{Call, Files, State};
use crate::lang::u::syntax::definition::Macro;
use crate::lang::u::syntax::lexer::Lexer;
use crate::source::Span;

pub fn file_frame(files: &Files, frame: usize) -> Frame<'_> {
    let file = files.at(frame);
    Frame {
        kind: FrameKind::File,
        name: &file.name,
        call: file.opened_at.span(),
    }
}

pub fn call_frame<'a>(macros: &'a Macros, call: &Call) -> Frame<'a> {
    Frame {
        kind: FrameKind::Macro,
        name: macros[call.id].name.as_str(),
        call: macros.span(&call.at),
    }
}

pub fn arguments<'a>(state: State<'a>, call: &Call) -> Vec<Argument<'a>> {
    let argument = |capture| Argument {
        value: state.value(capture),
        name: state.macros[call.id].variable(capture.element).into(),
    };
    state
        .parser
        .captures()
        .of(call.root)
        .iter()
        .map(argument)
        .collect()
}

pub fn name(definition: &Macro) -> Name {
    let words: Vec<_> = definition.signature.as_str().split_whitespace().collect();
    Name {
        kind: NameKind::Macro,
        name: definition.name.as_str().into(),
        form: words.join(" "),
        note: format!("{} context", definition.context.word()),
        body: definition.body.clone(),
        defined_at: Some(definition.whole.clone()),
    }
}

pub fn marks(macros: &Macros, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
    Lexer::new(&window.to_text(), 0)
        .tokens()
        .filter(|token| macros.find_any(window.at(token.range()).as_str()).is_some())
        .map(|token| (token.range(), TextMark::Name(NameKind::Macro)))
        .collect()
}
