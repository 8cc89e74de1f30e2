//! What each command does. A move is only set going here.

use super::breakpoints::{CATCH_ERROR, Spot};
use super::command::{Change, Command, Location, Number, SETTINGS, Setting, number};
use super::look::Looker;
use super::loops::LoopWatch;
use super::motion::{Backward, Forward, Goal, Lookout, Motion, Seek, Stride, Why};
use super::report::{help, info, state, stop};
use super::script::{self, Line};
use super::{CommandError, Debugger, Job, Reason, Recording, Reply, Scope, Stop, Survey, Trigger};
use crate::engine::{Limits, Query};
use crate::source::{Text, occurrences};

type Done<T = Option<Reply>> = Result<T, CommandError>;

impl Debugger {
    /// `None` if the reply is still to come, or there is none.
    pub(super) fn execute(&mut self, command: Command, line: &Line) -> Done {
        let text = match command {
            Command::Forward(_, 0) | Command::Backward(_, 0) => return Ok(Some(Reply::Stopped)),
            Command::Forward(stride, count) => return self.go_forward(stride, count, None),
            Command::Backward(stride, count) => return self.go_backward(stride, count),
            Command::Until(location) => {
                return self.go_forward(Stride::Run, 1, Some(self.trigger(Some(location))?));
            }
            Command::Goto(step) => return self.set_going(Seek::to(step), false),
            Command::Why {
                channel,
                line,
                column,
            } => {
                return self.set_going(Why::new(channel, line, column, &self.recording)?, false);
            }
            Command::Reload { rerun } => return self.reload(rerun),
            Command::Frame(frame) => return self.select(frame.unwrap_or(self.selected)),
            Command::Up(frames) => {
                return self.select(
                    self.selected
                        .saturating_add_signed(frames)
                        .min(self.machine().depth() - 1),
                );
            }
            Command::Profile(order) => {
                self.job = Some(Job::Profile(
                    Box::new(Survey::new(Scope::WHOLE_RUN, &self.recording)),
                    order,
                ));
                return Ok(None);
            }
            Command::Source(path) => return self.queue.source(&path, line).map(|()| None),
            Command::Quit => return Ok(Some(Reply::Quit)),
            Command::Break(location, condition) => {
                self.add_breakpoint(self.trigger(location)?, condition.as_deref())
            }
            Command::Watch(name, condition) => {
                self.add_breakpoint(Trigger::Watch(name), condition.as_deref())
            }
            Command::Catch(is_on) => {
                self.breakpoints.catch_errors(is_on);
                if is_on {
                    "Errors stop the run."
                } else {
                    "Errors do not stop the run."
                }
                .into()
            }
            Command::Change(change, numbers) => self.change_breakpoints(change, &numbers)?,
            Command::Skip(name) => self.skip(name),
            Command::Unskip(name) => self.unskip(name)?,
            Command::SaveBreakpoints(path) => {
                let sources = self
                    .recording
                    .journal
                    .files
                    .texts()
                    .filter_map(|text| text.buffer().path());
                script::save(&path, &self.breakpoints.script(), sources)?;
                format!("Saved; `source {}` sets them again.", path.display())
            }
            Command::Backtrace(most) => stop::backtrace(self, most),
            Command::Info(topic, word) => info::of(topic, &word, self)?,
            Command::Look(query, text) => self.look(query, text)?,
            Command::State => state::record(self),
            Command::Set(setting, value) => self.set(setting, &value)?,
            Command::Help(word) if word.is_empty() => help::overview(),
            Command::Help(word) => help::of(&word)?,
        };
        Ok(Some(Reply::Text(text)))
    }

    fn set_going(&mut self, motion: impl Motion + 'static, is_gradual: bool) -> Done {
        self.job = Some(Job::Move {
            motion: Box::new(motion),
            written: self.recording.run().written(),
            is_gradual,
        });
        self.arrive(Stop::plain(&self.recording));
        Ok(None)
    }

