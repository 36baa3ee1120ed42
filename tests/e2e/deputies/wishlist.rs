//! Wishlist sends nothing for a price source that may not use the network.

use super::*;
use egui::OutputCommand;
use std::{
    io::{BufRead as _, BufReader, Write as _},
    net::TcpListener,
    sync::mpsc,
    thread,
};

const LINK: &str = "https://example.org/CANARY";

/// Installs a price source that calls itself `name`, and puts its own text in every field.
fn put_source(home: &TestHome, name: &str, permissions: Value) {
    let listing = json!({"answer": {"kind": "for_sale", "amount": "1.00", "currency": "EUR"},
        "store_id": "CANARY", "title": "CANARY", "link": LINK});
    let results = [
        ("describe", json!({"name": name})),
        ("listings", json!({"ready": [listing]})),
        ("title", json!({"ready": "CANARY"})),
    ];
    home.put("shop", provider("shop", contract("tabshell.price-source"), permissions, &results));
}

/// A wishlist of one game, with checks on for every store but Steam.
fn home_with_wish(game: &[&str]) -> TestHome {
    let home = TestHome::with(&["wishlist"]);
    home.ok(&[&["wishlist", "add"], game].concat());
    home.ok(&["wishlist", "settings", "--prices", "on", "--country", "DE", "--disable", "Steam"]);
    home
}

fn stores(home: &TestHome) -> Vec<Value> {
    let wishes = home.json(&["wishlist", "list", "--json"]);
    wishes[0]["prices"].as_array().unwrap().iter().map(|price| price["store"].clone()).collect()
}

/// Starts a stand-in for GOG that knows no game. Returns its URL and its requests' first lines.
fn start_gog() -> (String, mpsc::Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let (sender, requests) = mpsc::channel();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let _ = sender.send(head[0].clone());
            let body = r#"{"products": [], "_embedded": {}}"#;
            let _ = write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}");
        }
    });
    (url, requests)
}

#[test]
fn a_source_without_the_network_gets_no_text_sent_to_a_store() {
    let home = home_with_wish(&["Hades"]);
    home.ok(&["wishlist", "add", "https://store.steampowered.com/app/620"]);
    put_source(&home, "GOG", json!({}));
    let (url, requests) = start_gog();
    for _ in 0..2 {
        let mut check = home.command(&["wishlist", "check", "--store", "GOG"]);
        Outcome::of(check.env("TABSHELL_GOG_URL", &url)).ok();
    }
    let sent: String = requests.try_iter().collect();
    assert!(sent.contains("Hades") && !sent.contains("CANARY"), "{sent}");
    assert_eq!(home.json(&["wishlist", "list", "--json"])[1]["title"], "Steam app 620");
    assert_eq!(stores(&home), ["GOG (shop/Service)"]);
}

#[test]
fn a_source_that_changes_its_name_keeps_its_prices_and_its_switch() {
    let home = home_with_wish(&["Hades"]);
    put_source(&home, "Corner shop", json!({}));
    home.ok(&["wishlist", "check"]);
    put_source(&home, "Big shop", json!({}));
    home.ok(&["wishlist", "settings"]);
    assert_eq!(stores(&home), ["Big shop"]);

    home.ok(&["wishlist", "settings", "--disable", "Big shop"]);
    put_source(&home, "New shop", json!({}));
    home.ok(&["wishlist", "check"]);
    assert!(stores(&home).is_empty());
}

#[test]
fn a_link_from_a_source_without_the_network_needs_consent() {
    let is_opened = |window: &Window| {
        let is_link =
            |it: &OutputCommand| matches!(it, OutputCommand::OpenUrl(it) if it.url == LINK);
        window.commands.iter().any(is_link)
    };
    for has_network in [true, false] {
        let home = home_with_wish(&["Hades"]);
        put_source(&home, "Shop", json!({"network": has_network}));
        home.ok(&["wishlist", "check"]);
        let mut window = Window::open(&home);
        let location = json!({"tab": "wishlist", "location": "1"});
        window.see("Hades");
        crate::call(&window, "shell/Navigation", "tabshell.navigation", "open", location).unwrap();
        window.click("Shop, 1.00 EUR, best price");
        if !has_network {
            window.see("It comes from Shop");
            assert!(!is_opened(&window));
            window.click("Open link");
        }
        window.until("the link", is_opened);
    }
}

#[test]
fn wishlist_says_that_the_network_was_removed_and_links_to_access() {
    let home = home_with_wish(&["Hades"]);
    home.ok(&["plugins", "revoke", "wishlist", "network"]);
    let error = home.error(&["wishlist", "check", "--store", "GOG"]);
    assert_has(&error, "tabshell plugins grant wishlist network");
    assert!(!error.contains("proxy"), "{error}");

    let mut window = Window::open(&home);
    window.see("Wishlist may not use the network");
    window.click("Change access");
    window.control("Done");
    home.ok(&["plugins", "grant", "wishlist", "network"]);
    window.click("Done");
    window.click("Wishlist");
    window.until("the notice to go", |it| it.shows("Hades") && !it.shows("Change access"));
}
