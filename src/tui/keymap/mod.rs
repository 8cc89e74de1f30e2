//! Keys are bound to command lines. Hints and help read the live map, so they follow a rebinding.

mod key;
mod table;

pub use key::Key;
pub use table::{Action, Move, Verb};

use crate::repl::CommandError;
use crate::repl::command::{Command, Entry, nearest};
use crate::repl::report::aligned;
use table::{BINDINGS, Binding};

#[derive(Debug, Clone)]
pub struct Keymap(Vec<(Key, String)>);

#[derive(Debug, thiserror::Error)]
pub enum BindError {
    #[error(transparent)]
    Key(#[from] key::UnknownKey),
    #[error(transparent)]
    Command(#[from] CommandError),
}

fn bindings() -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().flat_map(|(_, bindings)| bindings.iter())
}

/// The names of the screen's own commands.
pub fn screen_commands() -> impl Iterator<Item = &'static str> {
    bindings()
        .filter(|binding| binding.action.is_some())
        .map(|binding| binding.command)
}

impl Action {
    /// `None` for a line that is the debugger's to carry out.
    pub fn named(line: &str) -> Option<Self> {
        bindings()
            .find(|binding| binding.command == line.trim())?
            .action
            .map(|(action, _)| action)
    }

    pub fn command(self) -> &'static str {
        bindings()
            .find(|binding| binding.action.is_some_and(|(action, _)| action == self))
            .map_or("", |binding| binding.command)
    }
}

impl Default for Keymap {
    fn default() -> Self {
        let keys = |binding: &'static Binding| {
            binding
                .keys
                .split(' ')
                .filter_map(|key| Some((key.parse().ok()?, binding.command.into())))
        };
        Self(bindings().flat_map(keys).collect())
    }
}

impl Keymap {
    /// An empty command frees the key.
    pub fn bind(&mut self, key: &str, command: &str) -> Result<(), BindError> {
        let key: Key = key.parse()?;
        match Command::parse(command) {
            _ if Action::named(command).is_some() => {}
            Err(CommandError::Unknown {
                what: "command",
                word,
                ..
            }) => {
                let nearest = nearest(
                    &word,
                    Entry::all()
                        .map(|entry| entry.name)
                        .chain(screen_commands()),
                );
                return Err(CommandError::Unknown {
                    what: "command",
                    word,
                    nearest,
                }
                .into());
            }
            other => drop(other?),
        }
        self.0.retain(|(bound, _)| *bound != key);
        if !command.trim().is_empty() {
            self.0.insert(0, (key, command.trim().into()));
        }
        Ok(())
    }

    pub fn command(&self, key: Key) -> Option<&str> {
        self.0
            .iter()
            .find(|(bound, _)| *bound == key)
            .map(|(_, command)| command.as_str())
    }

    pub fn keys(&self, command: &str) -> impl Iterator<Item = String> {
        self.0
            .iter()
            .filter(move |(_, bound)| bound == command)
            .map(|(key, _)| key.to_string())
    }

    /// The first key of a command, or else the command as it is typed.
    pub fn key(&self, command: &str) -> String {
        self.keys(command)
            .next()
            .unwrap_or_else(|| format!(":{command}"))
    }

    /// Under each heading, the keys, the command and what it does.
    pub fn table(&self) -> Vec<(&'static str, Vec<[String; 3]>)> {
        let row = |command: &str, about: &str| {
            [
                self.keys(command).collect::<Vec<_>>().join(" "),
                command.into(),
                about.into(),
            ]
        };
        let about = |command: &str| {
            Entry::named(command.split(' ').next().unwrap_or_default())
                .map_or("", |entry| entry.about)
        };
        let listed = |binding: &Binding| {
            row(
                binding.command,
                binding
                    .action
                    .map_or(about(binding.command), |(_, about)| about),
            )
        };
        let mut table: Vec<_> = BINDINGS
            .iter()
            .map(|(heading, group)| (*heading, group.iter().map(listed).collect()))
            .collect();
        let added = self
            .0
            .iter()
            .filter(|(_, command)| bindings().all(|binding| binding.command != command));
        let added: Vec<_> = added
            .map(|(_, command)| row(command, about(command)))
            .collect();
        table.extend((!added.is_empty()).then_some(("Your own", added)));
        table
    }

    pub fn help(&self) -> String {
        let mut rows = Vec::new();
        for (heading, bindings) in self.table() {
            rows.push(vec![heading.into()]);
            rows.extend(bindings.into_iter().map(|[keys, command, about]| {
                vec![
                    format!(
                        "  {}",
                        if keys.is_empty() {
                            format!(":{command}")
                        } else {
                            keys
                        }
                    ),
                    about,
                ]
            }));
        }
        aligned(rows).join("\n")
    }
}
