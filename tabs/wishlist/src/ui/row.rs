//! The table's columns, and the painting of one row.

use tab_contracts::Game;
use tab_sdk::egui::{
    Align, Color32, FontId, Rangef, Rect, Ui, text::LayoutJob, text::TextWrapping,
};
use tab_sdk::theme::{Colors, PADDING, RADIUS, ROW_HEIGHT, SPACING};
use tab_sdk::widgets::paint_icon;

use super::covers::{Covers, ROW_COVER};
use crate::database::Snapshot;
use crate::listing::SortKey;
use crate::model::{DealRule, Item, Priority};
use crate::ownership::owned_label;
use crate::text::{format_age, format_number};

const MIN_TITLE: f32 = 180.0;

/// The optional data that at least one game has, for which the table must make room.
#[derive(Clone, Copy, Default)]
pub struct OptionalContent {
    pub prices: bool,
    pub releases: bool,
    pub covers: bool,
}

impl OptionalContent {
    pub fn in_snapshot(snapshot: &Snapshot) -> Self {
        let any = |has: fn(&Item) -> bool| snapshot.items.iter().any(|item| has(item));
        Self {
            prices: any(|item| !item.quotes.is_empty()),
            releases: any(|item| item.release().is_some()),
            covers: any(|item| item.cover().is_some()),
        }
    }

    pub fn row_height(self) -> f32 {
        if self.covers { ROW_COVER.y + 6.0 } else { ROW_HEIGHT }
    }
}

/// A table column and its horizontal position.
#[derive(Clone, Copy)]
pub struct Column {
    pub key: SortKey,
    pub heading: &'static str,
    pub align: Align,
    pub span: Rangef,
}

/// A column's width before it is positioned.
struct ColumnSpec {
    key: SortKey,
    heading: &'static str,
    align: Align,
    width: f32,
}

/// Lays out the columns that fit into `available`. The least useful columns are dropped first, and
/// the title takes the remaining width.
pub fn columns(available: Rangef, row_count: usize, optional: OptionalContent) -> Vec<Column> {
    let number_width = 18.0 + 8.0 * format_number(row_count).len() as f32;
    let spec = |key, heading, align, width| ColumnSpec { key, heading, align, width };
    let mut specs = vec![
        spec(SortKey::Manual, "#", Align::Max, number_width),
        spec(SortKey::Title, "Title", Align::Min, 0.0),
        spec(SortKey::Priority, "Priority", Align::Min, 88.0),
        spec(SortKey::Target, "Target", Align::Max, 100.0),
        spec(SortKey::Price, "Price", Align::Max, 176.0),
        spec(SortKey::Release, "Release", Align::Max, 116.0),
        spec(SortKey::Added, "Added", Align::Max, 108.0),
    ];
    specs.retain(|column| match column.key {
        SortKey::Price => optional.prices,
        SortKey::Release => optional.releases,
        _ => true,
    });
    let min_title_width = MIN_TITLE + if optional.covers { ROW_COVER.x } else { 0.0 };
    let spare = |specs: &[ColumnSpec]| {
        available.span() - PADDING - specs.iter().map(|column| column.width).sum::<f32>()
    };
    for expendable in [SortKey::Added, SortKey::Priority, SortKey::Release, SortKey::Target] {
        if spare(&specs) < min_title_width {
            specs.retain(|column| column.key != expendable);
        }
    }
    if spare(&specs) < min_title_width
        && let Some(price) = specs.iter_mut().find(|column| column.key == SortKey::Price)
    {
        price.width = 112.0;
    }
    specs[1].width = spare(&specs).max(0.0);
    let mut left = available.min + PADDING / 2.0;
    let place = |ColumnSpec { key, heading, align, width }| {
        left += width;
        Column {
            key,
            heading,
            align,
            span: Rangef::new(left - width + SPACING * 0.75, left - SPACING * 0.75),
        }
    };
    specs.into_iter().map(place).collect()
}

/// Paints the contents of a cell one after another, starting at the aligned side. Painting is much
/// cheaper than creating a widget for each piece.
pub struct Cell<'a> {
    ui: &'a Ui,
    available: Rect,
    align: Align,
}

impl<'a> Cell<'a> {
    pub fn new(ui: &'a Ui, column: &Column, row: Rect) -> Self {
        Self {
            ui,
            available: Rect::from_x_y_ranges(column.span, row.y_range()),
            align: column.align,
        }
    }

    pub fn text(&mut self, text: &str, color: Color32) {
        self.paint_text(text, 12.0, color, None);
    }

    pub fn icon(&mut self, name: &str, color: Color32) {
        let center = self.reserve(14.0).center();
        paint_icon(self.ui.painter(), center, name, 14.0, color);
    }

    fn badge(&mut self, text: &str, color: Color32) {
        self.paint_text(text, 11.0, color, Some(color.gamma_multiply(0.1)));
    }

