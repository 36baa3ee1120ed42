//! Tests of the stores' clients against a loopback server.

use serde_json::{Value, json};
use std::sync::Arc;
use std::time::Duration;
use tab_contracts::*;
use tab_kit::http::HttpConfig;

use super::*;
use crate::fixtures::{Reply, Server};
use crate::model::SteamProfile;

fn portal() -> ListingQuery {
    let game = PriceQuery { title: "Portal 2".into(), steam_appid: Some(620) };
    ListingQuery { game, ..ListingQuery::default() }
}

fn sources(config: &HttpConfig) -> [Box<dyn PriceSource>; 3] {
    [
        Box::new(SteamPrices::with_steam(Arc::new(Steam::with_config(config)))),
        Box::new(GogPrices::with_config(config)),
        Box::new(CheapSharkPrices::with_config(config)),
    ]
}

fn steam_prices(response: Value, appids: &[u32]) -> Vec<String> {
    let server = Server::new();
    server.on("", Reply::json(response));
    let query = |appid: &u32| PriceQuery { steam_appid: Some(*appid), ..PriceQuery::default() };
    let response =
        sources(&server.config())[0].prices("DE", &appids.iter().map(query).collect::<Vec<_>>());
    let Ok(Paced::Ready(answers)) = response else { panic!("{response:?}") };
    let text = |answer| match answer {
        PriceAnswer::ForSale(price) => price.amount,
        other => format!("{other:?}"),
    };
    answers.into_iter().map(text).collect()
}

fn priced(hundredths: i64, discount: u8) -> Value {
    let price = json!({"currency": "EUR", "final": hundredths, "discount_percent": discount});
    json!({"success": true, "data": {"price_overview": price}})
}

