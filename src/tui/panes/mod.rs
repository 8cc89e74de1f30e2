//! The panes. Each turns a part of the debugger's state into rows, and says what a key means on a row.
//! Scrolling, searching and drawing are the same for all, and are done elsewhere.
//!
//! Invariant: a row costs what it shows. Whatever takes longer is done once a stop, in `refresh`.

mod breaks;
mod calls;
mod console;
mod filtered;
mod loops;
mod matching;
mod names;
mod output;
mod profile;
mod row;
mod source;
mod stack;
mod surveying;
mod variables;
mod viewer;

pub use row::{Row, Window};
pub use viewer::Viewer;

use std::borrow::Cow;
use std::rc::Rc;

use super::theme::Theme;
use super::viewport::Position;
use crate::debugger::{Debugger, Trigger};
use crate::source::{Lines, Text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PaneId {
    Source,
    Output,
    Calls,
    Profile,
    Stack,
    Variables,
    Names,
    Match,
    Loop,
    Breaks,
    Console,
}

impl PaneId {
    pub const ALL: [Self; 11] = {
        use PaneId::*;
        [
            Source, Output, Calls, Profile, Stack, Variables, Names, Match, Loop, Breaks, Console,
        ]
    };

    pub fn create(self, debugger: &Debugger, theme: &Rc<Theme>) -> Box<dyn Pane> {
        match self {
            Self::Source => Box::new(source::Source::new(debugger, Rc::clone(theme))),
            Self::Output => Box::<output::Output>::default(),
            Self::Calls => Box::<calls::Calls>::default(),
            Self::Profile => Box::<profile::Profile>::default(),
            Self::Stack => Box::<stack::Stack>::default(),
            Self::Variables => Box::<variables::Variables>::default(),
            Self::Names => Box::<names::Names>::default(),
            Self::Match => Box::<matching::Matching>::default(),
            Self::Loop => Box::<loops::Loop>::default(),
            Self::Breaks => Box::new(breaks::Breaks),
            Self::Console => Box::<console::Console>::default(),
        }
    }
}

/// What the user does to the thing under the cursor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Break,
    BreakName,
    Watch,
    Until,
    Why,
    Open,
    View,
    Toggle,
    Remove,
    OtherFile,
    /// The user has moved the cursor there.
    Arrive,
    Click,
    ClickGutter,
}

/// What a pane wants done.
pub enum Effect {
    Command(String),
    /// Set this breakpoint, or remove it if it is set.
    Toggle(Trigger),
    View {
        title: String,
        text: String,
    },
    /// Show this text in the source pane.
    Show(Text),
    Cursor(Position),
    /// The pane has done it.
    Done,
}

pub trait Pane {
    fn title(&self) -> Cow<'_, str>;

    /// Catches up with the run, for rows of this width. It may say where the cursor belongs.
    fn refresh(&mut self, _debugger: &mut Debugger, _width: usize) -> Option<Position> {
        None
    }

    fn count(&self, debugger: &Debugger) -> usize;

    /// A row below [`Pane::count`]. With an empty window, only its text and its gutter's width matter.
    fn row<'a>(&'a self, debugger: &'a Debugger, index: usize, window: Window) -> Row<'a>;

    /// The text that the rows are the lines of, if there is one. Searching it is quicker than making each row.
    fn lines<'a>(&'a self, _debugger: &'a Debugger) -> Option<Lines<'a>> {
        None
    }

    /// What to say when there are no rows.
    fn placeholder(&self) -> &str;

    /// Whether the cursor is on one character, rather than on a whole row.
    fn has_columns(&self) -> bool {
        false
    }

    /// The verbs that are worth a hint here, each with a word for it.
    fn hints(&self) -> &[(Verb, &'static str)] {
        &[]
    }

    fn respond(&mut self, _verb: Verb, _at: Position, _debugger: &Debugger) -> Option<Effect> {
        None
    }

    /// Keeps only the rows with this word, if that is what searching means here.
    fn filter(&mut self, _word: &str) -> bool {
        false
    }

    /// Shows a text, if this pane can.
    fn show(&mut self, _text: &Text) -> Option<Position> {
        None
    }

    /// The place in a source that the cursor is on, if this pane shows sources.
    fn place(&self, _at: Position) -> Option<Text> {
        None
    }

    /// Does one slice of a long job. Returns whether there was any to do.
    fn work(&mut self, _debugger: &mut Debugger) -> bool {
        false
    }
}
