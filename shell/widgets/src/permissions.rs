//! Shows a plugin's permissions as a badge, as sentences, or as a form that changes them.

use crate::Intent;
use egui::{Label, Sides, Ui};
use tab_host::{
    composition::PluginTable,
    permissions::{Access, AccessMode, PermissionChange, Sentence, SentenceKind},
    text::{clipped, plain},
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

pub fn badge(ui: &mut Ui, access: &Access) {
    let colors = Colors::of(ui);
    let color = if access.is_enforced() { colors.success } else { colors.warning };
    widgets::badge(ui, access.label(), color).on_hover_text(plain(&access.description()));
}

fn explain(ui: &mut Ui, sentences: &[Sentence]) {
    egui::ScrollArea::vertical().max_height(220.0).show(ui, |ui| {
        for Sentence { kind, text } in sentences {
            let sentence = plain(&clipped(text, 600));
            if *kind == SentenceKind::Warning {
                widgets::notice(ui, Level::Warning, &sentence);
            } else {
                ui.label(sentence);
            }
        }
    });
}

/// Shows the form that edits a plugin's permissions. Each change takes effect at once.
pub fn form(ui: &mut Ui, plugin_table: &PluginTable, plugin: &str, intents: &mut Vec<Intent>) {
    let Some(access) = plugin_table.plugins.get(plugin).map(|plugin| plugin.access.clone()) else {
        ui.label("This plugin has gone.");
        return;
    };
    let mut change = |change| intents.push(Intent::ChangeAccess { plugin: plugin.into(), change });
    let Access::Sandboxed(confinement) = &access else {
        explain(ui, &access.sentences());
        if !tab_sandbox::IS_SUPPORTED {
            ui.weak("This system cannot confine a plugin.");
            return;
        }
        ui.weak("Confined, it could not start programs, and would have only the folders and network access that it declares or you give it. It may stop working.");
        if widgets::button(ui, "shield", "Confine it").clicked() {
            change(PermissionChange::Confine);
        }
        return;
    };
    let permissions = &confinement.permissions;
    let mut general = access.sentences();
    general.retain(|sentence| sentence.kind != SentenceKind::Permission);
    explain(ui, &general);
    let mut network = permissions.network;
    if ui.checkbox(&mut network, "Use the network").changed() {
        change(PermissionChange::Network(network));
    }
    egui::ScrollArea::vertical().id_salt("paths").max_height(160.0).show(ui, |ui| {
        for (path, mode) in permissions.paths() {
            let write = mode == AccessMode::Write;
            let text = plain(&format!("Read {}{path}", if write { "and change " } else { "" }));
            let revoke_button = |ui: &mut Ui| {
                ui.button("Take away")
                    .accessible_name(format!("Take away {}", plain(path)))
                    .clicked()
            };
            let row = Sides::new().height(theme::ROW_HEIGHT).shrink_left();
            if row.show(ui, |ui| ui.add(Label::new(text).truncate()), revoke_button).1 {
                change(PermissionChange::Revoke { path: path.into() });
            }
        }
    });
    ui.horizontal_wrapped(|ui| {
        for (text, write) in [("Let it read a folder…", false), ("Let it change a folder…", true)]
        {
            if ui.button(text).clicked() {
                intents.push(Intent::GrantFolder { plugin: plugin.into(), write });
            }
        }
        if ui.button("Reset").on_hover_text("Back to what the plugin declares").clicked() {
            let change = PermissionChange::Reset;
            intents.push(Intent::ChangeAccess { plugin: plugin.into(), change });
        }
    });
    if tab_sandbox::IS_SUPPORTED {
        crate::limits::form(ui, plugin, confinement.limits, intents);
    }
    ui.weak("After a change, it restarts with its state.");
}
