//! The steps that a watcher wants besides those of its [`Interest`](super::Interest). The engine picks them out
//! with a comparison or two, so that a run with history and idle breakpoints is nearly as fast as one without.

/// Stands for some names, and for any others that begin like them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Initials(u32);

impl Initials {
    pub const ALL: Self = Self(u32::MAX);

    /// With the names that a typed one may mean; see [`Language::same_name`](super::Language::same_name).
    pub fn and(self, typed: &str) -> Self {
        let initial = typed.bytes().next().filter(u8::is_ascii_alphanumeric);
        initial.map_or(Self::ALL, |initial| Self(self.0 | bit(initial)))
    }

    #[inline(always)]
    pub(super) fn has(self, initial: u8) -> bool {
        self.0 & bit(initial) != 0
    }
}

/// The two cases of a letter share their low five bits.
#[inline(always)]
fn bit(initial: u8) -> u32 {
    1 << (initial % 32)
}

#[derive(Debug, Clone, Copy)]
pub struct Focus {
    /// Lengths of the output and of the console text. The watcher sees the step that writes beyond either.
    pub written: usize,
    pub printed: usize,
    /// It sees each call that makes this many in progress, or more.
    pub calls: usize,
    /// Of a loop that need not end, it sees the round after each multiple of this, and each power of two.
    pub rounds: Option<u64>,
    /// The calls and inserts that it sees under [`Interest::NAMED`](super::Interest::NAMED).
    pub names: Initials,
    /// The variables whose writes it must be told of, under [`Interest::WRITES`](super::Interest::WRITES).
    pub variables: Initials,
}

impl Default for Focus {
    fn default() -> Self {
        Self {
            written: usize::MAX,
            printed: usize::MAX,
            calls: usize::MAX,
            rounds: None,
            names: Initials::default(),
            variables: Initials::ALL,
        }
    }
}
