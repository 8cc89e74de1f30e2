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
    /// Output that the run has yet to write at this step.
    Unwritten,
    /// The source and the output that the cursor links.
    Linked,
    /// A call that carried the linked text.
    Carrier,
    /// The signs of what an edit changed.
    Edited,
    Warning,
    /// A comment, by the marks that the run has set.
    Comment,
    #[serde(rename = "quoted-1")]
    Quoted1,
    #[serde(rename = "quoted-2")]
    Quoted2,
    #[serde(rename = "quoted-3")]
    Quoted3,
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
    /// By depth of quoting. Deeper levels repeat them.
    pub const QUOTED: [Self; 3] = [Self::Quoted1, Self::Quoted2, Self::Quoted3];

    /// The role whose style is used if the theme has none for this one.
    pub(super) fn fallback(self) -> Self {
        match self {
            Self::Unwritten | Self::Comment => Self::Muted,
            Self::Linked => Self::Origin,
            Self::Carrier => Self::Caller,
            Self::Edited | Self::Warning => Self::Notice,
            Self::Quoted1 => Self::ConsoleGreen,
            Self::Quoted2 => Self::ConsoleCyan,
            Self::Quoted3 => Self::ConsoleViolet,
            other => other,
        }
    }

    /// The style for a terminal without colour.
    pub(super) fn without_colour(self) -> Modifier {
        match self {
            Self::Current | Self::TitleFocused | Self::Search => {
                Modifier::REVERSED | Modifier::BOLD
            }
            Self::Cursor => Modifier::REVERSED | Modifier::UNDERLINED,
            Self::Found => Modifier::REVERSED,
            Self::Caller | Self::Carrier | Self::Argument => Modifier::UNDERLINED,
            Self::Changed | Self::Origin | Self::Linked | Self::Expected | Self::TabChosen => {
                Modifier::BOLD | Modifier::UNDERLINED
            }
            Self::Header
            | Self::Key
            | Self::Error
            | Self::Notice
            | Self::Name
            | Self::CursorLine => Modifier::BOLD,
            Self::Pointer | Self::Breakpoint | Self::Edited | Self::Warning => Modifier::BOLD,
            Self::Skipped | Self::Unwritten => Modifier::DIM,
            Self::Quoted1 | Self::Quoted3 => Modifier::ITALIC,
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
