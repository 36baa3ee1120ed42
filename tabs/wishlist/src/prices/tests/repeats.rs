//! Tests that an alert is not repeated at the same price, and is not lost at a new one.

use super::*;

const TARGET: [AlertReason; 1] = [AlertReason::Deal(Deal::Target)];
const DISCOUNT: [AlertReason; 1] = [AlertReason::Deal(Deal::Discount)];

/// A wish that has raised its alert at GOG, while Steam's price is above the target.
fn alerted_at_gog() -> Fixture {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    fixture.switch_gog(true);
    fixture.add_wish("Portal 2", 620);
    assert_eq!(fixture.alerts_at_price(999, 0), TARGET);
    assert_eq!(fixture.later_alerts(), []);
    fixture
}

fn alerts_in(
    fixture: &mut Fixture,
    country: CountryCode,
    price: (i64, &str, u8),
) -> Vec<AlertReason> {
    fixture.change_settings(|it| it.country = Some(country));
    fixture.server.steam_price(price.0, price.1, price.2);
    fixture.later_alerts()
}

#[test]
fn days_of_errors_repeat_nothing() {
    let mut fixture = alerted_at_gog();
    for reply in [Reply::new(500, ""), Reply::new(404, "")] {
        fixture.server.on("/products", reply);
        fixture.now += SignedDuration::from_hours(9 * 24);
        assert_eq!(fixture.later_alerts(), []);
        fixture.server.gog();
        assert_eq!(fixture.later_alerts(), []);
        assert_eq!(fixture.deal(1), Some(Deal::Target));
    }
}

#[test]
fn a_source_that_was_off_repeats_nothing_and_hides_no_other_sale() {
    let mut fixture = alerted_at_gog();
    for is_on in [false, true, false] {
        fixture.switch_gog(is_on);
        assert_eq!(fixture.later_alerts(), []);
    }
    assert_eq!(fixture.alerts_at_price(450, 55), TARGET);
}

#[test]
fn a_second_store_that_joins_a_sale_is_no_news() {
    let mut fixture = alerted_at_gog();
    fixture.checker.check_now(fixture.now);
    fixture.server.steam_price(200, "EUR", 80);
    assert!(fixture.run_until_idle().alerts.is_empty());
    assert_eq!(fixture.item(1).best_quote().unwrap().store, "Steam");
}

#[test]
fn another_country_and_back_repeats_nothing() {
    let mut fixture = Fixture::new();
    fixture.add_wish("Portal 2", 620);
    assert_eq!(fixture.alerts_at_price(400, 60), TARGET);
    for (country, price) in [
        (CountryCode::USA, (400, "USD", 60)),
        (CountryCode::FRA, (400, "EUR", 60)),
        (CountryCode::SWE, (999, "EUR", 0)),
    ] {
        assert_eq!(alerts_in(&mut fixture, country, price), []);
        assert_eq!(alerts_in(&mut fixture, CountryCode::DEU, (400, "EUR", 60)), []);
    }
}

#[test]
fn a_sale_seen_abroad_is_not_repeated_and_does_not_hide_the_next_one() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| it.alerts.discount = Some(50));
    fixture.add_wish("Portal 2", 620);
    assert_eq!(alerts_in(&mut fixture, CountryCode::USA, (1000, "USD", 50)), DISCOUNT);
    assert_eq!(alerts_in(&mut fixture, CountryCode::DEU, (900, "EUR", 50)), []);
    assert_eq!(fixture.alerts_at_price(1800, 0), []);
    assert_eq!(fixture.alerts_at_price(900, 50), DISCOUNT);
}

#[test]
fn a_changed_setting_or_target_repeats_nothing_at_the_same_price() {
    let mut fixture = Fixture::new();
    let id = fixture.add_wish("Portal 2", 620);
    let counts = [Some(50), None, Some(60)].map(|minimum| {
        fixture.change_settings(|it| it.alerts.discount = minimum);
        fixture.alerts_at_price(800, 60).len()
    });
    assert_eq!(counts, [1, 0, 0]);
    let counts =
        [(9, 800), (10, 800), (7, 800), (9, 800), (7, 800), (7, 700)].map(|(target, price)| {
            let wish = Wish { target: Some(target.into()), ..fixture.item(id).wish.clone() };
            fixture.wishlist.database.write(|transaction| transaction.update(id, wish)).unwrap();
            fixture.alerts_at_price(price, 60).len()
        });
    assert_eq!(counts, [1, 0, 0, 0, 0, 1]);
}

#[test]
fn a_discount_on_a_reduced_base_price_is_a_new_sale() {
    let mut fixture = Fixture::new();
    fixture.change_settings(|it| it.alerts.discount = Some(50));
    fixture.add_wish("Portal 2", 620);
    let prices = [(2000, 50), (2000, 0), (1000, 50)];
    assert_eq!(prices.map(|(price, off)| fixture.alerts_at_price(price, off).len()), [1, 0, 1]);
}
