//! A delimiter structure: the delimiters of a construction, and which may follow which.

use std::cell::OnceCell;
use std::num::NonZeroU32;
use std::rc::Rc;

use super::branch_index::BranchIndex;
use super::pattern::Pattern;

/// A structure with more alternatives than this gets a [`BranchIndex`].
const MAX_UNINDEXED: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Successor {
    /// This delimiter, or one of its alternatives.
    Delimiter(u32),
    /// The construction ends after the delimiter.
    Closing,
    /// The construction ends before the delimiter, which is scanned again.
    Exclusive,
}

#[derive(Debug, Clone)]
pub struct Delimiter {
    pub pattern: Pattern,
    pub successor: Successor,
    /// The start of the next branch of the option list, if this delimiter starts a branch.
    pub alternative: Option<NonZeroU32>,
    /// A bit for the first byte of this delimiter and of each alternative, by [`initial_bit`].
    initials: u32,
    /// Formatted on first use. A thin pointer keeps a definition small.
    title: OnceCell<Rc<String>>,
}

#[inline]
fn initial_bit(byte: u8) -> u32 {
    1 << (byte % 32)
}

impl Delimiter {
    pub(super) fn new(pattern: Pattern) -> Self {
        Self {
            pattern,
            successor: Successor::Closing,
            alternative: None,
            initials: 0,
            title: OnceCell::new(),
        }
    }

    /// Whether this delimiter or one of its later alternatives may begin with `byte`.
    #[inline]
    pub fn may_begin_with(&self, byte: u8) -> bool {
        self.initials & initial_bit(byte) != 0
    }

    /// Its byte, if it has only one and no alternative.
    #[inline]
    pub fn only_byte(&self) -> Option<u8> {
        if let (&[only], None) = (self.pattern.as_bytes(), self.alternative) {
            Some(only)
        } else {
            None
        }
    }

    /// The name by which events and views call a construction that starts with this delimiter.
    /// It leaves out a bracket that opens the arguments.
    #[inline]
    pub fn title(&self) -> &str {
        self.title.get_or_init(|| self.format_title())
    }

    #[cold]
    fn format_title(&self) -> Rc<String> {
        let words = self.pattern.to_display();
        let bare = words
            .strip_suffix(['(', '[', '{'])
            .filter(|_| self.successor != Successor::Closing);
        let is_word =
            |bare: &&str| bare.ends_with(|last: char| last.is_alphanumeric() || last == '_');
        Rc::new(
            bare.map(str::trim_end)
                .filter(is_word)
                .unwrap_or(&words)
                .into(),
        )
    }
}

/// A piece of a structure representation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Item {
    Delimiter(usize),
    Opt,
    Or,
    All,
    /// The placing of a node, by its number without leading zeros.
    Place(Box<str>),
    /// A jump to a node. The number of N0 is empty.
    Go(Box<str>),
}

/// Delimiter 0 and its alternatives are the names.
#[derive(Debug, Clone)]
pub struct Structure(Shape);

#[derive(Debug, Clone)]
enum Shape {
    /// A name alone, which needs no allocation. Large environments consist mostly of these.
    Name(Delimiter),
    Written {
        delimiters: Box<[Delimiter]>,
        items: Box<[Item]>,
        index: Option<Box<BranchIndex>>,
    },
}

impl Structure {
    /// A name that is its own closing delimiter.
    pub fn of_name(name: Pattern) -> Self {
        Self(Shape::Name(Delimiter::new(name)))
    }

    pub(super) fn of_linked(mut delimiters: Box<[Delimiter]>, items: Box<[Item]>) -> Self {
        index_initials(&mut delimiters);
        let alternative = |delimiter: &Delimiter| Some(delimiter.alternative?.get() as usize);
        let is_long = delimiters.iter().filter_map(alternative).count() > MAX_UNINDEXED;
        let index = is_long.then(|| {
            let branches = delimiters
                .iter()
                .map(|each| (&each.pattern, alternative(each)));
            Box::new(BranchIndex::new(branches))
        });
        Self(Shape::Written {
            delimiters,
            items,
            index,
        })
    }

