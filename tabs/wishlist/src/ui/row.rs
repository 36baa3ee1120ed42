//! The table's columns, and the painting of one row.

use tab_contracts::Game;
use tab_kit::table::{Cell, Column, Header};
use tab_sdk::egui::{Color32, Rect, Ui};
use tab_sdk::theme::{Colors, ROW_HEIGHT};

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

/// The columns for a table of this width.
pub fn columns(width: f32, row_count: usize, optional: OptionalContent) -> Vec<Column<SortKey>> {
    let number_width = 18.0 + 8.0 * format_number(row_count).len() as f32;
    let title_width = MIN_TITLE + if optional.covers { ROW_COVER.x } else { 0.0 };
    let price_width = if width < number_width + title_width + 188.0 { 112.0 } else { 176.0 };
    let mut columns = vec![
        Column::fixed(SortKey::Manual, "#", number_width).right_aligned().named("my order"),
        Column::flexible(SortKey::Title, "Title", title_width),
        Column::fixed(SortKey::Priority, "Priority", 88.0).optional(1),
        Column::fixed(SortKey::Target, "Target", 100.0).right_aligned().optional(3),
    ];
    if optional.prices {
        columns.push(Column::fixed(SortKey::Price, "Price", price_width).right_aligned());
    }
    if optional.releases {
        columns.push(Column::fixed(SortKey::Release, "Release", 116.0).right_aligned().optional(2));
    }
    columns.push(Column::fixed(SortKey::Added, "Added", 108.0).right_aligned().optional(0));
    columns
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

    pub fn paint(
        &self,
        ui: &Ui,
        rect: Rect,
        header: &Header<SortKey>,
        mut covers: Option<&mut Covers>,
    ) {
        let wish = &self.item.wish;
        let colors = Colors::of(ui);
        for (column, mut cell) in header.cells(ui, rect) {
            match column {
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
        let color = if wish.title.is_empty() { colors.text_subdued } else { colors.text_strong };
        cell.text_leaving(reserved, &wish.name(), color);
        if let Some(game) = self.owned {
            cell.badge(&owned_label(game), colors.accent);
        }
        for tag in wish.tags.iter().take(4) {
            if cell.available().width() > 20.0 + 7.0 * tag.chars().count() as f32 {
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
            cell.small_text(&format_age(quote.checked, self.rule.now), colors.text_subdued);
        } else if let Some(discount) = offer.discount_text()
            && cell.available().width() > 48.0
        {
            cell.badge(&discount, discount_color);
        }
        // A deal must not be marked by colour alone.
        if is_deal {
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
