//! The built-ins of both dialects (the manuals' standard macros), and the shapes of their calls.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::dialect::Dialect;
use super::word::{Word, caseless_key};

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub operation: Operation,
    pub shape: Shape,
    /// The roles of the parts that are expanded before it runs. Further parts are branches or
    /// bodies.
    pub operands: &'static [&'static str],
    key: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    /// MP's MACRO and MPL's DEFINE.
    DefineMacro,
    DefineSymbol,
    Set,
    Match,
    Purge,
    PurgeAll,
    Metachar,
    /// True if the order of the two texts is, or with `false` is not, this one.
    Compare(Ordering, bool),
    Eval,
    Len,
    Substr,
    If,
    IfDefined(bool),
    While,
    Repeat,
    Exit,
    In,
    Out,
    Colour,
    System,
    Include,
    Macrolib,
    Exist,
    Listing(bool),
    Source,
    Date(TimeSource),
    Time(TimeSource),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeSource {
    Now,
    SourceModified,
}

/// What follows the name in a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Bare,
    /// `(a,b)`, with commas between the operands.
    List,
    /// `(a)(b)`
    Pair,
    /// `(a) THEN (b) ELSE (c) FI`
    Conditional,
    /// `(a) LOCAL b (c)`
    Definition,
}

const fn builtin(
    name: &'static str,
    operation: Operation,
    shape: Shape,
    operands: &'static [&'static str],
) -> Builtin {
    Builtin {
        name,
        operation,
        shape,
        operands,
        key: caseless_key(name),
    }
}

const fn comparison(name: &'static str, order: Ordering, is_wanted: bool) -> Builtin {
    builtin(
        name,
        Operation::Compare(order, is_wanted),
        Shape::List,
        &["first text", "second text"],
    )
}

/// MPL's control line. No call can name it, since no name has a `$`.
pub const INCLUDE_CONTROL: Builtin =
    builtin("$INCLUDE", Operation::Include, Shape::Bare, &["file"]);

/// Ordered so that each dialect's are a range: MPL's own, the shared ones, then MP's own.
static BUILTINS: [Builtin; 39] = [
    INCLUDE_CONTROL,
    builtin(
        "DEFINE",
        Operation::DefineMacro,
        Shape::Definition,
        &["pattern", "local list", "body"],
    ),
    builtin(
        "SET",
        Operation::Set,
        Shape::List,
        &["symbol", "expression"],
    ),
    builtin("MATCH", Operation::Match, Shape::Pair, &["pattern", "text"]),
    builtin("METACHAR", Operation::Metachar, Shape::List, &["text"]),
    comparison("EQS", Equal, true),
    comparison("NES", Equal, false),
    comparison("LTS", Less, true),
    comparison("GES", Less, false),
    comparison("GTS", Greater, true),
    comparison("LES", Greater, false),
    builtin("EVAL", Operation::Eval, Shape::List, &["expression"]),
    builtin("LEN", Operation::Len, Shape::List, &["text"]),
    builtin(
        "SUBSTR",
        Operation::Substr,
        Shape::List,
        &["text", "start", "length"],
    ),
    builtin("IF", Operation::If, Shape::Conditional, &["condition"]),
    builtin("WHILE", Operation::While, Shape::Pair, &["condition"]),
    builtin("REPEAT", Operation::Repeat, Shape::Pair, &["count"]),
    builtin("EXIT", Operation::Exit, Shape::Bare, &[]),
    builtin("IN", Operation::In, Shape::Bare, &[]),
    builtin("OUT", Operation::Out, Shape::List, &["text"]),
    builtin(
        "MACRO",
        Operation::DefineMacro,
        Shape::Definition,
        &["pattern", "local list"],
    ),
    builtin(
        "DEFINE",
        Operation::DefineSymbol,
        Shape::Pair,
        &["symbol", "text"],
    ),
    builtin(
        "DEF",
        Operation::DefineSymbol,
        Shape::Pair,
        &["symbol", "text"],
    ),
    builtin("PURGE", Operation::Purge, Shape::List, &["symbols"]),
    builtin("ALLPURGE", Operation::PurgeAll, Shape::Bare, &[]),
    builtin(
        "IFDEF",
        Operation::IfDefined(true),
        Shape::Conditional,
        &["symbol"],
    ),
    builtin(
        "IFUNDEF",
        Operation::IfDefined(false),
        Shape::Conditional,
        &["symbol"],
    ),
    builtin("COLOR", Operation::Colour, Shape::List, &["colour"]),
    builtin("SYSTEM", Operation::System, Shape::List, &["command"]),
    builtin("INCLUDE", Operation::Include, Shape::List, &["file"]),
    builtin("MACROLIB", Operation::Macrolib, Shape::List, &["file"]),
    builtin("EXIST", Operation::Exist, Shape::List, &["file"]),
    builtin("GEN", Operation::Listing(true), Shape::Bare, &[]),
    builtin("GENONLY", Operation::Listing(false), Shape::Bare, &[]),
    builtin("SOURCE", Operation::Source, Shape::Bare, &[]),
    builtin("DATE", Operation::Date(TimeSource::Now), Shape::Bare, &[]),
    builtin("TIME", Operation::Time(TimeSource::Now), Shape::Bare, &[]),
    builtin(
        "FDATE",
        Operation::Date(TimeSource::SourceModified),
        Shape::Bare,
        &[],
    ),
    builtin(
        "FTIME",
        Operation::Time(TimeSource::SourceModified),
        Shape::Bare,
        &[],
    ),
];
const MP: &[Builtin] = BUILTINS.split_at(2).1;
const MPL: &[Builtin] = BUILTINS.split_at(20).0;

