//! Turns each command into calls of the debugger, and words the reply.

use std::path::PathBuf;

use super::command::{BreakpointNumber, Catchable, Command, Location, Update};
use super::error::CommandError;
use super::reply::Reply;
use super::report::{analysis, breakpoints, help, info, profile, state, stop};
use super::{script, settings};
use crate::debugger::analysis::{
    CallScope, OriginOptions, calls, coverage, history, origin, outputs, warnings, whole_output,
};
use crate::debugger::{
    Debugger, Direction, Display, Evaluated, HitAction, Move, Reason, SourceLine, StepMode, Task,
    Trigger, View,
};
use crate::engine::{Channel, Query};

type Outcome<T> = Result<T, CommandError>;

/// Does one slice of a command, and gives its reply when it is done.
pub type Pending = Box<dyn FnMut(&mut Debugger) -> Option<Outcome<Reply>>>;

pub enum Effect {
    Reply(Reply),
    /// A move has begun.
    Moving {
        then: Option<Move>,
    },
    Pending(Pending),
    /// The commands in this file are to be run next.
    Source(PathBuf),
}

pub fn execute(command: Command, debugger: &mut Debugger) -> Outcome<Effect> {
    let view = debugger.view();
    let text = match command {
        Command::Move(wanted) => return begin(wanted, debugger),
        Command::Until(location) => {
            return begin(Move::Until(trigger(Some(location), view)), debugger);
        }
        Command::Reload { rerun } => {
            let has_begun = !matches!(view.stop().reason, Reason::Start);
            debugger.reload()?;
            let then = (rerun && has_begun).then_some(Move::Step(
                StepMode::Continue,
                Direction::Forward,
                1,
            ));
            return Ok(Effect::Moving { then });
        }
        Command::Frame(frame) => return select(frame.unwrap_or(view.selected()), debugger),
        Command::Up(frames) => return select(view.frame_outwards(frames), debugger),
        Command::Source(path) => return Ok(Effect::Source(path)),
        Command::Quit => return Ok(Effect::Reply(Reply::Quit)),

        Command::Break {
            location,
            condition,
            action,
        } => add_breakpoint(trigger(location, view), condition, action, debugger)?,
        Command::Watch(name, condition) => {
            add_breakpoint(Trigger::Watch(name), condition, HitAction::Stop, debugger)?
        }
        Command::Catch(what, is_on) => catch(what, is_on, debugger),
        Command::Update(update, numbers) => update_breakpoints(update, &numbers, debugger)?,
        Command::Skip(name) => {
            debugger.breakpoints_mut().skip(&name);
            format!("Stepping passes over {name}; `unskip {name}` undoes this.")
        }
        Command::Unskip(name) => format!(
            "Stepping goes into {} again.",
            debugger.breakpoints_mut().unskip(&name)?
        ),
        Command::SaveBreakpoints(path) => {
            script::save(&path, &breakpoints::script(debugger.breakpoints()), view)?;
            format!("Saved; `source {}` sets them again.", path.display())
        }

        Command::Backtrace(max) => stop::backtrace(view, max),
        Command::State => state::record(view),
        Command::Coverage => return pending(coverage(), |found, _| Ok(analysis::coverage(&found))),
        Command::Warnings => return pending(warnings(), |found, _| Ok(analysis::findings(&found))),
        Command::Display(None) => match debugger.displays().list() {
            [] => "No expression is displayed.".into(),
            displays => {
                return Ok(Effect::Pending(display_values(
                    displays.to_vec(),
                    Reply::Text,
                )));
            }
        },
        Command::Info(topic, word) => info::of(topic, &word, debugger)?,
        Command::Evaluate(query, text) => {
            return pending(
                debugger.evaluate(view.selected(), query, &text),
                |result, _| {
                    let Evaluated { value, remark } = result?;
                    Ok(remark
                        .map(|remark| format!("{value}\n  ({remark})"))
                        .unwrap_or(value))
                },
            );
        }
        Command::Display(Some(expression)) => {
            let display = debugger.displays_mut().add(expression);
            return Ok(Effect::Pending(display_values(vec![display], Reply::Text)));
        }
        Command::Undisplay(numbers) => {
            debugger.displays_mut().remove(&numbers)?;
            "No longer displayed.".into()
        }

        Command::Profile(order) => {
            return pending(calls(CallScope::WHOLE_RUN), move |found, _| {
                Ok(profile::table(found, order))
            });
        }
        Command::Origin(position) => {
            return pending(
                origin(position, OriginOptions { explains: true }),
                |found, _| Ok(analysis::origin(&found?)),
            );
        }
        Command::Outputs(file, line) => {
            return pending(
                outputs(source_line(file, Some(line), view)),
                |found, debugger| Ok(analysis::outputs(&found?, debugger.view())),
            );
        }
        Command::History(name) => {
            return pending(history(name), |found, _| Ok(analysis::history(&found)));
        }
        Command::Diff => {
            return pending(debugger.diff()?, |found, debugger| {
                Ok(analysis::diff(
                    &found,
                    debugger.view().whole_output(Channel::Output),
                ))
            });
        }
        Command::SaveOutput(path) => {
            return pending(whole_output(), move |cutoff, debugger| match cutoff {
                Some(cutoff) => Err(CommandError::file(
                    "write",
                    &path,
                    format!("the output is not complete: {cutoff}"),
                )),
                None => {
                    debugger.save_output(&path)?;
                    Ok(format!("Saved the whole output to {}.", path.display()))
                }
            });
        }

        Command::Set(setting, value) => settings::set(setting, &value, debugger)?,
        Command::Help(word) if word.is_empty() => help::overview(),
        Command::Help(word) => help::of(&word)?,
    };
    Ok(Effect::Reply(Reply::Text(text)))
}

