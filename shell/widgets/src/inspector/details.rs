//! The details pane, which shows the selected part's state, exports, imports and importers.

use super::state_icon::state_icon;
use crate::{FrameContext, Intent, permissions};
use egui::{Label, RichText, Sides, Ui};
use std::sync::Arc;
use tab_compose::{Cardinality, Container};
use tab_host::{
    snapshot::{ExportInfo, ImportInfo, PartInfo, PluginState, Remedy},
    store::Provider,
    text::{clipped, plain, sentence},
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

const MAX_LINKS: usize = 50;

pub fn show(
    ui: &mut Ui,
    frame_context: &mut FrameContext<'_>,
    part: &PartInfo,
    selected: &mut Option<String>,
) {
    let colors = Colors::of(ui);
    let (icon, color) = state_icon(part.state, &colors);
    Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
        ui,
        |ui| {
            widgets::show_icon(ui, icon, color);
            ui.label(RichText::new(&*part.id).font(theme::bold(13.0)).color(colors.text_strong));
        },
        |ui| {
            if widgets::icon_button(ui, "x", "Close details").clicked() {
                *selected = None;
            }
        },
    );
    egui::ScrollArea::vertical().id_salt(&part.id).auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        if let Some(reason) = &part.reason {
            widgets::notice(ui, Level::Error, &plain(&sentence(&clipped(reason, 1000))));
        }
        let plugin = frame_context.snapshot.plugin(&part.plugin);
        widgets::property(ui, "State", |ui| ui.colored_label(color, part.state.label()));
        widgets::property(ui, "Policy", |ui| ui.label(part.policy.to_string()));
        widgets::property(ui, "Live instances", |ui| ui.label(part.instances.to_string()));
        if let Some(plugin) = plugin {
            if let Some(access) = &plugin.access {
                widgets::property(ui, "Access", |ui| permissions::badge(ui, access));
            }
            widgets::property(ui, "File", |ui| ui.add(Label::new(plain(&plugin.path)).truncate()));
        }

        heading(ui, "Exports", part.exports.len());
        for export in &part.exports {
            show_export(ui, export);
        }

        heading(ui, "Imports", part.imports.len());
        for import in &part.imports {
            show_import(
                ui,
                frame_context.host.container(),
                import,
                selected,
                &mut frame_context.intents,
            );
        }

        heading(ui, "Imported by", part.importers.len());
        part_links(ui, &part.importers, selected);
        if let Some(plugin) = plugin.filter(|plugin| plugin.state != PluginState::Disabled) {
            ui.add_space(theme::PADDING);
            if widgets::button(ui, "circle-help", &format!("What if {} were disabled?", plugin.id))
                .clicked()
            {
                frame_context
                    .intents
                    .push(Intent::ApplyRemedy(Remedy::Disable { plugin: plugin.id.clone() }));
            }
        }
    });
}

fn heading(ui: &mut Ui, title: &str, count: usize) {
    ui.add_space(2.0);
    widgets::section(ui, title);
    if count == 0 {
        ui.weak("None");
    }
}

fn contract_label(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(plain(&clipped(text, 300))).monospace()).selectable(true));
}

fn show_export(ui: &mut Ui, export: &ExportInfo) {
    let definition = &export.definition;
    let title = match &definition.name {
        Some(name) => format!("{} named {name:?}", definition.contract),
        None => definition.contract.to_string(),
    };
    contract_label(ui, &title);
    let mut lines: Vec<_> =
        definition.metadata.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    if !export.methods.is_empty() {
        lines.push(format!("methods: {}", export.methods.join(", ")));
    }
    for line in lines {
        ui.weak(plain(&clipped(&line, 300)));
    }
}

/// Shows an import with its providers, and a button for each other provider that could fill it.
fn show_import(
    ui: &mut Ui,
    container: &Container,
    import: &ImportInfo,
    selected: &mut Option<String>,
    intents: &mut Vec<Intent>,
) {
    let definition = &import.definition;
    contract_label(ui, &format!("{definition} ({})", import.kind_label()));
    part_links(ui, &import.bound_to, selected);
    if let Some(cause) = &import.unfilled {
        let colors = Colors::of(ui);
        let color = if definition.cardinality == Cardinality::One {
            colors.danger
        } else {
            colors.text_subdued
        };
        ui.colored_label(color, plain(&sentence(&clipped(&cause.to_string(), 600))));
    }
    if definition.cardinality != Cardinality::Many {
        let all = container.exports(&definition.clone().cardinality(Cardinality::Many));
        for other in
            all.iter().filter(|other| !import.bound_to.contains(other.part())).take(MAX_LINKS)
        {
            let contract = definition.contract.clone();
            let name = definition.name.clone();
            let remedy =
                Remedy::Choose(Provider { contract, name, part: other.part().to_string() });
            if ui.button(remedy.label()).clicked() {
                intents.push(Intent::ApplyRemedy(remedy));
            }
        }
    }
}

fn part_links(ui: &mut Ui, parts: &[Arc<str>], selected: &mut Option<String>) {
    for part in parts.iter().take(MAX_LINKS) {
        if ui.link(&**part).clicked() {
            *selected = Some(part.to_string());
        }
    }
    if parts.len() > MAX_LINKS {
        ui.weak(format!("and {} more", parts.len() - MAX_LINKS));
    }
}
