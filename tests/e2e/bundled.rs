//! Home, Games and Wishlist together.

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
fn the_wishlist_goes_with_its_library_and_returns_from_the_users_folder() {
    let home = TestHome::with(&["home", "games"]);
    let mut window = Window::open(&home);
    window.until("two tabs", |window| window.tabs() == ["Home", "Games"]);
    home.put("wishlist", Libraries::rust("wishlist"));
    window.until("three tabs", |window| window.tabs() == ["Home", "Games", "Wishlist"]);
}

#[test]
fn adding_a_wished_game_changes_wishlist_and_home_at_once() {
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
fn the_wishlist_works_without_games_and_why_says_what_it_lacks() {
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
fn a_third_partys_source_adds_its_games_while_the_app_runs() {
    let home = TestHome::with(&["games"]);
    let mut window = Window::open(&home);
    window.see("Add game");
    home.put("arcade", Libraries::rust("arcade_source"));
    window.see("Arcade Kite");
}

#[test]
fn adding_a_game_again_corrects_its_command() {
    let home = TestHome::with(&["games"]);
    home.ok(&["games", "add", "Kite", "--", "/nowhere/kite"]);
    home.ok(&["games", "add", "Kite", "--", if cfg!(windows) { "hostname" } else { "true" }]);
    home.ok(&["games", "launch", "Kite"]);
}
