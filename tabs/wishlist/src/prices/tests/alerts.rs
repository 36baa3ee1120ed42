//! Tests of when alerts are raised.

use super::*;

#[test]
fn each_fall_to_the_target_alerts_once_even_across_a_restart() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    let alerts = [501, 500, 500, 399, 999, 499].map(|price| {
        fixture.checker = Checker::default();
        fixture.alerts_at_price(price, 20).len()
    });
    assert_eq!(alerts, [0, 1, 0, 0, 0, 1]);
    let history = fixture.wishlist.database.history(id, &fixture.item(id).quotes[0]);
    let amounts: Vec<_> = history.unwrap().iter().map(|it| it.amount.to_string()).collect();
    assert_eq!(amounts, ["5.01", "5", "3.99", "9.99", "4.99"]);
}

#[test]
fn only_a_better_kind_of_deal_alerts_again() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| it.alerts.discount = Some(50));
    fixture.add_wish("Portal 2", 620);
    let prices = [(1100, 45), (1000, 50), (800, 60), (400, 80), (2000, 100), (800, 60)];
    let alerts = prices.map(|(price, discount)| fixture.alerts_at_price(price, discount).pop());
    let expected =
        [None, Some(Deal::Discount), None, Some(Deal::Target), Some(Deal::Giveaway), None];
    assert_eq!(alerts, expected.map(|deal| deal.map(AlertReason::Deal)));
}

#[test]
fn a_giveaway_needs_no_target_and_an_old_sale_is_no_deal() {
    let mut fixture = Fixture::new();
    let id = fixture.wishlist.add(Wish { steam_appid: Some(620), ..Wish::titled("Portal 2") });
    fixture.alerts_at_price(1499, 100);
    fixture.now += SignedDuration::from_hours(6 * 24);
    assert_eq!(fixture.deal(id), Some(Deal::Giveaway));
    fixture.now += SignedDuration::from_hours(2 * 24);
    assert_eq!(fixture.deal(id), None);
}

#[test]
fn a_new_lowest_price_is_below_all_earlier_ones() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| it.alerts.lowest = true);
    fixture.add_wish("Portal 2", 620);
    let alerts = [2000, 1500, 2000, 1500, 1600, 1499]
        .map(|price| fixture.alerts_at_price(price, 0) == [AlertReason::Lowest]);
    assert_eq!(alerts, [false, true, false, false, false, true]);
}

#[test]
fn a_release_alerts_once_and_a_delisting_does_not() {
    let mut fixture = Fixture::new();
    fixture.add_wish("Portal 2", 620);
    fixture.server.steam_pages(json!({"is_coming_soon": true}));
    assert_eq!(fixture.alerts_at_price(999, 0), []);
    fixture.server.on(
        "GetItems",
        Reply::json(json!({"response": {"store_items": [{"id": 620, "success": 15}]}})),
    );
    assert_eq!(fixture.alerts_at_price(999, 0), []);
    fixture.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    assert_eq!(fixture.alerts_at_price(999, 0), [AlertReason::Released]);
    assert_eq!(fixture.alerts_at_price(999, 0), []);
    assert_eq!(fixture.server.requests("GetItems").len(), 3);
}

#[test]
fn another_currency_is_never_compared() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    fixture.server.steam_price(100, "USD", 0);
    assert!(fixture.run_until_idle().alerts.is_empty());
    assert_eq!(fixture.item(id).best_offer().unwrap().price.to_string(), "1.00 USD");
    assert_eq!(fixture.item(id).meets_target(), None);
}

#[test]
fn a_region_lock_or_a_missing_date_is_no_release() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    let soon = json!({"is_coming_soon": true});
    let out = json!({"steam_release_date": 1_700_000_000});
    fixture.server.steam_pages(soon.clone());
    fixture.alerts_at_price(999, 0);
    for mut page in [
        json!({"success": 15, "visible": false, "unvailable_for_country_restriction": true}),
        json!({"success": 1, "unvailable_for_country_restriction": true, "release": out}),
        json!({"success": 1, "visible": false, "release": out}),
        json!({"success": 15, "release": out}),
        json!({"success": 1, "visible": true, "release": {}}),
    ] {
        page["id"] = 620.into();
        page["name"] = "Portal 2".into();
        fixture.server.on("GetItems", Reply::json(json!({"response": {"store_items": [page]}})));
        assert_eq!(fixture.later_alerts(), [], "{page}");
        assert!(fixture.item(id).is_upcoming(), "{page}");
    }
    let alerts = [out.clone(), soon, out].map(|release| {
        fixture.server.steam_pages(release);
        fixture.checker.check_now(fixture.now);
        fixture.later_alerts().len()
    });
    assert_eq!(alerts, [1, 0, 0]);
}

#[test]
fn a_pre_order_at_its_target_is_a_deal() {
    let mut fixture = Fixture::new();
    fixture.add_wish("Portal 2", 620);
    fixture.server.steam_pages(json!({"is_coming_soon": true}));
    fixture.server.steam_price(450, "EUR", 10);
    let alerts = fixture.run_until_idle().alerts;
    assert_eq!(alerts[0].reason, AlertReason::Deal(Deal::Target));
    assert!(alerts[0].detail().starts_with("A pre-order costs 4.50 EUR"));
}

#[test]
fn an_owned_game_raises_no_alert_of_any_kind_until_it_leaves_the_library() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| (it.alerts.discount, it.alerts.lowest) = (Some(50), true));
    fixture.add_wish("Portal 2", 620);
    let game = tab_contracts::Game { steam_appid: Some(620), ..Default::default() };
    fixture.ownership = Arc::new(Ownership::new(vec![game]));
    fixture.server.steam_pages(json!({"is_coming_soon": true}));
    fixture.alerts_at_price(2000, 0);
    fixture.server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    for (price, discount) in [(1900, 5), (1000, 50), (2000, 100), (400, 80)] {
        assert_eq!(fixture.alerts_at_price(price, discount), []);
    }
    fixture.ownership = Arc::default();
    assert_eq!(fixture.later_alerts(), [AlertReason::Deal(Deal::Target)]);
}
