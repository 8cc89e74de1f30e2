//! `#IF` and its kin: which group of lines is taken, and which are skipped.

use std::ops::Range;

use super::condition::{self, FaultKind};
use super::directive::{Directive, Purpose};
use super::keyword::{Keyword, group_end, keyword_range};
use super::machine::Preprocessor;
use crate::engine::{Context, Diagnostic, Event, Halt, Limit, Resume, StepKind};
use crate::source::{Span, Text, clip};

/// How deep the conditionals of one file may nest.
const MAX_LEVELS: usize = 6;

/// A conditional whose `#ENDIF` has not come yet.
#[derive(Debug, Clone)]
pub struct Conditional {
    pub keyword: Keyword,
    /// The directive that opened it.
    pub opening: Text,
    /// Where its latest `#ELIF` and its `#ELSE` start.
    pub elif: Option<usize>,
    pub otherwise: Option<usize>,
    /// Whether one of its groups has been taken.
    pub is_settled: bool,
    /// Whether the lack of its `#ENDIF` has been reported.
    is_abandoned: bool,
}

impl Conditional {
    #[inline]
    pub fn new(keyword: Keyword, opening: Span<'_>) -> Self {
        Self {
            keyword,
            opening: opening.to_text(),
            elif: None,
            otherwise: None,
            is_settled: false,
            is_abandoned: false,
        }
    }

    /// The `#` and the keyword of one of its directives.
    pub fn keyword_at(&self, start: usize) -> Span<'_> {
        self.opening
            .span_at(start..keyword_range(self.opening.buffer().text().as_bytes(), start).end)
    }
}

/// Whether a group is taken, and why.
#[derive(Debug)]
enum Verdict {
    Tested(bool),
    /// It follows `#ELSE`, and no earlier group was taken.
    Remaining,
    /// An earlier group was taken.
    Settled,
    Faulty(Box<Diagnostic>),
}

impl Verdict {
    fn is_taken(&self) -> bool {
        matches!(self, Self::Tested(true) | Self::Remaining)
    }
}

impl Preprocessor {
    /// Those of the innermost file.
    #[inline]
    pub fn open_conditionals(&self) -> &[Conditional] {
        &self.conditionals[self.file.outer_conditionals..]
    }

    #[inline]
    fn innermost_conditional(&mut self) -> Option<&mut Conditional> {
        self.conditionals[self.file.outer_conditionals..].last_mut()
    }

    /// Whether an `#ELIF` that came now would have its condition tested.
    pub fn awaits_true_group(&self) -> bool {
        self.open_conditionals()
            .last()
            .is_some_and(|open| !open.is_settled && open.otherwise.is_none())
    }

    #[inline]
    pub fn first_group(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        keyword: Keyword,
    ) -> Resume {
        let verdict = match (self.open_conditionals(), keyword) {
            (open, _) if open.len() > MAX_LEVELS => Verdict::Faulty(too_deep(directive, &open[0])),
            (_, Keyword::If) => self.test(cx, directive)?,
            _ => directive.sole_name().map_or_else(Verdict::Faulty, |name| {
                Verdict::Tested(
                    self.macros.find(name.as_str()).is_some() == (keyword == Keyword::Ifdef),
                )
            }),
        };
        self.enter_group(cx, directive, verdict)
    }

    #[inline]
    pub fn later_group(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        keyword: Keyword,
    ) -> Resume {
        let Some(open) = self.innermost_conditional() else {
            return cx.error(self, self.stray(directive));
        };
        if let Some(otherwise) = open.otherwise {
            let error = Diagnostic::new(
                format!("{} comes after #ELSE", directive.name()),
                directive.span(),
            )
            .related(open.keyword_at(otherwise), "this began the last group");
            return self.enter_group(cx, directive, Verdict::Faulty(error.into()));
        }
        let latest = if keyword == Keyword::Else {
            &mut open.otherwise
        } else {
            &mut open.elif
        };
        *latest = Some(directive.span().start);
        let verdict = match keyword {
            _ if open.is_settled => Verdict::Settled,
            Keyword::Else => Verdict::Remaining,
            _ => self.test(cx, directive)?,
        };
        self.enter_group(cx, directive, verdict)
    }

