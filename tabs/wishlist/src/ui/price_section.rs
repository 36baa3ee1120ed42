//! The prices in the details pane.

use tab_sdk::egui::{Align, Label, Layout, OpenUrl, RichText, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme;

use super::Intent;
use super::price_plot::PricePlot;
use super::row::deal_icon_and_color;
use crate::database::PricePoint;
use crate::model::{DealRule, Item, Market, Quote, STEAM};
use crate::prices::{CheckStatus, failure_messages};
use crate::text::format_age;

/// One game's best price, its price in each store, and its price history.
pub struct PriceSection<'a> {
    pub item: &'a Item,
    pub history: &'a [PricePoint],
    pub rule: DealRule,
    pub market: Market,
    pub is_owned: bool,
    /// `None` while checks are off.
    pub checks: Option<&'a CheckStatus>,
}

impl PriceSection<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Intent> {
        let item = self.item;
        widgets::section(ui, "Price");
        match item.best_quote() {
            Some(quote) => self.best_price(ui, quote),
            None => {
                _ = ui.weak(match (self.checks, item.wish.steam_appid) {
                    (None, _) => "Price checks are off. Turn them on in Settings.",
                    (Some(_), None) => "Find its Steam page to have its price checked.",
                    (Some(_), Some(_)) => "Not checked yet.",
                })
            }
        }
        if self.checks.is_some() && item.wish.steam_appid.is_none() && !item.quotes.is_empty() {
            ui.weak("Steam was not asked. Find the game's Steam page for its price there.");
        }
        if !self.is_owned
            && let Some(problem) = item.target_problem(self.market)
        {
            widgets::notice(ui, Level::Warning, &problem.to_string());
        }
        let from_row = self.store_rows(ui);
        if let Some(lowest) = item.lowest_ever() {
            ui.label(format!("Lowest ever: {lowest}"));
        }
        let intent = self.checks.and_then(|status| self.lookup_buttons(ui, status));
        if let Some((quote, offer)) = item.best_quote().zip(item.best_offer()) {
            let plot = PricePlot {
                points: self.history,
                until: quote.checked,
                currency: offer.price.currency,
                target: if item.meets_target().is_some() { item.wish.target } else { None },
            };
            plot.show(ui);
        }
        intent.or(from_row)
    }

    fn best_price(&self, ui: &mut Ui, quote: &Quote) {
        let colors = Colors::of(ui);
        ui.horizontal_wrapped(|ui| {
            let price = RichText::new(self.item.summary_price_text(quote)).font(theme::bold(16.0));
            ui.label(price.color(colors.text_strong));
            if let Some(discount) = quote.offer().and_then(|offer| offer.discount_text()) {
                widgets::badge(ui, &discount, colors.text_subdued);
            }
            if !self.is_owned
                && let Some(deal) = self.item.deal(self.rule)
            {
                widgets::badge(ui, deal.label(), deal_icon_and_color(deal, &colors).1);
            }
            if self.item.is_upcoming() && quote.offer().is_some() {
                widgets::badge(ui, "Pre-order", colors.text_subdued);
            }
        });
        let country =
            if quote.is_direct() { format!(" ({})", quote.country) } else { String::new() };
        ui.weak(format!(
            "{}{country}, checked {}",
            quote.store,
            format_age(quote.checked, self.rule.now)
        ));
    }

    fn store_rows(&self, ui: &mut Ui) -> Option<Intent> {
        if self.item.quotes.len() < 2 && self.item.quotes.iter().all(|it| it.link.is_none()) {
            return None;
        }
        let mut currency = self.item.best_offer().map(|offer| offer.price.currency);
        let mut intent = None;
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
                intent = self.store_row(ui, quote).or(intent.take());
            }
        });
        intent
    }

    fn store_row(&self, ui: &mut Ui, quote: &Quote) -> Option<Intent> {
        let colors = Colors::of(ui);
        let price = self.item.price_text(quote);
        let is_best = quote.offer().is_some() && self.item.best_quote() == Some(quote);
        let age = format_age(quote.checked, self.rule.now);
        let name = format!("{}, {price}{}", quote.store, if is_best { ", best price" } else { "" });
        let row = widgets::list_row(ui, &name, false, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(RichText::new(&price).color(if is_best {
                    colors.success
                } else {
                    colors.text
                }));
                if quote.is_stale(self.rule.now) {
                    ui.weak(&age);
                } else if is_best {
                    widgets::badge(ui, "Best", colors.success);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(&quote.store).truncate())
                });
            });
        });
        let on_steam = || if quote.store == STEAM { self.item.wish.steam_page() } else { None };
        let link = quote.link.clone().or_else(on_steam)?;
        let row = row.on_hover_cursor(egui::CursorIcon::PointingHand);
        if row.on_hover_text(format!("Checked {age}. Opens {link}")).clicked() {
            if quote.confirm_link {
                return Some(Intent::ConfirmLink { source: quote.source.clone(), link });
            }
            ui.open_url(OpenUrl::new_tab(link));
        }
        None
    }

    /// Shows a button for each source that is called only on request.
    fn lookup_buttons(&self, ui: &mut Ui, status: &CheckStatus) -> Option<Intent> {
        let id = self.item.id;
        let mut intent = None;
        for (name, terms) in status.sources.iter().filter(|(_, terms)| terms.is_on_request_only) {
            let is_asking = status.pending_lookups.contains(&id);
            let button = ui.add_enabled_ui(!is_asking, |ui| {
                widgets::button(ui, "store", &format!("Compare on {name}"))
            });
            if button.inner.on_hover_text(&terms.sends).clicked() {
                intent = Some(Intent::LookUpPrice(id, name.clone()));
            }
        }
        let failed = status.failed_lookups.iter().filter(|(item, _)| *item == id);
        for message in failure_messages(failed.map(|(_, failure)| failure)) {
            widgets::notice(ui, Level::Warning, &message);
        }
        intent
    }
}
