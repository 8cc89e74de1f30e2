//! The source level: its window is renewed when it is used up, and widened when a search needs more.

use super::reader::Fetched;
use crate::engine::{Context, Halt, Limit, LineProgress, Resume, StepKind};
use crate::lang::ml1::machine::level::trail_within;
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::machine::{Phase, Processor};
use crate::lang::ml1::scan::{Ending, Scanner};
use crate::source::Text;

impl Processor {
    /// Steps S2 for the lines that begin before `offset` in the window.
    #[inline(always)]
    pub fn note_read_to(&mut self, offset: usize, cx: &mut Context<'_>) {
        let lines = self.reader.read_to(self.level.text.buffer().text(), offset);
        if lines > 0 {
            self.add_to_system(System::SourceLine, lines, cx);
            self.reader.set_line(self.variables[System::SourceLine]);
        }
    }

    pub fn refill(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(window) = self.fetch(cx)? {
            self.reader.open(&window);
            self.set_window(window, LineProgress::default());
        }
        Ok(())
    }

    fn set_window(&mut self, window: Text, trail: LineProgress) {
        (self.level.at, self.level.trail) = (window.range().start, trail);
        self.level.text = window;
    }

    /// More source text, if there is any yet. A change of stream is a step of its own.
    fn fetch(&mut self, cx: &mut Context<'_>) -> Resume<Option<Text>> {
        let (stream, tale) = match self.reader.fetch(&self.variables, cx)? {
            Fetched::Text(text) => return Ok(Some(text)),
            Fetched::End => return Ok(None),
            Fetched::Fatal(message) => return Err(self.abort_process(&message, cx)),
            Fetched::Rewound(stream) => (stream, format!("input stream {stream} is rewound")),
            Fetched::EndOfStream(ended) => {
                let stream = self.variables[System::Revert];
                (
                    stream,
                    format!("input stream {ended} ends: S10 reverts to {stream}"),
                )
            }
        };
        self.add_to_system(
            System::Input,
            stream.wrapping_sub(self.variables[System::Input]),
            cx,
        );
        let end = self.level.end();
        cx.step(
            self,
            StepKind::Effect,
            || self.event_since(self.level.text.span_at(end..end), None),
            || tale.clone(),
        )?;
        Ok(None)
    }

    pub fn begin_gathering(&mut self) {
        let start = self.reader.begin_gathering(self.level.rest());
        self.seeker.restart(start);
        self.phase = Phase::Gathering;
    }

    /// Adds a line to those that the search spans. Once it can be decided, they become the window.
    pub fn gather(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.search_gathered(cx)? {
            let has_begun_line = !self
                .level
                .trail
                .is_before(self.level.at - self.gathered_start());
            if let Some(window) = self.reader.end_gathering() {
                let trail = if has_begun_line {
                    trail_within(0)
                } else {
                    LineProgress::default()
                };
                self.set_window(window, trail);
            }
            self.phase = Phase::Scanning;
        } else if let Some(line) = self.fetch(cx)? {
            cx.check_growth(self, line.len())?;
            if let Some(gathered) = &mut self.reader.gathered {
                gathered.text.push_str(line.as_str());
            }
        }
        Ok(())
    }

    fn gathered_start(&self) -> usize {
        self.reader
            .gathered
            .as_ref()
            .map_or(0, |gathered| gathered.at)
    }

    /// Goes on with the search over the gathered lines, and says whether there are enough of them.
    fn search_gathered(&mut self, cx: &mut Context<'_>) -> Resume<bool> {
        let Some(gathered) = self
            .reader
            .gathered
            .as_ref()
            .filter(|_| !self.reader.has_ended())
        else {
            return Ok(true);
        };
        let mut scanner = Scanner::new(
            &self.globals,
            &self.level.locals,
            &gathered.text,
            gathered.text.len(),
        );
        (scanner.has_stops, scanner.is_open_ended) = (true, true);
        scanner.seeks_label = self.level.search.is_some();
        if self.seeker.run(&scanner, cx.limits(), None) != Ending::Hungry
            || self.seeker.text_end() > gathered.at
        {
            return Ok(true);
        }
        if self.reader.heap_size() > cx.limits().memory {
            Err(Halt::Limit(Limit::Memory))
        } else {
            Ok(false)
        }
    }

    /// Makes a new S1, S10, S16 or S17 apply from the next character that is read.
    pub fn reconsider_input(&mut self) {
        let letters = self.globals.letters();
        let source = self.suspended.get_mut(0).unwrap_or(&mut self.level);
        if !source.is_source() {
            return;
        }
        let (text, window) = (source.text.buffer().text(), source.text.range());
        let mut cut = text.ceil_char_boundary(self.reader.read());
        if cut < window.end && letters.surround(text.as_bytes(), cut) {
            cut = letters.atom_end(&text.as_bytes()[..window.end], cut);
        }
        self.reader.give_back(&source.text, cut);
        source.text = source.text.text_at(window.start..cut);
    }
}
