//! Tests that a game takes no price from another of the same title.

use serde_json::Value;

use super::*;

const IN_1998: i64 = 900_000_000;
const IN_2023: i64 = 1_700_000_000;

/// GOG sells one "Moth Harbor" from each of these years, with the year as its id.
fn with_gog(years: &[i16]) -> Fixture {
    let fixture = Fixture::new();
    fixture.switch_gog(true);
    fixture.server.steam_price(3999, "EUR", 0);
    let product = |year: &i16| {
        let money = json!({"amount": "4.00", "currency": "EUR"});
        let price = json!({"finalMoney": money, "baseMoney": money});
        let date = format!("{year}.01.21");
        json!({"id": year, "title": "Moth Harbor", "releaseDate": date, "price": price})
    };
    let products: Vec<_> = years.iter().map(product).collect();
    fixture.server.on("/v1/catalog", Reply::json(json!({"products": products})));
    fixture
}

fn matched_id(fixture: &Fixture) -> Option<String> {
    fixture.item(1).quotes.iter().find_map(|quote| quote.store_id.clone())
}

fn out(seconds: i64) -> Value {
    json!({"steam_release_date": seconds})
}

#[test]
fn gogs_game_is_the_one_from_the_same_years() {
    let reissue = json!({"steam_release_date": IN_2023, "original_release_date": IN_1998});
    for (release, years, expected) in [
        (out(IN_2023), &[1998][..], None),
        (out(IN_1998), &[2023], None),
        (json!({"is_coming_soon": true}), &[1998], None),
        (out(IN_2023), &[1998, 2022], Some("2022")),
        (out(IN_1998), &[2022, 1998], Some("1998")),
        (reissue, &[1998], Some("1998")),
    ] {
        let mut fixture = with_gog(years);
        fixture.server.steam_pages(release.clone());
        fixture.add_wish("Moth Harbor", 620);
        assert_eq!(fixture.later_alerts().len(), usize::from(expected.is_some()), "{release}");
        assert_eq!(matched_id(&fixture).as_deref(), expected, "{release}");
    }
}

#[test]
fn a_price_waits_for_steams_page_and_says_why() {
    let mut fixture = with_gog(&[2023]);
    fixture.add_wish("Moth Harbor", 620);
    let step = fixture.run_until_idle();
    assert!(step.alerts.is_empty() && step.status.errors()[0].starts_with("Steam: "));
    fixture.server.steam_pages(out(IN_2023));
    fixture.now += SignedDuration::from_mins(5);
    assert_eq!(fixture.run_until_idle().alerts.len(), 1);
}

#[test]
fn a_lookup_of_one_game_fetches_its_page_first() {
    let mut fixture = with_gog(&[1998, 2023]);
    fixture.change_settings(|it| it.check_prices = false);
    fixture.server.steam_pages(out(IN_2023));
    let id = fixture.add_wish("Moth Harbor", 620);
    fixture.checker.request_lookup(id, "GOG".into());
    fixture.run_until_idle();
    assert_eq!(matched_id(&fixture).as_deref(), Some("2023"));
}

#[test]
fn linking_a_title_to_the_remake_drops_the_old_games_price() {
    let mut fixture = with_gog(&[1998]);
    fixture.server.steam_pages(out(IN_2023));
    let id = fixture.wishlist.add(Wish::titled("Moth Harbor"));
    fixture.run_until_idle();
    assert_eq!(matched_id(&fixture).as_deref(), Some("1998"));
    let linked = Wish { steam_appid: Some(620), ..Wish::titled("Moth Harbor") };
    fixture.wishlist.database.write(|transaction| transaction.update(id, linked)).unwrap();
    fixture.run_until_idle();
    assert_eq!(matched_id(&fixture), None);
}

#[test]
fn a_title_alone_chooses_neither_of_two_games() {
    let mut fixture = with_gog(&[1998, 2023]);
    let games = ["1", "2"].map(|id| json!({"gameID": id, "external": "Moth Harbor"}));
    fixture.server.on("games?title", Reply::json(json!(games)));
    let id = fixture.wishlist.add(Wish::titled("Moth Harbor"));
    fixture.checker.request_lookup(id, "CheapShark".into());
    fixture.run_until_idle();
    assert_eq!(["catalog", "/api/1.0"].map(|it| fixture.server.requests(it).len()), [1, 1]);
    assert_eq!(fixture.item(id).quotes, []);
}

#[test]
fn owning_the_old_game_is_not_owning_its_remake() {
    for (year, alerts) in [(1998, 1), (2023, 0)] {
        let mut fixture = Fixture::new();
        fixture.server.steam_pages(out(IN_2023));
        fixture.add_wish("Moth Harbor", 620);
        let title = "Moth Harbor".to_owned();
        let game = tab_contracts::Game { title, release_year: Some(year), ..Default::default() };
        fixture.ownership = Arc::new(Ownership::new(vec![game]));
        assert_eq!(fixture.alerts_at_price(400, 60).len(), alerts);
    }
}
