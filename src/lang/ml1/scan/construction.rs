//! A call, an insert or a skip as it stands in the text, cut into delimiters and arguments.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::{Ending, Scanner, Seeker};
use crate::engine::Limits;
use crate::lang::ml1::names::{Builtin, Definition, Meaning, Stamp};
use crate::lang::ml1::syntax::expression::{Flag, Formula};
use crate::lang::ml1::syntax::{Pattern, Successor, trim_spaces};
use crate::source::{Span, Text};

/// A name or delimiter where it was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cut {
    pub start: usize,
    pub end: usize,
    /// Its number in the structure.
    pub delimiter: usize,
    /// Whether no name was recognised in the argument before it.
    pub(super) follows_plain_text: bool,
}

impl Cut {
    #[inline]
    pub(super) fn new(range: Range<usize>, delimiter: usize) -> Self {
        Self {
            start: range.start,
            end: range.end,
            delimiter,
            follows_plain_text: false,
        }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn successor(self, definition: &Definition) -> Successor {
        definition.structure.delimiters()[self.delimiter].successor
    }
}

/// An argument of an operation macro or insert whose value needs no evaluation.
#[derive(Debug, Clone)]
pub struct Literal {
    pub range: Range<usize>,
    pub simple: Option<(Flag, Formula<'static>)>,
}

#[derive(Debug)]
pub struct Construction {
    pub definition: Rc<Definition>,
    /// From the warning marker or name to where scanning resumes.
    pub text: Text,
    /// The name, then each delimiter. An exclusive one lies beyond `text`.
    pub cuts: Vec<Cut>,
    /// The names and delimiters that its search found, those of nested constructions included.
    pub matches: usize,
    pub ending: Ending,
    /// The environment that it was scanned under.
    pub stamp: Stamp,
    /// One for each argument of an operation macro or insert.
    literals: ArrayVec<Option<Literal>, { Builtin::MAX_ARGUMENTS }>,
    /// A bit for each argument that is likely to be evaluated again. It only steers the memo.
    pub repeated: Cell<u64>,
}

impl Construction {
    /// The outermost construction that `seeker` has found in the buffer of `text`. The seeker is used up.
    /// `spare` lends its room, if nothing else holds it.
    #[inline(always)]
    pub fn found_by(
        seeker: &mut Seeker,
        scanner: &Scanner<'_>,
        text: &Text,
        limits: &Limits,
        spare: &mut Option<Rc<Self>>,
    ) -> Option<Rc<Self>> {
        let outermost = seeker.nest.first()?;
        let (definition, text) = (
            Rc::clone(&outermost.definition),
            text.text_at(outermost.start..seeker.at),
        );
        let (matches, ending, stamp) = (
            seeker.matches,
            seeker.ending,
            scanner.globals.stamp(scanner.locals),
        );
        let mut shared = match spare.take_if(|spare| Rc::strong_count(spare) == 1) {
            Some(mut spare) => {
                let room = Rc::get_mut(&mut spare)?;
                (room.definition, room.text) = (definition, text);
                (room.matches, room.ending, room.stamp) = (matches, ending, stamp);
                room.cuts.clear();
                room.literals.clear();
                spare
            }
            None => {
                let (cuts, literals, repeated) = (Vec::new(), ArrayVec::new(), Cell::new(0));
                Rc::new(Self {
                    definition,
                    text,
                    cuts,
                    matches,
                    ending,
                    stamp,
                    literals,
                    repeated,
                })
            }
        };
        let found = Rc::get_mut(&mut shared)?;
        match seeker.cuts(0) {
            &[name] => found.cuts.push(name),
            cuts => found.cuts.extend_from_slice(cuts),
        }
        if found.is_operation() && ending == Ending::Closed {
            found.find_literals(seeker, scanner, limits);
        }
        Some(shared)
    }

