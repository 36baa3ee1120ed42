//! What has been going on: the timeline and the logs.

use super::{
    Search, drop_down,
    table::{Cell, Column, Table, text as column},
};
use egui::Ui;
use std::{collections::BTreeSet, sync::Arc};
use tab_host::{
    diagnostics::{LogLine, TimelineEvent, TimelineKind},
    text::clock,
};
use tab_sdk::{services::Level, theme::Colors, widgets};

pub fn timeline(ui: &mut Ui, moments: &[TimelineEvent], search: &Search) {
    const COLUMNS: [Column; 3] =
        [column("Time", 72.0), column("Plugin or part", 240.0), column("Event", -1.0)];
    let moments: Vec<_> =
        moments.iter().filter(|moment| search.finds([&*moment.subject, &*moment.text])).collect();
    let (colors, empty) = (
        Colors::of(ui),
        ("history", "Nothing has happened", "Loads, creations, rebinds and crashes appear here."),
    );
    Table { columns: &COLUMNS, rows: moments.len(), follows_end: true, empty, ..Table::default() }
        .show(ui, |at| {
            let moment = moments[at];
            let look = match moment.kind {
                TimelineKind::Load => ("power", colors.accent),
                TimelineKind::Create => ("circle-check", colors.success),
                TimelineKind::Rebind => ("cable", colors.warning),
                TimelineKind::Fault => ("zap", colors.danger),
            };
            vec![
                Cell::new(clock(moment.time)).color(colors.text_subdued),
                Cell::new(&moment.subject).icon(look),
                Cell::new(&moment.text),
            ]
        });
}

#[derive(Default)]
pub struct LogFilter {
    plugin: Option<Arc<str>>,
    at_least: Level,
}

impl LogFilter {
    pub fn show(&mut self, ui: &mut Ui, lines: &[LogLine], search: &Search) {
        const COLUMNS: [Column; 3] =
            [column("Time", 72.0), column("Plugin", 140.0), column("Message", -1.0)];
        egui::Frame::NONE.inner_margin(egui::Margin { bottom: 0, ..8.into() }).show(ui, |ui| {
            ui.horizontal(|ui| {
                let chosen = self.plugin.as_deref().unwrap_or("All plugins").to_owned();
                drop_down(ui, "Plugin whose log is shown", &chosen, |ui| {
                    ui.selectable_value(&mut self.plugin, None, "All plugins");
                    for plugin in lines.iter().map(|line| &line.plugin).collect::<BTreeSet<_>>() {
                        ui.selectable_value(&mut self.plugin, Some(plugin.clone()), &**plugin);
                    }
                });
                widgets::segmented(
                    ui,
                    &mut self.at_least,
                    &[
                        (Level::Info, "Everything"),
                        (Level::Warning, "Warnings"),
                        (Level::Error, "Errors"),
                    ],
                );
            });
        });
        let is_wanted = |line: &&LogLine| {
            line.level >= self.at_least
                && self.plugin.as_ref().is_none_or(|plugin| *plugin == line.plugin)
                && search.finds([&*line.plugin, &line.text])
        };
        let lines: Vec<_> = lines.iter().filter(is_wanted).collect();
        let (colors, empty) = (
            Colors::of(ui),
            (
                "scroll-text",
                "No log lines",
                "What plugins log or print appears here. Click a line to copy it.",
            ),
        );
        let clicked = Table {
            columns: &COLUMNS,
            rows: lines.len(),
            follows_end: true,
            empty,
            ..Table::default()
        }
        .show(ui, |at| {
            let line = lines[at];
            let plugin = Cell::new(&line.plugin).icon(widgets::level_icon(line.level, &colors));
            vec![
                Cell::new(clock(line.time)).color(colors.text_subdued),
                plugin,
                Cell::new(&line.text),
            ]
        });
        if let Some(at) = clicked {
            ui.copy_text(lines[at].text.to_string());
        }
    }
}
