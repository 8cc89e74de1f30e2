//! The search for one construction and all its delimiters, through the constructions nested in it.

use std::ops::Range;
use std::rc::Rc;

use super::claim::{Awaited, Claim, Reading};
use super::nests::Nested;
use super::{Cut, Nests, Scanner};
use crate::engine::{Limit, Limits};
use crate::lang::ml1::names::{Definition, Entry, Kinds, Meaning};
use crate::lang::ml1::syntax::Successor;

/// Bytes that a delimiter takes while it is sought and held, with room for the growth of its list.
const CUT_COST: usize = 3 * size_of::<Cut>();

/// Why a search is over. Unless it is `Closed`, constructions may be left open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Ending {
    Closed,
    /// The text ended, or plain text was cut short for an error after it.
    #[default]
    Exhausted,
    /// A stop marker was met.
    Stopped,
    /// More of the source is needed. The search can go on when it is there.
    Hungry,
    Limit(Limit),
}

/// A construction whose name has been found.
#[derive(Debug, Clone)]
pub struct Open {
    pub definition: Rc<Definition>,
    /// Where it begins: at its warning marker, if it has one.
    pub start: usize,
    first_cut: usize,
    /// The count of matches up to its name.
    matches: usize,
    /// What follows its latest delimiter.
    next: Successor,
}

impl Open {
    #[inline]
    fn is_closed(&self) -> bool {
        !matches!(self.next, Successor::Delimiter(_))
    }
}

/// A warning marker with no macro name after it.
#[derive(Debug, Clone)]
pub struct Stray {
    pub marker: Range<usize>,
    pub atom: Range<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Seeker {
    start: usize,
    pub at: usize,
    /// The outermost first. A construction stays until the step after its closing delimiter.
    pub nest: Vec<Open>,
    cuts: Vec<Cut>,
    pub strays: Vec<Stray>,
    /// Names and delimiters found so far.
    pub matches: usize,
    pub ending: Ending,
    /// Whether nothing but plain text has been passed since the latest name or delimiter.
    is_plain: bool,
}

/// The delimiters and the kinds of name that count inside a construction, or outside all.
#[inline(always)]
fn expectations<'a>(scanner: &Scanner<'_>, open: Option<&'a Open>) -> (Option<Awaited<'a>>, Kinds) {
    let has_stops = scanner.has_stops && (open.is_some() || scanner.seeks_label);
    let stops = if has_stops { Kinds::STOP } else { Kinds::NONE };
    let Some(Open {
        definition,
        next: Successor::Delimiter(first),
        ..
    }) = open
    else {
        return (None, scanner.free_kinds | stops);
    };
    let awaited = Awaited {
        delimiters: definition.structure.delimiters(),
        first: *first as usize,
    };
    (
        Some(awaited),
        (scanner.free_kinds & definition.inner_kinds) | stops,
    )
}

impl Seeker {
    pub fn restart(&mut self, start: usize) {
        self.nest.clear();
        self.cuts.clear();
        self.strays.clear();
        (self.start, self.at, self.matches) = (start, start, 0);
    }

    /// Starts inside a construction whose first delimiters are taken as read.
    pub fn restart_within(
        &mut self,
        definition: &Rc<Definition>,
        start: usize,
        delimiters: &[usize],
    ) {
        self.restart(start);
        let next = definition.structure.delimiters()[delimiters[delimiters.len() - 1]].successor;
        self.nest.push(Open {
            definition: Rc::clone(definition),
            start,
            first_cut: 0,
            matches: 0,
            next,
        });
        self.cuts.extend(
            delimiters
                .iter()
                .map(|&delimiter| Cut::new(start..start, delimiter)),
        );
    }

    /// Closes the outermost construction by an empty delimiter.
    pub fn close_at(&mut self, end: usize) {
        self.cuts.truncate(self.cuts(0).len());
        self.nest.truncate(1);
        self.cuts.push(Cut::new(end..end, 0));
        (self.at, self.ending) = (end, Ending::Closed);
    }

