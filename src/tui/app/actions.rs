//! Carries out the screen's own commands, and what the panes ask for.

use super::{App, TerminalRequest};
use crate::debugger::{HitAction, Move, Trigger};
use crate::repl::command::{BreakpointNumber, Catchable, Command, Location, Setting, Update};
use crate::repl::report::help;
use crate::source::Text;
use crate::tui::annotations::is_blocked;
use crate::tui::bookmark::Bookmark;
use crate::tui::keymap::{self, Action, Verb};
use crate::tui::layout::PaneId;
use crate::tui::link::Anchor;
use crate::tui::panes::{Effect, List, Place, Query, Viewer};
use crate::tui::prompt::Purpose;
use crate::tui::theme::Role;
use crate::tui::viewport::Position;
use crate::tui::{navigation, notices};

impl App {
    /// Carries out a command line: one of the screen, a line number, or one of the debugger.
    pub fn command(&mut self, line: &str) {
        if let Some(action) = Action::named(line) {
            return self.act(action);
        }
        if let Ok(number) = line.trim().parse::<usize>() {
            return self.go_to_line(number);
        }
        self.workspace.close_viewer();
        match Command::parse(line) {
            // It must not wait behind a run that never ends.
            Ok(Some(Command::Quit)) => self.terminal_request = Some(TerminalRequest::Quit),
            Ok(Some(command)) => self.run(command),
            _ => self.model.repl.submit(line),
        }
    }

    /// As [`App::command`], for one that was given with `-x`. Its `quit` waits for its turn.
    pub fn initial_command(&mut self, line: &str) {
        match (Action::named(line), Command::parse(line)) {
            (Some(action), _) => self.act(action),
            (None, Ok(Some(command))) => self.run(command),
            (None, _) => self.model.repl.submit(line),
        }
    }

    /// Queues a command, unless the screen has a better form for its answer.
    pub(super) fn run(&mut self, command: Command) {
        match command {
            Command::Origin(position) => return self.open_list(Query::Origin(position)),
            Command::History(name) => return self.open_list(Query::History(name)),
            Command::Warnings => return self.open_list(Query::Warnings),
            Command::Reload { .. } => {
                self.bookmark = Some(Bookmark::new(&self.workspace, &self.model));
            }
            Command::Move(Move::Why(position)) => {
                let id = PaneId::of_channel(position.channel);
                let panel = self.workspace.panel_mut(id);
                panel.show(Place::Output(position), &self.model);
            }
            _ => {}
        }
        self.model.repl.enqueue(command);
    }

    fn act(&mut self, action: Action) {
        let (workspace, model) = (&mut self.workspace, &mut self.model);
        let has_viewer = workspace.viewer().is_some();
        let mut outcome = Ok(());
        match action {
            Action::AtCursor(Verb::Open | Verb::View) | Action::Keys if has_viewer => {
                workspace.close_viewer();
            }
            Action::AtCursor(Verb::Toggle) if has_viewer => {
                self.move_cursor(keymap::Move::HalfPages(2));
            }
            Action::AtCursor(_) if has_viewer => {}
            Action::AtCursor(verb) => self.act_at_cursor(verb),
            Action::Move(motion) => self.move_cursor(motion),
            Action::Focus(id) => self.set_focus(id),
            Action::FocusNext(distance) => {
                let id = workspace.neighbour(distance);
                self.set_focus(id);
            }
            Action::Output { is_forward } => {
                outcome = navigation::go_to_output(is_forward, workspace, model);
            }
            Action::Change { is_forward } => {
                outcome = navigation::go_to_change(is_forward, workspace, model);
                self.link_cursor();
            }
            Action::Zoom => workspace.is_zoomed = !workspace.is_zoomed,
            Action::Search => {
                let from = workspace.active().viewport.cursor;
                self.prompt_line.open(Purpose::Search { from }, "");
            }
            Action::SearchAgain { is_forward } => {
                let is_found = workspace.active().search_again(is_forward, model);
                self.end_search(is_found);
            }
            Action::Prompt(start) => self.prompt_line.open(Purpose::Command, start),
            Action::Files => {
                workspace.open_list(List::of_files(model.view()));
                self.prompt_line.open(Purpose::Pick, "");
            }
            Action::Warnings => self.open_list(Query::Warnings),
            Action::Answer if is_blocked(model.view()) => self.apply(Effect::Unblock),
            Action::Answer => outcome = Err("The output waits for no answer.".into()),
            Action::ToggleBlankLines => self.toggle_blank_lines(),
            Action::ToggleLibrary => {
                let is_on = model.debugger.options().shows_library;
                let value = if is_on { "off" } else { "on" };
                self.run(Command::Set(Setting::Library, value.into()));
            }
            Action::ToggleMouse => self.toggle_mouse(),
            Action::ShowError => self.show_error(),
            Action::Edit => self.edit(),
            Action::Keys => self.show_keys(),
            Action::Cancel => self.cancel(),
            Action::Suspend => self.terminal_request = Some(TerminalRequest::Suspend),
            Action::Redraw => self.terminal_request = Some(TerminalRequest::Redraw),
        }
        if let Err(message) = outcome {
            self.say(message, Role::Notice);
        }
    }

