//! The table's columns, and how one row fills them.

use tab_contracts::Game;
use tab_sdk::egui::{
    Align, Color32, FontId, Rangef, Rect, Ui, text::LayoutJob, text::TextWrapping,
};
use tab_sdk::theme::{Colors, PADDING, RADIUS, ROW_HEIGHT, SPACING};
use tab_sdk::widgets::paint_icon;

use super::covers::{ASPECT, Covers, Size};
use crate::listing::SortKey;
use crate::model::{DealRule, Item, Priority};
use crate::ownership::owned_label;
use crate::store::Snapshot;
use crate::text::{age, grouped};

const MIN_TITLE: f32 = 180.0;
const COVER_HEIGHT: f32 = 26.0;

/// What some game on the list has, so that the table needs room for it.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub prices: bool,
    pub releases: bool,
    pub covers: bool,
}

impl Extras {
    pub fn of(snapshot: &Snapshot) -> Self {
        let any = |has: fn(&Item) -> bool| snapshot.items.iter().any(|item| has(item));
        Self {
            prices: any(|item| !item.quotes.is_empty()),
            releases: any(|item| item.release().is_some()),
            covers: any(|item| item.cover().is_some()),
        }
    }

    pub fn row_height(self) -> f32 {
        if self.covers { COVER_HEIGHT + 6.0 } else { ROW_HEIGHT }
    }
}

#[derive(Clone, Copy)]
pub struct Column {
    pub key: SortKey,
    pub heading: &'static str,
    pub align: Align,
    pub span: Rangef,
}

/// The columns that fit into `room`. The title takes what is left; the least useful go first.
pub fn columns(room: Rangef, row_count: usize, extras: Extras) -> Vec<Column> {
    let number = 18.0 + 8.0 * grouped(row_count).len() as f32;
    let mut wanted = vec![
        (SortKey::Manual, "#", Align::Max, number),
        (SortKey::Title, "Title", Align::Min, 0.0),
        (SortKey::Priority, "Priority", Align::Min, 88.0),
        (SortKey::Target, "Target", Align::Max, 100.0),
        (SortKey::Price, "Price", Align::Max, 176.0),
        (SortKey::Release, "Release", Align::Max, 116.0),
        (SortKey::Added, "Added", Align::Max, 108.0),
    ];
    wanted.retain(|column| match column.0 {
        SortKey::Price => extras.prices,
        SortKey::Release => extras.releases,
        _ => true,
    });
    let least = MIN_TITLE + if extras.covers { COVER_HEIGHT * ASPECT } else { 0.0 };
    let spare = |wanted: &[(_, _, _, f32)]| {
        room.span() - PADDING - wanted.iter().map(|column| column.3).sum::<f32>()
    };
    for expendable in [SortKey::Added, SortKey::Priority, SortKey::Release, SortKey::Target] {
        if spare(&wanted) < least {
            wanted.retain(|column| column.0 != expendable);
        }
    }
    if spare(&wanted) < least
        && let Some(price) = wanted.iter_mut().find(|column| column.0 == SortKey::Price)
    {
        price.3 = 112.0;
    }
    wanted[1].3 = spare(&wanted).max(0.0);
    let mut left = room.min + PADDING / 2.0;
    let place = |(key, heading, align, width)| {
        left += width;
        Column {
            key,
            heading,
            align,
            span: Rangef::new(left - width + SPACING * 0.75, left - SPACING * 0.75),
        }
    };
    wanted.into_iter().map(place).collect()
}

/// Fills a cell from one side. Painting is much cheaper than a widget for each piece.
pub struct Cell<'a> {
    ui: &'a Ui,
    room: Rect,
    align: Align,
}

impl<'a> Cell<'a> {
    pub fn new(ui: &'a Ui, column: &Column, row: Rect) -> Self {
        Self { ui, room: Rect::from_x_y_ranges(column.span, row.y_range()), align: column.align }
    }

    pub fn text(&mut self, text: &str, color: Color32) {
        self.piece(text, 12.0, color, None);
    }

    pub fn icon(&mut self, name: &str, color: Color32) {
        let center = self.take(14.0).center();
        paint_icon(self.ui.painter(), center, name, 14.0, color);
    }

    fn pill(&mut self, text: &str, color: Color32) {
        self.piece(text, 11.0, color, Some(color.gamma_multiply(0.1)));
    }

