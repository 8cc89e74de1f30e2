//! The standard macros of both dialects: their names, and the shapes of their calls.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::dialect::Dialect;
use super::syntax::{Word, caseless_key, slot_of};

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub action: Action,
    pub shape: Shape,
    /// What the parts that are expanded before it acts stand for. Further parts are branches or bodies.
    pub operands: &'static [&'static str],
    key: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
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
    Date(Moment),
    Time(Moment),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moment {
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
    action: Action,
    shape: Shape,
    operands: &'static [&'static str],
) -> Builtin {
    Builtin {
        name,
        action,
        shape,
        operands,
        key: caseless_key(name),
    }
}

const fn comparison(name: &'static str, order: Ordering, is_wanted: bool) -> Builtin {
    builtin(
        name,
        Action::Compare(order, is_wanted),
        Shape::List,
        &["first text", "second text"],
    )
}

/// MPL's control line. No call can name it, since no name has a `$`.
pub const INCLUDE_CONTROL: Builtin = builtin("$INCLUDE", Action::Include, Shape::Bare, &["file"]);

/// Ordered so that each dialect's are a range: MPL's own, the shared ones, then MP's own.
static BUILTINS: [Builtin; 39] = [
    INCLUDE_CONTROL,
    builtin(
        "DEFINE",
        Action::DefineMacro,
        Shape::Definition,
        &["pattern", "local list", "body"],
    ),
    builtin("SET", Action::Set, Shape::List, &["symbol", "expression"]),
    builtin("MATCH", Action::Match, Shape::Pair, &["pattern", "text"]),
    builtin("METACHAR", Action::Metachar, Shape::List, &["text"]),
    comparison("EQS", Equal, true),
    comparison("NES", Equal, false),
    comparison("LTS", Less, true),
    comparison("GES", Less, false),
    comparison("GTS", Greater, true),
    comparison("LES", Greater, false),
    builtin("EVAL", Action::Eval, Shape::List, &["expression"]),
    builtin("LEN", Action::Len, Shape::List, &["text"]),
    builtin(
        "SUBSTR",
        Action::Substr,
        Shape::List,
        &["text", "start", "length"],
    ),
    builtin("IF", Action::If, Shape::Conditional, &["condition"]),
    builtin("WHILE", Action::While, Shape::Pair, &["condition"]),
    builtin("REPEAT", Action::Repeat, Shape::Pair, &["count"]),
    builtin("EXIT", Action::Exit, Shape::Bare, &[]),
    builtin("IN", Action::In, Shape::Bare, &[]),
    builtin("OUT", Action::Out, Shape::List, &["text"]),
    builtin(
        "MACRO",
        Action::DefineMacro,
        Shape::Definition,
        &["pattern", "local list"],
    ),
    builtin(
        "DEFINE",
        Action::DefineSymbol,
        Shape::Pair,
        &["symbol", "text"],
    ),
    builtin(
        "DEF",
        Action::DefineSymbol,
        Shape::Pair,
        &["symbol", "text"],
    ),
    builtin("PURGE", Action::Purge, Shape::List, &["symbols"]),
    builtin("ALLPURGE", Action::PurgeAll, Shape::Bare, &[]),
    builtin(
        "IFDEF",
        Action::IfDefined(true),
        Shape::Conditional,
        &["symbol"],
    ),
    builtin(
        "IFUNDEF",
        Action::IfDefined(false),
        Shape::Conditional,
        &["symbol"],
    ),
    builtin("COLOR", Action::Colour, Shape::List, &["colour"]),
    builtin("SYSTEM", Action::System, Shape::List, &["command"]),
    builtin("INCLUDE", Action::Include, Shape::List, &["file"]),
    builtin("MACROLIB", Action::Macrolib, Shape::List, &["file"]),
    builtin("EXIST", Action::Exist, Shape::List, &["file"]),
    builtin("GEN", Action::Listing(true), Shape::Bare, &[]),
    builtin("GENONLY", Action::Listing(false), Shape::Bare, &[]),
    builtin("SOURCE", Action::Source, Shape::Bare, &[]),
    builtin("DATE", Action::Date(Moment::Now), Shape::Bare, &[]),
    builtin("TIME", Action::Time(Moment::Now), Shape::Bare, &[]),
    builtin(
        "FDATE",
        Action::Date(Moment::SourceModified),
        Shape::Bare,
        &[],
    ),
    builtin(
        "FTIME",
        Action::Time(Moment::SourceModified),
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

/// Every name in the source is tried here first, so this is a hash table with room to spare.
type Index = [Option<&'static Builtin>; 256];

static MP_INDEX: Index = index(MP);
static MPL_INDEX: Index = index(MPL);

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
    #[inline(always)]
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
            self.action,
            Action::Compare(..) | Action::Eval | Action::Len | Action::Substr
        )
    }

    /// The operands that stand for the call where there is little room.
    pub fn shown_operands(&self) -> usize {
        if self.shape == Shape::Definition {
            1
        } else {
            self.operands.len()
        }
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.action, Action::While | Action::Repeat)
    }
}
