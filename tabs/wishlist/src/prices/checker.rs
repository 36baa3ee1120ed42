//! Decides what to ask which source and when. It is told the time, and never sleeps.

use jiff::Timestamp;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;
use tab_contracts::{Paced, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo};

use super::pace::Backoff;
use crate::error::Result;
use crate::model::{Availability, FRESH_FOR, Item, ItemId, Money, Offer, Quote, Wish};
use crate::store::{Edit, Store};

/// How often to look for prices that have gone stale, by the wall clock, which runs during sleep.
const IDLE: Duration = Duration::from_secs(600);
/// A source that asks for a longer wait is not just pacing itself.
const LONG_WAIT: Duration = Duration::from_secs(10);

/// What the price checks are doing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// Prices and titles still to ask for, from sources that are answering.
    pub pending: usize,
    /// One sentence for each source that is not.
    pub problems: Vec<String>,
}

/// What one [`Checker::step`] did.
#[derive(Debug, Default)]
pub struct Step {
    /// When to step again. `None` while checks are off.
    pub wait: Option<Duration>,
    pub status: Status,
    /// The items that have just reached their target.
    pub alerts: Vec<Item>,
}

#[derive(Default)]
pub struct Checker {
    lanes: HashMap<String, Lane>,
    /// Prices from before this second are stale, because the user asked for a check.
    requested: i64,
}

/// The dealings with one source.
#[derive(Default)]
struct Lane {
    resume: Timestamp,
    backoff: Backoff,
    problem: Option<String>,
    /// Batches start after this item, so that one which always fails does not block the rest.
    last_failed: ItemId,
    /// When the source had no price for an item, or no title for a Steam id.
    no_price: HashMap<ItemId, Timestamp>,
    no_title: HashMap<u32, Timestamp>,
}

/// What is asked of a source in one step.
struct Round<'a> {
    store: &'a Store,
    source: &'a dyn PriceSource,
    info: PriceSourceInfo,
    country: &'a str,
    now: Timestamp,
    /// Answers from before this second are stale.
    fresh_from: i64,
}

impl Checker {
    /// Makes every price due. A source that is keeping to a rate limit still does.
    pub fn check_now(&mut self, now: Timestamp) {
        self.requested = now.as_second();
        self.lanes.clear();
    }

    /// Asks each source at most one question.
    pub fn step(
        &mut self,
        store: &Store,
        sources: &[Arc<dyn PriceSource>],
        now: Timestamp,
    ) -> Result<Step> {
        let Some(country) = store.snapshot().prices.active_country() else {
            self.lanes.clear();
            return Ok(Step::default());
        };
        let mut status = Status::default();
        let mut wait = IDLE;
        for source in sources {
            let info = match source.describe() {
                Ok(info) => info,
                Err(error) => {
                    let problem = format!("A price source failed: {error}");
                    status.problems.push(problem);
                    continue;
                }
            };
            let lane = self.lanes.entry(info.name.clone()).or_default();
            let round = Round {
                store,
                source: source.as_ref(),
                info,
                country,
                now,
                fresh_from: self.requested.max((now - FRESH_FOR).as_second()),
            };
            let pending = lane.advance(&round)?;
            if pending > 0 {
                wait = wait.min(lane.resume.duration_since(now).try_into().unwrap_or_default());
                match &lane.problem {
                    Some(why) => status.problems.push(format!("{}: {why}", round.info.name)),
                    None => status.pending += pending,
                }
            }
        }
        Ok(Step { wait: Some(wait), status, alerts: claim_alerts(store, now)? })
    }
}

impl Lane {
    /// Asks the next question if it is time to. Returns how many items were waiting.
    fn advance(&mut self, round: &Round) -> Result<usize> {
        let snapshot = round.store.snapshot();
        let is_fresh = |then: &Timestamp| then.as_second() >= round.fresh_from;
        self.no_price.retain(|_, then| is_fresh(then));
        self.no_title.retain(|_, then| is_fresh(then));
        let split = (snapshot.items).partition_point(|item| item.id <= self.last_failed);
        let (mut prices, mut titles) = (Vec::new(), Vec::new());
        for item in snapshot.items[split..].iter().chain(&snapshot.items[..split]) {
            let quote = item.quotes.iter().find(|it| it.source == round.info.name);
            let current =
                quote.is_some_and(|it| it.country == round.country && is_fresh(&it.checked));
            let askable = item.wish.steam_appid.is_some() || !round.info.needs_steam_appid;
            if askable && !current && !self.no_price.contains_key(&item.id) {
                prices.push(item.as_ref());
            }
            if let Some(appid) = item.wish.steam_appid
                && item.wish.title.is_empty()
                && !self.no_title.contains_key(&appid)
            {
                titles.push((item.as_ref(), appid));
            }
        }
        let pending = prices.len() + titles.len();
        if round.now >= self.resume {
            prices.truncate(round.info.batch_size.max(1));
            if let Some(last) = prices.last() {
                self.ask_prices(round, &prices, last.id)?;
            } else if let Some((item, appid)) = titles.first() {
                self.ask_title(round, item, *appid)?;
            }
        }
        Ok(pending)
    }

