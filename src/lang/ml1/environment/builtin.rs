//! The operation macros and their delimiter structures.

use super::kinds::Kinds;
use crate::lang::ml1::syntax::{Letters, Structure, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Define {
        is_global: bool,
    },
    Insert {
        is_global: bool,
    },
    Skip {
        is_global: bool,
    },
    Warn {
        is_global: bool,
    },
    Stop,
    /// Deletes the local names of one kind.
    DeleteLocal(Kinds),
    Alter,
    Length,
    Substring,
    Set,
    Note,
    Go,
    PermanentVariables,
    CharacterVariables,
    /// The debugger's `print`. It has no name in the environment.
    Print,
    /// The condition of a breakpoint. It has no name either.
    Test,
}

const DEFINE: &str = "OPT VARS N1 OR N1 AS OR SSAS ALL NL";
const OPTIONAL_COMMA: &str = "OPT , NL OR NL ALL";
const GO: &str = "OPT IF N1 OR UNLESS N1 OPT GE OR GR OR EN OR BC OR = ALL NL OR NL ALL";

/// Each name, the rest of its structure, and its meaning.
const BUILTINS: [(&str, &str, Builtin); 21] = [
    ("MCALTER", "TO NL", Builtin::Alter),
    ("MCCVAR", OPTIONAL_COMMA, Builtin::CharacterVariables),
    ("MCDEF", DEFINE, Builtin::Define { is_global: false }),
    ("MCDEFG", DEFINE, Builtin::Define { is_global: true }),
    ("MCGO", GO, Builtin::Go),
    (
        "MCINS",
        OPTIONAL_COMMA,
        Builtin::Insert { is_global: false },
    ),
    (
        "MCINSG",
        OPTIONAL_COMMA,
        Builtin::Insert { is_global: true },
    ),
    ("MCLENG", "WITHS ( )", Builtin::Length),
    ("MCNODEF", "", Builtin::DeleteLocal(Kinds::MACRO)),
    ("MCNOINS", "", Builtin::DeleteLocal(Kinds::INSERT)),
    ("MCNOSKIP", "", Builtin::DeleteLocal(Kinds::SKIP)),
    ("MCNOTE", "NL", Builtin::Note),
    ("MCNOWARN", "", Builtin::DeleteLocal(Kinds::WARNING)),
    ("MCPVAR", "NL", Builtin::PermanentVariables),
    ("MCSET", "= NL", Builtin::Set),
    ("MCSKIP", OPTIONAL_COMMA, Builtin::Skip { is_global: false }),
    ("MCSKIPG", OPTIONAL_COMMA, Builtin::Skip { is_global: true }),
    ("MCSTOP", "NL", Builtin::Stop),
    ("MCSUB", "WITHS ( , , )", Builtin::Substring),
    ("MCWARN", "NL", Builtin::Warn { is_global: false }),
    ("MCWARNG", "NL", Builtin::Warn { is_global: true }),
];

pub const BUILTIN_NAMES: [&str; BUILTINS.len()] = {
    let mut names = [""; BUILTINS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = BUILTINS[index].0;
        index += 1;
    }
    names
};

impl Builtin {
    pub const MAX_ARGUMENTS: usize = 3;
    /// The index of SSAS in the structure of MCDEF.
    pub const SSAS: usize = 3;
    /// The index of IF in the structure of MCGO.
    pub const IF: usize = 1;

    /// Every operation macro, with its structure in the original spelling.
    pub(super) fn all() -> impl Iterator<Item = (Self, Structure)> {
        BUILTINS
            .iter()
            .filter_map(|&(name, rest, builtin)| Some((builtin, parse(name, rest)?)))
    }

    /// The debugger's queries, which have the structure of MCGO.
    pub(super) fn queries() -> impl Iterator<Item = (Self, Structure)> {
        [Self::Print, Self::Test]
            .into_iter()
            .filter_map(|query| Some((query, parse("expression", GO)?)))
    }
}

fn parse(name: &str, rest: &str) -> Option<Structure> {
    Structure::parse(
        &format!("{name} {rest}"),
        &Vocabulary::default(),
        Letters::default(),
    )
    .ok()
}
