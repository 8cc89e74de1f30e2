//! The text that is being evaluated, with the callers' places, the open match and the breakpoints.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::{Effect, Pane, Position, Row, Verb, Window};
use crate::debugger::{Debugger, SourceLine, Trigger};
use crate::engine::TextMark;
use crate::source::{Buffer, Lines, Span, Text};
use crate::tui::cells;
use crate::tui::highlight::Highlighter;
use crate::tui::theme::{Role, Theme};

/// Frames, from each end of the stack, whose calls are marked.
const MARKED_FRAMES: usize = 64;
const MARKED_MATCHES: usize = 8;
const MARKED_PIECES: usize = 200;
/// Bytes on each side of the cursor in which a word is sought.
const MAX_WORD: usize = 200;

pub struct Source {
    highlighter: Highlighter,
    /// Some part of the buffer in view.
    shown: Text,
    /// The source that the run began with.
    main: Text,
    /// In any buffer, the later on top.
    marks: Vec<(Text, Role)>,
    /// The places whose lines get a sign in the gutter, the later on top.
    pointers: Vec<(Text, &'static str)>,
}

impl Source {
    pub fn new(debugger: &Debugger, theme: Rc<Theme>) -> Self {
        let highlighter = Highlighter::new(debugger.view().language().syntax, theme);
        Self {
            highlighter,
            shown: debugger.view().place().to_text(),
            main: debugger.view().main_file().to_text(),
            marks: Vec::new(),
            pointers: Vec::new(),
        }
    }

    fn buffer(&self) -> &Rc<Buffer> {
        self.shown.buffer()
    }

    fn turn_to(&mut self, place: Span<'_>) -> Position {
        self.shown = place.to_text();
        let lines = place.buffer.lines();
        let row = lines
            .row_of(place.start)
            .min(lines.count().saturating_sub(1));
        Position {
            row,
            byte: place.start - lines.range(row).start,
        }
    }

    fn mark_callers(&mut self, debugger: &Debugger) {
        let view = debugger.view();
        let outer = view
            .depth()
            .saturating_sub(MARKED_FRAMES)
            .max(MARKED_FRAMES)..view.depth();
        for frame in (0..view.depth().min(MARKED_FRAMES))
            .chain(outer)
            .rev()
            .map(|number| view.frame(number))
        {
            // A built-in's call holds the text being evaluated, so only its name is marked.
            let Some(call) = frame.call else { continue };
            let is_macro = frame.kind == crate::engine::FrameKind::Macro;
            let head = &call.as_str()[..call.as_str().floor_char_boundary(MAX_WORD)];
            let length = match is_macro {
                true => head.find('\n').unwrap_or(head.len()),
                false => head.find(['(', ' ', '\n']).unwrap_or(head.len()),
            };
            self.marks.push((
                Span {
                    end: call.start + length,
                    ..call
                }
                .to_text(),
                Role::Caller,
            ));
            self.pointers
                .extend(is_macro.then(|| (call.to_text(), "↳")));
        }
    }

    fn mark_match(&mut self, debugger: &Debugger) {
        for open in debugger.view().matches(MARKED_MATCHES).into_iter().rev() {
            self.marks.extend(
                open.arguments
                    .into_iter()
                    .rev()
                    .take(MARKED_PIECES)
                    .map(|text| (text, Role::Argument)),
            );
            self.marks.extend(
                open.found
                    .into_iter()
                    .rev()
                    .take(MARKED_PIECES)
                    .map(|text| (text, Role::Found)),
            );
        }
    }

    fn gutter<'a>(&self, debugger: &Debugger, index: usize, line: &Range<usize>) -> Row<'a> {
        let (buffer, number) = (self.buffer(), self.buffer().first_line() + index);
        let breakpoint = debugger
            .breakpoints()
            .on_line(buffer, number)
            .max_by_key(|set| set.is_enabled);
        let sign = breakpoint.map_or(" ", |set| match (set.is_enabled, &set.condition) {
            (false, _) => "○",
            (true, None) => "●",
            (true, Some(_)) => "◆",
        });
        let is_here = |text: &Text| {
            let start = text
                .range()
                .start
                .min(buffer.text().len().saturating_sub(1));
            Rc::ptr_eq(text.buffer(), buffer) && (line.start..=line.end).contains(&start)
        };
        let pointer = self
            .pointers
            .iter()
            .rfind(|(text, _)| is_here(text))
            .map_or(" ", |&(_, sign)| sign);
        let role = if pointer == "▶" {
            Role::Pointer
        } else {
            Role::Muted
        };
        Row::default()
            .gutter(sign, Role::Breakpoint)
            .gutter(pointer, Role::Pointer)
            .numbered(number, buffer.last_line(), role)
    }

    /// The word under the cursor, or else the next on its line.
    fn word(&self, at: Position) -> Option<String> {
        let lines = self.buffer().lines();
        let line = &lines.text[lines.range(at.row)];
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let cursor = line.floor_char_boundary(at.byte);
        let cursor = cursor + line[cursor..].find(is_word)?;
        let start = line[..cursor].trim_end_matches(is_word).len();
        Some(
            line[start..]
                .chars()
                .take_while(|&c| is_word(c))
                .take(MAX_WORD)
                .collect(),
        )
    }

