//! All that the panes show: the debugger, and what the screen has computed or collected beside it.

use std::collections::VecDeque;

use super::annotations::Annotations;
use super::keymap::Keymap;
use super::link::{Anchor, Link};
use crate::debugger::analysis::{Cutoff, Extent};
use crate::debugger::{Debugger, View};
use crate::repl::Repl;

/// The oldest lines of the log make room for more than these.
const MAX_LOG: usize = 10_000;

pub struct Model {
    pub debugger: Debugger,
    pub repl: Repl,
    pub keymap: Keymap,
    pub annotations: Annotations,
    pub link: Link,
    pub hides_blank_lines: bool,
    /// It grows whenever the run has moved or another frame is selected.
    pub revision: u64,
    /// That of the debugger when the annotations were started.
    generation: usize,
    /// The name of a source that has changed on disk.
    changed_file: Option<String>,
    log: VecDeque<String>,
    /// The step at which [`Model::ask_for_library_command`] last asked.
    asked_at: Option<u64>,
}

impl Model {
    pub fn new(debugger: Debugger, keymap: Keymap) -> Self {
        Self {
            generation: debugger.generation(),
            changed_file: None,
            debugger,
            repl: Repl::default(),
            keymap,
            annotations: Annotations::default(),
            link: Link::default(),
            hides_blank_lines: false,
            revision: 0,
            log: VecDeque::new(),
            asked_at: None,
        }
    }

    pub fn view(&self) -> View<'_> {
        self.debugger.view()
    }

    /// Whether a command is running or queued.
    pub fn is_busy(&self) -> bool {
        self.repl.is_busy(&self.debugger)
    }

    /// If the program has been reloaded, drops what was computed for the old run and returns true.
    pub fn notice_reload(&mut self) -> bool {
        let is_reloaded = self.generation != self.debugger.generation();
        if is_reloaded {
            self.generation = self.debugger.generation();
            (self.annotations, self.link) = Default::default();
            (self.changed_file, self.asked_at) = (None, None);
        }
        is_reloaded
    }

    pub fn changed_file(&self) -> Option<&str> {
        self.changed_file.as_deref()
    }

    /// Checks the sources on disk. Returns whether [`Model::changed_file`] is different now.
    pub fn check_files(&mut self) -> bool {
        let changed = self.view().changed_file();
        let name = changed.map(|text| text.buffer().short_name().into_owned());
        std::mem::replace(&mut self.changed_file, name) != self.changed_file
    }

    /// Starts the search for the other end of a link, unless that is the present one.
    pub fn set_anchor(&mut self, anchor: Option<Anchor>) {
        if self.link.anchor() != anchor.as_ref() {
            self.link = anchor.map(Link::new).unwrap_or_default();
        }
    }

    /// The lines that log points have printed, the oldest first.
    pub fn log(&self) -> &VecDeque<String> {
        &self.log
    }

    pub fn add_to_log(&mut self, message: &str) {
        self.log.extend(message.split('\n').map(String::from));
        self.log.drain(..self.log.len().saturating_sub(MAX_LOG));
    }

    /// A run with a system library often needs a shell command before it writes anything, as for a
    /// version number. So the user is asked at once, and once. Returns whether that was done now.
    pub fn ask_for_library_command(&mut self) -> bool {
        let view = self.debugger.view();
        let is_due = matches!(view.extent(), Extent::Cut(Cutoff::Command(_)))
            && view.files().any(|file| view.is_library(file.buffer()))
            && self.asked_at.replace(view.furthest()) != Some(view.furthest());
        if is_due {
            self.unblock();
        }
        is_due
    }

    /// Asks for the input or permission that blocks running ahead, and resets the stale link.
    pub fn unblock(&mut self) {
        self.link = Link::default();
        self.debugger.unblock();
    }
}
