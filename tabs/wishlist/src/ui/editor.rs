//! The dialog that adds or edits a wish.

use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tab_sdk::egui::{Key, Margin, Modifiers, Response, ScrollArea, TextEdit, Ui};
use tab_sdk::prelude::*;

use super::controls::{Confirm, dialog_buttons, text_field};
use super::form::Form;
use super::suggestions::Suggestions;
use crate::database::{Database, Snapshot};
use crate::error::Error::Invalid;
use crate::import::amount::PriceContext;
use crate::model::{
    Currency, Item, ItemId, Market, Priority, SteamProfile, Wish, steam_appid_from_link,
};
use crate::services::Steam;

/// The edit dialog. It is saved with the tab's state, so typed text survives a reload or a restart.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Editor {
    /// `None` for a new wish.
    item: Option<ItemId>,
    form: Form,
    /// The form as it was when the dialog opened.
    #[serde(rename = "opened")]
    initial_form: Form,
    /// The currency for a target that is typed without one.
    usual_currency: Option<Currency>,
    #[serde(skip)]
    error: Option<String>,
    #[serde(skip)]
    was_shown: bool,
    #[serde(skip)]
    suggestions: Suggestions,
}

/// How the editor was closed.
pub enum Closed {
    Saved(ItemId),
    /// The title is a Steam profile, whose wishlist should be imported.
    Profile(SteamProfile),
    Cancelled,
}

impl Editor {
    pub fn new(item: Option<&Item>, snapshot: &Snapshot) -> Self {
        let form = item.map(|item| Form::from_wish(&item.wish)).unwrap_or_default();
        let newest_first = || snapshot.items.iter().rev().map(AsRef::as_ref);
        let price_currency = |item: &Item| {
            let quote = item.best_quote().filter(|quote| quote.is_direct())?;
            let is_local = snapshot.settings.country.is_none_or(|it| it.alpha2() == quote.country);
            if is_local { Some(quote.offer()?.price.currency) } else { None }
        };
        let usual_currency = item
            .and_then(price_currency)
            .or(snapshot.settings.market().steam)
            .or_else(|| newest_first().find_map(price_currency))
            .or_else(|| newest_first().find_map(|it: &Item| it.wish.currency));
        Self {
            item: item.map(|item| item.id),
            initial_form: form.clone(),
            form,
            usual_currency,
            ..Self::default()
        }
    }

    pub fn titled(mut self, title: &str) -> Self {
        self.form.title = title.to_owned();
        self
    }

    /// Starts a Steam search for the title as soon as the editor opens.
    pub fn searching(mut self) -> Self {
        self.suggestions.request(&self.form.title);
        self
    }

    pub fn show(&mut self, ui: &Ui, database: &Database, steam: &Arc<Steam>) -> Option<Closed> {
        let profile =
            if self.item.is_none() { SteamProfile::parse(&self.form.title) } else { None };
        let (title, verb) = match self.item {
            Some(_) => ("Edit wish", "Save"),
            None if profile.is_some() => ("Add a wish", "Import this Steam wishlist"),
            None => ("Add a wish", "Add"),
        };
        let height = ui.content_rect().height() - 170.0;
        let dialog = widgets::dialog(ui, title, 480.0, |ui| {
            // Consume Ctrl+Enter first, or the notes field would insert a line break.
            let mut submit = ui.input_mut(|it| it.consume_key(Modifiers::COMMAND, Key::Enter));
            let fields = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
            submit |= fields.show(ui, |ui| self.fields(ui, database, steam)).inner;
            match &self.error {
                Some(error) => _ = widgets::notice(ui, Level::Error, error),
                None => self.target_warning(ui, &database.snapshot()),
            }
            let buttons = dialog_buttons(ui, verb, Confirm::Enabled);
            (submit || buttons.confirmed, buttons.cancelled)
        });
        let (submit, cancelled) = dialog.inner;
        if submit && let Some(profile) = profile {
            return Some(Closed::Profile(profile));
        }
        if submit {
            self.suggestions.close();
            match self.save(database) {
                Ok(id) => return Some(Closed::Saved(id)),
                Err(error) => self.error = Some(error.to_string()),
            }
            ui.request_repaint();
        }
        // A stray click outside the dialog must not discard what was typed.
        let is_stray = dialog.backdrop_response.clicked() && self.form != self.initial_form;
        (cancelled || (!is_stray && dialog.should_close())).then_some(Closed::Cancelled)
    }

    fn title_field(&mut self, ui: &mut Ui, database: &Database, steam: &Arc<Steam>) -> Response {
        let settings = &database.snapshot().settings;
        let is_escaped = ui.input(|input| input.key_pressed(Key::Escape));
        let chosen_by_key = self.suggestions.handle_keys(ui);
        let hint = "A title, or a Steam link or profile";
        let field = widgets::property(ui, "Title", |ui| {
            text_field(ui, "Title", hint, &mut self.form.title, f32::INFINITY)
        });
        if (!self.was_shown && !ui.is_sizing_pass()) || is_escaped {
            field.request_focus();
            self.was_shown = true;
        }
        if field.changed()
            && settings.suggests_titles()
            && SteamProfile::parse(&self.form.title).is_none()
        {
            self.suggestions.on_typed(ui, &self.form.title);
        } else if field.changed() {
            self.suggestions.close();
        }
        let clicked = self.suggestions.show(ui, &field, steam, settings.country_for_titles());
        if let Some(chosen) = chosen_by_key.or(clicked) {
            self.form.title = chosen.title;
            self.form.steam_appid = chosen.appid.to_string();
            self.suggestions.close();
            // Resetting the field's state puts the cursor at the end of the new text.
            egui::text_edit::TextEditState::default().store(ui, field.id);
            field.request_focus();
            ui.request_repaint();
        }
        field
    }

