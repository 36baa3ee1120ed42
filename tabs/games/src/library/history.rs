//! Play history: turns increases in the launchers' totals into dated plays, and sums plays by week.

use super::playtime::reported_minutes;
use crate::error::Result;
use crate::store::{GameId, Play, Record, RecordId, Tables};
use jiff::civil::Date;
use jiff::{Timestamp, ToSpan as _, ZonedDateTime};
use std::collections::HashMap;

/// Time that a launcher reports this soon after Tabshell started a game is counted as that play.
const SAME_PLAY_SECONDS: i64 = 24 * 3600;
/// Launchers and Tabshell note the start of one play at most this far apart.
const CLOCK_SLACK_SECONDS: i64 = 60;

/// The plays that launchers have reported since the last scan.
#[derive(Default)]
pub(super) struct PlaytimeIncreases {
    increases: HashMap<GameId, Increase>,
    /// The games that have a new date but no new time yet, with the record and that date.
    begun: HashMap<GameId, (RecordId, i64)>,
}

struct Increase {
    record: RecordId,
    /// The game's total minutes before the scan. Comparing totals counts a mirror's time only once.
    before: u64,
    minutes: u64,
    last_played: i64,
}

impl PlaytimeIncreases {
    /// Notes any play that `new` adds to `old`. It must be called before `new` is saved.
    pub fn record_increase(
        &mut self,
        tables: &Tables<'_>,
        old: &Record,
        new: &Record,
    ) -> Result<()> {
        let now = Timestamp::now().as_second();
        let old_minutes = old.data.playtime_minutes.unwrap_or(0);
        let minutes = new.data.playtime_minutes.unwrap_or(0).saturating_sub(old_minutes);
        let last_played = new.data.last_played.unwrap_or(now).min(now);
        let is_recent = now.saturating_sub(last_played) <= SAME_PLAY_SECONDS;
        let has_new_date = new.data.last_played > old.data.last_played;
        if minutes == 0 {
            // Some launchers write the date when a play starts, and the time when it ends.
            if has_new_date && (is_recent || old.data.last_played.is_some()) {
                self.begun.insert(old.game, (old.id, last_played));
            }
            return Ok(());
        }
        let records = tables.records_of(old.game)?;
        let since = if has_new_date || new.data.last_played.is_none() {
            let added = tables.game(old.game)?.map_or(now, |game| game.added);
            Some(old.data.last_played.unwrap_or(added))
        } else if is_recent && new.data.last_played == old.data.last_played {
            // The play was going on at the last scan. What it has lasted until then is used up.
            Some(play_at(&records, last_played).map_or(last_played, |(_, play)| end_of(play)))
        } else {
            None
        };
        let open_play = without_length(&records, last_played).map(|(_, play)| play.started);
        // Without a play to belong to, the total was only corrected. An increase that exceeds the
        // time since then is old time that was reported late.
        let fits =
            |since: i64| minutes <= now.saturating_sub(since).max(0).cast_unsigned() / 60 + 1;
        if since.into_iter().chain(open_play).any(fits) {
            let before = reported_minutes(&records);
            let increase = Increase { record: old.id, before, minutes: 0, last_played };
            self.increases.entry(old.game).or_insert(increase).minutes += minutes;
        }
        Ok(())
    }

    /// Saves each increase as a play, or adds it to the play that it belongs to. A play that has
    /// only begun is saved without a length, so that a later scan can give it one.
    pub fn save(self, tables: &Tables<'_>) -> Result<()> {
        for (game, increase) in &self.increases {
            let records = tables.records_of(*game)?;
            let minutes =
                reported_minutes(&records).saturating_sub(increase.before).min(increase.minutes);
            let (record, started) = without_length(&records, increase.last_played)
                .or_else(|| play_at(&records, increase.last_played))
                .map_or((increase.record, increase.last_played), |(id, play)| (id, play.started));
            if minutes > 0 {
                tables.add_play(record, Play { started, seconds: minutes.saturating_mul(60) })?;
            }
        }
        for (game, (record, started)) in self.begun {
            let records = tables.records_of(game)?;
            if without_length(&records, started).or_else(|| play_at(&records, started)).is_none() {
                tables.add_play(record, Play { started, seconds: 0 })?;
            }
        }
        Ok(())
    }
}

fn plays_of(records: &[Record]) -> impl Iterator<Item = (RecordId, Play)> {
    records.iter().flat_map(|record| record.plays.iter().map(|play| (record.id, *play)))
}

fn end_of(play: Play) -> i64 {
    play.started.saturating_add_unsigned(play.seconds)
}

/// The latest play that has no length yet, and may be the one of `date`.
fn without_length(records: &[Record], date: i64) -> Option<(RecordId, Play)> {
    let recently =
        date.saturating_sub(SAME_PLAY_SECONDS)..=date.saturating_add(CLOCK_SLACK_SECONDS);
    let open =
        plays_of(records).filter(|(_, it)| it.seconds == 0 && recently.contains(&it.started));
    open.max_by_key(|(_, play)| play.started)
}

/// The play that has `date` as its own.
fn play_at(records: &[Record], date: i64) -> Option<(RecordId, Play)> {
    let near = plays_of(records)
        .filter(|(_, play)| play.started.abs_diff(date) <= CLOCK_SLACK_SECONDS.cast_unsigned());
    near.max_by_key(|(_, play)| play.started)
}

/// The time played in the seven days from a Monday.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Week {
    pub monday: Date,
    pub seconds: u64,
}

/// The last `count` weeks, oldest first. A play counts in the week in which it started.
pub fn weeks(plays: impl Iterator<Item = Play>, count: usize, now: &ZonedDateTime) -> Vec<Week> {
    let monday_of = |date: Date| date.saturating_sub(date.weekday().to_monday_zero_offset().days());
    let week = |ago: usize| Week {
        monday: monday_of(now.date()).saturating_sub((ago as i64).weeks()),
        seconds: 0,
    };
    let mut weeks: Vec<_> = (0..count).rev().map(week).collect();
    for play in plays {
        let Ok(time) = Timestamp::from_second(play.started) else {
            continue;
        };
        let monday = monday_of(now.time_zone().to_datetime(time).date());
        if let Some(week) = weeks.iter_mut().find(|week| week.monday == monday) {
            week.seconds = week.seconds.saturating_add(play.seconds);
        }
    }
    weeks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weeks_start_on_the_local_monday() {
        let now: ZonedDateTime = "2025-01-01T12:00[+09:00]".parse().unwrap();
        let plays = [
            ("2024-12-29T15:00Z", 1),
            ("2024-12-29T14:59Z", 20),
            ("2024-12-23T00:00Z", 300),
            ("2024-12-01T00:00Z", 4000),
        ];
        let plays = plays.into_iter().map(|(time, seconds)| Play {
            started: time.parse::<Timestamp>().unwrap().as_second(),
            seconds,
        });
        let odd = [i64::MAX, i64::MIN].map(|started| Play { started, seconds: 7 });
        let weeks = weeks(plays.chain(odd), 3, &now);
        assert_eq!(weeks.iter().map(|week| week.seconds).collect::<Vec<_>>(), [0, 320, 1]);
        assert_eq!(weeks[2].monday, jiff::civil::date(2024, 12, 30));
    }
}
