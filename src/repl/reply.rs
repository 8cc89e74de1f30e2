//! A command's result.

use super::error::CommandError;
use super::report::stop;
use crate::debugger::View;

#[derive(Debug)]
pub enum Reply {
    Text(String),
    /// The message of a log point. The move goes on.
    Logged(String),
    /// The run has come to the user's first line, with no command.
    Started,
    /// A move is over; [`View::stop`] says why.
    Stopped,
    /// The values of the displayed expressions, after a stop.
    Displays(String),
    /// Another frame is selected.
    Selected,
    Refused(CommandError),
    Quit,
}

impl Reply {
    /// For a user who has no screen to look at.
    pub fn into_text(self, view: View<'_>) -> Option<String> {
        match self {
            Self::Text(text) | Self::Logged(text) | Self::Displays(text) => Some(text),
            Self::Stopped => Some(stop::report(view)),
            Self::Selected => Some(stop::frame(view)),
            Self::Started | Self::Refused(_) | Self::Quit => None,
        }
    }
}
