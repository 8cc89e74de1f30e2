//! Where the panes go. Several panes may share a slot, as its tabs. Neighbouring slots share a border.

use ratatui::layout::{Constraint, Layout, Margin, Rect, Spacing};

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
    let slot = |tabs: &'static [PaneId], area: Rect| Slot { tabs, area };
    if needs.is_zoomed || body.width < SMALLEST.0 || body.height < SMALLEST.1 {
        return vec![slot(std::slice::from_ref(&PaneId::ALL[needs.focus as usize]), body)];
    }
    let folded = Constraint::Length(2);
    let console = if needs.has_console || needs.focus == Console { Constraint::Fill(3) } else { folded };
    let is_survey = matches!(needs.focus, Calls | Profile);
    let fill = Constraint::Fill;
    if body.width < TWO_COLUMNS {
        let [source, rest] = rows(body, [fill(if is_survey { 7 } else { 10 }), fill(12)]);
        let [left, right] = columns(rest, [fill(if is_survey { 2 } else { 1 }), fill(1)]);
        let [stack, results] = rows(left, [fill(if is_survey { 3 } else { 7 }), fill(if is_survey { 10 } else { 6 })]);
        let [details, console] =
            rows(right, [fill(6), if needs.shows_match && needs.focus != Console { folded } else { console }]);
        return vec![
            slot(&[Source], source),
            slot(&[Stack], stack),
            slot(RESULTS, results),
            slot(DETAILS, details),
            slot(&[Console], console),
        ];
    }
    let shares = if is_survey { [fill(2), fill(3)] } else { [fill(3), fill(2)] };
    if body.width < THREE_COLUMNS {
        let [left, right] = columns(body, [fill(3), fill(2)]);
        let [source, results] = rows(left, shares);
        let [stack, details, console] = rows(right, [fill(5), fill(if needs.shows_match { 10 } else { 7 }), console]);
        return vec![
            slot(&[Source], source),
            slot(RESULTS, results),
            slot(&[Stack], stack),
            slot(DETAILS, details),
            slot(&[Console], console),
        ];
    }
    let [left, middle, right] = columns(body, [fill(9), fill(5), fill(5)]);
    let [source, results] = rows(left, shares);
    let [stack, variables] = rows(middle, [fill(1), fill(1)]);
    let [explanation, names, console] = rows(right, [fill(4), fill(3), fill(3)]);
    vec![
        slot(&[Source], source),
        slot(RESULTS, results),
        slot(&[Stack], stack),
        slot(&[Variables], variables),
        slot(&[Match, Loop], explanation),
        slot(&[Names, Breaks], names),
        slot(&[Console], console),
    ]
}

fn rows<const N: usize>(area: Rect, shares: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(shares).spacing(Spacing::Overlap(1)).areas(area)
}

fn columns<const N: usize>(area: Rect, shares: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(shares).spacing(Spacing::Overlap(1)).areas(area)
}
