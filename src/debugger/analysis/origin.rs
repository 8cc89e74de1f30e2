//! `origin`: where a character of the output was typed, and each call that carried it.

use std::rc::Rc;

use foldhash::HashSet;

use super::execution::Execution;
use super::position::{OutputPosition, locate};
use super::task::Task;
use super::trace_back::{Beginning, Path, place_in_file, run_at, trace_back};
use super::word::explain_word;
use crate::debugger::error::DebugError;
use crate::engine::{Action, Frame, FrameKind, Machine};
use crate::source::Text;

/// Of more calls than this, those in the middle are left out.
const MAX_CALLS: usize = 48;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LinkKind {
    Typed,
    Computed,
    Moved(Action),
    /// A call or an include that was in progress when the text was written, with its name.
    Within(FrameKind, String),
}

#[derive(Debug, Clone)]
pub struct Link {
    pub kind: LinkKind,
    pub at: Text,
    /// The step at which this can be seen.
    pub step: u64,
}

#[derive(Debug, Clone)]
pub struct Origin {
    /// With its column.
    pub position: OutputPosition,
    /// The first is where the character was typed or computed. The last is the outermost call or
    /// text in the user's files.
    pub links: Vec<Link>,
    /// The text that travelled with the character; for a computed one, the construction.
    pub piece: Text,
    /// Calls that were left out of `links`.
    pub omitted: usize,
    /// Links in a system library that were left out.
    pub in_library: usize,
    /// Why the word at this place was no call, if it is or nearly is a macro's name.
    pub not_a_call: Option<String>,
}

#[derive(Debug, Clone, Copy)]
pub struct OriginOptions {
    /// Whether to fill in [`Origin::not_a_call`], which may need the whole run.
    pub explains: bool,
}

pub fn origin(
    position: OutputPosition,
    options: OriginOptions,
) -> Task<Result<Origin, DebugError>> {
    let channel = position.channel;
    locate(position).then(move |offset, execution| {
        let offset = match offset {
            Ok(offset) => offset,
            Err(error) => return Task::ready(Err(error)),
        };
        let column = execution.recording.whole_text(channel).column_of(offset) + 1;
        let position = OutputPosition {
            column: Some(column),
            ..position
        };
        trace_back(channel, offset)
            .then(place_maker)
            .then(move |path, _| {
                run_at(path.written.step).then(move |run, execution| {
                    let origin = Origin::new(
                        position,
                        &path,
                        run.machine(),
                        execution.options.shows_library,
                    );
                    let explanation = match options.explains {
                        true => explain_word(channel, offset, run),
                        false => Task::ready(None),
                    };
                    explanation.map(move |not_a_call| {
                        Ok(Origin {
                            not_a_call,
                            ..origin
                        })
                    })
                })
            })
    })
}

/// Gives the construction that computed a character its place in a file.
fn place_maker(mut path: Path, _: &mut Execution) -> Task<Path> {
    if matches!(path.beginning, Beginning::Typed { .. }) {
        return Task::ready(path);
    }
    place_in_file(path.hops[0].at.clone(), path.hops[0].step).map(|at| {
        path.hops[0].at = at;
        path
    })
}

impl Origin {
    /// `machine` is as it was when the text was written.
    fn new(
        position: OutputPosition,
        path: &Path,
        machine: &dyn Machine,
        shows_library: bool,
    ) -> Self {
        let is_users = |at: &Text| !at.buffer().is_built() && !machine.is_library(at.buffer());
        let mut calls = calls_in_progress(machine, path.written.step);
        let mut hops = path.hops.iter();
        let step = path.hops[0].step;
        let (first, piece) = match &path.beginning {
            Beginning::Typed { at, piece } => (
                Link {
                    kind: LinkKind::Typed,
                    at: at.clone(),
                    step,
                },
                piece.clone(),
            ),
            Beginning::Computed => {
                hops.next();
                let at = &path.hops[0].at;
                (
                    Link {
                        kind: LinkKind::Computed,
                        at: at.clone(),
                        step,
                    },
                    at.clone(),
                )
            }
        };
        let is_users_text = is_users(&first.at);
        let (mut links, mut in_library) = (vec![first], 0);
        for hop in hops.filter(|hop| !hop.at.buffer().is_built()) {
            let is_shown = match hop.action {
                Action::Internal | Action::Write => continue,
                Action::Divert | Action::Undivert => true,
                Action::Unquote if is_users_text => true,
                _ => shows_library || is_users(&hop.at),
            };
            in_library += usize::from(!is_shown);
            if is_shown {
                links.push(Link {
                    kind: LinkKind::Moved(hop.action),
                    at: hop.at.clone(),
                    step: hop.step,
                });
            }
        }

        let outermost = calls
            .iter()
            .rposition(|(call, _)| is_users(&call.at))
            .map(|index| calls.remove(index).0);
        // In m4, a built-in has returned by the time that its result is written.
        let builtin = path
            .hops
            .iter()
            .rfind(|hop| hop.action == Action::Builtin && is_users(&hop.at));
        let outermost = outermost.or_else(|| {
            if let Some(hop) =
                builtin.filter(|_| matches!(path.written.action, Action::Write | Action::Divert))
            {
                return Some(Link {
                    kind: LinkKind::Moved(hop.action),
                    at: hop.at.clone(),
                    step: hop.step,
                });
            }
            let at = path.written.at.clone();
            is_users(&at).then_some(Link {
                kind: LinkKind::Moved(Action::Write),
                at,
                step: path.written.step,
            })
        });
        calls.retain(|(call, _)| links.iter().all(|link| link.at.span() != call.at.span()));
        let (calls, hidden): (Vec<_>, Vec<_>) = calls
            .into_iter()
            .partition(|(call, is_notable)| shows_library || *is_notable || is_users(&call.at));
        in_library += hidden.len();
        let mut calls: Vec<Link> = calls.into_iter().map(|(call, _)| call).collect();
        let omitted = calls.len().saturating_sub(MAX_CALLS);
        calls.drain(calls.len().min(MAX_CALLS / 2)..calls.len().min(MAX_CALLS / 2) + omitted);
        links.extend(calls);
        let last = &links[links.len() - 1].at;
        let is_new = |link: &Link| match link.kind {
            LinkKind::Within(..) => link.at.span() != last.span(),
            _ => {
                !link.at.span().is_beside(last.span())
                    || !link.at.range().contains(&last.range().start)
            }
        };
        let outermost = outermost.filter(is_new);
        links.extend(outermost);
        Self {
            position,
            links,
            piece,
            omitted,
            in_library,
            not_a_call: None,
        }
    }
}

/// The innermost first, each with whether it is a requirement, or next to one. Of a call that is
/// repeated, as in a recursion, only the outermost is kept.
fn calls_in_progress(machine: &dyn Machine, step: u64) -> Vec<(Link, bool)> {
    let (mut seen, mut calls) = (HashSet::default(), Vec::new());
    for index in 1..machine.depth() {
        let Frame { kind, name, call } = machine.frame(index);
        if !call.buffer.is_built() && seen.insert((Rc::as_ptr(call.buffer), call.start)) {
            let link = Link {
                kind: LinkKind::Within(kind, name.into()),
                at: call.to_text(),
                step,
            };
            let mut neighbours = index - 1..machine.depth().min(index + 2);
            calls.push((link, neighbours.any(|frame| machine.is_requirement(frame))));
        }
    }
    calls.reverse();
    calls
}
