//! What a name stands for.

use std::ops::{BitAnd, BitOr};

use arrayvec::ArrayString;

use super::Builtin;
use super::sieve::Outline;
use crate::engine::NameKind;
use crate::lang::ml1::syntax::Structure;
use crate::source::{Span, Text};

/// Bytes that each name of a definition takes in its table.
const NAME_OVERHEAD: usize = 64;

/// A set of kinds of name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kinds(pub(super) u8);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const MACRO: Self = Self(1);
    pub const INSERT: Self = Self(2);
    pub const SKIP: Self = Self(4);
    pub const WARNING: Self = Self(8);
    pub const STOP: Self = Self(16);
    pub const ALL: Self = Self(31);
    pub(super) const COUNT: usize = 5;

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The place of a single kind among [`Kinds::COUNT`].
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0.trailing_zeros() as usize
    }
}

impl BitOr for Kinds {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

#[derive(Debug, Clone)]
pub struct Macro {
    pub body: Text,
    /// A short body once more. Among many names, a read of the source would be one more wait for main memory.
    copy: ArrayString<16>,
    capacity: u32,
    pub is_straight: bool,
    pub outline: Outline,
}

impl Macro {
    pub const MIN_TEMPORARIES: usize = 3;

    pub fn new(body: Text, capacity: i64, is_straight: bool) -> Self {
        let capacity =
            u32::try_from(capacity.max(Self::MIN_TEMPORARIES as i64)).unwrap_or(u32::MAX);
        let copy = ArrayString::from(body.as_str()).unwrap_or_default();
        Self {
            outline: Outline::of(body.as_str()),
            copy,
            body,
            capacity,
            is_straight,
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        if self.is_short() {
            &self.copy
        } else {
            self.body.as_str()
        }
    }

    #[inline]
    pub(super) fn is_short(&self) -> bool {
        self.copy.len() == self.body.len()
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

    /// What sentences call it.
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

/// It is kept small, since a call among many names waits for each of its cache lines.
#[derive(Debug, Clone)]
pub struct Definition {
    pub meaning: Meaning,
    /// Those of the meaning, at hand for the scan.
    pub kind: Kinds,
    pub inner_kinds: Kinds,
    pub structure: Structure,
    pub scope: Scope,
    /// Greater for each later definition; 0 for the operation macros.
    pub serial: u64,
    /// The call that made it, if the debugger may ask.
    pub place: Option<Box<Text>>,
    /// An estimate of the bytes that each of its names holds.
    weight_of_name: u32,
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
        let weight_of_name =
            u32::try_from(NAME_OVERHEAD + whole / structure.names().count()).unwrap_or(u32::MAX);
        Self {
            kind: meaning.kind(),
            inner_kinds: meaning.inner_kinds(),
            meaning,
            structure,
            scope,
            serial: 0,
            place,
            weight_of_name,
        }
    }

    pub(super) fn weight_of_name(&self) -> usize {
        self.weight_of_name as usize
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

    /// A macro's body, or else the word for its kind.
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
