//! The prices in the details pane.

use tab_sdk::egui::{Align, Label, Layout, OpenUrl, RichText, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme;

use super::Intent;
use super::plot::PricePlot;
use crate::model::{DealRule, Item, Quote, STEAM};
use crate::prices::Status;
use crate::store::PricePoint;
use crate::text::age;

pub struct Offers<'a> {
    pub item: &'a Item,
    pub history: &'a [PricePoint],
    pub rule: DealRule,
    /// `None` while checks are off.
    pub checks: Option<&'a Status>,
}

impl Offers<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Intent> {
        let item = self.item;
        widgets::section(ui, "Price");
        match item.best_quote() {
            Some(quote) => self.best(ui, quote),
            None => {
                _ = ui.weak(match (self.checks, item.wish.steam_appid) {
                    (None, _) => "Price checks are off. Turn them on in Settings.",
                    (Some(_), None) => "Find its Steam page to have its price checked.",
                    (Some(_), Some(_)) => "Not checked yet.",
                })
            }
        }
        self.comparison_warning(ui);
        self.stores(ui);
        if let Some(lowest) = item.lowest_ever() {
            ui.label(format!("Lowest ever: {lowest}"));
        }
        let intent = self.checks.and_then(|status| self.on_request(ui, status));
        if let Some((quote, offer)) = item.best_quote().zip(item.best_offer()) {
            let plot = PricePlot {
                points: self.history,
                until: quote.checked,
                currency: offer.price.currency,
                target: item.wish.target.filter(|_| item.meets_target().is_some()),
            };
            plot.show(ui);
        }
        intent
    }

    fn best(&self, ui: &mut Ui, quote: &Quote) {
        let colors = Colors::of(ui);
        ui.horizontal_wrapped(|ui| {
            let price = RichText::new(self.item.price_text(quote)).font(theme::bold(16.0));
            ui.label(price.color(colors.text_strong));
            if let Some(discount) = quote.offer().and_then(|offer| offer.discount_text()) {
                widgets::badge(ui, &discount, colors.text_subdued);
            }
            if let Some(deal) = self.item.deal(self.rule) {
                widgets::badge(ui, deal.label(), colors.success);
            }
        });
        let country =
            if quote.is_first_hand() { format!(" ({})", quote.country) } else { String::new() };
        ui.weak(format!("{}{country}, checked {}", quote.store, age(quote.checked, self.rule.now)));
    }

    fn stores(&self, ui: &mut Ui) {
        if self.item.quotes.len() < 2 && self.item.quotes.iter().all(|it| it.link.is_none()) {
            return;
        }
        let mut currency = self.item.best_offer().map(|offer| offer.price.currency);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for quote in self.item.ranked_quotes() {
                if let Some(offer) = quote.offer()
                    && currency.replace(offer.price.currency) != Some(offer.price.currency)
                {
                    ui.horizontal(|ui| {
                        ui.weak(format!("In {}, so not compared", offer.price.currency.code()))
                    });
                }
                self.store(ui, quote);
            }
        });
    }

    fn store(&self, ui: &mut Ui, quote: &Quote) {
        let (colors, price) = (Colors::of(ui), self.item.price_text(quote));
        let is_best = quote.offer().is_some() && self.item.best_quote() == Some(quote);
        let age = age(quote.checked, self.rule.now);
        let name = format!("{}, {price}{}", quote.store, if is_best { ", best price" } else { "" });
        let row = widgets::list_row(ui, &name, false, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(&price).color(if is_best {
                    colors.success
                } else {
                    colors.text
                }));
                if quote.is_old(self.rule.now) {
                    ui.weak(&age);
                } else if is_best {
                    widgets::badge(ui, "Best", colors.success);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(&quote.store).truncate())
                });
            });
        });
        let on_steam = || self.item.wish.steam_page().filter(|_| quote.store == STEAM);
        if let Some(link) = quote.link.clone().or_else(on_steam) {
            let row = row.on_hover_cursor(egui::CursorIcon::PointingHand);
            if row.on_hover_text(format!("Checked {age}. Opens {link}")).clicked() {
                ui.open_url(OpenUrl::new_tab(link));
            }
        }
    }

    /// A button for each source that is asked only about a game that the user picks.
    fn on_request(&self, ui: &mut Ui, status: &Status) -> Option<Intent> {
        let (id, mut intent) = (self.item.id, None);
        for (name, terms) in status.sources.iter().filter(|(_, terms)| terms.is_on_request_only) {
            let is_asking = status.asking.contains(&id);
            let button = ui.add_enabled_ui(!is_asking, |ui| {
                widgets::button(ui, "store", &format!("Compare on {name}"))
            });
            if button.inner.on_hover_text(&terms.sends).clicked() {
                intent = Some(Intent::AskSource(id, name.clone()));
            }
        }
        for (_, why) in status.unanswered.iter().filter(|(item, _)| *item == id) {
            widgets::notice(ui, Level::Warning, why);
        }
        intent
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
