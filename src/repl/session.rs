//! The debugger for programs that drive it, one command at a time.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::time::Duration;

use super::interpreter::Repl;
use super::reply::Reply;
use super::report::state;
use crate::debugger::{Debugger, Options};
use crate::engine::Channel;
use crate::program::{Error, Program};
use crate::source::to_unicode;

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
pub struct Session {
    debugger: Debugger,
    /// The output at this step, if it has bytes that must be converted to be shown.
    converted: OnceCell<Option<String>>,
}

/// A command was unknown, or could not be carried out.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Rejected(String);

impl Session {
    /// Reads the program's files, and stops before its first step.
    pub fn start(program: Program) -> Result<Self, Error> {
        // With all the input known, running ahead need not stop to ask for it.
        let input = program.input.clone().unwrap_or_default();
        let mut session = Self {
            debugger: Debugger::start(program.input(&input), Options::default())?,
            converted: OnceCell::new(),
        };
        // It may have a system library to pass.
        let _ = session.execute("");
        Ok(session)
    }

    /// Carries out a command and returns its reply. The wording of replies may change; that of
    /// `state` will not.
    pub fn execute(&mut self, command: &str) -> Result<String, Rejected> {
        let (debugger, mut repl) = (&mut self.debugger, Repl::default());
        repl.submit(command);
        self.converted.take();
        let mut replies = Vec::new();
        let mut refusal = None;
        loop {
            match repl.work(debugger, Duration::MAX) {
                Some(Reply::Refused(error)) => {
                    refusal = refusal.or(Some(Rejected(error.to_string())))
                }
                Some(reply) => replies.extend(reply.into_text(debugger.view())),
                None if debugger.request().is_some() => debugger.answer_permission(false),
                None => {
                    return refusal
                        .map_or_else(|| Ok(to_unicode(&replies.join("\n")).into_owned()), Err);
                }
            }
        }
    }

    /// The number of the current step; 0 at the start.
    pub fn step(&self) -> u64 {
        self.debugger.view().step()
    }

    /// Whether the run is at its end, or at a limit or an error that ended it.
    pub fn is_over(&self) -> bool {
        self.debugger.view().is_over()
    }

    /// The expansion up to the current step.
    pub fn output(&self) -> &str {
        let text = self.debugger.view().output(Channel::Output).text;
        let converted = self.converted.get_or_init(|| match to_unicode(text) {
            Cow::Borrowed(_) => None,
            Cow::Owned(converted) => Some(converted),
        });
        converted.as_deref().unwrap_or(text)
    }

    /// The present stop as one line of JSON, as the `state` command gives it.
    pub fn state(&self) -> String {
        state::record(self.debugger.view())
    }
}
