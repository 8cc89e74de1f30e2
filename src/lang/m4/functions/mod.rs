//! The built-ins that compute a text from their arguments and touch nothing else.
//!
//! Each appends its result to an [`Output`], which also collects GNU's messages and, on request,
//! which parts of the result are copies of an argument. Text is bytes, in the C locale.
//!
//! | Module | Job |
//! |---|---|
//! | `output` | Where results go, and the size limit |
//! | `number` | Decimal arguments |
//! | `expression` | `eval` |
//! | `format` | `format` |
//! | `translit` | `translit` |
//! | `regex` | Compiling and matching regular expressions |
//! | `patterns` | `regexp` and `patsubst`, and the cache of compiled patterns |

mod expression;
mod format;
mod number;
mod output;
mod patterns;
mod regex;
mod translit;

pub use expression::{comparisons, eval, quiet_value};
pub use format::format;
pub use number::numeric_argument;
pub use output::{Exceeded, Message, Outcome, Output};
pub use patterns::Patterns;
pub use translit::translit;
