//! Fetches prices and titles from one price source.

use jiff::{SignedDuration, Timestamp};
use std::collections::{HashMap, HashSet};
use tab_contracts::{Listing, ListingQuery, PriceAnswer, PriceQuery, fits_release_years};

use super::alerts::AlertReason;
use super::quotes::quotes_from_listing;
use super::retry_schedule::{RetrySchedule, from_paced};
use super::source::DescribedSource;
use super::step::StepContext;
use crate::database::Transaction;
use crate::error::Result;
use crate::model::{Availability, GOG, Item, ItemId, Quote, STEAM};

/// The progress of the checks with one price source.
#[derive(Default)]
pub struct SourceChecker {
    pub schedule: RetrySchedule,
    /// Batches start after this item, so that an item which always fails does not block the rest.
    last_failed: ItemId,
    /// The items that have received a price since the user last requested a check.
    priced_items: HashSet<ItemId>,
    /// The items for which the source had no usable price, with the time and the query.
    no_price: HashMap<ItemId, (Timestamp, QueryKey)>,
    /// When each app's title was last requested, so that the request is not repeated at once.
    no_title: HashMap<u32, Timestamp>,
}

impl SourceChecker {
    /// Sends the next request, if one is due. Returns how many prices and titles were pending.
    pub fn advance(
        &mut self,
        context: &mut StepContext,
        source: &DescribedSource,
    ) -> Result<usize> {
        let snapshot = context.database.snapshot();
        self.no_price.retain(|_, (then, _)| context.is_fresh(*then));
        self.no_title.retain(|_, then| context.is_fresh(*then));
        let split = snapshot.items.partition_point(|item| item.id <= self.last_failed);
        let items = || snapshot.items[split..].iter().chain(&snapshot.items[..split]);
        let mut prices: Vec<&Item> = items()
            .map(AsRef::as_ref)
            .filter(|item| self.needs_price(context, source, item))
            .collect();
        // `PageChecker` fetches Steam's own titles, in batches.
        let gives_titles = source.may_give_titles() && source.info.name != STEAM;
        let titles = items().filter(|item| gives_titles && item.wish.title.is_empty());
        let titles: Vec<_> = titles
            .filter_map(|item| Some((item.id, item.wish.steam_appid?)))
            .filter(|(_, appid)| !self.no_title.contains_key(appid))
            .collect();
        let pending = prices.len() + titles.len();
        if !self.schedule.is_due(context.now) {
            return Ok(pending);
        }
        if !prices.is_empty() {
            // Items with a store id go first, because a source can batch only those.
            prices.sort_by_cached_key(|item| store_id(source, item).is_none());
            prices.truncate(source.info.batch_size.max(1));
            self.request_prices(context, source, &prices)?;
        } else {
            self.request_titles(context, source, &titles)?;
        }
        Ok(pending)
    }

    fn needs_price(&self, context: &StepContext, source: &DescribedSource, item: &Item) -> bool {
        let unlisted_for = SignedDuration::from_hours(24 * i64::from(source.terms.unlisted_days));
        let is_current = |quote: &Quote| {
            let is_unlisted = quote.availability == Availability::NotSold
                && context.now.duration_since(quote.checked) < unlisted_for;
            let is_recent = context.is_fresh(quote.checked)
                && (!context.predates_manual_check(quote.checked)
                    || self.priced_items.contains(&item.id));
            quote.country == context.country && (is_recent || is_unlisted)
        };
        source.can_price(item)
            && !earlier_quote(source, item).is_some_and(is_current)
            && self
                .no_price
                .get(&item.id)
                .is_none_or(|(_, previous_key)| *previous_key != query_key(source, item))
    }