pub static MP_NAMES: [&str; MP.len()] = names(MP);
pub static MPL_NAMES: [&str; MPL.len()] = names(MPL);

const fn names<const N: usize>(builtins: &[Builtin]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = builtins[index].name;
        index += 1;
    }
    names
}

/// A hash table with linear probing. It is sparse, since every name is looked up here first.
type Index = [Option<&'static Builtin>; 256];

static MP_INDEX: Index = index(MP);
static MPL_INDEX: Index = index(MPL);

const fn slot_of(caseless_key: u64) -> u8 {
    (caseless_key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8
}

const fn index(mut builtins: &'static [Builtin]) -> Index {
    let mut index: Index = [None; 256];
    while let [builtin, rest @ ..] = builtins {
        let mut slot = slot_of(builtin.key);
        while index[slot as usize].is_some() {
            slot = slot.wrapping_add(1);
        }
        index[slot as usize] = Some(builtin);
        builtins = rest;
    }
    index
}

impl Builtin {
    #[inline]
    pub fn named(word: Word<'_>, dialect: Dialect) -> Option<&'static Self> {
        let index = if dialect.is_mpl() {
            &MPL_INDEX
        } else {
            &MP_INDEX
        };
        let key = word.caseless_key();
        let mut slot = slot_of(key);
        loop {
            let builtin = index[usize::from(slot)]?;
            if builtin.key == key && builtin.name.len() == word.as_str().len() {
                return Some(builtin);
            }
            slot = slot.wrapping_add(1);
        }
    }

    /// Whether its operands affect nothing but the text that it yields.
    #[inline]
    pub fn is_pure(&self) -> bool {
        matches!(
            self.operation,
            Operation::Compare(..) | Operation::Eval | Operation::Len | Operation::Substr
        )
    }

    /// The number of operands that a one-line view of the call shows.
    pub fn shown_operands(&self) -> usize {
        if self.shape == Shape::Definition {
            1
        } else {
            self.operands.len()
        }
    }

    /// Whether its first operand holds the names that it assigns, removes or tests.
    pub fn takes_names(&self) -> bool {
        matches!(
            self.operation,
            Operation::DefineMacro
                | Operation::DefineSymbol
                | Operation::Set
                | Operation::Match
                | Operation::Purge
                | Operation::IfDefined(_)
        )
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.operation, Operation::While | Operation::Repeat)
    }
}
