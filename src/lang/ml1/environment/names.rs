//! The global and the local names, and the settings that decide how text is scanned.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use super::builtin::Builtin;
use super::definition::{Definition, Macro, Meaning, Scope};
use super::entry::{Entry, Key};
use super::global_table::{Batch, GlobalTable};
use super::kinds::Kinds;
use super::local_table::LocalTable;
use super::name_table::{NameTable, is_full, longer_key};
use super::prefilter::Prefilter;
use crate::engine::Footprint;
use crate::lang::ml1::syntax::{AlterError, Letters, Pattern, Structure, Vocabulary};

/// Bytes of the local names that a change copies, if an outer text or a checkpoint shares them.
const COPIED_PATH: usize = 512;

/// Identifies a state of the names. A text is scanned in the same way under equal versions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Version {
    pub global: u64,
    pub local: u64,
}

/// The local names as one text sees them.
#[derive(Debug, Clone, Default)]
pub struct LocalNames {
    /// The source text's own are in the global table.
    table: LocalTable,
    /// For each kind, the serial up to which an MCNO macro has deleted the definitions.
    deleted_up_to: [u64; Kinds::COUNT],
    has_deletions: bool,
    has_warnings: bool,
    changed: u64,
}

impl LocalNames {
    /// Whether an entry has not been deleted.
    #[inline]
    pub fn is_visible(&self, entry: &Entry) -> bool {
        let definition = &entry.definition;
        !self.has_deletions
            || !entry.is_local
            || definition.serial > self.deleted_up_to[definition.kind.index()]
    }
}

/// The global names, and the settings that decide how text is scanned.
#[derive(Debug, Clone)]
pub struct Names {
    table: GlobalTable,
    prefilter: Rc<Prefilter>,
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

impl Names {
    /// `is_listed` says whether [`Names::sorted`] will be used.
    pub fn new(is_listed: bool) -> Self {
        let mut names = Self {
            table: GlobalTable::new(is_listed),
            prefilter: Rc::default(),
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
        names.insert_builtins();
        names
    }

    #[inline]
    pub fn prefilter(&self) -> &Prefilter {
        &self.prefilter
    }

    #[inline]
    pub fn letters(&self) -> Letters {
        self.letters
    }

    /// Whether a macro is known to be a constant: its body has no name and no newline in it, and so
    /// is its own value.
    #[inline]
    pub fn is_constant(&self, called: &Macro) -> bool {
        self.prefilter.rules_out(called.initials) && called.capacity() == Macro::MIN_TEMPORARIES
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub fn are_warnings_optional(&self) -> bool {
        self.are_warnings_optional
    }

    /// The kinds of name that are recognised outside skips and straight-scan calls.
    #[inline]
    pub fn free_kinds(&self, locals: &LocalNames) -> Kinds {
        let callers = if self.has_warnings || locals.has_warnings {
            Kinds::WARNING
        } else {
            Kinds::MACRO
        };
        callers | Kinds::INSERT | Kinds::SKIP
    }

    #[inline]
    pub fn version(&self, locals: &LocalNames) -> Version {
        Version {
            global: self.changed,
            local: locals.changed,
        }
    }

    /// The names of the source text and the global ones, and the churn of all names.
    pub fn footprint(&self) -> Footprint {
        Footprint {
            churn: self.footprint.churn + self.table.churn(),
            ..self.footprint
        }
    }

    /// Calls `visit` with each name, local or global, that may begin with `atom` in `text`.
    /// Returns the offset up to which the text was examined.
    #[inline(always)]
    pub fn for_each_named<'a>(
        &'a self,
        locals: &'a LocalNames,
        text: &[u8],
        atom: Range<usize>,
        mut visit: impl FnMut(&'a Entry),
    ) -> usize {
        let (mut key, mut end) = (Key::of(&text[atom.clone()]), atom.end);
        loop {
            let (global, local) = (self.table.get(key), locals.table.get(key));
            for entry in global.iter().chain(local) {
                if locals.is_visible(entry) {
                    visit(entry);
                }
            }
            if !is_full(global) && !is_full(local) {
                return end;
            }
            match longer_key(key, text, end, self.letters) {
                Some(longer) => (key, end) = longer,
                None => return text.len() + 1,
            }
        }
    }

    /// Whether the table has outgrown the processor's cache.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.table.is_large()
    }

    pub fn prefetch(&self, keys: &Batch<Key>) {
        self.table.prefetch(keys);
    }

    /// The definitions of exactly this name, the one in force first.
    pub fn definitions_of<'a>(
        &'a self,
        locals: &'a LocalNames,
        name: &Pattern,
    ) -> Vec<&'a Rc<Definition>> {
        let mut definitions = Vec::new();
        let first = 0..name.first_atom(self.letters).len();
        self.for_each_named(locals, name.as_bytes(), first, |entry| {
            definitions.extend((entry.pattern() == name).then_some(&entry.definition));
        });
        definitions.sort_by_key(|definition| Reverse(definition.precedence()));
        definitions
    }

