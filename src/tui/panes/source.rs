//! A source file or a built text, with the current step, the callers, the breakpoints, the warnings
//! and the origin of the output under the cursor.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::{Effect, Pane, Place, Position, Row, TextRows, Verb, Window, brackets};
use crate::debugger::{SourceLine, Trigger, View};
use crate::engine::{Diagnostic, FrameKind, TextMark};
use crate::repl::command::{Command, Location};
use crate::source::{Buffer, Span, Text, clip};
use crate::tui::highlight::Highlighter;
use crate::tui::link::Anchor;
use crate::tui::model::Model;
use crate::tui::theme::{Role, Theme};
use crate::tui::{cells, notices};

/// Frames, from each end of the stack, whose calls are marked.
const MARKED_FRAMES: usize = 64;
const MARKED_MATCHES: usize = 8;
const MARKED_PIECES: usize = 200;
/// Bytes of a call that are marked.
const MAX_HEAD: usize = 200;

pub struct Source {
    highlighter: Highlighter,
    /// Some part of the buffer in view.
    shown: Text,
    /// The source that the run began with.
    main: Text,
    /// Those of the current step, in any buffer, the later on top.
    marks: Vec<(Text, Role)>,
    /// The places whose lines get a sign in the gutter, the later on top.
    pointers: Vec<(Text, &'static str)>,
    /// The text that the user last asked to see.
    target: Option<Text>,
    /// The partner of the bracket under the cursor.
    partner: Option<Text>,
}

impl Source {
    pub fn new(view: View<'_>, theme: Rc<Theme>) -> Self {
        Self {
            highlighter: Highlighter::new(view.language().syntax, theme),
            shown: view.place().to_text(),
            main: view.main_file().to_text(),
            marks: Vec::new(),
            pointers: Vec::new(),
            target: None,
            partner: None,
        }
    }

    fn buffer(&self) -> &Rc<Buffer> {
        self.shown.buffer()
    }

    fn rows(&self) -> TextRows<'_> {
        TextRows::all(self.buffer().lines())
    }

    fn is_in_view(&self, text: &Text) -> bool {
        Rc::ptr_eq(text.buffer(), self.buffer())
    }

    fn starts_on(&self, line: &Range<usize>, text: &Text) -> bool {
        let last = self.buffer().text().len().saturating_sub(1);
        self.is_in_view(text) && (line.start..=line.end).contains(&text.range().start.min(last))
    }

    fn turn_to(&mut self, place: Span<'_>) -> Position {
        (self.shown, self.partner) = (place.to_text(), None);
        self.rows().position(place.start)
    }

    fn mark_callers(&mut self, view: View<'_>) {
        let depth = view.depth();
        let outer = depth.saturating_sub(MARKED_FRAMES).max(MARKED_FRAMES)..depth;
        for number in (0..depth.min(MARKED_FRAMES)).chain(outer).rev() {
            let frame = view.frame(number);
            let Some(call) = frame.call else { continue };
            if frame.kind == FrameKind::Macro {
                self.marks.push((head(call, &['\n']), Role::Caller));
                self.pointers.push((call.to_text(), "↳"));
            } else {
                // A built-in's call holds the text being evaluated, so only its name is marked.
                self.marks
                    .push((head(call, &['(', ' ', '\n']), Role::Caller));
            }
        }
    }

    fn mark_matches(&mut self, view: View<'_>) {
        for open in view.matches(MARKED_MATCHES).into_iter().rev() {
            for (texts, role) in [(open.arguments, Role::Argument), (open.found, Role::Found)] {
                let last = texts.into_iter().rev().take(MARKED_PIECES);
                self.marks.extend(last.map(|text| (text, role)));
            }
        }
    }

