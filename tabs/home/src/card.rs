//! Draws one card.

use crate::thumbnails::{self, Thumbnails};
use egui::{Align, Label, Layout, Rect, RichText, Sense, Ui, vec2};
use tab_contracts::{Card, CardBar, CardRow, Link};
use tab_sdk::{prelude::*, theme};

/// A card is a glance. The rest belongs in its plugin's own tab.
const MAX_ITEMS: usize = 12;
const TALL_ROW: f32 = 44.0;

/// Returns the link that was clicked.
pub fn show(ui: &mut Ui, card: &Card, thumbnails: &mut Thumbnails) -> Option<Link> {
    let shown = widgets::card(ui, |ui| {
        let (colors, mut link) = (Colors::of(ui), None);
        ui.spacing_mut().item_spacing = egui::Vec2::splat(theme::SPACING);
        egui::Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
            ui,
            |ui| {
                if let Some(icon) = &card.icon {
                    widgets::show_icon(ui, icon, colors.accent);
                }
                ui.label(
                    RichText::new(&card.title).font(theme::bold(13.0)).color(colors.text_strong),
                );
            },
            |ui| {
                link = card
                    .action
                    .as_ref()
                    .filter(|action| ui.button(&action.label).clicked())
                    .map(|action| action.link.clone())
            },
        );
        if card.figures.is_empty() && card.bars.is_empty() && card.rows.is_empty() {
            ui.weak(&card.empty_text);
        }
        for figures in card.figures[..card.figures.len().min(MAX_ITEMS)].chunks(3) {
            ui.columns(card.figures.len().min(3), |columns| {
                for (ui, figure) in columns.iter_mut().zip(figures) {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    ui.add(
                        Label::new(
                            RichText::new(&figure.value)
                                .font(theme::bold(22.0))
                                .color(colors.text_strong),
                        )
                        .truncate(),
                    );
                    ui.add(Label::new(RichText::new(&figure.label).weak()).truncate());
                }
            });
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let longest = card.bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
        card.bars.iter().take(MAX_ITEMS).for_each(|each| bar(ui, each, longest));
        let has_images = card.rows.iter().any(|row| row.image.is_some());
        for each in card.rows.iter().take(MAX_ITEMS) {
            if row(ui, each, has_images.then_some(&mut *thumbnails)).clicked() {
                link.clone_from(&each.link);
            }
        }
        link
    });
    shown.inner
}

fn cell(ui: &mut Ui, rect: Rect, layout: Layout, text: RichText) -> Rect {
    ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(layout))
        .add(Label::new(text).truncate())
        .rect
}

fn bar(ui: &mut Ui, bar: &CardBar, longest: f64) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let (label, rest) = rect.split_left_right_at_fraction(0.36);
    let (track, value) = rest.split_left_right_at_x(rest.right() - 60.0);
    cell(ui, label, Layout::left_to_right(Align::Center), RichText::new(&bar.label));
    cell(ui, value, Layout::right_to_left(Align::Center), RichText::new(&bar.text).weak());
    let (track, colors) = (track.shrink2(vec2(4.0, 8.0)), Colors::of(ui));
    let length = (track.width() * (bar.value / longest).clamp(0.0, 1.0) as f32).max(2.0);
    ui.painter().rect_filled(track, 3, colors.control);
    ui.painter().rect_filled(track.with_max_x(track.left() + length), 3, colors.accent_fill);
}

fn row(ui: &mut Ui, row: &CardRow, thumbnails: Option<&mut Thumbnails>) -> egui::Response {
    let height = if thumbnails.is_some() { TALL_ROW } else { theme::ROW_HEIGHT + 4.0 };
    let (mut rect, slot) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let sense = if row.link.is_some() { Sense::click() } else { Sense::hover() };
    let (response, colors) =
        (ui.interact(rect.expand2(vec2(6.0, 0.0)), slot.id.with("row"), sense), Colors::of(ui));
    if row.link.is_some() {
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Link, true, format!("Go to {}", row.title))
        });
        if response.hovered() || response.has_focus() {
            let ring = egui::Stroke::new(f32::from(response.has_focus()), colors.accent);
            ui.painter().rect(
                response.rect,
                theme::RADIUS,
                colors.control,
                ring,
                egui::StrokeKind::Inside,
            );
        }
    }
    if let Some(thumbnails) = thumbnails {
        let frame = egui::Align2::LEFT_CENTER.align_size_within_rect(thumbnails::SIZE, rect);
        match row.image.as_deref().and_then(|path| thumbnails.get(path)) {
            Some(texture) => egui::Image::new(&texture).corner_radius(3).paint_at(ui, frame),
            None => {
                ui.painter().rect_filled(frame, 3, colors.control_hover);
                let initial: String =
                    row.title.chars().take(1).flat_map(char::to_uppercase).collect();
                ui.painter().text(
                    frame.center(),
                    egui::Align2::CENTER_CENTER,
                    initial,
                    theme::bold(13.0),
                    colors.text_subdued,
                );
            }
        }
        rect.min.x = frame.right() + 10.0;
    }
    let detail = cell(
        ui,
        rect.with_min_x(rect.center().x - 20.0),
        Layout::right_to_left(Align::Center),
        RichText::new(&row.detail).weak(),
    );
    cell(
        ui,
        rect.with_max_x(detail.left() - theme::SPACING),
        Layout::left_to_right(Align::Center),
        RichText::new(&row.title),
    );
    response
}
