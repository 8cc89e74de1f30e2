//! The files and command results that an earlier run saw, for running it again.

use foldhash::HashMap;

use crate::engine::CommandResult;
use crate::source::{FileError, Text};

type Found = Result<Text, FileError>;

/// A command may change any file, so a file's content is kept with the number of commands that
/// ran before it was read.
#[derive(Debug, Default)]
pub struct Replay {
    /// By the name that was searched for, oldest first.
    files: HashMap<String, Vec<(usize, Found)>>,
    commands: Vec<(String, CommandResult)>,
}

impl Replay {
    pub fn add_file(&mut self, name: String, found: Found) {
        let versions = self.files.entry(name).or_default();
        versions.push((self.commands.len(), found));
    }

    pub fn add_command(&mut self, line: String, result: CommandResult) {
        self.commands.push((line, result));
    }

    /// What the first search for `name` found.
    pub fn first_version(&self, name: &str) -> Option<Text> {
        self.files.get(name)?.first()?.1.clone().ok()
    }

    /// What a search for `name` found after `commands` commands, if there was such a search.
    pub(super) fn file(&self, name: &str, commands: usize) -> Option<&Found> {
        let versions = self.files.get(name)?;
        let count = versions.partition_point(|&(before, _)| before <= commands);
        Some(&versions[count.checked_sub(1)?].1)
    }

    /// The result of the command with this index, if it was `line`. A replay from another folder
    /// puts a `cd` in front of each command.
    pub(super) fn command(&self, index: usize, line: &str) -> Option<&CommandResult> {
        let (recorded, result) = self.commands.get(index)?;
        line.ends_with(recorded).then_some(result)
    }
}
