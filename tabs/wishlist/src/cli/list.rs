//! How the commands print games.

use jiff::Timestamp;
use serde::Serialize;

use super::terminal::escaped;
use crate::export::Record;
use crate::model::{Currency, Deal, DealRule, Item, Money, Quote, money};
use crate::ownership::{Ownership, owned_label};
use crate::prices::{Alert, Reason};
use crate::text::age;

/// A longer title pushes its own row out of line, not every row.
const WIDEST_COLUMN: usize = 48;

#[derive(Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    wish: Record<'a>,
    owned: bool,
    owned_in: &'a [String],
    last_price: Option<StorePrice<'a>>,
    deal: bool,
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
        Self { amount: money::padded(amount, Some(currency)).to_string(), currency }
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

pub struct View<'a> {
    pub ownership: &'a Ownership,
    pub rule: DealRule,
    /// What a check has just found. `None` outside one.
    pub alerts: Option<&'a [Alert]>,
}

impl View<'_> {
    pub fn json(&self, items: &[&Item]) -> serde_json::Result<String> {
        let listed = items.iter().map(|item| {
            let game = self.ownership.find(item);
            let mut wish = Record::from(&item.wish);
            wish.title = item.wish.name();
            Listed {
                wish,
                owned: game.is_some(),
                owned_in: game.map_or(&[], |game| &game.sources),
                last_price: item.best_quote().and_then(store_price),
                deal: item.is_deal(self.rule),
                prices: item.quotes.iter().filter_map(store_price).collect(),
                lowest_ever: item.lowest_ever().map(|it| it.price.into()),
                release_date: item.release().map(|it| &*it.text).filter(|it| !it.is_empty()),
                upcoming: item.is_upcoming(),
                alerts: self.alerts.map(|_| self.news(item)),
            }
        });
        Ok(serde_json::to_string_pretty(&listed.collect::<Vec<_>>())? + "\n")
    }

    fn news(&self, item: &Item) -> Vec<&'static str> {
        let alerts = self.alerts.unwrap_or_default().iter().filter(|it| it.item.id == item.id);
        let word = |alert: &Alert| match alert.reason {
            Reason::Deal(Deal::Target) => "target",
            Reason::Deal(Deal::Giveaway) => "giveaway",
            Reason::Deal(Deal::Discount) => "discount",
            Reason::Lowest => "lowest",
            Reason::Released => "released",
        };
        alerts.map(word).collect()
    }

    pub fn table(&self, items: &[&Item]) -> String {
        let cells = |item: &&Item| {
            let price = item.best_quote().and_then(|quote| {
                let (price, age) = (quote.offer()?.price, age(quote.checked, self.rule.now));
                Some(match self.alerts {
                    Some(_) => format!("{price} on {} ({age})", quote.store),
                    None => format!("{price} ({age})"),
                })
            });
            let deal = item.is_deal(self.rule).then(|| "Deal".to_owned());
            let status = self.ownership.find(item).map(owned_label).or(deal).unwrap_or_default();
            [
                item.wish.name().into(),
                item.wish.priority.label().into(),
                item.wish.target_text().unwrap_or_default(),
                price.unwrap_or_default(),
                match self.news(item).join(", ") {
                    news if news.is_empty() => status,
                    news => format!("{status} (new: {news})").trim_start().to_owned(),
                },
            ]
        };
        aligned(["TITLE", "PRIORITY", "TARGET", "PRICE", "STATUS"], items.iter().map(cells))
    }
}

/// Every store's answer about one game.
pub fn stores(item: &Item) -> String {
    if item.quotes.is_empty() {
        return "No store has a price for it. `tabshell wishlist match` finds its Steam page.\n"
            .into();
    }
    let cells = |quote: &Quote| {
        [
            quote.store.clone(),
            item.price_text(quote),
            quote.offer().and_then(|offer| offer.discount_text()).unwrap_or_default(),
            age(quote.checked, Timestamp::now()),
            quote.link.clone().unwrap_or_default(),
        ]
    };
    let table = aligned(
        ["STORE", "PRICE", "OFF", "CHECKED", "LINK"],
        item.ranked_quotes().into_iter().map(cells),
    );
    table + &item.lowest_ever().map_or(String::new(), |it| format!("Lowest ever: {it}\n"))
}

fn aligned<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows = rows.map(|row| row.map(|cell| escaped(&cell)));
    let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |row: &[String; N]| {
        let padded = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