    fn paint_text(&mut self, text: &str, size: f32, color: Color32, fill: Option<Color32>) {
        let padding = if fill.is_some() { 12.0 } else { 0.0 };
        if self.available.width() < padding + 7.0 {
            return;
        }
        let mut job = LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
        job.wrap = TextWrapping::truncate_at_width(self.available.width() - padding);
        let galley = self.ui.painter().layout_job(job);
        let painter = self.ui.painter();
        let rect = self.reserve(galley.size().x + padding);
        if let Some(fill) = fill {
            painter.rect_filled(
                Rect::from_center_size(rect.center(), [rect.width(), 18.0].into()),
                RADIUS,
                fill,
            );
        }
        painter.galley(rect.center() - galley.size() / 2.0, galley, color);
    }

    /// Reserves `width` at the aligned side, followed by a gap.
    fn reserve(&mut self, width: f32) -> Rect {
        let span = self.align.align_size_within_range(width, self.available.x_range());
        match self.align {
            Align::Max => self.available.max.x = span.min - 6.0,
            _ => self.available.min.x = span.max + 6.0,
        }
        Rect::from_x_y_ranges(span, self.available.y_range())
    }
}

/// One row's content.
pub struct Row<'a> {
    pub item: &'a Item,
    pub number: usize,
    pub owned: Option<&'a Game>,
    pub rule: DealRule,
    /// Whether checks are failing, so that even a recent price needs its age.
    pub checks_failing: bool,
}

impl Row<'_> {
    /// The row's text for screen readers.
    pub fn label(&self) -> String {
        let item = self.item;
        let parts = [
            Some(item.wish.name().into()),
            self.owned.map(owned_label),
            item.wish.target_text().map(|it| format!("target {it}")),
            item.best_offer().map(|it| format!("price {}", it.price)),
            item.is_deal(self.rule).then(|| "deal".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    pub fn paint(&self, ui: &Ui, rect: Rect, columns: &[Column], mut covers: Option<&mut Covers>) {
        let wish = &self.item.wish;
        let colors = Colors::of(ui);
        for column in columns {
            let mut cell = Cell::new(ui, column, rect);
            match column.key {
                SortKey::Manual => cell.text(&format_number(self.number), colors.text_subdued),
                SortKey::Title => {
                    if let Some(covers) = &mut covers {
                        let place =
                            Rect::from_center_size(cell.reserve(ROW_COVER.x).center(), ROW_COVER);
                        covers.of(self.item, ROW_COVER).paint(ui, place, 2);
                        cell.reserve(0.0);
                    }
                    self.title(cell, &colors);
                }
                SortKey::Release => {
                    let color =
                        if self.item.is_upcoming() { colors.text } else { colors.text_subdued };
                    cell.text(self.item.release().map_or("", |it| &it.text), color);
                }
                SortKey::Priority => {
                    let (icon, color) = priority_icon_and_color(wish.priority, &colors);
                    cell.icon(icon, color);
                    cell.text(wish.priority.label(), color);
                }
                SortKey::Target => cell.text(&wish.target_text().unwrap_or_default(), colors.text),
                SortKey::Price => self.price(cell, &colors),
                SortKey::Added => cell.text(&wish.added.to_string(), colors.text_subdued),
            }
        }
    }

    fn title(&self, mut cell: Cell, colors: &Colors) {
        let wish = &self.item.wish;
        // A long title is truncated to leave room for the "Owned" badge.
        let reserved = if self.owned.is_some() { 100.0 } else { 0.0 };
        cell.available.max.x -= reserved;
        let color = if wish.title.is_empty() { colors.text_subdued } else { colors.text_strong };
        cell.text(&wish.name(), color);
        cell.available.max.x += reserved;
        if let Some(game) = self.owned {
            cell.badge(&owned_label(game), colors.accent);
        }
        for tag in wish.tags.iter().take(4) {
            if cell.available.width() > 20.0 + 7.0 * tag.chars().count() as f32 {
                cell.badge(tag, colors.text_subdued);
            }
        }
    }

    fn price(&self, mut cell: Cell, colors: &Colors) {
        let Some(quote) = self.item.best_quote() else {
            return;
        };
        let Some(offer) = quote.offer() else {
            return cell.text(&self.item.price_text(quote), colors.text_subdued);
        };
        let is_deal = self.item.is_deal(self.rule);
        let color = if is_deal { colors.success } else { colors.text };
        let discount_color = if is_deal { colors.success } else { colors.text_subdued };
        cell.text(&offer.price.to_string(), color);
        if self.checks_failing || quote.is_stale(self.rule.now) {
            cell.paint_text(
                &format_age(quote.checked, self.rule.now),
                11.0,
                colors.text_subdued,
                None,
            );
        } else if let Some(discount) = offer.discount_text()
            && cell.available.width() > 48.0
        {
            cell.badge(&discount, discount_color);
        }
        // A deal must not be marked by colour alone.
        if is_deal && cell.available.width() > 14.0 {
            cell.icon("badge-check", colors.success);
        }
    }
}

pub fn priority_icon_and_color(priority: Priority, colors: &Colors) -> (&'static str, Color32) {
    match priority {
        Priority::Highest => ("chevrons-up", colors.warning),
        Priority::High => ("chevron-up", colors.text),
        Priority::Normal => ("minus", colors.text_subdued),
        Priority::Low => ("chevron-down", colors.text_subdued),
        Priority::Lowest => ("chevrons-down", colors.text_subdued),
    }
}
