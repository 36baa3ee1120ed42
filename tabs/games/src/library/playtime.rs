//! Finds the original of a copied record, and adds up the play time of a game's records.

use crate::store::Record;
use std::collections::HashMap;

/// The record that `record` finally starts. It follows chains of copies, such as a menu entry for a
/// Lutris row for a Steam game.
pub fn original_of<'a>(mut record: &'a Record, all: &'a [Record]) -> &'a Record {
    let start = record;
    for _ in 0..all.len() {
        let Some(target) = &record.data.copy_of else {
            return record;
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

/// The play time that the launchers have counted. Different stores add up, and so do installs that
/// each keep their own count. Among mirrors and records that share a count, only the largest
/// counts.
pub fn reported_minutes(records: &[Record]) -> u64 {
    if let [only] = records {
        return only.data.playtime_minutes.unwrap_or(0);
    }
    let mut products = HashMap::<_, HashMap<_, u64>>::new();
    for record in records {
        let original = original_of(record, records);
        let product =
            original.data.copy_of.as_ref().or(original.data.identity.as_ref()).ok_or(original.id);
        let counters = products.entry(product).or_default();
        let minutes = counters.entry(&record.details.playtime_counter).or_default();
        *minutes = record.data.playtime_minutes.unwrap_or(0).max(*minutes);
    }
    let totals = products.into_values().map(|mut counters| {
        let shared = counters.remove(&None).unwrap_or(0);
        counters.into_values().fold(0, u64::saturating_add).max(shared)
    });
    totals.fold(0, u64::saturating_add)
}

/// The launchers' play time plus the time that Tabshell measured.
pub fn total_minutes(records: &[Record]) -> u64 {
    let timed = records.iter().map(|record| record.timed_seconds).fold(0, u64::saturating_add);
    reported_minutes(records).saturating_add(timed / 60)
}
