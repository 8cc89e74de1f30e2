//! The macros that are defined, found by name in any letter case.

use arrayvec::ArrayString;

use super::syntax::{Directive, are_same_tokens, is_name};
use crate::collections::{HeapSize, NameId, Table};
use crate::engine::{Diagnostic, Footprint, SetupError};
use crate::lang::common::clip_name;
use crate::source::{Span, Text, quote};

/// What the text that `-D` gives is called in messages.
const COMMAND_LINE: &str = "<command line>";

#[derive(Debug, Clone)]
pub struct Definition {
    /// The name as its `#DEFINE` spells it.
    pub name: Text,
    pub body: Text,
}

impl Definition {
    /// The name and the body, where they were written.
    pub fn span(&self) -> Span<'_> {
        self.name
            .span_at(self.name.range().start..self.body.range().end)
    }
}

impl HeapSize for Definition {
    fn heap_size(&self) -> usize {
        self.body.heap_size()
    }
}

pub type Macros = NameTable<Definition>;

impl Macros {
    /// The name of a macro as it was defined.
    pub fn name(&self, id: NameId) -> &str {
        self.get(id)
            .map_or("", |definition| definition.name.as_str())
    }

    /// Adds a definition, and says whether it is new. One may be repeated, but not changed.
    #[inline]
    pub fn define(&mut self, name: Span<'_>, body: Span<'_>) -> Result<bool, Box<Diagnostic>> {
        let definition = || Definition {
            name: name.to_text(),
            body: body.to_text(),
        };
        match self.insert_if_absent(name.as_str(), definition) {
            Some(earlier) if !are_same_tokens(earlier.body.as_str(), body.as_str()) => {
                Err(redefined(name, earlier))
            }
            earlier => Ok(earlier.is_none()),
        }
    }

    /// Makes the definitions of `-D`. Those with errors are returned as a file of `#DEFINE` lines,
    /// so that the run reports them like any others.
    pub fn predefine(&mut self, defines: &[(String, String)]) -> Result<Option<Text>, SetupError> {
        let mut faulty = String::new();
        for (name, text) in defines {
            if !is_name(name) {
                let name = quote(name);
                return Err(SetupError(format!("-D: {name} is not an STDL name")));
            }
            if text.contains('\n') {
                return Err(SetupError(format!(
                    "-D {name}: an STDL definition cannot span lines"
                )));
            }
            let line = format!("#DEFINE {name} {text}\n");
            let (directive, _) = Directive::read(&Text::named(COMMAND_LINE, &line), 0);
            let definition = directive.definition();
            let result = definition.and_then(|(name, body)| self.define(name, body));
            if result.is_err() {
                faulty.push_str(&line);
            }
        }
        Ok((!faulty.is_empty()).then(|| Text::named(COMMAND_LINE, faulty)))
    }
}

#[cold]
fn redefined(name: Span<'_>, earlier: &Definition) -> Box<Diagnostic> {
    let clipped = clip_name(name.as_str());
    let message = format!("{clipped} is already defined, with a different text");
    Diagnostic::new(message, name)
        .related(earlier.span(), "this definition stays in force")
        .help(format!("to change it, put #UNDEF {clipped} first"))
        .into()
}

/// Values by name, in any letter case. Cloning takes constant time.
#[derive(Debug, Clone)]
pub struct NameTable<V> {
    /// By name in upper case.
    table: Table<V>,
    /// A prefilter: for each first letter, a bit for each length that a name has had. It rejects
    /// most words of plain text before they are folded and hashed. Without it, the `conditionals`
    /// benchmark runs 17% more instructions.
    lengths: [u64; 32],
}

impl<V: Clone> Default for NameTable<V> {
    fn default() -> Self {
        Self {
            table: Table::default(),
            lengths: [0; 32],
        }
    }
}

impl<V: Clone + HeapSize> NameTable<V> {
    /// `None` unless the name has a value.
    #[inline]
    pub fn id(&self, name: &str) -> Option<NameId> {
        let (letter, length) = prefilter_bit(name);
        if self.lengths[letter] & length == 0 {
            return None;
        }
        self.look_up(name)
    }

    pub fn get(&self, id: NameId) -> Option<&V> {
        self.table.get(id)
    }

    pub fn find(&self, name: &str) -> Option<&V> {
        self.get(self.id(name)?)
    }

    /// Gives a name a value unless it has one, which is then returned.
    #[inline]
    pub fn insert_if_absent(&mut self, name: &str, value: impl FnOnce() -> V) -> Option<&V> {
        let id = with_upper_case(name, |key| self.table.intern(key));
        if self.table.get(id).is_some() {
            return self.table.get(id);
        }
        let (letter, length) = prefilter_bit(name);
        self.lengths[letter] |= length;
        self.table.set(id, Some(value()));
        None
    }

    pub fn remove(&mut self, name: &str) -> Option<V> {
        self.table.set(self.id(name)?, None)
    }

    /// In alphabetical order; see [`Table::sorted`].
    pub fn sorted(&self) -> impl Iterator<Item = &V> {
        self.table.sorted().map(|(_, value)| value)
    }

    /// In no fixed order.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.table.values()
    }

    pub fn footprint(&self) -> Footprint {
        self.table.footprint()
    }

    fn look_up(&self, name: &str) -> Option<NameId> {
        with_upper_case(name, |key| self.table.id(key)).filter(|&id| self.get(id).is_some())
    }
}

/// The two cases of a letter share their low five bits.
fn prefilter_bit(name: &str) -> (usize, u64) {
    let letter = name.bytes().next().unwrap_or_default();
    (usize::from(letter % 32), 1 << (name.len() % 64))
}

#[inline]
fn with_upper_case<T>(name: &str, with: impl FnOnce(&str) -> T) -> T {
    if !name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return with(name);
    }
    let Ok(mut short) = ArrayString::<64>::from(name) else {
        return with(&name.to_ascii_uppercase());
    };
    short.make_ascii_uppercase();
    with(&short)
}
