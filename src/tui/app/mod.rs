//! The state of the screen. It takes events and gives the debugger time; it never touches the terminal.

mod actions;
mod input;
mod keys;
mod mouse;
mod notices;
mod search;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::Settings;
use super::keymap::Keymap;
use super::layout::{self, Needs, Slot};
use super::panel::Panel;
use super::panes::{PaneId, Viewer};
use super::prompt::Prompt;
use super::theme::{Role, Theme};
use crate::debugger::{Debugger, Reason, Request};
use crate::engine::StepKind;
use crate::repl::{Repl, Reply};

/// A reply that has more rows than this gets a view of its own.
const MESSAGE_ROWS: usize = 3;

/// What only the owner of the terminal can do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Errand {
    Quit,
    Suspend,
    Redraw,
    Edit(PathBuf, usize),
}

/// Where things were last laid out.
#[derive(Default)]
pub struct Areas {
    pub header: Rect,
    pub notices: Rect,
    pub body: Rect,
    pub footer: Rect,
    /// Each with the tab that it shows.
    pub slots: Vec<(Slot, PaneId)>,
}

pub struct App {
    pub debugger: Debugger,
    pub repl: Repl,
    pub theme: Rc<Theme>,
    pub keymap: Keymap,
    pub is_mouse_on: bool,
    /// In the order of [`PaneId::ALL`].
    panels: Vec<Panel>,
    pub focus: PaneId,
    pub is_zoomed: bool,
    /// The panes that were asked for, the latest first. A slot shows the first of its tabs.
    recent: Vec<PaneId>,
    /// A pane that this stop brings forward, without the user's asking.
    suggested: Option<PaneId>,
    pub viewer: Option<Panel>,
    pub prompt: Option<Prompt>,
    history: Vec<String>,
    /// What is left of a paste of several lines, for the next requests for input.
    pasted: String,
    /// The replies since the last key.
    pub messages: Vec<(String, Role)>,
    /// The rows under the header.
    pub notices: Vec<(String, Role)>,
    changed_file: Option<String>,
    pub areas: Areas,
    pub errand: Option<Errand>,
    /// It grows whenever the panes may have something new to show.
    revision: u64,
    generation: usize,
}

