//! Sets of the kinds of name that a scan recognises.

use std::ops::{BitAnd, BitOr};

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
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The index of a single kind, below [`Kinds::COUNT`].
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
