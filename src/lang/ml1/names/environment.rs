//! The global and the local names, and the settings that decide how text is scanned.

use std::ops::Range;
use std::rc::Rc;

use super::directory::Directory;
use super::shelf::Shelf;
use super::sieve::Sieve;
use super::trie::Trie;
use super::{Builtin, Definition, Entry, Key, Kinds, Meaning, Scope};
use crate::collections::Batch;
use crate::engine::Footprint;
use crate::lang::ml1::syntax::{BadAlteration, Letters, Structure, Vocabulary};

/// Bytes of the local names that a change copies, if an outer text or a checkpoint shares them.
const COPIED_PATH: usize = 512;

/// Names one state of the environment: under equal stamps, a text is scanned alike.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stamp {
    pub global: u64,
    pub local: u64,
}

/// The local names as one text sees them.
#[derive(Debug, Clone, Default)]
pub struct Locals {
    /// Those that the source text did not define.
    names: Trie,
    /// For each kind, the serial up to which an MCNO macro has deleted the definitions.
    forgotten: [u64; Kinds::COUNT],
    has_forgotten: bool,
    has_warnings: bool,
    changed: u64,
}

impl Locals {
    /// Whether an entry has not been deleted.
    #[inline]
    pub fn shows(&self, entry: &Entry) -> bool {
        let definition = &entry.definition;
        !self.has_forgotten
            || !entry.is_local
            || definition.serial > self.forgotten[definition.kind.index()]
    }
}

#[derive(Debug, Clone)]
pub struct Globals {
    /// With the local ones of the source text.
    names: Directory,
    sieve: Rc<Sieve>,
    vocabulary: Rc<Vocabulary>,
    letters: Letters,
    has_warnings: bool,
    /// S3: a warning marker need not be followed by a macro name.
    are_warnings_optional: bool,
    /// The nameless operations that answer the debugger's queries.
    queries: Rc<[Rc<Definition>]>,
    changed: u64,
    /// Counts every change, global or local.
    serial: u64,
    footprint: Footprint,
}

impl Globals {
    pub fn new() -> Self {
        let mut globals = Self {
            names: Directory::default(),
            sieve: Rc::default(),
            vocabulary: Rc::default(),
            letters: Letters::default(),
            has_warnings: false,
            are_warnings_optional: false,
            queries: Builtin::queries()
                .map(|(builtin, structure)| Rc::new(builtin_definition(builtin, structure)))
                .collect(),
            changed: 0,
            serial: 0,
            footprint: Footprint::default(),
        };
        globals.enter_builtins();
        globals
    }

    #[inline]
    pub fn sieve(&self) -> &Sieve {
        &self.sieve
    }

    #[inline]
    pub fn letters(&self) -> Letters {
        self.letters
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub fn are_warnings_optional(&self) -> bool {
        self.are_warnings_optional
    }

    /// The kinds of name that are recognised outside skips and straight-scan calls.
    #[inline]
    pub fn free_kinds(&self, locals: &Locals) -> Kinds {
        let callers = if self.has_warnings || locals.has_warnings {
            Kinds::WARNING
        } else {
            Kinds::MACRO
        };
        callers | Kinds::INSERT | Kinds::SKIP
    }

    #[inline]
    pub fn stamp(&self, locals: &Locals) -> Stamp {
        Stamp {
            global: self.changed,
            local: locals.changed,
        }
    }

    /// The names of the source text and the global ones, and the churn of all names.
    pub fn footprint(&self) -> Footprint {
        Footprint {
            churn: self.footprint.churn + self.names.churn(),
            ..self.footprint
        }
    }

    /// Calls `visit` with each name, local or global, that may begin with `atom` in `text`.
    /// Returns the offset up to which the text was looked at.
    #[inline(always)]
    pub fn for_each_named<'a>(
        &'a self,
        locals: &'a Locals,
        text: &[u8],
        atom: Range<usize>,
        mut visit: impl FnMut(&'a Entry),
    ) -> usize {
        let first = (Key::of(&text[atom.clone()]), atom.end);
        let (_, reach) = self.names.visit(
            first,
            text,
            self.letters,
            #[inline(always)]
            |entry| {
                if locals.shows(entry) {
                    visit(entry);
                }
            },
        );
        if locals.names.is_empty() {
            reach
        } else {
            reach.max(self.for_each_local(locals, text, first, &mut visit))
        }
    }

    #[inline(never)]
    fn for_each_local<'a>(
        &self,
        locals: &'a Locals,
        text: &[u8],
        first: (Key, usize),
        visit: &mut impl FnMut(&'a Entry),
    ) -> usize {
        let visit = |entry| {
            if locals.shows(entry) {
                visit(entry);
            }
        };
        locals.names.visit(first, text, self.letters, visit).1
    }

    /// Whether a [`Scout`](crate::collections::Scout) is worth its time.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.names.is_large()
    }

