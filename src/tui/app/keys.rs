//! Where a key goes: to a question, to the prompt, or to the keymap. A prompt's keys never reach the run.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::App;
use crate::debugger::Request;
use crate::repl::completions;
use crate::tui::keymap::Key;
use crate::tui::keymap::screen_commands;
use crate::tui::prompt::{Prompt, Purpose};

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Mouse(mouse) if self.is_mouse_on => self.point(mouse),
            Event::Paste(text) => self.paste(text),
            _ => {}
        }
    }

    fn press(&mut self, event: KeyEvent) {
        let key = Key::from(event);
        // Esc and a key that follows it closely arrive as that key with Alt.
        if key.modifiers == KeyModifiers::ALT
            && matches!(key.code, KeyCode::Char(_))
            && self.keymap.command(key).is_none()
        {
            self.press(KeyCode::Esc.into());
            return self.press(key.code.into());
        }
        self.messages.clear();
        let command = self.keymap.command(key).map(String::from);
        let is_urgent = key.modifiers == KeyModifiers::CONTROL
            && matches!(command.as_deref(), Some("suspend" | "redraw"));
        let is_asking = matches!(self.debugger.request(), Some(Request::Permission(_)));
        match (self.prompt.take_if(|_| !is_urgent), key.code, command) {
            (Some(prompt), ..) => self.type_at(prompt, event),
            (None, KeyCode::Char('y' | 'Y'), _) if is_asking => {
                self.debugger.answer_permission(true)
            }
            (None, KeyCode::Char('n' | 'N'), _) if is_asking => {
                self.debugger.answer_permission(false)
            }
            (None, _, Some(command))
                if is_asking && !is_urgent && !matches!(command.as_str(), "cancel" | "quit") => {}
            (None, _, Some(command)) => self.command(&command),
            (None, _, None) => {}
        }
    }

    fn type_at(&mut self, mut prompt: Prompt, event: KeyEvent) {
        let (key, purpose, is_empty) = (
            Key::from(event),
            prompt.purpose,
            prompt.input.value().is_empty(),
        );
        let is_control = key.modifiers == KeyModifiers::CONTROL;
        match key.code {
            KeyCode::Enter => return self.accept(purpose, prompt.input.value()),
            KeyCode::Esc => return self.abandon(purpose),
            KeyCode::Char('c') if is_control => return self.abandon(purpose),
            KeyCode::Backspace if is_empty && purpose != Purpose::Input => {
                return self.abandon(purpose);
            }
            KeyCode::Char('d') if is_control && is_empty && purpose == Purpose::Input => {
                return self.debugger.answer_line(None);
            }
            KeyCode::Up | KeyCode::Down if purpose == Purpose::Command => {
                prompt.recall(&self.history, key.code == KeyCode::Up)
            }
            KeyCode::Tab if purpose == Purpose::Command => {
                prompt.complete(key.modifiers.is_empty(), |line| {
                    completions(line, self.debugger.view(), screen_commands())
                });
            }
            KeyCode::Tab => prompt.paste("\t"),
            _ => prompt.edit(event),
        }
        if let Purpose::Search { from } = purpose {
            self.search_from(from, prompt.input.value());
        }
        self.prompt = Some(prompt);
    }

    fn accept(&mut self, purpose: Purpose, line: &str) {
        match purpose {
            Purpose::Input => self.debugger.answer_line(Some(format!("{line}\n"))),
            Purpose::Search { from } => self.accept_search(from, line),
            Purpose::Command if line.trim().is_empty() => {}
            Purpose::Command => {
                self.history.retain(|earlier| earlier != line);
                self.history.push(line.into());
                self.viewer = None;
                self.command(line);
            }
        }
    }

    fn abandon(&mut self, purpose: Purpose) {
        match purpose {
            Purpose::Input => self.pause(),
            Purpose::Search { from } => {
                self.search_from(from, "");
            }
            Purpose::Command => {}
        }
    }
}