    fn piece(&mut self, text: &str, size: f32, color: Color32, fill: Option<Color32>) {
        let padding = fill.map_or(0.0, |_| 12.0);
        if self.room.width() < padding + 7.0 {
            return;
        }
        let mut job = LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
        job.wrap = TextWrapping::truncate_at_width(self.room.width() - padding);
        let (galley, painter) = (self.ui.painter().layout_job(job), self.ui.painter());
        let rect = self.take(galley.size().x + padding);
        if let Some(fill) = fill {
            painter.rect_filled(
                Rect::from_center_size(rect.center(), [rect.width(), 18.0].into()),
                RADIUS,
                fill,
            );
        }
        painter.galley(rect.center() - galley.size() / 2.0, galley, color);
    }

    fn take(&mut self, width: f32) -> Rect {
        let span = self.align.align_size_within_range(width, self.room.x_range());
        match self.align {
            Align::Max => self.room.max.x = span.min - 6.0,
            _ => self.room.min.x = span.max + 6.0,
        }
        Rect::from_x_y_ranges(span, self.room.y_range())
    }
}

/// One row's content.
pub struct Row<'a> {
    pub item: &'a Item,
    pub number: usize,
    pub owned: Option<&'a Game>,
    pub rule: DealRule,
    /// Whether checks are failing, so that even a recent price needs its age.
    pub offline: bool,
}

impl Row<'_> {
    /// What a screen reader says.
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
        let (wish, colors) = (&self.item.wish, Colors::of(ui));
        for column in columns {
            let mut cell = Cell::new(ui, column, rect);
            match column.key {
                SortKey::Manual => cell.text(&grouped(self.number), colors.text_subdued),
                SortKey::Title => {
                    if let Some(covers) = &mut covers {
                        let place = cell.take(COVER_HEIGHT * ASPECT);
                        let size = [place.width(), COVER_HEIGHT].into();
                        covers.paint(
                            ui,
                            self.item,
                            Size::Row,
                            Rect::from_center_size(place.center(), size),
                        );
                        cell.take(0.0);
                    }
                    self.title(cell, &colors);
                }
                SortKey::Release => {
                    let color =
                        if self.item.is_upcoming() { colors.text } else { colors.text_subdued };
                    cell.text(self.item.release().map_or("", |it| &it.text), color);
                }
                SortKey::Priority => {
                    let (icon, color) = priority_look(wish.priority, &colors);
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
        // A long title gives way to the mark of ownership.
        let reserved = self.owned.map_or(0.0, |_| 100.0);
        cell.room.max.x -= reserved;
        let color = match wish.title.as_str() {
            "" => colors.text_subdued,
            _ => colors.text_strong,
        };
        cell.text(&wish.name(), color);
        cell.room.max.x += reserved;
        if let Some(game) = self.owned {
            cell.pill(&owned_label(game), colors.accent);
        }
        for tag in wish.tags.iter().take(4) {
            if cell.room.width() > 20.0 + 7.0 * tag.chars().count() as f32 {
                cell.pill(tag, colors.text_subdued);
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
        let (color, remark_color) = match self.item.is_deal(self.rule) {
            true => (colors.success, colors.success),
            false => (colors.text, colors.text_subdued),
        };
        cell.text(&offer.price.to_string(), color);
        if self.offline || quote.is_old(self.rule.now) {
            cell.piece(&age(quote.checked, self.rule.now), 11.0, colors.text_subdued, None);
        } else if let Some(discount) = offer.discount_text().filter(|_| cell.room.width() > 48.0) {
            cell.pill(&discount, remark_color);
        }
        // Colour alone must not be what marks a deal.
        if self.item.is_deal(self.rule) && cell.room.width() > 14.0 {
            cell.icon("badge-check", colors.success);
        }
    }
}

pub fn priority_look(priority: Priority, colors: &Colors) -> (&'static str, Color32) {
    match priority {
        Priority::Highest => ("chevrons-up", colors.warning),
        Priority::High => ("chevron-up", colors.text),
        Priority::Normal => ("minus", colors.text_subdued),
        Priority::Low => ("chevron-down", colors.text_subdued),
        Priority::Lowest => ("chevrons-down", colors.text_subdued),
    }
}
