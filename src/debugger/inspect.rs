//! What a front end may ask at a stop, beyond the machine's own views.

use super::{Breakpoint, Debugger, Findings, LoopTable, Survey, Trigger};
use crate::engine::{Name, Variable};
use crate::source::Span;

impl Debugger {
    /// The text in question: what the step evaluates, or the call of a selected outer frame.
    pub fn place(&self) -> Span<'_> {
        match &self.stop.place {
            _ if !self.is_innermost_selected() => self.machine().frame(self.frame().max(1)).call,
            Some(place) => place.span(),
            None => self.recording.moment().at.span(),
        }
    }

    /// What the selected frame sees, and the label counter.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<_> = self.machine().variables(self.frame()).collect();
        if let Some(counter) = self.machine().label_counter() {
            let (name, value) = ("label counter".into(), format!("{counter:02X}"));
            let is_global = |variable: &Variable| matches!(variable.scope, "symbol" | "setting");
            let at = variables
                .iter()
                .position(is_global)
                .unwrap_or(variables.len());
            variables.insert(
                at,
                Variable {
                    scope: "",
                    visibility: Default::default(),
                    name,
                    value,
                    note: String::new(),
                },
            );
        }
        variables
    }

    /// The definition that a name has in the selected frame.
    pub fn definition(&self, name: &str) -> Option<Name> {
        self.machine()
            .names(self.frame())
            .find(|entry| (self.recording.language.same_name)(name, &entry.name))
    }

    /// The names that a command could be about: those defined, the variables, the built-ins and the files.
    pub fn known_names(&self) -> impl Iterator<Item = String> {
        let defined = self.machine().names(self.frame()).map(|entry| entry.name);
        let variables = self
            .machine()
            .variables(self.frame())
            .map(|variable| variable.name);
        let builtins = self
            .recording
            .language
            .builtins
            .iter()
            .map(|&name| name.into());
        let files = self
            .recording
            .journal
            .files
            .texts()
            .map(|text| format!("{}:", text.buffer().short_name()));
        defined.chain(variables).chain(builtins).chain(files)
    }

    /// A breakpoint on the same line or name, however that was written.
    pub fn find_breakpoint(&self, trigger: &Trigger) -> Option<&Breakpoint> {
        let files = &self.recording.journal.files;
        self.breakpoints
            .list
            .iter()
            .find(|set| match (&set.trigger, trigger) {
                (Trigger::Name(set), Trigger::Name(name))
                | (Trigger::Watch(set), Trigger::Watch(name)) => {
                    (self.recording.language.same_name)(set, name)
                }
                (Trigger::Line(set), Trigger::Line(spot)) if set.line == spot.line => {
                    set == spot
                        || files
                            .texts()
                            .any(|file| set.is_in(file.buffer()) && spot.is_in(file.buffer()))
                }
                _ => false,
            })
    }

    /// The offset at which the newest output starts.
    pub fn new_output(&self) -> usize {
        let run = self.recording.run();
        self.new_output
            .unwrap_or(run.written().saturating_sub(run.last_write()))
    }

    pub fn loop_table(&mut self) -> Option<LoopTable> {
        LoopTable::of(
            self.stop.diagnosis().map(|diagnosis| diagnosis.subject),
            &mut self.recording,
        )
    }

    /// Does one slice of a survey that the caller drives.
    pub fn carry_on(&mut self, survey: &mut Survey) -> Option<Findings> {
        survey.proceed(&mut self.recording)
    }
}