    /// Where the plain text before the construction ends.
    #[inline]
    pub fn text_end(&self) -> usize {
        self.nest
            .first()
            .map_or(self.at, |outermost| outermost.start)
    }

    /// The name and the delimiters found for the construction at `depth` in the nest.
    #[inline]
    pub fn cuts(&self, depth: usize) -> &[Cut] {
        let end = self
            .nest
            .get(depth + 1)
            .map_or(self.cuts.len(), |inner| inner.first_cut);
        &self.cuts[self.nest[depth].first_cut..end]
    }

    /// The name or delimiter found last.
    pub fn latest(&self) -> Option<(&Open, Cut)> {
        self.nest.last().zip(self.cuts.last().copied())
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.cuts[..]) + size_of_val(&self.nest[..]) + size_of_val(&self.strays[..])
    }

    /// Searches to the end of the first construction.
    pub fn run(
        &mut self,
        scanner: &Scanner<'_>,
        limits: &Limits,
        mut nests: Option<&mut Nests>,
    ) -> Ending {
        self.ending = loop {
            self.leave_closed();
            let ending = if self.take_row(scanner) {
                None
            } else {
                self.find(scanner)
            };
            match ending {
                Some(ending) => break ending,
                None if matches!(&self.nest[..], [only] if only.is_closed()) => {
                    break Ending::Closed;
                }
                None if self.nest.len() > limits.nesting => break Ending::Limit(Limit::Nesting),
                None if (self.cuts.len() + self.strays.len()) * CUT_COST > limits.memory => {
                    break Ending::Limit(Limit::Memory);
                }
                None if self.nest.len() > 1
                    && let Some(nests) = &mut nests =>
                {
                    self.consult(nests, scanner)
                }
                None => {}
            }
        };
        self.ending
    }

    /// Takes as many of the usual delimiters as come next, and says whether there were any.
    #[inline(always)]
    fn take_row(&mut self, scanner: &Scanner<'_>) -> bool {
        let (Some(Awaited { delimiters, first }), kinds) = expectations(scanner, self.nest.last())
        else {
            return false;
        };
        let (mut next, before) = (Successor::Delimiter(first as u32), self.cuts.len());
        while let Successor::Delimiter(index) = next
            && let delimiter = &delimiters[index as usize]
            && let Some(start) = scanner.lone_delimiter(self.at, kinds, delimiter)
        {
            let follows_plain_text = std::mem::replace(&mut self.is_plain, true);
            self.cuts.push(Cut {
                follows_plain_text,
                ..Cut::new(start..start + 1, index as usize)
            });
            next = delimiter.successor;
            self.at = start + usize::from(next != Successor::Exclusive);
        }
        let taken = self.cuts.len() - before;
        if let Some(open) = self.nest.last_mut() {
            (open.next, self.matches) = (next, self.matches + taken);
        }
        taken > 0
    }

    /// Notes a nested construction that has just been closed, or steps over one that has just been opened.
    fn consult(&mut self, nests: &mut Nests, scanner: &Scanner<'_>) {
        let (Some(open), Some(latest)) = (self.nest.last_mut(), self.cuts.last()) else {
            return;
        };
        let (name, serial) = (self.cuts[open.first_cut].start, open.definition.serial);
        if open.is_closed() {
            nests.note(Nested {
                name,
                serial,
                end: self.at,
                closing_end: latest.end,
                matches: self.matches - open.matches,
            });
        } else if open.matches == self.matches
            && let Some(known) = nests
                .find(name, serial)
                .filter(|known| known.closing_end <= scanner.text.len())
        {
            (self.at, open.next) = (known.end, Successor::Closing);
            self.matches += known.matches;
        }
    }

    /// Finds one more name, delimiter or stray warning marker, unless the search is over.
    pub fn step(&mut self, scanner: &Scanner<'_>) -> Option<Ending> {
        self.leave_closed();
        self.find(scanner)
    }

    /// Drops a nested construction whose closing delimiter was found last.
    #[inline(always)]
    fn leave_closed(&mut self) {
        if self.nest.len() > 1
            && let Some(closed) = self.nest.pop_if(|open| open.is_closed())
        {
            self.cuts.truncate(closed.first_cut);
            self.is_plain = false;
        }
    }

    #[inline(always)]
    fn find(&mut self, scanner: &Scanner<'_>) -> Option<Ending> {
        if self.nest.last().is_some_and(Open::is_closed) {
            return Some(Ending::Closed);
        }
        let (awaited, kinds) = expectations(scanner, self.nest.last());
        let mut at = self.at;
        let (atom, claim) = loop {
            let Some(start) = scanner.next_start(at, kinds, awaited) else {
                return self.run_out(scanner, at);
            };
            let atom = scanner.atom_at(start);
            if atom.end == scanner.text.len() && scanner.letters.end(scanner.text) {
                scanner.look_to(atom.end + 1);
            }
            match scanner.best_claim(atom.clone(), kinds, awaited) {
                _ if scanner.is_hungry() => return self.end_at(atom.start, Ending::Hungry),
                Some(claim) => break (atom, claim),
                None => at = scanner.pass(atom),
            }
        };
        match claim.reading {
            Reading::Name(entry) if matches!(entry.definition.meaning, Meaning::Warning) => {
                self.follow_warning(scanner, atom, claim.end)
            }
            _ => self.take(atom.start, claim),
        }
    }

    /// Says which rule decided the latest match, if anything else could have been read there.
    pub fn explain_clash(&self, scanner: &Scanner<'_>) -> Option<String> {
        let (open, cut) = self.latest()?;
        let atom = (cut.start < scanner.text.len())
            .then(|| scanner.letters.atom_end(scanner.text, cut.start))?;
        let depth = self.nest.len() - 1;
        let before = match self.cuts(depth) {
            [.., previous, _] => Some(Open {
                next: previous.successor(&open.definition),
                ..open.clone()
            }),
            _ if open.start < cut.start => {
                return scanner.explain_clash(cut.start..atom, Kinds::MACRO, None);
            }
            _ => self.nest[..depth].last().cloned(),
        };
        let (awaited, kinds) = expectations(scanner, before.as_ref());
        scanner.explain_clash(cut.start..atom, kinds, awaited)
    }

    #[inline(always)]
    fn take(&mut self, start: usize, claim: Claim<'_>) -> Option<Ending> {
        match claim.reading {
            Reading::Name(entry) if matches!(entry.definition.meaning, Meaning::Stop) => {
                return self.end_at(start, Ending::Stopped);
            }
            Reading::Name(entry) => self.open(entry, start, start..claim.end),
            Reading::Delimiter {
                index,
                is_exclusive,
            } => {
                let follows_plain_text = std::mem::replace(&mut self.is_plain, true);
                self.cut(Cut {
                    follows_plain_text,
                    ..Cut::new(start..claim.end, index)
                });
                self.at = if is_exclusive { start } else { claim.end };
            }
        }
        None
    }

    /// Takes a name, in a construction that begins at `start`.
    #[inline(always)]
    fn open(&mut self, entry: &Entry, start: usize, name: Range<usize>) {
        let cut = Cut::new(name.clone(), entry.name());
        // An exclusive name is scanned again when its call is over. Within a search that would never end.
        let next = cut.successor(&entry.definition);
        let is_rescanned = self.nest.is_empty() && next == Successor::Exclusive;
        self.at = if is_rescanned { name.start } else { name.end };
        self.nest.push(Open {
            definition: Rc::clone(&entry.definition),
            start,
            first_cut: self.cuts.len(),
            matches: self.matches + 1,
            next,
        });
        self.cuts.push(cut);
        self.matches += 1;
        self.is_plain = true;
    }

    #[inline(always)]
    fn cut(&mut self, cut: Cut) {
        if let Some(open) = self.nest.last_mut() {
            open.next = cut.successor(&open.definition);
        }
        self.cuts.push(cut);
        self.matches += 1;
    }

    fn end_at(&mut self, at: usize, ending: Ending) -> Option<Ending> {
        self.at = at;
        Some(ending)
    }

    /// Takes the macro name after a warning marker, or else reads `atom` as if it began no marker.
    #[inline(never)]
    fn follow_warning(
        &mut self,
        scanner: &Scanner<'_>,
        atom: Range<usize>,
        marker_end: usize,
    ) -> Option<Ending> {
        let (text, letters) = (scanner.text, scanner.letters);
        let start = marker_end
            + text[marker_end..]
                .iter()
                .take_while(|&&byte| byte == b' ')
                .count();
        let next = start..if start < text.len() {
            letters.atom_end(text, start)
        } else {
            start
        };
        scanner.look_to(next.end + usize::from(next.is_empty() || letters.end(&text[..next.end])));
        let called = (!next.is_empty())
            .then(|| scanner.best_claim(next.clone(), Kinds::MACRO, None))
            .flatten();
        if let Some(Claim {
            end,
            reading: Reading::Name(entry),
        }) = called.filter(|_| !scanner.is_hungry())
        {
            self.open(entry, atom.start, start..end);
            return None;
        }
        let (awaited, kinds) = expectations(scanner, self.nest.last());
        let otherwise = scanner.best_claim(atom.clone(), kinds.without(Kinds::WARNING), awaited);
        if scanner.is_hungry() {
            return self.end_at(atom.start, Ending::Hungry);
        }
        if !scanner.globals.are_warnings_optional() {
            if self.nest.is_empty() && atom.start > self.start {
                return self.end_at(atom.start, Ending::Exhausted);
            }
            self.is_plain = false;
            self.strays.push(Stray {
                marker: atom.start..marker_end,
                atom: next,
            });
        }
        match otherwise {
            Some(claim) => self.take(atom.start, claim),
            None if self.nest.is_empty() && !self.strays.is_empty() => {
                self.end_at(atom.end, Ending::Exhausted)
            }
            None => {
                self.at = atom.end;
                None
            }
        }
    }

    /// Nothing more stands between `from` and the end of the text.
    #[inline(never)]
    fn run_out(&mut self, scanner: &Scanner<'_>, from: usize) -> Option<Ending> {
        let (end, letters) = (scanner.text.len(), scanner.letters);
        if scanner.is_open_ended {
            // A word at the very end may go on in the text that follows.
            let word = from
                + scanner.buffer[from..end]
                    .trim_end_matches(|last| letters.contain(last))
                    .len();
            if word < end || !self.nest.is_empty() {
                return self.end_at(word, Ending::Hungry);
            }
        }
        let Some(cut) = self.exclusive_follower(scanner) else {
            return self.end_at(end, Ending::Exhausted);
        };
        self.cut(cut);
        self.at = end;
        None
    }

    /// The exclusive delimiter, if any, with which the delimiter after an argument closes a call in it.
    fn exclusive_follower(&self, scanner: &Scanner<'_>) -> Option<Cut> {
        let ((open, cut), follower) = self.latest().zip(scanner.follower.clone())?;
        let (structure, text) = (
            &open.definition.structure,
            &scanner.buffer.as_bytes()[..follower.end],
        );
        let fitting = structure.successors(cut.delimiter).filter_map(|delimiter| {
            let candidate = &structure.delimiters()[delimiter];
            let end = candidate
                .pattern
                .fit(text, follower.start, 0, scanner.letters)
                .end?;
            (candidate.successor == Successor::Exclusive)
                .then_some(Cut::new(follower.start..end, delimiter))
        });
        fitting.max_by_key(|cut| cut.end)
    }
}
