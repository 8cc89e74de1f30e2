//! A compiled pattern: a nondeterministic automaton, as a graph of nodes.

/// Groups beyond this one cannot be referred to, and so are not recorded.
pub const MAX_GROUP: usize = 9;

/// An index into [`Regex::nodes`].
pub type NodeId = usize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub fn matching(accept: impl Fn(u8) -> bool) -> Self {
        let mut set = Self::default();
        set.extend((0..=u8::MAX).filter(|&byte| accept(byte)));
        set
    }

    pub fn single(byte: u8) -> Self {
        let mut set = Self::default();
        set.extend([byte]);
        set
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn complement(self) -> Self {
        Self(self.0.map(|word| !word))
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }
}

impl Extend<u8> for ByteSet {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        for byte in bytes {
            self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
    }
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    WordStart,
    WordEnd,
    WordBoundary,
    NotWordBoundary,
}

impl Anchor {
    pub fn holds(self, text: &[u8], position: usize) -> bool {
        let before = position.checked_sub(1).map(|offset| text[offset]);
        let after = text.get(position).copied();
        let words = || (before.is_some_and(is_word), after.is_some_and(is_word));
        match self {
            Self::LineStart => matches!(before, None | Some(b'\n')),
            Self::LineEnd => matches!(after, None | Some(b'\n')),
            Self::TextStart => before.is_none(),
            Self::TextEnd => after.is_none(),
            Self::WordStart => words() == (false, true),
            Self::WordEnd => words() == (true, false),
            Self::WordBoundary => matches!(words(), (true, false) | (false, true)),
            Self::NotWordBoundary => matches!(words(), (true, true) | (false, false)),
        }
    }
}

/// A `branch` numbers the nodes at which the search has a choice, from 0.
#[derive(Debug, Clone, Copy)]
pub enum Op {
    /// One byte of the set.
    Byte(ByteSet),
    /// Any number of bytes of the set, the most first.
    Repeat {
        set: ByteSet,
        branch: usize,
    },
    /// Tries `first`, and then the node's successor.
    Split {
        first: NodeId,
        branch: usize,
    },
    Anchor(Anchor),
    /// Records the position: slot `2n` is the start of group `n`, and `2n + 1` its end.
    Save {
        slot: usize,
    },
    BackReference {
        group: usize,
    },
    /// Does nothing. Paths join here.
    Empty,
    Accept,
}

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub op: Op,
    pub next: NodeId,
}

/// Where a match can begin. The search skips other positions without walking the graph.
#[derive(Debug)]
pub enum Start {
    Anywhere,
    Line,
    Byte(u8),
    Set(ByteSet),
}

impl Start {
    pub fn of(nodes: &[Node], entry: NodeId) -> Self {
        if let Op::Anchor(Anchor::LineStart | Anchor::TextStart) = nodes[entry].op {
            return Self::Line;
        }
        let mut first_bytes = ByteSet::default();
        let mut seen = vec![false; nodes.len()];
        let mut pending = vec![entry];
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut seen[id], true) {
                continue;
            }
            let Node { op, next } = nodes[id];
            if let Op::Byte(set) | Op::Repeat { set, .. } = op {
                first_bytes = first_bytes.union(set);
            }
            match op {
                Op::Accept => return Self::Anywhere,
                Op::Byte(_) => {}
                Op::Split { first, .. } => pending.extend([first, next]),
                // Before the first byte, a back-reference can only be empty.
                _ => pending.push(next),
            }
        }
        let mut members = (0..=u8::MAX).filter(|&byte| first_bytes.contains(byte));
        match (members.next(), members.next()) {
            (Some(byte), None) => Self::Byte(byte),
            _ => Self::Set(first_bytes),
        }
    }

    /// The first candidate at or after `from`.
    pub fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        let rest = text.get(from..)?;
        let distance = match self {
            Self::Anywhere => 0,
            Self::Line if Anchor::LineStart.holds(text, from) => 0,
            Self::Line => memchr::memchr(b'\n', rest)? + 1,
            Self::Byte(byte) => memchr::memchr(*byte, rest)?,
            Self::Set(set) => rest.iter().position(|&byte| set.contains(byte))?,
        };
        Some(from + distance)
    }
}

#[derive(Debug)]
pub struct Regex {
    pub(super) nodes: Vec<Node>,
    pub(super) entry: NodeId,
    pub(super) start: Start,
    pub(super) branches: usize,
    pub(super) groups: usize,
    /// The groups that back-references name.
    pub(super) referenced: Vec<usize>,
}

impl Regex {
    /// The number of `\(` in the pattern.
    pub fn groups(&self) -> usize {
        self.groups
    }
}
