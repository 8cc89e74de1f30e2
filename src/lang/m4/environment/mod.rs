//! The macros that are defined: a stack of definitions for each name. Cloning takes constant time.

mod builtin;
mod cache;
mod definition;

use std::rc::Rc;

pub use builtin::Builtin;
pub use cache::Macro;
pub use definition::{Body, Definition, Parameter};

use self::cache::{Key, MacroCache};
use super::options::Options;
use super::sources::to_text;
use crate::collections::{HeapSize, NameId, Table};
use crate::engine::Footprint;

const FILTER_WORDS: usize = 512;

#[derive(Clone, Default)]
pub struct Symbol {
    pub definition: Option<Rc<Definition>>,
    /// Tracing belongs to the name, whether or not it is defined.
    pub is_traced: bool,
}

impl HeapSize for Symbol {
    fn heap_size(&self) -> usize {
        self.definition
            .as_ref()
            .map_or(0, |definition| definition.stack_bytes())
    }
}

/// How a new definition treats the present one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Replace,
    Push,
}

/// The definition of a name before and after a change.
pub struct Change {
    pub old: Option<Rc<Definition>>,
    pub new: Option<Rc<Definition>>,
}

#[derive(Clone)]
pub struct Environment {
    symbols: Table<Symbol>,
    /// A Bloom filter on the length and the outer bytes of each name that was ever defined. It
    /// spares most words of plain text a lookup.
    filter: [u32; FILTER_WORDS],
    cache: MacroCache,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            symbols: Table::default(),
            filter: [0; _],
            cache: MacroCache::default(),
        }
    }
}

impl Environment {
    /// The macros that exist at the start of a run that reloads no frozen file.
    pub fn predefined(options: &Options) -> Self {
        let mut environment = Self::default();
        let prefix = if options.prefix_builtins { "m4_" } else { "" };
        for &builtin in Builtin::ALL {
            if !(options.traditional && builtin.is_gnu_extension()) {
                let name = format!("{prefix}{}", builtin.name());
                environment.define(name.as_bytes(), Body::Builtin(builtin), Mode::Replace);
            }
        }
        let platform: &[&str] = match options.traditional {
            true => &["unix"],
            false => &["__gnu__", "__unix__"],
        };
        for name in platform {
            environment.define(name.as_bytes(), Body::Text(b"", None), Mode::Replace);
        }
        environment
    }

    /// False for most words that are not defined.
    #[inline]
    pub fn may_define(&self, word: &[u8]) -> bool {
        let (index, bit) = filter_bit(word);
        self.filter[index] & bit != 0
    }

    /// The macro that a word names. The word is the first `length` bytes of `text`.
    #[inline(always)]
    pub fn find_word(&mut self, text: &[u8], length: usize) -> Option<Macro> {
        match Key::packed(text, length).and_then(|key| self.cache.get(key)) {
            Some(found) => Some(found.clone()),
            None => self.find_uncached(text, length).cloned(),
        }
    }

    #[inline(never)]
    fn find_uncached(&mut self, text: &[u8], length: usize) -> Option<&Macro> {
        let word = &text[..length];
        let key = Key::new(text, length);
        if self
            .cache
            .get(key)
            .is_some_and(|found| found.definition.name().as_bytes() == word)
        {
            return self.cache.get(key);
        }
        let symbol = self.symbols.get(self.symbols.id_of_bytes(word)?)?;
        let definition = symbol.definition.clone()?;
        Some(self.cache.insert(
            key,
            Macro {
                builtin: definition.builtin(),
                definition,
                is_traced: symbol.is_traced,
            },
        ))
    }

    #[inline]
    pub fn get(&self, name: &[u8]) -> Option<&Rc<Definition>> {
        self.symbols.get(self.id(name)?)?.definition.as_ref()
    }

    pub fn define(&mut self, name: &[u8], body: Body<'_>, mode: Mode) -> Change {
        let (index, bit) = filter_bit(name);
        self.filter[index] |= bit;
        let id = self
            .id(name)
            .unwrap_or_else(|| self.symbols.intern(&to_text(name)));
        self.update(name, id, |old| {
            let name = old.map_or_else(|| to_text(name).into(), |old| Rc::clone(old.name()));
            let hidden = match mode {
                Mode::Replace => old.and_then(|old| old.hidden()),
                Mode::Push => old,
            };
            Some(Definition::new(name, body, hidden.cloned()))
        })
    }

    /// Removes the newest definition. Returns `None` if there is none.
    pub fn pop(&mut self, name: &[u8]) -> Option<Change> {
        let id = self.id(name)?;
        Some(self.update(name, id, |old| old?.hidden().cloned()))
            .filter(|change| change.old.is_some())
    }

    /// Removes all definitions. Returns `None` if there are none.
    pub fn undefine(&mut self, name: &[u8]) -> Option<Change> {
        let id = self.id(name)?;
        Some(self.update(name, id, |_| None)).filter(|change| change.old.is_some())
    }

    pub fn set_traced(&mut self, name: &[u8], is_traced: bool) {
        self.cache.remove(name);
        let id = self.symbols.intern(&to_text(name));
        let definition = self.symbols.get(id).and_then(|old| old.definition.clone());
        let symbol = Symbol {
            definition,
            is_traced,
        };
        self.symbols.set(id, Some(symbol));
    }

    /// Starts tracing every name that is defined, or stops tracing every name.
    pub fn set_all_traced(&mut self, is_traced: bool) {
        let names: Vec<Rc<str>> = self
            .symbols
            .sorted()
            .filter(|(_, symbol)| symbol.definition.is_some() || !is_traced)
            .map(|(name, _)| name)
            .collect();
        for name in names {
            self.set_traced(&crate::source::raw::encode(&name), is_traced);
        }
    }

    /// The newest definition of each name, in alphabetical order without regard to case.
    pub fn definitions(&self) -> impl Iterator<Item = &Rc<Definition>> {
        let symbols = self.symbols.sorted();
        symbols.filter_map(|(_, symbol)| symbol.definition.as_ref())
    }

    pub fn footprint(&self) -> Footprint {
        self.symbols.footprint()
    }

    fn id(&self, name: &[u8]) -> Option<NameId> {
        match name.is_ascii() {
            true => self.symbols.id_of_bytes(name),
            false => self.symbols.id(&to_text(name)),
        }
    }

    fn update(
        &mut self,
        name: &[u8],
        id: NameId,
        replace: impl FnOnce(Option<&Rc<Definition>>) -> Option<Rc<Definition>>,
    ) -> Change {
        self.cache.remove(name);
        let old = self.symbols.get(id);
        let symbol = Symbol {
            is_traced: old.is_some_and(|old| old.is_traced),
            definition: replace(old.and_then(|old| old.definition.as_ref())),
        };
        let new = symbol.definition.clone();
        let old = self.symbols.set(id, Some(symbol));
        Change {
            old: old.and_then(|old| old.definition),
            new,
        }
    }
}

#[inline]
fn filter_bit(name: &[u8]) -> (usize, u32) {
    let byte = |at: usize| name.get(at).copied().map_or(0, usize::from);
    let index = 9 * byte(0) + byte(name.len().wrapping_sub(1));
    (index % FILTER_WORDS, 1 << (name.len() % 32))
}
