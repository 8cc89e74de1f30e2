//! Parses a structure representation, such as `LIST N1 OPT , N1 OR ; ALL`, and checks it.
//!
//! An error is a message for the user.

use std::num::NonZeroU32;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::structure::Delimiter;
use super::vocabulary::Keyword;
use super::{Item, Letters, Pattern, Structure, Successor, Vocabulary, layout_keyword};

type Checked<T = ()> = Result<T, &'static str>;

const NAMELESS: &str = "a structure needs at least a name";
const BAD_LINK: &str = "WITH and WITHS must stand between two atoms that are not keywords";
const NAMELESS_BRANCH: &str = "each branch of an option list must begin with a delimiter";
const STRAY_KEYWORD: &str = "OR and ALL must follow an OPT";

impl Structure {
    pub fn parse(text: &str, vocabulary: &Vocabulary, letters: Letters) -> Checked<Self> {
        if vocabulary.is_plain_word(text, letters) {
            return Ok(Self::of_name(Pattern::literal(text)));
        }
        let mut draft = Draft::default();
        draft.read(text, vocabulary, letters)?;
        let Draft {
            mut delimiters,
            items,
        } = draft;
        let is_sequence = items.len() == delimiters.len();
        match &mut delimiters[..] {
            [] if is_sequence => return Err(NAMELESS),
            [name] if is_sequence => return Ok(Self::of_name(std::mem::take(&mut name.pattern))),
            [leading @ .., _] if is_sequence => {
                (1..)
                    .zip(leading)
                    .for_each(|(next, delimiter)| delimiter.successor = Successor::Delimiter(next));
            }
            delimiters => Linker::new(delimiters).link(&items)?,
        }
        let structure = Self::of_linked(delimiters.into_boxed_slice(), items.into_boxed_slice());
        if is_sequence {
            Ok(structure)
        } else {
            structure.check_connections().map(|()| structure)
        }
    }

    fn check_connections(&self) -> Checked {
        let mut is_reached = vec![false; self.delimiters().len()];
        let mut unvisited = vec![0];
        while let Some(index) = unvisited.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                unvisited.extend(self.alternatives(index).nth(1));
                unvisited.extend(self.successors(index).next());
            }
        }
        if is_reached.contains(&false) {
            Err("one of the delimiters can never be reached")
        } else if self
            .delimiters()
            .iter()
            .all(|delimiter| matches!(delimiter.successor, Successor::Delimiter(_)))
        {
            Err("no delimiter closes the structure")
        } else {
            Ok(())
        }
    }
}

/// A representation that has been split into items, but whose delimiters are not linked yet.
#[derive(Default)]
struct Draft {
    delimiters: SmallVec<[Delimiter; 6]>,
    items: SmallVec<[Item; 6]>,
}

impl Draft {
    fn read(&mut self, text: &str, vocabulary: &Vocabulary, letters: Letters) -> Checked {
        // Whether the atom before was WITH or WITHS.
        let mut is_linked = false;
        for atom in letters
            .atoms(text)
            .filter(|&atom| atom != " " || vocabulary.is_altered())
        {
            let keyword = vocabulary.keyword(atom);
            let item = match (keyword, vocabulary.node(atom)) {
                (None, None) if layout_keyword(atom).is_some() => continue,
                (None, None) | (Some(Keyword::Layout(_) | Keyword::Spaces), _) => {
                    self.push_atom(atom, keyword, std::mem::take(&mut is_linked), letters)?;
                    continue;
                }
                _ if is_linked => return Err(BAD_LINK),
                (Some(link @ (Keyword::With | Keyword::Withs)), _) => {
                    let Some(&Item::Delimiter(last)) = self.items.last() else {
                        return Err(BAD_LINK);
                    };
                    if link == Keyword::Withs {
                        self.delimiters[last].pattern.push_gap();
                    }
                    is_linked = true;
                    continue;
                }
                (Some(Keyword::Opt), _) => Item::Opt,
                (Some(Keyword::Or), _) => Item::Or,
                (Some(Keyword::All), _) => Item::All,
                (None, Some(number)) if number.bytes().all(|byte| byte.is_ascii_digit()) => {
                    Item::Place(number.trim_start_matches('0').into())
                }
                (None, Some(_)) => {
                    return Err("a node is the node flag and digits, with nothing after them");
                }
            };
            if matches!(item, Item::Or | Item::All) {
                self.end_branch();
            }
            self.items.push(item);
        }
        self.end_branch();
        if is_linked { Err(BAD_LINK) } else { Ok(()) }
    }

    fn push_atom(
        &mut self,
        atom: &str,
        keyword: Option<Keyword>,
        is_linked: bool,
        letters: Letters,
    ) -> Checked {
        if !is_linked {
            self.items.push(Item::Delimiter(self.delimiters.len()));
            self.delimiters.push(Delimiter::new(Pattern::default()));
        }
        let pattern = &mut self.delimiters.last_mut().ok_or(BAD_LINK)?.pattern;
        match keyword {
            Some(Keyword::Layout(character)) => {
                pattern.push_atom(character.encode_utf8(&mut [0; 4]))
            }
            Some(_) => {
                pattern.push_atom(" ");
                pattern.push_gap();
            }
            None if pattern.ends_in_letter(letters) && letters.starts_word(atom.as_bytes()) => {
                return Err("two words joined by WITH would be one atom; join them by WITHS");
            }
            None => pattern.push_atom(atom),
        }
        Ok(())
    }

