//! The table's columns, and the painting of one row.

use tab_contracts::Game;
use tab_kit::table::{Cell, Column, Header};
use tab_sdk::egui::{Color32, Rect, Ui};
use tab_sdk::theme::{Colors, ROW_HEIGHT};

use super::covers::{Covers, ROW_COVER};
use crate::database::Snapshot;
use crate::listing::SortKey;
use crate::model::{Deal, DealRule, Item, Market, Priority};
use crate::ownership::owned_label;
use crate::prices::CheckStatus;
use crate::text::{format_number, format_short_age};

const MIN_TITLE: f32 = 180.0;
const DISCOUNT_WIDTH: f32 = 48.0;
const ICON_WIDTH: f32 = 20.0;
const AGE_WIDTH: f32 = 28.0;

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
    let price_width = (width - number_width - title_width - 12.0).clamp(128.0, 208.0);
    let mut columns = vec![
        Column::fixed(SortKey::Manual, "#", number_width).right_aligned().named("my order"),
        Column::flexible(SortKey::Title, "Title", title_width),
        Column::fixed(SortKey::Priority, "Priority", 88.0).optional(1),
        Column::fixed(SortKey::Target, "Target", 112.0).right_aligned().optional(3),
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
    pub market: Market,
    pub status: &'a CheckStatus,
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
            self.deal().map(|deal| format!("deal: {}", deal.label())),
            self.has_target_problem().then(|| "target not compared".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn deal(&self) -> Option<Deal> {
        if self.owned.is_some() { None } else { self.item.deal(self.rule) }
    }

    /// Until a country is chosen there are no prices to compare with, so nothing is marked.
    fn has_target_problem(&self) -> bool {
        self.market.steam.is_some()
            && self.owned.is_none()
            && self.item.target_problem(self.market).is_some()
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
                SortKey::Target => {
                    cell.text(&wish.target_text().unwrap_or_default(), colors.text);
                    if self.has_target_problem() {
                        cell.icon("triangle-alert", colors.warning);
                    }
                }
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
            return cell.text(&self.item.summary_price_text(quote), colors.text_subdued);
        };
        let style = self.deal().map(|deal| deal_icon_and_color(deal, colors));
        let shows_age = quote.is_stale(self.rule.now) || self.status.is_failing(&quote.source);
        cell.text(&offer.price.to_string(), style.map_or(colors.text, |(_, color)| color));
        // In a narrow column the discount gives way to the icon and the age.
        let reserved = if shows_age { AGE_WIDTH } else { 0.0 } + style.map_or(0.0, |_| ICON_WIDTH);
        if let Some(discount) = offer.discount_text()
            && cell.available().width() > DISCOUNT_WIDTH + reserved
        {
            cell.badge(&discount, style.map_or(colors.text_subdued, |(_, color)| color));
        }
        // The kind of deal must not be marked by colour alone.
        if let Some((icon, color)) = style {
            cell.icon(icon, color);
        }
        if shows_age {
            let age = format_short_age(quote.checked, self.rule.now);
            let has_room = cell.available().width() > 6.5 * (age.len() + " ago".len()) as f32;
            let age = if has_room { format!("{age} ago") } else { age };
            cell.small_text(&age, colors.text_subdued);
        }
    }
}

pub fn deal_icon_and_color(deal: Deal, colors: &Colors) -> (&'static str, Color32) {
    match deal {
        Deal::Giveaway => ("gift", colors.success),
        Deal::Target => ("circle-check", colors.success),
        Deal::Discount => ("tag", colors.accent),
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
