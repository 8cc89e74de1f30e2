//! Where the user wants to stop, and what stepping should pass over.

use std::cell::Cell;
use std::rc::Rc;

use super::error::DebugError;
use super::line_diff::line_after_edit;
use super::source_line::SourceLine;
use crate::engine::Query;
use crate::source::{Buffer, Text};

/// The number of the catchpoint for errors, which is there from the start.
pub const CATCH_ERROR: usize = 0;
/// The number of the breakpoint that `until` sets for one move.
pub(super) const DESTINATION: usize = usize::MAX;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Trigger {
    Name(String),
    Line(SourceLine),
    Watch(String),
    Error,
    Warning,
}

/// A part of a log point's message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LogPart {
    Text(String),
    Evaluate(Query, String),
}

/// What a breakpoint does when it is hit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum HitAction {
    #[default]
    Stop,
    /// Stops, and is then deleted.
    StopOnce,
    /// Logs a message, and goes on.
    Log(Vec<LogPart>),
}

#[derive(Debug, Clone)]
pub struct Breakpoint {
    pub number: usize,
    pub trigger: Trigger,
    pub condition: Option<Text>,
    pub action: HitAction,
    pub is_enabled: bool,
    /// Whether its location was reached, whatever the condition said. Clones share this.
    pub(super) was_reached: Rc<Cell<bool>>,
}

#[derive(Debug, Clone)]
pub struct Breakpoints {
    list: Vec<Breakpoint>,
    skipped: Vec<String>,
    newest: usize,
}

impl Default for Breakpoints {
    fn default() -> Self {
        let mut breakpoints = Self {
            list: Vec::new(),
            skipped: Vec::new(),
            newest: CATCH_ERROR,
        };
        breakpoints.push(Trigger::Error, None, HitAction::Stop);
        breakpoints
    }
}

impl Breakpoints {
    pub fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    /// The macros that stepping passes over.
    pub fn skipped(&self) -> &[String] {
        &self.skipped
    }

    /// The number that was given out last.
    pub fn newest(&self) -> usize {
        self.newest
    }

    pub fn get(&self, number: usize) -> Result<&Breakpoint, DebugError> {
        let found = self
            .list
            .iter()
            .find(|breakpoint| breakpoint.number == number);
        found.ok_or(DebugError::NoSuchBreakpoint(number))
    }

    pub fn on_line(&self, buffer: &Buffer, line: usize) -> impl Iterator<Item = &Breakpoint> {
        let is_here = move |it: &SourceLine| it.line == line && it.is_in(buffer);
        self.list.iter().filter(
            move |breakpoint| matches!(&breakpoint.trigger, Trigger::Line(own) if is_here(own)),
        )
    }

    pub fn catches(&self, trigger: &Trigger) -> bool {
        self.list
            .iter()
            .any(|breakpoint| breakpoint.is_enabled && breakpoint.trigger == *trigger)
    }

    pub fn set_enabled(&mut self, number: usize, is_enabled: bool) {
        if let Some(breakpoint) = self
            .list
            .iter_mut()
            .find(|breakpoint| breakpoint.number == number)
        {
            breakpoint.is_enabled = is_enabled;
        }
    }

    /// The catchpoint for errors is only disabled.
    pub fn delete(&mut self, number: usize) {
        self.set_enabled(number, false);
        self.list
            .retain(|breakpoint| breakpoint.number != number || number == CATCH_ERROR);
    }

    pub fn catch_errors(&mut self, is_on: bool) {
        self.set_enabled(CATCH_ERROR, is_on);
    }

    pub fn catch_warnings(&mut self, is_on: bool) {
        self.list
            .retain(|breakpoint| breakpoint.trigger != Trigger::Warning);
        if is_on {
            self.add(Trigger::Warning, None, HitAction::Stop);
        }
    }

    pub fn skip(&mut self, name: &str) {
        if !self.skipped.iter().any(|skipped| skipped == name) {
            self.skipped.push(name.into());
        }
    }

    /// Returns the name as it was given to [`Breakpoints::skip`].
    pub fn unskip(&mut self, name: &str) -> Result<String, DebugError> {
        match self
            .skipped
            .iter()
            .position(|skipped| skipped.eq_ignore_ascii_case(name))
        {
            Some(index) => Ok(self.skipped.remove(index)),
            None => Err(DebugError::NoSuchName {
                name: name.into(),
                what: "skipped",
                nearest: None,
            }),
        }
    }

    pub(super) fn add(
        &mut self,
        trigger: Trigger,
        condition: Option<&str>,
        action: HitAction,
    ) -> usize {
        self.newest += 1;
        self.push(trigger, condition, action);
        self.newest
    }

    pub(super) fn with_destination(&self, destination: &Trigger) -> Self {
        let mut breakpoints = Self {
            newest: DESTINATION,
            ..self.clone()
        };
        breakpoints.push(destination.clone(), None, HitAction::Stop);
        breakpoints
    }

    /// Keeps line breakpoints with their text.
    pub(super) fn follow_edit(&mut self, old: &Buffer, new: &Buffer) {
        for breakpoint in &mut self.list {
            breakpoint.was_reached.set(false);
            if let Trigger::Line(line) = &mut breakpoint.trigger
                && line.range_in(old).is_some()
            {
                line.line = line_after_edit(line.line, old.text(), new.text());
            }
        }
    }

    fn push(&mut self, trigger: Trigger, condition: Option<&str>, action: HitAction) {
        self.list.push(Breakpoint {
            number: self.newest,
            trigger,
            condition: condition.map(|condition| Text::built("condition", condition)),
            action,
            is_enabled: true,
            was_reached: Rc::default(),
        });
    }
}
