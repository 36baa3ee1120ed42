use super::home::{Home, STEAM};
use crate::library::now;
use crate::store::Play;

const DAY: i64 = 24 * 3600;

#[test]
fn time_that_a_launcher_adds_is_dated_and_a_mirrors_is_not() {
    let home = Home::new();
    let plays = || home.game("Kite").plays().collect::<Vec<_>>();
    let report = |minutes, date| {
        home.steam_usage(&[(10, minutes, date)]);
        home.scan_cleanly();
    };
    let today = now();
    home.manifest(STEAM, 10, "Kite");
    home.lutris("(1, 'Kite', 'steam', '10', 10)");
    report(600, today - 30 * DAY);
    assert_eq!(plays(), [], "earlier time has no dates");

    report(690, today - 9 * DAY);
    home.database(super::home::LUTRIS, "UPDATE games SET playtime = 11.5");
    report(690, today - 9 * DAY);
    let played = [Play { started: today - 9 * DAY, seconds: 5400 }];
    assert_eq!(plays(), played);

    // A corrected figure, then another account's.
    report(700, today - 9 * DAY);
    report(90_000, today);
    assert_eq!(plays(), played);
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn a_launch_gets_its_length_from_the_next_scan() {
    let home = Home::new();
    home.manifest(STEAM, 10, "Kite");
    home.steam_usage(&[(10, 60, now() - DAY)]);
    home.scan_cleanly();
    let id = home.add("Kite", "true steam://rungameid/10");
    home.library.start(id, None).unwrap().wait().unwrap();
    home.steam_usage(&[(10, 105, now())]);
    home.scan_cleanly();
    assert_eq!(home.game("Kite").plays().map(|play| play.seconds).collect::<Vec<_>>(), [2700]);
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn plays_leave_with_their_game_and_return_with_it() {
    let home = Home::new();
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
