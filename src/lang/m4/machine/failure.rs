//! Messages and fatal errors as diagnostics.

use super::text;
use crate::engine::{Context, Diagnostic};
use crate::lang::m4::eval::{self, Message, Severity, State};
use crate::lang::m4::lint;
use crate::lang::m4::scan::Unclosed;
use crate::lang::m4::sources::{Location, Place};

/// The next queued message, as a diagnostic at `at`.
pub fn next_message(state: &mut State, at: Location) -> Option<Diagnostic> {
    let (severity, Message { text, cause }) = state.messages.next()?;
    let (text, at) = (text.trim_start_matches("Warning: "), state.sources.span(at));
    let diagnostic = match severity {
        Severity::Warning => Diagnostic::warning(lint::BUILTIN_CALL, text, at),
        Severity::Error => Diagnostic::new(text, at),
    };
    Some(cause.iter().fold(diagnostic, Diagnostic::because))
}

/// An error that is worded as GNU m4 words it.
pub fn plain(state: &State, place: Place, at: Location, text: &str) -> Diagnostic {
    let error = Diagnostic::new(text, state.sources.span(at));
    with_classic(state, place, text, error)
}

/// A call whose name has this place would exceed `-L`. The innermost call was typed at `at`.
pub fn nesting(state: &State, place: Place, at: Location) -> Diagnostic {
    let limit = state.options.nesting_limit;
    let text = format!("recursion limit of {limit} exceeded, use -L<N> to change it");
    plain(state, place, at, &text).suggest_debugger()
}

/// The rest of the input is a string or a comment that does not end. This reads it.
pub fn unclosed_token(state: &mut State, cx: &mut Context<'_>, kind: Unclosed) -> Diagnostic {
    let place = state.input.place_at(state.input.address());
    let error = match kind {
        Unclosed::String => lint::unclosed_string(state, place),
        Unclosed::Comment => lint::unclosed_comment(state, place),
    };
    state.input.advance(state.input.rest().len());
    text::close_input(state, cx);
    with_classic(state, place, &format!("ERROR: {}", error.message), error)
}

/// The input has ended in the arguments of the innermost call, which was typed at `at`.
pub fn unclosed_call(state: &State, at: Location) -> Diagnostic {
    let (place, error) = (
        state.calls.top().argument_place,
        lint::unclosed_call(state, at),
    );
    with_classic(state, place, &format!("ERROR: {}", error.message), error)
}

fn with_classic(state: &State, place: Place, text: &str, error: Diagnostic) -> Diagnostic {
    let classic = || eval::classic(&state.sources, place, text);
    Diagnostic {
        classic: state.options.classic_messages.then(classic),
        ..error
    }
}