    pub fn fetch(&self, keys: &Batch<Key>) {
        self.names.fetch(keys);
    }

    /// Every name that is in force, hidden or not, in no set order.
    pub fn entries<'a>(&'a self, locals: &'a Locals) -> impl Iterator<Item = &'a Entry> {
        locals
            .names
            .iter()
            .chain(self.names.iter())
            .filter(|entry| locals.shows(entry))
    }

    pub fn query(&self, builtin: Builtin) -> Option<&Rc<Definition>> {
        self.queries
            .iter()
            .find(|query| matches!(query.meaning, Meaning::Builtin(own) if own == builtin))
    }

    /// Gives `definition` its serial and adds it. Returns it, and the change in the bytes that `locals` holds.
    pub fn define(
        &mut self,
        locals: &mut Rc<Locals>,
        mut definition: Definition,
    ) -> (Rc<Definition>, isize) {
        self.serial += 1;
        definition.serial = self.serial;
        let definition = Rc::new(definition);
        let is_warning = definition.kind == Kinds::WARNING;
        Rc::make_mut(&mut self.sieve).learn(&definition, self.letters);
        self.footprint.churn += definition.weight_of_name();
        if definition.is_local() {
            let locals = Rc::make_mut(locals);
            locals.has_warnings |= is_warning;
            locals.changed = self.serial;
            if definition.scope != Scope::Source {
                self.footprint.churn += COPIED_PATH;
                let growth = locals.names.enter(&definition, self.letters);
                return (definition, growth);
            }
        } else {
            self.has_warnings |= is_warning;
            self.changed = self.serial;
        }
        let growth = self.names.enter(&definition, self.letters);
        self.footprint.shared = self.footprint.shared.saturating_add_signed(growth);
        (definition, 0)
    }

    /// Deletes the local names of one kind.
    pub fn forget(&mut self, locals: &mut Rc<Locals>, kind: Kinds) {
        self.serial += 1;
        let locals = Rc::make_mut(locals);
        locals.forgotten[kind.index()] = self.serial;
        locals.has_forgotten = true;
        locals.has_warnings &= kind != Kinds::WARNING;
        locals.changed = self.serial;
    }

    pub fn alter(&mut self, old: &str, new: &str) -> Result<(), BadAlteration> {
        Rc::make_mut(&mut self.vocabulary).alter(old, new, self.letters)?;
        self.enter_builtins();
        self.note_change();
        Ok(())
    }

    pub fn configure(&mut self, letters: Letters, are_warnings_optional: bool) {
        if (letters, are_warnings_optional) != (self.letters, self.are_warnings_optional) {
            (self.letters, self.are_warnings_optional) = (letters, are_warnings_optional);
            self.note_change();
        }
    }

    fn note_change(&mut self) {
        self.serial += 1;
        self.changed = self.serial;
    }

    fn enter_builtins(&mut self) {
        for (builtin, mut structure) in Builtin::all() {
            self.vocabulary.respell(&mut structure);
            let definition = builtin_definition(builtin, structure);
            self.footprint.churn += definition.weight_of_name();
            Rc::make_mut(&mut self.sieve).learn(&definition, Letters::default());
            self.names.enter(&Rc::new(definition), Letters::default());
        }
    }
}

fn builtin_definition(builtin: Builtin, structure: Structure) -> Definition {
    Definition::new(Meaning::Builtin(builtin), structure, Scope::Global, None)
}
