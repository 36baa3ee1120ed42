//! The dealings with one price source.

use jiff::{SignedDuration, Timestamp};
use std::collections::{HashMap, HashSet};
use tab_contracts::{Listing, ListingQuery, PriceQuery};

use super::alerts::Reason;
use super::quotes::quotes_of;
use super::round::{Round, Source};
use super::schedule::{Schedule, unpaced};
use crate::error::Result;
use crate::model::{Availability, GOG, Item, ItemId, Quote, STEAM};
use crate::store::Edit;

#[derive(Default)]
pub struct Lane {
    pub schedule: Schedule,
    /// Batches start after this item, so that one which always fails does not block the rest.
    last_failed: ItemId,
    /// The items that have a price from after the user last asked for a check.
    answered: HashSet<ItemId>,
    /// When the source had no price for an item, and what it was asked.
    no_price: HashMap<ItemId, (Timestamp, PriceQuery)>,
    no_title: HashMap<u32, Timestamp>,
}

impl Lane {
    /// Asks the next question of a round, if it is time to. Returns how many items were waiting.
    pub fn advance(&mut self, round: &mut Round, source: &Source) -> Result<usize> {
        let snapshot = round.store.snapshot();
        self.no_price.retain(|_, (then, _)| round.is_fresh(*then));
        self.no_title.retain(|_, then| round.is_fresh(*then));
        let split = (snapshot.items).partition_point(|item| item.id <= self.last_failed);
        let items = || snapshot.items[split..].iter().chain(&snapshot.items[..split]);
        let mut prices: Vec<&Item> = items()
            .map(AsRef::as_ref)
            .filter(|item| self.needs_price(round, source, item))
            .collect();
        // Steam's own titles come in batches, with its pages.
        let titles = items().filter(|item| item.wish.title.is_empty() && source.info.name != STEAM);
        let titles: Vec<_> = (titles.filter_map(|item| Some((item.id, item.wish.steam_appid?))))
            .filter(|(_, appid)| !self.no_title.contains_key(appid))
            .collect();
        let pending = prices.len() + titles.len();
        if !self.schedule.is_due(round.now) {
            return Ok(pending);
        }
        if !prices.is_empty() {
            // A source can take many games at once only where it has its own ids for them.
            prices.sort_by_cached_key(|item| store_id(source, item).is_none());
            prices.truncate(source.info.batch_size.max(1));
            self.ask(round, source, &prices)?;
        } else {
            self.ask_titles(round, source, &titles)?;
        }
        Ok(pending)
    }

    fn needs_price(&self, round: &Round, source: &Source, item: &Item) -> bool {
        let unlisted_for = SignedDuration::from_hours(24 * i64::from(source.terms.unlisted_days));
        let is_current = |quote: &Quote| {
            let is_unlisted = quote.availability == Availability::NotSold
                && round.now.duration_since(quote.checked) < unlisted_for;
            let is_recent = round.is_fresh(quote.checked)
                && (!round.is_superseded(quote.checked) || self.answered.contains(&item.id));
            quote.country == round.country && (is_recent || is_unlisted)
        };
        source.can_price(item)
            && !earlier_quote(source, item).is_some_and(is_current)
            && self
                .no_price
                .get(&item.id)
                .is_none_or(|(_, asked)| *asked != what_counts(source, item))
    }

    /// Asks about some items now. Returns whether the source answered.
    pub fn ask(&mut self, round: &mut Round, source: &Source, items: &[&Item]) -> Result<bool> {
        let query = |item: &&Item| ListingQuery {
            game: PriceQuery { title: item.wish.title.clone(), steam_appid: item.wish.steam_appid },
            store_id: store_id(source, item),
        };
        let queries: Vec<_> = items.iter().map(query).collect();
        let reply = unpaced(source.service.listings(round.country, &queries));
        let Some(mut listings) = self.schedule.settle(reply, round.now) else {
            if let Some(last) = items.last().filter(|_| self.schedule.problem.is_some()) {
                self.last_failed = last.id;
            }
            return Ok(false);
        };
        if listings.is_empty() || listings.len() > items.len() {
            listings = vec![Listing::default(); items.len()];
        }
        let store = round.store;
        store.write(|edit| {
            let mut titles = Vec::new();
            for (asked, listing) in items.iter().zip(listings) {
                if let Some(item) = still_there(edit, asked) {
                    self.record(round, source, edit, item, &listing)?;
                    titles.extend(listing.title.map(|title| (item.id, title)));
                }
            }
            edit.fill_titles(titles, round.now)?;
            Ok(true)
        })
    }

    fn record(
        &mut self,
        round: &mut Round,
        source: &Source,
        edit: &Edit,
        item: &Item,
        listing: &Listing,
    ) -> Result<()> {
        let (name, earlier) = (&source.info.name, earlier_quote(source, item));
        let quotes = quotes_of(listing, name, round.country, round.now, earlier);
        if quotes.is_empty() {
            self.no_price.insert(item.id, (round.now, what_counts(source, item)));
            return Ok(());
        }
        self.answered.insert(item.id);
        if edit.record_quotes(item, name, &quotes)? {
            round.events.push((item.id, Reason::Lowest));
        }
        Ok(())
    }

    /// Goes on to the first title that the source knows. Most sources know none.
    fn ask_titles(
        &mut self,
        round: &Round,
        source: &Source,
        untitled: &[(ItemId, u32)],
    ) -> Result<()> {
        for (id, appid) in untitled.iter().take(100) {
            let reply = unpaced(source.service.title(round.country, *appid));
            let Some(title) = self.schedule.settle(reply, round.now) else {
                self.last_failed = *id;
                break;
            };
            self.no_title.insert(*appid, round.now);
            if let Some(title) = title {
                return round.store.write(|edit| {
                    let is_same =
                        edit.item(*id).is_ok_and(|it| it.wish.steam_appid == Some(*appid));
                    edit.fill_titles(Vec::from_iter(is_same.then_some((*id, title))), round.now)
                });
            }
        }
        Ok(())
    }
}

/// What a source goes by. Once that changes, an item without an answer is worth asking about again.
fn what_counts(source: &Source, item: &Item) -> PriceQuery {
    let title = if source.info.needs_steam_appid { String::new() } else { item.key.clone() };
    PriceQuery { title, steam_appid: item.wish.steam_appid }
}

fn earlier_quote<'a>(source: &Source, item: &'a Item) -> Option<&'a Quote> {
    item.quotes.iter().find(|quote| quote.source == source.info.name)
}

fn store_id(source: &Source, item: &Item) -> Option<String> {
    let imported = item.wish.gog_id.filter(|_| source.info.name == GOG);
    imported.map(|id| id.to_string()).or_else(|| earlier_quote(source, item)?.store_id.clone())
}

/// The item as it is now, unless it was removed or turned into another game during the request.
fn still_there<'a>(edit: &'a Edit, asked: &Item) -> Option<&'a Item> {
    let item = edit.item(asked.id).ok()?;
    (item.wish.steam_appid == asked.wish.steam_appid && item.key == asked.key).then_some(item)
}
