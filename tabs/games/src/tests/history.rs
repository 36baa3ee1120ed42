//! Dated plays, from launchers' totals and from games that Tabshell times.

use super::temp_home::{STEAM, TempHome};
use crate::clock::now;
use crate::store::Play;

const DAY: i64 = 24 * 3600;

#[test]
fn time_that_a_launcher_adds_is_dated_and_a_mirrors_is_not() {
    let home = TempHome::new();
    let plays = || home.game("Kite").plays().collect::<Vec<_>>();
    let report = |minutes, date| {
        home.steam_usage(&[(10, minutes, date)]);
        home.scan_without_warnings();
    };
    let today = now();
    home.manifest(STEAM, 10, "Kite");
    home.lutris("(1, 'Kite', 'steam', '10', 10)");
    report(600, today - 30 * DAY);
    assert_eq!(plays(), [], "earlier time has no dates");

    report(690, today - 9 * DAY);
    home.database(super::temp_home::LUTRIS, "UPDATE games SET playtime = 11.5");
    report(690, today - 9 * DAY);
    let played = [Play { started: today - 9 * DAY, seconds: 5400 }];
    assert_eq!(plays(), played);

    // Neither a corrected total nor another account's total adds a play.
    report(700, today - 9 * DAY);
    report(90_000, today);
    assert_eq!(plays(), played);
}

#[test]
fn a_scan_during_a_play_does_not_lose_it() {
    let hour_ago = now() - 3600;
    let long_ago = now() - 9 * DAY;
    let before = (600, now() - 30 * DAY);
    // Each case is what the launcher reports at each scan, and when the one play of 50 minutes began.
    let cases: [(&[(u64, i64)], i64); 5] = [
        (&[before, (600, hour_ago), (650, hour_ago)], hour_ago),
        (&[before, (600, long_ago), (650, long_ago)], long_ago),
        (&[before, (600, hour_ago), (600, now() - 700), (650, now())], hour_ago),
        (&[before, (620, hour_ago), (650, hour_ago)], hour_ago),
        (&[(600, hour_ago), (650, hour_ago), (9000, hour_ago)], hour_ago),
    ];
    for (reports, started) in cases {
        let home = TempHome::new();
        home.manifest(STEAM, 10, "Kite");
        for (minutes, date) in reports {
            home.steam_usage(&[(10, *minutes, *date)]);
            home.scan_without_warnings();
        }
        let plays: Vec<_> = home.game("Kite").plays().collect();
        assert_eq!(plays, [Play { started, seconds: 3000 }], "{reports:?}");
    }
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn a_launch_gets_its_length_from_the_next_scan() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.steam_usage(&[(10, 60, now() - DAY)]);
    home.scan_without_warnings();
    let id = home.add("Kite", "true steam://rungameid/10");
    home.library.start(id, None).unwrap().wait().unwrap();
    home.steam_usage(&[(10, 105, now())]);
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").plays().map(|play| play.seconds).collect::<Vec<_>>(), [2700]);
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn removing_a_game_deletes_its_plays_and_undo_restores_them() {
    let home = TempHome::new();
    let id = home.add("Kite", "sleep 0.6");
    home.library.start(id, None).unwrap().wait().unwrap();
    let plays: Vec<_> = home.game("Kite").plays().collect();
    assert!(matches!(plays[..], [Play { started, seconds: 1.. }] if started <= now()));
    let removal = home.library.remove(id).unwrap();
    let database = home.database("data/library.db", "");
    assert_eq!(database.query_row("SELECT count(*) FROM plays", [], |row| row.get(0)), Ok(0));
    home.library.undo(&removal).unwrap();
    assert_eq!(home.game("Kite").plays().collect::<Vec<_>>(), plays);
}