    /// The entries of each name in alphabetical order, the one in force first.
    pub fn sorted<'a>(&'a self, locals: &'a LocalNames) -> impl Iterator<Item = Vec<&'a Entry>> {
        let mut local: Vec<&Entry> = locals.table.iter().collect();
        local.sort_by_key(|entry| entry.pattern());
        let (mut local, mut global) =
            (local.into_iter().peekable(), self.table.sorted().peekable());
        std::iter::from_fn(move || {
            let heads = local.peek().into_iter().chain(global.peek());
            let name = heads.map(|&entry| entry.pattern()).min()?;
            let is_same = |entry: &&Entry| entry.pattern() == name;
            let mut entries: Vec<&Entry> = std::iter::from_fn(|| local.next_if(is_same))
                .chain(std::iter::from_fn(|| global.next_if(is_same)))
                .filter(|entry| locals.is_visible(entry))
                .collect();
            entries.sort_by_key(|entry| Reverse(entry.definition.precedence()));
            Some(entries)
        })
    }

    /// Every name that is in force, hidden or not, in no set order.
    pub fn entries<'a>(&'a self, locals: &'a LocalNames) -> impl Iterator<Item = &'a Entry> {
        locals
            .table
            .iter()
            .chain(self.table.iter())
            .filter(|entry| locals.is_visible(entry))
    }

    pub fn query(&self, builtin: Builtin) -> Option<&Rc<Definition>> {
        self.queries
            .iter()
            .find(|query| matches!(query.meaning, Meaning::Builtin(own) if own == builtin))
    }

    /// Adds a definition. Returns it, and the change in the bytes that `locals` holds.
    pub fn define(
        &mut self,
        locals: &mut Rc<LocalNames>,
        mut definition: Definition,
    ) -> (Rc<Definition>, isize) {
        self.serial += 1;
        definition.serial = self.serial;
        let definition = Rc::new(definition);
        let is_warning = definition.kind == Kinds::WARNING;
        Rc::make_mut(&mut self.prefilter).add(&definition, self.letters);
        self.footprint.churn += definition.bytes_per_name();
        if definition.is_local() {
            let locals = Rc::make_mut(locals);
            locals.has_warnings |= is_warning;
            locals.changed = self.serial;
            if definition.scope != Scope::Source {
                self.footprint.churn += COPIED_PATH;
                let growth = locals.table.insert(&definition, self.letters);
                return (definition, growth);
            }
        } else {
            self.has_warnings |= is_warning;
            self.changed = self.serial;
        }
        let growth = self.table.insert(&definition, self.letters);
        self.footprint.shared = self.footprint.shared.saturating_add_signed(growth);
        (definition, 0)
    }

    /// Deletes the local names of one kind.
    pub fn delete_local(&mut self, locals: &mut Rc<LocalNames>, kind: Kinds) {
        self.serial += 1;
        let locals = Rc::make_mut(locals);
        locals.deleted_up_to[kind.index()] = self.serial;
        locals.has_deletions = true;
        locals.has_warnings &= kind != Kinds::WARNING;
        locals.changed = self.serial;
    }

    pub fn alter(&mut self, old: &str, new: &str) -> Result<(), AlterError> {
        Rc::make_mut(&mut self.vocabulary).alter(old, new, self.letters)?;
        self.insert_builtins();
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

    fn insert_builtins(&mut self) {
        for (builtin, mut structure) in Builtin::all() {
            self.vocabulary.respell(&mut structure);
            let definition = builtin_definition(builtin, structure);
            self.footprint.churn += definition.bytes_per_name();
            Rc::make_mut(&mut self.prefilter).add(&definition, Letters::default());
            self.table.insert(&Rc::new(definition), Letters::default());
        }
    }
}

fn builtin_definition(builtin: Builtin, structure: Structure) -> Definition {
    Definition::new(Meaning::Builtin(builtin), structure, Scope::Global, None)
}
