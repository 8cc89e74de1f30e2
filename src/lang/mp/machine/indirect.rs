//! `@@`: a call whose name is what another call yields.

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::Sink;
use super::scan::Head;
use crate::engine::{Context, Resume};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::Word;
use crate::source::quote;

impl Processor {
    /// The first metacharacter of `@@`; the second is at `inner`.
    pub(super) fn begin_indirect(&mut self, cx: &mut Context<'_>, inner: usize) -> Resume {
        let level = if let Task::Indirect { level } = self.top().task {
            level + 1
        } else {
            1
        };
        let trail = self.pass.trail;
        self.push(
            Task::Indirect { level },
            Stage::Acting,
            self.pass.at..inner,
            false,
        );
        cx.check_nesting(level)?;
        let frame = self.top_index();
        let pass = &mut self.pass;
        (pass.at, pass.end, pass.trail) = (inner, inner + 1, trail);
        (pass.sink, pass.consumer) = (Sink::Operand(frame), frame);
        Ok(())
    }

    /// Calls what the inner call of `@@` has named.
    pub(super) fn call_by_name(&mut self, cx: &mut Context<'_>) -> Resume {
        self.end_call_at(self.pass.at);
        self.close_operand(true);
        let Some(name) = Word::whole(self.operand(0)).map(Word::to_name) else {
            let note = format!(
                "the inner call gives {}, which is not a name",
                quote(self.operand(0))
            );
            return self.reject(cx, Fault::BadSpecification, |error| error.note(note));
        };
        let place = self.top().call.clone();
        self.pop();
        self.pass.at = place.start;
        self.call_unusually(
            cx,
            Head {
                source: &name,
                name: 0..name.len(),
                place,
                is_literal: false,
                slot: None,
            },
        )
    }
}
