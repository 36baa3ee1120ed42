//! Play history: turns increases in the launchers' totals into dated plays, and sums plays by week.

use super::playtime::reported_minutes;
use crate::error::Result;
use crate::store::{GameId, Play, Record, RecordId, Tables};
use jiff::civil::Date;
use jiff::{Timestamp, ToSpan as _, ZonedDateTime};
use std::collections::hash_map::{Entry, HashMap};

/// Time that a launcher reports this soon after Tabshell started a game is counted as that play.
const SAME_PLAY_SECONDS: i64 = 24 * 3600;

/// The play time that launchers have added since the last scan.
#[derive(Default)]
pub(super) struct PlaytimeIncreases(HashMap<GameId, Increase>);

struct Increase {
    record: RecordId,
    /// The game's total minutes before the scan. Comparing totals counts a mirror's time only once.
    before: u64,
    minutes: u64,
    last_played: i64,
}

impl PlaytimeIncreases {
    /// Notes any play time that `new` adds to `old`. It must be called before `new` is saved.
    pub fn record_increase(
        &mut self,
        tables: &Tables<'_>,
        old: &Record,
        new: &Record,
    ) -> Result<()> {
        let old_minutes = old.data.playtime_minutes.unwrap_or(0);
        let new_minutes = new.data.playtime_minutes.unwrap_or(0);
        // If the total grew but the last-played date did not advance, the total was only corrected.
        if new_minutes <= old_minutes
            || new.data.last_played.is_some() && new.data.last_played <= old.data.last_played
        {
            return Ok(());
        }
        let now = Timestamp::now().as_second();
        let added = tables.game(old.game)?.map_or(now, |game| game.added);
        let elapsed = now.saturating_sub(old.data.last_played.unwrap_or(added)).max(0);
        // An increase that exceeds the time since the last play is old time that was reported late.
        if new_minutes - old_minutes > elapsed.cast_unsigned() / 60 + 1 {
            return Ok(());
        }
        let increase = match self.0.entry(old.game) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(Increase {
                record: old.id,
                before: reported_minutes(&tables.records_of(old.game)?),
                minutes: 0,
                last_played: new.data.last_played.unwrap_or(now).min(now),
            }),
        };
        increase.minutes += new_minutes - old_minutes;
        Ok(())
    }

    /// Saves each increase as a play. If Tabshell started a play that has no length yet, that play
    /// gets the time.
    pub fn save(self, tables: &Tables<'_>) -> Result<()> {
        for (game, increase) in self.0 {
            let records = tables.records_of(game)?;
            let minutes =
                reported_minutes(&records).saturating_sub(increase.before).min(increase.minutes);
            // Some launchers record when a play starts, which can be slightly before Tabshell
            // records it.
            let recently = increase.last_played - SAME_PLAY_SECONDS..=increase.last_played + 60;
            let without_length = records
                .iter()
                .flat_map(|record| record.plays.iter().map(|play| (record.id, play)))
                .filter(|(_, play)| play.seconds == 0 && recently.contains(&play.started))
                .map(|(record, play)| (play.started, record));
            let (started, record) =
                without_length.max().unwrap_or((increase.last_played, increase.record));
            if minutes > 0 {
                tables.add_play(record, Play { started, seconds: minutes.saturating_mul(60) })?;
            }
        }
        Ok(())
    }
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
