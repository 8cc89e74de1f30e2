//! Searching the focused pane, as the word is typed.

use super::App;
use crate::source::quote;
use crate::tui::panes::Verb;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::theme::Role;
use crate::tui::viewport::Position;

impl App {
    pub(super) fn begin_search(&mut self) {
        let from = self.focused().0.view.cursor;
        self.prompt = Some(Prompt::new(Purpose::Search { from }, ""));
    }

    /// Returns whether the pane has the word, or was filtered by it.
    pub(super) fn search_from(&mut self, from: Position, word: &str) -> bool {
        let (panel, debugger) = self.focused();
        panel.view.go_to(from);
        panel.needle = word.into();
        panel.pane.filter(word) || word.is_empty() || panel.search(true, debugger)
    }

    /// With an empty word, the last search is made again.
    pub(super) fn accept_search(&mut self, from: Position, word: &str) {
        if word.is_empty() {
            return self.search_again(true);
        }
        let is_found = self.search_from(from, word);
        self.report_search(is_found);
    }

    pub(super) fn search_again(&mut self, is_forward: bool) {
        let (panel, debugger) = self.focused();
        let is_found = panel.needle.is_empty() || panel.search(is_forward, debugger);
        self.report_search(is_found);
    }

    pub(super) fn end_search(&mut self) {
        let (panel, _) = self.focused();
        panel.pane.filter("");
        panel.needle.clear();
    }

    fn report_search(&mut self, is_found: bool) {
        if is_found {
            self.respond(Verb::Arrive);
        } else {
            let message = format!("{} is not in this pane.", quote(&self.focused().0.needle));
            self.say(message, Role::Notice);
        }
    }
}
