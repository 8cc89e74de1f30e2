//! What the screen's own commands do.

use super::{App, Errand};
use crate::debugger::{Breakpoint, HitAction, Trigger};
use crate::repl::command::{BreakpointNumber, Catchable, Command, Location, Update};
use crate::repl::report::help;
use crate::tui::keymap::{Action, Move};
use crate::tui::panes::{Effect, PaneId, Verb, Viewer};
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::theme::Role;
use crate::tui::viewport::Position;

impl App {
    /// Carries out a command of the screen, or hands one to the debugger.
    pub fn command(&mut self, line: &str) {
        match Action::named(line) {
            Some(action) => self.act(action),
            // It must not wait behind a run that never ends.
            None if matches!(Command::parse(line), Ok(Some(Command::Quit))) => {
                self.errand = Some(Errand::Quit)
            }
            None if let Ok(line) = line.trim().parse::<usize>() => {
                self.set_focus(PaneId::Source);
                self.focused()
                    .0
                    .view
                    .go_to(Position::row(line.saturating_sub(1)));
            }
            None => {
                self.viewer = None;
                self.repl.submit(line);
            }
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::AtCursor(Verb::Open | Verb::View) | Action::Keys if self.viewer.is_some() => {
                self.viewer = None
            }
            Action::AtCursor(Verb::Toggle) if self.viewer.is_some() => self.go(Move::HalfPages(2)),
            Action::AtCursor(_) if self.viewer.is_some() => {}
            Action::AtCursor(verb) => self.act_at_cursor(verb),
            Action::Move(way) => self.go(way),
            Action::Focus(id) => self.set_focus(id),
            Action::FocusNext(by) => {
                let count = PaneId::ALL.len();
                self.set_focus(
                    PaneId::ALL[(self.focus as usize + count).saturating_add_signed(by) % count],
                );
            }
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Search => self.begin_search(),
            Action::SearchAgain { is_forward } => self.search_again(is_forward),
            Action::Prompt(start) => self.prompt = Some(Prompt::new(Purpose::Command, start)),
            Action::ShowError => self.show_error(),
            Action::Edit => self.edit(),
            Action::ToggleMouse => {
                self.is_mouse_on = !self.is_mouse_on;
                self.say(
                    if self.is_mouse_on {
                        "The mouse is on."
                    } else {
                        "The mouse is off: text can be selected."
                    }
                    .into(),
                    Role::Text,
                );
            }
            Action::Keys => {
                let text = format!(
                    "{}\n\nCommands, typed after {}\n\n{}",
                    self.keymap.help(),
                    self.keymap.key("command"),
                    help::overview()
                );
                self.open(Viewer::new("Keys and commands".into(), text).with_headings());
            }
            Action::Cancel => self.cancel(),
            Action::Suspend => self.errand = Some(Errand::Suspend),
            Action::Redraw => self.errand = Some(Errand::Redraw),
        }
    }

    /// Undoes the innermost thing that is going on.
    fn cancel(&mut self) {
        if self.is_busy() || self.debugger.request().is_some() {
            self.pause();
        } else if !self.focused().0.needle.is_empty() {
            self.end_search();
        } else if self.viewer.is_some() {
            self.viewer = None;
        } else if self.is_zoomed {
            self.is_zoomed = false;
        } else {
            self.set_focus(PaneId::Source);
            self.revision += 1;
            self.say(
                format!(
                    "The source is at the present step. {} quits.",
                    self.keymap.key("quit")
                ),
                Role::Muted,
            );
        }
    }

    pub(super) fn pause(&mut self) {
        self.repl.interrupt(&mut self.debugger);
        self.note_stop();
    }

    fn go(&mut self, way: Move) {
        let is_scrolled = self.viewer.is_some();
        let (panel, debugger) = self.focused();
        let row = panel.view.cursor.row;
        panel.go(way, is_scrolled, debugger);
        if panel.view.cursor.row != row && !debugger.is_moving() {
            self.respond(Verb::Arrive);
        }
    }