impl App {
    pub fn new(debugger: Debugger, settings: Settings) -> Self {
        let theme = Rc::new(settings.theme);
        Self {
            panels: PaneId::ALL
                .iter()
                .map(|id| Panel::new(id.create(&debugger, &theme)))
                .collect(),
            generation: debugger.generation(),
            debugger,
            repl: Repl::default(),
            theme,
            keymap: settings.keymap,
            is_mouse_on: settings.is_mouse_on,
            focus: PaneId::Source,
            is_zoomed: false,
            recent: PaneId::ALL.into(),
            suggested: None,
            viewer: None,
            prompt: None,
            history: Vec::new(),
            pasted: String::new(),
            messages: Vec::new(),
            notices: Vec::new(),
            changed_file: None,
            areas: Areas::default(),
            errand: None,
            revision: 0,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.repl.is_busy(&self.debugger)
    }

    pub fn panel(&self, id: PaneId) -> &Panel {
        &self.panels[id as usize]
    }

    /// The panel that keys go to, and the debugger to go with it.
    fn focused(&mut self) -> (&mut Panel, &Debugger) {
        (
            self.viewer
                .as_mut()
                .unwrap_or(&mut self.panels[self.focus as usize]),
            &self.debugger,
        )
    }

    /// Runs commands and surveys for about this long. Returns whether there was anything to do.
    pub fn work(&mut self, time: Duration) -> bool {
        let started = Instant::now();
        let mut has_worked = false;
        while self.errand.is_none() && (!has_worked || started.elapsed() < time) {
            if self.is_busy() {
                let reply = self
                    .repl
                    .work(&mut self.debugger, time.saturating_sub(started.elapsed()));
                self.take(reply);
            } else if !self
                .areas
                .slots
                .iter()
                .any(|(_, id)| self.panels[*id as usize].work(&mut self.debugger))
            {
                break;
            }
            has_worked = true;
        }
        has_worked
    }

    /// Returns whether a source has changed on disk, or changed back, since the last look.
    pub fn look_at_files(&mut self) -> bool {
        let changed = self
            .debugger
            .view()
            .changed_file()
            .map(|text| text.buffer().short_name().into_owned());
        std::mem::replace(&mut self.changed_file, changed) != self.changed_file
    }

    pub fn has_changed_file(&self) -> bool {
        self.debugger.view().changed_file().is_some()
    }

    /// Lays the screen out, and brings the panes in view up to date.
    pub fn prepare(&mut self, screen: Rect) {
        self.notices = self.notices_for(screen);
        let notices = Constraint::Length(self.notices.len() as u16);
        let [header, notices, body, footer] = Layout::vertical([
            Constraint::Length(1),
            notices,
            Constraint::Fill(1),
            Constraint::Length(1),
        ])
        .areas(screen);
        let view = self.debugger.view();
        let needs = Needs {
            focus: self.focus,
            is_zoomed: self.is_zoomed,
            has_console: !view
                .whole_output(crate::engine::Channel::Console)
                .text
                .is_empty()
                || !view.console_entries().is_empty(),
            shows_match: self.tab_of(&[PaneId::Variables, PaneId::Names, PaneId::Match])
                == PaneId::Match,
        };
        let slots = layout::arrange(body, needs)
            .into_iter()
            .map(|slot| (slot, self.tab_of(slot.tabs)))
            .collect();
        self.areas = Areas {
            header,
            notices,
            body,
            footer,
            slots,
        };
        for (slot, id) in &self.areas.slots {
            self.panels[*id as usize].prepare(
                &mut self.debugger,
                self.revision,
                slot.inner().as_size(),
            );
        }
        let size = self.viewer_area().inner(Margin::new(1, 1)).as_size();
        if let Some(viewer) = &mut self.viewer {
            viewer.prepare(&mut self.debugger, 0, size);
        }
    }

    pub fn viewer_area(&self) -> Rect {
        self.areas.body.centered_horizontally(Constraint::Max(110))
    }

    fn tab_of(&self, tabs: &[PaneId]) -> PaneId {
        let wanted = [self.focus]
            .into_iter()
            .chain(self.suggested)
            .chain(self.recent.iter().copied());
        wanted
            .into_iter()
            .find(|id| tabs.contains(id))
            .unwrap_or(self.focus)
    }

    fn set_focus(&mut self, id: PaneId) {
        self.focus = id;
        self.viewer = None;
        self.recent.retain(|&other| other != id);
        self.recent.insert(0, id);
        let shares_slot = |other: &mut PaneId| {
            self.areas
                .slots
                .iter()
                .any(|(slot, _)| slot.tabs.contains(other) && slot.tabs.contains(&id))
        };
        self.suggested.take_if(shares_slot);
    }

    fn take(&mut self, reply: Option<Reply>) {
        if self.generation != self.debugger.generation() {
            self.start_anew();
        }
        match reply {
            Some(Reply::Text(text) | Reply::Logged(text)) => self.say(text, Role::Text),
            Some(Reply::Refused(error)) => self.say(error.to_string(), Role::Error),
            Some(Reply::Quit) => self.errand = Some(Errand::Quit),
            Some(Reply::Stopped | Reply::Started) => self.note_stop(),
            Some(Reply::Selected | Reply::Displays(_)) | None => self.revision += 1,
        }
        if self.debugger.request() == Some(&Request::Line) {
            self.ask_for_line();
        }
    }

    /// After a reload, nothing that the panes hold is true any more.
    fn start_anew(&mut self) {
        self.generation = self.debugger.generation();
        self.changed_file = None;
        for (panel, id) in self.panels.iter_mut().zip(PaneId::ALL) {
            *panel = Panel::new(id.create(&self.debugger, &self.theme));
        }
    }

    fn note_stop(&mut self) {
        self.pasted.clear();
        self.revision += 1;
        let moment = self.debugger.view().step_info();
        let is_about_match = moment.kind == Some(StepKind::Match) || moment.error.is_some();
        self.suggested = match self.debugger.view().stop().reason {
            Reason::Loop(_) => Some(PaneId::Loop),
            _ if is_about_match && !self.debugger.view().matches(1).is_empty() => {
                Some(PaneId::Match)
            }
            _ => None,
        };
    }

    /// The oldest replies make room for a new one.
    pub fn say(&mut self, text: String, role: Role) {
        let width = usize::from(self.areas.body.width).max(60) - 2;
        let rows = |text: &str| {
            text.lines()
                .take(MESSAGE_ROWS + 1)
                .map(|line| line.len() / width + 1)
                .sum::<usize>()
        };
        if rows(&text) > MESSAGE_ROWS {
            return self.open(Viewer::new("Reply".into(), text));
        }
        self.messages.push((text, role));
        while self
            .messages
            .iter()
            .map(|(text, _)| rows(text))
            .sum::<usize>()
            > MESSAGE_ROWS
        {
            self.messages.remove(0);
        }
    }

    fn open(&mut self, viewer: Viewer) {
        self.viewer = Some(Panel::new(Box::new(viewer)));
    }
}
