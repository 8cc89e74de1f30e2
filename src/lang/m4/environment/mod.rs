//! The macros that are defined: a stack of definitions for each name. Cloning takes constant time.

mod builtin;
mod cache;
mod definition;
mod lookahead;

use std::rc::Rc;

use arrayvec::ArrayVec;

pub use builtin::Builtin;
pub use cache::Name;
pub use definition::{Body, Definition, Parameter};

use self::cache::{Entry, SymbolCache};
use super::options::Options;
use crate::collections::{HeapSize, NameId, Table};
use crate::engine::Footprint;
use crate::source::raw;

const FILTER_WORDS: usize = 512;

#[derive(Clone, Default)]
pub struct Symbol {
    pub definition: Option<Rc<Definition>>,
    /// As in the definition, which may be slow to load.
    pub builtin: Option<Builtin>,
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
    cache: SymbolCache,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            symbols: Table::default(),
            filter: [0; _],
            cache: SymbolCache::default(),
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
                environment.define(
                    name.as_bytes().into(),
                    Body::Builtin(builtin),
                    Mode::Replace,
                );
            }
        }
        let platform: &[&str] = match options.traditional {
            true => &["unix"],
            false => &["__gnu__", "__unix__"],
        };
        for name in platform {
            environment.define(name.as_bytes().into(), Body::Text(b"", None), Mode::Replace);
        }
        environment
    }

    /// False for most words that are not defined.
    #[inline]
    pub fn may_define(&self, word: &[u8]) -> bool {
        let (index, bit) = filter_bit(word);
        self.filter[index] & bit != 0
    }

    #[inline]
    pub fn find(&mut self, name: Name<'_>) -> &Symbol {
        &self
            .cache
            .entry(name, |name| load(&self.symbols, name))
            .symbol
    }

    /// If the cache is too small for the run and lacks the word of `length` bytes that begins
    /// `text`, loads that word and the next few.
    ///
    /// A lookup in a large table waits for memory three times in a row. Doing each stage for several
    /// words lets those waits overlap, which takes a quarter off a run through 20,000 names.
    #[inline]
    pub fn prefetch(&mut self, text: &[u8], length: usize) {
        if self.cache.is_thrashing() && !self.cache.contains(Name::prefix(text, length)) {
            self.load_words(text);
        }
    }

    #[inline(never)]
    fn load_words(&mut self, text: &[u8]) {
        let mut words = ArrayVec::<_, { lookahead::LENGTH / 2 }>::new();
        let Some(ahead) = text.first_chunk() else {
            return;
        };
        for (start, length) in lookahead::word_bounds(ahead) {
            let word = Name::prefix(&text[start..], length);
            if self.may_define(word.bytes()) {
                words.push((word, None));
            }
        }
        for (word, id) in &mut words {
            *id = self.symbols.id_of_bytes(word.bytes());
        }
        for &(_, id) in &words {
            let definition = id.and_then(|id| self.symbols.get(id)?.definition.as_ref());
            // Loads both ends of what a call reads.
            std::hint::black_box(definition.map(|it| (Rc::strong_count(it), it.is_parsed())));
        }
        for &(word, id) in &words {
            self.cache.entry(word, |_| entry_of(&self.symbols, id));
        }
    }

    /// As [`Environment::find`], without the cache.
    pub fn get(&self, name: &[u8]) -> Option<&Rc<Definition>> {
        self.symbols
            .get(id(&self.symbols, name)?)?
            .definition
            .as_ref()
    }

    pub fn define(&mut self, name: Name<'_>, body: Body<'_>, mode: Mode) -> Change {
        let (index, bit) = filter_bit(name.bytes());
        self.filter[index] |= bit;
        self.update(name, |symbol, name_as_text| {
            let old = symbol.definition.as_ref();
            let name = old.map_or_else(name_as_text, |old| Rc::clone(old.name()));
            let hidden = match mode {
                Mode::Replace => old.and_then(|old| old.hidden()),
                Mode::Push => old,
            };
            symbol.definition = Some(Definition::new(name, body, hidden.cloned()));
        })
    }

    /// Removes the newest definition. Returns `None` if there is none.
    pub fn pop(&mut self, name: Name<'_>) -> Option<Change> {
        let hidden = self.find(name).definition.as_ref()?.hidden().cloned();
        Some(self.update(name, |symbol, _| symbol.definition = hidden))
    }

    /// Removes all definitions. Returns `None` if there are none.
    pub fn undefine(&mut self, name: Name<'_>) -> Option<Change> {
        self.find(name).definition.as_ref()?;
        Some(self.update(name, |symbol, _| symbol.definition = None))
    }

    pub fn set_traced(&mut self, name: &[u8], is_traced: bool) {
        self.update(name.into(), |symbol, _| symbol.is_traced = is_traced);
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
            self.set_traced(&raw::encode(&name), is_traced);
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

    /// Changes a symbol in the cache and in the table. `change` can ask for the name as text.
    #[inline]
    fn update(
        &mut self,
        name: Name<'_>,
        change: impl FnOnce(&mut Symbol, &dyn Fn() -> Rc<str>),
    ) -> Change {
        let Entry { id, symbol } = self.cache.entry(name, |name| load(&self.symbols, name));
        let id = *id.get_or_insert_with(|| self.symbols.intern(&raw::to_text(name.bytes())));
        change(symbol, &|| self.symbols.name(id));
        symbol.builtin = symbol.definition.as_ref().and_then(|it| it.builtin());
        let old = self.symbols.set(id, Some(symbol.clone()));
        Change {
            old: old.and_then(|old| old.definition),
            new: symbol.definition.clone(),
        }
    }
}

fn id(symbols: &Table<Symbol>, name: &[u8]) -> Option<NameId> {
    match raw::is_ascii(name) {
        true => symbols.id_of_bytes(name),
        false => symbols.id(&raw::to_text(name)),
    }
}

fn load(symbols: &Table<Symbol>, name: &[u8]) -> Entry {
    entry_of(symbols, id(symbols, name))
}

#[inline]
fn entry_of(symbols: &Table<Symbol>, id: Option<NameId>) -> Entry {
    Entry {
        id,
        symbol: id
            .and_then(|id| symbols.get(id))
            .cloned()
            .unwrap_or_default(),
    }
}

#[inline]
fn filter_bit(name: &[u8]) -> (usize, u32) {
    let byte = |at: usize| name.get(at).copied().map_or(0, usize::from);
    let index = 9 * byte(0) + byte(name.len().wrapping_sub(1));
    (index % FILTER_WORDS, 1 << (name.len() % 32))
}
