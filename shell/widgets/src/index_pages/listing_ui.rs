//! The pieces of a listed plugin that Browse, Updates and the details share.

use super::{attachments::Attachments, readme::Readme};
use crate::Intent;
use egui::{
    Align, Label, Layout, RichText, Role, Sense, TextureHandle, Ui, UiBuilder, WidgetInfo, vec2,
};
use std::sync::Arc;
use tab_host::{
    composition::PluginTable,
    host::{Host, from_index::Request},
    indexes::IndexView,
    text::{clipped, plain, sentence},
};
use tab_index::{Listing, Sha256};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

pub const ROW_HEIGHT: f32 = 66.0;

/// The plugin whose details are open: its index's id, and its own.
pub type Selection = Option<(Sha256, String)>;

/// What the views of an index need during one frame.
pub struct ListingUi<'a> {
    pub host: &'a Arc<Host>,
    pub view: &'a IndexView,
    pub table: &'a PluginTable,
    pub icons: &'a mut Attachments<TextureHandle>,
    pub readmes: &'a mut Attachments<Readme>,
    pub selection: &'a mut Selection,
    pub intents: &'a mut Vec<Intent>,
}

/// Makes text from an index safe to show on one line.
pub fn short(text: &str) -> String {
    plain(&clipped(text, 300))
}

impl ListingUi<'_> {
    /// A row that opens the plugin's details. `summary` is its second line.
    pub fn row(&mut self, ui: &mut Ui, listing: Listing, summary: &str) {
        let Listing { index, plugin } = listing;
        let colors = Colors::of(ui);
        let key = Some((index.id, plugin.id.clone()));
        let title = short(plugin.title());
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        let id = ui.make_persistent_id(&key);
        let response = ui.interact(rect, id, Sense::click());
        response
            .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Details of {title}")));
        if *self.selection == key {
            ui.painter().rect_filled(rect, theme::RADIUS, colors.accent_soft);
        } else if response.contains_pointer() || response.has_focus() {
            ui.painter().rect_filled(rect, theme::RADIUS, colors.surface_raised);
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if response.clicked() {
            *self.selection = if *self.selection == key { None } else { key };
        }

        let inside = UiBuilder::new().id_salt(id).max_rect(rect.shrink2(vec2(theme::SPACING, 7.0)));
        let ui = &mut ui.new_child(inside.layout(Layout::left_to_right(Align::Center)));
        ui.style_mut().interaction.selectable_labels = false;
        self.icon(ui, listing, 40.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.action(ui, listing);
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                let title = RichText::new(title).font(theme::bold(13.0)).color(colors.text_strong);
                ui.add(Label::new(title).truncate());
                ui.add(Label::new(short(summary)).truncate());
                let facts = [plugin.shown().version.as_str(), &plugin.author, &index.name];
                let facts =
                    Vec::from_iter(facts.into_iter().filter(|it| !it.is_empty()).map(short));
                ui.add(Label::new(RichText::new(facts.join("  ·  ")).small().weak()).truncate());
            });
        });
    }

    /// The plugin's icon, or a placeholder.
    pub fn icon(&mut self, ui: &mut Ui, listing: Listing, side: f32) {
        let (rect, _) = ui.allocate_exact_size(vec2(side, side), Sense::hover());
        let source = self.view.source(listing.index.id);
        if let Some((source, file)) = source.zip(listing.plugin.shown().icon)
            && let Some(texture) = self.icons.icon(ui.ctx(), self.host, source, file)
        {
            egui::Image::new(texture).corner_radius(theme::WINDOW_RADIUS).paint_at(ui, rect);
            return;
        }
        let colors = Colors::of(ui);
        ui.painter().rect_filled(rect, theme::WINDOW_RADIUS, colors.control);
        widgets::paint_icon(ui.painter(), rect.center(), "blocks", side / 2.0, colors.text_subdued);
    }

    /// The button that installs or updates the plugin, or a badge that says why there is none.
    pub fn action(&mut self, ui: &mut Ui, listing: Listing) {
        let colors = Colors::of(ui);
        let mut release = listing.plugin.shown();
        let verb = match self.view.installed_from(self.table, listing) {
            Some(installed) if installed.is_pinned() => {
                widgets::badge(ui, "Pinned", colors.text_subdued);
                return;
            }
            Some(installed) => {
                let is_withdrawn = installed.withdrawal_warning().is_some();
                let Some(update) = installed.into_update() else {
                    if is_withdrawn {
                        widgets::badge(ui, "Withdrawn", colors.warning);
                    } else {
                        widgets::badge(ui, "Installed", colors.success);
                    }
                    return;
                };
                release = update.release;
                "Update"
            }
            None => "Install",
        };
        if let Err(reason) = self.view.check_installable(self.table, listing, release) {
            widgets::badge(ui, "Not available", colors.warning)
                .on_hover_text(short(&sentence(&reason)));
            return;
        }
        let name = format!("{verb} {}", short(listing.plugin.title()));
        if ui.button(verb).accessible_name(name).clicked() {
            self.intents.push(Intent::InstallFromIndex(vec![Request::of(listing, release)]));
        }
    }
}
