//! The output and its diversions.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::sink::Sink;
use super::synclines::{Synclines, Written};
use crate::engine::{Action, Context, Footprint};
use crate::lang::m4::provenance::{Movement, Slot};
use crate::lang::m4::sources::Sources;
use crate::source::Span;

/// The length at which a diversion starts a new chunk. The first write after a checkpoint copies
/// the last chunk.
const CHUNK: usize = 8 << 10;

#[derive(Clone, Default)]
pub struct Diversion {
    chunks: Vec<Rc<Vec<u8>>>,
    length: usize,
}

impl Diversion {
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn chunks(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        self.chunks.iter().map(|chunk| chunk.as_slice())
    }

    /// The text from `offset` to the end of its chunk.
    pub fn chunk_from(&self, offset: usize) -> Option<&[u8]> {
        let mut start = self.length;
        let chunk = self.chunks().rfind(|chunk| {
            start -= chunk.len();
            start <= offset
        })?;
        chunk.get(offset - start..)
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        self.length += bytes.len();
        match self.chunks.last_mut() {
            Some(last) if last.len() + bytes.len() <= CHUNK => {
                Rc::make_mut(last).extend_from_slice(bytes);
            }
            _ => self.chunks.push(Rc::new(bytes.to_vec())),
        }
    }
}

#[derive(Clone)]
pub struct Output {
    sink: Sink,
    number: i32,
    /// Besides 0, the diversion that goes straight to the sink.
    direct: i32,
    /// The text of diversion `number`, if that is positive.
    current: Diversion,
    /// The others that have text.
    others: Rc<BTreeMap<i32, Diversion>>,
    diverted: usize,
    ever_diverted: usize,
    synclines: Option<Synclines>,
}

impl Output {
    pub fn new(sink: Sink) -> Self {
        Self {
            sink,
            number: 0,
            direct: 0,
            current: Diversion::default(),
            others: Rc::default(),
            diverted: 0,
            ever_diverted: 0,
            synclines: None,
        }
    }

    /// For an evaluator, which starts in the run's diversion `number` so that `divnum` is right.
    /// What it writes there is captured, after `text`.
    pub fn capturing(text: Vec<u8>, number: i32) -> Self {
        Self {
            number,
            direct: number,
            ..Self::new(Sink::Captured(text))
        }
    }

    /// The number of the current diversion. Negative ones discard their text.
    #[inline]
    pub fn number(&self) -> i32 {
        self.number
    }

    pub fn current(&self) -> &Diversion {
        &self.current
    }

    #[inline]
    pub fn has_synclines(&self) -> bool {
        self.synclines.is_some()
    }

    pub fn start_synclines(&mut self) {
        self.synclines.get_or_insert_default();
    }

    pub fn sink(&self) -> &Sink {
        &self.sink
    }

    pub fn sink_mut(&mut self) -> &mut Sink {
        &mut self.sink
    }

    /// The diversions that have text, in numerical order.
    pub fn diversions(&self) -> impl Iterator<Item = (i32, &Diversion)> {
        let before = self.others.range(..self.number);
        let current = (self.current.length > 0).then_some((&self.number, &self.current));
        before
            .chain(current)
            .chain(self.others.range(self.number..))
            .map(|(&number, diversion)| (number, diversion))
    }

    pub fn footprint(&self) -> Footprint {
        const BYTES_PER_DIVERSION: usize = 160;
        let entries = self.others.len() * BYTES_PER_DIVERSION;
        Footprint {
            stack: self.sink.pending().len() + entries,
            shared: self.diverted,
            churn: self.ever_diverted,
        }
    }

    /// `movement` is given if transfers are wanted.
    #[inline]
    pub fn write(&mut self, cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
        // The usual case, inline.
        if self.number == 0
            && movement.is_none()
            && matches!(self.sink, Sink::Direct)
            && !bytes.is_empty()
        {
            return cx.write_bytes(bytes);
        }
        self.write_any(cx, bytes, movement);
    }

    #[inline(never)]
    fn write_any(&mut self, cx: &mut Context<'_>, bytes: &[u8], movement: Option<&Movement<'_>>) {
        match self.number {
            _ if bytes.is_empty() => {}
            number if number == 0 || number == self.direct => self.sink.write(cx, bytes, movement),
            ..0 => {}
            _ => {
                if let Some(movement) = movement {
                    self.report_diverted(cx, bytes.len(), *movement);
                }
                self.diverted += bytes.len();
                self.ever_diverted += bytes.len();
                self.current.append(bytes);
            }
        }
    }

    /// To be called under `-s` before a token is written. `at` is given if transfers are wanted.
    #[inline]
    pub fn synchronize(
        &mut self,
        cx: &mut Context<'_>,
        token: Written,
        sources: &Sources,
        at: Option<Span<'_>>,
    ) {
        let synclines = self.synclines.as_mut().filter(|_| self.number >= 0);
        if let Some(directive) = synclines.and_then(|it| it.directive(token, sources)) {
            self.write(cx, &directive, at.map(Movement::computed).as_ref());
        }
    }

    /// Makes the next `#line` directive name its file.
    pub fn forget_line(&mut self) {
        if let Some(synclines) = &mut self.synclines {
            synclines.forget_line();
        }
    }

    pub fn divert(&mut self, number: i32) {
        if number == self.number {
            return;
        }
        let left = std::mem::take(&mut self.current);
        if left.length > 0 {
            Rc::make_mut(&mut self.others).insert(self.number, left);
        }
        self.current = self.take(number).unwrap_or_default();
        self.number = number;
        if number >= 0 {
            self.forget_line();
        }
    }

    /// The lowest diversion that has text, other than the current one.
    pub fn first_other(&self) -> Option<i32> {
        self.others.keys().next().copied()
    }

    /// Moves another diversion's text to the current one. `at` is given if transfers are wanted.
    pub fn undivert(&mut self, cx: &mut Context<'_>, number: i32, at: Option<Span<'_>>) {
        let Some(diversion) = self.take(number) else {
            return;
        };
        self.diverted -= diversion.length;
        let mut offset = 0;
        for chunk in diversion.chunks {
            let from = Slot::Diversion(number).at(offset);
            let movement = at.map(|at| Movement::stored(from, Action::Undivert, at));
            self.write(cx, &chunk, movement.as_ref());
            offset += chunk.len();
        }
        self.forget_line();
    }

    fn take(&mut self, number: i32) -> Option<Diversion> {
        self.others
            .contains_key(&number)
            .then(|| Rc::make_mut(&mut self.others).remove(&number))?
    }

    #[cold]
    fn report_diverted(&self, cx: &mut Context<'_>, length: usize, mut movement: Movement<'_>) {
        match movement.action {
            Action::Write => movement.action = Action::Divert,
            Action::Unquote => {
                movement.report(cx, 0..length, Slot::Unquoted.at(0));
                movement = Movement::stored(Slot::Unquoted.at(0), Action::Divert, movement.at);
            }
            _ => {}
        }
        let to = Slot::Diversion(self.number).at(self.current.length);
        movement.report(cx, 0..length, to);
    }
}
