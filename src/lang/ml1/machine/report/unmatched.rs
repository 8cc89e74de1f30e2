//! The report of delimiters and labels that were never found, and of what became of such a delimiter.

use std::ops::Range;

use super::Layout;
use crate::engine::{Context, Diagnostic, Resume};
use crate::lang::ml1::machine::jump::Search;
use crate::lang::ml1::machine::{Phase, Processor};
use crate::lang::ml1::scan::{Cut, Ending, Open, Seeker};
use crate::lang::ml1::syntax::count_newlines;
use crate::source::{Span, clip};

/// Messages of one list that a diagnostic gives. The classic print-out gives them all.
const MAX_LISTED: usize = 24;
/// Open constructions, from the innermost, whose lost delimiters are looked for.
const MAX_EXPLAINED: usize = 4;

/// A delimiter that an open construction wanted, and that a nested one took or passed over.
pub struct Loss {
    /// The depth in the nest of the construction that wanted it.
    pub depth: usize,
    pub delimiter: Range<usize>,
    pub account: String,
}

impl Processor {
    #[cold]
    pub fn report_unmatched(&mut self, cx: &mut Context<'_>) -> Resume {
        self.phase = Phase::Unmatched;
        let Some(outermost) = self.level.construction.clone() else {
            return Ok(());
        };
        let seeker = self.search_so_far();
        let mut lines = self.unmatched_messages(&seeker);
        lines.extend(
            self.level
                .search
                .as_ref()
                .map(|search| self.lost_label_message(search)),
        );

        let span = |range: Range<usize>| self.placed(self.level.text.span_at(range));
        let innermost = seeker.cuts(seeker.nest.len() - 1)[0];
        let mut diagnostic = Diagnostic::new(&lines[0], span(innermost.range()));
        diagnostic
            .notes
            .extend(lines[1..].iter().take(MAX_LISTED).cloned());
        if lines.len() > MAX_LISTED + 1 {
            diagnostic
                .notes
                .push(format!("and {} more", lines.len() - MAX_LISTED - 1));
        }
        if let Some(loss) = self.first_loss(&seeker) {
            diagnostic = diagnostic.related(span(loss.delimiter), loss.account);
        }
        let diagnostic = self.with_end_of_search(
            diagnostic,
            outermost.ending,
            span(outermost.end()..outermost.end()),
        );
        self.complain(diagnostic, Layout::List(outermost.end(), lines), cx)
    }

    /// Ends a search for a label at `end`, as if the label stood there.
    #[cold]
    pub fn report_lost_label(&mut self, end: usize, cx: &mut Context<'_>) -> Resume {
        let Some(search) = self.level.search.take() else {
            return Ok(());
        };
        let ending = if end < self.level.end() {
            Ending::Stopped
        } else {
            Ending::Exhausted
        };
        (self.level.at, self.phase) = (end, Phase::Scanning);
        let message = self.lost_label_message(&search);
        let diagnostic = self.diagnostic(message.clone(), search.jump.span());
        let diagnostic = self.with_end_of_search(
            diagnostic,
            ending,
            self.placed(self.level.text.span_at(end..end)),
        );
        let help = match self.level.is_source() {
            true => "in the source text, MCGO can only jump forwards",
            false => {
                "a label belongs to one text: MCGO cannot jump into or out of a body or an argument"
            }
        };
        self.complain(diagnostic.help(help), Layout::List(end, vec![message]), cx)
    }

    fn with_end_of_search(
        &self,
        diagnostic: Diagnostic,
        ending: Ending,
        end: Span<'_>,
    ) -> Diagnostic {
        let place = end.place();
        diagnostic.note(match ending {
            Ending::Stopped => format!("a stop marker ended the search at {place}"),
            _ if self.level.is_source() => "the search ran to the end of the source text".into(),
            _ => format!("the search ran to the end of this text, at {place}"),
        })
    }

    fn lost_label_message(&self, search: &Search) -> String {
        let is_source = self.level.is_source();
        let line = if is_source {
            self.reader.jump_line
        } else {
            self.line_in(&self.level, search.jump.start())
        };
        format!(
            "Label {} referenced in line {line} of current text not found",
            search.label
        )
    }

    /// Innermost first.
    fn unmatched_messages(&self, seeker: &Seeker) -> Vec<String> {
        let text = self.level.text.buffer().text();
        let mut at = seeker.text_end();
        let mut line = self.line_in(&self.level, at);
        let message = |(
            depth,
            Open {
                definition, start, ..
            },
        ): (usize, &Open)| {
            line = line.wrapping_add(count_newlines(
                text,
                std::mem::replace(&mut at, *start)..*start,
            ));
            let (structure, cuts) = (&definition.structure, seeker.cuts(depth));
            let print = |delimiter: usize| structure.delimiters()[delimiter].pattern.in_message();
            let wanted: Vec<String> = structure
                .successors(cuts[cuts.len() - 1].delimiter)
                .map(print)
                .collect();
            let (wanted, noun, name) = (
                wanted.join(" or "),
                definition.meaning.noun(),
                print(cuts[0].delimiter),
            );
            format!("Delimiter {wanted} of {noun} {name} in line {line} of current text not found")
        };
        let mut messages: Vec<String> = seeker.nest.iter().enumerate().map(message).collect();
        messages.reverse();
        messages
    }

    /// Searches again, to see whether a delimiter that is still wanted went to a nested construction.
    pub fn first_loss(&self, ended: &Seeker) -> Option<Loss> {
        let depths = || (0..ended.nest.len()).rev().take(MAX_EXPLAINED);
        let last_cut = |depth: usize| ended.cuts(depth).last().copied();
        let (scanner, mut seeker) = (self.scanner(), Seeker::default());
        let wanted_in = |depth: usize, range: Range<usize>| {
            let since = last_cut(depth).filter(|cut: &Cut| cut.end <= range.start)?;
            scanner
                .find_successor(
                    &ended.nest[depth].definition.structure,
                    since.delimiter,
                    range,
                )
                .map(Cut::range)
        };
        let describe = |open: &Open, name: Cut| {
            let line = self.placed(self.level.text.span_at(name.range())).line();
            format!(
                "{} of line {line}",
                clip(open.definition.title(name.delimiter), 40)
            )
        };
        let loss = |depth: usize, delimiter: Range<usize>, nested: &Open, name: Cut, deed: &str| {
            let (nested, outer) = (
                describe(nested, name),
                describe(&ended.nest[depth], ended.cuts(depth)[0]),
            );
            let word = self.delimiter_in_words(delimiter.clone());
            Loss {
                depth,
                delimiter,
                account: format!("the nested {nested} {deed} the {word} that the {outer} wanted"),
            }
        };

        seeker.restart(ended.text_end());
        while seeker.step(&scanner).is_none() {
            let (nested, cut) = seeker.latest()?;
            let (depth, cuts) = (seeker.nest.len() - 1, seeker.cuts(seeker.nest.len() - 1));
            let is_taken = |outer: &usize| {
                wanted_in(*outer, cut.range()).is_some_and(|found| found.start == cut.start)
            };
            if cuts.len() > 1
                && let Some(outer) = depths().filter(|&outer| outer < depth).find(is_taken)
            {
                return Some(loss(outer, cut.range(), nested, cuts[0], "took"));
            }
        }
        depths().skip(1).find_map(|outer| {
            let name = ended.cuts(outer + 1)[0];
            let delimiter = wanted_in(outer, name.end..ended.at.max(name.end))?;
            Some(loss(
                outer,
                delimiter,
                &ended.nest[outer + 1],
                name,
                "is still open, and swallowed",
            ))
        })
    }
}
