//! The dialog that adds or edits a wish.

use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tab_sdk::egui::{Key, Margin, Modifiers, Response, ScrollArea, TextEdit, Ui, vec2};
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

use super::form::Form;
use super::suggestions::Suggestions;
use crate::error::Error::Invalid;
use crate::model::{Currency, Item, ItemId, Priority, SteamProfile, Wish, steam_appid_in};
use crate::services::Steam;
use crate::store::{Snapshot, Store};

/// It is part of the tab's state, so what was typed survives a reload or a restart.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Editor {
    /// `None` for a new wish.
    item: Option<ItemId>,
    form: Form,
    opened: Form,
    /// The currency of a target that is typed without one.
    usual_currency: Option<Currency>,
    #[serde(skip)]
    error: Option<String>,
    #[serde(skip)]
    was_shown: bool,
    #[serde(skip)]
    suggestions: Suggestions,
}

pub enum Closed {
    Saved(ItemId),
    /// The title is a Steam profile, whose wishlist is to be imported.
    Profile(SteamProfile),
    Cancelled,
}

impl Editor {
    pub fn new(item: Option<&Item>, snapshot: &Snapshot) -> Self {
        let form = item.map(|item| Form::of(&item.wish)).unwrap_or_default();
        let newest_first = || snapshot.items.iter().rev().map(AsRef::as_ref);
        let mut priced = item.into_iter().chain(newest_first());
        let usual_currency = (priced.find_map(|it: &Item| Some(it.best_offer()?.price.currency)))
            .or_else(|| newest_first().find_map(|it: &Item| it.wish.currency));
        Self {
            item: item.map(|item| item.id),
            opened: form.clone(),
            form,
            usual_currency,
            ..Self::default()
        }
    }

    pub fn titled(mut self, title: &str) -> Self {
        self.form.title = title.to_owned();
        self
    }

    /// Opens with Steam's pages for the title on offer.
    pub fn searching(mut self) -> Self {
        self.suggestions.request(&self.form.title);
        self
    }

    pub fn show(&mut self, ui: &Ui, store: &Store, steam: &Arc<Steam>) -> Option<Closed> {
        let profile = SteamProfile::parse(&self.form.title).filter(|_| self.item.is_none());
        let (title, verb) = match self.item {
            Some(_) => ("Edit wish", "Save"),
            None if profile.is_some() => ("Add a wish", "Import this Steam wishlist"),
            None => ("Add a wish", "Add"),
        };
        let height = ui.content_rect().height() - 170.0;
        let dialog = widgets::dialog(ui, title, 480.0, |ui| {
            // Taken first, or the notes would make a line break of it.
            let mut submit = ui.input_mut(|it| it.consume_key(Modifiers::COMMAND, Key::Enter));
            let fields = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
            submit |= fields.show(ui, |ui| self.fields(ui, store, steam)).inner;
            if let Some(error) = &self.error {
                widgets::notice(ui, Level::Error, error);
            }
            let (confirmed, cancelled) = dialog_buttons(ui, verb, true);
            (submit || confirmed, cancelled)
        });
        let (submit, cancelled) = dialog.inner;
        if let Some(profile) = profile.filter(|_| submit) {
            return Some(Closed::Profile(profile));
        }
        if submit {
            self.suggestions.close();
            match self.save(store) {
                Ok(id) => return Some(Closed::Saved(id)),
                Err(error) => self.error = Some(error.to_string()),
            }
            ui.request_repaint();
        }
        // A stray click beside the dialog must not throw away what was typed.
        let is_stray = dialog.backdrop_response.clicked() && self.form != self.opened;
        (cancelled || (!is_stray && dialog.should_close())).then_some(Closed::Cancelled)
    }

    fn title_field(&mut self, ui: &mut Ui, store: &Store, steam: &Arc<Steam>) -> Response {
        let settings = &store.snapshot().settings;
        let is_escaped = ui.input(|input| input.key_pressed(Key::Escape));
        let keyed = self.suggestions.take_keys(ui);
        let hint = "A title, or a Steam link or profile";
        let field = widgets::property(ui, "Title", |ui| {
            line(ui, "Title", hint, &mut self.form.title, f32::INFINITY)
        });
        if (!self.was_shown && !ui.is_sizing_pass()) || is_escaped {
            field.request_focus();
            self.was_shown = true;
        }
        if field.changed()
            && settings.suggests_titles()
            && SteamProfile::parse(&self.form.title).is_none()
        {
            self.suggestions.typed(ui, &self.form.title);
        } else if field.changed() {
            self.suggestions.close();
        }
        let clicked = self.suggestions.show(ui, &field, steam, settings.country_for_titles());
        if let Some(chosen) = keyed.or(clicked) {
            (self.form.title, self.form.steam_appid) = (chosen.title, chosen.appid.to_string());
            self.suggestions.close();
            // Without its state, the field puts the cursor at the end of the new text.
            egui::text_edit::TextEditState::default().store(ui, field.id);
            field.request_focus();
            ui.request_repaint();
        }
        field
    }

