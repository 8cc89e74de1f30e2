//! Compiles a pattern by Thompson's construction, with an explicit stack of open groups.
//!
//! The graph has at most three nodes for each byte of the pattern.

use std::mem;

use super::super::number::is_space;
use super::bracket;
use super::error::PatternError;
use super::program::{Anchor, ByteSet, MAX_GROUP, Node, NodeId, Op, Regex, Start, is_word};

/// A part of the graph. The successor of `exit` is still to be set.
#[derive(Clone, Copy)]
struct Fragment {
    entry: NodeId,
    exit: NodeId,
}

/// A set of group numbers up to [`MAX_GROUP`], as bits.
type GroupSet = u16;

/// A group that is being read. The whole pattern is group 0.
#[derive(Default)]
struct OpenGroup {
    number: usize,
    /// The finished alternatives. `None` is an empty one.
    alternatives: Vec<Option<Fragment>>,
    /// The current alternative so far.
    sequence: Option<Fragment>,
    /// The groups that were closed before this one began.
    closed_before: GroupSet,
    /// The groups that were closed in the finished alternatives.
    closed_inside: GroupSet,
}

#[derive(Default)]
struct Compiler<'a> {
    rest: &'a [u8],
    graph: Graph,
    current: OpenGroup,
    enclosing: Vec<OpenGroup>,
    groups: usize,
    /// The groups that a back-reference may name here.
    closed: GroupSet,
    referenced: Vec<usize>,
}

pub fn compile(pattern: &[u8]) -> Result<Regex, PatternError> {
    let mut compiler = Compiler {
        rest: pattern,
        ..Compiler::default()
    };
    while let Some(&byte) = compiler.rest.split_off_first() {
        match byte {
            b'\\' => compiler.escape()?,
            _ => compiler.plain(byte)?,
        }
    }
    compiler.finish()
}

