use super::*;
use crate::import::{Options, Reading};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::steam_list::SteamList;

#[test]
fn nothing_is_asked_until_checks_are_on_and_a_country_is_chosen() {
    assert_eq!(Scratch::new().store.snapshot().settings.active_country(), None);
    let mut bench = Bench::new();
    bench.wish("", 620);
    for chosen in [(false, Some(CountryCode::DEU)), (true, None)] {
        bench.set(|it| (it.check_prices, it.country) = chosen);
        assert_eq!(bench.round().wait, None);
    }
    assert!(bench.server.requests("").is_empty());
}

#[test]
fn five_hundred_games_take_five_requests_for_pages_and_five_for_prices() {
    let mut bench = Bench::new();
    bench.scratch.add(Wish::titled("Not on Steam"));
    let wishes: Vec<_> =
        (1..=500).map(|it| Wish { steam_appid: Some(it), ..Wish::titled("") }).collect();
    bench.scratch.store.write(|edit| edit.append(wishes.iter(), || Ok(()))).unwrap();
    bench.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    bench.server.steam_price(100, "EUR", 0);
    bench.round();
    let counts = ["GetItems", "price_overview", ""].map(|text| bench.server.requests(text).len());
    assert_eq!(counts, [5, 5, 10]);
    let last = bench.item(501);
    assert_eq!(
        (&*last.wish.title, last.cover()),
        ("Game 500", Some("steam/apps/500/header.jpg?t=1"))
    );
    assert_eq!(last.release().unwrap().text, "2023-11-14");
}

#[test]
fn titles_fall_back_on_appdetails_and_dates_come_once_batches_work() {
    let mut bench = Bench::new();
    let id = bench.wish("", 620);
    bench.wish("", 1);
    bench.server.steam_price(999, "EUR", 0);
    let data = json!({"steam_appid": 620, "name": "Portal 2", "header_image": "https://example.org/steam/apps/620/h.jpg"});
    bench.server.on("filters=basic", Reply::json(json!({"99": {"success": true, "data": data}})));
    assert!(bench.round().status.problems.is_empty());
    assert_eq!(bench.scratch.names(), ["Portal 2", "Steam app 1"]);
    assert_eq!(
        (bench.server.requests("basic").len(), bench.item(id).cover()),
        (2, Some("steam/apps/620/h.jpg"))
    );
    bench.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    bench.later();
    assert!(bench.item(id).release().is_some());
}

#[test]
fn a_wish_and_its_twin_merge_and_lose_nothing() {
    let mut bench = Bench::new();
    let typed = Wish {
        target: Some(7.into()),
        currency: Some(Currency::EUR),
        notes: "Mine".into(),
        ..Wish::titled("GAME 620™")
    };
    let id = bench.scratch.add(typed);
    bench.wish("", 620);
    bench.wish("Game 1", 2);
    bench.wish("", 1);
    bench.server.steam_pages(json!({}));
    bench.later_costs(600, 0);
    assert_eq!(bench.scratch.names(), ["GAME 620™", "Game 1", "Game 1"]);
    let wish = &bench.item(id).wish;
    assert_eq!((wish.steam_appid, &*wish.notes), (Some(620), "Mine\nAnother target was 5.00 EUR."));
    assert_eq!(bench.deal(id), Some(Deal::Target));
}

#[test]
fn a_new_country_or_a_request_is_checked_at_once() {
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    bench.later_costs(999, 0);
    bench.round();
    bench.set(|it| it.country = Some(CountryCode::JPN));
    bench.round();
    bench.checker.check_now(bench.now);
    bench.round();
    assert_eq!(["cc=DE", "cc=JP"].map(|text| bench.server.requests(text).len()), [1, 2]);
}

#[test]
fn failures_and_odd_replies_keep_the_last_price_and_its_age() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    bench.later_costs(999, 0);
    let known = bench.item(id).quotes.clone();
    bench.later_costs(-1, 0);
    bench.server.steam_price(100, "???", 0);
    bench.later();
    for (status, body) in [(500, "{}"), (200, ""), (200, r#"{"620":null}"#)] {
        bench.server.on("price_overview", Reply::new(status, body));
        let step = bench.later();
        assert_eq!(step.status.problems.len(), 1, "{status} {body}");
        assert!(step.wait.unwrap().as_secs() >= 60);
    }
    assert_eq!(bench.item(id).quotes, known);
}

#[test]
fn too_many_requests_silences_even_a_manual_check() {
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    bench.server.on("appdetails", Reply::new(429, "").with("Retry-After", "300"));
    assert!(bench.round().status.problems[0].contains("Too many requests. Try again in"));
    bench.checker.check_now(bench.now);
    bench.round();
    assert_eq!(bench.server.requests("appdetails").len(), 1);
}

#[test]
fn a_followed_wishlist_brings_its_changes_and_takes_nothing_of_the_users() {
    let mut bench = Bench::new();
    bench.set(|it| it.check_prices = false);
    bench.wish("Game 1", 1);
    bench.server.steam_pages(json!({}));
    bench.server.steam_wishlist([1, 2, 3, 4]);
    let (store, progress) = (bench.scratch.store.clone(), Progress::default());
    let list =
        SteamList::fetch(&store, &bench.steam, &SteamProfile::Name("player".into()), &progress)
            .unwrap();
    let reading = Reading::of(&list.document(), Options::default(), &progress).unwrap();
    list.commit(&store, &reading, true, &progress).unwrap();
    bench.now = Timestamp::now();
    store.write(|edit| edit.remove(&[bench.item(3)], bench.now)).unwrap();

    bench.server.steam_wishlist([3, 4, 5]);
    bench.round();
    assert_eq!(bench.scratch.names(), ["Game 1", "Game 2", "Game 4"]);
    bench.later();
    assert_eq!(bench.scratch.names(), ["Game 1", "Game 4", "Game 5"]);

    bench.server.on("GetWishlist", Reply::json(json!({"response": {}})).with("x-eresult", "15"));
    assert!(bench.later().status.problems[0].contains("private"));
    assert_eq!(bench.scratch.names().len(), 3);
    assert_eq!(["xml", "appdetails"].map(|text| bench.server.requests(text).len()), [1, 0]);
}
