//! The errors in a source, with the numbers and the wording of OKI's processor.

use crate::source::{FileError, clip, quote};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("undefined macro name : {}", quote(.0))]
    UndefinedName(String),
    #[error("bad macro specification")]
    BadSpecification,
    #[error("bad macro position : {}", quote(.0))]
    BadPosition(String),
    #[error("missing balanced text")]
    MissingText,
    #[error("missing \"THEN\" in \"IF\"")]
    MissingThen,
    #[error("missing \"FI\" in \"IF\"")]
    MissingFi,
    #[error("too long expanded line")]
    LongLine,
    #[error("bad symbol or symbol list format")]
    BadSymbol,
    #[error("bad COLOR macro character : {}", quote(.0))]
    BadColour(String),
    #[error("bracket macro not closed")]
    OpenBracket,
    #[error("bad filename or path name")]
    BadFileName,
    #[error("ERRORPRINT already specified")]
    SecondErrorFile,
    #[error("EXT already specified")]
    SecondExpandedFile,
    #[error("SPA/SPB already specified")]
    SecondSymbolFile,
    #[error("INCLUDE or MACROLIB already specified")]
    SecondFolder,
    #[error("INCLUDE/MACROLIB bad position")]
    IncludeInArgument,
    #[error("INCLUDE/MACROLIB nesting too deep")]
    IncludeTooDeep,
    #[error("illegal attempt to define macro : {}", quote(.0))]
    ReservedName(String),
    #[error("redefined parameter or label in this macro : {}", quote(.0))]
    RepeatedName(String),
    #[error("illegal expression")]
    IllegalExpression,
    #[error("divided by zero")]
    DivisionByZero,
    #[error("value overflow")]
    Overflow,
    #[error("illegal EXIT macro")]
    IllegalExit,
    #[error("missing delimiter : {}", quote(.0))]
    MissingDelimiter(String),
    #[error("illegal meta_character : {}", quote(.0))]
    BadMetacharacter(String),
    #[error("non stop loop in WHILE")]
    EndlessWhile,
    #[error("SYSTEM may not run a command without --allow-system")]
    CommandForbidden,
    #[error("SYSTEM could not run its command : {0}")]
    CommandFailed(String),
}

impl Fault {
    /// `None` for the errors that the original does not have.
    pub fn code(&self) -> Option<&'static str> {
        Some(match self {
            Self::UndefinedName(_) => "00",
            Self::BadSpecification => "01",
            Self::BadPosition(_) => "02",
            Self::MissingText => "03",
            Self::MissingThen => "04",
            Self::MissingFi => "05",
            Self::LongLine => "06",
            Self::BadSymbol => "07",
            Self::BadColour(_) => "08",
            Self::OpenBracket => "09",
            Self::BadFileName => "10",
            Self::SecondErrorFile => "11",
            Self::SecondExpandedFile => "12",
            Self::SecondSymbolFile => "13",
            Self::SecondFolder => "14",
            Self::IncludeInArgument => "15",
            Self::IncludeTooDeep => "16",
            Self::ReservedName(_) => "17",
            Self::RepeatedName(_) => "18",
            Self::IllegalExpression => "19",
            Self::DivisionByZero => "20",
            Self::Overflow => "21",
            Self::IllegalExit => "22",
            Self::MissingDelimiter(_) => "23",
            Self::BadMetacharacter(_) => "24",
            Self::EndlessWhile => "25",
            Self::CommandForbidden | Self::CommandFailed(_) => return None,
        })
    }

    /// As the original prints it after the place: `error 20 : divided by zero`.
    pub fn classic(&self) -> String {
        match self.code() {
            Some(code) => format!("error {code} : {self}"),
            None => format!("error : {self}"),
        }
    }
}

/// The errors that end a run.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Fatal {
    #[error("fatal error 01 : file not found : {}", file(.0))]
    NotFound(String),
    #[error("fatal error 02 : can not open file : {}", file(.0))]
    CannotOpen(String),
    #[error("fatal error 05 : file close error : {}", file(.0))]
    CannotClose(String),
}

impl Fatal {
    /// The error for a source or an included file that could not be read.
    pub fn of_input(name: &str, error: &FileError) -> Self {
        match error {
            FileError::NotFound { .. } => Self::NotFound(name.into()),
            _ => Self::CannotOpen(name.into()),
        }
    }
}

/// The fatal error that opens the message of a limit.
pub const EXHAUSTED: &str = "fatal error 03 : not enough memory";

fn file(name: &str) -> String {
    format!("\"{}\"", clip(name, 200))
}
