//! Matching records from several sources into one game, and splitting and merging by hand.

use super::temp_home::{STEAM, TempHome, source_of};

#[test]
fn stores_add_up_and_mirrors_count_once() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite™");
    home.steam_minutes(1, 10, 120);
    home.gog("77", "KITE", 30);
    home.lutris("(1, 'Kite (Steam)', 'steam', '10', 2.0), (2, 'kite', 'steam', NULL, 2.0)");
    home.shortcuts(&[(
        Some(0x8000_0001),
        "Kite via Heroic",
        "heroic://launch?appName=77&runner=gog",
    )]);
    home.menu_entry("kite", "Play it", "lutris lutris:rungameid/1", "");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite™"]);
    let game = home.game("Kite™");
    assert_eq!((game.playtime_minutes, game.records.len()), (150, 6));
    assert_eq!(game.sources, ["Steam", "GOG (Heroic)", "Steam shortcut", "Lutris", "Desktop"]);
    assert_eq!(game.to_contract().steam_appid, Some(10));
}

#[test]
fn an_original_joins_the_copy_that_came_first() {
    let home = TempHome::new();
    home.menu_entry("kite", "Play it", "steam steam://rungameid/10", "");
    home.scan_without_warnings();
    let id = home.game("Play it").id;
    home.manifest(STEAM, 10, "Kite");
    home.scan_without_warnings();
    assert_eq!((home.titles(), home.game("Kite").id), (vec!["Kite".into()], id));
}

#[test]
fn sequels_and_remakes_stay_apart() {
    let home = TempHome::new();
    for (appid, title) in (1..).zip(["Kite", "Kite 2", "Kite II", "Kite+", "Moth", "Moth"]) {
        home.manifest(STEAM, appid, title);
    }
    home.scan_without_warnings();
    assert_eq!(home.titles().len(), 6);
}

#[test]
fn splits_and_merges_survive_scans() {
    let home = TempHome::new();
    let scan = || {
        home.library
            .scan(&[source_of("A", &["Kite", "Moth"]), source_of("B", &["KITE", "Moth GOTY"])])
            .unwrap()
    };
    scan();
    home.tag("Moth", "bugs");
    home.tag("Moth GOTY", "Bugs, long");
    let kite = home.game("Kite");
    home.library.split(kite.id, kite.records[1].id).unwrap();
    home.library.merge(home.game("Moth GOTY").id, home.game("Moth").id).unwrap();
    scan();
    assert_eq!(home.titles(), ["Kite", "KITE", "Moth GOTY"]);
    assert_eq!(home.game("Moth GOTY").edits.tags, ["bugs", "long"]);
    assert_eq!(home.game("Moth GOTY").sources, ["A", "B"]);
}

#[test]
fn two_lutris_databases_may_use_the_same_numbers() {
    let home = TempHome::new();
    home.lutris("(1, 'Kite', 'wine', NULL, 1)");
    let moth = "CREATE TABLE games (id, name); INSERT INTO games VALUES (1, 'Moth')";
    home.database(".var/app/net.lutris.Lutris/data/lutris/pga.db", moth);
    home.menu_entry("moth", "Play it", "flatpak run net.lutris.Lutris lutris:rungameid/1", "");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
    assert_eq!(home.game("Moth").sources, ["Lutris", "Desktop"]);
}