    #[inline]
    pub fn end_conditional(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let has_open = !self.open_conditionals().is_empty();
        let Some(closed) = self.conditionals.pop_if(|_| has_open) else {
            return cx.error(self, self.stray(directive));
        };
        if let Err(error) = directive.check_end(directive.operand.range().start, "no operand") {
            return cx.error(self, *error);
        }
        let tell = || {
            format!(
                "the {} of line {} is closed",
                closed.keyword.name(),
                closed.opening.span().line()
            )
        };
        cx.step(
            self,
            StepKind::Effect,
            || Event::at(directive.span()).named(directive.name()),
            tell,
        )
    }

    /// At the end of a file: reports the innermost conditional while it is still open, and then drops it.
    #[cold]
    pub fn abandon_conditional(&mut self, cx: &mut Context<'_>) -> Resume {
        let Some(open) = self
            .innermost_conditional()
            .filter(|open| !open.is_abandoned)
        else {
            self.conditionals.pop();
            return Ok(());
        };
        open.is_abandoned = true;
        let error = Diagnostic::new(
            format!("{} has no #ENDIF in its file", open.keyword.name()),
            open.opening.span(),
        );
        cx.error(self, error)
    }

    fn test(&self, cx: &Context<'_>, directive: &Directive) -> Resume<Verdict> {
        if let Err(error) = directive.check_strings() {
            return Ok(Verdict::Faulty(error));
        }
        match condition::evaluate(self.collected.as_str(), cx.limits().nesting) {
            Ok(value) => Ok(Verdict::Tested(value != 0)),
            Err(fault) if fault.kind == FaultKind::TooDeep => Err(Halt::Limit(Limit::Nesting)),
            Err(fault) => Ok(Verdict::Faulty(fault.explain(directive, &self.collected))),
        }
    }

    #[inline]
    fn enter_group(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        verdict: Verdict,
    ) -> Resume {
        let skipped = (!verdict.is_taken()).then(|| self.skip_group());
        if let Some(open) = self.innermost_conditional() {
            open.is_settled |= verdict.is_taken();
        }
        if let Verdict::Faulty(error) = verdict {
            return cx.error(self, error.note("the group of lines below it is skipped"));
        }
        let tell = || {
            format!(
                "{}: {}",
                self.reason(directive, &verdict),
                self.consequence(skipped.clone())
            )
        };
        cx.step(
            self,
            StepKind::Branch,
            || Event::at(directive.span()).named(directive.name()),
            tell,
        )
    }

    #[inline]
    fn skip_group(&mut self) -> Range<usize> {
        let cursor = &self.file.cursor;
        let group = self.pass(group_end(cursor.source().as_bytes(), cursor.position));
        if self.settings.debugging && !group.is_empty() {
            self.file.skipped.push(group.clone());
        }
        group
    }

    fn reason(&self, directive: &Directive, verdict: &Verdict) -> String {
        let has_condition = matches!(
            directive.purpose,
            Purpose::Directive(Keyword::If | Keyword::Elif)
        );
        let replaced = self.collected.as_str();
        match verdict {
            Verdict::Tested(value) if has_condition && replaced != directive.operand.as_str() => {
                format!(
                    "{} is {value} ({})",
                    directive.shown(),
                    clip(replaced.trim_ascii(), 32)
                )
            }
            Verdict::Tested(value) => format!("{} is {value}", directive.shown()),
            Verdict::Remaining => "no group was taken before #ELSE".into(),
            Verdict::Settled | Verdict::Faulty(_) => {
                format!("a group was taken before {}", directive.name())
            }
        }
    }

    fn consequence(&self, skipped: Option<Range<usize>>) -> String {
        let line_of = |offset| self.file.cursor.text.buffer().line_of(offset);
        match skipped {
            None => "taking its group".into(),
            Some(group) if group.is_empty() => "skipping its empty group".into(),
            Some(group) => match (line_of(group.start), line_of(group.end - 1)) {
                (first, last) if first == last => format!("skipping line {first}"),
                (first, last) => format!("skipping lines {first} to {last}"),
            },
        }
    }

    #[cold]
    fn stray(&self, directive: &Directive) -> Diagnostic {
        let error = Diagnostic::new(
            format!("{} has no #IF before it", directive.name()),
            directive.span(),
        );
        match self.conditionals.last() {
            Some(outer) => error.related(
                outer.opening.span(),
                "this one is in another file, so it does not count",
            ),
            None => error,
        }
    }
}

#[cold]
fn too_deep(directive: &Directive, outermost: &Conditional) -> Box<Diagnostic> {
    Diagnostic::new(
        format!("conditionals cannot be nested more than {MAX_LEVELS} levels deep"),
        directive.span(),
    )
    .related(outermost.opening.span(), "this is the first level")
    .into()
}
