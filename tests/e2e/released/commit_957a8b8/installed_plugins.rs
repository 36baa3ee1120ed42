//! The release's packages and compiled plugins, and what it stored about them: permissions, the
//! builds kept for a rollback, and the games that they brought.

use super::home;
use crate::released::{
    compare::{assert_contains, column},
    recording::SECOND,
};
use serde_json::{Value, json};
use tabshell_tests::{TestHome, assert_has};

fn package(name: &str) -> String {
    SECOND.path(&format!("packages/{name}.tabshell")).to_str().unwrap().into()
}

fn scan(test_home: &TestHome, part: &str) -> Value {
    test_home.json(&["call", "tabshell.games.source", "scan_in_detail", "--part", part])
}

fn counter_total(test_home: &TestHome) -> Value {
    test_home.json(&["call", "example.counter", "add", r#"{"amount": 0}"#])
}

/// Each of these plugins reads its answer from its assets, through a second library in its package.
#[test]
fn the_packages_install_with_their_assets_and_libraries() {
    let test_home = TestHome::with(&[]);
    for (name, id, version) in [
        ("arcade-1", "arcade", "1.0.0"),
        ("arcade-2", "arcade", "2.0.0"),
        ("kiosk", "kiosk", "1.0.0"),
    ] {
        test_home.ok(&["plugins", "install", &package(name)]);
        assert_eq!(column(&test_home.listed(id).into(), "version"), [version]);
        let asset = SECOND.json(&format!("inputs/{name}/scan_in_detail.json"));
        assert_eq!(scan(&test_home, &format!("{id}/Store")), asset);
    }
    assert_permissions(&test_home, ["~/Notes", "~/Music"], &["~/Scores"], json!(true));
}

#[track_caller]
fn assert_permissions(test_home: &TestHome, read: [&str; 2], write: &[&str], network: Value) {
    let permissions = &test_home.listed("kiosk")[0]["permissions"];
    assert_eq!(permissions["read"], json!(read));
    assert_eq!(permissions["write"], json!(write));
    assert_eq!(permissions["network"], network);
    assert_eq!(permissions["programs"], false);
}

#[test]
fn the_users_changes_to_permissions_hold() {
    let test_home = home::with_installed_plugins(&[]);
    assert_permissions(
        &test_home,
        ["~/Notes", "~/Pictures"],
        &["~/Scores", "~/Saves"],
        json!(false),
    );
}

#[test]
fn frames_that_stay_in_the_plugins_memory_are_drawn() {
    assert_has(TestHome::with(&[]).ok(&["check", &package("lender")]), "draws at 4 sizes");
}

#[test]
fn the_state_that_a_rollback_left_is_used_once() {
    let test_home = home::with_installed_plugins(&[]);
    // As if the build that was rolled back had saved its state once more before it exited.
    let overwritten = json!({"format": 1, "data": {"Counter": {"total": 999}}});
    test_home.write(test_home.data("state/counter.json"), overwritten.to_string());
    assert_eq!(counter_total(&test_home), 41);
    assert!(!test_home.data("state/counter.restored.json").exists());
}

#[test]
fn the_kept_builds_come_back_with_their_state_and_permissions() {
    let test_home = home::with_installed_plugins(&[]);
    test_home.ok(&["plugins", "rollback", "counter"]);
    // The user has confined it, and only a reset lifts that.
    assert_eq!(test_home.listed("counter")[0]["permissions"]["programs"], false);
    test_home.ok(&["plugins", "permissions", "counter", "--reset"]);
    let full_access = json!([{"version": "2.0.0", "permissions": null}]);
    assert_contains("counter", &test_home.listed("counter").into(), &full_access, &[]);
    assert_eq!(counter_total(&test_home), 141);

    test_home.ok(&["plugins", "rollback", "arcade"]);
    assert_eq!(column(&test_home.listed("arcade").into(), "version"), ["1.0.0"]);
    assert_eq!(
        scan(&test_home, "arcade/Store"),
        SECOND.json("inputs/arcade-1/scan_in_detail.json")
    );
}

#[test]
fn the_library_opens_whole_with_its_sources() {
    let test_home = home::with_installed_plugins(&["games"]);
    let outcome = test_home.run(&["games", "list", "--all", "--json"]);
    assert_has(&outcome.stderr, "one cabinet is out of order");
    let games = serde_json::from_str(&outcome.ok()).unwrap();
    SECOND.assert_kept(&games, "output/games-list.json", &["remark"]);
    assert_eq!(column(&games, "id"), column(&SECOND.json("output/games-list.json"), "id"));
    assert!(column(&games, "remark").contains(&"Its cartridge is missing.".into()));
    let called = test_home.json(&["call", "tabshell.games.library", "games"]);
    SECOND.assert_kept(&called, "output/call-games.json", &[]);
}

#[test]
fn a_confined_sources_game_needs_consent_unless_the_user_gave_it() {
    let test_home = home::with_installed_plugins(&["games"]);
    // Where the kernel cannot confine a plugin, Games asks about none of its games.
    let is_confined = test_home.listed("kiosk")[0]["confined"] == true;
    test_home.ok(&["games", "launch", "Coin Pusher"]);
    let outcome = test_home.run(&["games", "launch", "Claw Machine"]);
    assert_eq!(outcome.stderr.contains("--allow"), is_confined, "{}", outcome.stderr);
}

/// The same commands on an empty home read the released plugin's answers, not the databases.
#[test]
fn the_released_answers_to_the_contracts_are_understood() {
    let test_home = TestHome::with(&["games", "wishlist"]);
    test_home.ok(&["plugins", "install", &package("arcade-2")]);
    let games = json!([
        {
            "title": "Kite Flight", "sources": ["Arcade Classics"], "steam_appid": 900001,
            "playtime_minutes": 135, "last_played": 1700100000, "favourite": true,
            "collections": ["Weekend", "短い"], "genres": ["Flight", "Puzzle"],
            "developers": ["Paper Studio"], "release_year": 2019, "controller_support": "full",
        },
        {"title": "Lost Cartridge", "available": false, "remark": "Its cartridge is missing."},
        {"title": "Shortcut to Nowhere", "installed": false},
        {"title": "Moth™ Lantern", "hidden": true},
    ]);
    assert_contains(
        "the scan",
        &test_home.json(&["games", "list", "--all", "--json"]),
        &games,
        &[],
    );

    // The wish has no Steam id and GOG is off, so only the plugin is asked.
    test_home.ok(&["wishlist", "add", "Étoile"]);
    let check = ["wishlist", "check", "Étoile", "--store", "Arcade", "--country", "DE", "--json"];
    let recorded = SECOND.json("output/wishlist-list.json");
    let wish = recorded.as_array().unwrap().iter().find(|wish| wish["title"] == "Étoile").unwrap();
    let prices = json!([{"prices": wish["prices"], "lowest_ever": wish["lowest_ever"]}]);
    assert_contains("the listing", &test_home.json(&check), &prices, &["checked"]);
}
