//! The panes together: which of them are in view, where, and which has the focus.

use std::rc::Rc;

use ratatui::layout::{Constraint, Margin, Position as Point, Rect};

use super::cells;
use super::layout::{self, Needs, PaneId};
use super::model::Model;
use super::panel::Panel;
use super::panes::{self, List, Viewer};
use super::theme::Theme;
use crate::debugger::{Debugger, Reason};
use crate::engine::{Channel, StepKind};

const MAX_VIEWER_WIDTH: u16 = 110;

/// A bordered part of the screen, which shows one of its tabs.
pub struct Slot {
    pub area: Rect,
    pub shown: PaneId,
    /// Those that fit in the top border.
    pub tabs: Vec<Tab>,
}

pub struct Tab {
    pub id: PaneId,
    pub label: String,
    pub area: Rect,
}

impl Slot {
    pub fn inner(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }
}

pub struct Workspace {
    /// In the order of [`PaneId::ALL`].
    panels: Vec<Panel>,
    /// The panes that have a tab, the most recently used first.
    recent: Vec<PaneId>,
    focus: PaneId,
    /// Where the focus goes when the list is closed.
    focus_before_list: PaneId,
    /// A pane that this stop brings forward.
    suggested: Option<PaneId>,
    pub is_zoomed: bool,
    /// It covers the panes, and takes their keys.
    viewer: Option<Panel>,
    slots: Vec<Slot>,
    body: Rect,
}

impl Workspace {
    pub fn new(model: &Model, theme: &Rc<Theme>) -> Self {
        use PaneId::*;
        let mut workspace = Self {
            panels: Vec::new(),
            recent: vec![
                Source, Output, Calls, Profile, Stack, Variables, Names, Match, Loop, Breaks,
                Console,
            ],
            focus: Source,
            focus_before_list: Source,
            suggested: None,
            is_zoomed: false,
            viewer: None,
            slots: Vec::new(),
            body: Rect::ZERO,
        };
        workspace.reset(model, theme);
        workspace
    }

    /// Replaces the panes by new ones, as a reload requires.
    pub fn reset(&mut self, model: &Model, theme: &Rc<Theme>) {
        self.close_list();
        let create = |id| Panel::new(panes::create(id, model, theme));
        self.panels = PaneId::ALL.map(create).into();
    }

    pub fn panel(&self, id: PaneId) -> &Panel {
        &self.panels[id as usize]
    }

    pub fn panel_mut(&mut self, id: PaneId) -> &mut Panel {
        &mut self.panels[id as usize]
    }

    pub fn focus(&self) -> PaneId {
        self.focus
    }

    /// The panel that keys go to.
    pub fn active(&mut self) -> &mut Panel {
        let focused = &mut self.panels[self.focus as usize];
        self.viewer.as_mut().unwrap_or(focused)
    }

    pub fn set_focus(&mut self, id: PaneId) {
        self.viewer = None;
        self.bring_forward(id);
        self.focus = id;
        if id != PaneId::List {
            self.focus_before_list = id;
        }
    }

    /// The pane that is this many places after the focused one.
    pub fn neighbour(&self, distance: isize) -> PaneId {
        let mut tabs = self.recent.clone();
        tabs.sort_by_key(|&id| id as usize);
        let here = tabs.iter().position(|&id| id == self.focus).unwrap_or(0);
        tabs[(here + tabs.len()).saturating_add_signed(distance) % tabs.len()]
    }

    /// Gives a pane a tab, and makes its slot show it unless the focus is there.
    pub fn bring_forward(&mut self, id: PaneId) {
        self.recent.retain(|&other| other != id);
        self.recent.insert(0, id);
        let shares_slot = |other: &mut PaneId| {
            let mut slots = self.slots.iter();
            slots.any(|slot| slot.shown == *other && slot.tabs.iter().any(|tab| tab.id == id))
        };
        self.suggested.take_if(shares_slot);
    }

    /// Brings a pane into view. Where only one pane is shown, that takes the focus.
    pub fn reveal(&mut self, id: PaneId) {
        match self.slots.len() {
            _ if self.is_visible(id) => {}
            1 => self.set_focus(id),
            _ => self.bring_forward(id),
        }
    }

    pub fn has_tab(&self, id: PaneId) -> bool {
        self.recent.contains(&id)
    }

    pub fn is_visible(&self, id: PaneId) -> bool {
        self.slots.iter().any(|slot| slot.shown == id)
    }

    /// Brings forward the pane that explains this stop, if there is one.
    pub fn suggest_for_stop(&mut self, model: &Model) {
        let view = model.view();
        let step = view.step_info();
        let is_about_match = step.kind == Some(StepKind::Match) || step.error.is_some();
        self.suggested = match view.stop().reason {
            Reason::Loop(_) => Some(PaneId::Loop),
            _ if is_about_match && !view.matches(1).is_empty() => Some(PaneId::Match),
            _ => None,
        };
    }

