use isocountry::CountryCode;
use jiff::{SignedDuration, Timestamp};
use parking_lot::Mutex;
use serde_json::json;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;
use tiny_http::{Header, Response, Server};

use super::checker::{Checker, Step};
use super::{SteamPrices, watcher::Sources};
use crate::fixtures::Scratch;
use crate::model::{Availability, Currency, Item, ItemId, Wish};
use crate::store::PriceSettings;

/// A wishlist whose prices come from a loopback server with scripted replies.
struct Bench {
    scratch: Scratch,
    checker: Checker,
    sources: Sources,
    now: Timestamp,
    server: Arc<Server>,
    replies: Arc<Mutex<VecDeque<(u16, String)>>>,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Bench {
    fn new() -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let address = format!("http://{}", server.server_addr());
        let steam = SteamPrices::at(&address, Duration::ZERO, Duration::from_secs(60));
        let bench = Self {
            scratch: Scratch::new(),
            checker: Checker::default(),
            sources: vec![Arc::new(steam)],
            now: Timestamp::constant(1_700_000_000, 0),
            server: server.clone(),
            replies: Arc::default(),
            requests: Arc::default(),
        };
        let (replies, requests) = (bench.replies.clone(), bench.requests.clone());
        std::thread::spawn(move || {
            for request in server.incoming_requests() {
                requests.lock().push(request.url().replace("%2C", ","));
                let (status, body) = replies.lock().pop_front().unwrap_or((200, "{}".into()));
                let retry = Header::from_bytes("Retry-After", "300").unwrap();
                let response = Response::from_string(body).with_status_code(status);
                request.respond(response.with_header(retry)).unwrap();
            }
        });
        bench.set(true, Some(CountryCode::DEU));
        bench
    }

    fn set(&self, enabled: bool, country: Option<CountryCode>) {
        let settings = PriceSettings { enabled, country };
        (self.scratch.store.write(|it| it.set_price_settings(settings))).unwrap();
    }

    /// Wishes for an app at 5 EUR.
    fn wish(&self, title: &str, appid: u32) -> ItemId {
        self.scratch.add(Wish {
            steam_appid: Some(appid),
            target: Some(5.into()),
            currency: Some(Currency::EUR),
            ..Wish::titled(title)
        })
    }

    fn step(&mut self) -> Step {
        (self.checker.step(&self.scratch.store, &self.sources, self.now)).unwrap()
    }

    /// Lets the prices go stale, and answers the next request.
    fn later(&mut self, status: u16, body: impl ToString) -> Step {
        self.now += SignedDuration::from_hours(7);
        self.replies.lock().push_back((status, body.to_string()));
        self.step()
    }

    fn later_costs(&mut self, hundredths: i64, currency: &str) -> Step {
        let price = json!({"currency": currency, "final": hundredths, "discount_percent": 20});
        self.later(200, json!({"620": {"success": true, "data": {"price_overview": price}}}))
    }

    fn item(&self, id: ItemId) -> Arc<Item> {
        self.scratch.reopen().snapshot().get(id).unwrap().clone()
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

#[test]
fn nothing_is_asked_until_checks_are_on_and_a_country_is_chosen() {
    assert_eq!(Scratch::new().store.snapshot().prices.active_country(), None);
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    for (enabled, country) in [(false, Some(CountryCode::DEU)), (true, None)] {
        bench.set(enabled, country);
        assert_eq!(bench.step().wait, None);
    }
    assert!(bench.requests.lock().is_empty());
}

#[test]
fn prices_are_asked_in_batches_and_only_by_id() {
    let mut bench = Bench::new();
    bench.scratch.add(Wish::titled("Not on Steam"));
    for appid in 1..=102 {
        bench.wish("Secret", appid);
    }
    let pending: Vec<_> = (0..3).map(|_| bench.step().status.pending).collect();
    assert_eq!(pending, [102, 2, 0]);
    let requests = bench.requests.lock();
    assert_eq!(requests.len(), 2);
    assert_eq!(requests[1], "/api/appdetails?appids=101,102&cc=DE&filters=price_overview");
}

#[test]
fn each_fall_to_the_target_alerts_once_even_across_a_restart() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    let alerts = [501, 500, 500, 399, 999, 499].map(|price| {
        bench.checker = Checker::default();
        bench.later_costs(price, "EUR").alerts.len()
    });
    assert_eq!(alerts, [0, 1, 0, 0, 0, 1]);
    let history = bench.scratch.store.history(id, &bench.item(id).quotes[0]);
    let amounts: Vec<_> = history.unwrap().iter().map(|it| it.amount.to_string()).collect();
    assert_eq!(amounts, ["5.01", "5", "3.99", "9.99", "4.99"]);
}

#[test]
fn another_currency_is_never_compared() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    assert!(bench.later_costs(100, "USD").alerts.is_empty());
    assert_eq!(bench.item(id).best_offer().unwrap().price.to_string(), "1.00 USD");
    assert_eq!(bench.item(id).meets_target(), None);
}

