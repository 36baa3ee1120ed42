//! Keeps the widgets' state in step with the host, and carries out the user's actions.

use super::{TabInfo, colors, tab_info::key_of};
use crate::{
    FrameContext, Graphics, Intent, SnapshotCache, TabKey,
    dialogs::Dialogs,
    inspector::{Inspector, TabPresence},
    plugin_actions,
    tab_view::{self, TabViews},
    toasts::Toasts,
};
use egui::{Context, Ui};
use std::{collections::HashSet, time::Duration};
use tab_host::{
    Host,
    composition::{TabKind, find_tab, tabs_import},
    host::from_index::updates,
    ids::{INSPECTOR_PAGE, PLUGINS_PAGE},
    ui_queue::UiRequest,
};
use tab_sdk::theme;

const DEFAULT_FRAME_BUDGET: Duration = Duration::from_millis(5);

/// A change to the app's layout that the user or a plugin has asked for. The app may ignore it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Bring the tab with this id into view.
    ShowTab(String),
    /// Stop showing the tab with this id, and call [`PluginUi::close_tab`].
    CloseTab(String),
    /// Show [`PluginUi::plugins_page`].
    ShowPluginsPage,
    /// Show [`PluginUi::inspector`].
    ShowInspector,
}

/// The state of the widgets.
pub(super) struct Views {
    pub tabs: TabViews,
    pub inspector: Inspector,
    dialogs: Dialogs,
    toasts: Toasts,
}

/// The pages that a frame has shown.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct ShownPages {
    pub inspector: bool,
    pub plugins_page: bool,
}

/// A [`Host`], and everything that a window needs in order to show its plugins.
///
/// Add its widgets anywhere, and then call [`Self::finish_frame`], in every frame. Plugins take
/// their colours from the `Visuals` of the `Ui` that they are in.
pub struct PluginUi {
    views: Views,
    tabs: Vec<TabInfo>,
    /// The tabs that have been shown and not closed. They keep running while they are hidden.
    pub(super) open_tabs: HashSet<TabKey>,
    pub(super) shown: ShownPages,
    shown_before: ShownPages,
    snapshots: SnapshotCache,
    intents: Vec<Intent>,
    frame_budget: Duration,
    /// What is left of the budget in this frame, or `None` between frames.
    remaining_budget: Option<Duration>,
    graphics: Graphics,
    shows_notifications: bool,
    is_attached: bool,
    // It is declared last, so that the tabs close before their plugins stop.
    host: Host,
}

impl PluginUi {
    /// Takes over `host`. It does not wait for the host to find its plugins.
    pub fn new(host: Host) -> Self {
        let mut inspector = Inspector::new(false);
        inspector.is_movable = false;
        let mut plugins = Self {
            views: Views {
                tabs: TabViews::default(),
                inspector,
                dialogs: Dialogs::default(),
                toasts: Toasts::default(),
            },
            tabs: Vec::new(),
            open_tabs: HashSet::new(),
            shown: ShownPages::default(),
            shown_before: ShownPages::default(),
            snapshots: SnapshotCache::new(host.inner()),
            intents: Vec::new(),
            frame_budget: DEFAULT_FRAME_BUDGET,
            remaining_budget: None,
            graphics: Graphics::default(),
            shows_notifications: true,
            is_attached: false,
            host,
        };
        plugins.list_tabs();
        plugins
    }

    /// Sets the longest that one frame waits for all tabs together. The default is 5 ms.
    ///
    /// A tab that takes longer keeps its previous picture until a later frame.
    pub fn with_frame_budget(mut self, budget: Duration) -> Self {
        self.frame_budget = budget;
        self
    }

    /// Says whether the window is painted by a graphics card, which lets a tab paint much more.
    /// By default a tab is limited to what software rendering can paint without a stall.
    pub fn with_graphics_card(mut self, has_graphics_card: bool) -> Self {
        self.graphics.has_graphics_card = has_graphics_card;
        self
    }

    /// Shows no notifications, for an app that shows each `HostEvent::Notification` itself.
    pub fn without_notifications(mut self) -> Self {
        self.shows_notifications = false;
        self
    }

    /// The host, for its services and its list of plugins.
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// The tabs of every enabled plugin, in the order that the plugins ask for.
    pub fn tabs(&mut self) -> Vec<TabInfo> {
        self.sync_with_host();
        self.tabs.clone()
    }

    /// Saves and ends the tab with this id, once it is not shown. A hidden tab otherwise stays alive.
    pub fn close_tab(&mut self, id: &str) {
        self.open_tabs.remove(&key_of(id));
    }

    /// Shows dialogs and notifications, and carries out what the user has asked for. Call it once
    /// in every frame, after the widgets.
    pub fn finish_frame(&mut self, context: &Context) -> Vec<Request> {
        self.begin_frame(context);
        self.take_host_requests();
        colors::from_visuals(&context.global_style().visuals).store(context);
        let shows_notifications = self.shows_notifications;
        self.with_frame_context(|views, frame| {
            if shows_notifications {
                views.toasts.show(context, context.content_rect().right_bottom(), frame);
            }
            views.dialogs.show(context, frame);
        });

        let intents = std::mem::take(&mut self.intents);
        if !intents.is_empty() || self.shown != self.shown_before {
            context.request_repaint();
        }
        let requests = intents.into_iter().filter_map(|intent| self.carry_out(intent)).collect();
        self.views.tabs.end_frame(|key| self.open_tabs.contains(key));
        self.shown_before = std::mem::take(&mut self.shown);
        self.remaining_budget = None;
        requests
    }

