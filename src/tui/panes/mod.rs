//! The panes. Each turns a part of the [`Model`] into rows, and says what a key means on a row.
//! Scrolling, searching and drawing are the same for all, and are done elsewhere.
//!
//! A new pane is a file here that implements [`Pane`], an arm in [`create`], a [`PaneId`] with a
//! slot in `layout`, and a key in `keymap::table`.
//!
//! Invariant: a row costs what it shows. Longer work is done once a stop, in [`Pane::refresh`], and
//! work that grows with the run is done in slices, in [`Pane::work`].

mod brackets;
mod breaks;
mod call_analysis;
mod calls;
mod console;
mod diversions;
mod lazy_list;
mod list;
mod listing;
mod log;
mod loops;
mod matching;
mod names;
mod output;
mod profile;
mod rescan;
mod row;
mod source;
mod stack;
mod text_rows;
mod variables;
mod viewer;

pub use list::List;
pub use listing::Query;
pub use row::{Row, Window};
pub use text_rows::{TextRows, offset_of, position_at};
pub use viewer::Viewer;

use std::borrow::Cow;
use std::rc::Rc;

use super::keymap::Verb;
use super::layout::PaneId;
use super::link::Anchor;
use super::model::Model;
use super::theme::Theme;
use super::viewport::Position;
use crate::debugger::analysis::OutputPosition;
use crate::debugger::{Debugger, Move, Trigger};
use crate::engine::Channel;
use crate::repl::command::Command;
use crate::source::Text;

pub fn create(id: PaneId, model: &Model, theme: &Rc<Theme>) -> Box<dyn Pane> {
    match id {
        PaneId::Source => Box::new(source::Source::new(model.view(), Rc::clone(theme))),
        PaneId::Output | PaneId::Stream2 | PaneId::Stream3 | PaneId::Stream4 => {
            Box::new(output::Output::new(id.channel().unwrap_or(Channel::Output)))
        }
        PaneId::Diversions => Box::<diversions::Diversions>::default(),
        PaneId::Calls => Box::<calls::Calls>::default(),
        PaneId::Profile => Box::<profile::Profile>::default(),
        PaneId::List => Box::<List>::default(),
        PaneId::Stack => Box::<stack::Stack>::default(),
        PaneId::Variables => Box::<variables::Variables>::default(),
        PaneId::Rescan => Box::<rescan::Rescan>::default(),
        PaneId::Names => Box::<names::Names>::default(),
        PaneId::Match => Box::<matching::Matching>::default(),
        PaneId::Loop => Box::<loops::Loop>::default(),
        PaneId::Breaks => Box::new(breaks::Breaks),
        PaneId::Console => Box::<console::Console>::default(),
        PaneId::Log => Box::new(log::Log),
    }
}

/// A place that a pane can show, whatever its rows are at the time.
#[derive(Clone)]
pub enum Place {
    Source(Text),
    Output(OutputPosition),
}

/// What a pane wants done.
pub enum Effect {
    Run(Command),
    /// Set this breakpoint, or remove it if it is set.
    ToggleBreakpoint(Trigger),
    /// Open a viewer.
    View {
        title: String,
        text: String,
    },
    List(Query),
    /// Show this text in the source pane, and bring that into view.
    Show(Text),
    /// As `Show`, but leave the panes as they are.
    Preview(Text),
    /// Close the list, and go to this file in the source pane.
    OpenFile(Text),
    /// Go to a step, and show this text there.
    Visit(u64, Text),
    Cursor(Position),
    /// Let running ahead ask for what it waits for.
    Unblock,
    Say(String),
    /// The pane has done it by itself.
    Done,
}

impl Effect {
    fn go(wanted: Move) -> Self {
        Self::Run(Command::Move(wanted))
    }

    fn view(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self::View {
            title: title.into(),
            text: text.into(),
        }
    }

    /// What a verb means on a name, in any pane.
    fn for_name(verb: Verb, name: &str) -> Option<Self> {
        Some(match verb {
            Verb::BreakName => Self::ToggleBreakpoint(Trigger::Name(name.into())),
            Verb::Watch => Self::ToggleBreakpoint(Trigger::Watch(name.into())),
            Verb::History => Self::List(Query::History(name.into())),
            Verb::Calls => Self::List(Query::Calls(name.into())),
            Verb::Display => Self::Run(Command::Display(Some(name.into()))),
            _ => return None,
        })
    }

    /// What a verb means on a character that the run has written, in any pane.
    fn for_output(verb: Verb, position: OutputPosition) -> Option<Self> {
        match verb {
            Verb::Why | Verb::Open | Verb::Click => Some(Self::go(Move::Why(position))),
            Verb::Origin => Some(Self::List(Query::Origin(position))),
            _ => None,
        }
    }
}

/// What the viewport needs of a pane.
#[derive(Debug, Clone, Copy)]
pub struct Demand {
    pub width: usize,
    /// The rows, from the first, that should be there if the pane has that many.
    pub rows: usize,
}

pub trait Pane {
    fn title(&self) -> Cow<'_, str>;

    /// A few words for the top border.
    fn status(&self, _at: Position, _model: &Model) -> Option<String> {
        None
    }

    /// Catches up with a move of the run. It may say where the cursor belongs.
    fn refresh(&mut self, _model: &Model) -> Option<Position> {
        None
    }

    /// Called before each frame, so it must be quick if nothing has changed. It may move the
    /// cursor.
    fn update(&mut self, _model: &Model, _demand: Demand) -> Option<Position> {
        None
    }

    /// Does one slice of a long job. Returns whether there was any to do.
    fn work(&mut self, _debugger: &mut Debugger) -> bool {
        false
    }

    fn count(&self, model: &Model) -> usize;

    /// Whether there may be more rows than [`Pane::count`] says.
    fn is_partial(&self, _model: &Model) -> bool {
        false
    }

    /// A row below [`Pane::count`]. With an empty window, only its text and gutter width matter.
    fn row<'a>(&'a self, model: &'a Model, index: usize, window: Window) -> Row<'a>;

    /// The text whose lines are the rows, if there is one. It is quicker to search than the rows.
    fn text<'a>(&'a self, _model: &'a Model) -> Option<TextRows<'a>> {
        None
    }

    /// What to say when there are no rows.
    fn placeholder(&self) -> &str {
        ""
    }

    /// If not, the keys for up and down scroll.
    fn has_cursor(&self) -> bool {
        true
    }

    /// Whether the cursor is on one character, rather than on a whole row.
    fn has_columns(&self) -> bool {
        false
    }

    /// The verbs for the hint bar, the most useful first, each with its label.
    fn hints(&self) -> &[(Verb, &'static str)] {
        &[]
    }

    /// `None` if the verb means nothing at this position.
    fn respond(&mut self, _verb: Verb, _at: Position, _model: &Model) -> Option<Effect> {
        None
    }

    /// Keeps only the rows with this word, if that is what searching means here.
    fn filter(&mut self, _word: &str) -> bool {
        false
    }

    /// Turns to a place, if this pane can show it.
    fn show(&mut self, _place: &Place, _model: &Model) -> Option<Position> {
        None
    }

    /// The inverse of [`Pane::show`].
    fn place(&self, _at: Position, _model: &Model) -> Option<Place> {
        None
    }

    /// What the source and the output are linked by while the cursor is here.
    fn anchor(&self, _at: Position, _model: &Model) -> Option<Anchor> {
        None
    }
}
