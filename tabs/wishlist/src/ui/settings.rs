//! The wishlist's section of the Settings page.

use isocountry::CountryCode;
use tab_contracts::title_key;
use tab_sdk::egui::{ComboBox, Key, PopupCloseBehavior, ScrollArea, Ui};
use tab_sdk::prelude::*;

use crate::parts::{PriceChecks, WishlistStore};

#[derive(Part)]
#[export(Tab, name = "settings", title = "Wishlist", icon = "heart", order = 20)]
pub struct PriceSettingsSection {
    #[import]
    wishlist: Import<WishlistStore>,
    #[import]
    checks: Import<PriceChecks>,
    #[import]
    storage: Import<dyn Storage>,
    country_search: String,
    error: Option<String>,
}

impl Tab for PriceSettingsSection {
    fn ui(&mut self, ui: &mut Ui) {
        ui.set_max_width(ui.available_width().min(560.0));
        widgets::heading(ui, "Wishlist");
        let store = match self.wishlist.get() {
            Ok(store) => store,
            Err(error) => return drop(widgets::notice(ui, Level::Error, &error.to_string())),
        };
        let before = store.snapshot().prices;
        let mut settings = before;
        widgets::section(ui, "Price checks");
        widgets::property(ui, "Prices", |ui| {
            ui.checkbox(&mut settings.enabled, "Check prices online")
        });
        widgets::property(ui, "Country", |ui| self.country(ui, &mut settings.country));
        ui.weak(
            "While checks are on, the Steam ids of your wished games and this country are sent to \
             the Steam store every six hours. Price sources from other plugins also get the titles.",
        );
        if settings != before {
            let saved = store.write(|edit| edit.set_price_settings(settings));
            let mirrored = self.storage.save(PriceChecks::SETTING, &settings.enabled);
            self.error =
                saved.map_err(Error::new).and(mirrored).err().map(|error| error.to_string());
        }
        if settings.enabled && settings.country.is_none() {
            let text = "Choose a country to start. It decides the prices and their currency.";
            widgets::notice(ui, Level::Info, text);
        }
        for problem in self.checks.status().problems {
            widgets::notice(ui, Level::Warning, &problem);
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
    }
}

impl PriceSettingsSection {
    fn country(&mut self, ui: &mut Ui, country: &mut Option<CountryCode>) {
        let combo = ComboBox::from_id_salt("country")
            .selected_text(country.map_or("Choose…", |country| country.name()))
            .width(260.0)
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
        let mut found: Vec<_> = (CountryCode::iter().copied())
            .filter(|it| is_code(it) || title_key(it.name()).contains(&wanted))
            .collect();
        found.sort_by_cached_key(|it| {
            let name = title_key(it.name());
            (!is_code(it), !name.starts_with(&wanted), name)
        });
        let mut chosen = found.first().copied().filter(|_| entered);
        let height = 170.0;
        let list = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        list.auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for country in found {
                let row = ui.selectable_label(current == Some(country), country.name());
                if row.gained_focus() {
                    row.scroll_to_me(None);
                }
                chosen = chosen.or(row.clicked().then_some(country));
            }
        });
        chosen.inspect(|_| ui.close())
    }
}
