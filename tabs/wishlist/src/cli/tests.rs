//! Tests of the commands, run through a test host.

use serde_json::{Value, json};
use std::sync::Arc;
use tab_sdk::testing::TestHost;

use super::*;
use crate::fixtures::{FakeLibrary, Reply, Server, add_source, host, host_with_server};
use crate::services::{CheapSharkPrices, GogPrices, SteamPrices};

fn run(host: &TestHost, arguments: &[&str]) -> CommandOutput {
    let command = host.create::<WishlistCommand>().unwrap();
    let output = command.run(arguments.iter().map(|it| (*it).to_owned()).collect());
    output.unwrap_or_else(|error| CommandOutput::new(1, "", error.to_string()))
}

fn listed(host: &TestHost) -> Value {
    serde_json::from_str(&run(host, &["list", "--json"]).stdout).unwrap()
}

#[test]
fn a_game_is_added_listed_as_owned_and_removed() {
    let host = host().with::<dyn GameLibrary>(FakeLibrary::with("PORTAL 2"));
    run(&host, &["add", "Portal 2", "--target", "4,5 €", "--steam-appid", "620"]);
    run(&host, &["add", "Hades"]);
    let games = listed(&host);
    let fields = |game: &Value| {
        json!(
            ["title", "target_price", "currency", "steam_appid", "owned"]
                .map(|key| game.get(key).unwrap())
        )
    };
    assert_eq!(fields(&games[0]), json!(["Portal 2", "4.50", "EUR", 620, true]));
    assert_eq!(fields(&games[1]), json!(["Hades", null, null, null, false]));
    assert!(run(&host, &["list"]).stdout.contains("Owned · GOG"));

    assert_eq!(run(&host, &["remove", "620"]).stdout, "Removed Portal 2.\n");
    assert_eq!(run(&host, &["remove", "hades"]).status, 0);
    assert_eq!(run(&host, &["remove", "hades"]).status, 1);
    assert_eq!(listed(&host), json!([]));
}

#[test]
fn a_title_that_two_games_share_removes_neither() {
    let host = host();
    for appid in ["2280", "379720"] {
        run(&host, &["add", "DOOM", "--steam-appid", appid]);
    }
    assert!(run(&host, &["remove", "doom"]).stderr.contains("2280 or 379720"));
    assert_eq!(listed(&host).as_array().unwrap().len(), 2);
}

#[test]
fn one_ambiguous_value_stops_the_import_until_a_flag_resolves_it() {
    let host = host();
    let file = host.data_dir().join("list.csv");
    std::fs::write(&file, "Title,Added\nTunic,\nHades,01/02/2024\n").unwrap();
    let file = file.to_str().unwrap();

    let refused = run(&host, &["import", file]);
    assert_eq!(refused.status, 1);
    for part in ["line 3", "“01/02/2024”", "--dates day-first"] {
        assert!(refused.stderr.contains(part), "{}", refused.stderr);
    }
    let preview = run(&host, &["import", file, "--dry-run", "--skip-invalid"]);
    assert!(preview.stdout.starts_with("line 2: add Tunic.\n"));
    assert_eq!(listed(&host), json!([]));

    let partial = run(&host, &["import", file, "--skip-invalid"]);
    assert!(partial.stdout.contains("1 added, 0 updated, 1 skipped"));
    assert_eq!(run(&host, &["import", file, "--dates", "day-first"]).status, 0);
    assert_eq!(listed(&host)[1]["added"], "2024-02-01");
}

#[test]
fn help_succeeds_and_a_usage_error_does_not() {
    let host = host();
    let help = run(&host, &["import", "--help"]);
    assert!(help.status == 0 && help.stdout.contains("tabshell wishlist import"), "{help:?}");
    assert_eq!(run(&host, &["add", "A", "--priority", "soon"]).status, 2);
}

#[test]
fn a_list_survives_a_pipe_and_direction_overrides_are_escaped() {
    let from = host();
    let title = "Ha\u{202e}des\u{2066}";
    let added = run(&from, &["add", title]);
    let outputs = [added.stdout, run(&from, &["add", title]).stderr, run(&from, &["list"]).stdout];
    for text in outputs.into_iter().chain([run(&from, &["export", "-"]).stdout]) {
        assert!(text.contains("Ha\\u202edes\\u2066"), "{text}");
    }
    for format in ["json", "csv"] {
        let to = host();
        to.set_input(run(&from, &["export", "-", "--format", format]).stdout);
        assert_eq!(run(&to, &["import", "-"]).stderr, "");
        assert_eq!(listed(&to)[0]["title"], title);
    }
}

#[test]
fn a_profile_is_imported_and_never_added_as_a_game() {
    let server = Server::new();
    server.steam_wishlist(1..=150);
    server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    let host = host_with_server(&server);
    let link = "https://steamcommunity.com/id/player";
    assert!(run(&host, &["add", link]).stderr.contains("Import it"));
    assert!(run(&host, &["import", link]).stdout.contains("150 added"));
    assert_eq!(server.requests("").len(), 4);
    assert!(run(&host, &["import", "76561199999999901", "--follow"]).stdout.contains("0 added"));
    let last = &listed(&host)[149];
    assert_eq!((&last["title"], &last["release_date"]), (&json!("Game 150"), &json!("2023-11-14")));
    assert!(run(&host, &["settings"]).stdout.contains("76561199999999901"));
    assert!(run(&host, &["settings", "--unfollow"]).stdout.contains("no one"));
}

