//! Enters and leaves the body of a user's macro.

use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::Sink;
use super::wording::shown;
use crate::engine::{Context, Detail, Event, Produced, Resume, StepKind};
use crate::lang::mp::definition::{Definition, Macro, Meaning};
use crate::lang::mp::syntax::Word;
use crate::source::Value;

/// The arguments that the description of a call names.
const TOLD_ARGUMENTS: usize = 6;

impl Processor {
    #[inline]
    pub(super) fn enter_macro(&mut self, cx: &mut Context<'_>, definition: Rc<Macro>) -> Resume {
        cx.check_depth(self.names.calls() + 1)?;
        // A body can outlive its definition. One that an outer call may have counted is not counted again.
        if definition.edition > self.names.newest_edition() || definition.edition == 0 {
            self.held += definition.body.heap_size();
        }
        let values = self.top().values;
        self.names.enter(Rc::clone(&definition), values);
        if !definition.locals.is_empty() {
            self.make_labels(cx, &definition);
        }
        if !self.dialect().is_mpl() {
            // The caller's metacharacter is to come back, as the arguments have left it.
            self.top_mut().lexis = std::mem::replace(&mut self.lexis, definition.lexis);
        }
        if self.top().is_literal {
            self.go_away_to_literal(cx, &definition.body, Stage::Body)?;
        } else {
            self.go_away_to_passage(&definition.body, Stage::Body);
            self.pass.edition = definition.edition;
        }
        if self.pass.sink == Sink::Output {
            self.top_mut().mark = cx.written();
        }
        cx.step(
            self,
            StepKind::Call,
            || self.event().since(self.top().since),
            || self.tell_call(&definition),
        )
    }

    fn tell_call(&self, definition: &Macro) -> String {
        let bound = definition
            .pattern
            .parameters
            .iter()
            .zip(self.names.own_values());
        let mut told: Vec<String> = bound
            .take(TOLD_ARGUMENTS)
            .map(|(name, value)| format!("{name} = {}", shown(value.as_str())))
            .collect();
        if definition.pattern.parameters.len() > TOLD_ARGUMENTS {
            told.push("…".into());
        }
        match told[..] {
            [] => format!("{} is called", definition.name),
            _ => format!("{} is called with {}", definition.name, told.join(", ")),
        }
    }

    fn make_labels(&mut self, cx: &mut Context<'_>, definition: &Macro) {
        for name in definition
            .locals
            .iter()
            .filter_map(|name| Word::whole(name))
        {
            let counter = self.names.label_counter;
            self.names.label_counter = counter.wrapping_add(1);
            self.note_label(cx, name, counter);
            let label = Value::built("local label", &self.dialect().label(name, counter));
            if self.dialect().is_mpl() {
                self.names.hide(name);
                self.assign(cx, name, Some(Meaning::Symbol(label)));
            } else {
                self.held += label.heap_size();
                self.names.push_value(|| label);
            }
        }
    }

    #[inline]
    pub(super) fn leave_macro(&mut self, cx: &mut Context<'_>) -> Resume {
        let frame = self.top();
        let Task::Macro(definition) = &frame.task else {
            return Ok(());
        };
        let (definition, call, mark) = (Rc::clone(definition), frame.call.clone(), frame.mark);
        if !self.dialect().is_mpl() {
            self.lexis = frame.lexis;
            self.names.leave();
        } else if cx.wants_writes() {
            self.leave_noting_locals(cx, &definition);
        } else {
            self.names.leave();
        }
        self.pop();
        let produced = || match self.pass.sink {
            Sink::Output => Produced::OutputFrom(mark),
            Sink::Nowhere => Produced::Text(""),
            Sink::Operand(_) => Produced::Text(&self.collected[mark..]),
        };
        let event = || {
            Event::at(self.pass.place(call))
                .named(&definition.name)
                .with(Detail::Returned(produced()))
        };
        cx.step(self, StepKind::Return, event, || match produced() {
            Produced::Text(text) => format!("{} returns {}", definition.name, shown(text)),
            Produced::OutputFrom(_) => format!("{} returns", definition.name),
        })
    }

    /// When MPL's locals go, what they hid comes back.
    #[cold]
    fn leave_noting_locals(&mut self, cx: &mut Context<'_>, definition: &Macro) {
        let locals = || {
            definition
                .locals
                .iter()
                .filter_map(|name| Word::whole(name))
        };
        let last: Vec<Option<Definition>> = locals()
            .map(|name| self.names.globals.get(name).cloned())
            .collect();
        self.names.leave();
        for (name, last) in locals().zip(last) {
            self.note_change(cx, name, last.as_ref());
        }
    }
}
