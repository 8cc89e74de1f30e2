//! The match view. The machine only counts a search's matches; to show one, the search is run again up to it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use crate::engine::{OpenMatch, Part, Progress};
use crate::lang::ml1::machine::{Phase, Processor};
use crate::lang::ml1::names::Definition;
use crate::lang::ml1::scan::{Cut, Seeker};
use crate::lang::ml1::syntax::{Item, Pattern, Structure, Successor};
use crate::source::{Text, clip};

/// Delimiters of one construction that are listed: its name and the latest ones.
const MAX_FOUND: usize = 1000;
const TOLD_ALTERNATIVES: usize = 6;

/// The search that is being shown, as far as it has been run again. It only saves running it from its start.
#[derive(Default)]
pub struct Replay(RefCell<Option<Seeker>>);

impl Clone for Replay {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A name or delimiter that has been found, and the name of its construction.
pub struct Match {
    pub text: Text,
    pub definition: Rc<Definition>,
    pub name: usize,
}

fn expected(structure: &Structure, after: Cut) -> impl Iterator<Item = String> {
    structure
        .successors(after.delimiter)
        .map(|delimiter| structure.delimiters()[delimiter].pattern.in_words())
}

fn diagram(structure: &Structure, cuts: &[Cut]) -> Vec<Part> {
    let mut progress = vec![Progress::Ahead; structure.delimiters().len()];
    for cut in cuts {
        progress[cut.delimiter] = Progress::Passed;
    }
    let mut slots = progress.clone();
    if let Some(last) = cuts.last() {
        structure
            .successors(last.delimiter)
            .for_each(|next| progress[next] = Progress::Expected);
        (progress[last.delimiter], slots[last.delimiter]) = (Progress::Current, Progress::Expected);
    }
    let mut parts = Vec::new();
    for item in structure.items() {
        match item {
            &Item::Delimiter(index) => {
                let delimiter = &structure.delimiters()[index];
                parts.push(Part::Delimiter(
                    delimiter.pattern.in_words(),
                    progress[index],
                ));
                if let Successor::Delimiter(_) = delimiter.successor {
                    parts.push(Part::Slot("…".into(), slots[index]));
                }
            }
            Item::Opt => parts.push(Part::Open),
            Item::Or => parts.push(Part::Or),
            Item::All => parts.push(Part::Close),
            Item::Place(node) => parts.push(Part::Node(format!("N{node}"))),
            Item::Go(node) => parts.push(Part::Jump(format!("N{node:0>1}"))),
        }
    }
    parts
}

impl Processor {
    /// Calls `inspect` with the search for the innermost text's construction, as far as it has been shown.
    fn with_search<T>(&self, inspect: impl FnOnce(&Seeker) -> T) -> Option<T> {
        let shown = match self.phase {
            Phase::Matching(shown @ 1..) => shown,
            Phase::GivenUp | Phase::Unmatched => usize::MAX,
            _ => return None,
        };
        let start = self.level.construction.as_ref()?.start();
        let mut replay = self.replay.0.borrow_mut();
        let seeker = replay.get_or_insert_with(|| {
            let mut seeker = Seeker::default();
            seeker.restart(start);
            seeker
        });
        let scanner = self.scanner();
        while seeker.matches < shown && seeker.step(&scanner).is_none() {}
        Some(inspect(seeker))
    }

    pub fn search_so_far(&self) -> Seeker {
        self.with_search(Seeker::clone).unwrap_or_default()
    }

    pub fn latest_match(&self) -> Option<Match> {
        self.with_search(|seeker| {
            let (open, cut) = seeker.latest()?;
            let text = self.placed(self.level.text.span_at(cut.range())).to_text();
            let name = seeker.cuts(seeker.nest.len() - 1)[0].delimiter;
            Some(Match {
                text,
                definition: Rc::clone(&open.definition),
                name,
            })
        })?
    }

    pub fn tell_match(&self) -> String {
        let tale = self.with_search(|seeker| {
            let (open, cut) = seeker.latest()?;
            let (definition, cuts) = (&open.definition, seeker.cuts(seeker.nest.len() - 1));
            let (title, noun) = (
                clip(definition.title(cuts[0].delimiter), 40),
                definition.meaning.noun(),
            );
            let word = clip(
                &definition.structure.delimiters()[cut.delimiter]
                    .pattern
                    .in_words(),
                40,
            );
            let mut next: Vec<String> = expected(&definition.structure, cut)
                .take(TOLD_ALTERNATIVES + 1)
                .collect();
            if let Some(one_too_many) = next.get_mut(TOLD_ALTERNATIVES) {
                *one_too_many = "…".into();
            }
            let next = clip(&next.join(" or "), 60);
            Some(match (cuts.len(), cut.successor(definition)) {
                (1, Successor::Delimiter(_)) => {
                    format!("the {noun} name {word} is found: seeking {next}")
                }
                (1, _) => format!("the {noun} name {word} is found, which needs no delimiter"),
                (_, Successor::Delimiter(_)) => {
                    format!("{word} is found for {title}: seeking {next}")
                }
                (_, Successor::Closing) => format!("{word} closes {title}"),
                (_, Successor::Exclusive) => {
                    format!("{word} closes {title}, and as it is exclusive, is scanned again")
                }
            })
        });
        tale.flatten().unwrap_or_default()
    }

    /// A delimiter in the innermost text, with its layout characters named.
    pub fn delimiter_in_words(&self, range: Range<usize>) -> String {
        Pattern::literal(&clip(self.level.text.span_at(range).as_str(), 40).replace('↵', "\n"))
            .in_words()
    }

    pub fn open_matches(&self, most: usize) -> Vec<OpenMatch> {
        if let Some(gathered) = &self.reader.gathered {
            return self.describe_nest(&self.seeker, &gathered.to_text(), most);
        }
        let matches = self.with_search(|seeker| {
            let mut matches = self.describe_nest(seeker, &self.level.text, most);
            let (position, note) = match self.phase {
                Phase::GivenUp | Phase::Unmatched => self
                    .first_loss(seeker)
                    .map(|loss| (seeker.nest.len() - 1 - loss.depth, loss.account)),
                _ => seeker.explain_clash(&self.scanner()).map(|rule| (0, rule)),
            }
            .unwrap_or_default();
            if let Some(open) = matches.get_mut(position) {
                open.note = note;
            }
            matches
        });
        matches.unwrap_or_default()
    }

    /// The innermost `most` open constructions of a search through the buffer of `text`.
    fn describe_nest(&self, seeker: &Seeker, text: &Text, most: usize) -> Vec<OpenMatch> {
        let piece = |range: Range<usize>| self.placed(text.span_at(range)).to_text();
        let describe = |depth: usize| {
            let (definition, cuts) = (&seeker.nest[depth].definition, seeker.cuts(depth));
            let latest = &cuts[cuts.len().saturating_sub(MAX_FOUND)..];
            OpenMatch {
                name: definition.title(cuts[0].delimiter).into(),
                found: cuts[..1]
                    .iter()
                    .chain(&latest[1..])
                    .map(|cut| piece(cut.range()))
                    .collect(),
                arguments: latest
                    .windows(2)
                    .map(|pair| piece(pair[0].end..pair[1].start.max(pair[0].end)))
                    .collect(),
                expected: expected(&definition.structure, cuts[cuts.len() - 1]).collect(),
                diagram: diagram(&definition.structure, cuts),
                note: String::new(),
            }
        };
        (0..seeker.nest.len())
            .rev()
            .take(most)
            .map(describe)
            .collect()
    }
}
