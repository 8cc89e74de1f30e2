//! Takes the next piece of a pass: a run of plain text, the value of a name, or the start of a call.

use std::ops::Range;
use std::rc::Rc;

use super::Processor;
use super::frame::{Stage, Task};
use super::pass::{Pass, Sink};
use super::readings::Key;
use crate::engine::{Context, Event, Flow, Kind, NameId, Resume};
use crate::lang::mp::builtin::Builtin;
use crate::lang::mp::definition::{Macro, Meaning};
use crate::lang::mp::lines::Piece;
use crate::lang::mp::syntax::{Word, trim};
use crate::source::{Value, clip, quote};

/// The most bytes of plain text that one step copies.
const LONGEST_RUN: usize = 16 * 1024;

/// A metacharacter and the name after it.
pub struct Head<'a> {
    /// The text that has the name in it. It is not the call's if `@@` gave the name.
    pub source: &'a str,
    pub name_start: usize,
    pub place: Range<usize>,
    /// MPL's `%*`.
    pub is_literal: bool,
    /// Where the reading of this call is kept, if it is.
    pub slot: Option<usize>,
}

impl<'a> Head<'a> {
    pub fn name(&self) -> Word<'a> {
        Word::read(self.source, self.name_start).map(|(name, _)| name).unwrap_or_default()
    }
}

/// What a name refers to.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    Builtin(&'static Builtin),
    /// A parameter or label of the visible call, by its place.
    Own(usize),
    Global(NameId),
}

