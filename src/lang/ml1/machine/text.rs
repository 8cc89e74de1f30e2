//! The pass over one text: plain text is copied, and each construction is matched and then begun.

use std::cell::OnceCell;
use std::rc::Rc;

use super::level::Prospect;
use super::view::Replay;
use super::{Phase, Processor, Role};
use crate::engine::{Context, Event, Halt, LineProgress, Resume, StepKind};
use crate::lang::ml1::scan::{Construction, Ending, Piece};
use crate::source::{Span, clip, quote};

impl Processor {
    #[inline(always)]
    pub(super) fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.level.at >= self.level.end() {
            return self.leave_text(cx);
        }
        let rest = self.level.rest();
        let piece = match self.level.prospect {
            Prospect::Repeated => self.memo.get(rest, self.stamp()).cloned(),
            Prospect::Once => None,
        };
        let Some(piece) = piece else {
            return self.seek(cx);
        };
        self.take(piece, cx)
    }

    /// Scans the next piece afresh.
    #[inline(never)]
    fn seek(&mut self, cx: &mut Context<'_>) -> Resume {
        let (follower, stamp) = (self.follower(), self.stamp());
        let mut spare = self
            .level
            .construction
            .take()
            .or_else(|| self.spares.take());
        let mut scanner = self.level.scanner(&self.globals, follower);
        scanner.is_open_ended = self.level.is_source() && !self.reader.has_ended();
        self.seeker.restart(self.level.at);
        if self.globals.is_large() && self.scout.is_due(self.level.rest()) {
            scanner.send_scout(&mut self.scout, self.level.rest());
        }
        self.nests.begin(self.level.rest(), stamp);
        let ending = self
            .seeker
            .run(&scanner, cx.limits(), Some(&mut self.nests));
        let (text_end, reach) = (self.seeker.text_end(), scanner.reach().max(self.seeker.at));
        if !matches!(ending, Ending::Closed | Ending::Exhausted) || !self.seeker.strays.is_empty() {
            return self.take_irregular(reach, cx);
        }
        let construction = Construction::found_by(
            &mut self.seeker,
            &scanner,
            &self.level.text,
            cx.limits(),
            &mut spare,
        );
        self.level.construction = spare;
        let piece = Piece::new(self.level.rest(), text_end, construction);
        if let Some(found) = &piece.construction {
            self.nests.end(found.text.span(), stamp);
            found
                .repeated
                .set(if self.level.prospect == Prospect::Repeated {
                    u64::MAX
                } else {
                    0
                });
        }
        if self.level.prospect == Prospect::Repeated {
            self.keep(&piece);
        } else if self.level.is_source() {
            self.note_read_to(reach, cx);
        }
        self.take(piece, cx)
    }

    /// Deals with a search that needs more text, or met an error. Plain text before that is copied first.
    #[cold]
    fn take_irregular(&mut self, reach: usize, cx: &mut Context<'_>) -> Resume {
        let text_end = self.seeker.text_end();
        let trouble = self
            .seeker
            .strays
            .first()
            .map_or(text_end, |stray| stray.marker.start.min(text_end));
        let has_text_first = trouble > self.level.at;
        if self.level.is_source() {
            self.note_read_to(if has_text_first { text_end } else { reach }, cx);
        }
        match self.seeker.ending {
            _ if has_text_first => self.take(Piece::new(self.level.rest(), text_end, None), cx),
            Ending::Hungry => {
                self.begin_gathering();
                Ok(())
            }
            _ => self.report_stray(0, cx),
        }
    }

    /// Goes on with the piece that the seeker holds, once its stray warning markers have been reported.
    pub(super) fn take_sought(&mut self, cx: &mut Context<'_>) -> Resume {
        let (text_end, scanner) = (
            self.seeker.text_end(),
            self.level.scanner(&self.globals, None),
        );
        match Construction::found_by(
            &mut self.seeker,
            &scanner,
            &self.level.text,
            cx.limits(),
            &mut None,
        ) {
            None if self.seeker.ending == Ending::Stopped => self.report_lost_label(text_end, cx),
            construction => self.take(Piece::new(self.level.rest(), text_end, construction), cx),
        }
    }

    /// Keeps a piece for the next pass, unless it rests on anything but the text and the environment.
    #[inline]
    fn keep(&mut self, piece: &Piece) {
        let end = self.level.end();
        let is_whole =
            |found: &Rc<Construction>| found.ending == Ending::Closed && !found.reaches_past(end);
        if piece.construction.as_ref().is_none_or(is_whole) {
            self.memo
                .keep(self.level.rest(), self.stamp(), piece.clone());
        }
    }

    #[inline(always)]
    fn take(
        &mut self,
        Piece {
            text_end,
            newlines,
            construction,
        }: Piece,
        cx: &mut Context<'_>,
    ) -> Resume {
        let text = std::mem::replace(&mut self.level.at, text_end)..text_end;
        self.phase = if construction.is_some() {
            Phase::Matching(0)
        } else {
            Phase::Scanning
        };
        if construction.is_some() {
            self.level.construction = construction;
        }
        if text.is_empty() || self.level.search.is_some() {
            return Ok(());
        }
        let text = self.level.text.text_at(text);
        let copied = text.as_str();
        let since = self.level.trail.copy(text.range().start, copied.as_bytes());
        self.copy(text.span(), copied, since, newlines, cx)
    }

    /// Makes the step that copies `text`, which stands at `place`.
    #[inline(always)]
    pub(super) fn copy(
        &mut self,
        place: Span,
        text: &str,
        since: LineProgress,
        newlines: i64,
        cx: &mut Context,
    ) -> Resume {
        self.emit(text, Some(place), newlines, cx)?;
        let machine = &*self;
        let tell = move || format!("{} is {}", quote(text), machine.destination());
        cx.step(
            machine,
            StepKind::Text,
            move || machine.event_since(place, Some(since)),
            tell,
        )
    }

    /// Makes a step of each name and delimiter that the search found, and then acts on the construction.
    #[inline(always)]
    pub(super) fn match_construction(&mut self, shown: usize, cx: &mut Context<'_>) -> Resume {
        let Some(found) = self.level.construction.clone() else {
            return Err(Halt::Finished);
        };
        if found.ending != Ending::Closed || !cx.skip_steps(StepKind::Match, found.matches - shown)
        {
            self.show_matches(shown, found.matches, cx)?;
        }
        match found.ending {
            Ending::Closed => self.begin(&found, cx),
            Ending::Limit(limit) => Err(Halt::Limit(limit)),
            Ending::Exhausted | Ending::Stopped | Ending::Hungry => self.give_up(&found, cx),
        }
    }

    /// After a pause. It is a function of its own so that the loop of the machine holds only one copy of the above.
    #[inline(never)]
    pub(super) fn resume_matching(&mut self, shown: usize, cx: &mut Context<'_>) -> Resume {
        self.match_construction(shown, cx)
    }

    #[cold]
    fn show_matches(&mut self, shown: usize, matches: usize, cx: &mut Context<'_>) -> Resume {
        if shown == 0 {
            self.replay = Replay::default();
        }
        for shown in shown + 1..=matches {
            self.phase = Phase::Matching(shown);
            let latest = OnceCell::new();
            let event = || {
                let latest = latest.get_or_init(|| self.latest_match()).as_ref();
                latest.map_or(Event::at(self.level.text.span()), |latest| {
                    Event::at(latest.text.span()).named(latest.definition.title(latest.name))
                })
            };
            cx.step(self, StepKind::Match, event, || self.tell_match())?;
        }
        Ok(())
    }

    #[cold]
    fn give_up(&mut self, unmatched: &Construction, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::GivenUp;
        let since = self
            .level
            .search
            .is_none()
            .then(|| self.level.trail.begin(unmatched.start()));
        let name = unmatched.text.span_at(unmatched.cuts[0].range());
        let obstacle = if unmatched.ending == Ending::Stopped {
            "a stop marker"
        } else {
            "the end of the text"
        };
        let tell = || {
            format!(
                "the search for the delimiters of {} reaches {obstacle}",
                clip(unmatched.title(), 40)
            )
        };
        cx.step(
            self,
            StepKind::Branch,
            || self.event_since(name, since).named(unmatched.title()),
            tell,
        )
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
            Role::Body => self.leave_body(cx),
            Role::Operand(number) => self.leave_operand(number, cx),
            Role::Inserted(element) => self.leave_inserted(element, cx),
        }
    }
}
