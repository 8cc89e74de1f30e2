//! The permanent, character and system variables. The temporary ones belong to their calls.

use std::ops::{Index, IndexMut};

use crate::collections::SharedVec;
use crate::engine::{Context, Footprint, Var, Write};
use crate::lang::ml1::syntax::expression::{Variable, VariableKind};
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

/// Each system variable with its initial value and its meaning.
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
            kind: VariableKind::System,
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
    permanent: SharedVec<i64>,
    characters: SharedVec<Value>,
    /// The maximum length of a character variable, which the first MCCVAR sets.
    range: Option<i64>,
    system: [i64; SYSTEM_COUNT],
    /// Bytes in the character variables now, and all that were ever stored there.
    held: usize,
    stored: usize,
}

impl Default for Variables {
    fn default() -> Self {
        let mut variables = Self {
            permanent: SharedVec::default(),
            characters: SharedVec::default(),
            range: None,
            system: [0; SYSTEM_COUNT],
            held: 0,
            stored: 0,
        };
        variables.grow_permanents(FIRST_PERMANENTS);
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

impl Variables {
    pub fn permanents(&self) -> &SharedVec<i64> {
        &self.permanent
    }

    pub fn characters(&self) -> &SharedVec<Value> {
        &self.characters
    }

    pub fn system(&self) -> &[i64] {
        &self.system
    }

    pub fn range(&self) -> Option<i64> {
        self.range
    }

    pub fn grow_permanents(&mut self, count: usize) {
        self.permanent.grow(count);
    }

    pub fn grow_characters(&mut self, count: usize, range: i64) {
        self.range = Some(range);
        self.characters.grow(count);
    }

    /// The value of a permanent or system variable.
    #[inline]
    pub fn integer(&self, variable: Variable) -> Option<i64> {
        match variable.kind {
            VariableKind::Permanent => self.permanent.get(variable.index()?).copied(),
            VariableKind::System => self.system.get(variable.index()?).copied(),
            VariableKind::Temporary | VariableKind::Character => None,
        }
    }

    /// A permanent or system variable that is known to exist.
    #[inline]
    pub fn integer_mut(&mut self, variable: Variable) -> Option<&mut i64> {
        match variable.kind {
            VariableKind::Permanent => Some(self.permanent.slot(variable.index()?)),
            VariableKind::System => self.system.get_mut(variable.index()?),
            VariableKind::Temporary | VariableKind::Character => None,
        }
    }

    /// Makes a change that ML/I itself makes, and reports it.
    #[inline]
    pub fn add(&mut self, system: System, amount: i64, cx: &mut Context<'_>) {
        let old = self[system];
        self[system] = old.wrapping_add(amount);
        if cx.wants_writes_of("S") && amount != 0 {
            note_integer_write(system.variable(), 0, old, self[system], cx);
        }
    }

    /// The character whose code a system variable holds.
    pub fn character(&self, system: System) -> Option<char> {
        char::from_u32(u32::try_from(self[system]).ok()?)
    }

    pub fn characters_of(&self, variable: Variable) -> Option<&Value> {
        self.characters.get(variable.index()?)
    }

    /// Returns what the variable held, or `None` if there is no such variable.
    pub fn set_characters(&mut self, variable: Variable, value: Value) -> Option<Value> {
        let index = variable
            .index()
            .filter(|&index| index < self.characters.len())?;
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

/// `owner` is as in [`Var`]. It runs at every assignment under a watchpoint, and allocates nothing.
#[inline(never)]
pub fn note_integer_write(
    variable: Variable,
    owner: usize,
    old: i64,
    new: i64,
    cx: &mut Context<'_>,
) {
    cx.note_write(&Write {
        var: Var {
            name: &variable.name(),
            owner,
        },
        old: Some(itoa::Buffer::new().format(old)),
        new: Some(itoa::Buffer::new().format(new)),
    });
}