    fn gutter<'a>(&self, model: &Model, index: usize, finding: Option<&Diagnostic>) -> Row<'a> {
        let (buffer, number) = (self.buffer(), self.buffer().first_line() + index);
        let line = buffer.lines().range(index);
        let breakpoints = model.debugger.breakpoints().on_line(buffer, number);
        let (sign, sign_role) = match (breakpoints.max_by_key(|it| it.is_enabled), finding) {
            (Some(own), _) if !own.is_enabled => ("○", Role::Breakpoint),
            (Some(own), _) if own.condition.is_some() => ("◆", Role::Breakpoint),
            (Some(_), _) => ("●", Role::Breakpoint),
            (None, Some(found)) if found.warning.is_some() => ("!", Role::Warning),
            (None, Some(_)) => ("✗", Role::Error),
            (None, None) => (" ", Role::Text),
        };
        let links = model.link.origin().map_or(&[][..], |origin| &origin.links);
        let hop = links.iter().position(|hop| self.starts_on(&line, &hop.at));
        let mut pointers = self.pointers.iter();
        let pointer = pointers.rfind(|(text, _)| self.starts_on(&line, text));
        let pointer = match (pointer.map(|&(_, sign)| sign), hop) {
            (Some("▶"), _) => "▶",
            (_, Some(0)) => "»",
            (_, Some(_)) => "›",
            (pointer, None) => pointer.unwrap_or(" "),
        };
        let number_role = match pointer {
            "▶" | "»" => Role::Pointer,
            _ => Role::Muted,
        };
        Row::default()
            .gutter(sign, sign_role)
            .gutter(pointer, Role::Pointer)
            .numbered(number, buffer.last_line(), number_role)
    }

    /// The marks that lie on top of the colours, the later on top.
    fn overlays(&self, model: &Model) -> Vec<(Text, Role)> {
        let (current, others): (Vec<_>, Vec<_>) = (self.marks.iter())
            .filter(|(text, _)| self.is_in_view(text))
            .cloned()
            .partition(|(_, role)| *role == Role::Current);
        let mut marks = others;
        if let Some(origin) = model.link.origin() {
            let carriers = origin.links.iter().skip(1);
            marks.extend(carriers.map(|hop| (head(hop.at.span(), &['\n']), Role::Carrier)));
        }
        marks.extend(current);
        marks.extend((model.link.origin()).map(|origin| (origin.piece.clone(), Role::Linked)));
        marks.extend(self.target.clone().map(|text| (text, Role::Origin)));
        marks.extend(self.partner.clone().map(|text| (text, Role::Found)));
        marks.retain(|(text, _)| self.is_in_view(text));
        marks
    }

    fn source_line(&self, at: Position) -> Option<SourceLine> {
        let buffer = self.buffer();
        (!buffer.is_built()).then(|| SourceLine {
            file: buffer.name().into(),
            line: buffer.first_line() + at.row,
        })
    }

    fn next_file(&mut self, view: View<'_>) -> Option<Position> {
        let mut later = view.files().skip_while(|file| !self.is_in_view(file));
        let next = later.nth(1).or(view.files().next())?;
        Some(self.turn_to(next.span()))
    }

    /// The partner of the bracket under the cursor, or else of the next on its line.
    fn go_to_partner(&mut self, at: Position) -> Effect {
        let (rows, text) = (self.rows(), self.buffer().text());
        let rest = rows.offset(at)..rows.lines.range(at.row).end;
        let mut found = rest.filter(|&at| brackets::is_bracket(text.as_bytes()[at]));
        let Some(bracket) = found.next() else {
            return Effect::Say("There is no bracket here.".into());
        };
        match brackets::partner(text, bracket) {
            Some(partner) => Effect::Cursor(rows.position(partner)),
            None => Effect::Say(format!("This {} has no partner.", &text[bracket..=bracket])),
        }
    }
}

/// The start of a call, up to one of these characters.
fn head(call: Span<'_>, ends: &[char]) -> Text {
    let text = &call.as_str()[..call.as_str().floor_char_boundary(MAX_HEAD)];
    let end = call.start + text.find(ends).unwrap_or(text.len());
    Span { end, ..call }.to_text()
}

fn role_of(mark: TextMark) -> Role {
    match mark {
        TextMark::Name(_) => Role::Name,
        TextMark::Skipped => Role::Skipped,
        TextMark::Quoted(depth) => Role::QUOTED[depth.saturating_sub(1) % Role::QUOTED.len()],
        TextMark::Comment => Role::Comment,
    }
}

