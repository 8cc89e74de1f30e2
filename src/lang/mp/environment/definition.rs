//! Symbols and user macros.

use std::borrow::Cow;
use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::collections::HeapSize;
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Builtin, Dialect, Lexer, Name, Pattern, Word};
use crate::lang::mp::text::{MappedText, Value};
use crate::source::Text;

/// The parameters and locals of a macro that are searched in order; further ones are hashed.
const MAX_LINEAR_SEARCH: usize = 16;
/// An estimate of the bytes that a macro holds for each parameter, local or delimiter.
const NAME_SIZE: usize = 128;

#[derive(Debug, Clone)]
pub struct Definition {
    pub meaning: Meaning,
    /// The call that made it. It is kept only for the debugger, and boxed to keep entries small.
    pub defined_at: Option<Rc<Text>>,
}

#[derive(Debug, Clone)]
pub enum Meaning {
    Symbol(Value),
    Macro(Rc<Macro>),
}

impl Definition {
    #[inline]
    pub fn as_macro(&self) -> Option<&Macro> {
        match &self.meaning {
            Meaning::Macro(definition) => Some(definition),
            Meaning::Symbol(_) => None,
        }
    }

    pub fn as_symbol(&self) -> Option<&Value> {
        match &self.meaning {
            Meaning::Symbol(value) => Some(value),
            Meaning::Macro(_) => None,
        }
    }

    /// The whole definition as one text.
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
            Meaning::Macro(definition) => definition.heap_size,
        }
    }
}

#[derive(Debug)]
pub struct Macro {
    pub name: Name,
    pub pattern: Pattern,
    pub locals: Vec<Name>,
    pub body: MappedText,
    /// As it was when the macro was defined.
    pub lexer: Lexer,
    /// Identifies its body in the scan cache; 0 if the body is scanned only once.
    pub text_id: u64,
    index: LocalIndex,
    heap_size: usize,
}

/// Maps the names of a macro's parameters and locals to their numbers.
#[derive(Debug, Default)]
struct LocalIndex {
    /// The keys of the first names, in order.
    keys: SmallVec<[u64; 4]>,
    /// The names that `keys` lacks, and those too long to have a unique key.
    others: Option<Box<HashMap<Name, usize>>>,
}

impl LocalIndex {
    #[inline]
    fn find(&self, name: Word<'_>, dialect: Dialect) -> Option<usize> {
        let key = dialect.key(name);
        let quick = self
            .keys
            .iter()
            .position(|&it| it == key)
            .filter(|_| name.has_unique_key());
        quick.or_else(|| self.others.as_ref()?.get(&dialect.canonical(name)).copied())
    }

    fn add(&mut self, name: Word<'_>, number: usize, dialect: Dialect) {
        if number < MAX_LINEAR_SEARCH {
            self.keys.push(dialect.key(name));
        }
        if number >= MAX_LINEAR_SEARCH || !name.has_unique_key() {
            self.others
                .get_or_insert_default()
                .insert(dialect.canonical(name), number);
        }
    }
}

/// The name in `text`, if it is one name and not that of a built-in.
#[inline]
pub fn definable_name(text: &str, dialect: Dialect) -> Result<Word<'_>, Fault> {
    let name = Word::whole(text).ok_or(Fault::BadSymbol)?;
    match Builtin::named(name, dialect) {
        Some(_) => Err(Fault::ReservedName(name.as_str().into())),
        None => Ok(name),
    }
}

impl Macro {
    /// Parses the expanded head and local list of a definition. The list is empty, or begins with
    /// its keyword.
    pub fn parse(
        head: &str,
        local_list: &str,
        body: MappedText,
        lexer: Lexer,
        text_id: u64,
    ) -> Result<Self, Fault> {
        let dialect = lexer.dialect;
        let (name, pattern) = Pattern::of_macro(head, lexer).ok_or(Fault::BadSymbol)?;
        definable_name(&name, dialect)?;
        let is_separator =
            |next: char| next.is_ascii_whitespace() || (dialect.is_mpl() && next == ',');
        let listed = local_list
            .get("LOCAL".len()..)
            .unwrap_or_default()
            .split(is_separator);
        let locals = listed
            .filter(|local| !local.is_empty())
            .map(|local| definable_name(local, dialect).map(Word::to_name));
        let locals = locals.collect::<Result<Vec<_>, _>>()?;
        if locals.is_empty() && !local_list.is_empty() {
            return Err(Fault::BadSymbol);
        }

        let mut index = LocalIndex::default();
        for (number, name) in pattern.parameters.iter().chain(&locals).enumerate() {
            let word = definable_name(name, dialect)?;
            if index.find(word, dialect).is_some() {
                return Err(Fault::RepeatedName(name.to_string()));
            }
            index.add(word, number, dialect);
        }
        let names = pattern.parameters.len() + locals.len() + pattern.delimiters.len();
        let heap_size = size_of::<Self>() + body.heap_size() + head.len() + names * NAME_SIZE;
        Ok(Self {
            name,
            pattern,
            locals,
            body,
            lexer,
            text_id,
            index,
            heap_size,
        })
    }

    /// A macro with neither pattern nor locals.
    pub fn bare(name: Name, body: MappedText, lexer: Lexer) -> Self {
        let (pattern, locals, text_id, index) = Default::default();
        Self {
            heap_size: size_of::<Self>() + body.heap_size(),
            name,
            pattern,
            locals,
            body,
            lexer,
            text_id,
            index,
        }
    }

    /// The number of a parameter or local, counting the parameters first.
    #[inline]
    pub fn number_of(&self, name: Word<'_>) -> Option<usize> {
        self.index.find(name, self.lexer.dialect)
    }

    pub fn local_names(&self) -> impl Iterator<Item = Word<'_>> {
        self.locals.iter().filter_map(|name| Word::whole(name))
    }

    /// The name of the parameter or local with this number.
    pub fn name_at(&self, number: usize) -> &str {
        let parameters = &self.pattern.parameters;
        parameters
            .get(number)
            .or_else(|| self.locals.get(number - parameters.len()))
            .map_or("", Name::as_str)
    }

    /// What the name with this number is, as a message calls it.
    pub fn kind_at(&self, number: usize) -> &'static str {
        if number < self.pattern.parameters.len() {
            "parameter"
        } else {
            "local label"
        }
    }

    /// How it is called, such as `ROW(ADDR,N)`.
    pub fn signature(&self) -> String {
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
            self.signature(),
            self.local_list(),
            self.body.text.as_str()
        )
        .into()
    }

    pub fn has_wordlike_delimiter(&self) -> bool {
        let delimiters = &self.pattern.delimiters;
        delimiters.iter().any(|it| it.token.is_wordlike())
    }

    /// Whether it has neither pattern nor locals.
    pub fn is_bare(&self) -> bool {
        self.pattern.delimiters.is_empty() && self.locals.is_empty()
    }
}
