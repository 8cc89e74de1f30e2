//! Finds matches by backtracking, with an explicit stack.
//!
//! From each starting position, every path through the graph is tried in order of preference, and
//! the first that reaches the furthest end wins. A state that was visited before is not explored
//! again, even from a later start, so without back-references the time to find all matches is
//! linear in the length of the text.

use std::ops::Range;

use super::super::output::Exceeded;
use super::program::{MAX_GROUP, NodeId, Op, Regex};
use super::visited::{Positions, States};

/// The maximum number of entries on the backtracking stack.
const MAX_STACK: usize = 8 << 20;

const UNSET: usize = usize::MAX;

/// The slot after those of the groups holds the position of the last anchor on the path.
const LAST_ANCHOR: usize = 2 * (MAX_GROUP + 1);

/// The start and the end of each group. Group 0 is the whole match.
#[derive(Debug, Clone, Copy)]
pub struct Match([usize; LAST_ANCHOR + 1]);

impl Match {
    pub fn range(&self) -> Range<usize> {
        self.0[0]..self.0[1]
    }

    /// `None` if the group took no part in the match.
    pub fn group(&self, group: usize) -> Option<Range<usize>> {
        let (start, end) = (self.0[2 * group], self.0[2 * group + 1]);
        (start <= end && end != UNSET).then_some(start..end)
    }
}

enum Backtrack {
    /// Continues at `node` from each position of `first..=last`, the last first.
    Try {
        node: NodeId,
        first: usize,
        last: usize,
    },
    Restore {
        slot: usize,
        position: usize,
    },
}

/// Memory that searches reuse.
#[derive(Default)]
pub struct Scratch {
    stack: Vec<Backtrack>,
    positions: Positions,
    states: States,
}

/// Finds the matches of one pattern in one text, from left to right.
pub struct Searcher<'a> {
    regex: &'a Regex,
    text: &'a [u8],
    scratch: &'a mut Scratch,
    /// The groups on the path that is being tried.
    path: Match,
    /// Where the next search begins.
    from: usize,
    /// A position at which every anchor fails.
    no_anchor_at: Option<usize>,
}

impl<'a> Searcher<'a> {
    pub fn new(regex: &'a Regex, text: &'a [u8], scratch: &'a mut Scratch) -> Self {
        scratch.positions.reset(regex.branches, 0);
        scratch.states.reset(text.len());
        Self {
            regex,
            text,
            scratch,
            path: Match([UNSET; _]),
            from: 0,
            no_anchor_at: None,
        }
    }

