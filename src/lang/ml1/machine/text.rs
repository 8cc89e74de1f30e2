//! The pass over one text: plain text is copied, and each construction is matched and then begun.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

use super::{Phase, Processor, Role};
use crate::engine::{Context, Event, Halt, Kind, Resume};
use crate::lang::ml1::scan::{Construction, Ending, Piece};
use crate::source::quote;

impl Processor {
    #[inline]
    pub(super) fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.level.at >= self.level.end() {
            return self.leave_text(cx);
        }
        if self.level.is_repeated
            && let Some(piece) = self.memo.get(self.level.rest(), self.stamp())
        {
            return self.take(piece.clone(), cx);
        }
        self.seek(cx)
    }

    /// Scans the next piece afresh.
    #[inline(never)]
    fn seek(&mut self, cx: &mut Context<'_>) -> Resume {
        let start = self.level.at;
        let mut seeker = std::mem::take(&mut self.seeker);
        let mut scanner = self.scanner();
        scanner.is_open_ended = self.level.is_source() && !self.reader.has_ended();
        seeker.restart(start);
        let ending = seeker.run(&scanner, cx.limits());
        let (text_end, reach) = (seeker.text_end(), scanner.reach().max(seeker.at));
        let is_regular = ending != Ending::Hungry && seeker.strays.is_empty();
        let is_label_lost = ending == Ending::Stopped && seeker.nest.is_empty();
        let has_text_first = seeker.strays.first().map_or(text_end, |stray| stray.marker.start.min(text_end)) > start;
        let found = is_regular.then(|| Construction::found_by(&mut seeker, &scanner, &self.level.text, cx.limits()));
        self.seeker = seeker;

        if self.level.is_source() {
            self.note_read_to(if is_regular || !has_text_first { reach } else { text_end }, cx);
        }
        match found {
            Some(_) if is_label_lost => self.report_lost_label(text_end, cx),
            Some(construction) => {
                let piece = Piece { text_end, construction: construction.map(|found| self.share(found)) };
                self.keep(&piece);
                self.take(piece, cx)
            }
            None if has_text_first => self.take(Piece { text_end, construction: None }, cx),
            None if ending == Ending::Hungry => {
                self.begin_gathering();
                Ok(())
            }
            None => self.report_stray(0, cx),
        }
    }

    /// Goes on with the piece that the seeker holds, once its stray warning markers have been reported.
    pub(super) fn take_sought(&mut self, cx: &mut Context<'_>) -> Resume {
        let mut seeker = std::mem::take(&mut self.seeker);
        let text_end = seeker.text_end();
        let found = Construction::found_by(&mut seeker, &self.scanner(), &self.level.text, cx.limits());
        self.take(Piece { text_end, construction: found.map(Rc::new) }, cx)
    }

    /// Reuses the room of the construction before, if nothing else holds it.
    #[inline]
    fn share(&mut self, mut found: Construction) -> Rc<Construction> {
        found.repeated = Cell::new(if self.level.is_repeated { u64::MAX } else { 0 });
        if let Some(mut last) = self.level.construction.take()
            && let Some(room) = Rc::get_mut(&mut last)
        {
            *room = found;
            return last;
        }
        Rc::new(found)
    }

    /// Keeps a piece for the next pass, unless it rests on anything but the text and the environment.
    #[inline]
    fn keep(&mut self, piece: &Piece) {
        let end = self.level.end();
        let is_whole = |found: &Rc<Construction>| found.ending == Ending::Closed && !found.reaches_past(end);
        if self.level.is_repeated && piece.construction.as_ref().is_none_or(is_whole) {
            self.memo.keep(self.level.rest(), self.stamp(), piece.clone());
        }
    }

    #[inline]
    fn take(&mut self, piece: Piece, cx: &mut Context<'_>) -> Resume {
        let text = self.level.at..piece.text_end;
        let has_construction = piece.construction.is_some();
        self.level.at = piece.text_end;
        self.phase = Phase::Scanning;
        if has_construction {
            self.level.construction = piece.construction;
            self.phase = Phase::Matching(0);
        }
        if !text.is_empty() && self.level.search.is_none() {
            self.copy(text, cx)?;
        }
        if has_construction { self.show_matches(0, cx) } else { Ok(()) }
    }

    #[inline]
    fn copy(&mut self, range: Range<usize>, cx: &mut Context<'_>) -> Resume {
        let text = self.level.text.text_at(range);
        let since = self.level.trail.copy(text.range().start, text.as_str().as_bytes());
        self.emit_slice(text.span(), cx)?;
        let tell = || format!("{} is {}", quote(text.as_str()), self.destination());
        cx.step(self, Kind::Text, || self.event_since(text.span(), Some(since)), tell)
    }

    /// Makes a step of each name and delimiter that the search found, and then acts on the construction.
    #[inline]
    pub(super) fn show_matches(&mut self, shown: usize, cx: &mut Context<'_>) -> Resume {
        let (matches, ending) =
            self.level.construction.as_ref().map_or((0, Ending::Closed), |found| (found.matches, found.ending));
        if shown == 0 {
            self.replay.forget();
        }
        for shown in shown + 1..matches + 1 {
            self.phase = Phase::Matching(shown);
            let latest = OnceCell::new();
            let event = || {
                let latest = latest.get_or_init(|| self.latest_match()).as_ref();
                latest.map_or(Event::at(self.level.text.span()), |latest| {
                    Event::at(latest.text.span()).named(latest.definition.title(latest.name))
                })
            };
            cx.step(self, Kind::Match, event, || self.tell_match())?;
        }
        match ending {
            Ending::Closed => self.begin(cx),
            Ending::Limit(limit) => Err(Halt::Limit(limit)),
            Ending::Exhausted | Ending::Stopped | Ending::Hungry => self.report_unmatched(cx),
        }
    }

    /// An unmatched call or insert is dropped, and an unmatched skip ends where the search did.
    pub(super) fn pass_unmatched(&mut self) {
        self.phase = Phase::Scanning;
        if let Some(unmatched) = &self.level.construction {
            self.level.at = unmatched.end();
            if self.level.search.take().is_none() {
                self.phase = Phase::Skipping(0);
            }
        }
    }

    #[inline]
    fn leave_text(&mut self, cx: &mut Context<'_>) -> Resume {
        match self.level.role {
            Role::Source if !self.reader.has_ended() => self.refill(cx),
            _ if self.level.search.is_some() => self.report_lost_label(self.level.end(), cx),
            Role::Source => self.finish(cx),
            Role::Query => {
                self.phase = Phase::Finished;
                Ok(())
            }
            Role::Body { value_start } => self.leave_body(value_start, cx),
            Role::Operand(number) => self.leave_operand(number, cx),
            Role::Inserted(element) => {
                self.leave_inserted(element);
                Ok(())
            }
        }
    }
}