#[test]
fn a_new_country_is_checked_at_once() {
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    bench.later_costs(999, "EUR");
    bench.step();
    bench.set(true, Some(CountryCode::JPN));
    bench.step();
    let requests = bench.requests.lock();
    assert!(requests.len() == 2 && requests[1].contains("cc=JP"), "{requests:?}");
}

#[test]
fn titles_are_filled_in_and_an_unknown_one_is_not_asked_again() {
    let mut bench = Bench::new();
    bench.wish("", 620);
    bench.wish("", 1);
    let title = json!({"620": {"success": true, "data": {"name": "Portal 2"}}});
    let replies = ["{}".to_owned(), title.to_string(), r#"{"1":{"success":false}}"#.into()];
    bench.replies.lock().extend(replies.map(|body| (200, body)));
    while bench.step().status.pending > 0 {}
    assert_eq!(bench.scratch.names(), ["Portal 2", "Steam app 1"]);
    assert_eq!(bench.requests.lock().len(), 3);
}

#[test]
fn free_and_delisted_games_have_no_price_and_are_no_deal() {
    let mut bench = Bench::new();
    let ids = [1, 2, 3].map(|appid| bench.wish("Game", appid));
    let reply = json!({
        "1": {"success": true, "data": []},
        "2": {"success": true, "data": {}},
        "3": {"success": false},
    });
    assert!(bench.later(200, reply).alerts.is_empty());
    let found = ids.map(|id| bench.item(id).quotes[0].availability);
    assert_eq!(found, [Availability::Unpriced, Availability::Unpriced, Availability::NotSold]);
}

#[test]
fn failures_and_odd_replies_keep_the_last_price_and_its_age() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    bench.later_costs(999, "EUR");
    let known = bench.item(id).quotes.clone();
    for (status, body) in [(500, "{}"), (302, ""), (200, ""), (200, "null"), (200, "<html>")] {
        let step = bench.later(status, body);
        assert_eq!(step.status.problems.len(), 1, "{status} {body}");
        assert!(step.wait >= Some(Duration::from_secs(60)));
    }
    bench.later(200, r#"{"620": 7}"#);
    bench.later_costs(-1, "EUR");
    bench.later_costs(100, "???");
    assert_eq!(bench.item(id).quotes, known);
}

#[test]
fn too_many_requests_silences_even_a_manual_check() {
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    let step = bench.later(429, "");
    assert_eq!(step.wait.unwrap().as_secs(), 300);
    assert!(step.status.problems[0].contains("Too many requests"));
    bench.checker.check_now(bench.now);
    bench.step();
    assert_eq!(bench.requests.lock().len(), 1);
}

#[test]
fn a_server_that_never_answers_is_a_time_out() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", silent.local_addr().unwrap());
    let mut bench = Bench::new();
    let steam = SteamPrices::at(&address, Duration::ZERO, Duration::from_millis(50));
    bench.sources = vec![Arc::new(steam)];
    bench.wish("Portal 2", 620);
    assert!(bench.step().status.problems[0].contains("No answer in time"));
}
