//! Formats games as a table or as JSON, for `list` and `check`.

use jiff::Timestamp;
use serde::Serialize;

use crate::export::WishJson;
use crate::model::{Currency, Deal, DealRule, Item, Market, Money, Quote, money};
use crate::ownership::{Ownership, owned_label};
use crate::prices::{Alert, AlertReason};
use crate::text::format_age;
use tab_kit::text::escape_output;

/// A longer cell overflows its own row, instead of widening the column for every row.
const MAX_COLUMN_WIDTH: usize = 48;
const NOT_ASKED: &str = "Steam was not asked. `tabshell wishlist match` finds the game's page.\n";

#[derive(Serialize)]
struct GameJson<'a> {
    #[serde(flatten)]
    wish: WishJson<'a>,
    owned: bool,
    owned_in: &'a [String],
    last_price: Option<StorePrice<'a>>,
    deal: bool,
    deal_kind: Option<&'static str>,
    target_warning: Option<String>,
    prices: Vec<StorePrice<'a>>,
    lowest_ever: Option<Amount>,
    release_date: Option<&'a str>,
    upcoming: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    alerts: Option<Vec<&'static str>>,
}

#[derive(Serialize)]
struct Amount {
    amount: String,
    currency: Currency,
}

impl From<Money> for Amount {
    fn from(Money { amount, currency }: Money) -> Self {
        Self { amount: money::pad_decimals(amount, Some(currency)).to_string(), currency }
    }
}

#[derive(Serialize)]
struct StorePrice<'a> {
    #[serde(flatten)]
    price: Amount,
    store: &'a str,
    checked: Timestamp,
    discount_percent: u8,
    link: Option<&'a str>,
}

fn store_price(quote: &Quote) -> Option<StorePrice<'_>> {
    let offer = quote.offer()?;
    Some(StorePrice {
        price: offer.price.into(),
        store: &quote.store,
        checked: quote.checked,
        discount_percent: offer.discount_percent,
        link: quote.link.as_deref(),
    })
}

/// Formats games together with their ownership, deals and alerts.
pub struct GamePrinter<'a> {
    pub ownership: &'a Ownership,
    pub rule: DealRule,
    pub market: Market,
    /// The alerts that `check` has just raised, or `None` for other commands.
    pub alerts: Option<&'a [Alert]>,
}

impl GamePrinter<'_> {
    pub fn json(&self, items: &[&Item]) -> serde_json::Result<String> {
        let listed = items.iter().map(|item| {
            let game = self.ownership.find(item);
            let deal = self.ownership.deal(item, self.rule);
            let mut wish = WishJson::from(&item.wish);
            wish.title = item.wish.name();
            GameJson {
                wish,
                owned: game.is_some(),
                owned_in: game.map_or(&[], |game| &game.sources),
                last_price: item.best_quote().and_then(store_price),
                deal: deal.is_some(),
                deal_kind: deal.map(Deal::name),
                target_warning: item.target_problem(self.market).map(|it| it.to_string()),
                prices: item.quotes.iter().filter_map(store_price).collect(),
                lowest_ever: item.lowest_ever().map(|it| it.price.into()),
                release_date: item.release().map(|it| &*it.text).filter(|it| !it.is_empty()),
                upcoming: item.is_upcoming(),
                alerts: self.alerts.map(|_| self.alert_names(item)),
            }
        });
        Ok(serde_json::to_string_pretty(&listed.collect::<Vec<_>>())? + "\n")
    }

    fn alert_names(&self, item: &Item) -> Vec<&'static str> {
        let alerts = self.alerts.unwrap_or_default().iter().filter(|it| it.item.id == item.id);
        let word = |alert: &Alert| match alert.reason {
            AlertReason::Deal(deal) => deal.name(),
            AlertReason::Lowest => "lowest",
            AlertReason::Released => "released",
        };
        alerts.map(word).collect()
    }

    pub fn table(&self, items: &[&Item]) -> String {
        let cells = |item: &&Item| {
            let price = item.best_quote().and_then(|quote| {
                let offer = quote.offer()?;
                let price = match offer.discount_text() {
                    Some(discount) => format!("{} {discount}", offer.price),
                    None => offer.price.to_string(),
                };
                let age = format_age(quote.checked, self.rule.now);
                Some(match self.alerts {
                    Some(_) => format!("{price} on {} ({age})", quote.store),
                    None => format!("{price} ({age})"),
                })
            });
            let status = match (self.ownership.find(item), item.deal(self.rule)) {
                (Some(game), _) => owned_label(game),
                (None, Some(deal)) => deal.label().to_owned(),
                _ if item.target_problem(self.market).is_some() => "Target not compared".to_owned(),
                _ => String::new(),
            };
            [
                item.wish.name().into(),
                item.wish.priority.label().into(),
                item.wish.target_text().unwrap_or_default(),
                price.unwrap_or_default(),
                match self.alert_names(item).join(", ") {
                    alert_names if alert_names.is_empty() => status,
                    alert_names => format!("{status} (new: {alert_names})").trim_start().to_owned(),
                },
            ]
        };
        format_table(["TITLE", "PRIORITY", "TARGET", "PRICE", "STATUS"], items.iter().map(cells))
    }
}

/// A table of every store's price for one game.
pub fn store_prices(item: &Item) -> String {
    if item.quotes.is_empty() {
        return match item.wish.steam_appid {
            Some(_) => "No store has given a price for it yet.\n".into(),
            None => format!("No store has given a price for it yet.\n{NOT_ASKED}"),
        };
    }
    let cells = |quote: &Quote| {
        [
            quote.store.clone(),
            item.price_text(quote),
            quote.offer().and_then(|offer| offer.discount_text()).unwrap_or_default(),
            format_age(quote.checked, Timestamp::now()),
            quote.link.clone().unwrap_or_default(),
        ]
    };
    let mut table = format_table(
        ["STORE", "PRICE", "OFF", "CHECKED", "LINK"],
        item.ranked_quotes().into_iter().map(cells),
    );
    if item.wish.steam_appid.is_none() {
        table += NOT_ASKED;
    }
    table + &item.lowest_ever().map_or(String::new(), |it| format!("Lowest ever: {it}\n"))
}

fn format_table<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let rows = rows.map(|row| row.map(|cell| escape_output(&cell)));
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
    });
    let line = |row: &[String; N]| {
        let padded = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
