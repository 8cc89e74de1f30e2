//! The preprocessor as the engine and the debugger see it.

use std::convert::Infallible;
use std::ops::Range;

use super::conditional::Conditional;
use super::include::OpenFile;
use super::machine::Preprocessor;
use super::macros::Definition;
use super::token::{TokenKind, Tokens};
use crate::engine::{
    Argument, Collected, Condition, Context, Footprint, Frame, FrameKind, Machine, Name, NameKind,
    OpenMatch, Part, Progress, Query, Resume, TextMark, Variable,
};
use crate::source::{Span, Text};

impl Machine for Preprocessor {
    fn advance(&mut self, cx: &mut Context<'_>) -> Resume<Infallible> {
        self.run(cx)
    }

    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn evaluator(&self, _frame: usize, query: Query, text: &Text) -> Box<dyn Machine> {
        Box::new(self.asking(query, text))
    }

    fn test_condition(&self, _frame: usize, condition: &mut Condition) -> Option<bool> {
        self.glance_at(&condition.text)
    }

    fn footprint(&self) -> Footprint {
        self.memory()
    }

    fn depth(&self) -> usize {
        self.first_replacement() + self.replacements.len()
    }

    fn calls(&self) -> usize {
        self.replacements.len()
    }

    fn frame(&self, frame: usize) -> Frame<'_> {
        if let Some(index) = frame.checked_sub(self.first_replacement()) {
            let name = self.macros.name(self.replacements[index].id);
            return Frame {
                kind: FrameKind::Macro,
                name,
                call: self.call_of(index),
            };
        }
        if let Some(directive) = self
            .directive
            .as_ref()
            .filter(|_| frame > self.outer_files.len())
        {
            return Frame {
                kind: FrameKind::Builtin,
                name: directive.name(),
                call: directive.span(),
            };
        }
        let file = self.file_of(frame);
        Frame {
            kind: FrameKind::File,
            name: &file.name,
            call: file.call.span(),
        }
    }

    fn arguments(&self, frame: usize) -> Vec<Argument<'_>> {
        let directive = self
            .directive
            .as_ref()
            .filter(|_| frame == self.outer_files.len() + 1);
        let operand = directive
            .map(|directive| directive.operand.as_str())
            .filter(|text| !text.is_empty());
        operand
            .map(|text| Argument {
                name: "operand".into(),
                value: text.into(),
            })
            .into_iter()
            .collect()
    }

    fn variables(&self, _frame: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let all: Vec<Variable> = {
            let variable = |definition: &Definition| Variable {
                visibility: crate::engine::Visibility::Everywhere,
                scope: "macro",
                name: definition.name.as_str().into(),
                value: definition.body.as_str().into(),
                note: String::new(),
            };
            self.macros.sorted().map(variable).collect()
        };
        Box::new(all.into_iter())
    }

    fn names(&self, frame: usize) -> Box<dyn Iterator<Item = Name> + '_> {
        let all: Vec<Name> = {
            let entered =
                &self.replacements[..(frame + 1).saturating_sub(self.first_replacement())];
            let entered: foldhash::HashSet<&str> = entered
                .iter()
                .map(|replacement| self.macros.name(replacement.id))
                .collect();
            let name = |definition: &Definition| Name {
                kind: NameKind::Macro,
                name: definition.name.as_str().into(),
                form: String::new(),
                note: if entered.contains(definition.name.as_str()) {
                    "being replaced"
                } else {
                    ""
                }
                .into(),
                body: definition.body.clone(),
                defined_at: Some(definition.span().to_text()),
            };
            self.macros.sorted().map(name).collect()
        };
        Box::new(all.into_iter())
    }

    fn matching(&self, most: usize) -> Vec<OpenMatch> {
        self.conditionals
            .iter()
            .rev()
            .take(most)
            .map(open_match)
            .collect()
    }

    fn collecting(&self, most: usize) -> Vec<Collected> {
        let replaced = self
            .directive
            .iter()
            .filter(|_| self.operand.is_some())
            .take(most);
        replaced
            .map(|directive| Collected {
                purpose: format!("{} of {}", directive.operand_role(), directive.name()),
                text: self.collected.as_str().into(),
            })
            .collect()
    }

    fn marks(&self, frame: usize, window: Span<'_>) -> Vec<(Range<usize>, TextMark)> {
        // A definition may be shown from a file other than the frame's own.
        let files = [self.file_of(frame), &self.file]
            .into_iter()
            .chain(&self.outer_files);
        let mut files = files.filter(|file| file.cursor.text.span().is_beside(window));
        let skipped = files
            .next()
            .map(|file| skipped_in(file, window))
            .unwrap_or_default();

        let mut marks = Vec::new();
        let mut position = window.start;
        for group in skipped {
            marks.extend(self.defined_names(Span {
                start: position,
                end: group.start,
                ..window
            }));
            position = group.end;
            marks.push((group, TextMark::Skipped));
        }
        marks.extend(self.defined_names(Span {
            start: position,
            ..window
        }));
        marks
    }
}