    /// Draws one of the widgets, in the colours of `ui`.
    pub(super) fn draw(
        &mut self,
        ui: &mut Ui,
        widget: impl FnOnce(&mut Ui, &mut Views, &mut FrameContext<'_>),
    ) {
        self.begin_frame(ui);
        colors::from_visuals(ui.visuals()).store(ui);
        self.with_frame_context(|views, frame| widget(ui, views, frame));
    }

    fn with_frame_context(&mut self, draw: impl FnOnce(&mut Views, &mut FrameContext<'_>)) {
        let mut frame = FrameContext {
            host: self.host.inner(),
            snapshot: self.snapshots.get(),
            intents: std::mem::take(&mut self.intents),
            wait_budget: self.remaining_budget.unwrap_or_default(),
            graphics: self.graphics,
        };
        draw(&mut self.views, &mut frame);
        self.intents = frame.intents;
        self.remaining_budget = Some(frame.wait_budget);
    }

    /// Does nothing if this frame has already begun.
    fn begin_frame(&mut self, context: &Context) {
        if self.remaining_budget.is_some() {
            return;
        }
        self.remaining_budget = Some(self.frame_budget);
        if !std::mem::replace(&mut self.is_attached, true) {
            let window = context.clone();
            self.host.attach_window(move |delay| window.request_repaint_after(delay));
            updates::start_checks(self.host.inner());
            // The host may have changed since `tabs` was called, with no window to wake.
            context.request_repaint();
        }
        // The app may replace its fonts at any time. Adding a font that is there does nothing.
        theme::add_named_fonts(context);
        tab_view::end_activation_on_input(context, self.host.inner());
        let inspector =
            if self.shown_before.inspector { TabPresence::Visible } else { TabPresence::Closed };
        self.views.inspector.begin_frame(context, self.host.inner(), inspector);
        self.sync_with_host();
    }

    fn sync_with_host(&mut self) {
        let host = self.host.inner();
        let is_revised = if self.shown_before == ShownPages::default() {
            self.snapshots.follow_plugins(host)
        } else {
            self.snapshots.follow_instances(host)
        };
        if is_revised {
            self.list_tabs();
        }
    }

    fn list_tabs(&mut self) {
        self.tabs = TabInfo::all(self.snapshots.get());
        let exports = self.host.inner().container().exports(&tabs_import(TabKind::Tab));
        self.views.tabs.update(exports.into_iter());
    }

    fn take_host_requests(&mut self) {
        let host = self.host.inner();
        for request in host.ui_queue().take_requests() {
            match request {
                UiRequest::Open { tab, location } => {
                    self.intents.push(Intent::Open { tab, location });
                }
                // The app lists every tab already, and the user has not asked to see this one.
                UiRequest::OpenInBackground { tab, location } => {
                    navigate(&mut self.views.tabs, &mut self.open_tabs, &tab, location);
                }
                UiRequest::AskPath(prompt) => self.views.dialogs.ask_path(prompt),
                UiRequest::ConfirmInstall(file) => {
                    if let Err(file) = self.host.try_install_later(file) {
                        self.views.dialogs.confirm_install(host, file);
                    }
                }
            }
        }
    }

    /// Returns a request if only the app can carry the intent out.
    fn carry_out(&mut self, intent: Intent) -> Option<Request> {
        let host = self.host.inner();
        match plugin_actions::carry_out(intent, host, &mut self.views.dialogs)? {
            Intent::Open { tab, location } if tab == PLUGINS_PAGE => {
                if let Some(plugin) = location.filter(|plugin| host.plugin(plugin).is_some()) {
                    self.views.dialogs.show_access(plugin);
                }
                Some(Request::ShowPluginsPage)
            }
            Intent::Open { tab, .. } if tab == INSPECTOR_PAGE => Some(Request::ShowInspector),
            Intent::Open { tab, location } => {
                let id = find_tab(host.container(), &tab).ok()?;
                // The shell's Settings page has no counterpart here.
                self.snapshots.get().part(&id)?;
                navigate(&mut self.views.tabs, &mut self.open_tabs, &id, location);
                Some(Request::ShowTab(id))
            }
            Intent::Close(Some(key)) => Some(Request::CloseTab(key.part)),
            Intent::Inspect(part) => {
                self.views.inspector.reveal(part);
                self.views.inspector.is_panel_open = false;
                Some(Request::ShowInspector)
            }
            // The others come only from the shell's own window.
            _ => None,
        }
    }
}

/// Sends a tab to `location`. It counts as open from then on, so that it gets there once it is shown.
fn navigate(views: &mut TabViews, open: &mut HashSet<TabKey>, id: &str, location: Option<String>) {
    if let Some(location) = location {
        open.insert(key_of(id));
        views.navigate(key_of(id), location);
    }
}
