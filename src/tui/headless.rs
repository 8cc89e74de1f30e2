//! The screen with no terminal, for tests, benchmarks and the README's picture.

use std::path::Path;
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::keymap::{Key, Keymap};
use super::theme::{Palette, Theme};
use super::{Settings, draw};
use crate::debugger::{Debugger, Options};
use crate::program::{Error, Program};
use crate::repl::command::{COMMANDS, Entry};

/// The steps that are run ahead. The default would take too long to wait for.
const BUDGET: u64 = 200_000;

/// After each event it works until nothing is left to do, so a move that never ends needs a limit.
#[doc(hidden)]
pub struct Headless {
    app: App,
    area: Rect,
}

#[doc(hidden)]
impl Headless {
    /// With no theme, or one that cannot be loaded, the screen is drawn as under NO_COLOR.
    pub fn open(
        program: Program,
        theme: Option<&str>,
        width: u16,
        height: u16,
    ) -> Result<Self, Error> {
        let loaded = theme
            .and_then(|name| Theme::load(name, Path::new(""), Path::new(""), Palette::True).ok());
        let theme = loaded.unwrap_or_else(|| Theme::default_for(Palette::None));
        let settings = Settings {
            notices: Vec::new(),
            theme,
            keymap: Keymap::default(),
            is_mouse_on: true,
        };
        let options = Options {
            budget: BUDGET,
            ..Options::default()
        };
        let mut screen = Self {
            app: App::new(Debugger::start(program, options)?, settings),
            area: Rect::ZERO,
        };
        screen.resize(width, height);
        Ok(screen)
    }

    /// Under each heading, the default keys with their command and what it does.
    pub fn key_table() -> Vec<(&'static str, Vec<[String; 3]>)> {
        Keymap::default().table()
    }

    /// What `help` lists: under each heading, a command's usage, its short forms and what it does.
    pub fn command_table() -> Vec<(&'static str, Vec<[String; 3]>)> {
        let row = |entry: &Entry| [entry.usage(), entry.aliases.join(" "), entry.about.into()];
        COMMANDS
            .iter()
            .map(|(heading, entries)| (*heading, entries.iter().map(row).collect()))
            .collect()
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.area = Rect::new(0, 0, width, height);
        self.settle()
    }

    /// Keys as the configuration names them, with blanks between. A word that is no key is typed.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        for word in keys.split_ascii_whitespace() {
            match word.parse() {
                Ok(Key { code, modifiers }) => {
                    self.send(Event::Key(KeyEvent::new(code, modifiers)))
                }
                Err(_) => self.type_text(word),
            };
        }
        self
    }

    pub fn type_text(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |screen, character| {
            screen.send(Event::Key(KeyCode::Char(character).into()))
        })
    }

    /// Types a command at the prompt.
    pub fn command(&mut self, line: &str) -> &mut Self {
        self.press(":").type_text(line).press("enter")
    }

    pub fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
    }

    pub fn draw(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(self.area);
        self.app.prepare(self.area);
        draw::screen(&mut buffer, &self.app);
        buffer
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle()
    }

    fn settle(&mut self) -> &mut Self {
        self.app.terminal_request = None;
        self.app.model.check_files();
        loop {
            self.app.prepare(self.area);
            if !self.app.run_commands(Duration::MAX) && !self.app.work_in_background(Duration::MAX)
            {
                return self;
            }
        }
    }
}
