//! The steps of directives. Each takes two: it is reached, and once any macros in its operand have
//! been replaced, it has its effect.

use std::ops::Range;

use super::Processor;
use crate::engine::{
    Action, Channel, Context, Diagnostic, Event, Halt, Limit, Resume, StepKind, TextSource,
    Transfer, Unevaluated, Var, Write,
};
use crate::lang::common::clip_name;
use crate::lang::stdl::eval::FileState;
use crate::lang::stdl::syntax::condition::{self, ErrorKind};
use crate::lang::stdl::syntax::{Directive, Keyword, Purpose, describe_text, is_name};
use crate::source::{Span, clip};

/// Whether a group of lines is taken, and why.
#[derive(Debug)]
enum Decision {
    Tested(bool),
    /// It follows `#ELSE`, and no earlier group was taken.
    Remaining,
    /// An earlier group was taken.
    Settled,
    Error(Box<Diagnostic>),
}

impl Processor {
    pub(super) fn begin_directive(&mut self, cx: &mut Context<'_>) -> Resume {
        let cursor = self.stack.cursor_mut();
        let directive = cursor.read_directive();
        let since = cursor.note_construction(directive.span().start);
        let replaces_operand = self.replaces_operand(&directive);
        if let Some(keyword) = directive.keyword().filter(|it| it.opens_conditional()) {
            self.conditionals.open(keyword, directive.span());
            cx.check_nesting(self.conditionals.levels())?;
        }
        if let Some(linter) = &mut self.linter {
            linter.directive(cx, &directive);
        }
        self.stack.push_directive(directive, replaces_operand);
        let Some(directive) = self.stack.directive() else {
            return Ok(());
        };
        let event = || event_of(directive).since(since);
        cx.step(self, StepKind::Builtin, event, || {
            format!("{} is reached", directive.clipped())
        })
    }

    /// Gives a directive its effect. Its operand has been replaced, and its frame is gone.
    pub(super) fn perform(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let keyword = match directive.purpose() {
            Purpose::Directive(keyword) => keyword,
            Purpose::Unknown => return cx.error(self, directive.unknown()),
            Purpose::Value | Purpose::Truth => return self.answer(cx, directive),
        };
        match keyword {
            Keyword::Define => self.define(cx, directive),
            Keyword::Undef => self.undefine(cx, directive),
            Keyword::If | Keyword::Ifdef | Keyword::Ifndef => self.first_group(cx, directive),
            Keyword::Elif | Keyword::Else => self.later_group(cx, directive),
            Keyword::Endif => self.end_conditional(cx, directive),
            Keyword::Include | Keyword::Cinclude => self.include(cx, directive),
        }
    }

    /// Continues in the file that included this one, or in the next input.
    pub(super) fn end_file(&mut self, cx: &mut Context<'_>) -> Resume {
        if let Some(error) = self.conditionals.next_unclosed() {
            return cx.error(self, error);
        }
        if let Some(linter) = &mut self.linter {
            linter.end_file(self.stack.cursor().text());
        }
        let Some(left) = self.stack.files_mut().leave() else {
            if let Some(linter) = self.linter.take() {
                linter.finish(cx);
            }
            return Err(Halt::Finished);
        };
        self.conditionals.leave_file();
        let next = self.stack.files().current();
        let at = if left.call().is_empty() {
            next.call().span()
        } else {
            left.call().span()
        };
        if left.ends_within_line() {
            if cx.wants_transfers() {
                let to = cx.end_of(Channel::Output);
                cx.note_transfer(Transfer::new(
                    TextSource::Computed,
                    to,
                    1,
                    Action::Write,
                    at,
                ));
            }
            cx.write("\n");
        }
        let describe = || {
            let (left, next) = (clip_name(left.name()), clip_name(next.name()));
            format!("{left} ends: continuing in {next}")
        };
        cx.step(self, StepKind::Effect, || Event::at(at), describe)
    }