    fn spot(&self, at: Position) -> Option<SourceLine> {
        let buffer = self.buffer();
        (!buffer.is_built()).then(|| SourceLine {
            file: buffer.name().into(),
            line: buffer.first_line() + at.row,
        })
    }

    fn other_file(&mut self, debugger: &Debugger) -> Option<Position> {
        let files: Vec<&Text> = debugger.view().files().collect();
        let next = files
            .iter()
            .position(|file| Rc::ptr_eq(file.buffer(), self.buffer()))
            .map_or(0, |shown| shown + 1);
        Some(self.turn_to(files.get(next).or(files.first())?.span()))
    }
}

impl Pane for Source {
    fn title(&self) -> Cow<'_, str> {
        let (shown, main) = (self.buffer(), self.main.buffer());
        if !Rc::ptr_eq(shown, main) && shown.short_name() == main.short_name() {
            shown.name()
        } else {
            shown.short_name()
        }
    }

    fn refresh(&mut self, debugger: &mut Debugger, _width: usize) -> Option<Position> {
        let (moment, place) = (debugger.view().step_info(), debugger.view().place());
        self.marks.clear();
        self.pointers.clear();
        self.mark_callers(debugger);
        if debugger.view().stop().place.is_some() {
            self.marks.push((moment.at.clone(), Role::Origin));
        }
        let related = moment
            .error
            .iter()
            .flat_map(|error| error.related.iter().map(|(text, _)| text));
        let culprits = debugger
            .view()
            .stop()
            .diagnosis()
            .map_or(&[][..], |diagnosis| &diagnosis.culprits);
        let is_innermost = debugger.view().selected() == 0;
        self.marks.extend(
            moment
                .origin
                .iter()
                .chain(related)
                .chain(culprits)
                .map(|text| (text.clone(), Role::Origin)),
        );
        self.mark_match(debugger);
        self.marks.push((place.to_text(), Role::Current));
        let place = place.past_blanks();
        self.pointers.push((place.to_text(), "▶"));
        Some(
            self.turn_to(
                culprits
                    .first()
                    .filter(|_| is_innermost)
                    .map_or(place, Text::span),
            ),
        )
    }

    fn count(&self, _debugger: &Debugger) -> usize {
        self.buffer().lines().count()
    }

    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, window: Window) -> Row<'a> {
        let line = self.buffer().lines().range(index);
        let text = &self.buffer().text()[line.clone()];
        if window.width == 0 {
            return Row::of(text).gutter("  ", Role::Text).numbered(
                0,
                self.buffer().last_line(),
                Role::Text,
            );
        }
        let colours = self.highlighter.colours(self.buffer(), index);
        let mut row = Row {
            text: text.into(),
            colours,
            ..self.gutter(debugger, index, &line)
        };
        let seen = cells::window(text, window.left, window.width);
        let seen = self
            .shown
            .span_at(line.start + seen.start..line.start + seen.end);
        for (range, mark) in debugger.view().marks(seen) {
            row.mark(
                &line,
                range,
                if mark == TextMark::Skipped {
                    Role::Skipped
                } else {
                    Role::Name
                },
            );
        }
        for (text, role) in self
            .marks
            .iter()
            .filter(|(text, _)| Rc::ptr_eq(text.buffer(), self.buffer()))
        {
            row.mark(&line, text.range(), *role);
        }
        row
    }

    fn lines<'a>(&'a self, _debugger: &'a Debugger) -> Option<Lines<'a>> {
        Some(self.buffer().lines())
    }

    fn placeholder(&self) -> &str {
        "This text is empty."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[(Verb::Break, "break"), (Verb::Why, "why")]
    }

    fn respond(&mut self, verb: Verb, at: Position, debugger: &Debugger) -> Option<Effect> {
        Some(match verb {
            Verb::Break | Verb::ClickGutter => Effect::Toggle(Trigger::Line(self.spot(at)?)),
            Verb::BreakName => Effect::Toggle(Trigger::Name(self.word(at)?)),
            Verb::Watch => Effect::Toggle(Trigger::Watch(self.word(at)?)),
            Verb::Until => Effect::Command(
                self.spot(at)
                    .map(|line| format!("until \"{}\":{}", line.file, line.line))?,
            ),
            Verb::Open => Effect::Show(debugger.view().definition(&self.word(at)?)?.defined_at?),
            Verb::OtherFile => Effect::Cursor(self.other_file(debugger)?),
            _ => return None,
        })
    }

    fn show(&mut self, text: &Text) -> Option<Position> {
        self.marks.retain(|(_, role)| *role != Role::Origin);
        self.marks.insert(0, (text.clone(), Role::Origin));
        Some(self.turn_to(text.span()))
    }

    fn place(&self, at: Position) -> Option<Text> {
        Some(self.shown.text_at(self.buffer().lines().range(at.row)))
    }
}
