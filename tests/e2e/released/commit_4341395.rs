//! The stored files and JSON output of the first release.

use super::{
    compare::find_missing,
    recording::{FIRST, copy_folder, read_json},
};
use serde_json::json;
use std::fs;
use tabshell_tests::{Libraries, TestHome, Window, patched};

/// The recorded home folder, with today's builds of the plugins that it had.
fn released_home() -> TestHome {
    let home =
        TestHome::with(&["games", "wishlist", "widgets", "clock_provider", "clock_consumer"]);
    home.write("app/plugins/counter.so", FIRST.counter_plugin());
    home.write("app/plugins/broken.so", "text\n");
    copy_folder(&home, &FIRST.path("home/config"), &home.config(""));
    copy_folder(&home, &FIRST.path("home/data"), &home.data(""));
    home
}

#[test]
fn the_shells_files_open_whole() {
    let home = released_home();
    assert_eq!(home.ok(&["memo"]), "kept ü");
    assert_eq!(home.json(&["call", "example.counter", "add", r#"{"amount": 1}"#]), 42);
    let mut window = Window::open(&home);
    for text in ["1 clicks; text 'abc'; light", "Close inspector"] {
        window.see(text);
    }
    assert!(!window.shows("could not be used"));
    window.command("Dark theme");
    window.see("text 'abc'; dark");
    drop(window);

    // This version has rewritten the files, and they must still hold all that they held.
    FIRST.assert_kept(
        &read_json(home.config("settings.json")),
        "home/config/settings.json",
        &["theme"],
    );
    FIRST.assert_providers_kept(&home);
    for file in ["window.json", "state/widgets.json", "state/widgets.unfit-1.json"] {
        FIRST.assert_kept(&read_json(home.data(file)), &format!("home/data/{file}"), &["size"]);
    }
}

/// Configuration and data share one folder on macOS. This test makes them do so on Linux.
#[cfg(unix)]
#[test]
fn plugin_settings_move_out_of_a_folder_shared_with_the_libraries() {
    let home = TestHome::with(&["widgets"]);
    copy_folder(&home, &FIRST.path("home/config"), &home.data(""));
    let mut memo = home.command(&["memo"]);
    memo.env("XDG_CONFIG_HOME", home.path("home/.local/share"));
    assert_eq!(tabshell_tests::Outcome::of(&mut memo).ok(), "kept ü");
    assert!(home.data("plugin-settings/widgets.json").exists());
    assert!(!home.data("plugins/widgets.json").exists());
}

#[test]
fn ids_that_differ_only_in_case_keep_separate_state() {
    let home = TestHome::with(&[]);
    home.write(
        home.data("state/Counter.json"),
        fs::read(FIRST.path("home/data/state/counter.json")).unwrap(),
    );
    let add = |id: &str| {
        let library = patched(
            Libraries::c("counter.c", &[]),
            r#""counter""#,
            format!("{:9}", json!(id).to_string()),
        );
        home.ok(&["plugins", "install", &home.write("c.so", library)]);
        home.json(&[
            "call",
            "example.counter",
            "add",
            r#"{"amount": 1}"#,
            "--part",
            &format!("{id}/Counter"),
        ])
    };
    let ids = ["counter", "Counter", "CON", "nul"];
    assert_eq!(ids.map(add), [1, 42, 1, 1]);
    assert_eq!(ids.map(add), [2, 43, 2, 2]);
    assert_eq!(fs::read_dir(home.data("plugins")).unwrap().count(), 4);
}

#[test]
fn the_databases_and_the_exports_open_whole() {
    let home = released_home();
    FIRST.assert_kept(&home.json(&["games", "list", "--json"]), "output/games-list.json", &[]);
    FIRST.assert_kept(
        &home.json(&["wishlist", "list", "--json"]),
        "output/wishlist-list.json",
        &[],
    );
    // The game's command is a Linux program.
    if cfg!(unix) {
        home.ok(&["games", "launch", "Céleste"]);
    }

    for export in ["output/wishlist-export.json", "output/wishlist-export.csv"] {
        let fresh = TestHome::with(&["wishlist"]);
        fresh.ok(&["wishlist", "import", FIRST.path(export).to_str().unwrap()]);
        fresh.ok(&["wishlist", "export", "again.json"]);
        let again = read_json(fresh.path("home/again.json"));
        FIRST.assert_kept(&again, "output/wishlist-export.json", &["version"]);
    }
}

#[test]
fn json_output_keeps_every_field() {
    let home = released_home();
    let prose = ["path", "description", "error", "text", "about", "version"];
    FIRST.assert_kept(
        &home.json(&["plugins", "list", "--json"]),
        "output/plugins-list.json",
        &prose,
    );
    let printed = home.run(&["inspect", "--format", "json"]).stdout;
    // Games and Wishlist may divide their work among other parts.
    let mut old = FIRST.json("output/inspect.json");
    let parts = old["parts"].as_array_mut().unwrap();
    parts.retain(|part| part["plugin"] != "games" && part["plugin"] != "wishlist");
    let variable_keys = [&prose[..], &["importers", "bound_to"]].concat();
    assert_eq!(find_missing(&serde_json::from_str(&printed).unwrap(), &old, &variable_keys), None);
}
