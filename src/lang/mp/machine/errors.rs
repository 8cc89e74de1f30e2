//! Errors and the recovery from them: a call that fails yields its own text, as far as it had been read.

use std::ops::Range;

use super::Processor;
use super::frame::{Stage, Task};
use super::scan::Head;
use super::wording::describe;
use crate::engine::{Context, Diagnostic, Flow, Halt, Limit, Resume};
use crate::lang::mp::builtin::{Builtin, Shape};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::lines::MAX_LINE;
use crate::lang::mp::options::is_option;
use crate::lang::mp::syntax::{Lack, Stop, Token};
use crate::source::{Span, clip, quote};

impl Processor {
    pub(super) fn diagnose(&self, fault: &Fault, at: Span<'_>) -> Diagnostic {
        let classic = self.settings.options.is_classic.then(|| {
            let file = self.file();
            let outermost = self
                .frames
                .get(file.frame + 1)
                .map_or(at, |frame| frame.call_span());
            format!("{}({}) : {}", file.name, outermost.line(), fault.classic())
        });
        Diagnostic {
            code: fault.code(),
            classic,
            ..Diagnostic::new(fault.to_string(), at)
        }
    }

    /// Fails the innermost call. Its frame stays for the error's step.
    #[cold]
    pub(super) fn reject(
        &mut self,
        cx: &mut Context<'_>,
        fault: Fault,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Resume {
        let frame = self.top_mut();
        frame.stage = if frame.stage == Stage::Matching {
            Stage::Unmatched
        } else {
            Stage::Done
        };
        frame.outer.copy_instead(frame.call.clone());
        self.pass.end = 0;
        cx.error(self, explain(self.diagnose(&fault, self.top().call_span())))
    }

    /// Takes back the note that the innermost call has begun, so that a line breakpoint fires on its copy.
    fn disown_trail(&mut self) {
        self.pass.trail = self.top().since;
        self.top_mut().outer.trail = self.pass.trail;
    }

    /// Fails a call that never got a frame.
    fn reject_unopened(
        &mut self,
        cx: &mut Context<'_>,
        fault: Fault,
        call: Range<usize>,
        help: Option<String>,
    ) -> Resume {
        self.pass.copy_instead(call.clone());
        let error = self.diagnose(&fault, self.pass.place(call));
        cx.error(self, help.into_iter().fold(error, Diagnostic::help))
    }

    fn how_to_escape(&self) -> String {
        let meta = self.lexis.metacharacter();
        format!("to have a plain {meta} in the text, write {meta}1{meta}")
    }

    #[cold]
    pub(super) fn reject_name(&mut self, cx: &mut Context<'_>, head: Head<'_>) -> Resume {
        if cx.wants_reads() {
            self.note_definition(cx, head.name(), Flow::Control);
        }
        let name = head.spelling();
        if !self.dialect().is_mpl() && is_option(head.name()) {
            let help = format!("{name} is an option of the command macrodbg mp");
            return self.reject_unopened(
                cx,
                Fault::BadPosition(name.into()),
                head.place,
                Some(help),
            );
        }
        let caller = self
            .names
            .caller()
            .filter(|caller| caller.place_of(head.name()).is_some());
        let help = caller.map(|caller| {
            format!(
                "{name} belongs to {}, and is seen in its own body only",
                caller.name
            )
        });
        self.reject_unopened(cx, Fault::UndefinedName(name.into()), head.place, help)
    }

    #[cold]
    pub(super) fn reject_metacharacter(
        &mut self,
        cx: &mut Context<'_>,
        place: Range<usize>,
    ) -> Resume {
        self.reject_unopened(
            cx,
            Fault::BadSpecification,
            place,
            Some(self.how_to_escape()),
        )
    }

    #[cold]
    pub(super) fn reject_bracket(&mut self, cx: &mut Context<'_>, stop: Stop) -> Resume {
        let Stop::Lacks(_, end) = stop else {
            return Err(Halt::Limit(Limit::Nesting));
        };
        self.reject_unopened(cx, Fault::OpenBracket, self.pass.at..end, None)
    }

    /// Fails the call of a standard macro that is not written as it must be.
    #[cold]
    pub(super) fn reject_shape(
        &mut self,
        cx: &mut Context<'_>,
        builtin: &Builtin,
        stop: Stop,
    ) -> Resume {
        let Stop::Lacks(lack, _) = stop else {
            return Err(Halt::Limit(Limit::Nesting));
        };
        let fault = match lack {
            Lack::Then => Fault::MissingThen,
            Lack::Fi => Fault::MissingFi,
            Lack::Open | Lack::Close | Lack::Comma | Lack::Delimiter => Fault::MissingText,
        };
        let explanation = match lack {
            Lack::Close => "a parenthesis is still open where the enclosing text ends".into(),
            _ => format!(
                "the form is {}{}{}",
                self.lexis.metacharacter(),
                builtin.name,
                form_of(builtin)
            ),
        };
        self.disown_trail();
        self.reject(cx, fault, |error| error.note(explanation))
    }

    /// Fails a call for an operand that should have been a name, or a list of names.
    #[cold]
    pub(super) fn reject_operand(
        &mut self,
        cx: &mut Context<'_>,
        fault: Fault,
        index: usize,
    ) -> Resume {
        let role = self
            .top()
            .builtin()
            .map_or("", |builtin| builtin.operands[index]);
        let note = format!("its {role} came to {}", quote(self.operand(index)));
        self.reject(cx, fault, |error| error.note(note))
    }

    #[cold]
    pub(super) fn reject_head(&mut self, cx: &mut Context<'_>, fault: Fault) -> Resume {
        let head = format!(
            "({}){}",
            clip(self.operand(0), 60),
            clip(self.operand(1), 60)
        );
        self.reject(cx, fault, |error| {
            error.note(format!(
                "the head of the definition came to {}",
                head.trim_end()
            ))
        })
    }

    /// Fails the call of a user's macro that lacks a delimiter.
    #[cold]
    pub(super) fn reject_delimiters(&mut self, cx: &mut Context<'_>, missing: &Token) -> Resume {
        let Task::Macro(definition) = &self.top().task else {
            return Ok(());
        };
        let form = format!(
            "the form is {}, and {} is not found",
            clip(&definition.form(), 80),
            describe(missing)
        );
        let sought_from = self.top_cuts().last().map_or(0, |cut| cut.after);
        let is_sought = definition.pattern.delimiters[self.top_cuts().len() - 1].ends_argument;
        let thief = is_sought
            .then(|| self.reader(cx).call_holding(missing, sought_from))
            .flatten();
        let thief = thief.map(|call| self.pass.place(call).to_text());
        self.disown_trail();
        self.reject(
            cx,
            Fault::MissingDelimiter(missing.to_string()),
            |error| match thief {
                Some(call) => error
                    .note(form)
                    .related(call.span(), "the one in here belongs to this nested call"),
                None => error.note(form),
            },
        )
    }

    #[cold]
    pub(super) fn report_long_line(&mut self, cx: &mut Context<'_>, place: Range<usize>) -> Resume {
        let note = format!("an output line is cut after {MAX_LINE} characters");
        cx.error(
            self,
            self.diagnose(&Fault::LongLine, self.pass.place(place))
                .note(note),
        )
    }
}

/// How a call goes on after its name, such as `(symbol,expression)`.
fn form_of(builtin: &Builtin) -> String {
    let first = builtin.operands.first().unwrap_or(&"");
    match builtin.shape {
        Shape::Bare => String::new(),
        Shape::List => format!("({})", builtin.operands.join(",")),
        Shape::Pair => format!("({first})(text)"),
        Shape::Conditional => format!("({first}) THEN (text) ELSE (text) FI, with or without ELSE"),
        Shape::Definition => {
            "(name and parameters) LOCAL names (body), with or without LOCAL".into()
        }
    }
}
