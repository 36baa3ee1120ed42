//! The searchable list of every plugin in the user's indexes.

use super::listing_ui::{ListingUi, ROW_HEIGHT};
use egui::{ScrollArea, Ui};
use std::sync::Arc;
use tab_host::text::{counted, sentence};
use tab_index::{Catalog, ListingId};
use tab_sdk::widgets;

/// The query, and its results.
#[derive(Default)]
pub struct Browse {
    query: String,
    results: Vec<ListingId>,
    /// The catalog that `results` came from.
    searched: Arc<Catalog>,
}

impl Browse {
    pub fn show(&mut self, ui: &mut Ui, listings: &mut ListingUi) {
        let view = listings.view;
        let width = ui.available_width();
        let is_edited =
            widgets::search_field(ui, "Search plugins", &mut self.query, width).changed();
        if is_edited || !Arc::ptr_eq(&self.searched, &view.catalog) {
            self.searched = view.catalog.clone();
            self.results = view.catalog.search(&self.query);
        }
        if self.results.is_empty() {
            let text = if self.query.trim().is_empty() {
                "Your sources have no plugins yet."
            } else {
                "Try fewer words, or add another source."
            };
            return widgets::empty_state(ui, "search", "No plugins found", text, |_| ());
        }
        widgets::announce(&ui.weak(counted(self.results.len(), "plugin")));
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut list = ScrollArea::vertical().id_salt("results").auto_shrink(false);
        if is_edited {
            list = list.vertical_scroll_offset(0.0);
        }
        list.show_rows(ui, ROW_HEIGHT, self.results.len(), |ui, rows| {
            for listing in self.results[rows].iter().map(|id| view.catalog.get(*id)) {
                match view.check_installable(listings.table, listing, listing.plugin.shown()) {
                    Ok(()) => listings.row(ui, listing, &listing.plugin.description),
                    Err(reason) => listings.row(ui, listing, &sentence(&reason)),
                }
            }
        });
    }
}
