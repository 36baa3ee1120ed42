//! Tests of checks with GOG and CheapShark.

use super::*;

fn prices(item: &Item) -> Vec<String> {
    item.ranked_quotes().iter().map(|it| format!("{} {}", it.store, it.availability)).collect()
}

#[test]
fn gog_is_asked_only_once_it_is_on_and_searched_only_once() {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    let id = fixture.add_wish("Portal 2", 620);
    let other = fixture.wishlist.add(Wish::titled("Portal"));
    fixture.alerts_at_price(999, 0);
    assert!(fixture.server.requests("catalog").is_empty());

    fixture.switch_gog(true);
    assert_eq!(
        fixture.run_until_idle().alerts[0].detail(),
        "It costs 4.00 EUR on GOG. Your target is 5.00 EUR."
    );
    assert_eq!(prices(&fixture.item(other)), ["GOG Not sold"]);
    fixture.run_when_stale();
    assert_eq!(prices(&fixture.item(id)), ["GOG 3.00 EUR", "Steam 9.99 EUR"]);
    assert!(fixture.item(id).best_quote().unwrap().link.as_ref().unwrap().ends_with("portal_2"));
    assert_eq!(fixture.server.requests("catalog").len(), 2);

    fixture.change_settings(|it| _ = it.sources.insert("GOG".into(), false));
    assert_eq!(prices(&fixture.item(id)), ["Steam 9.99 EUR"]);
}

#[test]
fn a_gog_id_gets_its_title_and_merges_with_its_duplicate() {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    let id = fixture.add_wish("Portal 2", 620);
    fixture.wishlist.add(Wish { gog_id: Some(123), ..Wish::titled("") });
    fixture.switch_gog(true);
    fixture.alerts_at_price(999, 0);
    assert_eq!((fixture.wishlist.names().len(), fixture.item(id).wish.gog_id), (1, Some(123)));
    assert_eq!(prices(&fixture.item(id)), ["GOG 3.00 EUR", "Steam 9.99 EUR"]);
}

#[test]
fn a_store_that_has_stopped_answering_does_not_keep_the_best_price() {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    let id = fixture.add_wish("Portal 2", 620);
    fixture.switch_gog(true);
    fixture.alerts_at_price(999, 0);
    fixture.server.on("/products", Reply::new(500, ""));
    fixture.now += SignedDuration::from_hours(48);
    fixture.run_until_idle();
    assert_eq!(
        (fixture.item(id).best_quote().unwrap().store.as_str(), fixture.deal(id)),
        ("Steam", None)
    );
}

#[test]
fn cheapshark_is_called_only_on_request_and_its_dollars_are_not_compared() {
    let mut fixture = Fixture::new();
    fixture.server.cheapshark();
    fixture.change_settings(|it| _ = it.sources.insert("CheapShark".into(), true));
    let id = fixture.add_wish("Portal 2", 620);
    fixture.alerts_at_price(999, 0);
    assert!(fixture.server.requests("/api/1.0").is_empty());

    fixture.checker.request_lookup(id, "CheapShark".into());
    assert!(fixture.run_until_idle().alerts.is_empty());
    let item = fixture.item(id);
    assert_eq!(
        prices(&item),
        ["Steam 9.99 EUR", "Humble Store via CheapShark 1.50 USD", "Steam via CheapShark 2.00 USD"]
    );
    assert_eq!(item.lowest_ever().unwrap().to_string(), "0.99 USD on 2020-09-13");
    assert_eq!(
        item.ranked_quotes()[1].link.as_deref(),
        Some("https://www.cheapshark.com/redirect?dealID=a%3D")
    );

    fixture.server.on("/api/1.0", Reply::new(500, ""));
    fixture.checker.request_lookup(id, "CheapShark".into());
    assert!(fixture.run_until_idle().status.failed_lookups[0].1.reason.contains("status 500"));
    fixture.run_when_stale();
    assert_eq!(fixture.server.requests("/api/1.0").len(), 4);
}

#[test]
fn a_store_without_the_game_speaks_only_for_itself() {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    fixture.switch_gog(true);
    let id = fixture.wishlist.add(Wish::titled("Hades"));
    fixture.run_until_idle();
    let item = fixture.item(id);
    assert_eq!(item.summary_price_text(item.best_quote().unwrap()), "Not sold on GOG");
}

#[test]
fn gog_is_asked_in_the_countrys_currency() {
    let mut fixture = Fixture::new();
    fixture.server.gog();
    fixture.switch_gog(true);
    fixture.change_settings(|it| it.country = Some(CountryCode::CZE));
    fixture.wishlist.add(Wish::titled("Hades"));
    fixture.run_until_idle();
    assert_eq!(fixture.server.requests("countryCode=CZ&currencyCode=CZK").len(), 1);
}
