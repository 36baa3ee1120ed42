//! A bar chart of a game's play time by week.

use crate::formatting;
use crate::library::Week;
use egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};
use tab_sdk::prelude::*;

const HEIGHT: f32 = 48.0;

pub fn show(ui: &mut Ui, weeks: &[Week]) {
    let colors = Colors::of(ui);
    let most = weeks.iter().map(|week| week.seconds).max().unwrap_or(0).max(1);
    let (area, whole) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let step = area.width() / weeks.len() as f32;
    for (index, week) in weeks.iter().enumerate() {
        let slot =
            Rect::from_min_size(area.min + vec2(step * index as f32, 0.0), vec2(step, HEIGHT));
        let text =
            format!("Week of {}: {}", formatting::week(week), formatting::duration(week.seconds));
        let column = ui.interact(slot, whole.id.with(index), Sense::hover());
        column.widget_info(|| WidgetInfo::labeled(Role::Label, true, &text));
        let color = match week.seconds {
            0 => colors.control_hover,
            _ if column.hovered() => colors.accent,
            _ => colors.accent_fill,
        };
        let height = (HEIGHT * week.seconds as f32 / most as f32).max(2.0);
        ui.painter().rect_filled(
            slot.shrink2(vec2(1.5, 0.0)).with_min_y(slot.bottom() - height),
            2,
            color,
        );
        column.on_hover_text(text);
    }
    ui.add_space(-4.0);
    let small =
        |ui: &mut Ui, text: String| drop(ui.label(egui::RichText::new(text).small().weak()));
    let ends = weeks.first().zip(weeks.last());
    if let Some((first, last)) = ends {
        egui::Sides::new().height(14.0).show(
            ui,
            |ui| small(ui, formatting::week(first)),
            |ui| small(ui, format!("This week: {}", formatting::duration(last.seconds))),
        );
    }
}