    /// Ends the innermost thing that is going on.
    fn cancel(&mut self) {
        let workspace = &mut self.workspace;
        if self.model.is_busy() || self.model.debugger.request().is_some() {
            self.pause();
        } else if !workspace.active().needle.is_empty() {
            workspace.active().end_search();
        } else if workspace.close_viewer() {
        } else if workspace.is_zoomed {
            workspace.is_zoomed = false;
        } else if workspace.has_tab(PaneId::List) {
            workspace.close_list();
        } else {
            workspace.set_focus(PaneId::Source);
            self.model.set_anchor(None);
            self.model.revision += 1;
            let quit = self.model.keymap.key("quit");
            let text = format!("The source is at the present step. {quit} quits.");
            self.say(text, Role::Muted);
        }
    }

    pub(super) fn pause(&mut self) {
        let was_moving = self.model.debugger.is_moving();
        for message in self.model.repl.interrupt(&mut self.model.debugger) {
            self.log(message);
        }
        if was_moving {
            self.on_stop();
        }
    }

    pub(super) fn set_focus(&mut self, id: PaneId) {
        self.workspace.set_focus(id);
        if id.channel().is_some() {
            // A pane that was hidden has to catch up before its cursor means anything.
            self.workspace.prepare(self.areas.body, &self.model);
            self.link_cursor();
        }
    }

    /// In an output pane, the line is one of the output.
    fn go_to_line(&mut self, number: usize) {
        let id = match self.workspace.focus() {
            id @ (PaneId::Output | PaneId::Stream2 | PaneId::Stream3 | PaneId::Stream4) => id,
            _ => PaneId::Source,
        };
        self.workspace.set_focus(id);
        self.workspace.active().go_to_line(number, &self.model);
        self.on_cursor_moved();
    }

    pub(super) fn move_cursor(&mut self, motion: keymap::Move) {
        let panel = self.workspace.active();
        let before = panel.viewport.cursor;
        panel.move_cursor(motion, &self.model);
        if panel.viewport.cursor != before {
            self.on_cursor_moved();
        }
    }

    pub(super) fn on_cursor_moved(&mut self) {
        if !self.model.debugger.is_moving() {
            self.respond(Verb::Select);
            self.link_cursor();
        }
    }

    /// Links the source and the output by what the cursor is on, if it is in one of them.
    fn link_cursor(&mut self) {
        let focus = self.workspace.focus();
        if self.workspace.viewer().is_none()
            && (focus == PaneId::Source || focus.channel().is_some())
        {
            let panel = self.workspace.panel(focus);
            let anchor = panel.pane.anchor(panel.viewport.cursor, &self.model);
            self.model.set_anchor(anchor);
        }
    }

    fn act_at_cursor(&mut self, verb: Verb) {
        if matches!(verb, Verb::OtherFile | Verb::Partner) {
            self.workspace.set_focus(PaneId::Source);
        }
        if self.respond(verb) {
            return;
        }
        let (focus, command) = (self.workspace.focus(), Action::AtCursor(verb).command());
        let panel = self.workspace.panel(focus);
        match (
            verb,
            panel.plain_row(&self.model, panel.viewport.cursor.row),
        ) {
            (Verb::View, Some(row)) => {
                let viewer = Viewer::new(panel.pane.title().into(), row.text.into_owned());
                self.workspace.open_viewer(viewer);
            }
            (Verb::Why | Verb::Origin, _) if focus.channel().is_none() => {
                self.set_focus(PaneId::Output);
                let key = self.model.keymap.key(command);
                let text = format!("Move to a character of the output, and press {key} again.");
                self.say(text, Role::Text);
            }
            _ => {
                let text = format!("There is nothing here for {command} to do.");
                self.say(text, Role::Muted);
            }
        }
    }

    /// Returns whether the verb means anything to the active pane.
    pub(super) fn respond(&mut self, verb: Verb) -> bool {
        let panel = self.workspace.active();
        let effect = panel.pane.respond(verb, panel.viewport.cursor, &self.model);
        effect.map(|effect| self.apply(effect)).is_some()
    }

