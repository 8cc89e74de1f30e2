//! The steps at the start of a file: its imports, then its definitions. Of an imported file,
//! nothing else is read.

use super::{Processor, Task};
use crate::engine::{Context, Diagnostic, Event, Halt, Resume, StepKind, Unevaluated, Var, Write};
use crate::lang::common::clip_name;
use crate::lang::u::eval::FileState;
use crate::lang::u::eval::errors::{defined_twice, misplaced_import};
use crate::lang::u::scan::parser::Place;
use crate::lang::u::syntax::definition::{self, MacroContext, ReadError};
use crate::lang::u::syntax::lexer;
use crate::lang::u::syntax::token::{Tok, Token};
use crate::source::quote;

impl Processor {
    pub(super) fn begin_input(&mut self, cx: &mut Context<'_>) {
        let limits = *cx.limits();
        self.files.begin_input(cx.host(), &limits);
        self.task = Task::Header;
    }

    pub(super) fn read_header(&mut self, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Header;
        let mut ahead = self.files.current().lexer.clone();
        let (first, second) = (ahead.take(), ahead.take());
        if (first.kind, second.kind) == (Tok::Import, Tok::Str) {
            self.copy_header(second.range().end, cx)?;
            self.files.current_mut().lexer = ahead;
            self.import(&first, &second, cx)
        } else if ahead.spelling(&first) == "?macro" {
            self.copy_header(first.range().start, cx)?;
            self.define(&first, cx)
        } else {
            if !self.files.end_header() {
                self.begin_code(Place::Body(MacroContext::Namespace));
            }
            Ok(())
        }
    }

    pub(super) fn begin_code(&mut self, place: Place) {
        self.scanner
            .start(place, &mut self.files.current_mut().lexer);
        self.task = Task::Parse;
    }

    /// Only an input's own text is written.
    fn copy_header(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        if self.files.is_in_import() {
            Ok(())
        } else {
            self.copy_source(end, cx)
        }
    }

    fn import(&mut self, keyword: &Token, literal: &Token, cx: &mut Context<'_>) -> Resume {
        let file = self.files.current_mut();
        let at = file
            .lexer
            .text()
            .text_at(keyword.range().start..literal.range().end);
        let path = lexer::unescape(file.lexer.spelling(literal));
        let since = file.progress.begin(keyword.range().start);
        if file.is_past_imports {
            return self.error(misplaced_import(at.span()), cx);
        }
        let text = match self.import_path.find(cx.host(), &path, at.span()) {
            Ok(text) => text,
            Err(diagnostic) => return self.error(*diagnostic, cx),
        };
        let outcome = match self.files.import(&text, &at, cx.host(), &mut self.macros) {
            Some(FileState::Open) => {
                let path = quote(&path);
                let message =
                    format!("import loop: {path} is imported while it is still being read");
                return self.error(Diagnostic::new(message, at.span()), cx);
            }
            Some(FileState::Read) => "has been imported before",
            None => "is imported: reading its macros",
        };
        let event = || Event::at(at.span()).named("import").since(since);
        cx.step(self, StepKind::Effect, event, || {
            format!("{} {outcome}", quote(&path))
        })
    }

    fn define(&mut self, keyword: &Token, cx: &mut Context<'_>) -> Resume {
        let file = self.files.current_mut();
        let since = file.progress.begin(keyword.range().start);
        let definition =
            match definition::read(&file.lexer, self.macros.next_text_id(), cx.limits()) {
                Ok(definition) => definition,
                Err(ReadError::Limit(limit)) => return Err(Halt::Limit(limit)),
                Err(ReadError::Error(diagnostic)) => {
                    let last = definition::skip(&mut file.lexer);
                    self.pass_definition(&last);
                    return self.error(*diagnostic, cx);
                }
            };
        cx.check_growth(self, definition.heap_size())?;
        self.pass_definition(&definition.end);
        let is_kept = self.files.keeps_definition(definition.name.as_str());
        if is_kept {
            self.write_source(definition.whole.span(), cx);
        }
        if let Some(earlier) = self
            .macros
            .find(definition.name.as_str(), definition.context)
        {
            if self.files.current().is_repeat {
                return Ok(());
            }
            return self.error(defined_twice(&definition, &self.macros[earlier]), cx);
        }
        let id = self.macros.define(definition);
        let definition = &self.macros[id];
        let (name, body) = (definition.name.as_str(), definition.body.span());
        if cx.wants_writes() {
            cx.note_write(&Write {
                var: Var::global(name),
                old: None,
                new: Some(body.as_str()),
            });
        }
        if cx.wants_unevaluated() {
            cx.note_unevaluated(Unevaluated::Body { name, text: body });
        }
        if let Some(linter) = &mut self.linter {
            linter.definition(cx, id, definition);
        }
        let event = || Event::at(definition.whole.span()).named(name).since(since);
        cx.step(self, StepKind::Effect, event, || {
            let (context, name) = (definition.context.word(), clip_name(name));
            let kept = if is_kept {
                ", and copied for a mixin"
            } else {
                ""
            };
            format!("the {context} macro {name} is defined{kept}")
        })
    }

    fn pass_definition(&mut self, last: &Token) {
        let file = self.files.current_mut();
        file.lexer.resume_after(last);
        file.is_past_imports = true;
        if !self.files.is_in_import() {
            self.files.set_copied(last.range().end);
            self.layout.cut();
        }
    }
}