    fn steam_field(&mut self, ui: &mut Ui, store: &Store, title: &Response) -> Response {
        widgets::property(ui, "Steam app id", |ui| {
            let field =
                line(ui, "Steam app id", "From the link", &mut self.form.steam_appid, 100.0);
            let has_title = !self.form.title.trim().is_empty();
            // egui wraps a button, but not the scope that disables it.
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
            if !store.snapshot().settings.suggests_titles() {
                let link = ui
                    .link("Suggest as I type")
                    .on_hover_text("Sends titles to Steam as you type them.");
                if link.clicked() {
                    let saved =
                        store.write(|edit| edit.change_settings(|it| it.suggestions = Some(true)));
                    self.error = saved.err().map(|error| error.to_string());
                    self.suggestions.typed(ui, &self.form.title);
                    title.request_focus();
                }
            }
            field
        })
    }

    /// Returns whether Enter was pressed in a field of one line.
    fn fields(&mut self, ui: &mut Ui, store: &Store, steam: &Arc<Steam>) -> bool {
        let title = self.title_field(ui, store, steam);
        let (form, wide) = (&mut self.form, f32::INFINITY);
        let labelled = |ui: &mut Ui, name, hint, text: &mut String, width| {
            widgets::property(ui, name, |ui| line(ui, name, hint, text, width))
        };
        let [target, currency] = widgets::property(ui, "Target price", |ui| {
            let usual = self.usual_currency.map_or("Currency", |it| it.code());
            [
                line(ui, "Target price", "Buy at or below", &mut form.target, 120.0),
                line(ui, "Currency", usual, &mut form.currency, 80.0),
            ]
        });
        widgets::property(ui, "Priority", |ui| {
            // Not `segmented`, which cannot wrap in a narrow pane.
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 4.0;
            for priority in Priority::ALL {
                ui.selectable_value(&mut form.priority, priority, priority.label());
            }
        });
        let link =
            labelled(ui, "Link", "A Steam link lets its price be checked", &mut form.link, wide);
        if let Some(appid) = steam_appid_in(form.link.trim()).filter(|_| link.changed()) {
            form.steam_appid = appid.to_string();
        }
        let appid = self.steam_field(ui, store, &title);
        let form = &mut self.form;
        let tags = labelled(ui, "Tags", "Separated by commas", &mut form.tags, wide);
        widgets::property(ui, "Notes", |ui| {
            let notes = TextEdit::multiline(&mut form.notes).margin(Margin::symmetric(8, 5));
            ui.add(notes.desired_width(wide).desired_rows(3)).accessible_name("Notes")
        });
        let lines = [title, target, currency, link, appid, tags];
        let left = lines.iter().find(|line| line.lost_focus());
        let entered =
            left.filter(|_| ui.input_mut(|it| it.consume_key(Modifiers::NONE, Key::Enter)));
        // Should saving fail, the user types on where they were.
        entered.inspect(|line| line.request_focus()).is_some()
    }

    fn save(&self, store: &Store) -> crate::error::Result<ItemId> {
        let apply =
            |wish| (self.form.apply(&self.opened, wish, self.usual_currency)).map_err(Invalid);
        store.write(|edit| match self.item {
            Some(id) => edit.update(id, apply(edit.item(id)?.wish.clone())?).map(|()| id),
            None => edit.add(apply(Wish::titled(""))?),
        })
    }
}

/// A text field whose hint is an example, not its name.
pub fn line(ui: &mut Ui, name: &str, hint: &str, text: &mut String, width: f32) -> Response {
    let field = TextEdit::singleline(text)
        .hint_text(hint)
        .margin(Margin::symmetric(8, 4))
        .align(egui::Align2::LEFT_CENTER)
        .min_size(vec2(0.0, ROW_HEIGHT));
    ui.add(field.desired_width(width)).accessible_name(name)
}

/// A dialog's last row. Returns whether it was confirmed, and whether it was cancelled.
pub fn dialog_buttons(ui: &mut Ui, verb: &str, can_confirm: bool) -> (bool, bool) {
    ui.add_space(4.0);
    let from_right = egui::Layout::right_to_left(egui::Align::Center);
    let row =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW_HEIGHT), from_right, |ui| {
            let confirm =
                ui.add_enabled_ui(can_confirm, |ui| widgets::primary_button(ui, "", verb));
            (confirm.inner.clicked(), widgets::button(ui, "", "Cancel").clicked())
        });
    row.inner
}
