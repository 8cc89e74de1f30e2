//! A warning before it is reported, and the names of all warnings.

use crate::engine::Diagnostic;
use crate::lang::m4::sources::{Location, Sources};

pub const BLANK_BEFORE_ARGUMENTS: &str = "blank-before-arguments";
pub const BRACKETS_LOST: &str = "brackets-lost";
/// The warnings that GNU m4 gives too.
pub const BUILTIN_CALL: &str = "builtin-call";
pub const CALL_QUOTED: &str = "call-quoted";
pub const COMMA_SPLITS: &str = "comma-splits";
pub const NAME_REPLACED: &str = "name-replaced";
pub const UNDEFINED_MACRO: &str = "undefined-macro";

pub const WARNINGS: &[&str] = &[
    BLANK_BEFORE_ARGUMENTS,
    BRACKETS_LOST,
    BUILTIN_CALL,
    CALL_QUOTED,
    COMMA_SPLITS,
    NAME_REPLACED,
    UNDEFINED_MACRO,
];

pub struct Finding {
    pub name: &'static str,
    pub at: Location,
    pub message: String,
    pub related: Option<(Location, String)>,
    pub help: String,
}

impl Finding {
    pub fn into_diagnostic(self, sources: &Sources) -> Diagnostic {
        let warning = Diagnostic::warning(self.name, self.message, sources.span(self.at));
        match self
            .related
            .filter(|(at, _)| !sources.is_library(at.source))
        {
            Some((at, label)) => warning.related(sources.span(at), label),
            None => warning,
        }
        .help(self.help)
    }
}
