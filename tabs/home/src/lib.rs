//! The Home tab. It shows the cards that other plugins export through [`CardSource`], and knows
//! nothing else about those plugins.
//!
//! This file loads the cards and lays out the page. `card` draws one card.

mod card;
#[cfg(test)]
mod tests;

use std::{collections::HashMap, sync::Arc};
use tab_contracts::{Card, CardSource, Link};
use tab_kit::pictures::PictureCache;
use tab_sdk::{prelude::*, services::Pictures, theme};

/// Dropping a file on the window does not work under Wayland, so Linux users are told to paste.
/// Other systems' file managers do not copy a file as text, so pasting would not work there.
const HOW_TO_ADD_A_PLUGIN: &str = if cfg!(target_os = "linux") {
    "Every tab is a plugin. To add one, copy its file and paste it into this window."
} else {
    "Every tab is a plugin. To add one, drop its file on this window."
};
const MIN_CARD_WIDTH: f32 = 320.0;
const MAX_COLUMNS: usize = 3;
const MAX_PAGE_WIDTH: f32 = 1240.0;
const MARGIN: f32 = 24.0;

#[derive(Part)]
#[export(Tab, title = "Home", icon = "house", order = 0, padded = false)]
struct Home {
    /// The sources are lazy, so that a slow or failing source delays only its own cards.
    #[import]
    sources: Many<Lazy<dyn CardSource>>,
    #[import]
    navigation: Import<dyn Navigation>,
    #[import]
    pictures: Import<dyn Pictures>,
    /// Whether the user has hidden the welcome card.
    #[state]
    welcomed: bool,
    /// One for each source. The key is the export's generation, which changes when its plugin
    /// reloads.
    loaders: HashMap<u64, CardLoader>,
    /// It is created in the first frame.
    thumbnails: Option<PictureCache>,
    /// The error from the last link that was clicked, if it failed to open.
    link_error: Option<String>,
}

/// Loads the cards of one source in the background.
#[derive(Default)]
struct CardLoader {
    source: Background<Arc<dyn CardSource>>,
    cards: Background<Vec<Card>>,
    /// Increasing this makes both background jobs run again.
    retries: u32,
}

impl CardLoader {
    /// Returns the latest cards, or `None` until the first ones arrive. Call it every frame.
    fn poll(&mut self, lazy_source: Lazy<dyn CardSource>) -> Option<Result<&[Card]>> {
        let source = match self.source.track(self.retries, move || Ok(lazy_source.get()?))? {
            Ok(source) => source.clone(),
            Err(error) => return Some(Err(error.clone())),
        };
        let reload_key = (source.changed().count(), self.retries);
        let cards = self.cards.track(reload_key, move || source.cards())?;
        Some(cards.as_deref().map_err(Clone::clone))
    }
}

/// The cards that are ready in this frame.
#[derive(Default)]
struct LoadedCards {
    cards: Vec<Card>,
    /// Whether any source has yet to answer.
    is_loading: bool,
}

impl Tab for Home {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let page = egui::UiBuilder::new().max_rect(page_rect(ui.available_rect_before_wrap()));
            let clicked_link = ui.scope_builder(page, |ui| self.show_page(ui)).inner;
            ui.add_space(MARGIN);
            if let Some(link) = clicked_link {
                let result = self.navigation.open(&link.tab, link.location);
                self.link_error = result.err().map(|error| error.to_string());
            }
        });
        self.thumbnails().end_frame(ui);
    }
}

// Each `show_` method returns the link that was clicked, if any.
impl Home {
    fn thumbnails(&mut self) -> &mut PictureCache {
        self.thumbnails.get_or_insert_with(|| {
            let pictures = self.pictures.clone();
            let cache = PictureCache::default().with_budget(1 << 20);
            cache.with_resolver(move |path| pictures.readable(path).ok())
        })
    }