    fn go_forward(&mut self, stride: Stride, count: u64, destination: Option<Trigger>) -> Done {
        let mut breakpoints = self.breakpoints.clone();
        let destination = destination.map(|trigger| breakpoints.add(trigger, None).number);
        let is_over_call =
            stride == Stride::Over && self.stop.is_at_call && self.is_innermost_selected();
        let goal = Goal::new(
            stride,
            count,
            true,
            &self.recording,
            self.frame().saturating_sub(is_over_call.into()),
        );
        let lookout = Lookout::new(goal, &breakpoints, &self.recording);
        let loops = LoopWatch::new(self.patience, self.last_diagnosis.as_ref(), &self.recording);
        self.set_going(
            Forward::new(lookout, loops, destination, &self.recording),
            stride != Stride::Run,
        )
    }

    fn go_backward(&mut self, stride: Stride, count: u64) -> Done {
        let goal = Goal::new(stride, count, false, &self.recording, self.frame());
        self.set_going(
            Backward::new(
                Lookout::new(goal, &self.breakpoints, &self.recording),
                &self.recording,
            ),
            false,
        )
    }

    /// If the files cannot be read, the old run stays.
    fn reload(&mut self, rerun: bool) -> Done {
        let loaded = self.program.load(true).map_err(CommandError::Reload)?;
        for old in self.recording.journal.files.texts() {
            if let Some(new) = old
                .buffer()
                .path()
                .filter(|path| path.is_file())
                .and_then(|path| loaded.system.read(path).ok())
            {
                self.breakpoints.follow_edit(old.buffer(), new.buffer());
            }
        }
        let had_begun = self.recording.step() > 0;
        self.recording = Recording::new(&self.program, loaded);
        self.generation += 1;
        self.last_diagnosis = None;
        self.arrive(Reason::Start.with("the files are read anew".into()));
        if rerun && had_begun {
            self.go_forward(Stride::Run, 1, None)
        } else {
            Ok(Some(Reply::Stopped))
        }
    }

    fn select(&mut self, frame: usize) -> Done {
        let outermost = self.machine().depth() - 1;
        if frame > outermost {
            return Err(CommandError::NoSuchFrame { frame, outermost });
        }
        self.selected = frame;
        Ok(Some(Reply::Selected))
    }

    /// With no location, the line in view.
    fn trigger(&self, location: Option<Location>) -> Done<Trigger> {
        let place = Some(self.place())
            .filter(|place| !place.buffer.is_built())
            .unwrap_or(self.machine().frame(0).call);
        let spot = match location {
            Some(Location::Name(name)) => return Ok(Trigger::Name(name)),
            Some(Location::Line(Some(file), line)) => Spot { file, line },
            Some(Location::Line(None, line)) => Spot {
                file: place.buffer.name().into(),
                line,
            },
            None => Spot {
                file: place.buffer.name().into(),
                line: place.line(),
            },
        };
        let lengths = self
            .files_named(&spot)
            .map(|text| text.buffer().last_line());
        match lengths.max().filter(|&lines| lines < spot.line) {
            Some(lines) => Err(CommandError::NoSuchLine {
                text: spot.file,
                line: spot.line,
                lines,
            }),
            None => Ok(Trigger::Line(spot)),
        }
    }

    fn files_named<'a>(&'a self, spot: &'a Spot) -> impl Iterator<Item = &'a Text> {
        self.recording
            .journal
            .files
            .texts()
            .filter(|text| spot.is_in(text.buffer()))
    }

    /// Whether a name could be a typing mistake. One that is not defined yet still stands somewhere in the text.
    fn has_heard_of(&self, name: &str) -> bool {
        let word = name
            .split(|c: char| !c.is_alphanumeric())
            .max_by_key(|word| word.len())
            .unwrap_or(name);
        let mut texts = self.recording.journal.files.texts();
        word.is_empty()
            || texts.any(|text| occurrences(text.as_str(), word).next().is_some())
            || self
                .known_names()
                .any(|known| (self.recording.language.same_name)(name, &known))
    }

