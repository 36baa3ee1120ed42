//! What `tabshell wishlist list` prints.

use jiff::Timestamp;
use serde::Serialize;

use crate::export::Record;
use crate::model::{Currency, Item};
use crate::ownership::{Ownership, owned_label};
use crate::text::age;

/// A longer title pushes its own row out of line, not every row.
const WIDEST_COLUMN: usize = 48;

#[derive(Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    wish: Record<'a>,
    owned: bool,
    owned_in: &'a [String],
    last_price: Option<LastPrice<'a>>,
    deal: bool,
}

#[derive(Serialize)]
struct LastPrice<'a> {
    amount: String,
    currency: Currency,
    store: &'a str,
    checked: Timestamp,
}

fn last_price(item: &Item) -> Option<LastPrice<'_>> {
    let quote = item.best_quote()?;
    let price = quote.offer()?.price;
    Some(LastPrice {
        amount: crate::model::money::padded(price.amount, Some(price.currency)).to_string(),
        currency: price.currency,
        store: &quote.source,
        checked: quote.checked,
    })
}

pub fn json(items: &[&Item], ownership: &Ownership) -> serde_json::Result<String> {
    let listed = items.iter().map(|item| {
        let game = ownership.find(item);
        let mut wish = Record::from(&item.wish);
        wish.title = item.wish.name();
        Listed {
            wish,
            owned: game.is_some(),
            owned_in: game.map_or(&[], |game| &game.sources),
            last_price: last_price(item),
            deal: item.is_deal(),
        }
    });
    Ok(serde_json::to_string_pretty(&listed.collect::<Vec<_>>())? + "\n")
}

pub fn table(items: &[&Item], ownership: &Ownership) -> String {
    if items.is_empty() {
        return "The wishlist is empty. Add to it with `tabshell wishlist add` or `import`.\n"
            .into();
    }
    let now = Timestamp::now();
    let cells = |item: &&Item| {
        let price = last_price(item)
            .map(|it| format!("{} {} ({})", it.amount, it.currency.code(), age(it.checked, now)));
        let deal = item.is_deal().then(|| "Deal".to_owned());
        [
            super::terminal::escaped(&item.wish.name()),
            item.wish.priority.label().into(),
            item.wish.target_text().unwrap_or_default(),
            price.unwrap_or_default(),
            (ownership.find(item).map(owned_label).or(deal)).unwrap_or_default(),
        ]
    };
    let header = ["TITLE", "PRIORITY", "TARGET", "PRICE", "STATUS"].map(String::from);
    let rows: Vec<_> = [header].into_iter().chain(items.iter().map(cells)).collect();
    let widths: [usize; 5] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |row: &[String; 5]| {
        let padded = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
