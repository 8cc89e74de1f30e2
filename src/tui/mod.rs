//! The full-screen front end.
//!
//! `event_loop` owns the terminal and drives `app`, which turns keys into actions. `model` holds
//! the debugger, with the `annotations` and the `link` that are computed in the background. Each
//! of the `panes` turns the model into rows; `workspace` arranges them by `layout`, and `draw` puts
//! them in cells. The comment of `panes` says how to add one; a key is a row of `keymap::table`.
//!
//! Invariant: it knows no language, uses only the debugger's API, and never waits for the engine.

mod annotations;
mod app;
mod bookmark;
mod cells;
mod draw;
mod editor;
mod event_loop;
mod headless;
mod highlight;
mod job;
mod keymap;
mod layout;
mod link;
mod messages;
mod model;
mod navigation;
mod notices;
mod panel;
mod panes;
mod picker;
mod prompt;
mod terminal;
mod theme;
mod timeline;
mod viewport;
mod workspace;

pub use headless::Headless;
pub use keymap::{Key, Keymap};
pub use picker::Menu;
pub use theme::{Palette, Theme};

use std::io;

use crate::debugger::Debugger;
use crate::engine::{Language, Sample};
use crate::repl::report::aligned;
use app::App;
use terminal::Terminal;

pub type Choice = (&'static Language, &'static Sample);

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

    /// The index of the row that the user chooses; `None` if the user quits instead.
    pub fn choose(&mut self, menu: &Menu<'_>) -> io::Result<Option<usize>> {
        picker::pick(&mut self.terminal, menu, &self.settings)
    }

    /// The sample that the user chooses; `None` if the user quits instead.
    pub fn pick(&mut self, samples: &[Choice]) -> io::Result<Option<Choice>> {
        let cells = |(language, sample): &Choice| {
            Vec::from([sample.name, language.title, sample.about].map(String::from))
        };
        let previews = samples.iter().map(|(_, own)| (own.name, own.text));
        let menu = Menu {
            heading: "choose a sample, or open your own file with: macrodbg FILE",
            title: "Samples",
            rows: aligned(samples.iter().map(cells)),
            previews: previews.collect(),
        };
        Ok(self.choose(&menu)?.map(|index| samples[index]))
    }

    /// Runs the commands, and then what the user asks, until the user quits.
    pub fn debug(mut self, debugger: Debugger, commands: &[String]) -> io::Result<()> {
        let mut app = App::new(debugger, self.settings);
        for command in commands {
            app.initial_command(command);
        }
        event_loop::run(&mut self.terminal, app)
    }
}