    #[inline(never)]
    fn find_literals(&mut self, seeker: &mut Seeker, scanner: &Scanner, limits: &Limits) {
        for number in 1..=self.arguments() {
            let literal = self.find_literal(number, seeker, scanner, limits);
            let simple = |range: &Range<usize>| Formula::simple(&scanner.text[range.clone()]);
            self.literals.push(literal.map(|range| Literal {
                simple: simple(&range),
                range,
            }));
        }
    }

    /// The value of an argument that is plain text, or one pair of literal brackets.
    fn find_literal(
        &self,
        number: usize,
        seeker: &mut Seeker,
        outer: &Scanner,
        limits: &Limits,
    ) -> Option<Range<usize>> {
        let argument = self.trimmed(number);
        if self.is_plain(number) == Some(true) {
            return Some(argument);
        }
        let scanner = Scanner::new(outer.globals, outer.locals, outer.buffer, argument.end);
        let Some((name, entry)) = scanner.next_free_name(argument.start) else {
            return Some(argument);
        };
        let is_bracket = matches!(entry.definition.meaning, Meaning::Skip(skip) if skip.keeps_text && !skip.keeps_delimiters);
        if !is_bracket || name.start > argument.start {
            return None;
        }
        seeker.restart(argument.start);
        match (seeker.run(&scanner, limits, None), seeker.cuts(0)) {
            (Ending::Closed, [name, closing]) if seeker.at == argument.end => {
                Some(name.end..closing.start)
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn literal(&self, number: usize) -> Option<&Literal> {
        self.literals.get(number - 1)?.as_ref()
    }

    /// Whether the search recognised no name in an argument; `None` if it looked for none.
    #[inline(always)]
    pub fn is_plain(&self, number: usize) -> Option<bool> {
        let is_straight =
            matches!(&self.definition.meaning, Meaning::Macro(called) if called.is_straight);
        (!is_straight).then_some(self.cuts[number].follows_plain_text)
    }

    /// Whether its arguments are evaluated before it acts.
    #[inline]
    pub fn is_operation(&self) -> bool {
        matches!(
            self.definition.meaning,
            Meaning::Builtin(_) | Meaning::Insert { .. }
        )
    }

    /// Whether it was closed by a delimiter that lies beyond `end`.
    pub fn reaches_past(&self, end: usize) -> bool {
        self.cuts.last().is_some_and(|closing| closing.end > end)
    }

    /// Whether the argument or delimiter with this number is likely to be evaluated again. After this it is.
    #[inline]
    pub fn note_evaluation(&self, number: usize) -> bool {
        let bit = 1 << (number % 64);
        self.repeated.replace(self.repeated.get() | bit) & bit != 0
    }

    /// An estimate of the bytes that it holds.
    #[inline]
    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.cuts[..])
    }

    #[inline]
    pub fn title(&self) -> &str {
        self.definition.title(self.cuts[0].delimiter)
    }

    pub fn name(&self) -> &Pattern {
        &self.definition.structure.delimiters()[self.cuts[0].delimiter].pattern
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.text.range().start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.text.range().end
    }

    /// The construction without a newline that closes it, as the debugger marks it.
    #[inline]
    pub fn span(&self) -> Span<'_> {
        let has_newline =
            self.text.len() > 1 && self.text.buffer().text().as_bytes()[self.end() - 1] == b'\n';
        self.text
            .span_at(self.start()..self.end() - usize::from(has_newline))
    }

    #[inline]
    pub fn arguments(&self) -> usize {
        self.cuts.len() - 1
    }

    /// The argument with this number, from 1 to [`Construction::arguments`].
    #[inline(always)]
    pub fn argument(&self, number: usize) -> Range<usize> {
        let start = self.cuts[number - 1].end;
        start..self.cuts[number].start.min(self.end()).max(start)
    }

    #[inline(always)]
    pub fn trimmed(&self, number: usize) -> Range<usize> {
        trim_spaces(self.text.buffer().text(), self.argument(number))
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> &str {
        self.text.span_at(range).as_str()
    }
}
