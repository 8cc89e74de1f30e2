//! The screen: panes, keys, themes and the terminal.
//!
//! Invariant: it knows no language, and never waits for the engine.

mod app;
mod cells;

mod draw;
mod editor;
mod event_loop;
mod headless;
mod highlight;
mod keymap;
mod layout;
mod panel;
mod panes;
mod picker;
mod prompt;
mod terminal;
mod theme;
mod viewport;

pub use headless::Headless;
pub use keymap::{Key, Keymap};
pub use picker::Choice;
pub use theme::{Palette, Theme};

use std::io;

use crate::debugger::Debugger;
use app::App;
use terminal::Terminal;

pub struct Settings {
    pub theme: Theme,
    pub keymap: Keymap,
    pub is_mouse_on: bool,
    /// Messages to show when the debugger opens.
    pub notices: Vec<String>,
}

/// The terminal, taken over until this is dropped.
pub struct Screen {
    terminal: Terminal,
    settings: Settings,
}

impl Screen {
    pub fn take(settings: Settings) -> io::Result<Self> {
        Ok(Self {
            terminal: Terminal::take()?,
            settings,
        })
    }

    /// `None` if the user quits instead of choosing.
    pub fn pick(&mut self, samples: &[Choice]) -> io::Result<Option<Choice>> {
        picker::pick(&mut self.terminal, samples, &self.settings)
    }

    /// Runs the commands, and then what the user asks, until the user quits.
    pub fn debug(mut self, debugger: Debugger, commands: &[String]) -> io::Result<()> {
        let notices = std::mem::take(&mut self.settings.notices);
        let mut app = App::new(debugger, self.settings);
        if !notices.is_empty() {
            app.say(notices.join("\n"), theme::Role::Notice);
        }
        for command in commands {
            match keymap::Action::named(command) {
                Some(_) => app.command(command),
                None => app.repl.submit(command),
            }
        }
        event_loop::run(&mut self.terminal, app)
    }
}
