//! The Log view, which shows the plugins' log lines.

use super::{
    drop_down::drop_down,
    search::Search,
    table::{self, Cell, Column, EmptyState, Table},
};
use egui::Ui;
use std::{collections::BTreeSet, sync::Arc};
use tab_host::{diagnostics::LogLine, text::clock};
use tab_sdk::{services::Level, theme::Colors, widgets};

const COLUMNS: [Column; 3] =
    [table::fixed("Time", 72.0), table::fixed("Plugin", 140.0), table::flexible("Message", 1.0)];
const EMPTY: EmptyState = EmptyState {
    icon: "scroll-text",
    title: "No log lines",
    hint: "What plugins log or print appears here. Click a line to copy it.",
};

/// The Log view's own filters.
#[derive(Default)]
pub struct LogView {
    /// The only plugin whose lines are shown, or `None` for all plugins.
    plugin: Option<Arc<str>>,
    min_level: Level,
}

impl LogView {
    fn filter_bar(&mut self, ui: &mut Ui, lines: &[LogLine]) {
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
                    &mut self.min_level,
                    &[
                        (Level::Info, "Everything"),
                        (Level::Warning, "Warnings"),
                        (Level::Error, "Errors"),
                    ],
                );
            });
        });
    }

    pub fn show(&mut self, ui: &mut Ui, lines: &[LogLine], search: &Search) {
        self.filter_bar(ui, lines);
        let is_wanted = |line: &&LogLine| {
            line.level >= self.min_level
                && self.plugin.as_ref().is_none_or(|plugin| *plugin == line.plugin)
                && search.matches([&*line.plugin, &line.text])
        };
        let lines: Vec<_> = lines.iter().filter(is_wanted).collect();
        let colors = Colors::of(ui);
        let table = Table {
            columns: &COLUMNS,
            rows: lines.len(),
            stick_to_bottom: true,
            empty: EMPTY,
            ..Table::default()
        };
        let clicked = table.show(ui, |index| {
            let line = lines[index];
            let plugin = Cell::new(&line.plugin).icon(widgets::level_icon(line.level, &colors));
            vec![
                Cell::new(clock(line.time)).color(colors.text_subdued),
                plugin,
                Cell::new(&line.text),
            ]
        });
        if let Some(index) = clicked {
            ui.copy_text(lines[index].text.to_string());
        }
    }
}
