//! The errors that abort an operation macro or insert.

use crate::lang::ml1::syntax::expression::{Error, Variable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// A variable, argument, delimiter or label that does not exist.
    Missing {
        flag: char,
        number: i64,
    },
    DivisionByZero,
    /// An argument with the wrong form, and what the right one is.
    Illegal {
        argument: usize,
        help: &'static str,
    },
}

impl Fault {
    pub fn missing(variable: Variable) -> Self {
        Self::Missing {
            flag: variable.bank.letter(),
            number: variable.number,
        }
    }

    pub fn illegal(argument: usize, help: &'static str) -> Self {
        Self::Illegal { argument, help }
    }

    /// For an error in the expression in this argument.
    pub fn of(error: Error, argument: usize, help: &'static str) -> Self {
        match error {
            Error::Syntax => Self::illegal(argument, help),
            Error::DivisionByZero => Self::DivisionByZero,
            Error::Missing(variable) => Self::missing(variable),
        }
    }
}
