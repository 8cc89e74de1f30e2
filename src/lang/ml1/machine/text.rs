//! The pass over one text: plain text is copied, and each construction is matched and then begun.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Processor;
use crate::engine::{Action, Context, Event, Halt, LineProgress, Resume, StepKind, TextSource};
use crate::lang::ml1::environment::Meaning;
use crate::lang::ml1::eval::transfers::{self, Movement};
use crate::lang::ml1::eval::{Phase, Role};
use crate::lang::ml1::inspect::matching;
use crate::lang::ml1::scan::{Construction, Piece, SearchEnd};
use crate::lang::ml1::syntax::count_newlines;
use crate::source::{Span, clip, quote};

impl Processor {
    /// The construction that the innermost text is matching or acting on.
    #[inline]
    pub(super) fn top_construction(&self) -> Result<Rc<Construction>, Halt> {
        let top = self.state.stack.top();
        top.construction.clone().ok_or(Halt::Finished)
    }

    #[inline]
    pub(super) fn scan(&mut self, cx: &mut Context<'_>) -> Resume {
        let top = self.state.stack.top();
        if top.at >= top.end() {
            return self.leave_text(cx);
        }
        if top.is_repeated
            && let Some(piece) = self.scanner.cached(top.rest(), self.state.version())
        {
            return self.take_piece(piece, cx);
        }
        self.scan_uncached(cx)
    }

    #[inline(never)]
    fn scan_uncached(&mut self, cx: &mut Context<'_>) -> Resume {
        let mut previous = self.state.stack.top_mut().construction.take();
        let top = self.state.stack.top();
        let mut matcher = self.state.matcher();
        matcher.is_open_ended = top.is_source() && !self.state.reader.has_ended();
        let (piece, read) = self
            .scanner
            .scan(&matcher, top.rest(), cx.limits(), &mut previous);
        self.state.stack.top_mut().construction = previous;
        let Some(piece) = piece else {
            return self.take_undecided(read, cx);
        };
        let top = self.state.stack.top();
        if top.is_repeated {
            self.scanner.cache(top.rest(), self.state.version(), &piece);
        } else {
            self.state.note_read_to(read, cx);
        }
        self.take_piece(piece, cx)
    }

    /// Handles a search that needs more input or met an error. Plain text before that goes first.
    #[cold]
    fn take_undecided(&mut self, read: usize, cx: &mut Context<'_>) -> Resume {
        let search = self.scanner.latest();
        let (text_end, first_marker) = (search.text_end(), search.stray_markers().first());
        let obstacle = first_marker.map_or(text_end, |stray| stray.marker.start.min(text_end));
        if obstacle > self.state.stack.top().at {
            self.state.note_read_to(text_end, cx);
            return self.take_piece(
                Piece::new(self.state.stack.top().rest(), text_end, None),
                cx,
            );
        }
        self.state.note_read_to(read, cx);
        if search.end_reason() == SearchEnd::NeedsInput {
            self.begin_joining();
            return Ok(());
        }
        self.scanner.suspend();
        self.report_stray_marker(0, cx)
    }

    /// Copies the plain text of a piece, and prepares to match its construction.
    #[inline(always)]
    pub(super) fn take_piece(&mut self, piece: Piece, cx: &mut Context<'_>) -> Resume {
        let top = self.state.stack.top_mut();
        let range = std::mem::replace(&mut top.at, piece.text_end)..piece.text_end;
        self.state.phase = Phase::Scanning;
        if piece.construction.is_some() {
            (top.construction, self.state.phase) = (piece.construction, Phase::Matching(0));
        }
        if range.is_empty() || top.is_searching() {
            return Ok(());
        }
        let text = top.text.text_at(range);
        let copied = text.as_str();
        let since = top.note_copy(text.range().start, copied);
        self.copy(text.span(), copied, since, piece.newlines, cx)
    }