#[test]
fn every_source_reports_errors_and_empty_or_oversized_replies() {
    let server = Server::new();
    for (response, expected) in [
        (Reply::new(500, "{}"), "status 500"),
        (Reply::new(302, "").with_header("Location", "/elsewhere"), "status 302"),
        (Reply::new(200, ""), "cannot be read"),
        (Reply::new(200, "<html>"), "cannot be read"),
        (Reply::new(200, "7"), "cannot be read"),
        (Reply::new(200, vec![b' '; 8_000_001]), "too long"),
    ] {
        server.on("", response);
        for source in sources(&server.config()) {
            let error = source.listings("DE", &[portal()]).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
    assert!(server.requests("elsewhere").is_empty());
}

#[test]
fn every_source_backs_off_after_a_429_or_a_null() {
    for (response, seconds) in [
        (Reply::new(429, "").with_header("Retry-After", "300"), 300),
        (Reply::new(200, "null\n"), 60),
    ] {
        let server = Server::new();
        server.on("", response);
        for source in sources(&server.config()) {
            let ask = || source.listings("DE", &[portal()]).unwrap();
            assert_eq!(ask(), Paced::Wait { milliseconds: seconds * 1000 + 1 });
            assert!(matches!(ask(), Paced::Wait { .. }));
        }
        assert_eq!(server.requests("").len(), 3);
    }
}

#[test]
fn a_server_that_never_answers_is_a_time_out() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mut config = test_config(&format!("http://{}", silent.local_addr().unwrap()));
    config.timeout = Duration::from_millis(50);
    let steam = Steam::with_config(&config);
    assert!(steam.search("DE", "x").unwrap_err().to_string().contains("No answer in time"));
}

#[test]
fn steam_tells_a_giveaway_from_a_free_or_delisted_game() {
    let response = json!({"1": priced(1499, 100), "2": {"success": true, "data": []}, "3": {"success": false}, "4": null});
    assert_eq!(steam_prices(response, &[1, 2, 3, 4]), ["0.00", "Unpriced", "NotSold", "Unknown"]);
}

#[test]
fn a_reply_under_another_id_counts_only_where_its_game_is_certain() {
    assert_eq!(steam_prices(json!({"99": priced(100, 0)}), &[1]), ["1.00"]);
    assert_eq!(
        steam_prices(json!({"2": priced(200, 0), "99": priced(100, 0)}), &[1, 2]),
        ["1.00", "2.00"]
    );
    assert_eq!(steam_prices(json!({"99": priced(100, 0)}), &[1, 2]), ["Unknown", "Unknown"]);
    let mut of_another = priced(100, 0);
    of_another["data"]["steam_appid"] = 2.into();
    assert_eq!(steam_prices(json!({"1": of_another}), &[1, 2]), ["Unknown", "1.00"]);
}

#[test]
fn a_release_date_is_no_more_exact_than_steam_says() {
    let server = Server::new();
    let steam = Steam::with_config(&server.config());
    // 1 July 2027 at 02:00 UTC, which is still June where Steam's days are counted.
    for (display, expected) in [
        ("date_full", "2027-06-30"),
        ("date_month", "Jun 2027"),
        ("date_quarter", "Q2 2027"),
        ("date_year", "2027"),
        ("text_tba", "To be announced"),
        ("text_comingsoon", "Coming soon"),
    ] {
        server.steam_pages(json!({"steam_release_date": 1_814_407_200, "is_coming_soon": true, "coming_soon_display": display}));
        assert_eq!(steam.pages("DE", &[10]).unwrap()[0].release.as_ref().unwrap().text, expected);
    }
}

#[test]
fn pages_are_matched_by_id_and_a_cover_stays_on_steams_host() {
    let server = Server::new();
    let assets = json!({"asset_url_format": "https://example.org/${FILENAME}", "header": "a.jpg"});
    let items = json!([{"id": 11, "appid": 0, "success": 15}, {"id": 10, "name": "Moth", "assets": assets}]);
    server.on("GetItems", Reply::json(json!({"response": {"store_items": items}})));
    let apps = Steam::with_config(&server.config()).pages("DE", &[10, 11]).unwrap();
    assert_eq!(
        (apps[0].title.as_deref(), &apps[0].cover, &apps[1].title),
        (Some("Moth"), &None, &None)
    );
}

#[test]
fn an_unavailable_wishlist_reports_the_reason() {
    let server = Server::new();
    let empty = || Reply::json(json!({"response": {}}));
    for (response, expected) in [
        (empty().with_header("x-eresult", "15"), "“Game details” to Public"),
        (empty(), "empty or private"),
        (empty().with_header("x-eresult", "84"), "Too many requests"),
        (Reply::new(429, ""), "Too many requests"),
        (Reply::json(json!({})).with_header("x-eresult", "1"), "cannot be read"),
    ] {
        server.on("GetWishlist", response);
        let error = Steam::with_config(&server.config()).wishlist(1).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let steam = Steam::with_config(&server.config());
    server.on("GetWishlist", empty().with_header("x-eresult", "1"));
    assert_eq!(steam.wishlist(1), Ok(Vec::new()));
    server
        .on("xml=1", Reply::new(200, "<response><error><![CDATA[Not found.]]></error></response>"));
    let error = steam.account(&SteamProfile::Name("nobody".into())).unwrap_err();
    assert!(error.to_string().contains("no profile “nobody”"));
}

#[test]
fn a_title_stays_text_in_a_search() {
    let server = Server::new();
    let items = json!([{"type": "sub", "id": 1, "name": "Bundle"}, {"type": "app", "id": 10, "name": "A&B"}]);
    server.on("storesearch", Reply::json(json!({"items": items})));
    let found = Steam::with_config(&server.config()).search("DE", "A&cc=X#").unwrap();
    assert_eq!(found, [Suggestion { appid: 10, title: "A&B".into() }]);
    assert_eq!(server.requests(""), ["/api/storesearch/?term=A%26cc%3DX%23&cc=DE&l=english"]);
}

#[test]
fn a_search_shares_the_stores_rate_limit() {
    let server = Server::new();
    server.on("appdetails", Reply::new(429, "").with_header("Retry-After", "300"));
    let steam = Steam::with_config(&server.config());
    steam.basic_page("DE", 620).unwrap_err();
    assert!(steam.search("DE", "Hades").unwrap_err().to_string().contains("Too many requests"));
    assert!(server.requests("storesearch").is_empty());
}
