//! Version 2 of `library.db`, and the settings of Games.

use super::home;
use crate::released::{compare::column, recording::SECOND};
use egui_kittest::kittest::NodeT as _;
use std::path::Path;
use tabshell_tests::{Window, assert_has};

/// With no source left to scan, every value in the list comes from the database.
#[test]
fn the_library_opens_whole() {
    let test_home = home::with(&["games"]);
    let outcome = test_home.run(&["games", "list", "--all", "--json"]);
    // The extra folder is scanned, and is missing.
    assert_has(&outcome.stderr, "/home/player/Games");
    let games = serde_json::from_str(&outcome.ok()).unwrap();
    let recorded = "output/games-list-without-sources.json";
    let mut variable_keys = vec!["remark"];
    // The games that were added by hand are in `/bin`, and are unavailable where that is missing.
    if !Path::new("/bin").is_dir() {
        variable_keys.extend(["installed", "available"]);
    }
    SECOND.assert_kept(&games, recorded, &variable_keys);
    assert_eq!(column(&games, "id"), column(&SECOND.json(recorded), "id"));
    assert!(column(&games, "completion").iter().all(|status| status.is_null()));

    // New games do not take the id of one that was merged away.
    test_home.ok(&["games", "add", "Another"]);
    let games = test_home.json(&["games", "list", "--json"]);
    assert_eq!((&games[0]["title"], &games[0]["id"]), (&"Another".into(), &"14".into()));
}

#[test]
fn the_settings_show_the_extra_folder_and_that_covers_are_fetched() {
    let test_home = home::with(&["games"]);
    test_home.lay_out(&["shell/Settings".into()]);
    let mut window = Window::open(&test_home);
    window.click("Games settings");
    window.see("/home/player/Games");
    let checkbox = window.control("Fetch missing covers");
    assert_eq!(checkbox.accesskit_node().toggled(), Some(true.into()));
    // That release sent no titles, so its user has not agreed to that.
    let checkbox = window.control("Also search Steam for covers by title");
    assert_eq!(checkbox.accesskit_node().toggled(), Some(false.into()));
}