#[test]
fn a_check_prints_the_deals_and_asks_no_store_that_was_not_named() {
    let server = Server::new();
    server.steam_price(400, "EUR", 60);
    server.gog();
    server.cheapshark();
    let host = host_with_server(&server);
    add_source(&host, "SteamPrices", Arc::new(SteamPrices::with_steam(host.get().unwrap())));
    add_source(&host, "GogPrices", Arc::new(GogPrices::with_config(&server.config())));
    add_source(
        &host,
        "CheapSharkPrices",
        Arc::new(CheapSharkPrices::with_config(&server.config())),
    );
    run(&host, &["add", "Portal 2", "--steam-appid", "620", "--target", "5 €"]);
    run(&host, &["add", "Hades"]);
    assert!(run(&host, &["check"]).stderr.contains("--country"));
    run(&host, &["settings", "--country", "de"]);
    let check = || serde_json::from_str::<Value>(&run(&host, &["check", "--json"]).stdout).unwrap();
    let alerts = [check(), check()]
        .map(|deals| (deals.as_array().unwrap().len(), deals[0]["alerts"].clone()));
    assert_eq!(alerts, [(1, json!(["target"])), (1, json!([]))]);
    assert_eq!(
        ["appdetails", "catalog", "/api/1.0"].map(|it| server.requests(it).len()),
        [2, 0, 0]
    );

    assert!(run(&host, &["check", "--store", "cheapshark"]).stderr.contains("Name a game"));
    let compared =
        run(&host, &["check", "portal 2", "--store", "cheapshark", "--store", "gog"]).stdout;
    for part in ["GOG  ", "Humble Store via CheapShark", "Lowest ever: 0.99 USD"] {
        assert!(compared.contains(part), "{compared}");
    }
    server.on("appdetails", Reply::new(503, ""));
    let failed = run(&host, &["check"]);
    assert!(
        failed.status == 1
            && failed.stderr.contains("Steam: ")
            && failed.stdout.contains("Portal 2")
    );
}

#[test]
fn only_a_title_with_one_exact_page_is_matched() {
    let server = Server::new();
    let pages = [(1, "Hades II"), (2, "HADES"), (3, "Doom"), (4, "DOOM")];
    let items = pages.map(|(id, name)| json!({"id": id, "name": name}));
    server.on("storesearch", Reply::json(json!({"items": items})));
    let host = host_with_server(&server);
    run(&host, &["add", "Hades"]);
    run(&host, &["add", "Doom"]);
    assert!(run(&host, &["match"]).stdout.contains("Matched 1 of 2 games"));
    let games = listed(&host);
    assert_eq!((&games[0]["steam_appid"], &games[1]["steam_appid"]), (&json!(2), &Value::Null));
}

#[test]
fn a_check_leaves_out_an_owned_game_and_names_a_target_that_it_cannot_compare() {
    let server = Server::new();
    server.steam_price(400, "EUR", 60);
    let library = FakeLibrary::with("Portal 2");
    let host = host_with_server(&server).with::<dyn GameLibrary>(library);
    add_source(&host, "SteamPrices", Arc::new(SteamPrices::with_steam(host.get().unwrap())));
    run(&host, &["add", "Portal 2", "--steam-appid", "620", "--target", "5 €"]);
    run(&host, &["add", "Hades", "--target", "$5"]);
    let output = run(&host, &["check", "--country", "DE"]);
    assert_eq!((output.status, &*output.stdout), (0, "No deals.\n"));
    assert!(
        output.stderr.starts_with("warning: “Hades”: The target is in USD and prices are in EUR")
    );
    assert_eq!(listed(&host)[0]["deal"], false);
}

#[test]
fn a_shared_sign_follows_the_country_in_add_and_import() {
    for (country, sign, code) in [("CA", "$", "CAD"), ("CN", "¥", "CNY"), ("NO", "kr", "NOK")] {
        let host = host();
        run(&host, &["settings", "--country", country]);
        assert_eq!(run(&host, &["add", "A", "--target", &format!("{sign}10")]).stderr, "");
        run(&host, &["add", "B", "--target", "10", "--currency", sign]);
        for text in [
            format!("Title,Target\nC,{sign}10\n"),
            format!("Title,Target ({sign})\nD,10\n"),
            format!("Title,Target,Currency\nE,10,{sign}\n"),
            format!("F - {sign}10\n"),
        ] {
            host.set_input(text);
            run(&host, &["import", "-"]);
        }
        let games = listed(&host);
        let codes: Vec<_> = games.as_array().unwrap().iter().map(|it| &it["currency"]).collect();
        assert_eq!(codes, [code; 6], "{games:#}");

        assert!(run(&host, &["add", "G", "--target", "5 €"]).stderr.contains("never compared"));
        host.set_input("Title,Target\nH,5 €\n");
        assert!(run(&host, &["import", "-"]).stderr.contains("never be compared"));
    }
}
