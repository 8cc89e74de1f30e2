//! The names and the metacharacter that a frame sees.

use crate::lang::mp::environment::{Environment, Scope};
use crate::lang::mp::eval::Processor;
use crate::lang::mp::syntax::Lexer;

#[derive(Clone, Copy)]
pub struct Viewpoint {
    /// The number of macro calls that were in progress.
    pub calls: usize,
    pub scope: Scope,
    pub lexer: Lexer,
}

impl Viewpoint {
    /// An outer frame's state was saved by the frame above it.
    pub fn of(p: &Processor, frame: usize) -> Self {
        match p.stack.get(frame + 1) {
            Some(above) => Self {
                calls: above.saved.calls,
                scope: above.saved.scope,
                lexer: above.saved.lexer,
            },
            None => Self {
                calls: p.env.calls(),
                scope: p.env.scope(),
                lexer: p.scanner.lexer(),
            },
        }
    }

    pub fn environment(self, p: &Processor) -> Environment {
        p.env.as_seen(self.calls, self.scope)
    }
}
