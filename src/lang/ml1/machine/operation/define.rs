//! The operation macros that change the name environment.

use super::{Fault, Progress};
use crate::engine::{Context, Var, Write};
use crate::lang::ml1::machine::Processor;
use crate::lang::ml1::machine::access::{Use, note_change_of_names};
use crate::lang::ml1::names::{Builtin, Definition, Kinds, Macro, Meaning, Scope, Skip};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::{BadAlteration, Pattern, Structure};
use crate::source::{Text, clip, quote};

/// Bytes that reading a structure representation can take, for each of its own.
const STRUCTURE_COST: usize = 64;

const NO_PROTECTION: &str = "the option of an insert is P for protected or U for unprotected";
const NO_INSERT: &str = "the structure of an insert is a name and a closing delimiter, and no more";
const NO_OPTIONS: &str =
    "the options of a skip are any of M (matched), T (keep text) and D (keep delimiters)";
const NO_MARKER: &str = "the structure of a marker is one name, and no more";
const NO_ATOM: &str = "each argument of MCALTER is a single atom";

impl Processor {
    pub(super) fn define_macro(
        &mut self,
        call: &Construction,
        is_global: bool,
        cx: &mut Context<'_>,
    ) -> Progress {
        let last = call.arguments();
        let capacity = if last == 3 {
            self.number(call, 1, cx)?
        } else {
            0
        };
        self.operation.wants_slice = true;
        self.await_argument(call, last)?;
        self.operation.wants_slice = false;
        let structure = self.structure(call, last - 1, cx)?;
        let is_straight = call.cuts[last - 1].delimiter == Builtin::SSAS;
        let meaning = Meaning::Macro(Macro::new(
            self.body(call, &structure, cx)?,
            capacity,
            is_straight,
        ));
        self.define(call, meaning, structure, is_global, cx)
    }

    /// A slice of a file stays one. Other text is copied, so that a body holds no more than its own.
    fn body(&self, call: &Construction, structure: &Structure, cx: &Context<'_>) -> Progress<Text> {
        let text = self.argument(call, call.arguments());
        let collected = || {
            self.slice
                .as_ref()
                .map(Text::span)
                .filter(|slice| slice.as_str() == text)
        };
        if let Some(slice) = self
            .argument_slice(call, call.arguments())
            .or_else(collected)
            .filter(|slice| !slice.buffer.is_built())
        {
            return Ok(slice.to_text());
        }
        cx.check_growth(self, text.len())?;
        let label = format!(
            "body of {}, built by {}",
            clip(structure.delimiters()[0].title(), 40),
            call.title()
        );
        Ok(Text::built(label, text))
    }

    pub(super) fn define_insert(
        &mut self,
        call: &Construction,
        is_global: bool,
        cx: &mut Context<'_>,
    ) -> Progress {
        let is_protected = match self.options(call)?.as_deref() {
            None | Some("P") => true,
            Some("U") => false,
            Some(_) => return Err(Fault::illegal(1, NO_PROTECTION).into()),
        };
        let structure = self.structure(call, call.arguments(), cx)?;
        if !structure.is_row_of(2) {
            return Err(Fault::illegal(call.arguments(), NO_INSERT).into());
        }
        self.define(
            call,
            Meaning::Insert { is_protected },
            structure,
            is_global,
            cx,
        )
    }

    pub(super) fn define_skip(
        &mut self,
        call: &Construction,
        is_global: bool,
        cx: &mut Context<'_>,
    ) -> Progress {
        let mut skip = Skip::default();
        for option in self.options(call)?.unwrap_or_default().chars() {
            match option {
                'M' => skip.is_matched = true,
                'T' => skip.keeps_text = true,
                'D' => skip.keeps_delimiters = true,
                _ => return Err(Fault::illegal(1, NO_OPTIONS).into()),
            }
        }
        let structure = self.structure(call, call.arguments(), cx)?;
        self.define(call, Meaning::Skip(skip), structure, is_global, cx)
    }

    pub(super) fn define_marker(
        &mut self,
        call: &Construction,
        meaning: Meaning,
        is_global: bool,
        cx: &mut Context<'_>,
    ) -> Progress {
        let structure = self.structure(call, 1, cx)?;
        if !structure.is_row_of(1) {
            return Err(Fault::illegal(1, NO_MARKER).into());
        }
        self.define(call, meaning, structure, is_global, cx)
    }

    /// The argument before the comma, if there is one, without its spaces.
    fn options(&mut self, call: &Construction) -> Progress<Option<String>> {
        if call.arguments() == 1 {
            return Ok(None);
        }
        self.await_argument(call, 1)?;
        Ok(Some(self.argument(call, 1).replace(' ', "")))
    }