    fn ask_prices(&mut self, round: &Round, items: &[&Item], last: ItemId) -> Result<()> {
        let query = |item: &&Item| PriceQuery {
            title: item.wish.title.clone(),
            steam_appid: item.wish.steam_appid,
        };
        let queries: Vec<_> = items.iter().map(query).collect();
        let reply = round.source.prices(round.country, &queries);
        let Some(mut answers) = self.settle(reply, round.now, last) else {
            return Ok(());
        };
        // With one missing, no answer can be trusted to belong to its game.
        if answers.len() != items.len() {
            answers = vec![PriceAnswer::Unknown; items.len()];
        }
        round.store.write(|edit| {
            for (item, answer) in items.iter().zip(answers) {
                let Some(availability) = availability(answer) else {
                    self.no_price.insert(item.id, round.now);
                    continue;
                };
                let quote = Quote {
                    source: round.info.name.clone(),
                    country: round.country.to_owned(),
                    checked: round.now,
                    availability,
                };
                if still_there(edit, item).is_some() {
                    edit.record_quote(item.id, &quote)?;
                }
            }
            Ok(())
        })
    }

    fn ask_title(&mut self, round: &Round, item: &Item, appid: u32) -> Result<()> {
        let reply = round.source.title(round.country, appid);
        let Some(title) = self.settle(reply, round.now, item.id) else {
            return Ok(());
        };
        self.no_title.insert(appid, round.now);
        let Some(title) = title else { return Ok(()) };
        round.store.write(|edit| {
            let titled = still_there(edit, item).map(|item| Wish { title, ..item.wish.clone() });
            match titled.map(Wish::cleaned) {
                Some(Ok(wish)) => edit.replace(item.id, &wish),
                _ => Ok(()),
            }
        })
    }

    /// Takes the answer out of a reply, or notes why there is none and when to ask again.
    fn settle<T>(
        &mut self,
        reply: tab_sdk::Result<Paced<T>>,
        now: Timestamp,
        last: ItemId,
    ) -> Option<T> {
        let wait = match reply {
            Ok(Paced::Ready(answer)) => {
                self.backoff.succeeded();
                self.problem = None;
                return Some(answer);
            }
            Ok(Paced::Wait { milliseconds }) => {
                let wait = Duration::from_millis(milliseconds.max(100));
                let problem = "Too many requests. Checks go on after a pause.";
                self.problem = (wait > LONG_WAIT).then(|| problem.to_owned());
                wait
            }
            Err(error) => {
                self.problem = Some(error.to_string());
                self.last_failed = last;
                self.backoff.failed()
            }
        };
        self.resume = now.checked_add(wait).unwrap_or(Timestamp::MAX);
        None
    }
}

/// The item as it is now, unless it was removed or turned into another game during the request.
fn still_there<'a>(edit: &'a Edit, asked: &Item) -> Option<&'a Item> {
    let item = edit.item(asked.id).ok()?;
    (item.wish.steam_appid == asked.wish.steam_appid && item.key == asked.key).then_some(item)
}

fn availability(answer: PriceAnswer) -> Option<Availability> {
    Some(match answer {
        PriceAnswer::ForSale(price) => Availability::ForSale(Offer {
            price: Money {
                amount: (price.amount.parse().ok())
                    .filter(|it| *it >= rust_decimal::Decimal::ZERO)?,
                currency: price.currency.parse().ok()?,
            },
            discount_percent: price.discount_percent.min(100),
        }),
        PriceAnswer::Unpriced => Availability::Unpriced,
        PriceAnswer::NotSold => Availability::NotSold,
        PriceAnswer::Unknown => return None,
    })
}

/// Marks new deals as told, and re-arms items whose price has risen above the target again.
/// The mark is stored first, so neither a restart nor a second window tells the user twice.
fn claim_alerts(store: &Store, now: Timestamp) -> Result<Vec<Item>> {
    let has_turned = |item: &&Arc<Item>| {
        let is_current = |quote: &Quote| !quote.is_old(now);
        item.meets_target() == Some(!item.alerted) && item.best_quote().is_some_and(is_current)
    };
    if !store.snapshot().items.iter().any(|item| has_turned(&item)) {
        return Ok(Vec::new());
    }
    store.write(|edit| {
        let mut alerts = Vec::new();
        for item in edit.before.items.iter().filter(has_turned) {
            edit.set_alerted(item.id, !item.alerted)?;
            if !item.alerted {
                alerts.push(Item::clone(item));
            }
        }
        Ok(alerts)
    })
}
