//! Where the user wants to stop, and what the user does not want to see.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use crate::source::{Buffer, Text};

/// The number of the catchpoint for errors, which is there from the start.
pub const CATCH_ERROR: usize = 0;

/// A line of a file, which need not have been read yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spot {
    pub file: String,
    pub line: usize,
}

impl fmt::Display for Spot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if self.file.contains(char::is_whitespace) {
            "\""
        } else {
            ""
        };
        write!(f, "{quote}{}{quote}:{}", self.file, self.line)
    }
}

impl Spot {
    /// The path of a file that exists means that file alone. Otherwise any ending of a path will do, in any letter case.
    pub fn is_in(&self, buffer: &Buffer) -> bool {
        let normal = |path: &str| path.replace('\\', "/").to_lowercase();
        match buffer.path() {
            _ if buffer.is_built() => false,
            _ if buffer.name() == self.file => true,
            Some(path) if path.is_file() && Path::new(&self.file).is_file() => {
                same_file::is_same_file(path, &self.file).unwrap_or(false)
            }
            _ => Path::new(&normal(&buffer.name())).ends_with(normal(&self.file)),
        }
    }

    /// The bytes of the line, if this buffer has it.
    pub fn range_in(&self, buffer: &Buffer) -> Option<Range<usize>> {
        let has_line = (buffer.first_line()..=buffer.last_line()).contains(&self.line);
        (has_line && self.is_in(buffer)).then(|| buffer.line_range(self.line))
    }

    /// Stays with its text when lines above it were added or removed.
    fn follow_edit(&mut self, old: &str, new: &str) {
        let is_same = |(old, new): &(&str, &str)| old == new;
        let (old_count, new_count) = (old.lines().count(), new.lines().count());
        let same_start = old.lines().zip(new.lines()).take_while(is_same).count();
        let same_end = old
            .lines()
            .rev()
            .zip(new.lines().rev())
            .take_while(is_same)
            .count();
        if self.line > same_start && self.line + same_end > old_count {
            self.line = self.line + new_count - old_count;
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Trigger {
    Name(String),
    Line(Spot),
    Watch(String),
    Error,
}

#[derive(Debug, Clone)]
pub struct Breakpoint {
    pub number: usize,
    pub trigger: Trigger,
    pub condition: Option<Text>,
    pub is_enabled: bool,
}

/// The command that sets it.
impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "break {name}"),
            Self::Line(spot) => write!(f, "break {spot}"),
            Self::Watch(name) => write!(f, "watch {name}"),
            Self::Error => write!(f, "catch error"),
        }
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.trigger.fmt(f)?;
        self.condition
            .as_ref()
            .map_or(Ok(()), |condition| write!(f, " if {}", condition.as_str()))
    }
}

#[derive(Debug, Clone)]
pub struct Breakpoints {
    pub list: Vec<Breakpoint>,
    /// The macros that stepping passes over.
    pub skipped: Vec<String>,
    /// The number that was given out last.
    pub newest: usize,
}

impl Default for Breakpoints {
    fn default() -> Self {
        let mut breakpoints = Self {
            list: Vec::new(),
            skipped: Vec::new(),
            newest: CATCH_ERROR,
        };
        breakpoints.catch_errors(true);
        breakpoints
    }
}

impl Breakpoints {
    pub fn add(&mut self, trigger: Trigger, condition: Option<&str>) -> &Breakpoint {
        self.newest += 1;
        let condition = condition.map(|condition| Text::built("condition", condition));
        self.list.push(Breakpoint {
            number: self.newest,
            trigger,
            condition,
            is_enabled: true,
        });
        &self.list[self.list.len() - 1]
    }

    pub fn catch_errors(&mut self, is_enabled: bool) {
        self.list
            .retain(|breakpoint| breakpoint.number != CATCH_ERROR);
        self.list.insert(
            0,
            Breakpoint {
                number: CATCH_ERROR,
                trigger: Trigger::Error,
                condition: None,
                is_enabled,
            },
        );
    }

    pub fn on_line(&self, buffer: &Buffer, line: usize) -> impl Iterator<Item = &Breakpoint> {
        let is_here = move |spot: &Spot| spot.line == line && spot.is_in(buffer);
        self.list.iter().filter(
            move |breakpoint| matches!(&breakpoint.trigger, Trigger::Line(spot) if is_here(spot)),
        )
    }

    pub fn follow_edit(&mut self, old: &Buffer, new: &Buffer) {
        for breakpoint in &mut self.list {
            if let Trigger::Line(spot) = &mut breakpoint.trigger
                && spot.range_in(old).is_some()
            {
                spot.follow_edit(old.text(), new.text());
            }
        }
    }

    /// Commands that set all of this again, whatever numbers are then given out.
    pub fn script(&self) -> String {
        let catches = self
            .list
            .iter()
            .any(|breakpoint| breakpoint.number == CATCH_ERROR && breakpoint.is_enabled);
        let mut script = String::from(if catches { "" } else { "catch error off\n" });
        for breakpoint in self
            .list
            .iter()
            .filter(|breakpoint| breakpoint.number != CATCH_ERROR)
        {
            script += &format!(
                "{breakpoint}\n{}",
                if breakpoint.is_enabled {
                    ""
                } else {
                    "disable $bpnum\n"
                }
            );
        }
        script.extend(self.skipped.iter().map(|name| format!("skip {name}\n")));
        script
    }
}
