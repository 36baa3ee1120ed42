//! Shows plugins' tabs. Input goes to the tab's helper, and the frames that come back are painted
//! here.
//!
//! [`TabViews`] holds a `TabView` (in `view`) for each tab. In each frame of the window, `input`
//! collects the tab's events, `input_batch` and `frame_schedule` decide what to send and when,
//! `displayed_frame` paints the latest response, and `commands` carries out the commands in it. A
//! tab that cannot be drawn shows an `error_page`.

mod accessibility;
mod activation;
mod commands;
mod displayed_frame;
mod dropped_files;
mod egui_memory;
mod error_page;
mod frame_schedule;
mod gestures;
mod input;
mod input_batch;
mod render_cache;
mod screen_reader;
mod screenshot;
mod textures;
mod view;

pub use activation::end_activation_on_input;
pub use screen_reader::install_screen_reader_fixes;

use crate::{FrameContext, OpenTab, TabKey, file_input, frames::PaintLoad};
use displayed_frame::DisplayedFrame;
use egui::Ui;
use error_page::TabError;
use std::{collections::HashMap, sync::Arc};
use tab_compose::Export;
use tab_host::host::Host;
use tab_protocol::input::InputEvent;
use view::TabView;

/// The views of all open plugin tabs.
#[derive(Default)]
pub struct TabViews {
    exports: HashMap<Arc<str>, Export>,
    views: HashMap<TabKey, TabView>,
    /// The tab that last had the keyboard because it was the active one.
    active: Option<TabKey>,
    /// Whether the active tab is a built-in page that this frame has shown.
    is_built_in_page_active: bool,
    /// The rectangles of the tabs on screen.
    rects: HashMap<TabKey, egui::Rect>,
    /// The load of the tabs that the last frame showed.
    load: PaintLoad,
}

impl TabViews {
    /// Sets the tabs that are available, and drops the instances whose export has been replaced.
    pub fn update(&mut self, exports: impl Iterator<Item = Export>) {
        self.exports = exports.map(|export| (export.part().clone(), export)).collect();
        self.views.retain(|key, view| {
            let Some(export) = self.exports.get(key.part.as_str()) else { return false };
            view.disconnect_if_replaced(export);
            true
        });
    }

    /// Starts creating the tab's instance, unless that has already started.
    pub fn prepare(&mut self, host: &Arc<Host>, key: &TabKey) {
        let Some(export) = self.exports.get(key.part.as_str()) else { return };
        self.views.entry(key.clone()).or_default().connect(host, export, key);
    }

    pub fn navigate(&mut self, key: TabKey, location: String) {
        self.views.entry(key).or_default().router.push(InputEvent::Navigate { location });
    }

    /// The title that the tab has given itself, if any.
    pub fn title(&self, key: &TabKey) -> Option<&str> {
        self.views.get(key)?.commands.title.as_deref()
    }

    /// Gives the keyboard back to the active tab.
    pub fn refocus(&mut self) {
        self.active = None;
    }

    pub fn is_drawn(&self, key: &TabKey) -> bool {
        self.views.get(key).is_some_and(|view| view.has_current_frame)
    }

    /// Shows the tab in all of `ui`. The active tab gets the keyboard when no other widget has it,
    /// and gets the files that are dropped outside every tab.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        frame_context: &mut FrameContext<'_>,
        tab: &OpenTab,
        is_active: bool,
    ) {
        self.prepare(frame_context.host, &tab.key);
        let just_activated = is_active && self.activate(ui, tab);
        let pointer = file_input::drop_position(ui);
        let under_pointer =
            self.rects.iter().find(|(_, rect)| pointer.is_some_and(|at| rect.contains(at)));
        let takes_files = match under_pointer {
            Some((key, _)) => *key == tab.key,
            None => is_active,
        };
        self.rects.insert(tab.key.clone(), ui.available_rect_before_wrap());
        let error = match self.views.get_mut(&tab.key).filter(|view| view.is_connected()) {
            Some(view) => {
                view.others = PaintLoad {
                    tabs: self.load.tabs.saturating_sub(1),
                    cost: (self.load.cost - view.displayed.cost).max(0.0),
                };
                view.show(
                    ui,
                    frame_context,
                    tab,
                    input::FocusState { is_active, just_activated, takes_files },
                )
            }
            None => Some(TabError::Missing),
        };
        if let Some(error) = error {
            // A hung tab may recover and continue from its last frame. After any other error, the
            // old frame must not appear briefly when the tab restarts.
            if !matches!(error, TabError::Hung(_))
                && let Some(view) = self.views.get_mut(&tab.key)
            {
                view.displayed = DisplayedFrame::default();
            }
            error.show(ui, frame_context, tab);
        }
    }

    /// Call this before a built-in page fills `ui`. Like a plugin's tab, the page gets the keyboard
    /// when it becomes active, and the Tab key then moves to its first control.
    pub fn begin_built_in_page(&mut self, ui: &Ui, tab: &OpenTab, is_active: bool) {
        let id = egui::Id::unique(("own page", &tab.key));
        let rect = ui.available_rect_before_wrap();
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
        let has_focus_inside =
            focused.is_some_and(|widget| rect.contains_rect(widget.rect) && widget.rect != rect);
        let page = ui.interact(rect, id, egui::Sense::focusable_noninteractive());
        accessibility::label_tab_node(ui, id, &tab.title);
        self.is_built_in_page_active |= is_active;
        if is_active && self.activate(ui, tab) && !has_focus_inside {
            page.request_focus();
        }
    }

    /// Records `tab` as the active tab, and returns whether that is a change. A tab behind a dialog
    /// cannot take the keyboard, so it is not recorded until the dialog closes.
    fn activate(&mut self, ui: &Ui, tab: &OpenTab) -> bool {
        input::allows_interaction(ui)
            && self.active.replace(tab.key.clone()).as_ref() != Some(&tab.key)
    }

    /// Whether egui should cull shapes in this frame. Call it before [`Self::end_frame`].
    ///
    /// To cull a mesh, egui visits each of its vertices. That is wasted on a tab's meshes, which its
    /// own egui has culled already. With large ones, it costs more than culling saves elsewhere.
    pub fn is_culling_worthwhile(&self) -> bool {
        const MAX_VERTICES: usize = 50_000;
        let shown_views = self.views.values().filter(|view| view.was_shown);
        shown_views.map(|view| view.displayed.vertex_count()).sum::<usize>() <= MAX_VERTICES
    }

    /// Call this last in every frame. It drops the views of closed tabs, and of Settings sections
    /// that are not visible.
    pub fn end_frame(&mut self, is_open: impl Fn(&TabKey) -> bool) {
        if !std::mem::take(&mut self.is_built_in_page_active) {
            self.active.take_if(|key| !self.views.get(key).is_some_and(|view| view.was_shown));
        }
        self.rects.retain(|key, _| self.views.get(key).is_some_and(|view| view.was_shown));
        let shown_views = || self.views.values().filter(|view| view.was_shown);
        self.load = PaintLoad {
            tabs: shown_views().count(),
            cost: shown_views().map(|view| view.displayed.cost).sum(),
        };
        self.views.retain(|key, view| {
            let was_shown = std::mem::take(&mut view.was_shown);
            if !was_shown {
                view.router.hide();
            }
            was_shown || is_open(key)
        });
    }
}