impl Preprocessor {
    /// The number of the frame above the files and the directive.
    fn first_replacement(&self) -> usize {
        self.outer_files.len() + 1 + usize::from(self.directive.is_some())
    }

    /// The innermost file at or below a frame.
    fn file_of(&self, frame: usize) -> &OpenFile {
        self.outer_files.get(frame).unwrap_or(&self.file)
    }

    fn defined_names(&self, part: Span<'_>) -> impl Iterator<Item = (Range<usize>, TextMark)> {
        Tokens::new(&part.buffer.text()[..part.end], part.start)
            .filter(|token| token.kind == TokenKind::Name && self.macros.find(token.text).is_some())
            .map(|token| (token.range(), TextMark::Name(NameKind::Macro)))
    }
}

/// The parts of `window` that a file's reading has skipped.
fn skipped_in(file: &OpenFile, window: Span<'_>) -> Vec<Range<usize>> {
    let groups = &file.skipped;
    let (mut first, mut past) = (0, groups.len());
    while first < past {
        let middle = first.midpoint(past);
        if groups
            .get(middle)
            .is_some_and(|group| group.end <= window.start)
        {
            first = middle + 1;
        } else {
            past = middle;
        }
    }
    (first..)
        .map_while(|index| groups.get(index).filter(|group| group.start < window.end))
        .map(|group| group.start.max(window.start)..group.end.min(window.end))
        .collect()
}

/// A conditional as a construction whose delimiters are its directives.
fn open_match(open: &Conditional) -> OpenMatch {
    use Progress::{Ahead, Current, Expected, Passed};

    let (has_elif, has_else) = (open.elif.is_some(), open.otherwise.is_some());
    let (opening, elif, otherwise) = match (has_elif, has_else) {
        (false, false) => (Current, Expected, Expected),
        (true, false) => (Passed, Current, Expected),
        (false, true) => (Passed, Ahead, Current),
        (true, true) => (Passed, Passed, Current),
    };
    let delimiter = |name: &str, progress| Part::Delimiter(name.into(), progress);
    let starts = [open.opening.range().start]
        .into_iter()
        .chain(open.elif)
        .chain(open.otherwise);
    let expected: &[&str] = if has_else {
        &["#ENDIF"]
    } else {
        &["#ELIF", "#ELSE", "#ENDIF"]
    };
    OpenMatch {
        name: open.keyword.name().into(),
        found: starts
            .map(|start| open.keyword_at(start).to_text())
            .collect(),
        arguments: Vec::new(),
        expected: expected.iter().map(|&name| name.into()).collect(),
        diagram: vec![
            delimiter(open.keyword.name(), opening),
            Part::Node("more".into()),
            Part::Open,
            delimiter("#ELIF", elif),
            Part::Jump("more".into()),
            Part::Or,
            delimiter("#ELSE", otherwise),
            Part::Or,
            Part::Close,
            delimiter("#ENDIF", Expected),
        ],
        note: if open.is_settled {
            "a group has been taken"
        } else {
            "no group has been taken yet"
        }
        .into(),
    }
}
