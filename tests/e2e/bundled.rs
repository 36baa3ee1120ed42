//! The bundled tabs (Home, Games and Wishlist) work together, and without each other.

use super::*;

const TABS: [&str; 3] = ["home", "games", "wishlist"];

#[test]
fn the_three_tabs_compose_and_pass_their_check() {
    let home = TestHome::with(&TABS);
    assert_has(home.ok(&["inspect"]), ", 0 rejected");
    for id in TABS {
        let plugin = &home.listed(id)[0];
        assert_eq!(
            (&plugin["version"], &plugin["error"]),
            (&json!(env!("CARGO_PKG_VERSION")), &json!(null))
        );
        home.ok(&["check", plugin["path"].as_str().unwrap()]);
    }
    let help = home.ok(&["--help"]);
    assert!(help.contains("  games ") && help.contains("  wishlist "), "{help}");
}

#[test]
fn the_wishlist_tab_appears_only_once_its_library_is_installed() {
    let home = TestHome::with(&["home", "games"]);
    let mut window = Window::open(&home);
    window.until("two tabs", |window| window.tabs() == ["Home", "Games"]);
    home.put("wishlist", Libraries::rust("wishlist"));
    window.until("three tabs", |window| window.tabs() == ["Home", "Games", "Wishlist"]);
}

#[test]
fn adding_a_wishlisted_game_updates_wishlist_and_home() {
    let home = TestHome::with(&TABS);
    home.ok(&["wishlist", "add", "Celeste"]);
    let mut window = Window::open(&home);
    window.click("Wishlist");
    window.command("Split right");
    window.see("Celeste");
    assert!(!window.shows("Celeste, Owned"));

    window.command("Add game");
    window.click("Title");
    window.type_text("CELESTE™");
    window.press(Modifiers::NONE, Key::Enter);
    window.see("Celeste, Owned");
    window.click("Home");
    window.see("Go to CELESTE™");
    assert_eq!(home.json(&["wishlist", "list", "--json"])[0]["owned"], true);
}

#[test]
fn the_wishlist_works_without_games_and_the_why_command_names_the_missing_plugin() {
    let home = TestHome::with(&TABS);
    home.ok(&["wishlist", "add", "Celeste"]);
    home.ok(&["games", "add", "Celeste"]);
    assert_has(home.ok(&["plugins", "disable", "games"]), "go on without it");
    assert_has(home.ok(&["why", "wishlist"]), "but the plugin games is disabled");
    let mut window = Window::open(&home);
    window.click("Wishlist");
    window.see("Celeste");
    assert!(!window.shows("Celeste, Owned"));
    home.ok(&["plugins", "enable", "games"]);
    window.see("Celeste, Owned");
}

#[test]
fn a_third_party_game_source_adds_games_while_the_app_runs() {
    let home = TestHome::with(&["games"]);
    let mut window = Window::open(&home);
    window.see("Add game");
    home.put("arcade", Libraries::rust("arcade_source"));
    window.see("Arcade Kite");
}

#[test]
fn adding_a_game_again_replaces_its_command() {
    let home = TestHome::with(&["games"]);
    home.ok(&["games", "add", "Kite", "--", "/nowhere/kite"]);
    home.ok(&["games", "add", "Kite", "--", if cfg!(windows) { "hostname" } else { "true" }]);
    home.ok(&["games", "launch", "Kite"]);
}

#[test]
fn an_emptied_game_library_is_reported_until_it_is_moved_away() {
    let home = TestHome::with(&["games"]);
    home.ok(&["games", "add", "Kiln"]);
    let library = home.write(home.data("data/games/library.db"), "");
    for _ in 0..2 {
        assert_has(home.error(&["games", "list"]), "has been emptied");
    }
    std::fs::remove_file(library).unwrap();
    home.ok(&["games", "list"]);
}
