//! Each plugin's process, with plots of its last minute.

use super::{
    Search,
    table::{Cell, Column, Table, number, text as column},
    vitals::{Minute, SECONDS, Second, Vitals},
};
use crate::{FrameContext, plugins_page::plugin_state_color};
use egui::{Frame, Margin, Ui};
use std::time::Duration;
use tab_host::{snapshot::PluginState, text::duration};
use tab_protocol::manifest::SHELL_ID;
use tab_sdk::{services::Level, theme::Colors, widgets};

const COLUMNS: [Column; 6] = [
    column("Plugin", -0.16),
    column("State", 72.0),
    number("Process"),
    plot("Processor"),
    plot("Memory"),
    plot("Slowest frame"),
];
const MAX_NAMED: usize = 3;

const fn plot(title: &'static str) -> Column {
    Column { title, width: -0.28, is_number: true }
}

/// One figure that is plotted.
struct Measure {
    value: fn(&Second) -> Option<f32>,
    /// The top of the plot, unless a value is higher.
    least_top: f32,
    words: fn(f32) -> String,
}

const MEASURES: [Measure; 3] = [
    Measure {
        value: |second| second.processor,
        least_top: 0.25,
        words: |share| format!("{:.0}%", share * 100.0),
    },
    Measure {
        value: |second| Some(second.memory? as f32),
        least_top: 64e6,
        words: |bytes| format!("{:.1} MB", bytes / 1e6),
    },
    Measure {
        value: |second| Some(second.slowest_frame?.as_secs_f32()),
        least_top: 1.0 / 60.0,
        words: |seconds| duration(Duration::from_secs_f32(seconds)),
    },
];

impl Measure {
    /// The latest value in words, beside a bar for each second.
    fn cell(&self, minute: &Minute, now: u64, colors: &Colors) -> Cell {
        let values: Vec<_> =
            minute.0.iter().filter_map(|second| Some((second.at, (self.value)(second)?))).collect();
        let Some(&(_, latest)) = values.last() else {
            return Cell::new("–").color(colors.text_subdued);
        };
        let top = values.iter().map(|value| value.1).fold(self.least_top, f32::max);
        let mut bars = vec![None; SECONDS as usize];
        for (at, value) in values {
            bars[(SECONDS - 1).saturating_sub(now.saturating_sub(at)) as usize] = Some(value / top);
        }
        Cell::new((self.words)(latest)).bars(bars)
    }
}

pub fn show(ui: &mut Ui, pass: &FrameContext<'_>, vitals: &Vitals, search: &Search) {
    vitals.keep_sampling(pass.host);
    ui.request_repaint_after(Duration::from_secs(1));
    let plugins =
        pass.snapshot.plugins.iter().map(|plugin| (&*plugin.id, plugin.state, plugin.pid));
    let mut rows = vec![(SHELL_ID, PluginState::Running, Some(std::process::id()))];
    rows.extend(plugins.filter(|(id, ..)| search.finds([*id])));

    let (colors, now) = (Colors::of(ui), vitals.now());
    let running = rows.iter().filter(|(.., pid)| pid.is_some());
    let restless = running.filter_map(|(id, ..)| Some((id, vitals.minute(id).restlessness()?)));
    for (plugin, (rate, at)) in restless.take(MAX_NAMED) {
        let text = match now.saturating_sub(at) {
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
        empty: ("", "processes", ""),
        ..Table::default()
    };
    table.show(ui, |at| {
        let (id, state, pid) = rows[at];
        let minute =
            if state == PluginState::Shadowed { Minute::default() } else { vitals.minute(id) };
        let mut cells = vec![
            Cell::new(id),
            Cell::new(state.label()).color(plugin_state_color(state, &colors)),
            pid.map_or_else(|| Cell::new("–").color(colors.text_subdued), Cell::new),
        ];
        cells.extend(MEASURES.iter().map(|measure| measure.cell(&minute, now, &colors)));
        cells
    });
}