    fn replaces_operand(&self, directive: &Directive) -> bool {
        match directive.keyword() {
            Some(Keyword::If) => directive.check_strings().is_ok(),
            Some(Keyword::Elif) => {
                self.conditionals.awaits_true_group() && directive.check_strings().is_ok()
            }
            Some(Keyword::Include | Keyword::Cinclude) => is_name(directive.operand().as_str()),
            _ => false,
        }
    }

    fn define(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let (name, body) = match directive.definition() {
            Ok(parts) => parts,
            Err(error) => return cx.error(self, *error),
        };
        let is_new = match self.macros.define(name, body) {
            Ok(is_new) => is_new,
            Err(error) => return cx.error(self, *error),
        };
        if is_new {
            report_definition(cx, name, body);
            if let Some(linter) = &mut self.linter {
                linter.definition(cx, name, body, &self.conditionals);
            }
        }
        let event = || Event::at(directive.span()).named(name.as_str());
        cx.step(self, StepKind::Effect, event, || {
            let (name, body) = (clip_name(name.as_str()), describe_text(body.as_str()));
            let already = if is_new { "" } else { " already" };
            format!("{name} is{already} defined as {body}")
        })
    }

    fn undefine(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let typed = match directive.sole_name() {
            Ok(name) => name,
            Err(error) => return cx.error(self, *error),
        };
        if let Some(linter) = &mut self.linter {
            linter.removal(typed);
        }
        let removed = self.macros.remove(typed.as_str());
        let name = removed.as_ref().map_or(typed, |old| old.name.span());
        let name = name.as_str();
        if let Some(removed) = removed.as_ref().filter(|_| cx.wants_writes()) {
            cx.note_write(&Write {
                var: Var::global(name),
                old: Some(removed.body.as_str()),
                new: None,
            });
        }
        let event = || Event::at(directive.span()).named(name);
        cx.step(self, StepKind::Effect, event, || match removed {
            Some(_) => format!("{} is no longer defined", clip_name(name)),
            None => format!("{} is not defined, so nothing changes", clip_name(name)),
        })
    }

    fn first_group(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let decision = match self.conditionals.check_levels(directive) {
            Ok(()) => self.test(cx, directive)?,
            Err(error) => Decision::Error(error),
        };
        self.enter_group(cx, directive, decision)
    }

    fn later_group(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        if self.conditionals.innermost().is_none() {
            return cx.error(self, self.conditionals.stray(directive));
        }
        let decision = match self.conditionals.begin_group(directive) {
            Err(error) => Decision::Error(error),
            Ok(true) => Decision::Settled,
            Ok(false) if directive.keyword() == Some(Keyword::Else) => Decision::Remaining,
            Ok(false) => self.test(cx, directive)?,
        };
        self.enter_group(cx, directive, decision)
    }

