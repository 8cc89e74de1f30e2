//! Skips: each run of delimiters and text that a skip's options keep is copied in a step of its own.

use std::ops::Range;

use super::{Phase, Processor};
use crate::engine::{Context, Resume, StepKind};
use crate::lang::ml1::names::{Meaning, Skip};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::count_newlines;
use crate::source::quote;

/// The first run that a skip keeps, from its part `first` on, and the part after that run.
/// Even parts are delimiters, and odd ones the text after them.
fn kept_run(skip: &Construction, options: Skip, first: usize) -> Option<(Range<usize>, usize)> {
    let parts = 2 * skip.cuts.len();
    if options.keeps_text && options.keeps_delimiters {
        return (first == 0 && !skip.text.is_empty()).then(|| (skip.text.range(), parts));
    }
    let is_kept = |part: &usize| {
        if part.is_multiple_of(2) {
            options.keeps_delimiters
        } else {
            options.keeps_text
        }
    };
    let range = |part: usize| {
        let cut = skip.cuts[part / 2];
        let (start, end) = match skip.cuts.get(part / 2 + 1) {
            _ if part.is_multiple_of(2) => (cut.start, cut.end),
            Some(next) => (cut.end, next.start),
            None => (cut.end, skip.end()),
        };
        (start..end.min(skip.end()), part + 1)
    };
    (first..parts)
        .filter(is_kept)
        .map(range)
        .find(|(range, _)| !range.is_empty())
}

impl Processor {
    pub(super) fn skip(&mut self, first: usize, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::Scanning;
        let Some(skip) = self.level.construction.clone() else {
            return Ok(());
        };
        let Meaning::Skip(options) = skip.definition.meaning else {
            return Ok(());
        };
        let since = (first == 0).then(|| self.level.trail.begin(skip.start()));
        let Some((range, next)) = kept_run(&skip, options, first) else {
            let event = || self.event_since(skip.span(), since).named(skip.title());
            return cx.step(self, StepKind::Effect, event, || {
                format!("the skip drops {}", quote(skip.text.as_str()))
            });
        };
        if kept_run(&skip, options, next).is_some() {
            self.phase = Phase::Skipping(next);
        }
        let kept = skip.text.span_at(range);
        self.emit(
            kept.as_str(),
            Some(kept),
            count_newlines(kept.buffer.text(), kept.start..kept.end),
            cx,
        )?;
        // Text that is being collected for a definition has not been reached, as a line breakpoint means it.
        let (kind, since) = if self.is_collecting() {
            (StepKind::Effect, since)
        } else {
            let before = self.level.trail.copy(kept.start, kept.as_str().as_bytes());
            (StepKind::Text, since.or(Some(before)))
        };
        let event = || self.event_since(kept, since).named(skip.title());
        cx.step(self, kind, event, || {
            format!(
                "{} is {} unevaluated, by the skip {}",
                quote(kept.as_str()),
                self.destination(),
                skip.title()
            )
        })
    }
}
