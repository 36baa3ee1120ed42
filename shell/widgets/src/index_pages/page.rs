//! The Plugins page's row of views, and the layout that Browse and Updates share.

use super::{
    attachments::Attachments,
    browse::Browse,
    details,
    listing_ui::{ListingUi, Selection, short},
    readme::Readme,
    sources::Sources,
    task::Task,
    updates,
};
use crate::FrameContext;
use egui::{Align, Layout, Rect, TextureHandle, Ui, UiBuilder, vec2};
use parking_lot::Mutex;
use std::sync::Arc;
use tab_host::{
    host::{Host, from_index::updates::refresh},
    indexes::{IndexView, Source},
    text::sentence,
};
use tab_sdk::{services::Level, theme, widgets};

const COLUMN_WIDTH: f32 = 760.0;
/// From this width on, the details are shown beside the list and not in its place.
const SIDE_BY_SIDE_WIDTH: f32 = 900.0;
const LIST_WIDTH: f32 = 380.0;
const MAX_WIDTH: f32 = 1160.0;
const MAX_NOTICES: usize = 3;

#[derive(Clone, Copy, Default, PartialEq)]
enum View {
    #[default]
    Installed,
    Browse,
    Updates,
    Sources,
}

/// The state of the page. It lives in egui's memory, and is not saved.
#[derive(Default)]
struct Page {
    view: View,
    browse: Browse,
    sources: Sources,
    selection: Selection,
    icons: Attachments<TextureHandle>,
    readmes: Attachments<Readme>,
    refreshing: Option<Task<Vec<String>>>,
    /// Why sources could not be refreshed. `None` until the first refresh.
    failures: Option<Vec<String>>,
}

/// Shows the page. `installed` draws the view of the installed plugins.
pub fn show(
    ui: &mut Ui,
    frame_context: &mut FrameContext<'_>,
    installed: impl FnOnce(&mut Ui, &mut FrameContext<'_>),
) {
    let id = ui.make_persistent_id("index pages");
    let page = ui.data_mut(|data| data.get_temp_mut_or_default::<Arc<Mutex<Page>>>(id).clone());
    let page = &mut *page.lock();
    let host = frame_context.host;
    let indexes = host.indexes().last_view();
    let available = ui.available_rect_before_wrap();
    let is_wide = page.selection.is_some() && available.width() >= SIDE_BY_SIDE_WIDTH;
    let width = if is_wide { MAX_WIDTH } else { COLUMN_WIDTH };
    let margin = ((available.width() - width) / 2.0).max(theme::PADDING);
    let column = available.shrink2(vec2(margin, 0.0)).with_min_y(available.top() + theme::PADDING);
    let mut column = child(ui, "column", column);
    page.navigation(&mut column, host, indexes.as_ref().and_then(|view| view.as_deref().ok()));

    match indexes {
        _ if page.view == View::Installed => {
            let below = available.with_min_y(column.min_rect().bottom());
            installed(&mut child(ui, "installed", below), frame_context);
        }
        None => widgets::loading_state(&mut column, "Reading your sources…"),
        Some(Err(error)) => {
            let text = short(&sentence(&error.to_string()));
            widgets::error_state(&mut column, "Your sources cannot be read", &text, |_| ());
        }
        Some(Ok(view)) => page.contents(&mut column, frame_context, &view, is_wide),
    }
    ui.advance_cursor_after_rect(available);
}

fn child(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min)))
}

