//! How a call begins: its frame is opened, its parts are found, and its delimiters are told of.

use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use super::readings::Reading;
use super::scan::Head;
use super::wording::{describe, shown};
use crate::engine::{Context, Event, Flow, Halt, Limit, Resume, StepKind};
use crate::lang::mp::builtin::Builtin;
use crate::lang::mp::definition::Macro;
use crate::lang::mp::syntax::{Content, Cut, Reader, Stop};
use crate::source::{Span, clip};

impl Processor {
    /// A reader of the calls in the present pass.
    #[inline]
    pub(super) fn reader(&self, cx: &Context<'_>) -> Reader<'_> {
        let buffer = &self.pass.buffer;
        let text = &buffer.text()[..self.pass.limit];
        let nesting_limit = cx.limits().nesting;
        Reader {
            buffer,
            text,
            lexis: self.lexis,
            patterns: &self.names,
            extents: &self.extents,
            nesting_limit,
        }
    }

    /// Puts the parts of the innermost call on the stack of cuts.
    #[inline(always)]
    fn read_call(
        &mut self,
        cx: &Context<'_>,
        slot: Option<usize>,
        read: impl FnOnce(&Reader<'_>, &mut Vec<Cut>) -> Result<usize, Stop>,
    ) -> Result<(), Stop> {
        if let Some(Reading {
            end: Some(end),
            cuts,
            ..
        }) = slot.and_then(|slot| self.readings.get(slot))
        {
            self.cuts.near_mut().extend_from_slice(cuts);
            self.end_call_at(*end);
            return Ok(());
        }
        self.read_call_anew(cx, slot, read)
    }

    #[inline(never)]
    fn read_call_anew(
        &mut self,
        cx: &Context<'_>,
        slot: Option<usize>,
        read: impl FnOnce(&Reader<'_>, &mut Vec<Cut>) -> Result<usize, Stop>,
    ) -> Result<(), Stop> {
        let mut cuts = std::mem::take(self.cuts.near_mut());
        let (reader, first) = (self.reader(cx), cuts.len());
        let result = read(&reader, &mut cuts);
        if let Ok(end) = result {
            reader.mark_plain(self.top().call.end, &mut cuts[first..]);
            if let Some(slot) = slot {
                self.readings.complete(slot, end, &cuts[first..]);
            }
        }
        *self.cuts.near_mut() = cuts;
        if let Ok(end) | Err(Stop::Lacks(_, end)) = result {
            self.end_call_at(end);
        }
        result.map(|_| ())
    }

    #[inline(always)]
    pub(super) fn begin_builtin(
        &mut self,
        cx: &mut Context<'_>,
        builtin: &'static Builtin,
        head: Head<'_>,
    ) -> Resume {
        let at = head.place.end;
        self.push(
            Task::Builtin(builtin),
            Stage::Operands,
            head.place,
            head.is_literal,
        );
        if let Err(stop) = self.read_call(cx, head.slot, |reader, cuts| {
            reader.builtin(builtin, at, cuts)
        }) {
            return self.reject_shape(cx, builtin, stop);
        }
        let event = || self.event().since(self.top().since);
        cx.step(self, StepKind::Builtin, event, || {
            self.tell_builtin(builtin)
        })
    }

    /// Shows the call up to the end of its operands; of a definition, only the head.
    fn tell_builtin(&self, builtin: &Builtin) -> String {
        let cuts = &self.top_cuts()[..builtin.shown_operands()];
        let written = cuts
            .first()
            .zip(cuts.last())
            .map(|(first, last)| self.pass.span(first.start - 1..last.after));
        format!(
            "{}{} is called",
            builtin.name,
            clip(written.map_or("", Span::as_str), 60)
        )
    }

    /// The event of a step that concerns the innermost call as a whole.
    pub(super) fn event(&self) -> Event<'_> {
        let view = self.frame_view(self.top_index());
        Event::at(view.call).named(view.name)
    }

    /// The first cut of a call with a pattern is its name.
    #[inline]
    pub(super) fn begin_macro(
        &mut self,
        cx: &mut Context<'_>,
        definition: Rc<Macro>,
        head: Head<'_>,
    ) -> Resume {
        if cx.wants_reads() {
            self.note_definition(cx, head.name(), Flow::Control);
        }
        let Head {
            place,
            is_literal,
            slot,
            ..
        } = head;
        let delimiters = &definition.pattern.delimiters;
        self.push(
            Task::Macro(Rc::clone(&definition)),
            Stage::Matching,
            place.clone(),
            is_literal,
        );
        if delimiters.is_empty() {
            self.end_call_at(place.end);
            return self.enter_macro(cx, definition);
        }
        let read = self.read_call(cx, slot, |reader, cuts| {
            let name_start =
                place.start + reader.lexis.metacharacter().len_utf8() + usize::from(is_literal);
            cuts.push(Cut::bare(name_start..place.end));
            reader.delimited(delimiters, place.end, cuts)
        });
        if let Err(Stop::TooDeep) = read {
            return Err(Halt::Limit(Limit::Nesting));
        }
        self.match_delimiters(cx)
    }

    /// Tells of the name and the delimiters, which have all been sought already, one step for each.
    #[inline(always)]
    pub(super) fn match_delimiters(&mut self, cx: &mut Context<'_>) -> Resume {
        let count = self.top_cuts().len();
        if cx.skip_steps(StepKind::Match, count - self.top().next) {
            self.top_mut().next = count;
        }
        for index in self.top().next..count {
            self.top_mut().next = index + 1;
            let newest = || self.top().next - 1;
            let event = || Event {
                at: self.pass.place(self.top_cuts()[newest()].delimiter()),
                ..self.event()
            };
            cx.step(self, StepKind::Match, event, || self.tell_match(newest()))?;
        }
        let Task::Macro(definition) = &self.top().task else {
            return Ok(());
        };
        if let Some(missing) = definition.pattern.delimiters.get(count - 1) {
            return self.reject_delimiters(cx, &missing.token.clone());
        }
        let is_scanned = self
            .top_cuts()
            .iter()
            .any(|cut| cut.content == Content::Scanned);
        let frame = self.top_mut();
        (frame.stage, frame.next) = (Stage::Operands, 1);
        if !is_scanned {
            return self.expand_operands(cx);
        }
        let since = std::mem::replace(&mut frame.since, frame.outer.trail);
        let tell = || format!("the arguments of {} are expanded", self.event().name);
        cx.step(self, StepKind::Begin, || self.event().since(since), tell)
    }

    fn tell_match(&self, cut: usize) -> String {
        let Task::Macro(definition) = &self.top().task else {
            return String::new();
        };
        match definition.pattern.elements().nth(cut.wrapping_sub(1)) {
            None => format!(
                "{} is a macro of the form {}",
                definition.name,
                clip(&definition.form(), 60)
            ),
            Some((None, token)) => format!("{} of {} is found", describe(token), definition.name),
            Some((Some(parameter), token)) => {
                let argument = shown(self.pass.span(self.top_cuts()[cut].part()).as_str());
                format!(
                    "{} ends the argument {parameter} of {}: {argument}",
                    describe(token),
                    definition.name
                )
            }
        }
    }
}
