//! Frames and events. Without [`Frames`] they are made from the machine's own stacks, which is
//! enough for the chain of calls under a message.

use super::frames::{Activity, Frames, Record, ResultStart};
use crate::engine::{Argument, Detail, Event, Frame, FrameKind, Produced, Round};
use crate::lang::m4::environment::Definition;
use crate::lang::m4::eval::{Arguments, Callee, State};
use crate::lang::m4::sources::{Location, SourceId};
use crate::source::raw;

#[derive(Clone, Copy)]
pub struct CallStack<'a> {
    pub state: &'a State,
    pub frames: Option<&'a Frames>,
    /// The file of frame 0.
    pub source: SourceId,
}

/// A frame, from either kind of stack.
enum Entry<'a> {
    File(SourceId),
    Open(usize),
    Macro(&'a Definition, Option<Arguments<'a>>),
}

impl<'a> CallStack<'a> {
    pub fn depth(self) -> usize {
        let own = || 1 + self.state.calls.len() + self.state.expansions.all().len();
        self.frames.map_or_else(own, Frames::len)
    }

    pub fn frame(self, index: usize) -> Frame<'a> {
        let (entry, call) = self.entry(index);
        let (kind, name): (_, &str) = match entry {
            Entry::File(source) => (FrameKind::File, self.state.sources.name(source)),
            Entry::Macro(definition, _) => (FrameKind::Macro, definition.name()),
            Entry::Open(index) => {
                let definition = &self.state.calls.all()[index].definition;
                match definition.builtin() {
                    Some(_) => (FrameKind::Builtin, definition.name()),
                    None => (FrameKind::Call, definition.name()),
                }
            }
        };
        let call = self.state.sources.span(call);
        Frame { kind, name, call }
    }

    pub fn arguments(self, index: usize) -> Vec<Argument<'a>> {
        let entry = self.entry(index).0;
        let token = |number| match entry {
            Entry::Open(index) => self.state.calls.token_of(index, number),
            _ => None,
        };
        let arguments = match entry {
            Entry::Open(index) => self.state.calls.arguments_of(index),
            Entry::Macro(_, Some(arguments)) => arguments,
            _ => Arguments::NONE,
        };
        let named = |(number, text): (usize, &'a [u8])| Argument {
            name: format!("${number}").into(),
            value: match token(number) {
                Some(builtin) => format!("<{}>", builtin.name()).into(),
                None => raw::to_text(text),
            },
        };
        // A call that has only just been opened has no argument worth showing.
        let is_bare = self.state.calls.skips_blanks && index + 1 == self.depth();
        let count = arguments.count().saturating_sub(usize::from(is_bare));
        (1..).zip(arguments.iter()).take(count).map(named).collect()
    }

    /// The macro whose text frame `index` is in, and its arguments.
    pub fn enclosing_macro(self, index: usize) -> Option<(&'a Definition, Arguments<'a>)> {
        const SEARCHED_FRAMES: usize = 256;
        let mut outwards = (0..=index).rev().take(SEARCHED_FRAMES);
        outwards.find_map(|index| match self.entry(index).0 {
            Entry::Macro(definition, arguments) => {
                Some((definition, arguments.unwrap_or(Arguments::NONE)))
            }
            _ => None,
        })
    }

    /// Where the innermost frame was called.
    pub fn innermost_call(self) -> Location {
        self.entry(self.depth() - 1).1
    }

    /// The event of the current step.
    pub fn event(self, name: &'a str) -> Event<'a> {
        let Some(focus) = self.frames.map(Frames::focus) else {
            let at = self.state.sources.word_at(self.state.input.last_place());
            return Event::at(self.state.sources.span(at)).named(name);
        };
        Event {
            since: focus.since,
            ..Event::at(self.state.sources.span(focus.at)).named(name)
        }
    }

    /// The event of a round of wrapped text. All rounds count as those of one loop.
    pub fn round_event(self, number: u64) -> Event<'a> {
        let start = self.frame(0).call;
        self.event("m4wrap").with(Detail::Round(Round {
            number,
            extent: start,
            condition: start,
            bounded: false,
        }))
    }

    /// The event of a return from `definition`, or from the frame that ended last if that is known.
    pub fn return_event(self, definition: &'a Definition) -> Event<'a> {
        let Some(Record {
            activity: Activity::Macro {
                definition, result, ..
            },
            ..
        }) = self.frames.and_then(Frames::left)
        else {
            return self.event(definition.name());
        };
        let output = &self.state.output;
        let bytes = match *result {
            ResultStart::Output(start) => {
                let produced = Detail::Returned(Produced::OutputFrom(start));
                return self.event(definition.name()).with(produced);
            }
            ResultStart::Argument(start) => self.state.calls.text().get(start..),
            ResultStart::Diversion(number, start) if number == output.number() => {
                output.current().chunk_from(start)
            }
            ResultStart::Diversion(..) => None,
        };
        let chunk = bytes.unwrap_or_default().utf8_chunks().next();
        let text = Produced::Text(chunk.map_or("", |chunk| chunk.valid()));
        self.event(definition.name()).with(Detail::Returned(text))
    }

    fn entry(self, index: usize) -> (Entry<'a>, Location) {
        let Some(frames) = self.frames else {
            return self.own_entry(index);
        };
        let record = frames.get(index);
        let entry = match &record.activity {
            Activity::File(source) => Entry::File(*source),
            Activity::Open(index) => Entry::Open(*index),
            Activity::Macro {
                definition,
                arguments,
                ..
            } => Entry::Macro(definition, arguments.as_ref().map(|it| it.arguments())),
        };
        (entry, record.call)
    }

    /// The open calls and the expansions interleave. Expansion `n` is frame `1 + n + open_calls`.
    fn own_entry(self, index: usize) -> (Entry<'a>, Location) {
        let Some(position) = index.checked_sub(1) else {
            return (Entry::File(self.source), Location::new(self.source, 0, 0));
        };
        let expansions = self.state.expansions.all();
        let before = expansions.partition_point(|it| {
            expansions.element_offset(it).unwrap_or_default() + it.open_calls < position
        });
        let (entry, place) = match expansions.get(before) {
            Some(own) if before + own.open_calls == position => match &own.callee {
                Callee::Macro(definition, _) => (Entry::Macro(definition, None), own.place),
                Callee::File(source) => (Entry::File(*source), own.place),
            },
            _ => {
                let index = position - before;
                (Entry::Open(index), self.state.calls.all()[index].place)
            }
        };
        (entry, self.state.sources.word_at(place))
    }
}
