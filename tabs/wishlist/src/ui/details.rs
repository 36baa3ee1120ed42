//! The pane beside the table.

use jiff::Timestamp;
use tab_contracts::Game;
use tab_sdk::egui::{Label, OpenUrl, RichText, ScrollArea, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme;

use super::Intent;
use super::plot::PricePlot;
use super::row::priority_look;
use crate::model::{Item, Quote};
use crate::ownership::owned_label;
use crate::store::PricePoint;
use crate::text::{age, counted};

pub struct Details<'a> {
    pub item: &'a Item,
    pub owned: Option<&'a Game>,
    pub history: &'a [PricePoint],
    pub checks_are_on: bool,
}

impl Details<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Intent> {
        let area = ScrollArea::vertical().auto_shrink(false);
        let shown = area.content_margin(theme::PADDING).show(ui, |ui| {
            let intent = self.head(ui);
            self.facts(ui);
            self.price(ui);
            if !self.item.wish.notes.is_empty() {
                widgets::section(ui, "Notes");
                ui.add(Label::new(&self.item.wish.notes).selectable(true));
            }
            intent
        });
        shown.inner
    }

    fn head(&self, ui: &mut Ui) -> Option<Intent> {
        let (wish, colors) = (&self.item.wish, Colors::of(ui));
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

    fn facts(&self, ui: &mut Ui) {
        let (wish, colors) = (&self.item.wish, Colors::of(ui));
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            widgets::property(ui, "Priority", |ui| {
                let (icon, color) = priority_look(wish.priority, &colors);
                widgets::show_icon(ui, icon, color);
                ui.label(wish.priority.label());
            });
            let facts = [
                ("Target price", wish.target_text().or(Some("None".to_owned()))),
                ("Added", Some(wish.added.to_string())),
                ("Steam app id", wish.steam_appid.map(|it| it.to_string())),
                ("Link", Some(wish.link.clone()).filter(|it| !it.is_empty())),
            ];
            for (label, text) in facts.into_iter().filter_map(|it| Some((it.0, it.1?))) {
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

    fn price(&self, ui: &mut Ui) {
        let (item, colors) = (self.item, Colors::of(ui));
        widgets::section(ui, "Price");
        let Some(quote) = item.best_quote() else {
            ui.weak(match (self.checks_are_on, item.wish.steam_appid) {
                (false, _) => "Price checks are off. Turn them on in Settings.",
                (true, None) => "Add a link to its Steam page to have its price checked.",
                (true, Some(_)) => "Not checked yet.",
            });
            return self.comparison_warning(ui);
        };
        ui.horizontal_wrapped(|ui| {
            let price = RichText::new(quote.availability.to_string()).font(theme::bold(16.0));
            ui.label(price.color(colors.text_strong));
            if let Some(discount) = quote.offer().and_then(|offer| offer.discount_text()) {
                widgets::badge(ui, &discount, colors.text_subdued);
            }
            if item.is_deal() {
                widgets::badge(ui, "Target reached", colors.success);
            }
        });
        ui.weak(provenance(quote));
        for other in item.quotes.iter().filter(|other| *other != quote) {
            ui.weak(format!("{} · {}", other.availability, provenance(other)));
        }
        self.comparison_warning(ui);
        if let Some(offer) = quote.offer() {
            let plot = PricePlot {
                points: self.history,
                until: quote.checked,
                currency: offer.price.currency,
                target: item.wish.target.filter(|_| item.meets_target().is_some()),
            };
            plot.show(ui);
        }
    }

    fn comparison_warning(&self, ui: &mut Ui) {
        let (wish, offer) = (&self.item.wish, self.item.best_offer());
        let warning = match (wish.target.map(|_| wish.currency), offer) {
            (Some(None), _) => {
                "Give the target a currency, or it cannot be compared with a price.".into()
            }
            (Some(Some(ours)), Some(offer)) if ours != offer.price.currency => format!(
                "The target is in {} and the price in {}, so they are not compared. Change the target.",
                ours.code(),
                offer.price.currency.code()
            ),
            _ => return,
        };
        widgets::notice(ui, Level::Warning, &warning);
    }
}

fn provenance(quote: &Quote) -> String {
    let age = age(quote.checked, Timestamp::now());
    format!("{} ({}), checked {age}", quote.source, quote.country)
}

/// The pane for a selection of several games.
pub fn several(ui: &mut Ui, count: usize) -> Option<Intent> {
    let frame = egui::Frame::NONE.inner_margin(theme::PADDING);
    let shown = frame.show(ui, |ui| {
        let games = counted(count, "game");
        widgets::heading(ui, &format!("{games} selected"));
        let remove = widgets::danger_button(ui, "trash-2", &format!("Remove {games}"));
        widgets::section(ui, "Set priority");
        let row = ui.horizontal_wrapped(|ui| {
            let all = crate::model::Priority::ALL.into_iter();
            all.filter(|it| widgets::button(ui, "", it.label()).clicked()).last()
        });
        (row.inner.map(Intent::Prioritise)).or(remove.clicked().then_some(Intent::Remove))
    });
    shown.inner
}
