//! Home, Games and Wishlist together.

use super::*;

const TABS: [&str; 3] = ["home", "games", "wishlist"];

#[test]
fn the_three_tabs_compose_and_pass_their_check() {
    let sandbox = Sandbox::with(&TABS);
    assert_has(sandbox.ok(&["inspect"]), ", 0 rejected");
    for id in TABS {
        let plugin = &sandbox.listed(id)[0];
        assert_eq!(
            (&plugin["version"], &plugin["error"]),
            (&json!(env!("CARGO_PKG_VERSION")), &json!(null))
        );
        sandbox.ok(&["check", plugin["path"].as_str().unwrap()]);
    }
    let help = sandbox.ok(&["--help"]);
    assert!(help.contains("  games ") && help.contains("  wishlist "), "{help}");
}

#[test]
fn the_wishlist_goes_with_its_library_and_returns_from_the_users_folder() {
    let sandbox = Sandbox::with(&["home", "games"]);
    let mut window = Window::open(&sandbox);
    window.until("two tabs", |window| window.tabs() == ["Home", "Games"]);
    sandbox.put("wishlist", Libraries::rust("wishlist"));
    window.until("three tabs", |window| window.tabs() == ["Home", "Games", "Wishlist"]);
}

#[test]
fn adding_a_wished_game_changes_wishlist_and_home_at_once() {
    let sandbox = Sandbox::with(&TABS);
    sandbox.ok(&["wishlist", "add", "Celeste"]);
    let mut window = Window::open(&sandbox);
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
    assert_eq!(sandbox.json(&["wishlist", "list", "--json"])[0]["owned"], true);
}

#[test]
fn the_wishlist_works_without_games_and_why_says_what_it_lacks() {
    let sandbox = Sandbox::with(&TABS);
    sandbox.ok(&["wishlist", "add", "Celeste"]);
    sandbox.ok(&["games", "add", "Celeste"]);
    assert_has(sandbox.ok(&["plugins", "disable", "games"]), "go on without it");
    assert_has(sandbox.ok(&["why", "wishlist"]), "but the plugin games is disabled");
    let mut window = Window::open(&sandbox);
    window.click("Wishlist");
    window.see("Celeste");
    assert!(!window.shows("Celeste, Owned"));
    sandbox.ok(&["plugins", "enable", "games"]);
    window.see("Celeste, Owned");
}

#[test]
fn a_third_partys_source_adds_its_games_while_the_app_runs() {
    let sandbox = Sandbox::with(&["games"]);
    let mut window = Window::open(&sandbox);
    window.see("Add game");
    sandbox.put("arcade", Libraries::rust("arcade_source"));
    window.see("Arcade Kite");
}

#[test]
fn adding_a_game_again_corrects_its_command() {
    let sandbox = Sandbox::with(&["games"]);
    sandbox.ok(&["games", "add", "Kite", "--", "/nowhere/kite"]);
    sandbox.ok(&["games", "add", "Kite", "--", if cfg!(windows) { "hostname" } else { "true" }]);
    sandbox.ok(&["games", "launch", "Kite"]);
}
