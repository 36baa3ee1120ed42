//! The wishlist's section of the Settings page.

use isocountry::CountryCode;
use tab_contracts::{SourceTerms, title_key};
use tab_sdk::egui::{ComboBox, DragValue, Key, PopupCloseBehavior, ScrollArea, Ui};
use tab_sdk::prelude::*;

use super::controls::no_network_notice;
use crate::database::Settings;
use crate::parts::{PriceChecks, WishlistStore, access_link};
use crate::prices::CheckStatus;
use crate::services::Steam;
use crate::text::format_age;

pub const FOLLOW_EXPLANATION: &str = "Every six hours, games that are new there are added here. One that \
    leaves it is removed, unless you gave it a target, a priority, notes or tags.";

/// The settings for price checks, alerts and Steam.
#[derive(Part)]
#[export(Tab, name = "settings", title = "Wishlist", icon = "heart", order = 20)]
pub struct PriceSettingsSection {
    #[import]
    wishlist: Import<WishlistStore>,
    #[import]
    checks: Import<PriceChecks>,
    #[import]
    steam: Import<Steam>,
    #[import]
    navigation: Import<dyn Navigation>,
    country_search: String,
    error: Option<String>,
}

impl Tab for PriceSettingsSection {
    fn ui(&mut self, ui: &mut Ui) {
        ui.set_max_width(ui.available_width().min(560.0));
        widgets::heading(ui, "Wishlist");
        let database = match self.wishlist.get() {
            Ok(database) => database,
            Err(error) => return drop(widgets::notice(ui, Level::Error, &error.to_string())),
        };
        let before = &database.snapshot().settings;
        let status = self.checks.status();
        let mut settings = before.clone();
        self.price_checks_section(ui, &mut settings, &status);
        alerts_section(ui, &mut settings);
        steam_section(ui, &mut settings);
        if settings != *before {
            let saved = self.wishlist.change_settings(|stored| *stored = settings);
            self.error = saved.err().map(|error| error.to_string());
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
    }
}

fn source_switch(ui: &mut Ui, settings: &mut Settings, name: &str, terms: &SourceTerms) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut is_on = settings.is_source_enabled(name, terms);
    if terms.is_on_request_only {
        ui.horizontal_wrapped(|ui| {
            ui.label(format!("{name} is asked only by its button beside a game"))
        });
    } else if ui.checkbox(&mut is_on, format!("Ask {name}")).changed() {
        settings.sources.insert(name.to_owned(), is_on);
    }
    ui.weak(match terms.sends.as_str() {
        "" => "Gets the titles and Steam ids of your games, and your country.",
        sends => sends,
    });
}

fn alerts_section(ui: &mut Ui, settings: &mut Settings) {
    let alerts = &mut settings.alerts;
    widgets::section(ui, "Alerts");
    ui.weak(
        "You are always told when a game reaches your target, or is given away, unless you own it.",
    );
    ui.horizontal_wrapped(|ui| {
        let mut is_on = alerts.discount.is_some();
        let mut percent = alerts.discount.unwrap_or(50);
        ui.checkbox(&mut is_on, "Any game is a deal from");
        let field =
            DragValue::new(&mut percent).range(1..=100).suffix("% off").update_while_editing(false);
        ui.add_enabled(is_on, field).accessible_name("Least discount");
        alerts.discount = is_on.then_some(percent);
    });
    ui.checkbox(&mut alerts.lowest, "Tell me of a new lowest price");
    ui.checkbox(&mut alerts.release, "Tell me when a game comes out");
}

