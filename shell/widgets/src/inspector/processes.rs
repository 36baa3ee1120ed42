//! The Processes view. It lists each plugin's process, with plots of its last minute.

use super::{
    process_monitor::{HISTORY_SECONDS, History, ProcessMonitor, Sample},
    search::Search,
    table::{self, Cell, Column, EmptyState, Table},
};
use crate::plugins_page::plugin_state_color;
use egui::{Frame, Margin, Ui};
use std::time::Duration;
use tab_host::{
    snapshot::{PluginInfo, PluginState},
    text::duration,
};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{services::Level, theme::Colors, widgets};

const COLUMNS: [Column; 6] = [
    table::flexible("Plugin", 0.16),
    table::fixed("State", 72.0),
    table::number("Process"),
    plot("Processor"),
    plot("Memory"),
    plot("Slowest frame"),
];
const MAX_WARNINGS: usize = 3;

const fn plot(title: &'static str) -> Column {
    table::flexible(title, 0.28).right_aligned()
}

/// A quantity that is plotted.
struct Metric {
    value: fn(&Sample) -> Option<f32>,
    /// The top of the plot, unless a value is higher.
    min_axis_top: f32,
    format: fn(f32) -> String,
}

const METRICS: [Metric; 3] = [
    Metric {
        value: |sample| sample.cpu,
        min_axis_top: 0.25,
        format: |share| format!("{:.0}%", share * 100.0),
    },
    Metric {
        value: |sample| Some(sample.memory? as f32),
        min_axis_top: 64e6,
        format: |bytes| format!("{:.1} MB", bytes / 1e6),
    },
    Metric {
        value: |sample| Some(sample.slowest_frame?.as_secs_f32()),
        min_axis_top: 1.0 / 60.0,
        format: |seconds| duration(Duration::from_secs_f32(seconds)),
    },
];

impl Metric {
    /// Makes a cell that has the latest value as text, and a bar for each second.
    fn cell(&self, history: &History, now: u64, colors: &Colors) -> Cell {
        let values: Vec<_> = history
            .0
            .iter()
            .filter_map(|sample| Some((sample.second, (self.value)(sample)?)))
            .collect();
        let Some(&(_, latest)) = values.last() else {
            return Cell::new("–").color(colors.text_subdued);
        };
        let top = values.iter().map(|value| value.1).fold(self.min_axis_top, f32::max);
        let mut bars = vec![None; HISTORY_SECONDS as usize];
        for (second, value) in values {
            bars[(HISTORY_SECONDS - 1).saturating_sub(now.saturating_sub(second)) as usize] =
                Some(value / top);
        }
        Cell::new((self.format)(latest)).bars(bars)
    }
}

pub fn show(ui: &mut Ui, plugins: &[PluginInfo], monitor: &ProcessMonitor, search: &Search) {
    ui.request_repaint_after(Duration::from_secs(1));
    let plugins = plugins.iter().map(|plugin| (&*plugin.id, plugin.state, plugin.pid));
    let mut rows = vec![(SHELL_ID, PluginState::Running, Some(std::process::id()))];
    rows.extend(plugins.filter(|(id, ..)| search.matches([*id])));

    let colors = Colors::of(ui);
    let now = monitor.now();
    let running = rows.iter().filter(|(.., pid)| pid.is_some());
    let repainting =
        running.filter_map(|(id, ..)| Some((id, monitor.history(id).last_idle_repainting()?)));
    for (plugin, (rate, second)) in repainting.take(MAX_WARNINGS) {
        let text = match now.saturating_sub(second) {
            0..=2 => format!("{plugin} repaints {rate} times a second while nothing happens."),
            ago => format!(
                "{plugin} repainted {rate} times a second while nothing happened, {ago} s ago."
            ),
        };
        let advice = "Look for a spinner, or a request_repaint in every frame.";
        Frame::NONE.inner_margin(Margin { bottom: 0, ..8.into() }).show(ui, |ui| {
            widgets::notice(ui, Level::Warning, &format!("{text} {advice}"));
        });
    }

    let table = Table {
        columns: &COLUMNS,
        rows: rows.len(),
        empty: EmptyState { title: "processes", ..EmptyState::default() },
        ..Table::default()
    };
    table.show(ui, |index| {
        let (id, state, pid) = rows[index];
        let history =
            if state == PluginState::Shadowed { History::default() } else { monitor.history(id) };
        let mut cells = vec![
            Cell::new(id),
            Cell::new(state.label()).color(plugin_state_color(state, &colors)),
            pid.map_or_else(|| Cell::new("–").color(colors.text_subdued), Cell::new),
        ];
        cells.extend(METRICS.iter().map(|metric| metric.cell(&history, now, &colors)));
        cells
    });
}
