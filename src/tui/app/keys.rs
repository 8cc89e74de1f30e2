//! Where a key goes: to a question, to the prompt, or to the keymap. A prompt's keys never reach
//! the run.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::App;
use crate::debugger::Request;
use crate::repl::completions;
use crate::source::{decode_line, quote};
use crate::tui::keymap::{Key, Move, Verb, screen_commands};
use crate::tui::prompt::{Outcome, Purpose};
use crate::tui::theme::Role;
use crate::tui::viewport::Position;

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Mouse(mouse) if self.is_mouse_on => self.handle_mouse(mouse),
            Event::Paste(text) => {
                if let Some(line) = self.prompt_line.paste(&decode_line(text.into(), None)) {
                    self.model.debugger.answer_line(Some(line));
                }
            }
            _ => {}
        }
    }

    fn press(&mut self, event: KeyEvent) {
        let key = Key::from(event);
        let command = self.model.keymap.command(key).map(String::from);
        // Esc and a key that follows it closely arrive as that key with Alt.
        if let (KeyModifiers::ALT, KeyCode::Char(_), None) = (key.modifiers, key.code, &command) {
            self.press(KeyCode::Esc.into());
            return self.press(key.code.into());
        }
        self.messages.clear();
        self.bookmark = None;
        let is_global = key.modifiers == KeyModifiers::CONTROL
            && matches!(command.as_deref(), Some("suspend" | "redraw"));
        let is_asking = matches!(self.model.debugger.request(), Some(Request::Permission(_)));
        match (key.code, command.as_deref()) {
            (_, Some(command)) if is_global => self.command(command),
            _ if self.prompt_line.prompt().is_some() => self.press_at_prompt(event),
            (KeyCode::Char(answer @ ('y' | 'Y' | 'n' | 'N')), _) if is_asking => {
                let is_granted = answer.eq_ignore_ascii_case(&'y');
                self.model.debugger.answer_permission(is_granted);
            }
            (_, Some(command)) if !is_asking || matches!(command, "cancel" | "quit") => {
                self.command(command);
            }
            _ => {}
        }
    }

    fn press_at_prompt(&mut self, event: KeyEvent) {
        let view = self.model.view();
        let complete = |line: &str| completions(line, view, screen_commands());
        let Some((purpose, outcome)) = self.prompt_line.press(event, complete) else {
            return;
        };
        match (purpose, outcome) {
            (Purpose::Command, Outcome::Accepted(line)) => {
                self.workspace.close_viewer();
                self.command(&line);
            }
            (Purpose::Input, Outcome::Accepted(line)) => {
                self.model.debugger.answer_line(Some(line + "\n"));
            }
            (Purpose::Input, Outcome::EndOfInput) => self.model.debugger.answer_line(None),
            (Purpose::Input, Outcome::Cancelled) => self.pause(),
            (Purpose::Search { from }, Outcome::Edited(word)) => _ = self.search(from, &word),
            (Purpose::Search { from }, Outcome::Cancelled) => _ = self.search(from, ""),
            (Purpose::Search { from }, Outcome::Accepted(word)) => {
                // With no word, the last search is made again.
                let is_found = match word.as_str() {
                    "" => self.workspace.active().search_again(true, &self.model),
                    word => self.search(from, word),
                };
                self.end_search(is_found);
            }
            (Purpose::Pick, Outcome::Edited(word)) => _ = self.search(Position::default(), &word),
            (Purpose::Pick, Outcome::Arrow(rows)) => self.move_cursor(Move::Rows(rows)),
            (Purpose::Pick, Outcome::Accepted(_)) if self.respond(Verb::Open) => {}
            (Purpose::Pick, _) => self.workspace.close_list(),
            _ => {}
        }
    }

    fn search(&mut self, from: Position, word: &str) -> bool {
        self.workspace.active().search_from(from, word, &self.model)
    }

    pub(super) fn end_search(&mut self, is_found: bool) {
        if is_found {
            self.on_cursor_moved();
        } else {
            let needle = quote(&self.workspace.active().needle);
            self.say(format!("{needle} is not in this pane."), Role::Notice);
        }
    }
}
