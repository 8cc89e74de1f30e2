//! The line at the foot of the screen on which the user types, and the commands typed before.

use crossterm::event::{Event, KeyEvent};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::viewport::Position;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    /// Each change of the word searches anew from this place.
    Search {
        from: Position,
    },
    /// A line that the source has asked for.
    Input,
}

pub struct Prompt {
    pub purpose: Purpose,
    pub label: String,
    pub input: Input,
    /// The lines that Tab goes round, and the one that it is at.
    pub completions: Option<(Vec<String>, usize)>,
    /// While earlier commands are recalled: how far back, and what had been typed.
    recalled: Option<(usize, String)>,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        let label = match purpose {
            Purpose::Command => ":",
            Purpose::Search { .. } => "/",
            Purpose::Input => " input> ",
        };
        Self {
            purpose,
            label: label.into(),
            input: Input::new(text.into()),
            completions: None,
            recalled: None,
        }
    }

    pub fn edit(&mut self, key: KeyEvent) {
        self.input.handle_event(&Event::Key(key));
        (self.completions, self.recalled) = (None, None);
    }

    pub fn paste(&mut self, text: &str) {
        for character in text.chars() {
            self.input.handle(InputRequest::InsertChar(character));
        }
    }

    /// Goes to an older or a newer command among those that start with what was typed.
    pub fn recall(&mut self, history: &[String], is_older: bool) {
        let (back, typed) = self
            .recalled
            .take()
            .unwrap_or_else(|| (0, self.input.value().into()));
        let lines: Vec<&String> = std::iter::once(&typed)
            .chain(history.iter().rev().filter(|line| line.starts_with(&typed)))
            .collect();
        let back = if is_older {
            (back + 1).min(lines.len() - 1)
        } else {
            back.saturating_sub(1)
        };
        self.input = Input::new(lines[back].clone());
        (self.completions, self.recalled) = (None, Some((back, typed)));
    }

    /// Goes to the next completion, or to the previous.
    pub fn complete(&mut self, is_forward: bool, candidates: impl FnOnce(&str) -> Vec<String>) {
        let (lines, at) = match self.completions.take() {
            Some((lines, at)) => {
                let at = (at + if is_forward { 1 } else { lines.len() - 1 }) % lines.len();
                (lines, at)
            }
            None => (candidates(self.input.value()), 0),
        };
        if let Some(line) = lines.get(at) {
            self.input = Input::new(line.clone());
            self.completions = (lines.len() > 1).then_some((lines, at));
        }
    }
}