    fn apply(&mut self, effect: Effect) {
        let (workspace, model) = (&mut self.workspace, &mut self.model);
        match effect {
            Effect::Run(command) => self.run(command),
            Effect::ToggleBreakpoint(trigger) => self.toggle_breakpoint(trigger),
            Effect::View { title, text } => workspace.open_viewer(Viewer::new(title, text)),
            Effect::List(query) => self.open_list(query),
            Effect::Show(text) => {
                workspace.reveal(PaneId::Source);
                self.apply(Effect::Preview(text));
            }
            Effect::Preview(text) => {
                (workspace.panel_mut(PaneId::Source)).show(Place::Source(text), model);
            }
            Effect::OpenFile(text) => {
                workspace.close_list();
                workspace.set_focus(PaneId::Source);
                self.apply(Effect::Preview(text));
            }
            Effect::Visit(step, text) => {
                model.repl.enqueue(Command::Move(Move::Goto(step)));
                if let Some(&Anchor::Output(position)) = model.link.anchor() {
                    let panel = workspace.panel_mut(PaneId::of_channel(position.channel));
                    panel.show(Place::Output(position), model);
                }
                self.apply(Effect::Show(text));
            }
            Effect::Cursor(cursor) => self.set_cursor(cursor),
            Effect::Unblock => {
                model.unblock();
                self.prompt_if_asked();
            }
            Effect::Say(text) => self.say(text, Role::Notice),
            Effect::Done => {}
        }
    }

    fn set_cursor(&mut self, cursor: Position) {
        self.workspace.active().viewport.go_to(cursor);
        self.on_cursor_moved();
    }

    fn open_list(&mut self, query: Query) {
        let anchor = match query {
            Query::Origin(position) => {
                let panel = self
                    .workspace
                    .panel_mut(PaneId::of_channel(position.channel));
                panel.show(Place::Output(position), &self.model);
                Some(Anchor::Output(position))
            }
            _ => None,
        };
        self.model.set_anchor(anchor);
        self.workspace.open_list(List::new(query));
    }

    fn toggle_breakpoint(&mut self, trigger: Trigger) {
        let set = |location| Command::Break {
            location: Some(location),
            condition: None,
            action: HitAction::Stop,
        };
        let found = self.model.debugger.find_breakpoint(&trigger);
        self.run(match (found.map(|it| it.number), trigger) {
            (Some(number), _) => {
                Command::Update(Update::Delete, vec![BreakpointNumber::Given(number)])
            }
            (None, Trigger::Name(name)) => set(Location::Name(name)),
            (None, Trigger::Line(line)) => set(Location::Line(Some(line.file), line.line)),
            (None, Trigger::Watch(name)) => Command::Watch(name, None),
            (None, Trigger::Error) => Command::Catch(Catchable::Errors, true),
            (None, Trigger::Warning) => Command::Catch(Catchable::Warnings, true),
        });
    }

    fn toggle_blank_lines(&mut self) {
        for id in PaneId::ALL.into_iter().filter(|id| id.channel().is_some()) {
            let panel = self.workspace.panel_mut(id);
            if let Some(mark) = panel.mark(&self.model) {
                panel.restore(mark, &self.model);
            }
        }
        self.model.hides_blank_lines = !self.model.hides_blank_lines;
    }

    fn toggle_mouse(&mut self) {
        self.is_mouse_on = !self.is_mouse_on;
        let text = match self.is_mouse_on {
            true => "The mouse is on.",
            false => "The mouse is off: text can be selected.",
        };
        self.say(text, Role::Text);
    }

    fn show_keys(&mut self) {
        let keymap = &self.model.keymap;
        let (keys, prompt, commands) = (keymap.help(), keymap.key("command"), help::overview());
        let text = format!("{keys}\n\nCommands, typed after {prompt}\n\n{commands}");
        let viewer = Viewer::new("Keys and commands".into(), text).with_headings();
        self.workspace.open_viewer(viewer);
    }

    /// That of this stop; or that on the line under the source's cursor; or the last error so far.
    fn show_error(&mut self) {
        let (view, line) = (self.model.view(), self.source_cursor());
        let findings = self.model.annotations.findings().iter();
        let on_line = findings.map(|finding| &finding.diagnostic).find(|found| {
            let at = found.at.span();
            (line.as_ref())
                .is_some_and(|it| it.span().is_beside(at) && it.span().line() == at.line())
        });
        match notices::diagnostic(view)
            .or(on_line)
            .or(view.errors().last())
        {
            Some(found) => {
                let title = found.warning.map_or("Error", |_| "Warning");
                let viewer = Viewer::new(title.into(), found.render(false));
                self.workspace.open_viewer(viewer);
            }
            None => self.say("There is no error so far.", Role::Text),
        }
    }

    fn source_cursor(&self) -> Option<Text> {
        match self
            .workspace
            .panel(PaneId::Source)
            .mark(&self.model)?
            .place
        {
            Place::Source(text) => Some(text),
            Place::Output(_) => None,
        }
    }

    /// Edits the line in view; or, in text that has no file, the innermost call that has one.
    fn edit(&mut self) {
        let (view, cursor) = (self.model.view(), self.source_cursor());
        let calls = (0..view.depth()).map(|frame| view.frame(frame).place);
        let mut places = cursor.iter().map(|text| text.span()).chain(calls);
        self.terminal_request = places.find_map(|place| {
            Some(TerminalRequest::Edit(
                place.buffer.path()?.into(),
                place.line(),
            ))
        });
        if self.terminal_request.is_none() {
            let text =
                "This text has no file. `macrodbg samples NAME` prints a sample, to be saved.";
            self.say(text, Role::Notice);
        }
    }
}