    /// An empty match may directly follow another match, but not another empty one.
    pub fn next_match(&mut self) -> Result<Option<Match>, Exceeded> {
        while let Some(start) = self.regex.start.find(self.text, self.from) {
            self.scratch.positions.advance_to(start);
            let found = self.longest_at(start)?;
            self.from = start + 1;
            if let Some(found) = found {
                let found = self.avoid_final_anchor(found)?;
                // States after the end led to no match, but those at the end may have.
                let end = found.range().end;
                self.scratch.positions.forget(end..=end);
                self.from = self.from.max(end);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Of two ways to match the same text, glibc prefers one that does not end with an anchor:
    /// in `\(.*\)\(,\|$\)`, the second group gets a final comma.
    fn avoid_final_anchor(&mut self, found: Match) -> Result<Match, Exceeded> {
        let Range { start, end } = found.range();
        if self.regex.groups == 0 || found.0[LAST_ANCHOR] != end {
            return Ok(found);
        }
        self.scratch.positions.forget(start..=end);
        self.no_anchor_at = Some(end);
        let other = self.longest_at(start)?;
        self.no_anchor_at = None;
        Ok(other.filter(|m| m.range().end == end).unwrap_or(found))
    }

    fn longest_at(&mut self, start: usize) -> Result<Option<Match>, Exceeded> {
        self.scratch.stack.clear();
        self.scratch.states.clear();
        let mut best: Option<Match> = None;
        let mut choice = Some((self.regex.entry, start));
        while let Some((node, position)) = choice {
            if let Some(end) = self.follow(node, position)?
                && best.is_none_or(|best| end > best.range().end)
            {
                let mut found = self.path;
                found.0[..2].copy_from_slice(&[start, end]);
                best = Some(found);
                if end == self.text.len() {
                    self.path = Match([UNSET; _]);
                    break;
                }
            }
            choice = self.backtrack();
        }
        Ok(best)
    }

    /// Undoes the path back to its last choice, and returns the next option there.
    fn backtrack(&mut self) -> Option<(NodeId, usize)> {
        let stack = &mut self.scratch.stack;
        loop {
            match stack.last_mut()? {
                Backtrack::Restore { slot, position } => {
                    self.path.0[*slot] = *position;
                    stack.pop();
                }
                Backtrack::Try { node, first, last } => {
                    let choice = (*node, *last);
                    if first < last {
                        *last -= 1;
                    } else {
                        stack.pop();
                    }
                    return Some(choice);
                }
            }
        }
    }

    /// Follows the preferred path from a node, and stacks the other options. Returns the position
    /// at which the path is accepted, if it is.
    fn follow(&mut self, mut id: NodeId, mut position: usize) -> Result<Option<usize>, Exceeded> {
        let text = self.text;
        loop {
            let node = &self.regex.nodes[id];
            id = node.next;
            match &node.op {
                Op::Byte(set) => match text.get(position) {
                    Some(&byte) if set.contains(byte) => position += 1,
                    _ => return Ok(None),
                },
                Op::Repeat { set, branch } => {
                    if !self.visit(*branch, position)? {
                        return Ok(None);
                    }
                    let first = position;
                    while text.get(position).is_some_and(|&byte| set.contains(byte))
                        && self.visit(*branch, position + 1)?
                    {
                        position += 1;
                    }
                    if position > first {
                        self.push_options(id, first, position - 1)?;
                    }
                }
                Op::Split { first, branch } => {
                    if !self.visit(*branch, position)? {
                        return Ok(None);
                    }
                    self.push_options(id, position, position)?;
                    id = *first;
                }
                Op::Anchor(anchor) => {
                    if !anchor.holds(text, position) || self.no_anchor_at == Some(position) {
                        return Ok(None);
                    }
                    self.save(LAST_ANCHOR, position);
                }
                Op::Save { slot } => self.save(*slot, position),
                Op::BackReference { group } => match self.path.group(*group) {
                    Some(range) if text[position..].starts_with(&text[range.clone()]) => {
                        position += range.len();
                    }
                    _ => return Ok(None),
                },
                Op::Empty => {}
                Op::Accept => return Ok(Some(position)),
            }
        }
    }

    fn save(&mut self, slot: usize, position: usize) {
        let position = std::mem::replace(&mut self.path.0[slot], position);
        let restore = Backtrack::Restore { slot, position };
        self.scratch.stack.push(restore);
    }

    fn push_options(&mut self, node: NodeId, first: usize, last: usize) -> Result<(), Exceeded> {
        let stack = &mut self.scratch.stack;
        if stack.len() >= MAX_STACK {
            return Err(Exceeded::Backtracking);
        }
        stack.push(Backtrack::Try { node, first, last });
        Ok(())
    }

    /// Records that the search is at a branch, and returns whether this state is new.
    #[inline]
    fn visit(&mut self, branch: usize, position: usize) -> Result<bool, Exceeded> {
        if self.regex.referenced.is_empty() {
            self.scratch.positions.insert(branch, position)
        } else {
            self.visit_with_groups(branch, position)
        }
    }

    fn visit_with_groups(&mut self, branch: usize, position: usize) -> Result<bool, Exceeded> {
        let groups = self.regex.referenced.iter();
        let bounds = groups.flat_map(|group| [self.path.0[2 * group], self.path.0[2 * group + 1]]);
        let state = [branch, position].into_iter().chain(bounds).collect();
        self.scratch.states.insert(state)
    }
}
