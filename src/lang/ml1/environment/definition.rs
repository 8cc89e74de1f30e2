//! Definitions: what a name stands for.

use super::builtin::Builtin;
use super::kinds::Kinds;
use crate::engine::NameKind;
use crate::lang::ml1::syntax::{Initials, Structure};
use crate::source::{Span, Text};

/// Bytes that each name of a definition takes in its table.
const NAME_OVERHEAD: usize = 64;

#[derive(Debug, Clone)]
pub struct Macro {
    pub body: Text,

    capacity: u32,
    pub is_straight: bool,
    pub initials: Initials,
}

impl Macro {
    pub const MIN_TEMPORARIES: usize = 3;

    pub fn new(body: Text, capacity: i64, is_straight: bool) -> Self {
        let capacity =
            u32::try_from(capacity.max(Self::MIN_TEMPORARIES as i64)).unwrap_or(u32::MAX);

        Self {
            initials: Initials::of(body.as_str()),
            body,
            capacity,
            is_straight,
        }
    }

    /// The number of its temporary variables.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.capacity as usize
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Skip {
    pub is_matched: bool,
    pub keeps_text: bool,
    pub keeps_delimiters: bool,
}

#[derive(Debug, Clone)]
pub enum Meaning {
    Macro(Macro),
    Builtin(Builtin),
    Insert { is_protected: bool },
    Skip(Skip),
    Warning,
    Stop,
}

impl Meaning {
    #[inline]
    fn kind(&self) -> Kinds {
        match self {
            Self::Macro(_) | Self::Builtin(_) => Kinds::MACRO,
            Self::Insert { .. } => Kinds::INSERT,
            Self::Skip(_) => Kinds::SKIP,
            Self::Warning => Kinds::WARNING,
            Self::Stop => Kinds::STOP,
        }
    }

    /// The kinds of name that can be recognised between its delimiters.
    fn inner_kinds(&self) -> Kinds {
        match self {
            Self::Skip(skip) if skip.is_matched => Kinds::SKIP,
            Self::Skip(_)
            | Self::Macro(Macro {
                is_straight: true, ..
            }) => Kinds::NONE,
            _ => Kinds::ALL,
        }
    }

    pub fn name_kind(&self) -> NameKind {
        match self {
            Self::Macro(_) | Self::Builtin(_) => NameKind::Macro,
            Self::Insert { .. } => NameKind::Insert,
            Self::Skip(_) => NameKind::Skip,
            Self::Warning => NameKind::Warning,
            Self::Stop => NameKind::Stop,
        }
    }

    /// What messages call it.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Warning => "warning marker",
            Self::Stop => "stop marker",
            _ => self.name_kind().word(),
        }
    }

    pub fn body(&self) -> Option<&Text> {
        match self {
            Self::Macro(Macro { body, .. }) => Some(body),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Global,
    /// Local to the source text.
    Source,
    /// Local to the text with this many texts suspended under it.
    Local(u32),
}

#[derive(Debug, Clone)]
pub struct Definition {
    pub meaning: Meaning,
    /// Derived from `meaning`, and stored because the scan tests them at every name.
    pub kind: Kinds,
    pub inner_kinds: Kinds,
    pub structure: Structure,
    pub scope: Scope,
    /// Greater for each later definition; 0 for the operation macros.
    pub serial: u64,
    /// The call that made it. It is kept only for the debugger and for warnings.
    pub place: Option<Box<Text>>,
    /// An estimate of the bytes that each of its names holds.
    bytes_per_name: u32,
}

impl Definition {
    pub fn new(
        meaning: Meaning,
        structure: Structure,
        scope: Scope,
        place: Option<Span<'_>>,
    ) -> Self {
        let place = place.map(|place| Box::new(place.to_text()));
        let whole =
            size_of::<Self>() + structure.heap_size() + meaning.body().map_or(0, Text::heap_size);
        let bytes_per_name =
            u32::try_from(NAME_OVERHEAD + whole / structure.names().count()).unwrap_or(u32::MAX);
        Self {
            kind: meaning.kind(),
            inner_kinds: meaning.inner_kinds(),
            meaning,
            structure,
            scope,
            serial: 0,
            place,
            bytes_per_name,
        }
    }

    pub(super) fn bytes_per_name(&self) -> usize {
        self.bytes_per_name as usize
    }

    #[inline]
    pub fn is_builtin(&self) -> bool {
        matches!(self.meaning, Meaning::Builtin(_))
    }

    #[inline]
    pub fn is_local(&self) -> bool {
        self.scope != Scope::Global
    }

    /// Of two definitions of one name, the greater is in force.
    #[inline]
    pub fn precedence(&self) -> (bool, u64) {
        (self.is_local(), self.serial)
    }

    pub fn scope_word(&self) -> &'static str {
        if self.is_local() { "local" } else { "global" }
    }

    /// Its scope and its options, in words.
    pub fn attributes(&self) -> Vec<String> {
        let mut attributes = vec![self.scope_word().to_owned()];
        let mut add = |applies: bool, text: &str| attributes.extend(applies.then(|| text.into()));
        match &self.meaning {
            Meaning::Macro(called) => {
                add(called.is_straight, "straight-scan");
                add(
                    called.capacity() > Macro::MIN_TEMPORARIES,
                    &format!("{} temporary variables", called.capacity()),
                );
            }
            Meaning::Insert { is_protected } => add(!is_protected, "unprotected"),
            Meaning::Skip(skip) => {
                add(skip.is_matched, "matched");
                add(skip.keeps_text, "keeps its text");
                add(skip.keeps_delimiters, "keeps its delimiters");
            }
            Meaning::Builtin(_) | Meaning::Warning | Meaning::Stop => {}
        }
        attributes
    }

    /// Whether it is a skip that only protects its text, as `<` and `>` usually do.
    pub fn is_literal_brackets(&self) -> bool {
        matches!(self.meaning, Meaning::Skip(skip) if skip.keeps_text && !skip.keeps_delimiters)
    }

    /// Its value for `watch`: a macro's body, or else the word for its kind.
    pub fn value(&self) -> &str {
        self.meaning
            .body()
            .map_or(self.meaning.noun(), Text::as_str)
    }

    /// What events and views call the construction that starts with this name.
    #[inline]
    pub fn title(&self, name: usize) -> &str {
        self.structure.delimiters()[name].title()
    }
}
