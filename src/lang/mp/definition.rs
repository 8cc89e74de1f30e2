//! What a name can be defined as.

use std::borrow::Cow;
use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::builtin::Builtin;
use super::dialect::Dialect;
use super::fault::Fault;
use super::passage::Passage;
use super::syntax::{Lexis, Name, Pattern, Word};
use crate::collections::HeapSize;
use crate::source::{Text, Value};

/// The names of a macro that are sought one by one, not by hashing.
const FEW_NAMES: usize = 16;
/// Roughly what a macro holds for each parameter or label, in bytes.
const NAME_WEIGHT: usize = 128;

#[derive(Debug, Clone)]
pub struct Definition {
    pub meaning: Meaning,
    /// The call that made it. Only the debugger has a use for it, so it takes little room here.
    pub made_at: Option<Rc<Text>>,
}

#[derive(Debug, Clone)]
pub enum Meaning {
    Symbol(Value),
    Macro(Rc<Macro>),
}

impl Definition {
    /// All of the definition as one text.
    pub fn text(&self) -> Cow<'_, str> {
        match &self.meaning {
            Meaning::Symbol(value) => value.as_str().into(),
            Meaning::Macro(definition) => definition.text(),
        }
    }
}

impl HeapSize for Definition {
    #[inline]
    fn heap_size(&self) -> usize {
        match &self.meaning {
            Meaning::Symbol(value) => value.heap_size(),
            Meaning::Macro(definition) => definition.weight,
        }
    }
}

#[derive(Debug)]
pub struct Macro {
    pub name: Name,
    pub pattern: Pattern,
    pub locals: Vec<Name>,
    pub body: Passage,
    /// As it was when the macro was defined.
    pub lexis: Lexis,
    /// Tells passes over its body from all others; 0 if there is no need.
    pub edition: u64,
    places: Places,
    weight: usize,
}

/// Finds a macro's parameters and locals.
#[derive(Debug, Default)]
struct Places {
    /// The keys of the first few, by their places.
    keys: SmallVec<[u64; 4]>,
    /// The places of the names that `keys` lacks, or that are too long to be told by their keys.
    others: Option<Box<HashMap<Name, usize>>>,
}

impl Places {
    #[inline(always)]
    fn find(&self, name: Word<'_>, dialect: Dialect) -> Option<usize> {
        let key = name.key(dialect);
        let quick = self
            .keys
            .iter()
            .position(|&own| own == key)
            .filter(|_| name.is_short());
        quick.or_else(|| self.others.as_ref()?.get(&dialect.spelling(name)).copied())
    }

    fn add(&mut self, name: Word<'_>, place: usize, dialect: Dialect) {
        if place < FEW_NAMES {
            self.keys.push(name.key(dialect));
        }
        if place >= FEW_NAMES || !name.is_short() {
            self.others
                .get_or_insert_default()
                .insert(dialect.spelling(name), place);
        }
    }
}

/// Refuses the name of a standard macro.
#[inline]
pub fn definable(name: Word<'_>, dialect: Dialect) -> Result<Word<'_>, Fault> {
    match Builtin::named(name, dialect) {
        Some(_) => Err(Fault::ReservedName(name.as_str().into())),
        None => Ok(name),
    }
}

/// The name in `text`, if it is one that may be defined.
#[inline]
pub fn symbol(text: &str, dialect: Dialect) -> Result<Word<'_>, Fault> {
    definable(Word::whole(text).ok_or(Fault::BadSymbol)?, dialect)
}

impl Macro {
    /// From the expanded head and local list of a definition. A list that is there begins with its keyword.
    pub fn parse(
        head: &str,
        local_list: &str,
        body: Passage,
        lexis: Lexis,
        edition: u64,
    ) -> Result<Self, Fault> {
        let dialect = lexis.dialect;
        let (name, pattern) = Pattern::of_macro(head, lexis).ok_or(Fault::BadSymbol)?;
        symbol(&name, dialect)?;
        let is_separator =
            |next: char| next.is_ascii_whitespace() || (dialect.is_mpl() && next == ',');
        let listed = local_list
            .get("LOCAL".len()..)
            .unwrap_or_default()
            .split(is_separator);
        let locals = listed
            .filter(|local| !local.is_empty())
            .map(|local| symbol(local, dialect).map(Word::to_name));
        let locals = locals.collect::<Result<Vec<_>, _>>()?;
        if locals.is_empty() && !local_list.is_empty() {
            return Err(Fault::BadSymbol);
        }

        let mut places = Places::default();
        for (place, name) in pattern.parameters.iter().chain(&locals).enumerate() {
            let word = symbol(name, dialect)?;
            if places.find(word, dialect).is_some() {
                return Err(Fault::RepeatedName(name.to_string()));
            }
            places.add(word, place, dialect);
        }
        let names = pattern.parameters.len() + locals.len() + pattern.delimiters.len();
        let weight = size_of::<Self>() + body.heap_size() + head.len() + names * NAME_WEIGHT;
        Ok(Self {
            name,
            pattern,
            locals,
            body,
            lexis,
            edition,
            places,
            weight,
        })
    }

    /// A macro with neither pattern nor locals.
    pub fn bare(name: Name, body: Passage, lexis: Lexis) -> Self {
        let (pattern, locals, edition, places) = Default::default();
        Self {
            weight: size_of::<Self>() + body.heap_size(),
            name,
            pattern,
            locals,
            body,
            lexis,
            edition,
            places,
        }
    }

    /// The number of a parameter or local, counting the parameters first.
    #[inline(always)]
    pub fn place_of(&self, name: Word<'_>) -> Option<usize> {
        self.places.find(name, self.lexis.dialect)
    }

    pub fn name_at(&self, place: usize) -> &str {
        let parameters = &self.pattern.parameters;
        parameters
            .get(place)
            .or_else(|| self.locals.get(place - parameters.len()))
            .map_or("", Name::as_str)
    }

    /// How it is called, such as `ROW(ADDR,N)`.
    pub fn form(&self) -> String {
        format!("{}{}", self.name, self.pattern)
    }

    /// Its local list with the keyword; empty if it has none.
    pub fn local_list(&self) -> String {
        let keyword = (!self.locals.is_empty()).then_some("LOCAL");
        keyword
            .into_iter()
            .chain(self.locals.iter().map(Name::as_str))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The body, after the head if there is more to that than the name.
    fn text(&self) -> Cow<'_, str> {
        if self.is_bare() {
            return self.body.text.as_str().into();
        }
        format!(
            "({}){}({})",
            self.form(),
            self.local_list(),
            self.body.text.as_str()
        )
        .into()
    }

    pub fn is_bare(&self) -> bool {
        self.pattern.delimiters.is_empty() && self.locals.is_empty()
    }
}
