//! Calls of the user's macros.
//!
//! Nothing in the body of a constant can refer to its call, so that call is only a phase of the
//! text that it stands in, and is on no stack. Its steps and its frame are those of any other call.

use std::rc::Rc;

use super::Processor;
use crate::engine::{Context, Detail, Halt, LineProgress, Produced, Resume, StepKind};
use crate::lang::ml1::environment::{Macro, Meaning};
use crate::lang::ml1::eval::{Phase, access};
use crate::lang::ml1::lint::Rules;
use crate::lang::ml1::scan::Construction;
use crate::source::{clip, quote};

/// The arguments that the description of a step names.
const MAX_DESCRIBED: usize = 4;

impl Processor {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        call: &Rc<Construction>,
        called: &Macro,
        cx: &mut Context<'_>,
    ) -> Resume {
        let bytes = self.state.stack.calls().cost_of(call, called);
        cx.check_depth(self.state.stack.calls().depth() + 1)?;
        cx.check_growth(self, bytes)?;
        self.state.count_call();
        let (since, value_start) = (
            self.state.stack.top_mut().note_begin(call),
            self.state.end_of_value(cx),
        );
        self.state.stack.push_call(call, called, bytes, value_start);
        if self.previews.is_some() {
            self.state.stack.freeze_calls();
        }
        self.report_call(call, since, cx)
    }

    pub(super) fn leave_body(&mut self, cx: &mut Context<'_>) -> Resume {
        self.lint(cx, Rules::leave_text);
        let (call, value_start) = self.state.stack.pop_call().ok_or(Halt::Finished)?;
        self.report_return(&call, value_start, cx)
    }

    #[inline(never)]
    pub(super) fn call_constant(
        &mut self,
        call: &Construction,
        called: &Macro,
        cx: &mut Context<'_>,
    ) -> Resume {
        cx.check_depth(self.state.stack.calls().depth() + 1)?;
        self.state.count_call();
        let since = self.state.stack.top_mut().note_begin(call);
        self.state.phase = Phase::InConstant;
        self.report_call(call, since, cx)?;
        self.copy_constant(call, called, cx)
    }

    #[cold]
    pub(super) fn resume_constant(&mut self, cx: &mut Context<'_>) -> Resume {
        let call = self.top_construction()?;
        match (self.state.phase, &call.definition.meaning) {
            (Phase::LeavingConstant(value_start), _) => self.report_return(&call, value_start, cx),
            (_, Meaning::Macro(called)) => self.copy_constant(&call, called, cx),
            _ => Err(Halt::Finished),
        }
    }

    #[inline]
    fn copy_constant(
        &mut self,
        call: &Construction,
        Macro { body, .. }: &Macro,
        cx: &mut Context<'_>,
    ) -> Resume {
        let value_start = self.state.end_of_value(cx);
        self.state.phase = Phase::LeavingConstant(value_start);
        if !body.is_empty() {
            self.copy(body.span(), body.as_str(), LineProgress::default(), 0, cx)?;
        }
        self.report_return(call, value_start, cx)
    }

    #[inline]
    fn report_call(
        &self,
        call: &Construction,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        if cx.wants_reads() {
            access::macro_read(&self.state, call, cx);
        }
        let event = || self.state.event(call.span(), since).named(call.title());
        cx.step(self, StepKind::Call, event, || describe_call(call))
    }

    #[inline(always)]
    fn report_return(
        &mut self,
        call: &Construction,
        value_start: usize,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.phase = Phase::Scanning;
        self.lint(cx, |rules, run| rules.value(run, value_start));
        let (state, is_empty) = (&self.state, cx.written() <= value_start);
        let event = move || {
            let collected = state.collected_from(value_start);
            let produced = collected.map_or(Produced::OutputFrom(value_start), Produced::Text);
            state
                .event(call.span(), None)
                .named(call.title())
                .with(Detail::Returned(produced))
        };
        cx.step(self, StepKind::Return, event, move || {
            match state.collected_from(value_start) {
                Some(value) => format!("{} returns {}", call.title(), quote(value)),
                None if is_empty => format!("{} returns, having written nothing", call.title()),
                None => format!("{} returns", call.title()),
            }
        })
    }
}

fn describe_call(call: &Construction) -> String {
    let argument = |number: usize| match call.slice(call.trimmed(number)) {
        "" => format!("A{number} empty"),
        text => format!("A{number} = {}", clip(text, 30)),
    };
    let mut arguments: Vec<String> = (1..=call.arguments().min(MAX_DESCRIBED))
        .map(argument)
        .collect();
    if call.arguments() > MAX_DESCRIBED {
        arguments.push(format!("and {} more", call.arguments() - MAX_DESCRIBED));
    }
    if arguments.is_empty() {
        format!("{} is called", call.title())
    } else {
        format!("{} is called with {}", call.title(), arguments.join(", "))
    }
}
