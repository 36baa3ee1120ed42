//! The Plugins page, which has a card for each plugin with its state, its problems and its actions.

use crate::{FrameContext, HOW_TO_ADD_A_FILE, Intent, index_pages, permissions};
use egui::{Color32, Label, RichText, Sides, Ui};
use tab_host::{
    catalog::Origin,
    host::rollback,
    snapshot::{PluginInfo, PluginState, Remedy, Snapshot},
    text::{clipped, plain, sentence},
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};

/// In a pane narrower than this, buttons get a row of their own.
const NARROW_WIDTH: f32 = 460.0;

pub fn plugin_state_color(state: PluginState, colors: &Colors) -> Color32 {
    match state {
        PluginState::Running => colors.success,
        PluginState::Crashed | PluginState::Broken => colors.danger,
        PluginState::Disabled | PluginState::Shadowed => colors.warning,
        PluginState::Ready | PluginState::Checking => colors.text_subdued,
    }
}

pub fn show(ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
    index_pages::show(ui, frame_context, installed);
}

fn installed(ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
    crate::page_column(ui, 760.0, |ui| {
        let is_narrow = ui.available_width() < NARROW_WIDTH;
        let title = |ui: &mut Ui| widgets::announce(&widgets::heading(ui, "Installed plugins"));
        if is_narrow {
            title(ui);
        }
        Sides::new().show(
            ui,
            |ui| {
                if !is_narrow {
                    title(ui);
                }
            },
            |ui| {
                if widgets::primary_button(ui, "download", "Install plugin…").clicked() {
                    frame_context.intents.push(Intent::PickPlugin);
                }
                if widgets::button(ui, "refresh-cw", "Rescan").clicked() {
                    frame_context.intents.push(Intent::ApplyRemedy(Remedy::Recheck));
                }
            },
        );
        let folder = frame_context.host.paths().plugins.display();
        let other_ways = if crate::file_input::is_shell_window(ui) {
            format!("{HOW_TO_ADD_A_FILE} this window, or put it in {folder}")
        } else {
            format!("put its file in {folder}")
        };
        let hint = format!("To install or update one, you can also {other_ways}");
        ui.add(Label::new(RichText::new(hint).weak()).selectable(true));
        if frame_context.host.is_safe_mode() {
            widgets::notice(ui, Level::Warning, "Safe mode: only the bundled plugins are loaded.");
        }
        if frame_context.snapshot.plugins.is_empty() {
            widgets::notice(ui, Level::Info, "No plugins were found.");
        }
        if let Some(Ok(view)) = frame_context.host.indexes().last_view() {
            for plugin in view.all_installed(&frame_context.host.plugin_table()) {
                if let Some(warning) = plugin.withdrawal_warning() {
                    widgets::notice(ui, Level::Warning, &shortened(&warning));
                }
            }
        }
        for plugin in &frame_context.snapshot.plugins {
            ui.push_id((&plugin.path, &plugin.id), |ui| {
                widgets::card(ui, |ui| card(ui, frame_context, plugin))
            });
        }
    });
}

fn card(ui: &mut Ui, frame_context: &mut FrameContext<'_>, plugin: &PluginInfo) {
    let colors = Colors::of(ui);
    ui.spacing_mut().item_spacing.y = 4.0;
    let is_narrow = ui.available_width() < NARROW_WIDTH;
    Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
        ui,
        |ui| {
            ui.label(
                RichText::new(shortened(&plugin.name))
                    .font(theme::bold(13.0))
                    .color(colors.text_strong),
            );
            if let Some(version) = &plugin.version {
                ui.weak(shortened(version));
            }
            widgets::badge(ui, plugin.state.label(), plugin_state_color(plugin.state, &colors));
            if let Some(access) = &plugin.access {
                permissions::badge(ui, access);
            }
        },
        |ui| {
            if !is_narrow {
                buttons(ui, frame_context, plugin);
            }
        },
    );
    if is_narrow {
        ui.horizontal_wrapped(|ui| buttons(ui, frame_context, plugin));
    }
    if !plugin.description.is_empty() {
        ui.label(shortened(&plugin.description));
    }
    let facts = [&plugin.id, &plugin.author, plugin.origin.label(), &plugin.path];
    let facts: Vec<_> = facts.into_iter().filter(|fact| !fact.is_empty()).map(shortened).collect();
    ui.add(Label::new(RichText::new(facts.join("  ·  ")).small().weak()).truncate());

    notices(ui, frame_context.snapshot, plugin);
}

/// Makes text from a plugin safe to show, and limits its length.
fn shortened(text: &str) -> String {
    plain(&clipped(text, 400))
}

/// Shows the reasons why the plugin, or some of its parts, cannot be used.
fn notices(ui: &mut Ui, snapshot: &Snapshot, plugin: &PluginInfo) {
    let parts = snapshot
        .parts
        .iter()
        .filter(|part| part.plugin == plugin.id && plugin.shadowed_by.is_none());
    let rejections =
        parts.filter_map(|part| Some((Level::Warning, format!("{}.", part.rejection.as_ref()?))));
    let shadow = plugin.shadowed_by.iter().map(|winner| {
        (Level::Info, format!("Not used: {winner} has the same id, and goes first."))
    });
    let error = plugin.error.iter().map(|error| (Level::Error, sentence(error)));
    for (level, text) in error.chain(shadow).chain(rejections.take(3)) {
        ui.add_space(2.0);
        widgets::notice(ui, level, &shortened(&text));
    }
}

fn buttons(ui: &mut Ui, frame_context: &mut FrameContext<'_>, info: &PluginInfo) {
    let plugin = || info.id.clone();
    let can_roll_back =
        info.origin == Origin::User && rollback::is_possible(frame_context.host, &info.id);
    let mut action_button = |text: &str, intent: Intent| {
        if ui.button(text).accessible_name(format!("{text} {}", plain(&info.name))).clicked() {
            frame_context.intents.push(intent);
        }
    };
    if info.origin == Origin::User {
        action_button("Remove", Intent::RemovePlugin(plugin()));
    }
    if can_roll_back {
        action_button("Roll back", Intent::RollBack(plugin()));
    }
    if info.access.is_some() {
        action_button("Access", Intent::ShowAccess(plugin()));
    }
    match info.state {
        PluginState::Disabled => {
            action_button("Enable", Intent::ApplyRemedy(Remedy::Enable { plugin: plugin() }))
        }
        PluginState::Ready | PluginState::Running | PluginState::Crashed => {
            action_button("Disable", Intent::ApplyRemedy(Remedy::Disable { plugin: plugin() }));
            if info.state != PluginState::Ready {
                action_button("Restart", Intent::ApplyRemedy(Remedy::Restart { plugin: plugin() }));
            }
        }
        PluginState::Broken => action_button("Check again", Intent::ApplyRemedy(Remedy::Recheck)),
        PluginState::Checking | PluginState::Shadowed => {}
    }
}
