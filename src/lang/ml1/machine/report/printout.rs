//! The context print-out of ML/I's messages: every text and call in progress, from the inside out.

use crate::lang::ml1::machine::level::Element;
use crate::lang::ml1::machine::variables::System;
use crate::lang::ml1::machine::{Level, Processor, Role};
use crate::lang::ml1::scan::Construction;
use crate::lang::ml1::syntax::expression::Part;
use crate::lang::ml1::syntax::{STARTLINE, count_newlines, layout_keyword};

/// The most characters of a text that a message shows, and how many it keeps at each end of a longer one.
const LONGEST: usize = 64;
const ENDS: usize = 28;
/// The most texts in a print-out that no quota limits.
const MAX_LEVELS: usize = 32;

/// A piece of text as a message shows it.
pub fn shown(text: &str) -> String {
    if let Some(keyword) = layout_keyword(text).or(text.is_empty().then_some("null")) {
        return format!("({keyword})");
    }
    let head = text
        .char_indices()
        .nth(ENDS)
        .filter(|_| text.chars().nth(LONGEST).is_some());
    let shortened = match head.zip(text.char_indices().nth_back(ENDS - 1)) {
        Some(((head, _), (tail, _))) => format!("{}  ---  {}", &text[..head], &text[tail..]),
        None => text.into(),
    };
    shortened.replace(STARTLINE, "(SL)")
}

/// Such as `macro MCSUB (`.
pub fn noun_and_name(call: &Construction) -> String {
    format!(
        "{} {}",
        call.definition.meaning.noun(),
        call.name().in_message()
    )
}

fn with_arguments(call: &Construction) -> String {
    let line =
        |number: usize| format!("{number:3}) {}\n", shown(call.slice(call.argument(number))));
    let arguments: String = (1..=call.arguments()).map(line).collect();
    let some = if arguments.is_empty() { "no " } else { "" };
    format!(
        "{} with {some}arguments\n{arguments}called from\n",
        noun_and_name(call)
    )
}

impl Processor {
    /// The line number that messages give for an offset in a text.
    pub fn line_in(&self, level: &Level, offset: usize) -> i64 {
        let buffer = level.text.buffer().text();
        if level.is_source() {
            return self.reader.line_at(buffer, offset);
        }
        1 + count_newlines(buffer, level.text.range().start..offset.min(buffer.len()))
    }

    /// It begins at `reached` in the innermost text, or without that, with the operation there.
    pub fn context_printout(&self, reached: Option<usize>) -> String {
        let most = match self.debugging_file.is_classic() {
            true => usize::try_from(self.variables[System::Quota])
                .unwrap_or_default()
                .saturating_add(2),
            false => MAX_LEVELS,
        };
        let innermost = self.suspended.len();
        let outermost = (innermost + 1).saturating_sub(most).max(1);
        let mut printout = String::from("\ndetected in\n");
        if let Some(operation) = self
            .level
            .construction
            .as_ref()
            .filter(|_| reached.is_none())
        {
            printout += &with_arguments(operation);
        }
        for index in (outermost..=innermost).rev().chain([0]) {
            if index == 0 && outermost > 1 {
                printout += &format!("{} more texts, called from\n", outermost - 1);
            }
            let lines = self.lines_of(self.level_at(index), reached.filter(|_| index == innermost));
            printout += &format!("{lines} of {}", self.describe_text(index));
        }
        printout + "\n"
    }

    /// The line that has been reached, or else the lines of the construction in progress.
    fn lines_of(&self, level: &Level, reached: Option<usize>) -> String {
        let (first, last) = match (reached, &level.construction) {
            (None, Some(call)) => (
                call.start(),
                call.cuts[call.arguments()].end.max(call.start() + 1) - 1,
            ),
            _ => (reached.unwrap_or(level.at), reached.unwrap_or(level.at)),
        };
        match (
            self.line_in(level, first),
            self.line_in(level, last.min(level.text.buffer().text().len())),
        ) {
            (first, last) if first == last => format!("line {first}"),
            (first, last) => format!("lines {first} to {last}"),
        }
    }

    fn describe_text(&self, index: usize) -> String {
        let opener = index
            .checked_sub(1)
            .and_then(|outer| self.level_at(outer).construction.as_deref());
        match (self.level_at(index).role, opener) {
            (Role::Body, Some(call)) => with_arguments(call),
            (Role::Operand(number), Some(call)) => {
                format!(
                    "argument {number} of {} evaluated in\n{}",
                    noun_and_name(call),
                    with_arguments(call)
                )
            }
            (Role::Inserted(Element { part, number }), _) => {
                let part = if part == Part::Delimiter {
                    "delimiter"
                } else {
                    "argument"
                };
                let call = self
                    .calls
                    .get(self.lender_of(index))
                    .map(|call| noun_and_name(&call.written))
                    .unwrap_or_default();
                format!("{part} {number} of {call} evaluated in\n")
            }
            _ => "source text\n".into(),
        }
    }
}