    fn act_at_cursor(&mut self, verb: Verb) {
        if verb == Verb::OtherFile {
            self.set_focus(PaneId::Source);
        }
        if self.respond(verb) {
            return;
        }
        let (panel, debugger) = self.focused();
        match verb {
            Verb::View if let Some(row) = panel.bare_row(debugger, panel.view.cursor.row) => {
                let viewer = Viewer::new(panel.pane.title().into(), row.text.into_owned());
                self.open(viewer);
            }
            Verb::Why if self.focus != PaneId::Output => {
                self.set_focus(PaneId::Output);
                self.say(
                    format!(
                        "Move to a character of the output, and press {} again.",
                        self.keymap.key("why-here")
                    ),
                    Role::Text,
                );
            }
            Verb::Break | Verb::Until if self.focus == PaneId::Source => {
                self.say(
                    "A macro built this text, so its lines take no breakpoint.".into(),
                    Role::Notice,
                );
            }
            _ => self.say(
                format!(
                    "There is nothing here for {} to do.",
                    Action::AtCursor(verb).command()
                ),
                Role::Muted,
            ),
        }
    }

    /// Returns whether the focused pane made anything of the verb.
    pub(super) fn respond(&mut self, verb: Verb) -> bool {
        let (panel, debugger) = self.focused();
        let Some(effect) = panel.pane.respond(verb, panel.view.cursor, debugger) else {
            return false;
        };
        match effect {
            Effect::Command(line) => self.repl.submit(&line),
            Effect::Toggle(trigger) => self.toggle(trigger),
            Effect::View { title, text } => self.open(Viewer::new(title, text)),
            Effect::Cursor(cursor) => panel.view.go_to(cursor),
            Effect::Show(text) => {
                let source = &mut self.panels[PaneId::Source as usize];
                if let Some(cursor) = source.pane.show(&text) {
                    source.view.go_to(cursor);
                }
                if self.areas.slots.iter().all(|(_, id)| *id != PaneId::Source) {
                    self.set_focus(PaneId::Source);
                }
            }
            Effect::Done => {}
        }
        true
    }

    fn toggle(&mut self, trigger: Trigger) {
        let (condition, action) = (None, HitAction::Stop);
        let set = |location| Command::Break {
            location: Some(location),
            condition,
            action,
        };
        self.repl
            .enqueue(match (self.debugger.find_breakpoint(&trigger), trigger) {
                (Some(Breakpoint { number, .. }), _) => {
                    Command::Update(Update::Delete, vec![BreakpointNumber::Given(*number)])
                }
                (None, Trigger::Name(name)) => set(Location::Name(name)),
                (None, Trigger::Line(line)) => set(Location::Line(Some(line.file), line.line)),
                (None, Trigger::Watch(name)) => Command::Watch(name, None),
                (None, Trigger::Error) => Command::Catch(Catchable::Errors, true),
                (None, Trigger::Warning) => Command::Catch(Catchable::Warnings, true),
            });
    }

    fn show_error(&mut self) {
        let recording = self.debugger.view();
        match recording
            .step_info()
            .error
            .as_ref()
            .or(recording.errors().last())
        {
            Some(error) => self.open(Viewer::new("Error".into(), error.render(false))),
            None => self.say("There is no error so far.".into(), Role::Text),
        }
    }

    /// The line in view; or, in text that has no file, the innermost call that has one.
    fn edit(&mut self) {
        let (source, machine) = (self.panel(PaneId::Source), self.debugger.view());
        let shown = source.pane.place(source.view.cursor);
        let calls = (0..machine.depth()).map(|frame| machine.frame(frame).place);
        let mut places = shown.iter().map(|text| text.span()).chain(calls);
        self.errand =
            places.find_map(|place| Some(Errand::Edit(place.buffer.path()?.into(), place.line())));
        if self.errand.is_none() {
            self.say(
                "This text has no file. `macrodbg samples NAME` prints a sample, to be saved."
                    .into(),
                Role::Notice,
            );
        }
    }
}
