//! Tests steps against the breakpoints.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use crate::debugger::breakpoints::{Breakpoint, HitAction, LogPart, Trigger};
use crate::debugger::evaluate::{EvaluationError, Evaluator};
use crate::debugger::history::Recording;
use crate::debugger::source_line::LineLocator;
use crate::debugger::stop::{Reason, Stop};
use crate::engine::{Condition, EventFilter, Language, Query, Step, StepKind, Write};
use crate::source::{QUOTED_LENGTH, Span, Text, Value, clip, quote};

/// A condition or a log message is evaluated within one step, and so cannot be interrupted.
const MAX_EVALUATION_TIME: Duration = Duration::from_secs(1);

pub struct BreakpointMatcher {
    language: &'static Language,
    evaluator: HitEvaluator,
    active: Vec<ActiveBreakpoint>,
}

/// An enabled breakpoint, with its state during one move.
struct ActiveBreakpoint {
    breakpoint: Breakpoint,
    condition: Option<Condition>,
    /// Whether its name may be a built-in's. Those steps are many, so they are observed only then.
    may_be_builtin: bool,
    line: Option<LineLocator>,
    /// A watched write, whose step is still to come.
    change: Option<Change>,
}

/// It is put into words only if the run stops.
struct Change {
    name: Value,
    old: Option<Value>,
    new: Option<Value>,
}

/// Evaluates conditions and log messages.
struct HitEvaluator {
    evaluator: Evaluator,
    log: Vec<String>,
    /// Whether an evaluation was slow since this was last reset.
    was_slow: bool,
}

impl BreakpointMatcher {
    pub fn new<'a>(
        recording: &Recording,
        breakpoints: impl Iterator<Item = &'a Breakpoint>,
    ) -> Self {
        let language = recording.language;
        let is_builtin = |name: &str| {
            !name.starts_with(char::is_alphanumeric)
                || language
                    .builtins
                    .iter()
                    .any(|builtin| (language.same_name)(name, builtin))
        };
        let activate = |breakpoint: &Breakpoint| ActiveBreakpoint {
            may_be_builtin: matches!(&breakpoint.trigger, Trigger::Name(name) if is_builtin(name)),
            breakpoint: breakpoint.clone(),
            condition: breakpoint
                .condition
                .clone()
                .map(|text| Condition { text, cache: None }),
            line: match &breakpoint.trigger {
                Trigger::Line(line) => Some(LineLocator::new(line.clone())),
                _ => None,
            },
            change: None,
        };
        let evaluator = HitEvaluator {
            evaluator: Evaluator::new(recording),
            log: Vec::new(),
            was_slow: false,
        };
        Self {
            language,
            evaluator,
            active: breakpoints.map(activate).collect(),
        }
    }

    pub fn filter(&self) -> EventFilter {
        let subscribe =
            |filter: EventFilter, active: &ActiveBreakpoint| match &active.breakpoint.trigger {
                Trigger::Name(name) if active.may_be_builtin => filter.steps_named(name).steps(&[
                    StepKind::Call,
                    StepKind::Insert,
                    StepKind::Builtin,
                ]),
                Trigger::Name(name) => filter.steps_named(name),
                Trigger::Watch(name) => filter.writes_of(name),
                Trigger::Error => filter.steps(&[StepKind::Error]),
                Trigger::Line(_) | Trigger::Warning => filter,
            };
        let filter = self.active.iter().fold(EventFilter::default(), subscribe);
        let lines: Vec<LineLocator> = self
            .active
            .iter()
            .filter_map(|active| active.line.clone())
            .collect();
        if lines.is_empty() {
            return filter;
        }
        // In each buffer, from the first line that has a breakpoint to the last.
        let lines = RefCell::new(lines);
        filter.steps_in(Rc::new(move |buffer| {
            let lines = &mut *lines.borrow_mut();
            let ranges = lines.iter_mut().filter_map(|line| line.range_in(buffer));
            ranges.reduce(|all, line| all.start.min(line.start)..all.end.max(line.end))
        }))
    }

    /// Returns whether the write is one that a watchpoint waits for.
    pub fn note_write(&mut self, write: &Write<'_>) -> bool {
        let mut is_watched = false;
        for active in &mut self.active {
            if let Trigger::Watch(name) = &active.breakpoint.trigger
                && (self.language.same_name)(name, write.var.name)
            {
                active.breakpoint.was_reached.set(true);
                if write.old != write.new {
                    active.change = Some(Change::of(write));
                    is_watched = true;
                }
            }
        }
        is_watched
    }

    #[inline]
    pub fn check(&mut self, step: &Step<'_>) -> Option<Box<Stop>> {
        let mut stop = None;
        for active in &mut self.active {
            if active.is_triggered(step, self.language) {
                let own = active.hit(step, &mut self.evaluator);
                stop = stop.or(own);
                active.change = None;
            }
        }
        stop
    }

    pub fn take_log(&mut self) -> Vec<String> {
        std::mem::take(&mut self.evaluator.log)
    }

    /// Whether the slice should end now, because an evaluation has used up its time.
    #[inline]
    pub fn take_was_slow(&mut self) -> bool {
        std::mem::take(&mut self.evaluator.was_slow)
    }
}

