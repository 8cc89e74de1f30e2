//! The start of a file: its imports, then its definitions. Of an imported file, nothing else is read.

use std::path::{Path, PathBuf};

use super::files::{File, FileState};
use super::messages::{defined_twice, misplaced_import};
use super::{Expander, Task};
use crate::engine::{Context, Diagnostic, Event, Halt, Resume, StepKind, Var, Write};
use crate::lang::u::definition::{self, Flaw, Macro, MacroContext};
use crate::lang::u::lexer;
use crate::lang::u::parser::Place;
use crate::lang::u::spelling::short;
use crate::lang::u::token::{Tok, Token};
use crate::source::{CaseRule, Search, Text, quote};

impl Expander {
    pub(super) fn read_header(&mut self, cx: &mut Context<'_>) -> Resume {
        self.task = Task::Header;
        let mut ahead = self.file().lexer.clone();
        let (first, second) = (ahead.take(), ahead.take());
        if (first.kind, second.kind) == (Tok::Import, Tok::Str) {
            self.copy_header(second.range().end, cx)?;
            self.file_mut().lexer = ahead;
            self.import(
                &Token {
                    end: second.end,
                    ..first
                },
                &second,
                cx,
            )
        } else if ahead.spelling(&first) == "?macro" {
            self.copy_header(first.range().start, cx)?;
            self.define(&first, cx)
        } else {
            match self.files.imports.pop() {
                Some(import) => self.files.close(&import),
                None => self.begin_code(Place::Body(MacroContext::Namespace)),
            }
            Ok(())
        }
    }

    pub(super) fn begin_code(&mut self, place: Place) {
        self.files.close(&self.source);
        self.tokens.clear();
        self.parser.restart(place.production(), 0, 0);
        self.read_tokens();
        self.task = Task::Parse;
    }

    pub(super) fn next_input(&mut self) {
        self.task = Task::Done;
        if let Some(text) = self.files.later_inputs.pop_front() {
            self.copied = text.range().start;
            self.source = self.files.open(
                &text,
                text.text_at(self.copied..self.copied),
                &mut self.macros,
            );
            self.layout.cut();
            self.task = Task::Header;
        }
    }

    fn file(&self) -> &File {
        self.files.imports.last().unwrap_or(&self.source)
    }

    fn file_mut(&mut self) -> &mut File {
        self.files.imports.last_mut().unwrap_or(&mut self.source)
    }

    /// Only an input's own text is written.
    fn copy_header(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        if self.files.imports.is_empty() {
            self.copy_source(end, cx)
        } else {
            Ok(())
        }
    }

    fn import(&mut self, line: &Token, literal: &Token, cx: &mut Context<'_>) -> Resume {
        let (at, path) = (
            self.macros.span(line).to_text(),
            lexer::unescape(self.macros.spelling(literal)),
        );
        let since = self.file_mut().trail.begin(line.range().start);
        let text = match self.find_import(&path, &at, cx) {
            Ok(text) => text,
            Err(diagnostic) => return self.error(*diagnostic, cx),
        };
        let what = match self.files.state(&text) {
            Some(FileState::Open) => {
                let message = format!(
                    "import loop: {} is imported while it is still being read",
                    quote(&path)
                );
                return self.error(Diagnostic::new(message, at.span()), cx);
            }
            Some(FileState::Read) => "has been imported before",
            None => {
                let file = self.files.open(&text, at.clone(), &mut self.macros);
                self.files.imports.push(file);
                "is imported: reading its macros"
            }
        };
        let event = || Event::at(at.span()).named("import").since(since);
        cx.step(self, StepKind::Effect, event, || {
            format!("{} {what}", quote(&path))
        })
    }

    fn find_import(
        &self,
        path: &str,
        at: &Text,
        cx: &mut Context<'_>,
    ) -> Result<Text, Box<Diagnostic>> {
        if self.file().is_past_imports {
            return Err(misplaced_import(at.span()).into());
        }
        let name = path.trim_start_matches(['/', '\\']);
        let is_rooted = name.len() < path.len();
        let beside = [at
            .buffer()
            .path()
            .and_then(Path::parent)
            .map(PathBuf::from)
            .unwrap_or_default()];
        let folders = if is_rooted {
            &self.files.include_folders[..]
        } else {
            &beside
        };
        cx.host()
            .find_file(Search {
                name,
                folders,
                case: CaseRule::AfterAllFolders,
            })
            .map_err(|error| {
                let mut diagnostic =
                    Diagnostic::new(format!("cannot import {}", quote(path)), at.span())
                        .because(&error);
                if !is_rooted {
                    diagnostic.help =
                        vec!["a path is sought in the -I folders only if it starts with /".into()];
                }
                diagnostic.into()
            })
    }

    fn define(&mut self, keyword: &Token, cx: &mut Context<'_>) -> Resume {
        let since = self.file_mut().trail.begin(keyword.range().start);
        let definition =
            match definition::read(&self.file().lexer, self.macros.next_home(), cx.limits()) {
                Ok(definition) => definition,
                Err(Flaw::Limit(limit)) => return Err(Halt::Limit(limit)),
                Err(Flaw::Error(diagnostic)) => {
                    let last = definition::skip(&mut self.file_mut().lexer);
                    self.pass_definition(&last);
                    return self.error(*diagnostic, cx);
                }
            };
        cx.check_growth(self, definition.heap_size())?;
        self.pass_definition(&definition.end);
        if let Some(earlier) = self
            .macros
            .find(definition.name.as_str(), definition.context)
        {
            return if self.file().is_repeat {
                Ok(())
            } else {
                self.error(defined_twice(&definition, &self.macros[earlier]), cx)
            };
        }
        let id = self.macros.define(definition);
        let Macro {
            name,
            context,
            whole,
            body,
            ..
        } = &self.macros[id];
        if cx.wants_writes() {
            cx.note_write(&Write {
                var: Var::global(name.as_str()),
                old: None,
                new: Some(body.as_str()),
            });
        }
        let event = || Event::at(whole.span()).named(name.as_str()).since(since);
        cx.step(self, StepKind::Effect, event, || {
            format!(
                "the {} macro {} is defined",
                context.word(),
                short(name.as_str())
            )
        })
    }

    fn pass_definition(&mut self, last: &Token) {
        let file = self.file_mut();
        file.lexer.resume_after(last);
        file.is_past_imports = true;
        if self.files.imports.is_empty() {
            self.copied = last.range().end;
            self.layout.cut();
        }
    }
}