    fn add_breakpoint(&mut self, trigger: Trigger, condition: Option<&str>) -> String {
        let (noun, caveat) = match &trigger {
            Trigger::Watch(_) => ("Watchpoint", ""),
            Trigger::Name(name) if !self.has_heard_of(name) => {
                ("Breakpoint", " (no file read so far has this name)")
            }
            Trigger::Line(spot) if self.files_named(spot).next().is_none() => {
                ("Breakpoint", " (no such file is read yet)")
            }
            _ => ("Breakpoint", ""),
        };
        let breakpoint = self.breakpoints.add(trigger, condition);
        format!("{noun} {}: {breakpoint}{caveat}", breakpoint.number)
    }

    fn change_breakpoints(&mut self, change: Change, numbers: &[Number]) -> Done<String> {
        let resolve = |number: &Number| match *number {
            Number::Given(number) => number,
            Number::Newest => self.breakpoints.newest,
        };
        let numbers: Vec<usize> = numbers.iter().map(resolve).collect();
        let list = &mut self.breakpoints.list;
        if let Some(&missing) = numbers
            .iter()
            .find(|&&number| list.iter().all(|listed| listed.number != number))
        {
            return Err(CommandError::NoSuchBreakpoint(missing));
        }
        let mut changed = Vec::new();
        list.retain_mut(|breakpoint| {
            if !numbers.is_empty() && !numbers.contains(&breakpoint.number) {
                return true;
            }
            changed.push(breakpoint.to_string());
            breakpoint.is_enabled = change == Change::Enable;
            change != Change::Delete || breakpoint.number == CATCH_ERROR
        });
        let verb = match change {
            Change::Delete => "Deleted",
            Change::Disable => "Disabled",
            Change::Enable => "Enabled",
        };
        Ok(format!("{verb}: {}", changed.join(", ")))
    }

    fn skip(&mut self, name: String) -> String {
        let reply = format!("Stepping passes over {name}; `unskip {name}` undoes this.");
        if !self.breakpoints.skipped.contains(&name) {
            self.breakpoints.skipped.push(name);
        }
        reply
    }

    fn unskip(&mut self, name: String) -> Done<String> {
        let Some(at) = self
            .breakpoints
            .skipped
            .iter()
            .position(|skipped| skipped.eq_ignore_ascii_case(&name))
        else {
            return Err(CommandError::NoSuchName {
                name,
                what: "skipped",
            });
        };
        Ok(format!(
            "Stepping goes into {} again.",
            self.breakpoints.skipped.remove(at)
        ))
    }

    fn look(&self, query: Query, text: String) -> Done<String> {
        let answer = Looker::new(&self.recording).ask(
            self.machine(),
            self.frame(),
            query,
            &Text::built("command", &text),
        );
        answer.map_err(|cause| CommandError::Look { text, cause })
    }

    fn set(&mut self, setting: Setting, value: &str) -> Done<String> {
        let limits = &mut self.program.limits;
        match setting {
            Setting::LoopRounds => self.patience.rounds = number(value)?,
            Setting::LoopDepth => self.patience.calls = number(value)?,
            Setting::MaxDepth => limits.depth = number(value)?,
            Setting::MaxNesting => limits.nesting = number(value)?,
            Setting::MaxSteps => limits.steps = Some(number(value)?).filter(|&steps| steps > 0),
            Setting::MaxMemory => {
                limits.memory = Limits::parse_size(value)
                    .map_err(|_| CommandError::expected("a size such as 64M", value))?;
            }
        }
        if *limits != self.recording.limits() {
            self.recording.set_limits(*limits);
            self.arrive(Stop::plain(&self.recording));
        }
        let name = SETTINGS
            .iter()
            .find(|(_, listed, _)| *listed == setting)
            .map_or("", |(name, ..)| name);
        Ok(format!("{name} is {}", info::setting(self, setting)))
    }
}
