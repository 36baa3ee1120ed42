//! Version 2 of `wishlist.sqlite`, its backups and its exports.

use super::home;
use crate::released::{
    compare::column,
    recording::{SECOND, read_json},
};
use serde_json::Value;
use std::{
    fs,
    io::{self, BufRead as _, BufReader, Write as _},
    net::{TcpListener, TcpStream},
    thread,
};
use tabshell_tests::{Outcome, TestHome, assert_has};

#[track_caller]
fn assert_same_wishes(new: &Value, recorded_file: &str, variable_keys: &[&str]) {
    SECOND.assert_kept(new, recorded_file, variable_keys);
    assert_eq!(column(new, "title"), column(&SECOND.json(recorded_file), "title"));
}

#[track_caller]
fn assert_whole_list(test_home: &TestHome) {
    // A price stops being a deal when it is a week old.
    let wishes = test_home.json(&["wishlist", "list", "--json"]);
    assert_same_wishes(&wishes, "output/wishlist-list.json", &["deal"]);
}

#[test]
fn the_list_and_its_settings_open_whole() {
    let test_home = home::with(&["games", "wishlist"]);
    assert_whole_list(&test_home);
    let printed = test_home.ok(&["wishlist", "settings"]);
    let settings = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    for setting in [
        "Price checks on",
        "Country DE",
        "GOG off",
        "Suggestions off",
        "Covers on",
        "Discount alert 50%",
        "Lowest price alert on",
        "Release alert off",
        "76561202255233023",
    ] {
        assert_has(&settings, setting);
    }
}

/// Serves the recorded replies of Steam's third round on a loopback port, and returns its URL.
fn start_steam_stand_in() -> String {
    fn answer(mut stream: TcpStream) -> io::Result<()> {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        let request: String = lines.take_while(|line| !line.is_empty()).collect();
        let file = if request.contains("/GetWishlist/") {
            "round-3/GetWishlist.json"
        } else if request.contains("/appdetails") {
            "round-3/appdetails.json"
        } else {
            "GetItems.json"
        };
        let body = SECOND.text(&format!("inputs/steam/{file}"));
        let length = body.len();
        write!(
            stream,
            "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}"
        )
    }

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || listener.incoming().try_for_each(|stream| answer(stream?)));
    url
}

fn check(test_home: &TestHome) -> Value {
    let stand_in = start_steam_stand_in();
    let mut check = test_home.command(&["wishlist", "check", "--json"]);
    for variable in ["TABSHELL_STEAM_STORE_URL", "TABSHELL_GOG_URL", "TABSHELL_CHEAPSHARK_URL"] {
        check.env(variable, &stand_in);
    }
    serde_json::from_str(&Outcome::of(check.env("TZ", "UTC")).ok()).unwrap()
}

/// That release announced a new lowest price for "Kite Flight", which the user owns.
#[test]
fn the_next_price_check_leaves_out_the_owned_game() {
    let deals = check(&home::with(&["games", "wishlist"]));
    let mut recorded = SECOND.json("output/wishlist-check.json");
    recorded.as_array_mut().unwrap().retain(|game| game["owned"] == false);
    for key in ["title", "alerts", "owned", "owned_in"] {
        assert_eq!(column(&deals, key), column(&recorded, key));
    }
}

/// Only a check shows the price history, which alerts were raised, and what the followed Steam
/// wishlist last had. Without Games, no game is owned.
#[test]
fn the_next_price_check_goes_on_from_the_last() {
    let test_home = home::with(&["wishlist"]);
    let mut deals = check(&test_home);
    deals[1]["owned"] = true.into();
    deals[1]["owned_in"] = vec!["Arcade Classics"].into();
    assert_same_wishes(&deals, "output/wishlist-check.json", &["checked"]);
    let recorded = SECOND.json("output/wishlist-check.json");
    assert_eq!(column(&deals, "alerts"), column(&recorded, "alerts"));

    // "Passing Fancy" has left Steam's list, and "Unwanted", which the user removed, stays out.
    assert_eq!(
        column(&test_home.json(&["wishlist", "list", "--json"]), "title"),
        ["Deep Orchard", "Kite Flight", "Étoile", "Next Summer", "Free Lunch", "Newcomer"]
    );
}

#[test]
fn the_backups_are_found_and_restore_whole() {
    let test_home = home::with(&["games", "wishlist"]);
    let backups = test_home.ok(&["wishlist", "restore", "--list"]);
    let lines: Vec<_> = backups.lines().collect();
    assert_eq!(lines.len(), 2, "{backups}");
    assert_has(lines[0], "6 games");
    assert_has(lines[1], "7 games");

    test_home.write(test_home.data("data/wishlist/wishlist.sqlite"), "damaged ".repeat(100));
    test_home.ok(&["wishlist", "restore"]);
    assert_whole_list(&test_home);

    let test_home = home::with(&["wishlist"]);
    test_home.ok(&["wishlist", "restore", "2"]);
    let titles = column(&test_home.json(&["wishlist", "list", "--json"]), "title");
    assert_eq!(titles.len(), 7);
    assert!(titles.contains(&"Second Thoughts".into()), "{titles:?}");
}

#[test]
fn the_exports_are_imported_whole() {
    for export in ["output/wishlist-export.json", "output/wishlist-export.csv"] {
        let test_home = TestHome::with(&["wishlist"]);
        test_home.ok(&["wishlist", "import", SECOND.path(export).to_str().unwrap()]);
        test_home.ok(&["wishlist", "export", "again.json"]);
        let again = read_json(test_home.path("home/again.json"));
        SECOND.assert_kept(&again, "output/wishlist-export.json", &["version"]);
        let recorded = SECOND.json("output/wishlist-export.json");
        assert_eq!(column(&again["items"], "title"), column(&recorded["items"], "title"));
    }
}

#[test]
fn a_csv_export_keeps_its_columns() {
    let test_home = home::with(&["wishlist"]);
    test_home.ok(&["wishlist", "export", "again.csv"]);
    let new = fs::read_to_string(test_home.path("home/again.csv")).unwrap();
    let old = SECOND.text("output/wishlist-export.csv");
    assert_eq!(new.lines().count(), old.lines().count());
    // A later version may add columns at the end.
    for (new, old) in new.lines().zip(old.lines()) {
        assert!(new.starts_with(old), "{new:?} was {old:?}");
    }
}

/// That release did not record what a source may do.
#[test]
fn a_stored_link_from_another_plugin_needs_consent() {
    let test_home = home::with(&["wishlist"]);
    // The recorded window has a dialog open in this tab.
    fs::remove_file(test_home.data("state/wishlist.json")).unwrap();
    fs::remove_file(test_home.data("window.json")).unwrap();
    let mut window = home::open_window_offline(&test_home);
    window.see("Étoile");
    let name = window.labels().into_iter().find(|label| label.starts_with("Étoile")).unwrap();
    window.click(&name);
    let row = "Corner Shop via Arcade, 21.00 EUR";
    window.see(row);
    let label = window.labels().into_iter().find(|label| label.starts_with(row)).unwrap();
    window.click(&label);
    window.see("It comes from Arcade");
}
