//! Shows what the user would agree to by installing a plugin, or by widening its access.

use crate::permissions;
use egui::{Label, RichText, ScrollArea, Ui};
use tab_host::host::{Consent, ConsentItem, ConsentTopic};
use tab_sdk::{services::Level, theme::Colors, widgets};

/// The height that a dialog needs for everything but the lists, which scroll to leave it free.
const RESERVED_HEIGHT: f32 = 300.0;
const MIN_LIST_HEIGHT: f32 = 120.0;

/// Shows everything in `consent` but its title.
pub fn show(ui: &mut Ui, consent: &Consent) {
    ui.horizontal(|ui| {
        permissions::badge(ui, &consent.access);
        ui.add(Label::new(RichText::new(consent.byline()).weak()).wrap());
    });
    if !consent.description.is_empty() {
        ui.label(&consent.description);
    }
    let height = (ui.content_rect().height() - RESERVED_HEIGHT).max(MIN_LIST_HEIGHT);
    // A scroll bar that is always visible shows that there is more to read.
    ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
    let lists = ScrollArea::vertical().id_salt(("consent", &consent.id)).auto_shrink([false, true]);
    lists.max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for warning in &consent.warnings {
            widgets::notice(ui, Level::Warning, warning);
        }
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.spacing_mut().interact_size.y = 0.0;
        for (heading, items) in consent.sections() {
            widgets::section(ui, heading);
            for item in items {
                row(ui, item);
            }
        }
        ui.add_space(4.0);
    });
}

fn row(ui: &mut Ui, item: &ConsentItem) {
    let colors = Colors::of(ui);
    let is_risk = item.is_new || item.topic == ConsentTopic::FullAccess;
    ui.horizontal_top(|ui| {
        widgets::show_icon(
            ui,
            icon(item.topic),
            if is_risk { colors.warning } else { colors.text_subdued },
        );
        if item.is_new {
            ui.label(RichText::new("New").font(tab_sdk::theme::bold(12.0)).color(colors.warning));
        }
        let text = RichText::new(&item.text);
        ui.add(Label::new(if is_risk { text.color(colors.text_strong) } else { text }).wrap());
    });
}

fn icon(topic: ConsentTopic) -> &'static str {
    match topic {
        ConsentTopic::FullAccess => "shield-off",
        ConsentTopic::Read => "eye",
        ConsentTopic::Write => "pencil",
        ConsentTopic::Network => "globe",
        ConsentTopic::OwnData => "folder",
        ConsentTopic::Command => "terminal",
        ConsentTopic::SharedData => "database",
    }
}