    fn show_page(&mut self, ui: &mut egui::Ui) -> Option<Link> {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(theme::PADDING);
        let mut clicked_link = if self.welcomed { None } else { self.show_welcome(ui) };
        if let Some(reason) = &self.link_error {
            widgets::notice(ui, Level::Warning, &format!("That did not open: {reason}"));
        }

        // Asking for cards starts other plugins, which would delay the window's first frame.
        if ui.cumulative_frame_nr() == 0 {
            ui.request_repaint();
            return clicked_link;
        }
        let LoadedCards { mut cards, is_loading } = self.poll_sources(ui);
        if cards.is_empty() && is_loading {
            widgets::loading_state(ui, "Gathering cards…");
        } else if self.loaders.is_empty() {
            let text =
                "Plugins such as Games and Wishlist put their cards here. None is enabled now.";
            widgets::empty_state(ui, "layout-dashboard", "No cards", text, |ui| {
                if widgets::primary_button(ui, "blocks", "Open Plugins").clicked() {
                    clicked_link = Some(plugins_page_link());
                }
            });
        }
        cards.sort_by_key(|card| card.order);
        self.show_grid(ui, &cards).or(clicked_link)
    }

    /// Collects the cards of every source, and draws an error notice for each source that failed.
    fn poll_sources(&mut self, ui: &mut egui::Ui) -> LoadedCards {
        let sources = self.sources.entries();
        self.loaders.retain(|generation, _| {
            sources.iter().any(|(export, _)| export.generation() == *generation)
        });
        let mut loaded = LoadedCards::default();
        for (export, source) in sources {
            let loader = self.loaders.entry(export.generation()).or_default();
            match loader.poll(source) {
                None => loaded.is_loading = true,
                Some(Ok(cards)) => loaded.cards.extend_from_slice(cards),
                Some(Err(error)) => {
                    let message = format!("The cards of {} are missing: {error}", export.part());
                    widgets::notice(ui, Level::Error, &message);
                    if widgets::button(ui, "refresh-cw", "Try again").clicked() {
                        loader.retries += 1;
                    }
                }
            }
        }
        loaded
    }

    /// Draws the cards in columns. Each card goes into the column that is shortest so far.
    fn show_grid(&mut self, ui: &mut egui::Ui, cards: &[Card]) -> Option<Link> {
        let columns_that_fit =
            ((ui.available_width() + theme::PADDING) / (MIN_CARD_WIDTH + theme::PADDING)) as usize;
        ui.columns(columns_that_fit.clamp(1, MAX_COLUMNS), |columns| {
            let mut clicked_link = None;
            for card in cards {
                let shortest = columns
                    .iter_mut()
                    .min_by(|a, b| a.cursor().top().total_cmp(&b.cursor().top()))?;
                clicked_link = card::show(shortest, card, self.thumbnails()).or(clicked_link);
            }
            clicked_link
        })
    }

    fn show_welcome(&mut self, ui: &mut egui::Ui) -> Option<Link> {
        let response = widgets::card(ui, |ui| {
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
            let cards_tip = "Start with the cards below. They fill up as you add games and wishes.";
            let search_tip =
                format!("Press {keys} to find any tab or command, or to start a game by its name.");
            ui.spacing_mut().interact_size.y = 0.0;
            show_tip(ui, "layout-dashboard", cards_tip);
            show_tip(ui, "search", &search_tip);
            show_tip(ui, "blocks", HOW_TO_ADD_A_PLUGIN);
            ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT;
            if widgets::button(ui, "", "See your plugins").clicked() {
                Some(plugins_page_link())
            } else {
                None
            }
        });
        response.inner
    }
}

fn show_tip(ui: &mut egui::Ui, icon: &str, text: &str) {
    ui.horizontal_top(|ui| {
        widgets::show_icon(ui, icon, Colors::of(ui).accent);
        ui.add(egui::Label::new(text).wrap());
    });
}

/// Centres the page and limits its width. The margins shrink in a narrow tab.
fn page_rect(available: egui::Rect) -> egui::Rect {
    let min_side_margin = MARGIN.min(available.width() / 40.0);
    let side_margin = ((available.width() - MAX_PAGE_WIDTH) / 2.0).max(min_side_margin);
    available.shrink2(egui::vec2(side_margin, MARGIN.min(side_margin)))
}

fn plugins_page_link() -> Link {
    Link { tab: "shell/Plugins".into(), location: None }
}

plugin!(id = "home", name = "Home", permissions = {}, Home);
