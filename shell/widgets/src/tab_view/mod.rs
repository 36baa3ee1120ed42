//! Shows plugins' tabs: input goes to the helper, and its frames are painted here.

mod accessibility;
mod announcements;
mod displayed_frame;
mod drops;
mod error_page;
mod gestures;
mod input;
mod memory;
mod render_cache;
mod requests;
mod screenshot;
mod textures;
mod view;

pub use announcements::adapt_to_desktop;

use crate::{FrameContext, OpenTab, TabKey};
use displayed_frame::DisplayedFrame;
use egui::Ui;
use error_page::TabError;
use std::{collections::HashMap, sync::Arc};
use tab_compose::Export;
use tab_host::host::Host;
use tab_protocol::input::InputEvent;
use view::TabView;

#[derive(Default)]
pub struct TabViews {
    exports: HashMap<Arc<str>, Export>,
    views: HashMap<TabKey, TabView>,
    /// The tab that last had the keyboard because it was the active one.
    active: Option<TabKey>,
    /// That is one of the window's own pages, and this frame has shown it.
    own_page_is_active: bool,
    /// Of the tabs on screen.
    places: HashMap<TabKey, egui::Rect>,
    /// How many tabs the last frame showed, and what they cost.
    load: (usize, f32),
}

impl TabViews {
    /// Takes in the tabs there are now, and lets go of instances that have been replaced.
    pub fn update(&mut self, exports: impl Iterator<Item = Export>) {
        self.exports = exports.map(|export| (export.part().clone(), export)).collect();
        self.views.retain(|key, view| {
            let Some(export) = self.exports.get(key.part.as_str()) else { return false };
            view.unlink_unless(export);
            true
        });
    }

    /// Starts creating the tab, unless that has been done.
    pub fn prepare(&mut self, host: &Arc<Host>, key: &TabKey) {
        let Some(export) = self.exports.get(key.part.as_str()) else { return };
        self.views.entry(key.clone()).or_default().link(host, export, key);
    }

    pub fn navigate(&mut self, key: TabKey, location: String) {
        self.views.entry(key).or_default().router.push(InputEvent::Navigate { location });
    }

    /// What the tab has renamed itself to.
    pub fn title(&self, key: &TabKey) -> Option<&str> {
        self.views.get(key)?.requests.title.as_deref()
    }

    /// Gives the keyboard back to the active tab.
    pub fn refocus(&mut self) {
        self.active = None;
    }

    pub fn is_drawn(&self, key: &TabKey) -> bool {
        self.views.get(key).is_some_and(|view| view.picture_is_current)
    }

    /// Fills `ui`. The active tab gets the keyboard when nothing else has it, and the files that
    /// are dropped on no tab.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        pass: &mut FrameContext<'_>,
        tab: &OpenTab,
        is_active: bool,
    ) {
        self.prepare(pass.host, &tab.key);
        let activated = is_active && self.activate(ui, tab);
        let pointer = crate::file_input::drop_position(ui);
        let under_pointer =
            self.places.iter().find(|(_, place)| pointer.is_some_and(|at| place.contains(at)));
        let takes_files = under_pointer.map_or(is_active, |(key, _)| *key == tab.key);
        self.places.insert(tab.key.clone(), ui.available_rect_before_wrap());
        let trouble = match self.views.get_mut(&tab.key).filter(|view| view.is_linked()) {
            Some(view) => {
                view.others =
                    (self.load.0.saturating_sub(1), (self.load.1 - view.picture.cost).max(0.0));
                view.show(ui, pass, tab, input::FocusState { is_active, activated, takes_files })
            }
            None => Some(TabError::Absent),
        };
        if let Some(trouble) = trouble {
            // Only a hung tab may go on from its picture. Any other must not flash by after a restart.
            if let Some(view) =
                self.views.get_mut(&tab.key).filter(|_| !matches!(trouble, TabError::Hung(_)))
            {
                view.picture = DisplayedFrame::default();
            }
            trouble.show(ui, pass, tab);
        }
    }

    /// Call it before one of the window's own pages fills `ui`. Like a plugin's, the page gets the
    /// keyboard when it becomes the active tab, and Tab goes on to its first control.
    pub fn begin_own_page(&mut self, ui: &Ui, tab: &OpenTab, is_active: bool) {
        let (id, rect) =
            (egui::Id::unique(("own page", &tab.key)), ui.available_rect_before_wrap());
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
        let has_focus_inside =
            focused.is_some_and(|widget| rect.contains_rect(widget.rect) && widget.rect != rect);
        let page = ui.interact(rect, id, egui::Sense::focusable_noninteractive());
        accessibility::describe(ui, id, &tab.title);
        self.own_page_is_active |= is_active;
        if is_active && self.activate(ui, tab) && !has_focus_inside {
            page.request_focus();
        }
    }

    /// Whether it has just become the active tab. Behind a dialog it could not take the keyboard,
    /// and so it waits.
    fn activate(&mut self, ui: &Ui, tab: &OpenTab) -> bool {
        input::is_reachable(ui) && self.active.replace(tab.key.clone()).as_ref() != Some(&tab.key)
    }

    /// Drops the views of closed tabs, and those of Settings sections that are out of sight.
    pub fn end_frame(&mut self, is_open: impl Fn(&TabKey) -> bool) {
        if !std::mem::take(&mut self.own_page_is_active) {
            self.active.take_if(|key| !self.views.get(key).is_some_and(|view| view.shown));
        }
        self.places.retain(|key, _| self.views.get(key).is_some_and(|view| view.shown));
        let shown = || self.views.values().filter(|view| view.shown);
        self.load = (shown().count(), shown().map(|view| view.picture.cost).sum());
        self.views.retain(|key, view| {
            let shown = std::mem::take(&mut view.shown);
            if !shown {
                view.router.hide();
            }
            shown || is_open(key)
        });
    }
}