/// Goes to the definition of a word, even if the run has yet to make it.
fn go_to_definition(word: &str, view: View<'_>) -> Effect {
    let word_shown = clip(word, 60);
    match view.any_definition(word).map(|name| name.defined_at) {
        Some(Some(definition)) => Effect::Show(definition),
        Some(None) => Effect::Say(format!("No source defines {word_shown}.")),
        None => Effect::Say(format!("{word_shown} is not defined.")),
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

    fn refresh(&mut self, model: &Model) -> Option<Position> {
        let view = model.view();
        let (step, stop, place) = (view.step_info(), view.stop(), view.place());
        (self.marks, self.pointers, self.target) = Default::default();
        self.mark_callers(view);
        let related = notices::diagnostic(view).map_or(&[][..], |found| &found.related);
        let culprits = stop.diagnosis().map_or(&[][..], |found| &found.culprits);
        let causes = (stop.place.iter().map(|_| &step.at))
            .chain(&step.origin)
            .chain(related.iter().map(|(text, _)| text))
            .chain(culprits);
        self.marks
            .extend(causes.map(|text| (text.clone(), Role::Origin)));
        self.mark_matches(view);
        self.marks.push((place.to_text(), Role::Current));
        self.pointers.push((place.past_blanks().to_text(), "▶"));
        let culprit = culprits.first().filter(|_| view.selected() == 0);
        Some(self.turn_to(culprit.map_or(place.past_blanks(), Text::span)))
    }

    fn count(&self, _model: &Model) -> usize {
        self.buffer().lines().count()
    }

    fn row<'a>(&'a self, model: &'a Model, index: usize, window: Window) -> Row<'a> {
        let (buffer, line) = (self.buffer(), self.buffer().lines().range(index));
        let text = &buffer.text()[line.clone()];
        if window.width == 0 {
            let row = Row::of(text).gutter("  ", Role::Text);
            return row.numbered(0, buffer.last_line(), Role::Text);
        }
        let findings = model.annotations.findings().iter();
        let mut findings = findings.map(|finding| &finding.diagnostic);
        let finding = findings.find(|found| self.starts_on(&line, &found.at));
        let mut row = Row {
            text: text.into(),
            colours: self.highlighter.colours(buffer, index),
            ..self.gutter(model, index, finding)
        };
        let seen = cells::window(text, window.left, window.width);
        let seen = (self.shown).span_at(line.start + seen.start..line.start + seen.end);
        for (range, mark) in model.view().marks(seen) {
            row.mark(&line, range, role_of(mark));
        }
        let unevaluated = model.annotations.unevaluated(buffer, seen.start);
        for text in unevaluated.take_while(|text| text.range().start < seen.end) {
            row.mark(&line, text.range(), Role::Skipped);
        }
        if let Some((found, name)) = finding.and_then(|found| Some((found, found.warning?))) {
            row.mark(&line, found.at.range(), Role::Warning);
            row.label = name.into();
        }
        for (text, role) in self.overlays(model) {
            row.mark(&line, text.range(), role);
        }
        row
    }

    fn text<'a>(&'a self, _model: &'a Model) -> Option<TextRows<'a>> {
        Some(self.rows())
    }

    fn placeholder(&self) -> &str {
        "This text is empty."
    }

    fn has_columns(&self) -> bool {
        true
    }

    fn hints(&self) -> &[(Verb, &'static str)] {
        &[
            (Verb::Break, "break"),
            (Verb::Open, "definition"),
            (Verb::Calls, "calls"),
        ]
    }

    fn respond(&mut self, verb: Verb, at: Position, model: &Model) -> Option<Effect> {
        let no_lines =
            || Effect::Say("A macro built this text, so it has no line to stop at.".into());
        Some(match (verb, self.source_line(at)) {
            (Verb::Break | Verb::ClickGutter | Verb::Until, None) => no_lines(),
            (Verb::Break | Verb::ClickGutter, Some(line)) => {
                Effect::ToggleBreakpoint(Trigger::Line(line))
            }
            (Verb::Until, Some(SourceLine { file, line })) => {
                Effect::Run(Command::Until(Location::Line(Some(file), line)))
            }
            (Verb::Open, _) => go_to_definition(self.rows().word(at)?, model.view()),
            (Verb::OtherFile, _) => Effect::Cursor(self.next_file(model.view())?),
            (Verb::Partner, _) => self.go_to_partner(at),
            (Verb::Select, _) => {
                let partner = brackets::partner(self.buffer().text(), self.rows().offset(at));
                self.partner = partner.map(|at| self.shown.text_at(at..at + 1));
                self.target = None;
                Effect::Done
            }
            _ => Effect::for_name(verb, self.rows().word(at)?)?,
        })
    }

    fn show(&mut self, place: &Place, _model: &Model) -> Option<Position> {
        let Place::Source(text) = place else {
            return None;
        };
        self.target = Some(head(text.span().past_blanks(), &['\n']));
        Some(self.turn_to(text.span()))
    }

    fn place(&self, at: Position, _model: &Model) -> Option<Place> {
        let offset = self.rows().offset(at);
        Some(Place::Source(self.shown.text_at(offset..offset)))
    }

    fn anchor(&self, at: Position, _model: &Model) -> Option<Anchor> {
        self.source_line(at).map(Anchor::Source)
    }
}
