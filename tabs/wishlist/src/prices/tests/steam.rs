//! Tests of checks with Steam, and of syncing with a Steam wishlist.

use super::*;
use crate::import::{ParsedImport, ValueOptions};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::steam_wishlist::{ImportMode, SteamWishlist};

#[test]
fn nothing_is_asked_until_checks_are_on_and_a_country_is_chosen() {
    assert_eq!(TempWishlist::new().database.snapshot().settings.active_country(), None);
    let mut fixture = Fixture::new();
    fixture.add_wish("", 620);
    for chosen in [(false, Some(CountryCode::DEU)), (true, None)] {
        fixture.change_settings(|it| (it.check_prices, it.country) = chosen);
        assert_eq!(fixture.run_until_idle().wait, None);
    }
    assert!(fixture.server.requests("").is_empty());
}

#[test]
fn five_hundred_games_take_five_requests_for_pages_and_five_for_prices() {
    let mut fixture = Fixture::new();
    fixture.wishlist.add(Wish::titled("Not on Steam"));
    let wishes: Vec<_> =
        (1..=500).map(|it| Wish { steam_appid: Some(it), ..Wish::titled("") }).collect();
    fixture
        .wishlist
        .database
        .write(|transaction| transaction.append(wishes.iter(), || Ok(())))
        .unwrap();
    fixture.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    fixture.server.steam_price(100, "EUR", 0);
    fixture.run_until_idle();
    let counts = ["GetItems", "price_overview", ""].map(|text| fixture.server.requests(text).len());
    assert_eq!(counts, [5, 5, 10]);
    let last = fixture.item(501);
    assert_eq!(
        (&*last.wish.title, last.cover()),
        ("Game 500", Some("steam/apps/500/header.jpg?t=1"))
    );
    assert_eq!(last.release().unwrap().text, "2023-11-14");
}

#[test]
fn titles_fall_back_on_appdetails_and_dates_come_once_batches_work() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("", 620);
    fixture.add_wish("", 1);
    fixture.server.steam_price(999, "EUR", 0);
    let data = json!({"steam_appid": 620, "name": "Portal 2", "header_image": "https://example.org/steam/apps/620/h.jpg"});
    fixture.server.on("filters=basic", Reply::json(json!({"99": {"success": true, "data": data}})));
    assert!(fixture.run_until_idle().status.errors().is_empty());
    assert_eq!(fixture.wishlist.names(), ["Portal 2", "Steam app 1"]);
    assert_eq!(
        (fixture.server.requests("basic").len(), fixture.item(id).cover()),
        (2, Some("steam/apps/620/h.jpg"))
    );
    fixture.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    fixture.run_when_stale();
    assert!(fixture.item(id).release().is_some());
}

#[test]
fn duplicate_wishes_merge_and_lose_nothing() {
    let mut fixture = Fixture::new();
    let typed = Wish {
        target: Some(7.into()),
        currency: Some(Currency::EUR),
        notes: "Mine".into(),
        ..Wish::titled("GAME 620™")
    };
    let id = fixture.wishlist.add(typed);
    fixture.add_wish("", 620);
    fixture.add_wish("Game 1", 2);
    fixture.add_wish("", 1);
    fixture.server.steam_pages(json!({}));
    fixture.alerts_at_price(600, 0);
    assert_eq!(fixture.wishlist.names(), ["GAME 620™", "Game 1", "Game 1"]);
    let wish = &fixture.item(id).wish;
    assert_eq!((wish.steam_appid, &*wish.notes), (Some(620), "Mine\nAnother target was 5.00 EUR."));
    assert_eq!(fixture.deal(id), Some(Deal::Target));
}

#[test]
fn a_new_country_or_a_request_is_checked_at_once() {
    let mut fixture = Fixture::new();
    fixture.add_wish("Portal 2", 620);
    fixture.alerts_at_price(999, 0);
    fixture.run_until_idle();
    fixture.change_settings(|it| it.country = Some(CountryCode::JPN));
    fixture.run_until_idle();
    fixture.checker.check_now(fixture.now);
    fixture.run_until_idle();
    assert_eq!(["cc=DE", "cc=JP"].map(|text| fixture.server.requests(text).len()), [1, 2]);
}

