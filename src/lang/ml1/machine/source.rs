//! The source text: its window is refilled when it is used up, and widened when a search needs
//! more.

use super::Processor;
use crate::engine::{Context, Detail, Event, Halt, Limit, LineProgress, Resume, Round, StepKind};
use crate::lang::ml1::environment::System;
use crate::lang::ml1::eval::builtins::jump;
use crate::lang::ml1::eval::{Phase, access, errors, progress_after, transfers};

use crate::lang::ml1::lint::Rules;
use crate::lang::ml1::scan::{Fetched, Matcher, SearchEnd};
use crate::source::Text;

impl Processor {
    pub(super) fn refill(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(window) = self.fetch(cx)? {
            self.state.reader.open(&window);
            self.state
                .stack
                .top_mut()
                .set_window(window, LineProgress::default());
        }
        Ok(())
    }

    /// More source text, if there is any yet. A change of stream is a step of its own.
    fn fetch(&mut self, cx: &mut Context<'_>) -> Resume<Option<Text>> {
        match self.state.reader.fetch(&self.state.variables, cx)? {
            Fetched::Text(text) => return Ok(Some(text)),
            Fetched::End => {}
            Fetched::Fatal(message) => {
                return Err(cx.fail(self, errors::fatal(&self.state, &message)));
            }
            Fetched::Rewound(stream) => {
                self.select_stream(stream, cx);
                self.report_rewind(stream, cx)?;
            }
            Fetched::EndOfStream(ended) => {
                let stream = self.state.variables[System::Revert];
                self.select_stream(stream, cx);
                let top = self.state.stack.top();
                let event = || {
                    self.state
                        .event(top.text.span_at(top.end()..top.end()), None)
                };
                let describe = || format!("input stream {ended} ends: S10 reverts to {stream}");
                cx.step(self, StepKind::Effect, event, describe)?;
            }
        }
        Ok(None)
    }

    fn select_stream(&mut self, stream: i64, cx: &mut Context<'_>) {
        let variables = &mut self.state.variables;
        variables.add(
            System::Input,
            stream.wrapping_sub(variables[System::Input]),
            cx,
        );
    }

    /// A rewind begins a round of a loop, whose text is the whole file.
    fn report_rewind(&self, stream: i64, cx: &mut Context<'_>) -> Resume {
        let (state, top) = (&self.state, self.state.stack.top());
        if cx.wants_reads() {
            let label = top.label_search.as_ref().map(|search| search.label);
            access::hidden_change(
                "input position",
                &format!("{} {label:?}", state.reader.describe_position()),
                cx,
            );
        }
        let (file, rewinds) = state.reader.rewound(stream);
        let event = || {
            let in_file =
                |span| Some(state.locate(span)).filter(|span| span.is_beside(file.span()));
            let at = top
                .construction
                .as_ref()
                .and_then(|latest| in_file(latest.span()));
            let condition = top
                .exit_test
                .as_ref()
                .and_then(|test| in_file(jump::condition_of(test)));
            let start = file.span_at(0..0);
            let round = Round {
                number: rewinds + 1,
                extent: file.span(),
                condition: condition.unwrap_or(start),
                bounded: false,
            };
            Event::at(at.unwrap_or(start)).with(Detail::Round(round))
        };
        cx.note_round(rewinds + 1);
        cx.step(self, StepKind::Round, event, || {
            format!("input stream {stream} is rewound")
        })
    }

    pub(super) fn begin_joining(&mut self) {
        let start = self
            .state
            .reader
            .begin_joining(self.state.stack.top().rest());
        self.scanner.begin_incremental(start);
        self.state.phase = Phase::Joining;
    }

    /// Adds a line to those that the search spans. Once it can be decided, they become the window.
    pub(super) fn join_line(&mut self, cx: &mut Context<'_>) -> Resume {
        if !self.has_joined_enough(cx)? {
            if let Some(line) = self.fetch(cx)? {
                cx.check_growth(self, line.len())?;
                self.state.reader.join(line.as_str());
            }
            return Ok(());
        }
        if let Some(window) = self.state.reader.end_joining() {
            let top = self.state.stack.top_mut();
            let is_line_new = top.progress.is_before(top.at - window.range().start);
            top.set_window(
                window,
                if is_line_new {
                    LineProgress::default()
                } else {
                    progress_after(0)
                },
            );
        }
        self.scanner.abandon();
        self.state.phase = Phase::Scanning;
        Ok(())
    }

    /// Continues the search over the joined lines, and returns whether it can be decided.
    fn has_joined_enough(&mut self, cx: &mut Context<'_>) -> Resume<bool> {
        let (reader, top) = (&self.state.reader, self.state.stack.top());
        let Some(joined) = reader.joined().filter(|_| !reader.has_ended()) else {
            return Ok(true);
        };
        let mut matcher = Matcher::new(
            &self.state.names,
            &top.locals,
            &joined.text,
            joined.text.len(),
        );
        (matcher.has_stops, matcher.is_open_ended) = (true, true);
        matcher.searches_label = top.is_searching();
        let search = self.scanner.resume(&matcher, cx.limits());
        if search.end_reason() != SearchEnd::NeedsInput || search.text_end() > joined.at {
            Ok(true)
        } else if joined.text.len() > cx.limits().memory {
            Err(Halt::Limit(Limit::Memory))
        } else {
            Ok(false)
        }
    }

    pub(super) fn finish(&mut self, cx: &mut Context<'_>) -> Resume {
        self.state.phase = Phase::Finished;

        self.lint(cx, Rules::finish);
        let reports = errors::closing_reports(&self.state);
        if reports.is_empty() {
            return Ok(());
        }
        let reports = self.apply_quota(reports, cx)?;
        let at = self.state.stack.top().rest();
        if cx.wants_transfers() {
            transfers::console(&self.state, &reports, at, None, cx);
        }
        cx.print(&reports, None);
        let describe = || "the process ends, with the reports that S18 asks for".into();
        cx.step(
            self,
            StepKind::Effect,
            || self.state.event(at, None),
            describe,
        )
    }
}