    pub fn open_list(&mut self, list: List) {
        *self.panel_mut(PaneId::List) = Panel::new(Box::new(list));
        self.set_focus(PaneId::List);
    }

    pub fn close_list(&mut self) {
        if self.has_tab(PaneId::List) {
            *self.panel_mut(PaneId::List) = Panel::new(Box::<List>::default());
            self.recent.retain(|&id| id != PaneId::List);
        }
        if self.focus == PaneId::List {
            self.focus = self.focus_before_list;
        }
    }

    pub fn viewer(&self) -> Option<&Panel> {
        self.viewer.as_ref()
    }

    pub fn open_viewer(&mut self, viewer: Viewer) {
        self.viewer = Some(Panel::new(Box::new(viewer)));
    }

    /// Returns whether one was open.
    pub fn close_viewer(&mut self) -> bool {
        self.viewer.take().is_some()
    }

    pub fn viewer_area(&self) -> Rect {
        self.body
            .centered_horizontally(Constraint::Max(MAX_VIEWER_WIDTH))
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn slot_at(&self, point: Point) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.inner().contains(point))
    }

    pub fn tab_at(&self, point: Point) -> Option<PaneId> {
        let mut tabs = self.slots.iter().flat_map(|slot| &slot.tabs);
        Some(tabs.find(|tab| tab.area.contains(point))?.id)
    }

    /// Does one slice for a pane in view. Returns whether any had work to do.
    pub fn work(&mut self, debugger: &mut Debugger) -> bool {
        let mut shown = self.slots.iter().map(|slot| slot.shown);
        shown.any(|id| self.panels[id as usize].pane.work(debugger))
    }

    /// Lays the panes out, and brings those in view up to date.
    pub fn prepare(&mut self, body: Rect, model: &Model) {
        self.add_tabs(model);
        let ranking: Vec<PaneId> = [self.focus]
            .into_iter()
            .chain(self.suggested)
            .chain(self.recent.iter().copied())
            .collect();
        let view = model.view();
        let needs = Needs {
            ranking: &ranking,
            is_zoomed: self.is_zoomed,
            has_messages: !view.whole_output(Channel::Console).text.is_empty()
                || !view.console_entries().is_empty()
                || !model.log().is_empty(),
        };
        self.body = body;
        self.slots.clear();
        for (mut ids, area) in layout::arrange(body, &needs) {
            ids.retain(|&id| self.has_tab(id));
            let shown = needs.first_of(&ids).unwrap_or(self.focus);
            let size = area.inner(Margin::new(1, 1)).as_size();
            self.panel_mut(shown).prepare(model, size);
            let tabs = self.lay_out_tabs(ids, shown, area);
            self.slots.push(Slot { area, shown, tabs });
        }
        let size = self.viewer_area().inner(Margin::new(1, 1)).as_size();
        if let Some(viewer) = &mut self.viewer {
            viewer.prepare(model, size);
        }
    }

    /// The panes that few runs need get a tab when they first have something to show.
    fn add_tabs(&mut self, model: &Model) {
        let view = model.view();
        for id in PaneId::ALL {
            match (id, id.channel()) {
                _ if self.has_tab(id) => {}
                (PaneId::Rescan, _) if !view.pending_input(1).is_empty() => self.bring_forward(id),
                (PaneId::Diversions, _) if !view.diversions().is_empty() => self.recent.push(id),
                (_, Some(own)) if !view.whole_output(own).text.is_empty() => self.recent.push(id),
                _ => {}
            }
        }
    }

    /// With little room the tabs move closer, and then the last ones are left out.
    fn lay_out_tabs(&self, mut ids: Vec<PaneId>, shown: PaneId, area: Rect) -> Vec<Tab> {
        let title = |id: PaneId| self.panel(id).pane.title();
        let width = |ids: &[PaneId], padding: usize| -> usize {
            let widths = ids.iter().map(|&id| cells::width(&title(id)) + padding);
            widths.sum()
        };
        let mut rest = area.inner(Margin::new(1, 0));
        rest.height = rest.height.min(1);
        let is_padded = width(&ids, 2) <= rest.width.into();
        while width(&ids, 1) >= rest.width.into()
            && let Some(last) = ids.iter().rposition(|&id| id != shown)
        {
            ids.remove(last);
        }
        let tab = |&id: &PaneId| {
            let is_closed = is_padded || ids.last() == Some(&id);
            let label = format!(" {}{}", title(id), if is_closed { " " } else { "" });
            let width = cells::width(&label).min(rest.width.into()) as u16;
            let area = Rect { width, ..rest };
            (rest.x, rest.width) = (rest.x + width, rest.width - width);
            Tab { id, label, area }
        };
        ids.iter().map(tab).collect()
    }
}
