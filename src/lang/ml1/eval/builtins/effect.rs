//! What an operation macro other than MCSET and MCGO did, as the description of its step needs it.

use std::rc::Rc;

use crate::lang::ml1::environment::{Definition, Kinds};
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::scan::Construction;

use crate::source::{clip, quote};

pub enum Effect {
    AddedPermanents { count: usize },
    AddedCharacters { count: usize, range: i64 },
    Defined(Rc<Definition>),
    Deleted(Kinds),
    Altered,
    Noted,
}

impl Effect {
    /// The operation `call` must still have its arguments.
    pub fn describe(&self, state: &State, call: &Construction) -> String {
        let argument = |number| state.operations.argument(call, number);
        match self {
            Self::AddedPermanents { count } => format!("there are now {count} permanent variables"),
            Self::AddedCharacters { count, range } => {
                format!("there are now {count} character variables, of up to {range} characters")
            }
            Self::Defined(definition) => {
                let (scope, noun) = (definition.scope_word(), definition.meaning.noun());
                let structure = clip(&definition.structure.to_display(), 50);
                let body = definition
                    .meaning
                    .body()
                    .map(|body| format!(" as {}", quote(body.as_str())));
                format!(
                    "the {scope} {noun} {structure} is defined{}",
                    body.unwrap_or_default()
                )
            }
            Self::Deleted(kind) => {
                let noun = match *kind {
                    Kinds::MACRO => "macros",
                    Kinds::INSERT => "inserts",
                    Kinds::SKIP => "skips",
                    _ => "warning markers",
                };
                format!("the local {noun} are deleted, for the rest of this text")
            }
            Self::Altered => format!(
                "{} is now written {}",
                quote(argument(1)),
                quote(argument(2))
            ),
            Self::Noted => format!("MCNOTE prints {}", quote(argument(1))),
        }
    }
}
