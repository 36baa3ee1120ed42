use super::*;

#[test]
fn each_fall_to_the_target_alerts_once_even_across_a_restart() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    let alerts = [501, 500, 500, 399, 999, 499].map(|price| {
        bench.checker = Checker::default();
        bench.later_costs(price, 20).len()
    });
    assert_eq!(alerts, [0, 1, 0, 0, 0, 1]);
    let history = bench.scratch.store.history(id, &bench.item(id).quotes[0]);
    let amounts: Vec<_> = history.unwrap().iter().map(|it| it.amount.to_string()).collect();
    assert_eq!(amounts, ["5.01", "5", "3.99", "9.99", "4.99"]);
}

#[test]
fn only_a_better_kind_of_deal_alerts_again() {
    let mut bench = Bench::new();
    bench.set(|it| it.alerts.discount = Some(50));
    bench.wish("Portal 2", 620);
    let prices = [(1100, 45), (1000, 50), (800, 60), (400, 80), (2000, 100), (800, 60)];
    let alerts = prices.map(|(price, discount)| bench.later_costs(price, discount).pop());
    let expected =
        [None, Some(Deal::Discount), None, Some(Deal::Target), Some(Deal::Giveaway), None];
    assert_eq!(alerts, expected.map(|deal| deal.map(Reason::Deal)));
}

#[test]
fn a_giveaway_needs_no_target_and_an_old_sale_is_no_deal() {
    let mut bench = Bench::new();
    let id = bench.scratch.add(Wish { steam_appid: Some(620), ..Wish::titled("Portal 2") });
    bench.later_costs(1499, 100);
    bench.now += SignedDuration::from_hours(6 * 24);
    assert_eq!(bench.deal(id), Some(Deal::Giveaway));
    bench.now += SignedDuration::from_hours(2 * 24);
    assert_eq!(bench.deal(id), None);
}

#[test]
fn a_new_lowest_price_is_below_all_earlier_ones() {
    let mut bench = Bench::new();
    bench.set(|it| it.alerts.lowest = true);
    bench.wish("Portal 2", 620);
    let alerts = [2000, 1500, 2000, 1500, 1600, 1499]
        .map(|price| bench.later_costs(price, 0) == [Reason::Lowest]);
    assert_eq!(alerts, [false, true, false, false, false, true]);
}

#[test]
fn a_release_is_told_once_and_a_delisting_is_none() {
    let mut bench = Bench::new();
    bench.wish("Portal 2", 620);
    bench.server.steam_pages(json!({"is_coming_soon": true}));
    assert_eq!(bench.later_costs(999, 0), []);
    bench.server.on(
        "GetItems",
        Reply::json(json!({"response": {"store_items": [{"id": 620, "success": 15}]}})),
    );
    assert_eq!(bench.later_costs(999, 0), []);
    bench.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    assert_eq!(bench.later_costs(999, 0), [Reason::Released]);
    assert_eq!(bench.later_costs(999, 0), []);
    assert_eq!(bench.server.requests("GetItems").len(), 3);
}

#[test]
fn another_currency_is_never_compared() {
    let mut bench = Bench::new();
    let id = bench.wish("Portal 2", 620);
    bench.server.steam_price(100, "USD", 0);
    assert!(bench.round().alerts.is_empty());
    assert_eq!(bench.item(id).best_offer().unwrap().price.to_string(), "1.00 USD");
    assert_eq!(bench.item(id).meets_target(), None);
}
