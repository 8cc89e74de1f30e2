//! Puts in the values of symbols, parameters and labels.

use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use super::scan::Head;
use super::wording::shown;
use crate::engine::{Context, Event, Flow, Resume, StepKind};
use crate::lang::mp::definition::Macro;
use crate::source::Value;

impl Processor {
    /// Puts in the value of a symbol, or of the parameter or label at `own_place`.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        cx: &mut Context<'_>,
        head: Head<'_>,
        own_place: Option<usize>,
        value: Value,
    ) -> Resume {
        let text = value.as_str();
        if self.lexis.is_live(text) && !head.is_literal {
            return self.rescan(cx, head, own_place, &value);
        }
        if cx.wants_reads() {
            self.each_flow(|flow| self.note_read(cx, head.name(), own_place, Some(text), flow));
        }
        if self.is_whole_operand(head.place.end) {
            // A parameter outlives the operand, but a symbol may be redefined and leave the operand to keep its text.
            self.held += if own_place.is_none() {
                value.heap_size().min(text.len())
            } else {
                0
            };
            self.names.push_value(|| value.clone());
        } else {
            self.deliver(cx, text, head.place.clone())?;
        }
        self.pass.at = head.place.end;
        let since = self.pass.note_call(head.place.start);
        let name = || head.spelling();
        let event = || {
            Event::at(self.pass.place(head.place.clone()))
                .named(name())
                .since(since)
                .from(value.span())
        };
        cx.step(self, StepKind::Insert, event, || {
            format!("{} gives {}", name(), shown(text))
        })
    }

    /// A symbol with calls in it is a macro like any other. An argument sees no parameters.
    #[cold]
    fn rescan(
        &mut self,
        cx: &mut Context<'_>,
        head: Head<'_>,
        own_place: Option<usize>,
        value: &Value,
    ) -> Resume {
        if own_place.is_none() {
            let definition = Macro::bare(
                head.name().to_name(),
                value.to_text("text of a symbol").into(),
                self.lexis,
            );
            return self.begin_macro(cx, Rc::new(definition), head);
        }
        if cx.wants_reads() {
            self.note_read(
                cx,
                head.name(),
                own_place,
                Some(value.as_str()),
                Flow::Control,
            );
        }
        self.push(Task::Rescan, Stage::Done, head.place.clone(), false);
        self.end_call_at(head.place.end);
        self.go_away_to(&value.to_text("argument"), Stage::Done);
        self.names.scope = 0;
        let (name, frame) = (head.spelling(), self.top());
        let event = || Event::at(frame.call_span()).named(name).since(frame.since);
        cx.step(self, StepKind::Insert, event, || {
            format!(
                "{name} gives {}, which is scanned again",
                shown(value.as_str())
            )
        })
    }
}