    fn test(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume<Decision> {
        let replaced = self.stack.replaced();
        let result = match directive.keyword() {
            Some(keyword @ (Keyword::Ifdef | Keyword::Ifndef)) => directive
                .sole_name()
                .map(|name| self.macros.id(name.as_str()).is_some() == (keyword == Keyword::Ifdef)),
            _ if let Err(error) = directive.check_strings() => Err(error),
            _ => match condition::evaluate(replaced.as_str(), cx.limits().nesting) {
                Err(error) if error.kind == ErrorKind::TooDeep => {
                    return Err(Halt::Limit(Limit::Nesting));
                }
                Err(error) => Err(replaced.diagnose(&error, directive)),
                Ok(value) => Ok(value != 0),
            },
        };
        if let (Some(linter), Ok(_)) = (&mut self.linter, &result) {
            linter.condition(cx, directive, replaced, &self.macros, &self.conditionals);
        }
        Ok(result.map_or_else(Decision::Error, Decision::Tested))
    }

    #[inline]
    fn enter_group(
        &mut self,
        cx: &mut Context<'_>,
        directive: &Directive,
        decision: Decision,
    ) -> Resume {
        let skipped = if matches!(decision, Decision::Tested(true) | Decision::Remaining) {
            self.conditionals.take_group();
            None
        } else {
            Some(self.stack.files_mut().skip_group())
        };
        if let Some(group) = skipped.as_ref().filter(|_| cx.wants_unevaluated())
            && !group.is_empty()
        {
            let group = directive.operand().span_at(group.clone());
            cx.note_unevaluated(Unevaluated::Branch(group));
        }
        if let Decision::Error(error) = decision {
            return cx.error(self, error.note("the group of lines below it is skipped"));
        }
        let describe = || {
            let reason = describe_decision(directive, &decision, self.stack.replaced().as_str());
            format!("{reason}: {}", describe_move(directive, skipped.clone()))
        };
        cx.step(self, StepKind::Branch, || event_of(directive), describe)
    }

    fn end_conditional(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let Some(closed) = self.conditionals.close() else {
            return cx.error(self, self.conditionals.stray(directive));
        };
        if let Err(error) = directive.check_end(directive.operand().range().start, "no operand") {
            return cx.error(self, *error);
        }
        let describe = || {
            let (name, line) = (closed.keyword.name(), closed.opening.span().line());
            format!("the {name} of line {line} is closed")
        };
        cx.step(self, StepKind::Effect, || event_of(directive), describe)
    }

    fn include(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let (files, replaced) = (self.stack.files(), self.stack.replaced().as_str());
        let text = match files.find(cx.host(), directive, replaced) {
            Ok(text) => text,
            Err(error) => return cx.error(self, *error),
        };
        let path = || clip_name(&text.buffer().name());
        let outcome = match files.state(&text) {
            Some(_) if directive.keyword() == Some(Keyword::Cinclude) => {
                "was included before, so it is left out"
            }
            Some(FileState::Open) => {
                let message = format!("{} is included recursively", path());
                let error = Diagnostic::new(message, directive.span())
                    .help("#CINCLUDE leaves out a file that has been included before");
                return Err(cx.fail(self, error));
            }
            _ => {
                self.stack.files_mut().enter(&text, Some(directive.span()));
                self.conditionals.enter_file();
                "is included"
            }
        };
        let describe = || format!("{} {outcome}", path());
        cx.step(self, StepKind::Effect, || event_of(directive), describe)
    }
}

fn event_of(directive: &Directive) -> Event<'_> {
    Event::at(directive.span()).named(directive.name())
}

fn report_definition(cx: &mut Context<'_>, name: Span<'_>, body: Span<'_>) {
    if cx.wants_writes() {
        cx.note_write(&Write {
            var: Var::global(name.as_str()),
            old: None,
            new: Some(body.as_str()),
        });
    }
    if cx.wants_unevaluated() {
        let name = name.as_str();
        cx.note_unevaluated(Unevaluated::Body { name, text: body });
    }
}

fn describe_decision(directive: &Directive, decision: &Decision, replaced: &str) -> String {
    let has_condition = matches!(directive.keyword(), Some(Keyword::If | Keyword::Elif));
    match decision {
        Decision::Tested(value) if has_condition && replaced != directive.operand().as_str() => {
            let replaced = clip(replaced.trim_ascii(), 32);
            format!("{} is {value} ({replaced})", directive.clipped())
        }
        Decision::Tested(value) => format!("{} is {value}", directive.clipped()),
        Decision::Remaining => "no group was taken before #ELSE".into(),
        Decision::Settled | Decision::Error(_) => {
            format!("a group was taken before {}", directive.name())
        }
    }
}

fn describe_move(directive: &Directive, skipped: Option<Range<usize>>) -> String {
    let line_of = |offset| directive.operand().buffer().line_of(offset);
    match skipped {
        None => "taking its group".into(),
        Some(group) if group.is_empty() => "skipping its empty group".into(),
        Some(group) => match (line_of(group.start), line_of(group.end - 1)) {
            (first, last) if first == last => format!("skipping line {first}"),
            (first, last) => format!("skipping lines {first} to {last}"),
        },
    }
}
