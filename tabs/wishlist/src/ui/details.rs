//! The details pane, which shows the selected game.

use tab_contracts::Game;
use tab_kit::pictures::Picture;
use tab_sdk::egui::{Label, OpenUrl, ScrollArea, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme;

use super::Intent;
use super::covers::{COVER_ASPECT_RATIO, Covers, FULL_COVER, ROW_COVER};
use super::price_section::PriceSection;
use super::row::priority_icon_and_color;
use crate::model::Item;
use crate::ownership::owned_label;
use crate::text::format_count;

/// The details pane for one game.
pub struct Details<'a> {
    pub item: &'a Item,
    pub owned: Option<&'a Game>,
    pub price_section: PriceSection<'a>,
}

impl Details<'_> {
    pub fn show(&self, ui: &mut Ui, covers: &mut Covers) -> Option<Intent> {
        // There is no room for the cover when the pane is below the table.
        let has_room = ui.available_height() > 420.0;
        let area = ScrollArea::vertical().auto_shrink(false);
        let shown = area.content_margin(theme::PADDING).show(ui, |ui| {
            // The row's cover stands in while the larger one loads, so that the pane does not jump.
            let mut pictures =
                [FULL_COVER, ROW_COVER].into_iter().map(|size| covers.of(self.item, size));
            if has_room && let Some(picture) = pictures.find(|it| matches!(it, Picture::Ready(_))) {
                let width = ui.available_width();
                let (rect, cover) = ui.allocate_exact_size(
                    egui::vec2(width, width / COVER_ASPECT_RATIO),
                    egui::Sense::hover(),
                );
                let name = format!("Cover of {}", self.item.wish.name());
                cover.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &name));
                picture.paint(ui, rect, theme::RADIUS);
            }
            let intent = self.title_and_actions(ui);
            self.properties(ui);
            let intent = self.price_section.show(ui).or(intent);
            if !self.item.wish.notes.is_empty() {
                widgets::section(ui, "Notes");
                ui.add(Label::new(&self.item.wish.notes).selectable(true));
            }
            intent
        });
        shown.inner
    }

    fn title_and_actions(&self, ui: &mut Ui) -> Option<Intent> {
        let wish = &self.item.wish;
        let colors = Colors::of(ui);
        widgets::heading(ui, &wish.name());
        let mut intent = None;
        ui.horizontal_wrapped(|ui| {
            if widgets::button(ui, "pencil", "Edit").clicked() {
                intent = Some(Intent::Edit);
            }
            if let Some(page) = wish.web_page() {
                let open = widgets::button(ui, "external-link", "Open page");
                if open.on_hover_text(&page).clicked() {
                    ui.open_url(OpenUrl::new_tab(page));
                }
            }
            if wish.steam_appid.is_none()
                && !wish.title.is_empty()
                && widgets::button(ui, "search", "Find on Steam").clicked()
            {
                intent = Some(Intent::FindOnSteam);
            }
            if widgets::icon_button(ui, "trash-2", "Remove").clicked() {
                intent = Some(Intent::Remove);
            }
        });
        if let Some(game) = self.owned {
            ui.horizontal_wrapped(|ui| {
                widgets::badge(ui, &owned_label(game), colors.accent);
                if ui.link("Show in Games").clicked() {
                    intent = Some(Intent::OpenInLibrary(game.id.clone()));
                }
            });
        }
        intent
    }

    fn properties(&self, ui: &mut Ui) {
        let wish = &self.item.wish;
        let colors = Colors::of(ui);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            widgets::property(ui, "Priority", |ui| {
                let (icon, color) = priority_icon_and_color(wish.priority, &colors);
                widgets::show_icon(ui, icon, color);
                ui.label(wish.priority.label());
            });
            let properties = [
                ("Target price", wish.target_text().or(Some("None".to_owned()))),
                (
                    "Release",
                    self.item.release().map(|it| it.text.clone()).filter(|it| !it.is_empty()),
                ),
                ("Added", Some(wish.added.to_string())),
                ("Steam app id", wish.steam_appid.map(|it| it.to_string())),
                ("Link", Some(wish.link.clone()).filter(|it| !it.is_empty())),
            ];
            for (label, text) in properties.into_iter().filter_map(|it| Some((it.0, it.1?))) {
                widgets::property(ui, label, |ui| ui.add(Label::new(text).truncate()));
            }
            if !wish.tags.is_empty() {
                widgets::property(ui, "Tags", |ui| {
                    ui.spacing_mut().item_spacing.x = 4.0;
                    for tag in &wish.tags {
                        widgets::badge(ui, tag, colors.text_subdued);
                    }
                });
            }
        });
    }
}

/// The pane for a selection of several games.
pub fn show_multiple_selection(ui: &mut Ui, count: usize) -> Option<Intent> {
    let frame = egui::Frame::NONE.inner_margin(theme::PADDING);
    let shown = frame.show(ui, |ui| {
        let games = format_count(count, "game");
        widgets::heading(ui, &format!("{games} selected"));
        let remove = widgets::danger_button(ui, "trash-2", &format!("Remove {games}"));
        let find = widgets::button(ui, "search", "Find on Steam").on_hover_text(
            "Sends their titles to Steam, and links those that match one page exactly.",
        );
        widgets::section(ui, "Set priority");
        let row = ui.horizontal_wrapped(|ui| {
            let all = crate::model::Priority::ALL.into_iter();
            all.filter(|it| widgets::button(ui, "", it.label()).clicked()).last()
        });
        if let Some(priority) = row.inner {
            Some(Intent::SetPriority(priority))
        } else if remove.clicked() {
            Some(Intent::Remove)
        } else if find.clicked() {
            Some(Intent::FindOnSteam)
        } else {
            None
        }
    });
    shown.inner
}