    /// A node at the end of a branch is a jump to that node.
    fn end_branch(&mut self) {
        if let Some(last) = self.items.last_mut()
            && let Item::Place(node) = last
        {
            *last = Item::Go(std::mem::take(node));
        }
    }
}

struct OptionList {
    /// Where the ends of its branches begin in [`Linker::ends`].
    first_end: usize,
    branches: Vec<usize>,
}

/// Gives each delimiter its successor and its alternative.
struct Linker<'a> {
    delimiters: &'a mut [Delimiter],
    /// Delimiters that have no successor yet. Those from `first_open_end` on get the next one.
    ends: Vec<usize>,
    first_open_end: usize,
    lists: Vec<OptionList>,
    expects_branch: bool,
    next_delimiter: usize,
    nodes: HashMap<&'a str, usize>,
    jumps: Vec<(usize, &'a str)>,
}

impl<'a> Linker<'a> {
    fn new(delimiters: &'a mut [Delimiter]) -> Self {
        Self {
            delimiters,
            ends: Vec::new(),
            first_open_end: 0,
            lists: Vec::new(),
            expects_branch: false,
            next_delimiter: 0,
            nodes: HashMap::default(),
            jumps: Vec::new(),
        }
    }

    fn link(mut self, items: &'a [Item]) -> Checked {
        let mut previous = None;
        for item in items {
            match (previous.replace(item), item) {
                (_, &Item::Delimiter(index)) => self.delimiter(index),
                (Some(Item::Place(_)), Item::Place(_) | Item::Go(_)) => {
                    return Err("two nodes follow each other");
                }
                (Some(Item::Opt), Item::Place(_)) => {
                    return Err("a node is placed before OPT, not after it");
                }
                (_, Item::Place(node)) => self.place(node)?,
                _ if self.expects_branch => return Err(NAMELESS_BRANCH),
                (None, Item::Go(_)) => return Err(NAMELESS),
                (_, Item::Go(node)) => self.jumps.extend(
                    self.ends
                        .drain(self.first_open_end..)
                        .map(|end| (end, &**node)),
                ),
                (_, Item::Opt) => {
                    self.lists.push(OptionList {
                        first_end: self.first_open_end,
                        branches: Vec::new(),
                    });
                    self.expects_branch = true;
                }
                (_, Item::Or) if self.lists.is_empty() => return Err(STRAY_KEYWORD),
                (_, Item::Or) => {
                    (self.first_open_end, self.expects_branch) = (self.ends.len(), true)
                }
                (_, Item::All) => self.close_list()?,
            }
        }
        if !self.lists.is_empty() {
            return Err("an OPT has no ALL");
        }
        for (delimiter, node) in self.jumps {
            self.delimiters[delimiter].successor = match self.nodes.get(node) {
                Some(&target) => Successor::Delimiter(target as u32),
                None if node.is_empty() => Successor::Exclusive,
                None => return Err("a node is gone to but never placed"),
            };
        }
        Ok(())
    }

    fn delimiter(&mut self, index: usize) {
        for end in self.ends.drain(self.first_open_end..) {
            self.delimiters[end].successor = Successor::Delimiter(index as u32);
        }
        self.ends.push(index);
        self.next_delimiter = index + 1;
        if let Some(list) = self
            .lists
            .last_mut()
            .filter(|_| std::mem::take(&mut self.expects_branch))
        {
            if let Some(&previous) = list.branches.last() {
                self.delimiters[previous].alternative = NonZeroU32::new(index as u32);
            }
            list.branches.push(index);
        }
    }

    fn place(&mut self, node: &'a str) -> Checked {
        if node.is_empty() {
            return Err("node 0 marks an exclusive delimiter, and cannot be placed");
        }
        self.nodes
            .insert(node, self.next_delimiter)
            .map_or(Ok(()), |_| Err("a node is placed twice"))
    }

    fn close_list(&mut self) -> Checked {
        let OptionList {
            first_end,
            mut branches,
        } = self.lists.pop().ok_or(STRAY_KEYWORD)?;
        self.first_open_end = first_end;
        let pattern = |index: usize| &self.delimiters[index].pattern;
        branches.sort_unstable_by(|&a, &b| pattern(a).non_spaces().cmp(pattern(b).non_spaces()));
        for alike in branches.chunk_by(|&a, &b| pattern(a).non_spaces().eq(pattern(b).non_spaces()))
        {
            if (1..alike.len()).any(|at| {
                alike[..at]
                    .iter()
                    .any(|&other| pattern(alike[at]).overlaps(pattern(other)))
            }) {
                return Err("two branches of an option list can begin with the same text");
            }
        }
        Ok(())
    }
}