impl Compiler<'_> {
    fn plain(&mut self, byte: u8) -> Result<(), PatternError> {
        match (byte, self.rest) {
            (b'^', _) if self.current.sequence.is_none() => self.anchor(Anchor::LineStart),
            (b'$', [] | [b'\\', b'|' | b')', ..]) => self.anchor(Anchor::LineEnd),
            (b'.', _) => self.set(ByteSet::single(b'\n').complement()),
            (b'[', _) => {
                let set = bracket::parse(&mut self.rest)?;
                self.set(set);
            }
            // `*`, `+` and `?` only get here when there is nothing to repeat.
            _ => self.set(ByteSet::single(byte)),
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<(), PatternError> {
        let byte = self.rest.split_off_first();
        match *byte.ok_or(PatternError::TrailingBackslash)? {
            b'(' => self.open_group(),
            b')' => self.close_group()?,
            b'|' => self.end_alternative(),
            digit @ b'1'..=b'9' => self.back_reference(usize::from(digit - b'0'))?,
            b'w' => self.set(ByteSet::matching(is_word)),
            b'W' => self.set(ByteSet::matching(is_word).complement()),
            b's' => self.set(ByteSet::matching(is_space)),
            b'S' => self.set(ByteSet::matching(is_space).complement()),
            b'<' => self.anchor(Anchor::WordStart),
            b'>' => self.anchor(Anchor::WordEnd),
            b'b' => self.anchor(Anchor::WordBoundary),
            b'B' => self.anchor(Anchor::NotWordBoundary),
            b'`' => self.anchor(Anchor::TextStart),
            b'\'' => self.anchor(Anchor::TextEnd),
            byte => self.set(ByteSet::single(byte)),
        }
        Ok(())
    }

    fn set(&mut self, set: ByteSet) {
        let atom = self.graph.add(Op::Byte(set));
        self.append_repeated(atom);
    }

    /// An anchor cannot be repeated: a `*` after it is plain.
    fn anchor(&mut self, anchor: Anchor) {
        let fragment = self.graph.add(Op::Anchor(anchor));
        self.append(fragment);
    }

    fn back_reference(&mut self, group: usize) -> Result<(), PatternError> {
        if self.closed >> group & 1 == 0 {
            return Err(PatternError::BackReference);
        }
        if !self.referenced.contains(&group) {
            self.referenced.push(group);
        }
        let atom = self.graph.add(Op::BackReference { group });
        self.append_repeated(atom);
        Ok(())
    }

    /// Appends `atom`, with the repetition operators that follow it.
    fn append_repeated(&mut self, mut atom: Fragment) {
        while let [operator @ (b'*' | b'+' | b'?'), rest @ ..] = self.rest {
            self.rest = rest;
            atom = match operator {
                b'*' => self.graph.zero_or_more(atom),
                b'+' => self.graph.one_or_more(atom),
                _ => self.graph.either(Some(atom), None),
            };
        }
        self.append(atom);
    }

    fn append(&mut self, fragment: Fragment) {
        self.current.sequence = Some(match self.current.sequence {
            Some(sequence) => self.graph.then(sequence, fragment),
            None => fragment,
        });
    }

    fn open_group(&mut self) {
        self.groups += 1;
        let group = OpenGroup {
            number: self.groups,
            closed_before: self.closed,
            ..OpenGroup::default()
        };
        self.enclosing.push(mem::replace(&mut self.current, group));
    }

    fn end_alternative(&mut self) {
        let group = &mut self.current;
        group.alternatives.push(group.sequence.take());
        group.closed_inside |= mem::replace(&mut self.closed, group.closed_before);
    }

    fn close_group(&mut self) -> Result<(), PatternError> {
        let outer = self.enclosing.pop().ok_or(PatternError::UnopenedGroup)?;
        self.end_alternative();
        let group = mem::replace(&mut self.current, outer);
        self.closed |= group.closed_inside;
        let mut atom = self.graph.any_of(group.alternatives);
        if group.number <= MAX_GROUP {
            self.closed |= 1 << group.number;
            atom = self.graph.capture(group.number, atom);
        }
        self.append_repeated(atom);
        Ok(())
    }

    fn finish(mut self) -> Result<Regex, PatternError> {
        if !self.enclosing.is_empty() {
            return Err(PatternError::UnclosedGroup);
        }
        self.end_alternative();
        let body = self.graph.any_of(self.current.alternatives);
        let accept = self.graph.add(Op::Accept);
        let entry = self.graph.then(body, accept).entry;
        Ok(Regex {
            start: Start::of(&self.graph.nodes, entry),
            nodes: self.graph.nodes,
            entry,
            branches: self.graph.branches,
            groups: self.groups,
            referenced: self.referenced,
        })
    }
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    branches: usize,
}

impl Graph {
    fn add(&mut self, op: Op) -> Fragment {
        let id = self.nodes.len();
        self.nodes.push(Node { op, next: id });
        Fragment {
            entry: id,
            exit: id,
        }
    }

    fn new_branch(&mut self) -> usize {
        self.branches += 1;
        self.branches - 1
    }

    fn split(&mut self, first: NodeId) -> Fragment {
        let branch = self.new_branch();
        self.add(Op::Split { first, branch })
    }

    fn then(&mut self, first: Fragment, second: Fragment) -> Fragment {
        self.nodes[first.exit].next = second.entry;
        Fragment {
            entry: first.entry,
            exit: second.exit,
        }
    }

    fn capture(&mut self, group: usize, body: Fragment) -> Fragment {
        let slot = 2 * group;
        let open = self.add(Op::Save { slot });
        let close = self.add(Op::Save { slot: slot + 1 });
        let opened = self.then(open, body);
        self.then(opened, close)
    }

    /// A node that repeats `body`, if that is a single byte.
    fn repeat_of(&mut self, body: Fragment) -> Option<Fragment> {
        match self.nodes[body.entry].op {
            Op::Byte(set) if body.entry == body.exit => {
                let branch = self.new_branch();
                Some(self.add(Op::Repeat { set, branch }))
            }
            _ => None,
        }
    }

    fn zero_or_more(&mut self, body: Fragment) -> Fragment {
        self.repeat_of(body).unwrap_or_else(|| {
            let again = self.split(body.entry);
            self.then(body, again);
            again
        })
    }

    fn one_or_more(&mut self, body: Fragment) -> Fragment {
        let again = self.zero_or_more(body);
        self.then(body, again)
    }

    /// `None` is an empty alternative, which glibc tries second even if it is written first.
    fn either(&mut self, left: Option<Fragment>, right: Option<Fragment>) -> Fragment {
        let join = self.add(Op::Empty);
        let (Some(first), second) = (left.or(right), left.and(right)) else {
            return join;
        };
        self.then(first, join);
        let second = second.map_or(join, |second| self.then(second, join));
        let split = self.split(first.entry);
        self.then(split, second)
    }

    fn any_of(&mut self, alternatives: Vec<Option<Fragment>>) -> Fragment {
        alternatives
            .into_iter()
            .reduce(|left, right| Some(self.either(left, right)))
            .flatten()
            .unwrap_or_else(|| self.add(Op::Empty))
    }
}