impl Processor {
    /// Takes pieces until the pass is used up or interrupted.
    #[inline(always)]
    pub(super) fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        let (buffer, depth) = (Rc::clone(&self.pass.buffer), self.frames.len());
        let text = &buffer.text()[..self.pass.limit];
        loop {
            let start = self.pass.at;
            match self.lexis.after_meta(text, start).filter(|_| start >= self.pass.plain_until) {
                None => self.copy_run(cx, buffer.text())?,
                Some(after) => self.scan_call(cx, text, after)?,
            }
            if self.pass.at >= self.pass.end || self.frames.len() != depth || !self.lines.notices.is_empty() {
                return Ok(());
            }
        }
    }

    /// A metacharacter that ends at `after`.
    #[inline(always)]
    fn scan_call(&mut self, cx: &mut Context<'_>, text: &str, after: usize) -> Resume {
        if self.lines.is_listing() {
            self.list_lines(cx)?;
        }
        let Pass { edition, at, limit, .. } = self.pass;
        let (metacharacter, generation) = (self.lexis.metacharacter(), self.names.globals.generation());
        let key = Key { edition, at, limit, metacharacter, generation };
        let (slot, target, end) = match self.readings.find(&key) {
            Some((slot, reading)) => (Some(slot), reading.target, reading.name_end),
            None => {
                let Some((name, end)) = Word::read(text, after) else { return self.scan_nameless(cx, text, after) };
                let target = self.target_of(name);
                ((edition != 0).then(|| self.readings.insert(key, target, end)), target, end)
            }
        };
        self.call(cx, target, Head { source: text, name_start: after, place: at..end, is_literal: false, slot })
    }

    /// A metacharacter that ends at `after`, with no name straight behind it.
    #[inline(never)]
    fn scan_nameless(&mut self, cx: &mut Context<'_>, text: &str, after: usize) -> Resume {
        let start = self.pass.at;
        if let Some(quoted) = self.lexis.quoted(text, after) {
            return self.yield_escape(cx, &text[quoted.clone()], start..quoted.end);
        }
        if self.lexis.after_meta(text, after).is_some() {
            return self.begin_indirect(cx, after);
        }
        match (text.as_bytes().get(after), Word::read(text, after + 1)) {
            (Some(b'('), _) => self.yield_bracket(cx, after + 1),
            (Some(b'*'), Some((_, end))) if self.dialect().is_mpl() => {
                let head =
                    Head { source: text, name_start: after + 1, place: start..end, is_literal: true, slot: None };
                self.call_unusually(cx, head)
            }
            _ => self.reject_metacharacter(cx, start..after),
        }
    }

    #[inline(always)]
    fn copy_run(&mut self, cx: &mut Context<'_>, text: &str) -> Resume {
        let place = self.pass.at..self.end_of_run(cx, text);
        let run = &text[place.clone()];
        if self.is_whole_operand(place.end) {
            self.names.push_value(self.pass.value(place.clone()));
        } else {
            self.deliver(cx, run, place.clone())?;
            if self.is_in_operand() && Self::is_trifle(text, place.clone()) {
                self.pass.at = place.end;
                return Ok(());
            }
        }
        self.pass.at = place.end;
        let since = self.pass.note_copy(place.clone());
        cx.step(self, Kind::Text, || Event::at(self.pass.place(place)).since(since), || self.tell_copy(run))
    }

    #[inline(always)]
    fn end_of_run(&self, cx: &Context<'_>, text: &str) -> usize {
        let Pass { at: start, end, plain_until, .. } = self.pass;
        let seam = self.pass.provenance.as_ref().map_or(end, |provenance| provenance.next_seam(start).min(end));
        let mut end = self.lexis.find_meta(text, plain_until.max(start)..seam.min(start + LONGEST_RUN));
        if end == start + LONGEST_RUN {
            end = text.floor_char_boundary(end);
        }
        if self.dialect().is_mpl() && self.pass.sink == Sink::Output {
            end = start + self.lines.piece_length(cx, &text.as_bytes()[start..end]);
        }
        end
    }

    /// Whether a run in an operand, like the `-1` of `@N-1`, is no step that anyone cares about.
    /// It is one if it has the start of a line, and more than that line's indentation.
    #[inline(always)]
    fn is_trifle(text: &str, run: Range<usize>) -> bool {
        let with_byte_before = &text.as_bytes()[run.start.saturating_sub(1)..run.end];
        let mut further_lines = with_byte_before.iter().skip_while(|&&byte| byte != b'\n').skip(1);
        run.len() < LONGEST_RUN / 2 && further_lines.all(|byte| matches!(byte, b' ' | b'\t'))
    }

    /// Whether a piece that ends at `end` is all of an operand, which can then share its text and keep its origin.
    #[inline(always)]
    fn is_whole_operand(&self, end: usize) -> bool {
        end == self.pass.end && self.is_in_operand() && self.collected.len() == self.top().mark
    }

    fn tell_copy(&self, run: &str) -> String {
        let what = match trim(run) {
            "" if run == "\n" => "a line end".into(),
            "" => "white space".into(),
            text => quote(text),
        };
        match self.pass.sink {
            Sink::Output => format!("{what} is copied to the output"),
            Sink::Nowhere => format!("{what} is thrown away, as all text in a macro library is"),
            Sink::Operand(frame) => format!("{what} is collected for {}", self.purpose_of(frame)),
        }
    }

    /// Whether the pass is over an operand itself, rather than over something that the operand calls.
    #[inline]
    pub(super) fn is_in_operand(&self) -> bool {
        self.pass.sink == Sink::Operand(self.top_index())
    }

    /// Hands text to the sink. `place` is the text itself, or the call that yields it.
    #[inline(always)]
    pub(super) fn deliver(&mut self, cx: &mut Context<'_>, text: &str, place: Range<usize>) -> Resume {
        cx.check_growth(self, text.len())?;
        match self.pass.sink {
            Sink::Output if self.lines.try_to_write(cx, text) => {}
            Sink::Output => self.write_with_care(cx, text, place),
            Sink::Operand(_) => self.collected.push_str(text),
            Sink::Nowhere => {}
        }
        Ok(())
    }

    #[cold]
    fn write_with_care(&mut self, cx: &mut Context<'_>, text: &str, place: Range<usize>) {
        let is_outside_calls = self.top().stage == Stage::File;
        self.lines.write(cx, Piece { text, place: self.pass.span(place), is_outside_calls });
    }

    #[inline(always)]
    fn target_of(&self, name: Word<'_>) -> Target {
        if let Some(builtin) = Builtin::named(name, self.dialect()) {
            return Target::Builtin(builtin);
        }
        self.names.own_place(name).map_or_else(|| Target::Global(self.names.globals.id(name)), Target::Own)
    }

    /// Makes a call whose name does not stand straight after a metacharacter.
    #[inline(never)]
    pub(super) fn call_unusually(&mut self, cx: &mut Context<'_>, head: Head<'_>) -> Resume {
        self.call(cx, self.target_of(head.name()), head)
    }

    #[inline(always)]
    fn call(&mut self, cx: &mut Context<'_>, target: Target, head: Head<'_>) -> Resume {
        let (place, value) = match target {
            Target::Builtin(builtin) => return self.begin_builtin(cx, builtin, head),
            Target::Own(place) => (Some(place), &self.names.own_values()[place]),
            Target::Global(id) => match self.names.globals.by_id(id).map(|definition| &definition.meaning) {
                Some(Meaning::Symbol(value)) => (None, value),
                Some(Meaning::Macro(definition)) => return self.begin_macro(cx, Rc::clone(definition), head),
                None => return self.reject_name(cx, head),
            },
        };
        self.insert(cx, head, place, value.clone())
    }

    /// Puts in the value of a symbol, or of the parameter or label at `place`.
    #[inline(always)]
    fn insert(&mut self, cx: &mut Context<'_>, head: Head<'_>, place: Option<usize>, value: Value) -> Resume {
        let text = value.as_str();
        if self.is_live(text) && !head.is_literal {
            return self.rescan(cx, head, place, &value);
        }
        if cx.wants_reads() {
            self.each_flow(|flow| self.note_read(cx, head.name(), place, Some(text), flow));
        }
        if self.is_whole_operand(head.place.end) {
            // A parameter outlives the operand, but a symbol may be redefined and leave the operand to keep its text.
            self.held += if place.is_none() { value.weight().min(text.len()) } else { 0 };
            self.names.push_value(value.clone());
        } else {
            self.deliver(cx, text, head.place.clone())?;
        }
        self.pass.at = head.place.end;
        let since = self.pass.note_call(head.place.start);
        let name = || head.name().as_str();
        let event = || Event::at(self.pass.place(head.place.clone())).named(name()).since(since).from(value.span());
        cx.step(self, Kind::Insert, event, || format!("{} gives {}", name(), shown(text)))
    }

    /// Whether it would make a difference to scan a value again, as MPL does.
    #[inline(always)]
    pub(super) fn is_live(&self, value: &str) -> bool {
        self.dialect().is_mpl() && (self.lexis.has_meta(value) || (value.contains('$') && value.contains('\n')))
    }

    /// A symbol with calls in it is a macro like any other. An argument sees no parameters.
    #[cold]
    fn rescan(&mut self, cx: &mut Context<'_>, head: Head<'_>, place: Option<usize>, value: &Value) -> Resume {
        if place.is_none() {
            let definition = Macro::bare(head.name().to_name(), value.to_text("text of a symbol").into(), self.lexis);
            return self.begin_macro(cx, Rc::new(definition), head);
        }
        if cx.wants_reads() {
            self.note_read(cx, head.name(), place, Some(value.as_str()), Flow::Control);
        }
        self.push(Task::Rescan, Stage::Done, head.place.clone(), false);
        self.end_call_at(head.place.end);
        self.go_away_to(&value.to_text("argument"), Stage::Done);
        self.names.scope = 0;
        let (name, frame) = (head.name().as_str(), self.top());
        let event = || Event::at(frame.call_span()).named(name).since(frame.since);
        cx.step(self, Kind::Insert, event, || format!("{name} gives {}, which is scanned again", shown(value.as_str())))
    }
}

/// A value as the description of a step shows it: in quotes only if its ends would not be seen otherwise.
pub fn shown(value: &str) -> String {
    let is_unclear = |end: Option<char>| end.is_none_or(char::is_whitespace);
    if is_unclear(value.chars().next()) || is_unclear(value.chars().next_back()) {
        quote(value)
    } else {
        clip(value, 48)
    }
}
