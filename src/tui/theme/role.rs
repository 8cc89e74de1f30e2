//! The roles of the parts of the screen. Panes ask for a role, never for a colour.

use ratatui::style::Modifier;
use serde::Deserialize;

use crate::engine::Colour;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Text,
    Muted,
    Border,
    Title,
    TitleFocused,
    TabChosen,
    Header,
    Event,
    Key,
    CursorLine,
    Cursor,
    /// The characters being evaluated.
    Current,
    Pointer,
    Caller,
    /// Where written text came from.
    Origin,
    Changed,
    Breakpoint,
    Error,
    Notice,
    Found,
    Argument,
    Expected,
    Name,
    Skipped,
    Search,
    Bar,
    ConsoleBlue,
    ConsoleRed,
    ConsoleViolet,
    ConsoleGreen,
    ConsoleCyan,
    ConsoleYellow,
    ConsoleWhite,
}

impl Role {
    /// The style for a terminal without colour.
    pub(super) fn without_colour(self) -> Modifier {
        match self {
            Self::Current | Self::TitleFocused | Self::Search => {
                Modifier::REVERSED | Modifier::BOLD
            }
            Self::Cursor => Modifier::REVERSED | Modifier::UNDERLINED,
            Self::Found => Modifier::REVERSED,
            Self::Caller | Self::Argument => Modifier::UNDERLINED,
            Self::Changed | Self::Origin | Self::Expected | Self::TabChosen => {
                Modifier::BOLD | Modifier::UNDERLINED
            }
            Self::Header
            | Self::Key
            | Self::Error
            | Self::Notice
            | Self::Name
            | Self::CursorLine => Modifier::BOLD,
            Self::Pointer | Self::Breakpoint => Modifier::BOLD,
            Self::Skipped => Modifier::DIM,
            _ => Modifier::empty(),
        }
    }
}

impl From<Colour> for Role {
    fn from(colour: Colour) -> Self {
        match colour {
            Colour::Blue => Self::ConsoleBlue,
            Colour::Red => Self::ConsoleRed,
            Colour::Violet => Self::ConsoleViolet,
            Colour::Green => Self::ConsoleGreen,
            Colour::Cyan => Self::ConsoleCyan,
            Colour::Yellow => Self::ConsoleYellow,
            Colour::White => Self::ConsoleWhite,
        }
    }
}
