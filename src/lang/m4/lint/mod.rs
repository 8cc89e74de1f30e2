//! Warnings about what m4 accepts in silence, and errors that point at their cause.
//!
//! A rule reports only text that the user typed, never a line of a library.

mod arguments;
mod finding;
mod output;
mod unclosed;

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashSet;

pub use finding::{BUILTIN_CALL, WARNINGS};
pub use unclosed::{unclosed_call, unclosed_comment, unclosed_string};

use self::finding::Finding;
use super::environment::Builtin;
use super::eval::State;
use super::inspect::Frames;
use super::sources::Location;
use crate::engine::Context;

const MAX_EXAMINED_WORDS: usize = 1000;

#[derive(Clone, Default)]
pub struct Linter {
    reported: Rc<HashSet<(&'static str, Location)>>,
    examined: Rc<HashSet<Location>>,
    /// Names that `pushdef` has defined. They are variables, and often hold another macro's name.
    variables: Rc<HashSet<Vec<u8>>>,
}

impl Linter {
    /// The innermost call is about to be made.
    pub fn call(&mut self, cx: &mut Context<'_>, state: &State, frames: &Frames) {
        let (call, arguments) = (state.calls.top(), state.calls.arguments());
        let at = frames.top().call;
        let finding = match call.definition.builtin() {
            Some(Builtin::Pushdef) if !self.variables.contains(arguments.get(1)) => {
                Rc::make_mut(&mut self.variables).insert(arguments.get(1).into());
                None
            }
            Some(_) => None,
            None if state.sources.is_library(at.source) => None,
            None if arguments.count() > 0 => arguments::unused_after_comma(state),
            None if self.variables.contains(arguments.get(0)) => None,
            None => arguments::replaced_name(state, frames)
                .or_else(|| arguments::blank_before_arguments(state, at)),
        };
        self.report(cx, state, finding);
    }

    /// The next byte of the input is a comma that ends an argument.
    pub fn comma(&mut self, cx: &mut Context<'_>, state: &State, frames: &Frames) {
        self.report(cx, state, arguments::comma_from_expansion(state, frames));
    }

    /// A range of the unread input is about to be written. It is no comment.
    pub fn text(
        &mut self,
        cx: &mut Context<'_>,
        state: &State,
        range: Range<usize>,
        is_quoted: bool,
    ) {
        let Some(tracker) = state
            .tracker
            .as_ref()
            .filter(|_| state.output.number() >= 0)
        else {
            return;
        };
        let address = state.input.address();
        for piece in tracker.input(address + range.start..address + range.end) {
            if piece.is_copy && !state.sources.is_library(piece.origin.source) {
                let before = &state.input.rest()[range.start..piece.start - address];
                self.report(
                    cx,
                    state,
                    output::lost_brackets(state, piece.origin, before),
                );
                for at in output::uncalled_names(state, piece.origin, is_quoted) {
                    if self.examines(at) {
                        self.report(cx, state, output::uncalled_name(state, at, is_quoted));
                    }
                }
            }
        }
    }

    /// Whether a word is examined. Searching for a close name is too slow to do without limit.
    fn examines(&mut self, word: Location) -> bool {
        self.examined.len() < MAX_EXAMINED_WORDS
            && !self.examined.contains(&word)
            && Rc::make_mut(&mut self.examined).insert(word)
    }

    fn report(&mut self, cx: &mut Context<'_>, state: &State, finding: Option<Finding>) {
        if let Some(finding) = finding.filter(|it| !state.sources.is_library(it.at.source))
            && !self.reported.contains(&(finding.name, finding.at))
        {
            Rc::make_mut(&mut self.reported).insert((finding.name, finding.at));
            cx.warn(finding.into_diagnostic(&state.sources));
        }
    }
}
