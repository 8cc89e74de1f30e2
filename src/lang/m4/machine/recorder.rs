//! What only the debugger and the linter need. The main loop calls this at each token and call, if
//! the run has one; it changes nothing that the steps depend on.

use std::rc::Rc;

use super::text;
use crate::engine::Context;
use crate::lang::m4::eval::{self, Effect, State};
use crate::lang::m4::inspect::{Frames, ResultStart};
use crate::lang::m4::lint::Linter;
use crate::lang::m4::provenance::{Site, main_stretch};
use crate::lang::m4::scan::{Literal, TextKind};
use crate::lang::m4::sources::SourceId;

#[derive(Clone)]
pub struct Recorder {
    pub frames: Frames,
    linter: Option<Linter>,
}

impl Recorder {
    pub fn new(source: SourceId, lints: bool) -> Self {
        Self {
            frames: Frames::new(source),
            linter: lints.then(Linter::default),
        }
    }

    /// The token at the start of the input is about to be written.
    #[cold]
    pub fn text(&mut self, state: &mut State, cx: &mut Context<'_>, token: &Literal) {
        let (kind, length) = (token.kind, token.end);
        let address = state.input.address();
        let Some(tracker) = &mut state.tracker else {
            return;
        };
        tracker.consume(address);
        if let Some(stretch) = main_stretch(tracker.input(address..address + length)) {
            let source = state.sources.span(stretch.origin).as_str();
            self.frames.focus_on_text(stretch, source.as_bytes());
        }
        if let Some(linter) = self.linter.as_mut().filter(|_| kind != TextKind::Comment) {
            let content = token.content.clone();
            linter.text(cx, state, content, kind == TextKind::String);
        }
    }

    /// The next `length` bytes of the input are the name of a call that is about to open.
    #[cold]
    pub fn name(&mut self, state: &mut State, cx: &mut Context<'_>, length: usize) {
        let (address, offset) = (state.input.address(), state.calls.text().len());
        let Some(tracker) = &mut state.tracker else {
            return;
        };
        let name = address..address + length;
        let piece = tracker.open_call(name.clone());
        self.frames.open_call(state.calls.len(), piece);
        text::track_argument(tracker, &state.sources, cx, TextKind::Plain, name, offset);
    }

    /// The next byte of the input is a parenthesis or a comma of the innermost call.
    #[cold]
    pub fn delimiter(&mut self, state: &mut State, cx: &mut Context<'_>) {
        let delimiter = state.input.rest()[0];
        if let Some(linter) = self.linter.as_mut().filter(|_| delimiter == b',') {
            linter.comma(cx, state, &self.frames);
        }
        let tracker = state.tracker.as_mut();
        if let Some(piece) = tracker.and_then(|it| it.add_delimiter(state.input.address())) {
            self.frames.focus_on(piece.origin);
            if delimiter == b')' {
                self.frames.close_call(piece);
            }
        }
    }

    /// The innermost call is about to be made.
    #[cold]
    pub fn call(&mut self, state: &mut State, cx: &mut Context<'_>) {
        let Some(tracker) = &mut state.tracker else {
            return;
        };
        let (frames, call) = (&mut self.frames, state.calls.top_mut());
        frames.focus_on_call(!std::mem::replace(&mut call.is_announced, true));
        tracker.consume(state.input.address());
        // A built-in has no body, so what it pushes belongs to the frame around it.
        let is_builtin = call.definition.builtin().is_some();
        tracker.site = Site {
            call: frames.top().call,
            pass: (frames.len() - 1 - usize::from(is_builtin)) as u32,
        };
        if let Some(linter) = &mut self.linter {
            linter.call(cx, state, frames);
        }
    }

    /// The innermost call has pushed its macro's text, and is about to close.
    #[cold]
    pub fn enter_macro(&mut self, state: &mut State, cx: &mut Context<'_>) {
        let Some(tracker) = &mut state.tracker else {
            return;
        };
        tracker.close_call();
        let outer_call = tracker.innermost_call();
        if cx.wants_reads() {
            eval::note_call(cx, state, self.frames.macros() + 1, outer_call.start());
        }
        let result = match state.output.number() {
            _ if state.calls.len() > 1 => ResultStart::Argument(state.calls.start_of_top()),
            0 => ResultStart::Output(cx.written()),
            number => ResultStart::Diversion(number, state.output.current().len()),
        };
        let definition = Rc::clone(&state.calls.top().definition);
        let arguments = state.calls.arguments().save();
        self.frames.enter(definition, arguments, result);
    }

    /// The innermost call, that of a built-in, has closed.
    #[cold]
    pub fn finish_builtin(&mut self, state: &mut State, effect: Effect) {
        if let Some(tracker) = &mut state.tracker {
            tracker.close_call();
        }
        match effect {
            Effect::Included(source) => self.frames.enter_file(source),
            _ => self.frames.pop(),
        }
    }
}
