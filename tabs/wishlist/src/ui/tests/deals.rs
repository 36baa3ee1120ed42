//! Tests of deals and targets in the tab, on Home and in background checks.

use super::*;
use crate::parts::PriceChecks;

fn wait_for_badge(host: &TestHost, expected: Option<&str>) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while host.record().badges.values().next().map(String::as_str) != expected {
        assert!(Instant::now() < deadline, "the badge did not become {expected:?}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn an_owned_game_is_no_deal_anywhere() {
    let library = FakeLibrary::with("Hades");
    let host = host().with::<dyn GameLibrary>(library.clone());
    let host = host.with::<dyn PriceSource>(Arc::new(Bargains));
    let store = host.get::<WishlistStore>().unwrap();
    for title in ["Hades", "Tunic"] {
        let wish =
            Wish { target: Some(5.into()), currency: Some(Currency::EUR), ..Wish::titled(title) };
        database(&host).write(|transaction| transaction.add(wish)).unwrap();
    }
    store
        .change_settings(|it| (it.check_prices, it.country) = (true, Some(CountryCode::DEU)))
        .unwrap();
    let _checks = host.get::<PriceChecks>().unwrap();
    wait_for_badge(&host, Some("1"));
    let titles: Vec<_> = host.record().notifications.into_iter().map(|it| it.title).collect();
    assert_eq!(titles, ["Tunic reached your target price"]);
    let cards = host.create::<WishlistCards>().unwrap().cards().unwrap();
    assert_eq!(cards[1].rows.iter().map(|row| &row.title).collect::<Vec<_>>(), ["Tunic"]);
    let mut tab: Window = host.tab();
    click(&mut tab, "Deals");
    assert_eq!(rows(&tab), ["Tunic, target 5.00 EUR, price 4.00 EUR, deal: Target reached"]);

    library.buy("Tunic");
    wait_for_badge(&host, None);
    wait_for(&mut tab, "No deals right now");
}

#[test]
fn the_editor_reads_a_sign_by_the_country_and_warns_of_another_currency() {
    let host = host();
    let store = host.get::<WishlistStore>().unwrap();
    store.change_settings(|it| it.country = Some(CountryCode::CAN)).unwrap();
    let mut tab = open_with(&host, &[]);
    for (title, target, warns) in [("Tunic", "$10", false), ("Hades", "5 €", true)] {
        press(&mut tab, Modifiers::COMMAND, &[Key::N]);
        type_text(&mut tab, title);
        press(&mut tab, Modifiers::NONE, &[Key::Tab]);
        type_text(&mut tab, target);
        assert_eq!(tab.query_by_label_contains("prices are in CAD").is_some(), warns);
        press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    }
    assert_eq!(
        rows(&tab),
        ["Tunic, target 10.00 CAD", "Hades, target 5.00 EUR, target not compared"]
    );
}
