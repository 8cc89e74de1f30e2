//! Where the panes go. Several panes may share a slot, as its tabs. Adjacent slots share a border.

use ratatui::layout::Constraint::{self, Fill};
use ratatui::layout::{Layout, Rect, Size, Spacing};

use crate::engine::Channel;
use PaneId::*;

/// Below this size, only the focused pane is shown.
const MIN_SIZE: Size = Size::new(40, 14);
/// From this width, the source and the output stand side by side.
const SIDE_BY_SIDE: u16 = 120;
/// From this width, the variables have a slot of their own.
const THREE_COLUMNS: u16 = 150;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PaneId {
    Source,
    Output,
    Stream2,
    Stream3,
    Stream4,
    Diversions,
    Calls,
    Profile,
    List,
    Stack,
    Variables,
    Rescan,
    Names,
    Match,
    Loop,
    Breaks,
    Console,
    Log,
}

const RESULTS: &[PaneId] = &[
    Output, Stream2, Stream3, Stream4, Diversions, Calls, Profile,
];
const DETAILS: &[PaneId] = &[Variables, Rescan, Names, Match, Loop, Breaks];
const MESSAGES: &[PaneId] = &[Console, Log];

impl PaneId {
    /// In the order of their declaration, which is the order in which Tab visits them.
    pub const ALL: [Self; 18] = [
        Source, Output, Stream2, Stream3, Stream4, Diversions, Calls, Profile, List, Stack,
        Variables, Rescan, Names, Match, Loop, Breaks, Console, Log,
    ];

    /// The channel whose text the pane shows.
    pub fn channel(self) -> Option<Channel> {
        match self {
            Output => Some(Channel::Output),
            Stream2 => Some(Channel::Stream(2)),
            Stream3 => Some(Channel::Stream(3)),
            Stream4 => Some(Channel::Stream(4)),
            Console => Some(Channel::Console),
            _ => None,
        }
    }

    pub fn of_channel(channel: Channel) -> Self {
        let mut all = Self::ALL.into_iter();
        all.find(|id| id.channel() == Some(channel))
            .unwrap_or(Output)
    }
}

/// What the arrangement depends on.
pub struct Needs<'a> {
    /// The panes in the order in which they are wanted. The first has the focus.
    pub ranking: &'a [PaneId],
    pub is_zoomed: bool,
    /// Whether the console or the log has anything to show.
    pub has_messages: bool,
}

impl Needs<'_> {
    /// The tab that a slot shows.
    pub fn first_of(&self, tabs: &[PaneId]) -> Option<PaneId> {
        self.ranking.iter().copied().find(|id| tabs.contains(id))
    }
}

/// The tabs of each slot, and its area with the border.
type Slots = Vec<(Vec<PaneId>, Rect)>;

pub fn arrange(body: Rect, needs: &Needs<'_>) -> Slots {
    if needs.is_zoomed || body.width < MIN_SIZE.width || body.height < MIN_SIZE.height {
        vec![(vec![needs.ranking[0]], body)]
    } else if body.width < SIDE_BY_SIDE {
        narrow(body, needs)
    } else {
        wide(body, needs)
    }
}

/// The source and the output have the whole width, since their lines are the longest.
fn narrow(body: Rect, needs: &Needs<'_>) -> Slots {
    let (focus, all_results) = (needs.ranking[0], [RESULTS, MESSAGES].concat());
    if matches!(focus, Calls | Profile) {
        let [source, results] = rows(body, [Fill(1), Fill(2)]);
        return vec![(vec![Source], source), (all_results, results)];
    }
    if needs.first_of(&[DETAILS, &[Stack, List]].concat()) == Some(List) {
        let [source, results, list] = rows(body, [Fill(8), Fill(5), Fill(10)]);
        return vec![
            (vec![Source], source),
            (all_results, results),
            (vec![List], list),
        ];
    }
    let [source, rest] = rows(body, [Fill(9), Fill(13)]);
    let mut slots = vec![(vec![Source], source)];
    let needs_height = matches!(needs.first_of(DETAILS), Some(Match | Loop | Rescan));
    if needs_height && focus.channel().is_none() {
        let [left, details] = columns(rest, [Fill(1), Fill(1)]);
        let [results, stack] = rows(left, [Fill(1), Fill(1)]);
        slots.extend([
            (all_results, results),
            (vec![Stack], stack),
            (DETAILS.into(), details),
        ]);
        return slots;
    }
    let [middle, bottom] = rows(rest, [Fill(1), Fill(1)]);
    let [stack, details] = columns(bottom, [Fill(1), Fill(1)]);
    slots.extend(results(middle, columns(middle, [Fill(1); 2]), needs));
    slots.extend([(vec![Stack], stack), (DETAILS.into(), details)]);
    slots
}

fn wide(body: Rect, needs: &Needs<'_>) -> Slots {
    let [top, bottom] = rows(body, [Fill(3), Fill(2)]);
    let [source, right] = columns(top, [Fill(1), Fill(1)]);
    let mut slots = vec![(vec![Source], source)];
    slots.extend(results(right, rows(right, [Fill(3), Fill(1)]), needs));
    let [left, right] = columns(bottom, [Fill(1), Fill(1)]);
    if needs.ranking.contains(&List) {
        let [list, rest] = columns(bottom, [Fill(2), Fill(1)]);
        let [stack, details] = rows(rest, [Fill(1), Fill(1)]);
        slots.extend([
            (vec![List], list),
            (vec![Stack], stack),
            (DETAILS.into(), details),
        ]);
    } else if body.width < THREE_COLUMNS {
        slots.extend([(vec![Stack], left), (DETAILS.into(), right)]);
    } else {
        let [stack, variables, details] = columns(bottom, [Fill(1); 3]);
        slots.extend([
            (vec![Stack], stack),
            (vec![Variables], variables),
            (DETAILS[1..].into(), details),
        ]);
    }
    slots
}

/// The console gets a part of the area if it has anything to show, and is a tab otherwise.
fn results(area: Rect, [results, messages]: [Rect; 2], needs: &Needs<'_>) -> Slots {
    if needs.has_messages {
        vec![(RESULTS.into(), results), (MESSAGES.into(), messages)]
    } else {
        vec![([RESULTS, MESSAGES].concat(), area)]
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
