//! The part that supplies the wishlist's cards to Home.

use jiff::Timestamp;
use std::cmp::Reverse;
use std::time::Duration;
use tab_contracts::{Card, CardAction, CardFigure, CardRow, CardSource, Link};
use tab_sdk::prelude::*;

use super::{Location, OwnedGames, PriceChecks, WishlistStore, settings_link};
use crate::database::Snapshot;
use crate::model::Item;
use crate::ownership::{Ownership, owned_label};
use crate::text::{format_age, format_number};

const ROWS: usize = 5;
/// How long the cards wait for the library, so that an owned game does not appear as a deal.
const LIBRARY_TIMEOUT: Duration = Duration::from_secs(3);

/// The wishlist's cards on Home.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(CardSource, shares = "the wishes that it shows on Home")]
pub struct WishlistCards {
    #[import]
    wishlist: Import<WishlistStore>,
    #[import]
    owned: Import<OwnedGames>,
    /// Imported only so that prices stay current for a user who never opens the tab.
    #[import]
    _checks: Import<PriceChecks>,
    changed: Event<()>,
    _subscriptions: [Subscription; 2],
}

impl WishlistCards {
    fn new(
        wishlist: Import<WishlistStore>,
        owned: Import<OwnedGames>,
        checks: Import<PriceChecks>,
    ) -> Result<Self> {
        let changed = Event::default();
        let subscriptions = [&wishlist.changed, &owned.changed].map(|event| {
            let changed = changed.clone();
            event.subscribe(move |()| changed.emit(()))
        });
        Ok(Self { wishlist, owned, _checks: checks, changed, _subscriptions: subscriptions })
    }
}

impl CardSource for WishlistCards {
    fn cards(&self) -> Result<Vec<Card>> {
        let snapshot = self.wishlist.get()?.snapshot();
        let rule = snapshot.settings.deal_rule(Timestamp::now());
        let ownership = if snapshot.items.iter().any(|item| item.deal(rule).is_some()) {
            self.owned.when_loaded(LIBRARY_TIMEOUT)
        } else {
            self.owned.current()
        };
        Ok(vec![wishlist_card(&snapshot, &ownership), deals_card(&snapshot, &ownership)])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

/// The Wishlist card. Games that are now owned come first, followed by the highest priorities.
fn wishlist_card(snapshot: &Snapshot, ownership: &Ownership) -> Card {
    let mut items: Vec<_> =
        snapshot.items.iter().map(|item| (item, ownership.find(item))).collect();
    items.sort_by_key(|(item, game)| (game.is_none(), item.wish.priority, item.position));
    let owned = items.iter().filter(|(_, game)| game.is_some()).count();
    let figures = [("Wished", items.len()), ("Now owned", owned)];
    let figures = figures.into_iter().filter(|(_, count)| *count > 0);
    let rows = items.iter().take(ROWS).map(|(item, game)| {
        let target = || Some(format!("Target {}", item.wish.target_text()?));
        row(item, game.map(owned_label).or_else(target).unwrap_or_default())
    });
    Card {
        title: "Wishlist".to_owned(),
        icon: Some("heart".to_owned()),
        order: 40,
        figures: (figures.map(|(label, count)| CardFigure {
            label: label.to_owned(),
            value: format_number(count),
        }))
        .collect(),
        rows: rows.collect(),
        empty_text: "Add the games you want, or import a list from Steam or a spreadsheet.".into(),
        action: match items.len() {
            0 => action("Add a wish", Location::Add.link()),
            _ => action("Open wishlist", Location::All.link()),
        },
        ..Card::default()
    }
}

/// The Deals card. Giveaways come first, then reached targets, then big discounts.
fn deals_card(snapshot: &Snapshot, ownership: &Ownership) -> Card {
    let now = Timestamp::now();
    let rule = snapshot.settings.deal_rule(now);
    let mut deals: Vec<_> = snapshot
        .items
        .iter()
        .filter_map(|item| Some((item, ownership.deal(item, rule)?)))
        .collect();
    deals.sort_by_key(|(item, deal)| (Reverse(*deal), item.wish.priority, item.position));
    let rows = deals.iter().take(ROWS).filter_map(|(item, deal)| {
        let quote = item.best_quote()?;
        let offer = quote.offer()?;
        let mut details = vec![deal.label().to_owned(), offer.price.to_string()];
        details.extend(offer.discount_text());
        if quote.is_stale(now) {
            details.push(format_age(quote.checked, now));
        }
        Some(row(item, details.join(" · ")))
    });
    let (empty_text, action) = match snapshot.settings.active_country() {
        None => (
            "Turn on price checks to be told when a game reaches your target price.",
            action("Set up price checks", settings_link()),
        ),
        Some(_) => (
            "No game is at its target price now. You will be told when one is.",
            if deals.is_empty() { None } else { action("Show deals", Location::Deals.link()) },
        ),
    };
    Card {
        title: "Deals".to_owned(),
        icon: Some("badge-percent".to_owned()),
        order: 50,
        rows: rows.collect(),
        empty_text: empty_text.to_owned(),
        action,
        ..Card::default()
    }
}

fn row(item: &Item, detail: String) -> CardRow {
    CardRow {
        title: item.wish.name().into(),
        detail,
        link: Some(Location::Item(item.id).link()),
        ..CardRow::default()
    }
}

fn action(label: &str, link: Link) -> Option<CardAction> {
    Some(CardAction { label: label.to_owned(), link })
}