fn steam_section(ui: &mut Ui, settings: &mut Settings) {
    widgets::section(ui, "Steam");
    let suggests = settings.suggests_titles();
    let downloads = settings.downloads_covers();
    let switches = [
        ("Send titles to Steam as I type", suggests, &mut settings.suggestions),
        ("Download covers from Steam", downloads, &mut settings.covers),
    ];
    for (text, mut is_on, choice) in switches {
        if ui.checkbox(&mut is_on, text).changed() {
            *choice = Some(is_on);
        }
    }
    let Some(followed) = &settings.followed else { return };
    let stop = ui.horizontal_wrapped(|ui| {
        ui.label(format!(
            "In step with {}, last checked {}",
            followed.name,
            format_age(followed.synced, jiff::Timestamp::now())
        ));
        widgets::button(ui, "", "Stop keeping in step")
    });
    ui.weak(FOLLOW_EXPLANATION);
    if stop.inner.clicked() {
        settings.followed = None;
    }
}

impl PriceSettingsSection {
    fn price_checks_section(&mut self, ui: &mut Ui, settings: &mut Settings, status: &CheckStatus) {
        widgets::section(ui, "Price checks");
        widgets::property(ui, "Prices", |ui| {
            ui.checkbox(&mut settings.check_prices, "Check prices online")
        });
        widgets::property(ui, "Country", |ui| self.country_picker(ui, &mut settings.country));
        ui.weak(
            "Checks run every six hours. They ask Steam and the price sources of plugins that you \
             have installed. GOG and CheapShark are asked only if you say so.",
        );
        if settings.check_prices && settings.country.is_none() {
            let text = "Choose a country to start. It decides the prices and their currency.";
            widgets::notice(ui, Level::Info, text);
        }
        for (name, terms) in &status.sources {
            ui.scope(|ui| source_switch(ui, settings, name, terms));
        }
        if self.steam.has_network() {
            for problem in &status.errors() {
                widgets::notice(ui, Level::Warning, problem);
            }
        } else if no_network_notice(ui) {
            let link = access_link();
            let opened = self.navigation.open(&link.tab, link.location);
            self.error = opened.err().map(|error| error.to_string());
        }
    }

    fn country_picker(&mut self, ui: &mut Ui, country: &mut Option<CountryCode>) {
        let combo = ComboBox::from_id_salt("country")
            .selected_text(country.map_or("Choose…", |country| country.name()))
            .width(ui.available_width().min(260.0))
            .truncate()
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let shown = combo.show_ui(ui, |ui| self.country_list(ui, *country));
        let button = shown.response.accessible_name("Country");
        match shown.inner {
            Some(Some(chosen)) => {
                *country = Some(chosen);
                button.request_focus();
            }
            Some(None) => {}
            None => self.country_search.clear(),
        }
    }

    fn country_list(&mut self, ui: &mut Ui, current: Option<CountryCode>) -> Option<CountryCode> {
        let search = widgets::search_field(ui, "Find a country", &mut self.country_search, 248.0);
        let entered = search.lost_focus()
            && ui.input_mut(|it| it.consume_key(egui::Modifiers::NONE, Key::Enter));
        let is_inside = |id| ui.read_response(id).is_some_and(|it| it.layer_id == ui.layer_id());
        if !ui.memory(|memory| memory.focused()).is_some_and(is_inside) {
            search.request_focus();
        }
        let wanted = title_key(&self.country_search);
        let is_code = |country: &CountryCode| country.alpha2().eq_ignore_ascii_case(&wanted);
        let mut found: Vec<_> = CountryCode::iter()
            .copied()
            .filter(|it| is_code(it) || title_key(it.name()).contains(&wanted))
            .collect();
        found.sort_by_cached_key(|it| {
            let name = title_key(it.name());
            (!is_code(it), !name.starts_with(&wanted), name)
        });
        let mut chosen = if entered { found.first().copied() } else { None };
        let height = 170.0;
        let list = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        list.auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for country in found {
                let row = ui.selectable_label(current == Some(country), country.name());
                if row.gained_focus() {
                    row.scroll_to_me(None);
                }
                if chosen.is_none() && row.clicked() {
                    chosen = Some(country);
                }
            }
        });
        if chosen.is_some() {
            ui.close();
        }
        chosen
    }
}