    /// Requests and stores the prices of `items`. Returns whether the source responded.
    pub fn request_prices(
        &mut self,
        context: &mut StepContext,
        source: &DescribedSource,
        items: &[&Item],
    ) -> Result<bool> {
        let query = |item: &&Item| ListingQuery {
            game: PriceQuery { title: item.wish.title.clone(), steam_appid: item.wish.steam_appid },
            store_id: store_id(source, item),
            release_years: item.release_years(context.now),
        };
        let queries: Vec<_> = items.iter().map(query).collect();
        let response = from_paced(source.service.listings(context.country, &queries));
        let Some(mut listings) = self.schedule.record_response(response, context.now) else {
            if self.schedule.last_error.is_some()
                && let Some(last) = items.last()
            {
                self.last_failed = last.id;
            }
            return Ok(false);
        };
        if listings.is_empty() || listings.len() > items.len() {
            listings = vec![Listing::default(); items.len()];
        }
        let database = context.database;
        database.write(|transaction| {
            let mut titles = Vec::new();
            for (requested_item, listing) in items.iter().zip(listings) {
                if let Some(item) = find_unchanged(transaction, requested_item) {
                    let listing = without_namesake(context, item, listing);
                    self.record(context, source, transaction, item, &listing)?;
                    if source.may_give_titles() {
                        titles.extend(listing.title.map(|title| (item.id, title)));
                    }
                }
            }
            transaction.fill_titles(titles, context.now)?;
            Ok(true)
        })
    }

    fn record(
        &mut self,
        context: &mut StepContext,
        source: &DescribedSource,
        transaction: &Transaction,
        item: &Item,
        listing: &Listing,
    ) -> Result<()> {
        let name = &source.info.name;
        let earlier = earlier_quote(source, item);
        let quotes = quotes_from_listing(listing, source, context.country, context.now, earlier);
        if quotes.is_empty() {
            self.no_price.insert(item.id, (context.now, query_key(source, item)));
            return Ok(());
        }
        self.priced_items.insert(item.id);
        if transaction.record_quotes(item, name, &quotes)? {
            context.events.push((item.id, AlertReason::Lowest));
        }
        Ok(())
    }

    /// Requests titles until the source knows one. Most sources know none.
    fn request_titles(
        &mut self,
        context: &StepContext,
        source: &DescribedSource,
        untitled: &[(ItemId, u32)],
    ) -> Result<()> {
        for (id, appid) in untitled.iter().take(100) {
            let response = from_paced(source.service.title(context.country, *appid));
            let Some(title) = self.schedule.record_response(response, context.now) else {
                self.last_failed = *id;
                break;
            };
            self.no_title.insert(*appid, context.now);
            if let Some(title) = title {
                return context.database.write(|transaction| {
                    let is_same =
                        transaction.item(*id).is_ok_and(|it| it.wish.steam_appid == Some(*appid));
                    let titles = if is_same { vec![(*id, title)] } else { Vec::new() };
                    transaction.fill_titles(titles, context.now)
                });
            }
        }
        Ok(())
    }
}

/// The fields by which the source identifies a game. If they change, an item that had no price is
/// requested again.
#[derive(PartialEq)]
struct QueryKey {
    steam_appid: Option<u32>,
    title: String,
    has_page: bool,
}

fn query_key(source: &DescribedSource, item: &Item) -> QueryKey {
    let uses_title = !source.info.needs_steam_appid;
    QueryKey {
        steam_appid: item.wish.steam_appid,
        title: if uses_title { item.title_key.clone() } else { String::new() },
        has_page: uses_title && !item.lacks_page(),
    }
}

/// Drops a listing that is, or may yet turn out to be, for another game of the same title.
fn without_namesake(context: &mut StepContext, item: &Item, listing: Listing) -> Listing {
    let Some(year) = listing.release_year else { return listing };
    let years = item.release_years(context.now);
    if !fits_release_years(&years, year) {
        return Listing { answer: PriceAnswer::NotSold, ..Listing::default() };
    }
    if years.is_empty() && item.lacks_page() && context.may_fetch_pages {
        context.has_withheld_price = true;
        return Listing::default();
    }
    listing
}

fn earlier_quote<'a>(source: &DescribedSource, item: &'a Item) -> Option<&'a Quote> {
    item.quotes.iter().find(|quote| quote.source == source.info.name)
}

fn store_id(source: &DescribedSource, item: &Item) -> Option<String> {
    if source.info.name == GOG
        && let Some(id) = item.wish.gog_id
    {
        return Some(id.to_string());
    }
    earlier_quote(source, item)?.store_id.clone()
}

/// The current version of an item, unless it was removed or changed to another game during the
/// request.
fn find_unchanged<'a>(transaction: &'a Transaction, requested_item: &Item) -> Option<&'a Item> {
    let item = transaction.item(requested_item.id).ok()?;
    let is_same_game = item.wish.steam_appid == requested_item.wish.steam_appid
        && item.title_key == requested_item.title_key;
    is_same_game.then_some(item)
}