    /// Makes the step that copies plain `text`, which stands at `place`.
    #[inline(always)]
    pub(super) fn copy(
        &mut self,
        place: Span<'_>,
        text: &str,
        since: LineProgress,
        newlines: i64,
        cx: &mut Context<'_>,
    ) -> Resume {
        if cx.wants_transfers() {
            let movement = Movement::new(TextSource::Span(place), Action::Write, place);
            transfers::value(&self.state, text, movement, cx);
        }
        self.lint(cx, |rules, run| rules.text(run, place));
        self.emit(text, Some(place), newlines, cx)?;
        let state = &self.state;
        let describe = move || format!("{} is {}", quote(text), state.destination());
        cx.step(
            self,
            StepKind::Text,
            move || state.event(place, Some(since)),
            describe,
        )
    }

    /// Adds value text, which has so many `newlines`, and stands at `place` if it is a slice.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        text: &str,
        place: Option<Span<'_>>,
        newlines: i64,
        cx: &mut Context<'_>,
    ) -> Resume {
        if self.state.operations.is_collecting() {
            cx.check_growth(self, text.len())?;
            self.state.operations.collect(text, place);
            return Ok(());
        }
        if self.state.passing.is_recording() {
            cx.check_growth(self, text.len())?;
            self.state.passing.record(text);
        }
        if let Some(previews) = &mut self.previews {
            previews.record(text);
        }
        let state = &mut self.state;
        let has_startlines = state.reader.has_made_startlines();
        state
            .output
            .write(text, newlines, has_startlines, &mut state.variables, cx)
    }

    /// Makes a step of each name and delimiter that the search found, from the one after `done`,
    /// and then acts on the construction.
    #[inline(always)]
    pub(super) fn match_construction(&mut self, done: usize, cx: &mut Context<'_>) -> Resume {
        let found = self.top_construction()?;
        if found.end_reason != SearchEnd::Closed
            || !cx.skip_steps(StepKind::Match, found.matches - done)
        {
            self.report_matches(done, found.matches, cx)?;
        }
        match found.end_reason {
            SearchEnd::Closed => self.begin(&found, cx),
            SearchEnd::Limit(limit) => Err(Halt::Limit(limit)),
            SearchEnd::Exhausted | SearchEnd::Stopped | SearchEnd::NeedsInput => {
                self.fail_search(&found, cx)
            }
        }
    }

    /// Kept out of line, so that the main loop holds only one copy of the function above.
    #[inline(never)]
    pub(super) fn resume_matching(&mut self, done: usize, cx: &mut Context<'_>) -> Resume {
        self.match_construction(done, cx)
    }

    #[cold]
    fn report_matches(&mut self, done: usize, matches: usize, cx: &mut Context<'_>) -> Resume {
        if done == 0 {
            self.scanner.reset_replay();
        }
        for done in done + 1..=matches {
            self.state.phase = Phase::Matching(done);
            let (state, scanner, latest) = (&self.state, &self.scanner, OnceCell::new());
            let event = || match latest.get_or_init(|| matching::latest_match(state, scanner)) {
                Some(latest) => {
                    Event::at(latest.text.span()).named(latest.definition.title(latest.name))
                }
                None => Event::at(state.stack.top().text.span()),
            };
            let describe = || {
                matching::with_search(state, scanner, matching::describe_latest_match)
                    .unwrap_or_default()
            };
            cx.step(self, StepKind::Match, event, describe)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn begin(&mut self, construction: &Rc<Construction>, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::Scanning;
        self.state.stack.top_mut().at = construction.end();
        self.lint(cx, |rules, run| rules.construction(run, construction));
        match &construction.definition.meaning {
            Meaning::Insert { .. } => self.begin_operation(construction, cx),
            _ if self.state.stack.top().is_searching() => Ok(()),
            Meaning::Macro(called) if self.state.names.is_constant(called) => {
                self.call_constant(construction, called, cx)
            }
            Meaning::Macro(called) => self.call(construction, called, cx),
            Meaning::Builtin(_) => self.begin_operation(construction, cx),
            Meaning::Skip(_) => self.begin_skip(construction, cx),
            Meaning::Warning | Meaning::Stop => Ok(()),
        }
    }

    #[cold]
    fn fail_search(&mut self, unmatched: &Construction, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::SearchFailed;
        let since = self.state.stack.top_mut().note_begin(unmatched);
        let (name, title) = (
            unmatched.text.span_at(unmatched.tokens[0].range()),
            unmatched.title(),
        );
        let obstacle = if unmatched.end_reason == SearchEnd::Stopped {
            "a stop marker"
        } else {
            "the end of the text"
        };
        let describe = || {
            format!(
                "the search for the delimiters of {} reaches {obstacle}",
                clip(title, 40)
            )
        };
        cx.step(
            self,
            StepKind::Branch,
            || self.state.event(name, since).named(title),
            describe,
        )
    }

    /// An unmatched call or insert is dropped, and an unmatched skip ends where the search did.
    pub(super) fn pass_unmatched(&mut self, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::Scanning;
        let top = self.state.stack.top_mut();
        let unmatched = top.construction.clone().ok_or(Halt::Finished)?;
        top.at = unmatched.end();
        match (top.label_search.take(), &unmatched.definition.meaning) {
            (None, Meaning::Skip(_)) => self.begin_skip(&unmatched, cx),
            _ => Ok(()),
        }
    }

    /// Makes the step at which a skip is met. Text that it copies to the output gets steps of its
    /// own, since line breakpoints can stop in it.
    fn begin_skip(&mut self, skip: &Construction, cx: &mut Context<'_>) -> Resume {
        let since = self.state.stack.top_mut().note_begin(skip);
        let keeps_text = skip.kept_by_skip(0).is_some();
        if keeps_text && self.state.operations.is_collecting() {
            return self.copy_kept(skip, 0, since, cx);
        }
        if keeps_text {
            self.state.phase = Phase::Skipping(0);
        }
        let event = || self.state.event(skip.span(), since).named(skip.title());
        cx.step(self, StepKind::Skip, event, || {
            if keeps_text {
                format!("the skip {} is met", skip.title())
            } else {
                format!("the skip drops {}", quote(skip.text.as_str()))
            }
        })
    }

    pub(super) fn copy_skip(&mut self, part: usize, cx: &mut Context<'_>) -> Resume {
        let skip = self.top_construction()?;
        self.copy_kept(&skip, part, None, cx)
    }

    /// Copies the next run that a skip keeps. `since` is given if this is the skip's first step.
    fn copy_kept(
        &mut self,
        skip: &Construction,
        part: usize,
        since: Option<LineProgress>,
        cx: &mut Context<'_>,
    ) -> Resume {
        self.state.phase = Phase::Scanning;
        let Some((kept, next)) = skip.kept_by_skip(part) else {
            return Ok(());
        };
        if skip.kept_by_skip(next).is_some() {
            self.state.phase = Phase::Skipping(next);
        }
        let text = kept.as_str();
        if cx.wants_transfers() {
            let movement = Movement::new(TextSource::Span(kept), Action::Write, kept);
            transfers::value(&self.state, text, movement.literal("inside a skip"), cx);
        }
        self.emit(
            text,
            Some(kept),
            count_newlines(kept.buffer.text(), kept.start..kept.end),
            cx,
        )?;
        // For a line breakpoint, text that is collected for a definition has not been reached.
        let (kind, since) = match since {
            Some(_) => (StepKind::Skip, since),
            None if self.state.operations.is_collecting() => (StepKind::Effect, None),
            None => (
                StepKind::Text,
                Some(self.state.stack.top_mut().note_copy(kept.start, text)),
            ),
        };
        let event = || self.state.event(kept, since).named(skip.title());
        cx.step(self, kind, event, || {
            format!(
                "{} is {} unevaluated, by the skip {}",
                quote(text),
                self.state.destination(),
                skip.title()
            )
        })
    }

    #[inline]
    fn leave_text(&mut self, cx: &mut Context<'_>) -> Resume {
        let top = self.state.stack.top();
        match top.role {
            Role::Source if !self.state.reader.has_ended() => self.refill(cx),
            _ if top.is_searching() => self.report_missing_label(top.end(), cx),
            Role::Source => self.finish(cx),
            Role::Query => {
                self.state.phase = Phase::Finished;
                Ok(())
            }
            Role::Body => self.leave_body(cx),
            Role::Operand(number) => self.leave_operand(number, cx),
            Role::Inserted(element) => self.leave_inserted(element, cx),
        }
    }
}
