//! Ties the screen together: it takes events, runs commands and schedules the background work.
//! It never touches the terminal.
//!
//! The state is in the parts: [`Model`], [`Workspace`], [`PromptLine`] and [`Messages`]. `keys` and
//! `mouse` turn events into actions, and `actions` carries them out.

mod actions;
mod keys;
mod mouse;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::Settings;
use super::bookmark::Bookmark;
use super::layout::PaneId;
use super::messages::Messages;
use super::model::Model;
use super::navigation;
use super::notices::{self, Notice};
use super::panes::Viewer;
use super::prompt::PromptLine;
use super::theme::{Role, Theme};
use super::workspace::Workspace;
use crate::debugger::{Debugger, Request};
use crate::repl::Reply;

/// What only the owner of the terminal can do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TerminalRequest {
    Quit,
    Suspend,
    Redraw,
    Edit(PathBuf, usize),
}

/// The bands of the screen, as they were last laid out.
#[derive(Default)]
pub struct Areas {
    pub header: Rect,
    pub notices: Rect,
    pub body: Rect,
    pub footer: Rect,
}

pub struct App {
    pub model: Model,
    pub workspace: Workspace,
    pub prompt_line: PromptLine,
    pub messages: Messages,
    pub theme: Rc<Theme>,
    pub is_mouse_on: bool,
    pub areas: Areas,
    pub notices: Vec<Notice>,
    pub terminal_request: Option<TerminalRequest>,
    /// The user's place, from a reload until it has been restored.
    bookmark: Option<Bookmark>,
}

impl App {
    pub fn new(debugger: Debugger, settings: Settings) -> Self {
        let (theme, model) = (
            Rc::new(settings.theme),
            Model::new(debugger, settings.keymap),
        );
        let mut app = Self {
            workspace: Workspace::new(&model, &theme),
            model,
            prompt_line: PromptLine::default(),
            messages: Messages::default(),
            theme,
            is_mouse_on: settings.is_mouse_on,
            areas: Areas::default(),
            notices: Vec::new(),
            terminal_request: None,
            bookmark: None,
        };
        if !settings.notices.is_empty() {
            app.say(settings.notices.join("\n"), Role::Notice);
        }
        app
    }

    /// Runs the queued commands for about this long. Returns whether there were any.
    pub fn run_commands(&mut self, time: Duration) -> bool {
        let (started, was_busy) = (Instant::now(), self.model.is_busy());
        while self.model.is_busy() && self.terminal_request.is_none() {
            let Model { repl, debugger, .. } = &mut self.model;
            let reply = repl.work(debugger, time.saturating_sub(started.elapsed()));
            self.receive(reply);
            if started.elapsed() >= time {
                break;
            }
        }
        was_busy
    }

    /// Does background work for about this long. Returns whether there was any.
    pub fn work_in_background(&mut self, time: Duration) -> bool {
        let started = Instant::now();
        let mut has_worked = false;
        while !self.model.is_busy()
            && self.model.debugger.request().is_none()
            && (!has_worked || started.elapsed() < time)
            && self.do_background_slice()
        {
            has_worked = true;
        }
        has_worked
    }

    /// What the user is waiting for comes first.
    fn do_background_slice(&mut self) -> bool {
        let model = &mut self.model;
        if self.workspace.work(&mut model.debugger) {
            return true;
        }
        if model.link.poll(&mut model.debugger) {
            if !model.link.is_pending() {
                navigation::show_other_end(&mut self.workspace, model);
            }
            return true;
        }
        let had_changes = model.annotations.changes().is_some();
        let has_worked =
            model.ask_for_library_command() || model.annotations.work(&mut model.debugger);
        if let Some(summary) = navigation::change_summary(model).filter(|_| !had_changes) {
            self.say(summary, Role::Text);
        }
        has_worked
    }

    /// Lays the screen out, and brings the panes in view up to date.
    pub fn prepare(&mut self, screen: Rect) {
        self.notices = notices::rows(&self.model, screen.as_size());
        let heights = [
            Length(1),
            Length(self.notices.len() as u16),
            Fill(1),
            Length(1),
        ];
        let [header, notices, body, footer] = Layout::vertical(heights).areas(screen);
        self.areas = Areas {
            header,
            notices,
            body,
            footer,
        };
        self.bookmark
            .take_if(|bookmark| !bookmark.restore(&mut self.workspace, &self.model));
        self.workspace.prepare(body, &self.model);
    }

    /// A text that is too long for a message gets a viewer.
    pub fn say(&mut self, text: impl Into<String>, role: Role) {
        let width = self.areas.body.width.into();
        if let Err(text) = self.messages.push(text.into(), role, width) {
            self.workspace
                .open_viewer(Viewer::new("Reply".into(), text));
        }
    }

    fn receive(&mut self, reply: Option<Reply>) {
        if self.model.notice_reload() {
            self.workspace.reset(&self.model, &self.theme);
        }
        let debugger = &self.model.debugger;
        match reply {
            Some(Reply::Text(text)) => self.say(text, Role::Text),
            Some(Reply::Logged(text)) => self.log(text),
            Some(Reply::Refused(error)) => self.say(error.to_string(), Role::Error),
            Some(Reply::Quit) => self.terminal_request = Some(TerminalRequest::Quit),
            Some(Reply::Stopped | Reply::Started) => self.on_stop(),
            Some(Reply::Selected) => self.model.revision += 1,
            None if debugger.is_moving() => self.model.revision += 1,
            // The variables pane evaluates the displays itself.
            Some(Reply::Displays(_)) | None => {}
        }
        self.prompt_if_asked();
    }

    fn log(&mut self, message: String) {
        self.model.add_to_log(&message);
        self.workspace.bring_forward(PaneId::Log);
        if self.workspace.slots().len() == 1 {
            self.say(message, Role::Text);
        }
    }

    fn on_stop(&mut self) {
        self.prompt_line.drop_pasted();
        self.model.revision += 1;
        self.workspace.suggest_for_stop(&self.model);
        // While the user goes through the hops of an origin, its marks stay.
        if self.workspace.focus() != PaneId::List {
            self.model.set_anchor(None);
        }
    }

    /// Opens the prompt if the run needs a line of input.
    fn prompt_if_asked(&mut self) {
        if self.model.debugger.request() == Some(&Request::Line) {
            let room = usize::from(self.areas.footer.width / 2);
            if let Some(line) = self.prompt_line.ask_for_input(self.model.view(), room) {
                self.model.debugger.answer_line(Some(line));
            }
        }
    }
}
