//! The line at the foot of the screen on which the user types, and the commands typed before.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::keymap::Key;
use super::viewport::Position;
use crate::debugger::View;
use crate::engine::Channel;
use crate::source::clip;

const MIN_LABEL_ROOM: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    /// Each change of the word searches again from this position.
    Search {
        from: Position,
    },
    /// A filter for the list, whose chosen row Enter opens.
    Pick,
    /// A line that the source has asked for.
    Input,
}

/// What a key came to. After the last three, the prompt is closed.
pub enum Outcome {
    Edited(String),
    /// Up or Down, as a number of rows.
    Arrow(isize),
    Accepted(String),
    Cancelled,
    EndOfInput,
}

pub struct Prompt {
    purpose: Purpose,
    pub label: String,
    pub input: Input,
    /// The lines that Tab cycles through, and the one that it is at.
    pub completions: Option<(Vec<String>, usize)>,
    /// While earlier commands are recalled: how far back, and what had been typed.
    recalled: Option<(usize, String)>,
}

#[derive(Default)]
pub struct PromptLine {
    prompt: Option<Prompt>,
    history: Vec<String>,
    /// What is left of a paste of several lines, for the next requests for input.
    pasted: String,
}

impl PromptLine {
    pub fn prompt(&self) -> Option<&Prompt> {
        self.prompt.as_ref()
    }

    pub fn open(&mut self, purpose: Purpose, text: &str) {
        let label = match purpose {
            Purpose::Command => ":",
            Purpose::Search { .. } => "/",
            Purpose::Pick => " filter> ",
            Purpose::Input => " input> ",
        };
        self.prompt = Some(Prompt {
            purpose,
            label: label.into(),
            input: Input::new(text.into()),
            completions: None,
            recalled: None,
        });
    }

    /// Opens the prompt with the question that the source has left on the console, clipped to
    /// `room`. Returns the answer at once if an earlier paste holds it.
    pub fn ask_for_input(&mut self, view: View<'_>, room: usize) -> Option<String> {
        let start = view.console_entries().last().map_or(0, |(end, _)| *end);
        let printed = &view.whole_output(Channel::Console).text[start..];
        let question = printed.rsplit('\n').next().unwrap_or_default().trim();
        self.open(Purpose::Input, "");
        if let Some(prompt) = self.prompt.as_mut().filter(|_| !question.is_empty()) {
            prompt.label = format!(" {} ", clip(question, room.max(MIN_LABEL_ROOM)));
        }
        let pasted = std::mem::take(&mut self.pasted);
        self.paste(&pasted)
    }

    /// A line ending answers a request for input, and then that line is returned. Any other prompt
    /// takes the first line, and waits for Enter.
    pub fn paste(&mut self, text: &str) -> Option<String> {
        let (prompt, split) = (self.prompt.as_mut()?, text.split_once('\n'));
        prompt.insert(split.map_or(text, |(line, _)| line));
        let (_, rest) = split.filter(|_| prompt.purpose == Purpose::Input)?;
        self.pasted = rest.into();
        Some(format!("{}\n", self.prompt.take()?.input.value()))
    }

    pub fn drop_pasted(&mut self) {
        self.pasted.clear();
    }

    /// `None` if no prompt is open. `complete` gives the completions of a command line.
    pub fn press(
        &mut self,
        event: KeyEvent,
        complete: impl FnOnce(&str) -> Vec<String>,
    ) -> Option<(Purpose, Outcome)> {
        let (prompt, key) = (self.prompt.as_mut()?, Key::from(event));
        let (purpose, is_empty) = (prompt.purpose, prompt.input.value().is_empty());
        let (is_command, is_input) = (purpose == Purpose::Command, purpose == Purpose::Input);
        let is_control = key.modifiers == KeyModifiers::CONTROL;
        let outcome = match key.code {
            KeyCode::Enter => Outcome::Accepted(prompt.input.value().into()),
            KeyCode::Esc => Outcome::Cancelled,
            KeyCode::Char('c') if is_control => Outcome::Cancelled,
            KeyCode::Backspace if is_empty && !is_input => Outcome::Cancelled,
            KeyCode::Char('d') if is_control && is_empty && is_input => Outcome::EndOfInput,
            KeyCode::Up if !is_command => return Some((purpose, Outcome::Arrow(-1))),
            KeyCode::Down if !is_command => return Some((purpose, Outcome::Arrow(1))),
            code => {
                match code {
                    KeyCode::Up | KeyCode::Down => {
                        prompt.recall(&self.history, code == KeyCode::Up)
                    }
                    KeyCode::Tab if is_command => {
                        prompt.complete(key.modifiers.is_empty(), complete)
                    }
                    KeyCode::Tab => prompt.insert("\t"),
                    _ => prompt.edit(event),
                }
                return Some((purpose, Outcome::Edited(prompt.input.value().into())));
            }
        };
        self.prompt = None;
        if let Outcome::Accepted(line) = &outcome
            && is_command
            && !line.trim().is_empty()
        {
            self.history.retain(|earlier| earlier != line);
            self.history.push(line.clone());
        }
        Some((purpose, outcome))
    }
}

impl Prompt {
    fn edit(&mut self, key: KeyEvent) {
        self.input.handle_event(&Event::Key(key));
        (self.completions, self.recalled) = (None, None);
    }

    fn insert(&mut self, text: &str) {
        for character in text.chars() {
            self.input.handle(InputRequest::InsertChar(character));
        }
    }

    /// Goes to an older or a newer command among those that start with what was typed.
    fn recall(&mut self, history: &[String], is_older: bool) {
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
    fn complete(&mut self, is_forward: bool, candidates: impl FnOnce(&str) -> Vec<String>) {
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
