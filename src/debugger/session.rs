//! The debugger for programs that drive it, one command at a time.

use std::time::Duration;

use super::report::{self, state};
use super::{Debugger, Patience, Reply, Request};
use crate::program::{Error, Program};

/// A debugging session with no screen. It takes the commands of `macrodbg debug --batch`.
///
/// The source gets the input that was given to [`Program::input`], and may run no shell command.
///
/// ```
/// use macrodbg::{Program, Session};
///
/// let source = "@MACRO(TWICE(X))(@X@X)@TWICE(a) @TWICE(b)";
/// let mut session = Session::start(Program::from_text("mp", source))?;
/// session.execute("break TWICE")?;
/// session.execute("continue 2")?;
/// assert_eq!(session.output(), "aa ");
/// assert_eq!(session.execute("expand <@X>")?, "<b>");
///
/// session.execute("reverse-continue")?;
/// assert_eq!(session.output(), "");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session(Debugger);

/// A command was unknown, or could not be carried out.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Rejected(String);

impl Session {
    /// Reads the program's files, and stands before its first step.
    pub fn start(program: Program) -> Result<Self, Error> {
        Debugger::start(program, Patience::default()).map(Self)
    }

    /// Carries out a command and returns its reply. The wording of replies may change; that of `state` will not.
    pub fn execute(&mut self, command: &str) -> Result<String, Rejected> {
        let debugger = &mut self.0;
        debugger.submit(command);
        let mut replies = Vec::new();
        let mut refusal = None;
        loop {
            match debugger.work(Duration::MAX) {
                Some(Reply::Refused(error)) => {
                    refusal = refusal.or(Some(Rejected(error.to_string())))
                }
                Some(reply) => replies.extend(report::text(reply, debugger)),
                None => match debugger.request() {
                    Some(Request::Line) => debugger.answer_line(None),
                    Some(Request::Permission(_)) => debugger.answer_permission(false),
                    None => return refusal.map_or_else(|| Ok(replies.join("\n")), Err),
                },
            }
        }
    }

    /// The number of the present step; 0 at the start.
    pub fn step(&self) -> u64 {
        self.0.recording().step()
    }

    /// Whether the run stands at its end, or at a limit or an error that ended it.
    pub fn is_over(&self) -> bool {
        self.0.recording().ending().is_some()
    }

    /// The expansion up to the present step.
    pub fn output(&self) -> &str {
        self.0.recording().output().text
    }

    /// The present stop as one line of JSON, as the `state` command gives it.
    pub fn state(&self) -> String {
        state::record(&self.0)
    }
}
