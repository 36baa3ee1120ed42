//! The Home tab: it shows the cards that other plugins export, and knows nothing else about them.

mod card;
#[cfg(test)]
mod tests;
mod thumbnails;

use std::{collections::HashMap, sync::Arc};
use tab_contracts::{Card, CardSource, Link};
use tab_sdk::{prelude::*, services::Pictures, theme};
use thumbnails::Thumbnails;

/// Wayland has no drops, and only Linux's file managers copy a file as text.
const HOW_TO_ADD: &str = if cfg!(target_os = "linux") {
    "Every tab is a plugin. To add one, copy its file and paste it into this window."
} else {
    "Every tab is a plugin. To add one, drop its file on this window."
};
const MIN_CARD_WIDTH: f32 = 320.0;
const MAX_PAGE_WIDTH: f32 = 1240.0;
const MARGIN: f32 = 24.0;

#[derive(Part)]
#[export(Tab, title = "Home", icon = "house", order = 0, padded = false)]
struct Home {
    /// Lazy, so that a slow or failing source holds up only its own cards.
    #[import]
    sources: Many<Lazy<dyn CardSource>>,
    #[import]
    navigation: Import<dyn Navigation>,
    #[import]
    pictures: Import<dyn Pictures>,
    #[state]
    welcomed: bool,
    /// By the export's generation, which changes when its plugin reloads.
    feeds: HashMap<u64, Feed>,
    thumbnails: Thumbnails,
    failed_link: Option<String>,
}

#[derive(Default)]
struct Feed {
    source: Background<Arc<dyn CardSource>>,
    cards: Background<Vec<Card>>,
    retries: u32,
}

impl Feed {
    fn cards(&mut self, lazy: Lazy<dyn CardSource>) -> Option<Result<&[Card]>> {
        let source = match self.source.track(self.retries, move || Ok(lazy.get()?))? {
            Ok(source) => source.clone(),
            Err(error) => return Some(Err(error.clone())),
        };
        let cards =
            self.cards.track((source.changed().count(), self.retries), move || source.cards())?;
        Some(cards.as_deref().map_err(Clone::clone))
    }
}

impl Tab for Home {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let room = ui.available_rect_before_wrap();
            let side = ((room.width() - MAX_PAGE_WIDTH) / 2.0).max(MARGIN.min(room.width() / 40.0));
            let page =
                egui::UiBuilder::new().max_rect(room.shrink2(egui::vec2(side, MARGIN.min(side))));
            let link = ui.scope_builder(page, |ui| self.page(ui)).inner;
            ui.add_space(MARGIN);
            if let Some(link) = link {
                self.failed_link = self
                    .navigation
                    .open(&link.tab, link.location)
                    .err()
                    .map(|error| error.to_string());
            }
        });
        self.thumbnails.end_frame(ui, &self.pictures);
    }
}

impl Home {
    /// Returns the link that was clicked.
    fn page(&mut self, ui: &mut egui::Ui) -> Option<Link> {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(theme::PADDING);
        let mut link = if self.welcomed { None } else { self.welcome(ui) };
        if let Some(reason) = &self.failed_link {
            widgets::notice(ui, Level::Warning, &format!("That did not open: {reason}"));
        }

        // Asking for cards starts other plugins, which would hold up the window's first picture.
        if ui.cumulative_frame_nr() == 0 {
            ui.request_repaint();
            return link;
        }
        let (sources, mut cards, mut is_loading) = (self.sources.entries(), Vec::new(), false);
        self.feeds.retain(|generation, _| {
            sources.iter().any(|(export, _)| export.generation() == *generation)
        });
        for (export, source) in sources {
            let feed = self.feeds.entry(export.generation()).or_default();
            match feed.cards(source) {
                None => is_loading = true,
                Some(Ok(more)) => cards.extend_from_slice(more),
                Some(Err(error)) => {
                    widgets::notice(
                        ui,
                        Level::Error,
                        &format!("The cards of {} are missing: {error}", export.part()),
                    );
                    feed.retries +=
                        u32::from(widgets::button(ui, "refresh-cw", "Try again").clicked());
                }
            }
        }
        if cards.is_empty() && is_loading {
            widgets::loading_state(ui, "Gathering cards…");
        } else if self.feeds.is_empty() {
            let text =
                "Plugins such as Games and Wishlist put their cards here. None is enabled now.";
            widgets::empty_state(ui, "layout-dashboard", "No cards", text, |ui| {
                if widgets::primary_button(ui, "blocks", "Open Plugins").clicked() {
                    link = Some(plugins_page());
                }
            });
        }
        cards.sort_by_key(|card| card.order);
        self.grid(ui, &cards).or(link)
    }

    /// Each card goes into the column that is shortest so far.
    fn grid(&mut self, ui: &mut egui::Ui, cards: &[Card]) -> Option<Link> {
        let count =
            ((ui.available_width() + theme::PADDING) / (MIN_CARD_WIDTH + theme::PADDING)) as usize;
        ui.columns(count.clamp(1, 3), |columns| {
            let mut link = None;
            for card in cards {
                let shortest = columns
                    .iter_mut()
                    .min_by(|a, b| a.cursor().top().total_cmp(&b.cursor().top()))?;
                link = card::show(shortest, card, &mut self.thumbnails).or(link);
            }
            link
        })
    }

    fn welcome(&mut self, ui: &mut egui::Ui) -> Option<Link> {
        let shown = widgets::card(ui, |ui| {
            ui.spacing_mut().item_spacing = egui::Vec2::splat(theme::SPACING);
            egui::Sides::new().show(
                ui,
                |ui| widgets::heading(ui, "Welcome to Tabshell"),
                |ui| self.welcomed = widgets::icon_button(ui, "x", "Hide the welcome").clicked(),
            );
            let keys = ui.format_shortcut(&egui::KeyboardShortcut::new(
                egui::Modifiers::COMMAND,
                egui::Key::K,
            ));
            for (icon, text) in [
                (
                    "layout-dashboard",
                    "Start with the cards below. They fill up as you add games and wishes."
                        .to_owned(),
                ),
                (
                    "search",
                    format!(
                        "Press {keys} to find any tab or command, or to start a game by its name."
                    ),
                ),
                ("blocks", HOW_TO_ADD.to_owned()),
            ] {
                ui.spacing_mut().interact_size.y = 0.0;
                ui.horizontal_top(|ui| {
                    widgets::show_icon(ui, icon, Colors::of(ui).accent);
                    ui.add(egui::Label::new(text).wrap());
                });
            }
            ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT;
            widgets::button(ui, "", "See your plugins").clicked().then(plugins_page)
        });
        shown.inner
    }
}

fn plugins_page() -> Link {
    Link { tab: "shell/Plugins".into(), location: None }
}

plugin!(id = "home", name = "Home", permissions = {}, Home);
