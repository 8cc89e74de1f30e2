//! The permanent, character and system variables, and access to these and to the temporary ones.

use std::ops::{Index, IndexMut};

use super::Processor;
use super::calls::Call;
use crate::collections::SharedVec;
use crate::engine::Footprint;
use crate::lang::ml1::syntax::expression::{Bank, Variable};
use crate::source::Value;

const FIRST_PERMANENTS: usize = 10;
const SYSTEM_COUNT: usize = 24;

/// The system variables that have a meaning, by their numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum System {
    Startlines = 1,
    SourceLine = 2,
    OptionalWarnings = 3,
    BareNotes = 4,
    Errors = 5,
    ExtraLetter = 6,
    Input = 10,
    Quota = 12,
    TranslatedFrom = 16,
    TranslatedTo = 17,
    Reports = 18,
    OutputLine = 19,
    Listing = 20,
    Outputs = 21,
    SecondOutput = 22,
    Revert = 23,
    LineStarts = 24,
}

/// Each with its first value and what it means.
const MEANINGS: [(System, i64, &str); 17] = [
    (System::Startlines, 0, "startlines are on if not 0"),
    (System::SourceLine, 0, "source line"),
    (
        System::OptionalWarnings,
        0,
        "1: a warning marker needs no macro",
    ),
    (System::BareNotes, 0, "1: MCNOTE gives no context"),
    (System::Errors, 0, "errors so far"),
    (System::ExtraLetter, -1, "code of an extra letter"),
    (System::Input, 1, "input stream"),
    (System::Quota, 500, "lines left for messages"),
    (System::TranslatedFrom, -1, "code to translate on input"),
    (System::TranslatedTo, 0, "code that it becomes"),
    (System::Reports, 0, "at the end: 1 names, 2 statistics"),
    (System::OutputLine, 0, "output line"),
    (System::Listing, 0, "listing: 1 on, 2 numbered"),
    (System::Outputs, 1, "output streams, a bit each"),
    (System::SecondOutput, 0, "stream 2 as well if not 0"),
    (System::Revert, 1, "stream to revert to"),
    (
        System::LineStarts,
        15,
        "streams at a line start, a bit each",
    ),
];

impl System {
    pub fn of(variable: Variable) -> Option<Self> {
        let found = MEANINGS
            .iter()
            .find(|(system, ..)| system.variable() == variable);
        found.map(|&(system, ..)| system)
    }

    pub fn variable(self) -> Variable {
        Variable {
            bank: Bank::System,
            number: self as i64,
        }
    }

    pub fn meaning(self) -> &'static str {
        MEANINGS
            .iter()
            .find(|(system, ..)| *system == self)
            .map_or("", |(.., meaning)| meaning)
    }
}

#[derive(Debug, Clone)]
pub struct Variables {
    pub permanent: SharedVec<i64>,
    pub characters: SharedVec<Value>,
    /// The most characters that a character variable holds; the first MCCVAR sets it.
    pub range: Option<i64>,
    pub system: [i64; SYSTEM_COUNT],
    /// Whether the output line that S19 counts has begun and not ended.
    pub is_output_mid_line: bool,
    /// Whether text is known to go just to the main output, and as it is.
    pub is_output_direct: bool,
    /// Bytes in the character variables now, and all that were ever stored there.
    held: usize,
    stored: usize,
}

impl Default for Variables {
    fn default() -> Self {
        let mut permanent = SharedVec::default();
        permanent.grow(FIRST_PERMANENTS);
        let characters = SharedVec::default();
        let mut variables = Self {
            permanent,
            characters,
            range: None,
            system: [0; SYSTEM_COUNT],
            is_output_mid_line: false,
            is_output_direct: false,
            held: 0,
            stored: 0,
        };
        for (system, value, _) in MEANINGS {
            variables[system] = value;
        }
        variables
    }
}

impl Index<System> for Variables {
    type Output = i64;

    #[inline]
    fn index(&self, system: System) -> &i64 {
        &self.system[system as usize - 1]
    }
}

impl IndexMut<System> for Variables {
    #[inline]
    fn index_mut(&mut self, system: System) -> &mut i64 {
        &mut self.system[system as usize - 1]
    }
}

#[inline]
fn index_of(variable: Variable) -> Option<usize> {
    usize::try_from(variable.number).ok()?.checked_sub(1)
}

impl Variables {
    /// The character whose code a system variable holds.
    pub fn character(&self, system: System) -> Option<char> {
        char::from_u32(u32::try_from(self[system]).ok()?)
    }

    pub fn characters_of(&self, variable: Variable) -> Option<&Value> {
        self.characters.get(index_of(variable)?)
    }

    /// Returns what the variable held, or `None` if there is no such variable.
    pub fn set_characters(&mut self, variable: Variable, value: Value) -> Option<Value> {
        let index = index_of(variable).filter(|&index| index < self.characters.len())?;
        self.held += value.heap_size();
        self.stored += value.heap_size();
        let old = std::mem::replace(self.characters.slot(index), value);
        self.held -= old.heap_size();
        Some(old)
    }

    pub fn footprint(&self) -> Footprint {
        let characters = Footprint {
            stack: 0,
            shared: self.held,
            churn: self.stored,
        };
        self.permanent.footprint() + self.characters.footprint() + characters
    }
}

impl Processor {
    /// The value of an integer variable, as the innermost text sees it.
    #[inline(always)]
    pub(super) fn integer(&self, variable: Variable) -> Option<i64> {
        self.integer_in(|| self.calls.get(self.level.owner), variable)
    }

    /// As a text sees it that belongs to `call`.
    #[inline(always)]
    pub(super) fn integer_in<'a>(
        &'a self,
        call: impl FnOnce() -> Option<&'a Call>,
        variable: Variable,
    ) -> Option<i64> {
        let index = index_of(variable)?;
        match variable.bank {
            Bank::Temporary => call()?.temporary(index),
            Bank::Permanent => self.variables.permanent.get(index),
            Bank::System => self.variables.system.get(index),
            Bank::Character => None,
        }
        .copied()
    }

    /// The place of an integer variable that is known to exist.
    #[inline]
    pub(super) fn integer_mut(&mut self, variable: Variable) -> Option<&mut i64> {
        let index = index_of(variable)?;
        match variable.bank {
            Bank::Temporary => self.calls.temporary_mut(self.level.owner, index),
            Bank::Permanent => Some(self.variables.permanent.slot(index)),
            Bank::System => self.variables.system.get_mut(index),
            Bank::Character => None,
        }
    }
}
