//! Finds the original of a copied record, and adds up the play time of a game's records.

use crate::sources::links::is_timed_twice;
use crate::store::Record;
use std::collections::HashMap;

/// The record that `record` finally starts. It follows chains of copies, such as a menu entry for a
/// Lutris row for a Steam game.
pub fn original_of<'a>(record: &'a Record, all: &'a [Record]) -> &'a Record {
    follow_copies(record, all, |copy| copy.details.runs_independently)
}

fn follow_copies<'a>(
    start: &'a Record,
    all: &'a [Record],
    stop_at: fn(&Record) -> bool,
) -> &'a Record {
    let mut record = start;
    for _ in 0..all.len() {
        let target = match &record.data.copy_of {
            Some(target) if !stop_at(record) => target,
            _ => return record,
        };
        let is_target =
            |name: &String| name == target || target.ends_with(':') && name.starts_with(target);
        let installs = all.iter().filter(|other| other.names().any(is_target));
        match installs.min_by_key(|other| (other.sandboxed, !other.is_installed())) {
            Some(original) => record = original,
            None => return record,
        }
    }
    // The copies form a loop.
    start
}

/// The records of one game, grouped so that all records in a group may log the same plays.
fn products(records: &[Record]) -> impl Iterator<Item = Vec<&Record>> {
    let mut products = HashMap::<_, Vec<_>>::new();
    for record in records {
        let original = follow_copies(record, records, |_| false);
        products.entry(product_name(original).ok_or(original.id)).or_default().push(record);
    }
    products.into_values()
}

fn product_name(record: &Record) -> Option<&str> {
    record.data.copy_of.as_deref().or(record.data.identity.as_deref())
}

/// The play time that the launchers have counted. Different stores add up, and so do installs that
/// each keep their own count. Among mirrors and records that share a count, only the largest
/// counts.
pub fn reported_minutes(records: &[Record]) -> u64 {
    if let [only] = records {
        return only.data.playtime_minutes.unwrap_or(0);
    }
    products(records).map(|product| product_minutes(&product)).fold(0, u64::saturating_add)
}

fn product_minutes(product: &[&Record]) -> u64 {
    let mut counters = HashMap::<_, u64>::new();
    for record in product {
        let minutes = counters.entry(&record.details.playtime_counter).or_default();
        *minutes = record.data.playtime_minutes.unwrap_or(0).max(*minutes);
    }
    let shared = counters.remove(&None).unwrap_or(0);
    counters.into_values().fold(0, u64::saturating_add).max(shared)
}

/// The launchers' play time, plus the time that only Tabshell measured.
pub fn total_minutes(records: &[Record]) -> u64 {
    if records.iter().all(|record| record.timed_seconds == 0) {
        return reported_minutes(records);
    }
    let seconds = products(records).map(|product| {
        let reported = product_minutes(&product).saturating_mul(60);
        let timed = product.iter().map(|record| record.timed_seconds).fold(0, u64::saturating_add);
        if overlaps_timed_plays(&product) {
            reported.saturating_add(unreported_seconds(&product)).max(timed)
        } else {
            reported.saturating_add(timed)
        }
    });
    seconds.fold(0, u64::saturating_add) / 60
}

fn overlaps_timed_plays(product: &[&Record]) -> bool {
    product.iter().filter_map(|record| product_name(record)).any(is_timed_twice)
}

/// The length of the plays that Tabshell has timed since the last one that the launcher reported.
fn unreported_seconds(product: &[&Record]) -> u64 {
    let reported_until = product.iter().filter_map(|record| record.data.last_played).max();
    let timed = product.iter().filter(|record| record.timed_seconds > 0);
    let plays = timed.flat_map(|record| &record.plays);
    let unreported = plays.filter(|play| Some(play.started) > reported_until);
    unreported.map(|play| play.seconds).fold(0, u64::saturating_add)
}

/// How much of the growth from `old` to `new` is not a new play. It is old time that the source has
/// only now learnt to read, or a play that Tabshell has timed too. `records` are the stored records
/// of the game.
pub fn accounted_minutes(old: &Record, new: &Record, records: &[Record]) -> u64 {
    let newly_counted = match old.details.newly_counted_minutes {
        Some(_) => 0,
        None => new.details.newly_counted_minutes.unwrap_or(0),
    };
    let timed = products(records)
        .find(|product| product.iter().any(|record| record.id == old.id))
        .filter(|product| overlaps_timed_plays(product))
        .map_or(0, |product| unreported_seconds(&product).div_ceil(60));
    newly_counted.saturating_add(timed)
}
