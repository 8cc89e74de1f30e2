//! Answers the debugger's questions, on a machine of their own that shares the definitions.

use std::rc::Rc;

use super::condition::{self, FaultKind};
use super::directive::{Directive, Purpose};
use super::machine::{Preprocessor, Settings};
use super::scan::{Cursor, Piece};
use super::token::is_name;
use super::wording::short;
use crate::engine::{Context, Diagnostic, Event, Limits, Query, Resume, StepKind};
use crate::lang::common::ConditionBuffer;
use crate::source::Text;

impl Preprocessor {
    /// Macros are global, so every frame sees the same. No name counts as being replaced, so that a
    /// macro can be printed from inside its own replacement.
    pub fn asking(&self, query: Query, text: &Text) -> Self {
        // The top-level file stays for the sake of its folder, and no input comes after it.
        let settings = Settings {
            inputs: self
                .settings
                .inputs
                .get(self.input)
                .cloned()
                .into_iter()
                .collect(),
            include_folders: self.settings.include_folders.clone(),
            debugging: false,
        };
        let mut machine = Self {
            macros: self.macros.clone(),
            known_files: self.known_files.clone(),
            ..Self::new(Rc::new(settings), text)
        };
        let purpose = match query {
            Query::Value => Purpose::Value,
            Query::Truth => Purpose::Truth,
            Query::Expansion => return machine,
        };
        let question = Directive::question(purpose, text);
        machine.operand = question
            .check_strings()
            .is_ok()
            .then(|| Cursor::new(question.operand.clone()));
        machine.directive = Some(question);
        machine.file.cursor.position = text.range().end;
        machine
    }

    /// The truth of a condition that has nothing to work out but its macros.
    pub fn glance_at(&self, condition: &Text) -> Option<bool> {
        let glance = &mut ConditionBuffer::default();
        self.put_replaced(condition, glance)?;
        Some(condition::evaluate(glance.text(), Limits::default().nesting).ok()? != 0)
    }

    /// A macro that names itself uses up the glance's calls.
    fn put_replaced(&self, text: &Text, glance: &mut ConditionBuffer) -> Option<()> {
        let mut cursor = Cursor::new(text.clone());
        loop {
            match cursor.next(|name, end| self.macros.piece_for(name, end, true)) {
                Piece::Run(run) => glance
                    .put(text.span_at(run).as_str())
                    .and_then(|()| glance.put(" "))?,
                Piece::Macro(id, end) => {
                    glance.count_call()?;
                    self.put_replaced(self.macros.body(id)?, glance)?;
                    cursor.position = end;
                }
                Piece::End => return Some(()),
                _ => return None,
            }
        }
    }

    /// Writes the answer to a question whose text has been replaced.
    pub fn answer(&mut self, cx: &mut Context<'_>, question: &Directive) -> Resume {
        match self.value_of(question, cx.limits().nesting) {
            Ok(Some(value)) => {
                let value = if question.purpose == Purpose::Truth {
                    (value != 0).into()
                } else {
                    value
                };
                cx.write(itoa::Buffer::new().format(value));
                cx.step(
                    self,
                    StepKind::Effect,
                    || Event::at(question.span()),
                    || format!("the value is {value}"),
                )
            }
            Ok(None) => {
                self.file.cursor = Cursor::of_file(&self.file.cursor.text);
                Ok(())
            }
            Err(error) => Err(cx.fail(self, *error)),
        }
    }

    /// `None` if the answer is the expansion of the text.
    fn value_of(
        &self,
        question: &Directive,
        nesting_limit: usize,
    ) -> Result<Option<i64>, Box<Diagnostic>> {
        question.check_strings()?;
        let (text, wants_value) = (
            question.operand.as_str(),
            question.purpose == Purpose::Value,
        );
        if wants_value && is_name(text) {
            let undefined = || {
                Diagnostic::new(format!("{} is not defined", short(text)), question.span()).into()
            };
            return self.macros.find(text).map(|_| None).ok_or_else(undefined);
        }
        match condition::evaluate(self.collected.as_str(), nesting_limit) {
            Ok(value) => Ok(Some(value)),
            Err(fault)
                if wants_value
                    && !matches!(fault.kind, FaultKind::Overflow | FaultKind::DivisionByZero) =>
            {
                Ok(None)
            }
            Err(fault) => Err(fault.explain(question, &self.collected)),
        }
    }
}
