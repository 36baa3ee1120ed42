//! The Plugins page.

use crate::{FrameContext, HOW_TO_ADD_A_FILE, Intent, permissions};
use egui::{Color32, Label, RichText, Sides, Ui};
use tab_host::{
    catalog::Origin,
    host::rollback,
    snapshot::{PluginInfo, PluginState, Remedy},
    text::{clipped, plain, sentence},
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

/// In a pane narrower than this, buttons get a row of their own.
const NARROW: f32 = 460.0;

pub fn plugin_state_color(state: PluginState, colors: &Colors) -> Color32 {
    match state {
        PluginState::Running => colors.success,
        PluginState::Crashed | PluginState::Broken => colors.danger,
        PluginState::Disabled | PluginState::Shadowed => colors.warning,
        PluginState::Ready | PluginState::Checking => colors.text_subdued,
    }
}

pub fn show(ui: &mut Ui, pass: &mut FrameContext<'_>) {
    crate::page_column(ui, 760.0, |ui| {
        let is_narrow = ui.available_width() < NARROW;
        let title = |ui: &mut Ui| widgets::announce(&widgets::heading(ui, "Installed plugins"));
        if is_narrow {
            title(ui);
        }
        Sides::new().show(
            ui,
            |ui| (!is_narrow).then(|| title(ui)),
            |ui| {
                if widgets::primary_button(ui, "download", "Install plugin…").clicked() {
                    pass.intents.push(Intent::PickPlugin);
                }
                if widgets::button(ui, "refresh-cw", "Rescan").clicked() {
                    pass.intents.push(Intent::Mend(Remedy::Recheck));
                }
            },
        );
        let folder = pass.host.paths().plugins.display();
        let hint = format!(
            "To install or update one, you can also {HOW_TO_ADD_A_FILE} this window, or put it in {folder}"
        );
        ui.add(Label::new(RichText::new(hint).weak()).selectable(true));
        if pass.host.is_safe_mode() {
            widgets::notice(ui, Level::Warning, "Safe mode: only the bundled plugins are loaded.");
        }
        if pass.snapshot.plugins.is_empty() {
            widgets::notice(ui, Level::Info, "No plugins were found.");
        }
        for plugin in &pass.snapshot.plugins {
            ui.push_id((&plugin.path, &plugin.id), |ui| {
                widgets::card(ui, |ui| card(ui, pass, plugin))
            });
        }
    });
}

fn card(ui: &mut Ui, pass: &mut FrameContext<'_>, plugin: &PluginInfo) {
    let (colors, short) = (Colors::of(ui), |text: &str| plain(&clipped(text, 400)));
    ui.spacing_mut().item_spacing.y = 4.0;
    let is_narrow = ui.available_width() < NARROW;
    Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
        ui,
        |ui| {
            ui.label(
                RichText::new(short(&plugin.name))
                    .font(theme::bold(13.0))
                    .color(colors.text_strong),
            );
            if let Some(version) = &plugin.version {
                ui.weak(short(version));
            }
            widgets::badge(ui, plugin.state.label(), plugin_state_color(plugin.state, &colors));
            if let Some(access) = &plugin.access {
                permissions::badge(ui, access);
            }
        },
        |ui| (!is_narrow).then(|| buttons(ui, pass, plugin)),
    );
    if is_narrow {
        ui.horizontal_wrapped(|ui| buttons(ui, pass, plugin));
    }
    if !plugin.description.is_empty() {
        ui.label(short(&plugin.description));
    }
    let facts = [&plugin.id, &plugin.author, plugin.origin.label(), &plugin.path];
    let facts: Vec<_> = facts.into_iter().filter(|fact| !fact.is_empty()).map(short).collect();
    ui.add(Label::new(RichText::new(facts.join("  ·  ")).small().weak()).truncate());

    let own_parts = pass
        .snapshot
        .parts
        .iter()
        .filter(|part| part.plugin == plugin.id && plugin.shadowed_by.is_none());
    let rejections = own_parts
        .filter_map(|part| Some((Level::Warning, format!("{}.", part.rejection.as_ref()?))));
    let shadow = plugin.shadowed_by.iter().map(|winner| {
        (Level::Info, format!("Not used: {winner} has the same id, and goes first."))
    });
    let error = plugin.error.iter().map(|error| (Level::Error, sentence(error)));
    for (level, text) in error.chain(shadow).chain(rejections.take(3)) {
        ui.add_space(2.0);
        widgets::notice(ui, level, &short(&text));
    }
}

fn buttons(ui: &mut Ui, pass: &mut FrameContext<'_>, info: &PluginInfo) {
    let plugin = || info.id.clone();
    let can_roll_back = info.origin == Origin::User && rollback::is_possible(pass.host, &info.id);
    let mut offer = |text: &str, intent: Intent| {
        if ui.button(text).accessible_name(format!("{text} {}", plain(&info.name))).clicked() {
            pass.intents.push(intent);
        }
    };
    if info.origin == Origin::User {
        offer("Remove", Intent::Remove(plugin()));
    }
    if can_roll_back {
        offer("Roll back", Intent::RollBack(plugin()));
    }
    if info.access.is_some() {
        offer("Access", Intent::ShowAccess(plugin()));
    }
    match info.state {
        PluginState::Disabled => offer("Enable", Intent::Mend(Remedy::Enable { plugin: plugin() })),
        PluginState::Ready | PluginState::Running | PluginState::Crashed => {
            offer("Disable", Intent::Mend(Remedy::Disable { plugin: plugin() }));
            if info.state != PluginState::Ready {
                offer("Restart", Intent::Mend(Remedy::Restart { plugin: plugin() }));
            }
        }
        PluginState::Broken => offer("Check again", Intent::Mend(Remedy::Recheck)),
        PluginState::Checking | PluginState::Shadowed => {}
    }
}
