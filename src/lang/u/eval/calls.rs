//! The calls that have matched, and whose expansions are being read.

use super::serials::Serials;
use crate::lang::u::environment::MacroId;
use crate::lang::u::scan::parser::Place;
use crate::lang::u::syntax::definition::Macro;
use crate::lang::u::syntax::token::Token;

/// The language's limit on expansions inside one another.
const MAX_DEPTH: usize = 10;
/// The compiler's limit on the expansions of a whole run. Here it applies to each call in the
/// source.
const MAX_EXPANSIONS: usize = 32_767;

#[derive(Debug, Clone, Copy)]
pub struct Call {
    pub id: MacroId,
    /// Its name, extended over as much of the call as was written in the same place.
    pub at: Token,
    pub place: Place,
    /// The item that holds its captures.
    pub root: usize,
    /// The number in the names of its unique identifiers.
    pub serial: u32,
    /// The first token of its expansion, and the first that has not been written.
    pub first_token: usize,
    pub unwritten: usize,
    pub output_start: usize,
    /// The layout's depth of hidden pairs outside it.
    pub outer_pairs: usize,
    pub is_in_parens: bool,
}

#[derive(Debug, Clone, Default)]
pub struct CallStack {
    calls: Vec<Call>,
    /// Expansions since the last call in the source itself.
    expansions: usize,
    serials: Serials,
}

impl CallStack {
    pub fn new(serials: Serials) -> Self {
        Self {
            serials,
            ..Self::default()
        }
    }

    /// An empty stack that goes on numbering unique identifiers from here.
    pub fn for_query(&self) -> Self {
        Self::new(self.serials.clone())
    }

    /// From the outermost.
    pub fn as_slice(&self) -> &[Call] {
        &self.calls
    }

    pub fn len(&self) -> usize {
        self.calls.len()
    }

    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    pub fn innermost(&self) -> Option<&Call> {
        self.calls.last()
    }

    /// Counts one more expansion. The error names the language's limit that it would pass.
    pub fn count_expansion(&mut self) -> Result<(), String> {
        self.expansions = if self.is_empty() {
            1
        } else {
            self.expansions + 1
        };
        if self.len() == MAX_DEPTH {
            Err(format!("Ü's depth limit of {MAX_DEPTH} nested expansions"))
        } else if self.expansions > MAX_EXPANSIONS {
            Err(format!("Ü's limit of {MAX_EXPANSIONS} expansions"))
        } else {
            Ok(())
        }
    }

    /// The [`Call::serial`] for a new call of a macro.
    pub fn next_serial(&mut self, definition: &Macro) -> u32 {
        if definition.unique_names.is_empty() {
            0
        } else {
            self.serials.next(definition.context)
        }
    }

    pub fn push(&mut self, call: Call) {
        self.calls.push(call);
    }

    pub fn pop(&mut self) -> Option<Call> {
        self.calls.pop()
    }

    /// Notes that the innermost expansion has been written up to this token.
    pub fn set_written(&mut self, end: usize) {
        if let Some(call) = self.calls.last_mut() {
            call.unwritten = end;
        }
    }

    /// Notes that the innermost expansion is printed in parentheses.
    pub fn set_in_parens(&mut self) {
        if let Some(call) = self.calls.last_mut() {
            call.is_in_parens = true;
        }
    }
}
