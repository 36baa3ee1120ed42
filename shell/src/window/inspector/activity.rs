//! What has been going on: the timeline, calls, processes and logs.

use super::{
    Search,
    table::{Cell, Column, Table, number, text as column},
};
use crate::{
    journal::{CallKey, CallStats, LogLine, Moment, MomentKind},
    text::{clock, duration},
    window::{Pass, pages::plugin_state_color},
};
use egui::Ui;
use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{services::Level, theme::Colors, widgets};

pub fn timeline(ui: &mut Ui, moments: &[Moment], search: &Search) {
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
                MomentKind::Load => ("power", colors.accent),
                MomentKind::Create => ("circle-check", colors.success),
                MomentKind::Rebind => ("cable", colors.warning),
                MomentKind::Fault => ("zap", colors.danger),
            };
            vec![
                Cell::new(clock(moment.time)).color(colors.text_subdued),
                Cell::new(&moment.subject).icon(look),
                Cell::new(&moment.text),
            ]
        });
}

pub fn calls(ui: &mut Ui, calls: &[(CallKey, CallStats)], search: &Search) {
    const COLUMNS: [Column; 7] = [
        column("Contract", -0.34),
        column("Method", -0.2),
        column("Caller and provider", -0.46),
        number("Calls"),
        number("Errors"),
        number("Mean"),
        number("Slowest"),
    ];
    let mut calls: Vec<_> = calls
        .iter()
        .filter(|(key, _)| search.finds([&*key.contract, &key.method, &key.caller, &key.provider]))
        .collect();
    calls.sort_by_key(|(_, stats)| std::cmp::Reverse(stats.slowest));
    let (colors, empty) = (
        Colors::of(ui),
        ("arrow-left-right", "No calls", "Calls between plugins are counted here, slowest first."),
    );
    Table { columns: &COLUMNS, rows: calls.len(), empty, ..Table::default() }.show(ui, |at| {
        let (key, stats) = calls[at];
        vec![
            Cell::new(&key.contract),
            Cell::new(&key.method),
            Cell::new(format!("{} → {}", key.caller, key.provider)).color(colors.text_subdued),
            Cell::new(stats.count),
            Cell::new(stats.errors).color(if stats.errors > 0 {
                colors.danger
            } else {
                colors.text_subdued
            }),
            Cell::new(duration(stats.total.div_f64(stats.count as f64))),
            Cell::new(duration(stats.slowest)),
        ]
    });
}

pub fn processes(ui: &mut Ui, pass: &Pass<'_>, memory: &HashMap<u32, u64>, search: &Search) {
    const COLUMNS: [Column; 6] = [
        column("Plugin", 160.0),
        column("State", 80.0),
        column("File", -1.0),
        number("Process"),
        number("Memory"),
        number("Frame"),
    ];
    let plugins: Vec<_> =
        pass.snapshot.plugins.iter().filter(|plugin| search.finds([plugin.id.as_str()])).collect();
    let colors = Colors::of(ui);
    let known = |text: Option<String>| {
        text.map_or_else(|| Cell::new("–").color(colors.text_subdued), Cell::new)
    };
    let megabytes = |pid: Option<u32>| {
        known(memory.get(&pid.unwrap_or(0)).map(|bytes| format!("{:.1} MB", *bytes as f64 / 1e6)))
    };
    Table {
        columns: &COLUMNS,
        rows: plugins.len() + 1,
        empty: ("", "processes", ""),
        ..Table::default()
    }
    .show(ui, |at| {
        let Some(plugin) = at.checked_sub(1).map(|at| plugins[at]) else {
            let (pid, path) = (std::process::id(), pass.host.options.paths.executable.display());
            let (state, path) = (
                Cell::new("running").color(colors.success),
                Cell::new(path).color(colors.text_subdued),
            );
            return vec![
                Cell::new(SHELL_ID),
                state,
                path,
                Cell::new(pid),
                megabytes(Some(pid)),
                known(None),
            ];
        };
        let helper = plugin.pid.and_then(|_| pass.host.plugin(&plugin.id)?.running());
        vec![
            Cell::new(&plugin.id),
            Cell::new(plugin.state.label()).color(plugin_state_color(plugin.state, &colors)),
            Cell::new(&plugin.path).color(colors.text_subdued),
            known(plugin.pid.map(|pid| pid.to_string())),
            megabytes(plugin.pid),
            known(helper.and_then(|helper| helper.frame_time()).map(duration)),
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
                let choice = egui::ComboBox::from_id_salt("log plugin")
                    .icon(|ui, rect, look, _| {
                        widgets::paint_icon(
                            ui.painter(),
                            rect.center(),
                            "chevron-down",
                            14.0,
                            look.text_color(),
                        )
                    })
                    .selected_text(self.plugin.as_deref().unwrap_or("All plugins"));
                let choice = choice.show_ui(ui, |ui| {
                    ui.selectable_value(&mut self.plugin, None, "All plugins");
                    for plugin in lines.iter().map(|line| &line.plugin).collect::<BTreeSet<_>>() {
                        ui.selectable_value(&mut self.plugin, Some(plugin.clone()), &**plugin);
                    }
                });
                choice.response.accessible_name("Plugin whose log is shown");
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
