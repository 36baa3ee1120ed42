//! Draws one card: its header, figures, bar chart and rows.

use egui::{Align, Label, Layout, Rect, RichText, Sense, Ui, vec2};
use tab_contracts::{Card, CardBar, CardFigure, CardRow, Link};
use tab_kit::pictures::{Picture, PictureCache};
use tab_sdk::{prelude::*, theme};

/// The most figures, bars or rows that a card shows. A card is only a summary, and longer lists
/// belong in the plugin's own tab.
const MAX_ITEMS: usize = 12;
const FIGURES_PER_LINE: usize = 3;
const THUMBNAIL_SIZE: egui::Vec2 = vec2(24.0, 36.0);
/// A wide picture is cropped, so it is decoded wider than a thumbnail.
const DECODED_SIZE: egui::Vec2 = vec2(96.0, 36.0);
const THUMBNAIL_ROW_HEIGHT: f32 = 44.0;

/// Draws a card, and returns the link that was clicked, if any.
pub fn show(ui: &mut Ui, card: &Card, thumbnails: &mut PictureCache) -> Option<Link> {
    let response = widgets::card(ui, |ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(theme::SPACING);
        let mut clicked_link = show_header(ui, card);
        if card.figures.is_empty() && card.bars.is_empty() && card.rows.is_empty() {
            ui.weak(&card.empty_text);
        }
        show_figures(ui, &card.figures);

        ui.spacing_mut().item_spacing.y = 0.0;
        let max_value = card.bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
        for bar in card.bars.iter().take(MAX_ITEMS) {
            show_bar(ui, bar, max_value);
        }

        // If any row has an image, every row gets a thumbnail, so that the titles line up.
        let has_images = card.rows.iter().any(|row| row.image.is_some());
        let mut thumbnails = if has_images { Some(thumbnails) } else { None };
        for row in card.rows.iter().take(MAX_ITEMS) {
            if show_row(ui, row, thumbnails.as_deref_mut()).clicked() {
                clicked_link.clone_from(&row.link);
            }
        }
        clicked_link
    });
    response.inner
}

/// Draws the icon, the title and the button. Returns the button's link if it was clicked.
fn show_header(ui: &mut Ui, card: &Card) -> Option<Link> {
    let colors = Colors::of(ui);
    let mut clicked_link = None;
    egui::Sides::new().height(theme::ROW_HEIGHT).shrink_left().truncate().show(
        ui,
        |ui| {
            if let Some(icon) = &card.icon {
                widgets::show_icon(ui, icon, colors.accent);
            }
            ui.label(RichText::new(&card.title).font(theme::bold(13.0)).color(colors.text_strong));
        },
        |ui| {
            if let Some(action) = &card.action
                && ui.button(&action.label).clicked()
            {
                clicked_link = Some(action.link.clone());
            }
        },
    );
    clicked_link
}

fn show_figures(ui: &mut Ui, figures: &[CardFigure]) {
    let colors = Colors::of(ui);
    let figures = &figures[..figures.len().min(MAX_ITEMS)];
    for line in figures.chunks(FIGURES_PER_LINE) {
        ui.columns(figures.len().min(FIGURES_PER_LINE), |columns| {
            for (ui, figure) in columns.iter_mut().zip(line) {
                ui.spacing_mut().item_spacing.y = 0.0;
                let value =
                    RichText::new(&figure.value).font(theme::bold(22.0)).color(colors.text_strong);
                ui.add(Label::new(value).truncate());
                ui.add(Label::new(RichText::new(&figure.label).weak()).truncate());
            }
        });
    }
}

/// Draws one bar of the chart. A bar whose value is `max_value` fills its track.
fn show_bar(ui: &mut Ui, bar: &CardBar, max_value: f64) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let (label, rest) = rect.split_left_right_at_fraction(0.36);
    let (track, value) = rest.split_left_right_at_x(rest.right() - 60.0);
    show_label_in(ui, label, Layout::left_to_right(Align::Center), RichText::new(&bar.label));
    show_label_in(ui, value, Layout::right_to_left(Align::Center), RichText::new(&bar.text).weak());

    let colors = Colors::of(ui);
    let track = track.shrink2(vec2(4.0, 8.0));
    let length = (track.width() * (bar.value / max_value).clamp(0.0, 1.0) as f32).max(2.0);
    ui.painter().rect_filled(track, 3, colors.control);
    ui.painter().rect_filled(track.with_max_x(track.left() + length), 3, colors.accent_fill);
}

/// Draws one row, which starts with a thumbnail if `thumbnails` is given.
fn show_row(ui: &mut Ui, row: &CardRow, thumbnails: Option<&mut PictureCache>) -> egui::Response {
    let height = if thumbnails.is_some() { THUMBNAIL_ROW_HEIGHT } else { theme::ROW_HEIGHT + 4.0 };
    let (mut rect, allocated) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let sense = if row.link.is_some() { Sense::click() } else { Sense::hover() };
    let response = ui.interact(rect.expand2(vec2(6.0, 0.0)), allocated.id.with("row"), sense);
    if row.link.is_some() {
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Link, true, format!("Go to {}", row.title))
        });
        if response.hovered() || response.has_focus() {
            paint_highlight(ui, &response);
        }
    }
    if let Some(thumbnails) = thumbnails {
        let frame = egui::Align2::LEFT_CENTER.align_size_within_rect(THUMBNAIL_SIZE, rect);
        match row.image.as_deref().map(|path| thumbnails.file(path, DECODED_SIZE)) {
            Some(picture @ Picture::Ready(_)) => picture.paint(ui, frame, 3),
            _ => paint_thumbnail_placeholder(ui, frame, &row.title),
        }
        rect.min.x = frame.right() + 10.0;
    }
    let detail = show_label_in(
        ui,
        rect.with_min_x(rect.center().x - 20.0),
        Layout::right_to_left(Align::Center),
        RichText::new(&row.detail).weak(),
    );
    show_label_in(
        ui,
        rect.with_max_x(detail.left() - theme::SPACING),
        Layout::left_to_right(Align::Center),
        RichText::new(&row.title),
    );
    response
}

/// Paints a row's background, with an outline if the row has the keyboard focus.
fn paint_highlight(ui: &Ui, row: &egui::Response) {
    let colors = Colors::of(ui);
    let outline_width = if row.has_focus() { 1.0 } else { 0.0 };
    let outline = egui::Stroke::new(outline_width, colors.accent);
    ui.painter().rect(row.rect, theme::RADIUS, colors.control, outline, egui::StrokeKind::Inside);
}

/// Paints the first letter of `title` in place of an image.
fn paint_thumbnail_placeholder(ui: &Ui, frame: Rect, title: &str) {
    let colors = Colors::of(ui);
    ui.painter().rect_filled(frame, 3, colors.control_hover);
    let initial: String = title.chars().take(1).flat_map(char::to_uppercase).collect();
    ui.painter().text(
        frame.center(),
        egui::Align2::CENTER_CENTER,
        initial,
        theme::bold(13.0),
        colors.text_subdued,
    );
}

/// Draws a label that is truncated to fit `rect`, and returns the area that the label takes.
fn show_label_in(ui: &mut Ui, rect: Rect, layout: Layout, text: RichText) -> Rect {
    ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(layout))
        .add(Label::new(text).truncate())
        .rect
}
