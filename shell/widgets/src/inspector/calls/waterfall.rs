//! The waterfall chart, which shows a call and its children as bars on one time axis.

use super::tree::{CallNode, CallTree};
use egui::{
    Align, Color32, FontSelection, Label, Layout, Rect, RichText, Sides, Ui, UiBuilder,
    text::LayoutJob, vec2,
};
use std::time::Duration;
use tab_host::{
    diagnostics::Span,
    text::{duration, plain},
};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

const MAX_ROWS: usize = 200;

/// The chart of one call tree.
pub struct Waterfall {
    pub tree: CallTree,
    /// The id of the span whose details are shown.
    pub selected: u64,
}

/// A segment of a call's bar.
#[derive(Clone, Copy)]
enum Phase {
    Shell,
    Queued,
    Provider,
    /// The whole of a call whose provider does not report its timing.
    Undivided,
}

impl Phase {
    fn label_and_color(self, colors: &Colors) -> (&'static str, Color32) {
        match self {
            Self::Shell => ("In the shell", colors.text_subdued),
            Self::Queued => ("Queued", colors.warning),
            Self::Provider => ("In the provider", colors.accent_fill),
            Self::Undivided => ("Undivided", colors.accent_fill.gamma_multiply(0.45)),
        }
    }

    /// The segments of a call, in order. Only the total time in the shell is known, so half of it
    /// is drawn before the provider's time and half after.
    fn segments(span: &Span) -> Vec<(Self, Duration)> {
        let Some((timing, shell)) = span.timing.zip(span.in_shell()) else {
            return vec![(Self::Undivided, span.total)];
        };
        let one_way = (Self::Shell, shell / 2);
        vec![one_way, (Self::Queued, timing.queued), (Self::Provider, timing.served), one_way]
    }
}

impl Waterfall {
    /// Returns whether the chart stays open.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let summary = RichText::new(self.tree.summary()).font(theme::bold(13.0));
        let (_, is_closed) = Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
            ui,
            |ui| ui.label(summary.color(Colors::of(ui).text_strong)),
            |ui| widgets::icon_button(ui, "x", "Close the waterfall").clicked(),
        );
        egui::ScrollArea::vertical().id_salt(self.tree.root().id).auto_shrink(false).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for node in self.tree.0.iter().take(MAX_ROWS) {
                    if row(ui, node, self.tree.root(), node.span.id == self.selected) {
                        self.selected = node.span.id;
                    }
                }
                if self.tree.0.len() > MAX_ROWS {
                    ui.weak(format!("and {} more", self.tree.0.len() - MAX_ROWS));
                }
                ui.add_space(theme::SPACING);
                if let Some(node) = self.tree.0.iter().find(|node| node.span.id == self.selected) {
                    details(ui, &node.span);
                }
            },
        );
        !is_closed
    }
}

/// Shows one call, and returns whether it was clicked.
fn row(
    ui: &mut Ui,
    CallNode { span, depth, .. }: &CallNode,
    root: &Span,
    is_selected: bool,
) -> bool {
    let colors = Colors::of(ui);
    let total = duration(span.total);
    let title = plain(&format!("{} {}", span.key.provider, span.key.method));
    let name = format!("Level {}: {title}, {total}", depth + 1);
    let row = widgets::list_row(ui, &name, is_selected, |ui| {
        let (names, rest) = ui.max_rect().split_left_right_at_fraction(0.42);
        let (track, time) = rest.split_left_right_at_x(rest.right() - 64.0);
        let indent = (*depth as f32 * 12.0).min(names.width() / 2.0);
        let color = if span.fault.is_some() { colors.danger } else { colors.text };
        for (rect, layout, text) in [
            (names.with_min_x(names.left() + indent), Layout::left_to_right(Align::Center), title),
            (time, Layout::right_to_left(Align::Center), total),
        ] {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(layout));
            ui.add(Label::new(RichText::new(text).color(color)).truncate());
        }
        let track = track.shrink2(vec2(4.0, 6.0));
        let x = |offset: Duration| {
            track.left() + track.width() * offset.div_duration_f32(root.total).min(1.0)
        };
        let mut offset = span.started - root.started;
        for (phase, length) in Phase::segments(span) {
            let bar = Rect::from_x_y_ranges(
                x(offset)..=x(offset + length).max(x(offset) + 1.0),
                track.y_range(),
            );
            ui.painter().rect_filled(bar, 0, phase.label_and_color(&colors).1);
            offset += length;
        }
    });
    row.clicked()
}

fn details(ui: &mut Ui, span: &Span) {
    let colors = Colors::of(ui);
    widgets::property(ui, "Call", |ui| {
        ui.label(plain(&format!("{}, from {}", span.name(), span.key.caller)))
    });
    widgets::property(ui, "Time", |ui| {
        let mut phases = Phase::segments(span);
        if let Some(shell) = span.in_shell() {
            phases.pop();
            phases[0].1 = shell;
        }
        for (phase, length) in phases {
            let (name, color) = phase.label_and_color(&colors);
            let mut job = LayoutJob::default();
            for text in
                [RichText::new("● ").color(color), format!("{name} {}", duration(length)).into()]
            {
                text.append_to(&mut job, ui.style(), FontSelection::Default, Align::Center);
            }
            ui.add(Label::new(job).extend());
        }
    });
    if let Some(fault) = span.fault_name() {
        widgets::property(ui, "Error", |ui| ui.colored_label(colors.danger, fault));
    } else if span.timing.is_none() {
        ui.weak("Its provider does not report its time, so the calls that it made are listed on their own.");
    }
    for (name, contents) in [("Arguments", &span.arguments), ("Result", &span.result)] {
        widgets::property(ui, name, |ui| match contents {
            Some(json) => {
                ui.add(Label::new(RichText::new(plain(json)).monospace()).selectable(true))
            }
            None => ui.weak("Not recorded"),
        });
    }
}