    #[inline]
    pub fn branch_index(&self) -> Option<&BranchIndex> {
        match &self.0 {
            Shape::Name(_) => None,
            Shape::Written { index, .. } => index.as_deref(),
        }
    }

    #[inline]
    pub fn delimiters(&self) -> &[Delimiter] {
        match &self.0 {
            Shape::Name(name) => std::slice::from_ref(name),
            Shape::Written { delimiters, .. } => delimiters,
        }
    }

    /// The representation, from left to right.
    pub fn items(&self) -> &[Item] {
        match &self.0 {
            Shape::Name(_) => &[Item::Delimiter(0)],
            Shape::Written { items, .. } => items,
        }
    }

    /// `first` and the branches after it.
    #[inline]
    pub fn alternatives(&self, first: usize) -> impl Iterator<Item = usize> {
        let delimiters = self.delimiters();
        std::iter::successors(Some(first), |&index| {
            delimiters[index]
                .alternative
                .map(|next| next.get() as usize)
        })
    }

    pub fn names(&self) -> impl Iterator<Item = usize> {
        self.alternatives(0)
    }

    /// What may follow a delimiter; nothing if it closes the construction.
    pub fn successors(&self, delimiter: usize) -> impl Iterator<Item = usize> {
        let first = match self.delimiters()[delimiter].successor {
            Successor::Delimiter(first) => Some(first as usize),
            Successor::Closing | Successor::Exclusive => None,
        };
        first.into_iter().flat_map(|first| self.alternatives(first))
    }

    /// Whether it is a sequence of `count` delimiters, with no option list and no jump.
    pub fn is_sequence_of(&self, count: usize) -> bool {
        self.delimiters().len() == count
            && self
                .items()
                .iter()
                .all(|item| !matches!(item, Item::Opt | Item::Go(_)))
    }

    /// Replaces the pattern of each secondary delimiter for which `spelling` gives a new one.
    pub(super) fn respell(&mut self, spelling: impl Fn(&Pattern) -> Option<Pattern>) {
        let Shape::Written { delimiters, .. } = &mut self.0 else {
            return;
        };
        for delimiter in &mut delimiters[1..] {
            if let Some(pattern) = spelling(&delimiter.pattern) {
                delimiter.pattern = pattern;
            }
        }
        index_initials(delimiters);
    }

    /// An estimate of the bytes that it holds.
    pub fn heap_size(&self) -> usize {
        let patterns: usize = self
            .delimiters()
            .iter()
            .map(|delimiter| delimiter.pattern.as_bytes().len())
            .sum();
        patterns + size_of_val(self.delimiters()) + size_of_val(self.items())
    }

    /// The representation, in the standard keywords.
    pub fn to_display(&self) -> String {
        let word = |item: &Item| match item {
            Item::Delimiter(index) => self.delimiters()[*index].pattern.to_representation(),
            Item::Opt => "OPT".into(),
            Item::Or => "OR".into(),
            Item::All => "ALL".into(),
            Item::Place(node) | Item::Go(node) => format!("N{node:0>1}"),
        };
        self.items().iter().map(word).collect::<Vec<_>>().join(" ")
    }
}

/// Works backwards, since an alternative always comes after the delimiter that links to it.
fn index_initials(delimiters: &mut [Delimiter]) {
    for index in (0..delimiters.len()).rev() {
        let Delimiter {
            pattern,
            alternative,
            ..
        } = &delimiters[index];
        let own = pattern
            .as_bytes()
            .first()
            .map_or(0, |&first| initial_bit(first));
        delimiters[index].initials =
            own | alternative.map_or(0, |next| delimiters[next.get() as usize].initials);
    }
}