/// Evaluates the expressions one after another, and gives a line for each.
pub fn display_values(displays: Vec<Display>, reply: fn(String) -> Reply) -> Pending {
    let (mut lines, mut task) = (Vec::new(), None);
    Box::new(move |debugger| {
        let Some(Display { number, expression }) = displays.get(lines.len()) else {
            return Some(Ok(reply(lines.join("\n"))));
        };
        let running = task.get_or_insert_with(|| {
            debugger.evaluate(debugger.view().selected(), Query::Value, expression)
        });
        let value = debugger
            .poll_in_background(running)?
            .map_or_else(|error| format!("<{error}>"), |evaluated| evaluated.value);
        lines.push(format!("{number}: {expression} = {value}"));
        task = None;
        None
    })
}

fn pending<T: 'static>(
    mut task: Task<T>,
    word: impl Fn(T, &Debugger) -> Outcome<String> + 'static,
) -> Outcome<Effect> {
    Ok(Effect::Pending(Box::new(move |debugger| {
        let answer = debugger.poll(&mut task)?;
        Some(word(answer, debugger).map(Reply::Text))
    })))
}

fn begin(wanted: Move, debugger: &mut Debugger) -> Outcome<Effect> {
    debugger.begin(wanted)?;
    Ok(Effect::Moving { then: None })
}

fn select(frame: usize, debugger: &mut Debugger) -> Outcome<Effect> {
    debugger.select_frame(frame)?;
    Ok(Effect::Reply(Reply::Selected))
}

/// With no location, the line in view.
fn trigger(location: Option<Location>, view: View<'_>) -> Trigger {
    match location {
        Some(Location::Name(name)) => Trigger::Name(name),
        Some(Location::Line(file, line)) => Trigger::Line(source_line(file, Some(line), view)),
        None => Trigger::Line(source_line(None, None, view)),
    }
}

/// What is not given is taken from the place in view.
fn source_line(file: Option<String>, line: Option<usize>, view: View<'_>) -> SourceLine {
    let place = view.place();
    let is_usable = !place.buffer.is_built() && (!view.is_library(place.buffer) || line.is_none());
    let own = SourceLine::of(if is_usable { place } else { view.main_file() });
    SourceLine {
        file: file.unwrap_or(own.file),
        line: line.unwrap_or(own.line),
    }
}

fn add_breakpoint(
    trigger: Trigger,
    condition: Option<String>,
    action: HitAction,
    debugger: &mut Debugger,
) -> Outcome<String> {
    let noun = match (&trigger, &action) {
        (Trigger::Watch(_), _) => "Watchpoint",
        (_, HitAction::Log(_)) => "Log point",
        (_, HitAction::StopOnce) => "Temporary breakpoint",
        (_, HitAction::Stop) => "Breakpoint",
    };
    let added = debugger.add_breakpoint(trigger, condition.as_deref(), action)?;
    let command = breakpoints::command(debugger.breakpoints().get(added.number)?);
    let caveats: String = added
        .caveats
        .iter()
        .map(|caveat| format!(" ({caveat})"))
        .collect();
    Ok(format!("{noun} {}: {command}{caveats}", added.number))
}

fn catch(what: Catchable, is_on: bool, debugger: &mut Debugger) -> String {
    let subject = match what {
        Catchable::Errors => {
            debugger.breakpoints_mut().catch_errors(is_on);
            "Errors"
        }
        Catchable::Warnings => {
            debugger.breakpoints_mut().catch_warnings(is_on);
            "Warnings"
        }
    };
    format!(
        "{subject} {}stop the run.",
        if is_on { "" } else { "do not " }
    )
}

/// No numbers means all. If one of them does not exist, nothing changes.
fn update_breakpoints(
    update: Update,
    numbers: &[BreakpointNumber],
    debugger: &mut Debugger,
) -> Outcome<String> {
    let all = debugger.breakpoints_mut();
    let resolve = |number: &BreakpointNumber| match *number {
        BreakpointNumber::Given(number) => all.get(number).map(|it| it.number),
        BreakpointNumber::Newest => all.get(all.newest()).map(|it| it.number),
    };
    let numbers = numbers.iter().map(resolve).collect::<Result<Vec<_>, _>>()?;
    let chosen = all
        .list()
        .iter()
        .filter(|it| numbers.is_empty() || numbers.contains(&it.number));
    let (numbers, commands): (Vec<usize>, Vec<String>) = chosen
        .map(|it| (it.number, breakpoints::command(it)))
        .unzip();
    for number in numbers {
        match update {
            Update::Delete => all.delete(number),
            Update::Disable | Update::Enable => all.set_enabled(number, update == Update::Enable),
        }
    }
    let verb = match update {
        Update::Delete => "Deleted",
        Update::Disable => "Disabled",
        Update::Enable => "Enabled",
    };
    Ok(format!("{verb}: {}", commands.join(", ")))
}