impl ActiveBreakpoint {
    #[inline]
    fn is_triggered(&mut self, step: &Step<'_>, language: &Language) -> bool {
        match &self.breakpoint.trigger {
            Trigger::Name(name) => {
                let is_named = matches!(
                    step.kind,
                    StepKind::Call | StepKind::Insert | StepKind::Skip
                ) || (self.may_be_builtin && step.kind == StepKind::Builtin);
                is_named && (language.same_name)(name, step.event.name)
            }
            Trigger::Line(_) => step.event.since.is_some_and(|since| {
                let line = self
                    .line
                    .as_mut()
                    .and_then(|line| line.range_in(step.event.at.buffer));
                line.is_some_and(|line| since.is_before(line.start) && is_on_line(step, line))
            }),
            Trigger::Watch(_) => self.change.is_some(),
            Trigger::Error => step.kind == StepKind::Error,
            Trigger::Warning => false,
        }
    }

    /// A condition that cannot be evaluated stops the run too, so that it is not missed in silence.
    #[cold]
    fn hit(&mut self, step: &Step<'_>, evaluator: &mut HitEvaluator) -> Option<Box<Stop>> {
        let Breakpoint {
            number,
            trigger,
            action,
            was_reached,
            ..
        } = &self.breakpoint;
        was_reached.set(true);
        let is_at_call = self.line.is_some() && step.kind == StepKind::Call;
        let mut remark = None;
        if let Some(condition) = &mut self.condition {
            match in_scope(step, is_at_call, |frame| {
                evaluator.test(step, frame, condition)
            }) {
                Ok(false) => return None,
                Ok(true) => {}
                Err(error) => {
                    remark = Some(format!(
                        "cannot test {}: {error}",
                        quote(condition.text.as_str())
                    ))
                }
            }
        }
        if let (HitAction::Log(parts), None) = (action, &remark) {
            evaluator.log(step, is_at_call, parts);
            return None;
        }
        let reason = match trigger {
            Trigger::Watch(_) => Reason::Watch(*number),
            Trigger::Error => Reason::Error,
            _ => Reason::Breakpoint(*number),
        };
        let remarks = remark
            .or_else(|| self.change.as_ref().map(Change::describe))
            .into_iter()
            .collect();
        // A copied text may have begun lines before.
        let at = step.event.at;
        let line = self.line.as_mut().and_then(|line| line.range_in(at.buffer));
        let place = line.filter(|line| at.start < line.start).map(|line| {
            Span {
                start: line.start,
                ..at
            }
            .to_text()
        });
        Some(Box::new(Stop {
            reason,
            remarks,
            place,
            is_at_call,
        }))
    }
}

/// A call's line belongs to the caller, but an expression there may name a parameter of the call
/// too.
fn in_scope<T, E>(
    step: &Step<'_>,
    is_at_call: bool,
    mut evaluate: impl FnMut(usize) -> Result<T, E>,
) -> Result<T, E> {
    let innermost = step.machine.depth() - 1;
    match is_at_call {
        true => evaluate(innermost.saturating_sub(1)).or_else(|_| evaluate(innermost)),
        false => evaluate(innermost),
    }
}

impl HitEvaluator {
    #[inline]
    fn test(
        &mut self,
        step: &Step<'_>,
        frame: usize,
        condition: &mut Condition,
    ) -> Result<bool, EvaluationError> {
        match step.machine.test_condition(frame, condition) {
            Some(holds) => Ok(holds),
            None => Ok(self
                .evaluate(step, frame, Query::Truth, &condition.text)?
                .trim()
                != "0"),
        }
    }

    fn log(&mut self, step: &Step<'_>, is_at_call: bool, parts: &[LogPart]) {
        let expand = |part: &LogPart| match part {
            LogPart::Text(text) => text.clone(),
            LogPart::Evaluate(query, text) => {
                let text = Text::built("log message", text);
                in_scope(step, is_at_call, |frame| {
                    self.evaluate(step, frame, *query, &text)
                })
                .unwrap_or_else(|error| {
                    format!("<cannot evaluate {}: {error}>", quote(text.as_str()))
                })
            }
        };
        let message = parts.iter().map(expand).collect();
        self.log.push(message);
    }

    fn evaluate(
        &mut self,
        step: &Step<'_>,
        frame: usize,
        query: Query,
        text: &Text,
    ) -> Result<String, EvaluationError> {
        let mut evaluation = self.evaluator.start(step.machine, frame, query, text);
        evaluation.proceed().unwrap_or_else(|| {
            self.was_slow = true;
            evaluation.finish_within(MAX_EVALUATION_TIME)
        })
    }
}

/// Copied text is on a line if it has more than blanks there, or has all of a blank line.
#[inline]
fn is_on_line(step: &Step<'_>, line: Range<usize>) -> bool {
    let at = step.event.at;
    if at.start > line.end || at.end < line.start {
        return false;
    }
    if step.kind != StepKind::Text {
        return at.start >= line.start;
    }
    let shared = &at.buffer.text().as_bytes()[at.start.max(line.start)..at.end.min(line.end)];
    !shared.trim_ascii().is_empty() || (at.start <= line.start && at.end > line.end)
}

impl Change {
    fn of(write: &Write<'_>) -> Self {
        let keep = |text: &str| match text.len() {
            ..=QUOTED_LENGTH => Value::built("watched value", text),
            _ => Value::built("watched value", &clip(text, QUOTED_LENGTH)),
        };
        Self {
            name: keep(write.var.name),
            old: write.old.map(keep),
            new: write.new.map(keep),
        }
    }

    fn describe(&self) -> String {
        let name = clip(self.name.as_str(), QUOTED_LENGTH);
        match [&self.old, &self.new].map(|value| value.as_ref().map(|value| quote(value.as_str())))
        {
            [Some(old), Some(new)] => format!("{name} changes from {old} to {new}"),
            [None, Some(new)] => format!("{name} is created as {new}"),
            [_, None] => format!("{name} is removed"),
        }
    }
}
