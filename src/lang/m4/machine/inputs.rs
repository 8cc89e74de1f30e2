//! The order of a run: the tasks of the command line, the rounds of wrapped text, and then the
//! diversions.

use std::rc::Rc;

use super::tasks::{self, Outcome};
use crate::engine::{Context, Halt, Limit, Resume};
use crate::lang::m4::eval::State;
use crate::lang::m4::scan::Reader;
use crate::lang::m4::sources::{Location, Place, SourceId};

/// What [`Inputs::advance`] has done.
pub enum Progress {
    /// It has carried out an option.
    Option,
    Opened(SourceId),
    /// It has pushed the wrapped texts, for the round with this number.
    Wrapped(u64),
    Undiverted(i32),
    Ended,
    Failed(Place, String),
}

#[derive(Clone)]
pub struct Inputs {
    reader: Reader,
    next_task: usize,
    rounds: u64,
    is_complete: bool,
}

impl Inputs {
    /// `source` stands for the main file until one is opened.
    pub fn new(source: SourceId) -> Self {
        Self {
            reader: Reader::new(source, None),
            next_task: 0,
            rounds: 0,
            is_complete: false,
        }
    }

    /// The main file.
    pub fn source(&self) -> SourceId {
        self.reader.source()
    }

    /// Whether all input has been read, with no `m4exit`.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The last character of the main file.
    pub fn end(&self, state: &State) -> Location {
        let end = state.sources.text(self.source()).range().end;
        Location::new(self.source(), end.saturating_sub(1), end)
    }

    /// Reads more of the main file.
    pub fn refill(&mut self, state: &mut State, cx: &mut Context<'_>) -> Resume {
        let tracker = state.tracker.as_deref_mut();
        self.reader.refill(cx, &mut state.input, tracker)
    }

    /// Takes up what comes next, now that there is nothing to read.
    pub fn advance(&mut self, state: &mut State, cx: &mut Context<'_>) -> Resume<Progress> {
        let options = Rc::clone(&state.options);
        let Some(task) = options.tasks.get(self.next_task) else {
            return match state.registers.wrapped.texts() {
                [] => Ok(self.undivert_next(state, cx)),
                _ => self.push_wrapped(state, cx),
            };
        };
        self.next_task += 1;
        match tasks::run(state, cx, task) {
            Ok(Outcome::Done) => Ok(Progress::Option),
            Ok(Outcome::Reading(reader)) => {
                self.reader = reader;
                Ok(Progress::Opened(self.source()))
            }
            Ok(Outcome::Failed(place, message)) => Ok(Progress::Failed(place, message)),
            Err(Halt::Finished) => Ok(Progress::Ended),
            Err(halt) => Err(halt),
        }
    }

    /// The texts that `m4wrap` saved are read last first. They may save more, without end.
    fn push_wrapped(&mut self, state: &mut State, cx: &mut Context<'_>) -> Resume<Progress> {
        let wrapped = std::mem::take(&mut state.registers.wrapped);
        for (text, place) in wrapped.texts() {
            state.push_wrapped(cx, text, *place);
        }
        self.rounds += 1;
        match state.input.has_overflowed() {
            true => Err(Halt::Limit(Limit::Memory)),
            false => Ok(Progress::Wrapped(self.rounds)),
        }
    }

    fn undivert_next(&mut self, state: &mut State, cx: &mut Context<'_>) -> Progress {
        if !state.options.freezes {
            state.output.divert(0);
            if let Some(number) = state.output.first_other() {
                let end = cx.wants_transfers().then(|| self.end(state));
                let at = end.map(|end| state.sources.span(end));
                state.output.undivert(cx, number, at);
                return Progress::Undiverted(number);
            }
        }
        self.is_complete = true;
        Progress::Ended
    }
}
