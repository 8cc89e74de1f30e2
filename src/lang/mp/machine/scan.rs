//! Takes the next piece of a pass: a run of plain text, the value of a name, or the start of a call.

use std::ops::Range;
use std::rc::Rc;

use super::Processor;
use super::pass::Pass;
use super::readings::Key;
use crate::collections::{NameId, NameKey};
use crate::engine::{Context, Resume};
use crate::lang::mp::builtin::Builtin;
use crate::lang::mp::definition::Meaning;
use crate::lang::mp::syntax::{SIGNIFICANT, Word};

/// A metacharacter and the name after it.
pub struct Head<'a> {
    /// The text that has the name in it. It is not the call's if `@@` gave the name.
    pub source: &'a str,
    pub name: Range<usize>,
    pub place: Range<usize>,
    /// MPL's `%*`.
    pub is_literal: bool,
    /// Where the reading of this call is kept, if it is.
    pub slot: Option<usize>,
}

impl<'a> Head<'a> {
    pub fn name(&self) -> Word<'a> {
        Word::read(self.source, self.name.start)
            .map(|(name, _)| name)
            .unwrap_or_default()
    }

    /// As [`Head::name`], without reading it again.
    #[inline]
    pub fn spelling(&self) -> &'a str {
        &self.source[self.name.start..self.name.end.min(self.name.start + SIGNIFICANT)]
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
            match self
                .lexis
                .after_meta(text, start)
                .filter(|_| start >= self.pass.plain_until)
            {
                None => self.copy_run(cx, buffer.text())?,
                Some(after) => self.scan_call(cx, text, after)?,
            }
            if self.pass.at >= self.pass.end
                || self.frames.len() != depth
                || !self.lines.notices.is_empty()
            {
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
        let Pass {
            edition, at, limit, ..
        } = self.pass;
        let (metacharacter, generation) =
            (self.lexis.metacharacter(), self.names.globals.generation());
        let key = Key {
            edition,
            at,
            limit,
            metacharacter,
            generation,
        };
        let (slot, target, end) = match self.readings.find(&key) {
            Some((slot, reading)) => (Some(slot), reading.target, reading.name_end),
            None => {
                let Some((name, end)) = Word::read(text, after) else {
                    return self.scan_nameless(cx, text, after);
                };
                if self.names.globals.is_large()
                    && self.scout.is_due(self.pass.span(at..self.pass.end))
                {
                    self.send_scout(text);
                }
                let target = self.target_of(name);
                (
                    (edition != 0).then(|| self.readings.insert(key, target, end)),
                    target,
                    end,
                )
            }
        };
        self.call(
            cx,
            target,
            Head {
                source: text,
                name: after..end,
                place: at..end,
                is_literal: false,
                slot,
            },
        )
    }

    #[inline(never)]
    fn send_scout(&mut self, text: &str) {
        let (globals, lexis) = (&self.names.globals, self.lexis);
        let sight = |range: Range<usize>| {
            let after = lexis.after_meta(text, lexis.find_meta(text, range))?;
            let Some((name, end)) = Word::read(text, after) else {
                return Some((NameKey::default(), after));
            };
            // A standard macro is not in the table, but the name that it defines will be.
            let has_operand = text.as_bytes().get(end) == Some(&b'(')
                && Builtin::named(name, lexis.dialect).is_some();
            let (name, end) = has_operand
                .then(|| Word::read(text, end + 1))
                .flatten()
                .unwrap_or((name, end));
            Some((globals.key(name), end))
        };
        globals.fetch(
            &self
                .scout
                .search(self.pass.span(self.pass.at..self.pass.end), sight),
        );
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
                let head = Head {
                    source: text,
                    name: after + 1..end,
                    place: start..end,
                    is_literal: true,
                    slot: None,
                };
                self.call_unusually(cx, head)
            }
            _ => self.reject_metacharacter(cx, start..after),
        }
    }

    #[inline(always)]
    fn target_of(&self, name: Word<'_>) -> Target {
        if let Some(builtin) = Builtin::named(name, self.dialect()) {
            return Target::Builtin(builtin);
        }
        self.names
            .own_place(name)
            .map_or_else(|| Target::Global(self.names.globals.id(name)), Target::Own)
    }

    /// Makes a call whose name does not stand straight after a metacharacter.
    #[inline(never)]
    pub(super) fn call_unusually(&mut self, cx: &mut Context<'_>, head: Head<'_>) -> Resume {
        self.call(cx, self.target_of(head.name()), head)
    }

    #[inline(always)]
    fn call(&mut self, cx: &mut Context<'_>, target: Target, head: Head<'_>) -> Resume {
        let (own_place, value) = match target {
            Target::Builtin(builtin) => return self.begin_builtin(cx, builtin, head),
            Target::Own(place) => (Some(place), self.names.own_value(place)),
            Target::Global(id) => match self
                .names
                .globals
                .by_id(id)
                .map(|definition| &definition.meaning)
            {
                Some(Meaning::Symbol(value)) => (None, value),
                Some(Meaning::Macro(definition)) => {
                    return self.begin_macro(cx, Rc::clone(definition), head);
                }
                None => return self.reject_name(cx, head),
            },
        };
        self.insert(cx, head, own_place, value.clone())
    }
}
