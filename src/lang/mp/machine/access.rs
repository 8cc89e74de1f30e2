//! Reports reads and writes to whoever watches, with where each value that is read will end up.

use super::Processor;
use super::frame::{Frame, Task};
use crate::engine::{Context, Flow, Read, Var, Write};
use crate::lang::mp::builtin::Action;
use crate::lang::mp::definition::Definition;
use crate::lang::mp::syntax::{Pattern, Word};

const LABEL_COUNTER: Var<'_> = Var {
    name: "label counter",
    owner: 0,
};
const METACHARACTER: Var<'_> = Var {
    name: "the metacharacter",
    owner: 0,
};
const REQUESTS: Var<'_> = Var {
    name: "inputs and commands",
    owner: 0,
};

impl Processor {
    /// Calls `note` for each place where text that is yielded now will end up.
    #[cold]
    pub(super) fn each_flow(&self, mut note: impl FnMut(Flow<'_>)) {
        if self.pass.consumer == 0 {
            return note(if self.lines.is_in_control_line() {
                Flow::Control
            } else {
                Flow::Output
            });
        }
        let frame = &self.frames[self.pass.consumer];
        let builtin = match &frame.task {
            Task::Builtin(builtin) => builtin,
            Task::Macro(definition) => {
                let name = definition.name_at(frame.ready - frame.values);
                return note(Flow::Into(Var {
                    name,
                    owner: frame.calls + 1,
                }));
            }
            _ => return note(Flow::Control),
        };
        match (builtin.action, frame.next) {
            (Action::If | Action::IfDefined(_) | Action::While, _) => {
                note(Flow::Test(frame.call_span().start))
            }
            (Action::Out, _) => note(Flow::Output),
            // A SET that fails yields text, so its expression matters wherever that text does.
            (Action::Set, _) if frame.outer.consumer != 0 => note(Flow::Control),
            (Action::Set | Action::DefineSymbol | Action::Match, 1) | (Action::DefineMacro, 2) => {
                self.each_target(frame, note);
            }
            _ => note(Flow::Control),
        }
    }

    /// The symbols that the first operand of a frame names.
    fn each_target(&self, frame: &Frame, mut note: impl FnMut(Flow<'_>)) {
        let written = self
            .names
            .value(frame.values)
            .map_or("", |value| value.as_str());
        let is_match = frame
            .builtin()
            .is_some_and(|builtin| builtin.action == Action::Match);
        let targets = match Word::whole(written) {
            Some(name) => vec![name.to_name()],
            None if is_match => {
                Pattern::of_match(written, self.lexis)
                    .unwrap_or_default()
                    .parameters
            }
            None => return note(Flow::Control),
        };
        for name in targets.iter().filter_map(|name| Word::whole(name)) {
            note(Flow::Into(Var::global(&self.dialect().spelling(name))));
        }
    }

    /// A read of a global name, or of the parameter or label at `place`.
    #[cold]
    pub(super) fn note_read(
        &self,
        cx: &mut Context<'_>,
        name: Word<'_>,
        place: Option<usize>,
        value: Option<&str>,
        flow: Flow<'_>,
    ) {
        match place {
            Some(place) => self.note_own_read(cx, place, value.unwrap_or_default(), flow),
            None => cx.note_read(&Read {
                var: Var::global(&self.dialect().spelling(name)),
                value,
                flow,
            }),
        }
    }

    pub(super) fn note_own_read(
        &self,
        cx: &mut Context<'_>,
        place: usize,
        value: &str,
        flow: Flow<'_>,
    ) {
        let name = self
            .names
            .visible_call()
            .map_or("", |call| call.definition.name_at(place));
        cx.note_read(&Read {
            var: Var {
                name,
                owner: self.names.scope,
            },
            value: Some(value),
            flow,
        });
    }

    /// A read of the whole definition of a global name, or of its lack of one.
    #[cold]
    pub(super) fn note_definition(&self, cx: &mut Context<'_>, name: Word<'_>, flow: Flow<'_>) {
        let text = self.names.globals.get(name).map(Definition::text);
        self.note_read(cx, name, None, text.as_deref(), flow);
    }

    /// A global name has just been given its present definition in place of `old`.
    #[cold]
    pub(super) fn note_change(
        &self,
        cx: &mut Context<'_>,
        name: Word<'_>,
        old: Option<&Definition>,
    ) {
        let (old, new) = (
            old.map(Definition::text),
            self.names.globals.get(name).map(Definition::text),
        );
        let name = self.dialect().spelling(name);
        cx.note_write(&Write {
            var: Var::global(&name),
            old: old.as_deref(),
            new: new.as_deref(),
        });
    }

    pub(super) fn note_purge_of_all(&self, cx: &mut Context<'_>) {
        if cx.wants_reads() || cx.wants_writes() {
            for (name, definition) in self.names.globals.sorted() {
                change(
                    cx,
                    Var::global(&name),
                    &definition.text(),
                    None,
                    Flow::Control,
                );
            }
        }
    }

    /// The label counter was `counter`, and has just made a label for the innermost call.
    pub(super) fn note_label(&self, cx: &mut Context<'_>, label: Word<'_>, counter: u16) {
        if cx.wants_reads() || cx.wants_writes() {
            let (old, new) = (counter.to_string(), self.names.label_counter.to_string());
            let name = self.dialect().spelling(label);
            let owner = if self.dialect().is_mpl() {
                0
            } else {
                self.names.calls()
            };
            change(
                cx,
                LABEL_COUNTER,
                &old,
                Some(&new),
                Flow::Into(Var { name: &name, owner }),
            );
        }
    }

    /// The metacharacter is about to change. It steers every scan, but that matters only if it changes,
    /// so this is where it counts as read.
    pub(super) fn note_metacharacter(&self, cx: &mut Context<'_>, new: char) {
        change(
            cx,
            METACHARACTER,
            &self.lexis.metacharacter().to_string(),
            Some(&new.to_string()),
            Flow::Control,
        );
    }

    /// The world outside has been asked, and may answer otherwise next time.
    pub(super) fn note_request(&mut self, cx: &mut Context<'_>) {
        self.requests += 1;
        change(
            cx,
            REQUESTS,
            &(self.requests - 1).to_string(),
            Some(&self.requests.to_string()),
            Flow::Control,
        );
    }
}

/// A read of the old value and a write of the new one.
fn change(cx: &mut Context<'_>, var: Var<'_>, old: &str, new: Option<&str>, flow: Flow<'_>) {
    if cx.wants_reads() {
        cx.note_read(&Read {
            var,
            value: Some(old),
            flow,
        });
    }
    if cx.wants_writes() {
        cx.note_write(&Write {
            var,
            old: Some(old),
            new,
        });
    }
}