impl Page {
    fn navigation(&mut self, ui: &mut Ui, host: &Arc<Host>, view: Option<&IndexView>) {
        let updates = match view.map_or(0, |view| view.updates(&host.plugin_table()).len()) {
            0 => "Updates".into(),
            count => format!("Updates ({count})"),
        };
        let views = [
            (View::Installed, "Installed"),
            (View::Browse, "Browse"),
            (View::Updates, &updates),
            (View::Sources, "Sources"),
        ];
        let has_sources = view.is_some_and(|view| !view.sources.is_empty());
        ui.horizontal(|ui| {
            if widgets::segmented(ui, &mut self.view, &views).changed() {
                self.selection = None;
            }
            if self.view == View::Installed || !has_sources {
                return;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if self.refreshing.is_some() {
                    if widgets::icon_button(ui, "x", "Stop checking").clicked() {
                        self.refreshing = None;
                    }
                    ui.spinner().accessible_name("Checking your sources");
                    return;
                }
                let button = if ui.available_width() < 120.0 {
                    widgets::icon_button
                } else {
                    widgets::button
                };
                let is_first_browse = self.view == View::Browse && self.failures.is_none();
                if button(ui, "refresh-cw", "Check now").clicked() || is_first_browse {
                    self.start_refresh(host);
                }
            });
        });
    }

    fn start_refresh(&mut self, host: &Arc<Host>) {
        self.failures = Some(Vec::new());
        self.icons.forget_failures();
        self.readmes.forget_failures();
        self.refreshing = Some(Task::start(host, |host, progress| {
            let failures = refresh(host, progress)?.failures;
            Ok(failures
                .iter()
                .map(|failure| format!("Using the last copy of {failure}."))
                .collect())
        }));
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        frame_context: &mut FrameContext<'_>,
        view: &IndexView,
        is_wide: bool,
    ) {
        if let Some(result) = self.refreshing.as_ref().and_then(Task::poll) {
            self.refreshing = None;
            self.failures = Some(result.unwrap_or_else(|error| vec![sentence(&error.to_string())]));
            ui.request_repaint();
        }
        let expired = view.sources.iter().filter_map(Source::expiry_warning);
        for warning in self.failures.iter().flatten().cloned().chain(expired).take(MAX_NOTICES) {
            widgets::notice(ui, Level::Warning, &short(&warning));
        }
        if self.view == View::Sources {
            return self.sources.show(ui, frame_context.host, view);
        }
        if view.sources.is_empty() {
            let text = "Plugins come from signed indexes. Nothing is contacted until you add one.";
            return widgets::empty_state(ui, "library", "No sources yet", text, |ui| {
                if widgets::primary_button(ui, "plus", "Add a source").clicked() {
                    self.view = View::Sources;
                }
            });
        }
        if self.refreshing.is_some() && view.sources.iter().all(|source| source.index.is_none()) {
            return widgets::loading_state(ui, "Fetching your sources…");
        }
        self.list_and_details(ui, frame_context, view, is_wide);
    }

    fn list_and_details(
        &mut self,
        ui: &mut Ui,
        frame_context: &mut FrameContext<'_>,
        view: &IndexView,
        is_wide: bool,
    ) {
        let selected = self.selection.as_ref().and_then(|(index, id)| {
            view.catalog.with_id(id).find(|listing| listing.index.id == *index)
        });
        let mut listings = ListingUi {
            host: frame_context.host,
            view,
            table: &frame_context.host.plugin_table(),
            icons: &mut self.icons,
            readmes: &mut self.readmes,
            selection: &mut self.selection,
            intents: &mut frame_context.intents,
        };
        let mut list = ui.available_rect_before_wrap();
        if let Some(listing) = selected {
            let left =
                if is_wide { list.left() + LIST_WIDTH + 2.0 * theme::PADDING } else { list.left() };
            let ui = &mut child(ui, "details", list.with_min_x(left));
            if !is_wide && widgets::button(ui, "arrow-left", "Back").clicked() {
                *listings.selection = None;
            }
            details::show(ui, &mut listings, listing);
            if !is_wide {
                return;
            }
            list.set_width(LIST_WIDTH);
        }
        let ui = &mut child(ui, "list", list);
        if self.view == View::Updates {
            updates::show(ui, &mut listings);
        } else {
            self.browse.show(ui, &mut listings);
        }
    }
}