    fn steam_field(&mut self, ui: &mut Ui, database: &Database, title: &Response) -> Response {
        widgets::property(ui, "Steam app id", |ui| {
            let field =
                text_field(ui, "Steam app id", "From the link", &mut self.form.steam_appid, 100.0);
            let has_title = !self.form.title.trim().is_empty();
            // egui wraps a button onto a new row, but not the scope that disables it.
            if ui.available_size_before_wrap().x < 120.0 {
                ui.end_row();
            }
            if ui
                .add_enabled_ui(has_title, |ui| widgets::button(ui, "search", "Find on Steam"))
                .inner
                .clicked()
            {
                self.suggestions.request(&self.form.title);
                title.request_focus();
                title.scroll_to_me(None);
            }
            if !database.snapshot().settings.suggests_titles() {
                let link = ui
                    .link("Suggest as I type")
                    .on_hover_text("Sends titles to Steam as you type them.");
                if link.clicked() {
                    let saved = database.write(|transaction| {
                        transaction.change_settings(|it| it.suggestions = Some(true))
                    });
                    self.error = saved.err().map(|error| error.to_string());
                    self.suggestions.on_typed(ui, &self.form.title);
                    title.request_focus();
                }
            }
            field
        })
    }

    /// Returns whether Enter was pressed in a single-line field.
    fn fields(&mut self, ui: &mut Ui, database: &Database, steam: &Arc<Steam>) -> bool {
        let title = self.title_field(ui, database, steam);
        let form = &mut self.form;
        let wide = f32::INFINITY;
        let labelled = |ui: &mut Ui, name, hint, text: &mut String, width| {
            widgets::property(ui, name, |ui| text_field(ui, name, hint, text, width))
        };
        let [target, currency] = widgets::property(ui, "Target price", |ui| {
            let usual = self.usual_currency.map_or("Currency", |it| it.code());
            [
                text_field(ui, "Target price", "Buy at or below", &mut form.target, 120.0),
                text_field(ui, "Currency", usual, &mut form.currency, 80.0),
            ]
        });
        widgets::property(ui, "Priority", |ui| {
            // `widgets::segmented` cannot wrap in a narrow pane.
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 4.0;
            for priority in Priority::ALL {
                ui.selectable_value(&mut form.priority, priority, priority.label());
            }
        });
        let link =
            labelled(ui, "Link", "A Steam link lets its price be checked", &mut form.link, wide);
        if link.changed()
            && let Some(appid) = steam_appid_from_link(form.link.trim())
        {
            form.steam_appid = appid.to_string();
        }
        let appid = self.steam_field(ui, database, &title);
        let form = &mut self.form;
        let tags = labelled(ui, "Tags", "Separated by commas", &mut form.tags, wide);
        widgets::property(ui, "Notes", |ui| {
            let notes = TextEdit::multiline(&mut form.notes).margin(Margin::symmetric(8, 5));
            ui.add(notes.desired_width(wide).desired_rows(3)).accessible_name("Notes")
        });
        let lines = [title, target, currency, link, appid, tags];
        let Some(field) = lines.iter().find(|field| field.lost_focus()) else { return false };
        let entered = ui.input_mut(|it| it.consume_key(Modifiers::NONE, Key::Enter));
        if entered {
            // If saving fails, the user can continue typing in the same field.
            field.request_focus();
        }
        entered
    }

    fn price_context(&self, market: Market) -> PriceContext {
        PriceContext { fallback: self.usual_currency, local: market.local, ..Default::default() }
    }

    /// Says so while the typed target is one that cannot be compared with a price.
    fn target_warning(&self, ui: &mut Ui, snapshot: &Snapshot) {
        let market = snapshot.settings.market();
        let mut wish = Wish::default();
        if self.form.apply_target(&mut wish, self.price_context(market)).is_err() {
            return;
        }
        let stored = self.item.and_then(|id| snapshot.get(id));
        let problem = match stored {
            Some(item) => Item { wish, ..Item::clone(item) }.target_problem(market),
            None => market.target_problem(&wish),
        };
        if let Some(problem) = problem {
            widgets::notice(ui, Level::Warning, &problem.to_string());
        }
    }

    fn save(&self, database: &Database) -> crate::error::Result<ItemId> {
        let context = self.price_context(database.snapshot().settings.market());
        let apply = |wish| self.form.apply(&self.initial_form, wish, context).map_err(Invalid);
        database.write(|transaction| match self.item {
            Some(id) => {
                transaction.update(id, apply(transaction.item(id)?.wish.clone())?).map(|()| id)
            }
            None => transaction.add(apply(Wish::titled(""))?),
        })
    }
}
