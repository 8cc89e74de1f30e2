//! Tests steps against the breakpoints.

use std::ops::Range;
use std::rc::Rc;

use crate::debugger::breakpoints::{Breakpoint, Spot, Trigger};
use crate::debugger::history::Recording;
use crate::debugger::look::Looker;
use crate::debugger::{Reason, Stop};
use crate::engine::{Condition, EventFilter, Language, Step, StepKind, Write};
use crate::source::{Buffer, QUOTED_LENGTH, Span, Value, clip, quote};

/// Buffers for which a line breakpoint remembers where its line is.
const REMEMBERED_BUFFERS: usize = 16;

/// An enabled breakpoint, with what it has learnt during one move.
struct Post {
    breakpoint: Breakpoint,
    condition: Option<Condition>,
    /// Whether its name may be a built-in's. Those steps are many, so they are not watched without need.
    may_be_builtin: bool,
    lines: Vec<(Rc<Buffer>, Option<Range<usize>>)>,
    /// A watched write, whose step is still to come.
    change: Option<Change>,
}

/// It is put into words only if the run stops.
struct Change {
    name: Value,
    old: Option<Value>,
    new: Option<Value>,
}

pub struct Sentry {
    language: &'static Language,
    looker: Looker,
    posts: Vec<Post>,
}

impl Sentry {
    pub fn new(recording: &Recording, breakpoints: &[Breakpoint]) -> Self {
        let enabled = breakpoints
            .iter()
            .filter(|breakpoint| breakpoint.is_enabled);
        let language = recording.language;
        let is_builtin = |name: &str| {
            !name.starts_with(char::is_alphanumeric)
                || language
                    .builtins
                    .iter()
                    .any(|builtin| (language.same_name)(name, builtin))
        };
        let post = |breakpoint: &Breakpoint| Post {
            may_be_builtin: matches!(&breakpoint.trigger, Trigger::Name(name) if is_builtin(name)),
            breakpoint: breakpoint.clone(),
            condition: breakpoint
                .condition
                .clone()
                .map(|text| Condition { text, cache: None }),
            lines: Vec::new(),
            change: None,
        };
        Self {
            language,
            looker: Looker::new(recording),
            posts: enabled.map(post).collect(),
        }
    }

    pub fn filter(&self) -> EventFilter {
        let mut lines = Vec::new();
        let filter = self
            .posts
            .iter()
            .fold(EventFilter::default(), |filter, post| {
                match &post.breakpoint.trigger {
                    Trigger::Name(_) if post.may_be_builtin => filter.steps(&[
                        StepKind::Call,
                        StepKind::Insert,
                        StepKind::Skip,
                        StepKind::Builtin,
                    ]),
                    Trigger::Name(name) => filter.steps_named(name),
                    Trigger::Line(spot) => {
                        lines.push((spot.clone(), std::cell::RefCell::new(Vec::new())));
                        filter
                    }
                    Trigger::Watch(name) => filter.writes_of(name),
                    Trigger::Error => filter.steps(&[StepKind::Error]),
                }
            });
        if lines.is_empty() {
            return filter;
        }
        filter.steps_in(Rc::new(move |buffer| {
            let lines = lines
                .iter()
                .filter_map(|(spot, known)| locate(spot, buffer, &mut known.borrow_mut()));
            lines.reduce(|all, line| all.start.min(line.start)..all.end.max(line.end))
        }))
    }

    /// Returns whether the write is one that a watchpoint waits for.
    pub fn note_write(&mut self, write: &Write<'_>) -> bool {
        let mut is_watched = false;
        for post in &mut self.posts {
            if let Trigger::Watch(name) = &post.breakpoint.trigger
                && (self.language.same_name)(name, write.var.name)
                && write.old != write.new
            {
                post.change = Some(Change::of(write));
                is_watched = true;
            }
        }
        is_watched
    }

    #[inline]
    pub fn check(&mut self, step: &Step<'_>) -> Option<Box<Stop>> {
        let mut stop = None;
        for post in &mut self.posts {
            if post.is_triggered(step, self.language) {
                stop = stop.or_else(|| post.confirm(step, &self.looker));
                post.change = None;
            }
        }
        stop
    }
}

impl Post {
    #[inline]
    fn is_triggered(&mut self, step: &Step<'_>, language: &Language) -> bool {
        match &self.breakpoint.trigger {
            Trigger::Name(name) => {
                (matches!(
                    step.kind,
                    StepKind::Call | StepKind::Insert | StepKind::Skip
                ) || (self.may_be_builtin && step.kind == StepKind::Builtin))
                    && (language.same_name)(name, step.event.name)
            }
            Trigger::Line(spot) => step.event.since.is_some_and(|since| {
                let line = locate(spot, step.event.at.buffer, &mut self.lines);
                line.is_some_and(|line| since.is_before(line.start) && touches(step, line))
            }),
            Trigger::Watch(_) => self.change.is_some(),
            Trigger::Error => step.kind == StepKind::Error,
        }
    }

    /// A condition that cannot be worked out stops the run too, so that it is not missed in silence.
    #[cold]
    fn confirm(&mut self, step: &Step<'_>, looker: &Looker) -> Option<Box<Stop>> {
        let Breakpoint {
            number, trigger, ..
        } = &self.breakpoint;
        let is_at_call = matches!(trigger, Trigger::Line(_)) && step.kind == StepKind::Call;
        let mut remark = None;
        if let Some(condition) = &mut self.condition {
            let mut test = |frame: usize| looker.test(step.machine, frame, condition);
            let innermost = step.machine.depth() - 1;
            // A call's line belongs to the caller, but the condition may name a parameter of the call too.
            let truth = match is_at_call {
                true => test(innermost.saturating_sub(1)).or_else(|_| test(innermost)),
                false => test(innermost),
            };
            match truth {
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
        let remark = remark
            .or_else(|| self.change.as_ref().map(Change::describe))
            .unwrap_or_default();
        let reason = match trigger {
            Trigger::Name(_) | Trigger::Line(_) => Reason::Breakpoint(*number),
            Trigger::Watch(_) => Reason::Watch(*number),
            Trigger::Error => Reason::Error,
        };
        // A copied text may have begun lines before.
        let at = step.event.at;
        let line = if let Trigger::Line(spot) = trigger {
            at.buffer.line_range(spot.line)
        } else {
            0..0
        };
        let place = (at.start < line.start).then(|| {
            Span {
                start: line.start,
                ..at
            }
            .to_text()
        });
        Some(Box::new(Stop {
            reason,
            remark,
            place,
            is_at_call,
        }))
    }
}

#[inline]
fn locate(
    spot: &Spot,
    buffer: &Rc<Buffer>,
    known: &mut Vec<(Rc<Buffer>, Option<Range<usize>>)>,
) -> Option<Range<usize>> {
    if let Some((_, line)) = known.iter().find(|(seen, _)| Rc::ptr_eq(seen, buffer)) {
        return line.clone();
    }
    if buffer.is_built() {
        return None;
    }
    known.truncate(REMEMBERED_BUFFERS - 1);
    known.insert(0, (Rc::clone(buffer), spot.range_in(buffer)));
    known[0].1.clone()
}

/// Copied text is on a line if it has more than blanks there, or has all of a blank line.
#[inline]
fn touches(step: &Step<'_>, line: Range<usize>) -> bool {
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
