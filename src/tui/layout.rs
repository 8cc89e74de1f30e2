//! Where the panes go. Several panes may share a slot, as its tabs. Neighbouring slots share a border.

use ratatui::layout::Constraint::{self, Fill, Length};
use ratatui::layout::{Layout, Margin, Rect, Spacing};

use super::panes::PaneId::{self, *};

/// Below this size, only the focused pane is shown.
const SMALLEST: (u16, u16) = (40, 14);
/// The widths from which the source has a column of its own, and from which there are three columns.
const TWO_COLUMNS: u16 = 110;
const THREE_COLUMNS: u16 = 150;

const RESULTS: &[PaneId] = &[Output, Calls, Profile];
const DETAILS: &[PaneId] = &[Variables, Names, Match, Loop, Breaks];

#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub tabs: &'static [PaneId],
    /// With its border.
    pub area: Rect,
}

impl Slot {
    pub fn inner(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }
}

/// What the shares of the slots depend on.
#[derive(Debug, Clone, Copy)]
pub struct Needs {
    pub focus: PaneId,
    pub is_zoomed: bool,
    pub has_console: bool,
    /// Whether the match is in view, which takes more rows than a list of variables.
    pub shows_match: bool,
}

pub fn arrange(body: Rect, needs: Needs) -> Vec<Slot> {
    let slots = if needs.is_zoomed || body.width < SMALLEST.0 || body.height < SMALLEST.1 {
        vec![(
            std::slice::from_ref(&PaneId::ALL[needs.focus as usize]),
            body,
        )]
    } else if body.width < TWO_COLUMNS {
        narrow(body, needs)
    } else if body.width < THREE_COLUMNS {
        two_columns(body, needs)
    } else {
        three_columns(body, needs)
    };
    slots
        .into_iter()
        .map(|(tabs, area)| Slot { tabs, area })
        .collect()
}

type Slots = Vec<(&'static [PaneId], Rect)>;

/// The source has the whole width, since its lines are the longest.
fn narrow(body: Rect, needs: Needs) -> Slots {
    if needs.is_surveying() {
        let [source, results] = rows(body, [Fill(1), Fill(2)]);
        return vec![(&[Source], source), (RESULTS, results)];
    }
    let [source, rest] = rows(body, [Fill(5), Fill(6)]);
    let [left, right] = columns(rest, [Fill(1), Fill(1)]);
    let [stack, results] = rows(left, [Fill(7), Fill(6)]);
    let [details, console] = rows(
        right,
        [
            Fill(6),
            Needs {
                has_console: needs.has_console && !needs.shows_match,
                ..needs
            }
            .console(),
        ],
    );
    vec![
        (&[Source], source),
        (&[Stack], stack),
        (RESULTS, results),
        (DETAILS, details),
        (&[Console], console),
    ]
}

fn two_columns(body: Rect, needs: Needs) -> Slots {
    let [left, right] = columns(body, [Fill(3), Fill(2)]);
    let [source, results] = rows(left, needs.source_and_results());
    let [stack, details, console] = rows(right, [Fill(5), Fill(7), needs.console()]);
    vec![
        (&[Source], source),
        (RESULTS, results),
        (&[Stack], stack),
        (DETAILS, details),
        (&[Console], console),
    ]
}

fn three_columns(body: Rect, needs: Needs) -> Slots {
    let [left, middle, right] = columns(body, [Fill(9), Fill(5), Fill(5)]);
    let [source, results] = rows(left, needs.source_and_results());
    let [stack, variables] = rows(middle, [Fill(1), Fill(1)]);
    let [explanation, names, console] = rows(right, [Fill(4), Fill(3), Fill(3)]);
    vec![
        (&[Source], source),
        (RESULTS, results),
        (&[Stack], stack),
        (&[Variables], variables),
        (&[Match, Loop], explanation),
        (&[Names, Breaks], names),
        (&[Console], console),
    ]
}

impl Needs {
    fn is_surveying(self) -> bool {
        matches!(self.focus, Calls | Profile)
    }

    fn source_and_results(self) -> [Constraint; 2] {
        if self.is_surveying() {
            [Fill(2), Fill(3)]
        } else {
            [Fill(3), Fill(2)]
        }
    }

    /// A console that has nothing to show is only its title.
    fn console(self) -> Constraint {
        if self.has_console || self.focus == Console {
            Fill(3)
        } else {
            Length(2)
        }
    }
}

fn rows<const N: usize>(area: Rect, shares: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(shares)
        .spacing(Spacing::Overlap(1))
        .areas(area)
}

fn columns<const N: usize>(area: Rect, shares: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(shares)
        .spacing(Spacing::Overlap(1))
        .areas(area)
}