#[test]
fn failures_and_odd_replies_keep_the_last_price_and_its_age() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    fixture.alerts_at_price(999, 0);
    let known = fixture.item(id).quotes.clone();
    fixture.alerts_at_price(-1, 0);
    fixture.server.steam_price(100, "???", 0);
    fixture.run_when_stale();
    for (status, body) in [(500, "{}"), (200, ""), (200, r#"{"620":null}"#)] {
        fixture.server.on("price_overview", Reply::new(status, body));
        let step = fixture.run_when_stale();
        assert_eq!(step.status.errors().len(), 1, "{status} {body}");
        assert!(step.wait.unwrap().as_secs() >= 60);
    }
    assert_eq!(fixture.item(id).quotes, known);
}

#[test]
fn a_429_blocks_even_a_manual_check() {
    let mut fixture = Fixture::new();
    fixture.add_wish("Portal 2", 620);
    fixture.server.on("appdetails", Reply::new(429, "").with_header("Retry-After", "300"));
    assert!(
        fixture.run_until_idle().status.errors()[0].contains("Too many requests. Try again in")
    );
    fixture.checker.check_now(fixture.now);
    fixture.run_until_idle();
    assert_eq!(fixture.server.requests("appdetails").len(), 1);
}

#[test]
fn syncing_applies_steams_changes_and_keeps_the_users_data() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| it.check_prices = false);
    fixture.add_wish("Game 1", 1);
    fixture.server.steam_pages(json!({}));
    fixture.server.steam_wishlist([1, 2, 3, 4]);
    let database = fixture.wishlist.database.clone();
    let progress = Progress::default();
    let list = SteamWishlist::fetch(
        &database,
        &fixture.steam,
        &SteamProfile::Name("player".into()),
        &progress,
    )
    .unwrap();
    let parsed = ParsedImport::new(&list.document(), ValueOptions::default(), &progress).unwrap();
    list.commit(&database, &parsed, ImportMode::Follow, &progress).unwrap();
    fixture.now = Timestamp::now();
    database.write(|transaction| transaction.remove(&[fixture.item(3)], fixture.now)).unwrap();

    fixture.server.steam_wishlist([3, 4, 5]);
    fixture.run_until_idle();
    assert_eq!(fixture.wishlist.names(), ["Game 1", "Game 2", "Game 4"]);
    fixture.run_when_stale();
    assert_eq!(fixture.wishlist.names(), ["Game 1", "Game 4", "Game 5"]);

    fixture
        .server
        .on("GetWishlist", Reply::json(json!({"response": {}})).with_header("x-eresult", "15"));
    assert!(fixture.run_when_stale().status.errors()[0].contains("private"));
    assert_eq!(fixture.wishlist.names().len(), 3);
    assert_eq!(["xml", "appdetails"].map(|text| fixture.server.requests(text).len()), [1, 0]);
}

#[test]
fn steams_title_follows_steam_and_the_users_own_stays() {
    let mut fixture = Fixture::new();
    fixture.add_wish("", 620);
    fixture.add_wish("My name for it", 621);
    for name in ["Project Kiln", "Glass  Ferry", "GLASS FERRY™"] {
        let items = [620, 621].map(|id| json!({"id": id, "name": name}));
        fixture.server.on("GetItems", Reply::json(json!({"response": {"store_items": items}})));
        fixture.checker.check_now(fixture.now);
        fixture.run_until_idle();
        assert_eq!(fixture.wishlist.names(), [&name.replace("  ", " "), "My name for it"]);
    }
}

#[test]
fn a_page_that_a_reply_leaves_out_is_asked_for_again() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    let other = json!({"response": {"store_items": [{"id": 1, "name": "Other"}]}});
    fixture.server.on("GetItems", Reply::json(other));
    fixture.alerts_at_price(999, 0);
    fixture.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    fixture.run_when_stale();
    assert!(fixture.item(id).release().is_some());
}
