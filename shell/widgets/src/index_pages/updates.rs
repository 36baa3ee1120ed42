//! The available updates, and the user's choice about automatic ones.

use super::listing_ui::{ListingUi, short};
use crate::Intent;
use egui::{ScrollArea, Ui};
use tab_host::{
    host::from_index::{Request, updates},
    indexes::UpdatePolicy,
};
use tab_sdk::{services::Level, widgets};

pub fn show(ui: &mut Ui, listings: &mut ListingUi) {
    let view = listings.view;
    ScrollArea::vertical().id_salt("updates").auto_shrink(false).show(ui, |ui| {
        policy(ui, listings);
        for installed in view.all_installed(listings.table) {
            if let Some(warning) = installed.withdrawal_warning() {
                widgets::notice(ui, Level::Warning, &short(&warning));
            }
        }
        let updates = view.updates(listings.table);
        if updates.is_empty() {
            let text = "None were found when your sources were last checked.";
            return widgets::empty_state(ui, "circle-check", "No updates", text, |_| ());
        }
        let unpinned = updates.iter().filter(|update| !update.installed.is_pinned());
        let requests = Vec::from_iter(unpinned.map(|it| Request::of(it.listing, it.release)));
        if requests.len() > 1 && widgets::primary_button(ui, "download", "Update all").clicked() {
            listings.intents.push(Intent::InstallFromIndex(requests));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        for update in &updates {
            let old = &update.installed.build.manifest.version;
            let changes = update.release.changes.lines().next().unwrap_or_default();
            let summary = format!("From {old} to {}. {changes}", update.release.version);
            listings.row(ui, update.listing, summary.trim());
        }
    });
}

fn policy(ui: &mut Ui, listings: &ListingUi) {
    let current = listings.view.update_policy;
    let mut checks = current != UpdatePolicy::Off;
    let mut installs = current == UpdatePolicy::Install;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.checkbox(&mut checks, "Check for updates daily");
        let install = egui::Checkbox::new(&mut installs, "Install them automatically");
        ui.add_enabled(checks, install)
            .on_hover_text("An update with new permissions or another author's key still asks.");
    });
    let chosen = match (checks, installs) {
        (false, _) => UpdatePolicy::Off,
        (true, false) => UpdatePolicy::Check,
        (true, true) => UpdatePolicy::Install,
    };
    if chosen != current {
        let save = move |host: &_| updates::set_policy(host, chosen);
        listings.host.spawn_reporting_errors("The choice was not saved", save);
    }
}
