//! `#DEFINE`, `#UNDEF`, and the definitions that the command line gives.

use super::directive::Directive;
use super::include::OpenFile;
use super::machine::Preprocessor;
use super::macros::Definition;
use super::scan::Cursor;
use super::token::{are_same_tokens, is_name};
use super::wording::{short, shown};
use crate::engine::{Context, Diagnostic, Event, Resume, SetupError, StepKind, Var, Write};
use crate::source::{Span, Text, quote};

/// What the text that `-D` gives is called in messages.
const COMMAND_LINE: &str = "<command line>";

/// What a `#DEFINE` without an error did.
struct Defined<'a> {
    name: Span<'a>,
    body: Span<'a>,
    is_new: bool,
}

impl Preprocessor {
    #[inline]
    pub fn define(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let Defined { name, body, is_new } = match self.add_definition(directive) {
            Ok(defined) => defined,
            Err(error) => return cx.error(self, *error),
        };
        if is_new && cx.wants_writes() {
            cx.note_write(&Write {
                var: Var::global(name.as_str()),
                old: None,
                new: Some(body.as_str()),
            });
        }
        let tell = || {
            let again = if is_new { "" } else { " already" };
            format!(
                "{} is{again} defined as {}",
                short(name.as_str()),
                shown(body.as_str())
            )
        };
        cx.step(
            self,
            StepKind::Effect,
            || Event::at(directive.span()).named(name.as_str()),
            tell,
        )
    }

    #[inline]
    fn add_definition<'a>(
        &mut self,
        directive: &'a Directive,
    ) -> Result<Defined<'a>, Box<Diagnostic>> {
        let name = directive.leading_name()?;
        directive.check_strings()?;
        let body = directive.rest(name.end);
        match self.macros.add(Definition {
            name: name.to_text(),
            body: body.to_text(),
        }) {
            Some(earlier) if !are_same_tokens(earlier.body.as_str(), body.as_str()) => {
                Err(redefined(name, &earlier))
            }
            earlier => Ok(Defined {
                name,
                body,
                is_new: earlier.is_none(),
            }),
        }
    }

    pub fn undefine(&mut self, cx: &mut Context<'_>, directive: &Directive) -> Resume {
        let name = match directive.sole_name() {
            Ok(name) => name.as_str(),
            Err(error) => return cx.error(self, *error),
        };
        let removed = self.macros.remove(name);
        let name = removed
            .as_ref()
            .map_or(name, |removed| removed.name.as_str());
        if let Some(removed) = removed.as_ref().filter(|_| cx.wants_writes()) {
            cx.note_write(&Write {
                var: Var::global(name),
                old: Some(removed.body.as_str()),
                new: None,
            });
        }
        let tell = || match removed {
            Some(_) => format!("{} is no longer defined", short(name)),
            None => format!("{} is not defined, so nothing changes", short(name)),
        };
        cx.step(
            self,
            StepKind::Effect,
            || Event::at(directive.span()).named(name),
            tell,
        )
    }

    /// Makes the definitions of `-D` before the first step. Those that are faulty are left for the run
    /// to meet, as if in an included file, so that they are reported like any other `#DEFINE`.
    pub fn predefine(&mut self, defines: &[(String, String)]) -> Result<(), SetupError> {
        let mut faulty = String::new();
        for (name, text) in defines {
            if !is_name(name) {
                return Err(SetupError(format!(
                    "-D: {} is not an STDL name",
                    quote(name)
                )));
            }
            if text.contains('\n') {
                return Err(SetupError(format!(
                    "-D {name}: an STDL definition cannot have a line end in it"
                )));
            }
            let line = format!("#DEFINE {name} {text}\n");
            let directive =
                Directive::read(&mut Cursor::of_file(&Text::named(COMMAND_LINE, &line)));
            if self.add_definition(&directive).is_err() {
                faulty.push_str(&line);
            }
        }
        if !faulty.is_empty() {
            self.enter_file(OpenFile::top_level(&Text::named(COMMAND_LINE, faulty)));
        }
        Ok(())
    }
}

#[cold]
fn redefined(name: Span<'_>, earlier: &Definition) -> Box<Diagnostic> {
    let shown_name = short(name.as_str());
    Diagnostic::new(
        format!("{shown_name} is already defined, with a different text"),
        name,
    )
    .related(earlier.span(), "this definition stays in force")
    .help(format!("to change it, put #UNDEF {shown_name} first"))
    .into()
}