    fn structure(
        &mut self,
        call: &Construction,
        number: usize,
        cx: &Context<'_>,
    ) -> Progress<Structure> {
        self.await_argument(call, number)?;
        let text = self.argument(call, number);
        cx.check_growth(self, text.len().saturating_mul(STRUCTURE_COST))?;
        let structure = Structure::parse(text, self.globals.vocabulary(), self.globals.letters());
        Ok(structure.map_err(|reason| Fault::illegal(number, reason))?)
    }

    fn define(
        &mut self,
        call: &Construction,
        meaning: Meaning,
        structure: Structure,
        is_global: bool,
        cx: &mut Context<'_>,
    ) -> Progress {
        let scope = match is_global {
            true => Scope::Global,
            false if self.level.is_source() => Scope::Source,
            false => Scope::Local(self.suspended.len() as u32),
        };
        let place = (self.is_debugged && !call.text.buffer().is_built()).then(|| call.span());
        let definition = Definition::new(meaning, structure, scope, place);
        if cx.wants_writes() {
            self.note_definition(&definition, cx);
        }
        if cx.wants_reads() {
            note_change_of_names(
                &format!(
                    "{} {} {}",
                    call.title(),
                    definition.structure.in_words(),
                    definition.value()
                ),
                cx,
            );
        }
        let (definition, growth) = self.globals.define(&mut self.level.locals, definition);
        self.hold(growth);
        self.conclude(call, cx, |_| {
            let (scope, noun) = (
                if is_global { "global" } else { "local" },
                definition.meaning.noun(),
            );
            let body = definition
                .meaning
                .body()
                .map(|body| format!(" as {}", quote(body.as_str())));
            let form = clip(&definition.structure.in_words(), 50);
            format!(
                "the {scope} {noun} {form} is defined{}",
                body.unwrap_or_default()
            )
        })
    }

    /// For `watch`, a name is a variable whose value is a macro's body, or else the kind of thing that it names.
    #[cold]
    fn note_definition(&self, definition: &Definition, cx: &mut Context<'_>) {
        for name in definition.structure.names() {
            let old = self.definition_named(&definition.structure.delimiters()[name].pattern);
            let (old, new) = (old.map(Definition::value), Some(definition.value()));
            cx.note_write(&Write {
                var: Var::global(definition.title(name)),
                old,
                new,
            });
        }
    }

    fn definition_named(&self, name: &Pattern) -> Option<&Definition> {
        let mut best: Option<&Definition> = None;
        let first = 0..name.first_atom(self.globals.letters()).len();
        self.globals
            .for_each_named(&self.level.locals, name.as_bytes(), first, |entry| {
                if entry.pattern() == name
                    && best.is_none_or(|best| best.precedence() < entry.definition.precedence())
                {
                    best = Some(&entry.definition);
                }
            });
        best
    }

    pub(super) fn forget(
        &mut self,
        call: &Construction,
        kind: Kinds,
        cx: &mut Context<'_>,
    ) -> Progress {
        if cx.wants_writes() {
            let entries = self.globals.entries(&self.level.locals);
            for entry in
                entries.filter(|entry| entry.definition.is_local() && entry.definition.kind == kind)
            {
                let var = Var::global(entry.definition.title(entry.name()));
                cx.note_write(&Write {
                    var,
                    old: Some(entry.definition.value()),
                    new: None,
                });
            }
        }
        if cx.wants_reads() {
            note_change_of_names(call.title(), cx);
        }
        self.globals.forget(&mut self.level.locals, kind);
        let noun = match kind {
            Kinds::MACRO => "macros",
            Kinds::INSERT => "inserts",
            Kinds::SKIP => "skips",
            _ => "warning markers",
        };
        self.conclude(call, cx, |_| {
            format!("the local {noun} are deleted, for the rest of this text")
        })
    }

    pub(super) fn alter(&mut self, call: &Construction, cx: &mut Context<'_>) -> Progress {
        let (new, old) = (self.atom(call, 2)?, self.atom(call, 1)?);
        self.globals
            .alter(&old, &new)
            .map_err(|refusal| match refusal {
                BadAlteration::UnknownWord => Fault::illegal(
                    1,
                    "it is no keyword, and no delimiter of an operation macro",
                ),
                BadAlteration::TooLong => {
                    Fault::illegal(2, "a new spelling cannot be longer than the original one")
                }
                BadAlteration::FlagIsNoLetter => {
                    Fault::illegal(2, "the node flag must be a letter or a digit")
                }
            })?;
        // Unlike a definition, an alteration that is made again can have another effect.
        if cx.wants_reads() {
            self.note_unrepeatable(Use::Control, cx);
        }
        self.conclude(call, cx, |_| {
            format!("{} is now written {}", quote(&old), quote(&new))
        })
    }

    fn atom(&mut self, call: &Construction, number: usize) -> Progress<String> {
        self.await_argument(call, number)?;
        let text = self.argument(call, number);
        let atom = self
            .globals
            .letters()
            .atoms(text)
            .next()
            .filter(|&atom| atom == text);
        Ok(atom.ok_or(Fault::illegal(number, NO_ATOM))?.into())
    }
}
