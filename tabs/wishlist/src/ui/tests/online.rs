//! Tests of the tab with the stores' services, with pasted input and with a lost wishlist.

use serde_json::json;

use super::*;
use crate::fixtures::{Reply, Server, host_with_server};

fn paste(tab: &mut Window, text: &str) {
    tab.event(egui::Event::Paste(text.to_owned()));
    tab.run_steps(3);
}

fn confirm(tab: &mut Window, label: &str) {
    wait_for(tab, label);
    tab.run_steps(5);
    click(tab, label);
}

#[test]
fn a_pasted_profile_arrives_with_titles_and_covers() {
    let server = Server::new();
    server.steam_wishlist([20, 10]);
    server.steam_pages(json!({"steam_release_date": 1_700_000_000}));
    server.on(
        "/store_item_assets/steam/apps/20/header.jpg",
        Reply::new(200, tab_kit::testing::png(46, 21)),
    );
    let host = host_with_server(&server);
    let mut tab = open_with(&host, &[]);
    paste(&mut tab, "https://store.steampowered.com/wishlist/id/player/");
    confirm(&mut tab, "Keep in step with this Steam wishlist");
    assert!(titles(&host).is_empty());
    confirm(&mut tab, "Import 2 games");
    wait_for(&mut tab, "2 added");
    assert_eq!(rows(&tab), ["Game 20", "Game 10"]);
    assert_eq!(host.get::<dyn Storage>().unwrap().load("check_prices").unwrap(), Some(true));

    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown]);
    tab.get_by_label("Release");
    wait_for(&mut tab, "Cover of Game 20");
    assert!(server.requests("appdetails").is_empty());
}

#[test]
fn a_private_profile_typed_as_a_title_names_the_setting() {
    let server = Server::new();
    server.on("GetWishlist", Reply::json(json!({"response": {}})).with_header("x-eresult", "15"));
    let host = host_with_server(&server);
    let mut tab = open_with(&host, &[]);
    press(&mut tab, Modifiers::COMMAND, &[Key::N]);
    type_text(&mut tab, "76561199999999901");
    press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    wait_for(&mut tab, "“Game details” to Public");
    assert!(titles(&host).is_empty());
}

#[test]
fn titles_are_suggested_only_on_request_or_once_agreed() {
    let server = Server::new();
    server.on(
        "storesearch",
        Reply::json(
            json!({"items": [{"id": 10, "name": "Hades"}, {"id": 20, "name": "Hades II"}]}),
        ),
    );
    let host = host_with_server(&server);
    let mut tab = open_with(&host, &[]);
    press(&mut tab, Modifiers::COMMAND, &[Key::N]);
    type_text(&mut tab, "hades");
    press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    assert!(server.requests("").is_empty());

    click(&mut tab, "Find on Steam");
    confirm(&mut tab, "Hades, Steam app 10");
    click(&mut tab, "Save");

    press(&mut tab, Modifiers::COMMAND, &[Key::N]);
    click(&mut tab, "Suggest as I type");
    type_text(&mut tab, "had");
    wait_for(&mut tab, "Hades II, Steam app 20");
    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown, Key::ArrowDown, Key::Enter, Key::Enter]);
    let snapshot = database(&host).snapshot();
    let saved: Vec<_> =
        snapshot.items.iter().map(|it| (&*it.wish.title, it.wish.steam_appid)).collect();
    assert_eq!(saved, [("Hades", Some(10)), ("Hades II", Some(20))]);
}

#[test]
fn cheapshark_is_asked_by_its_button() {
    let server = Server::new();
    server.cheapshark();
    let host = host_with_server(&server);
    let cheapshark = crate::services::CheapSharkPrices::with_config(&server.config());
    crate::fixtures::add_source(&host, "CheapSharkPrices", Arc::new(cheapshark));
    database(&host)
        .write(|transaction| {
            transaction.change_settings(|it| {
                (it.check_prices, it.country) = (true, Some(CountryCode::USA))
            })?;
            transaction.add(Wish { steam_appid: Some(620), ..Wish::titled("Portal 2") })
        })
        .unwrap();
    let mut tab: Window = host.tab();
    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown]);
    confirm(&mut tab, "Compare on CheapShark");
    wait_for(&mut tab, "Humble Store via CheapShark, 1.50 USD, best price");
    tab.get_by_label("Lowest ever: 0.99 USD on 2020-09-13");
}

#[test]
fn a_column_is_assigned_in_the_preview() {
    let host = host();
    let mut tab = open_with(&host, &[]);
    paste(&mut tab, "Spielname\tKosten\nHades\t8,50\n");
    confirm(&mut tab, "Read Spielname as");
    click(&mut tab, "Title");
    confirm(&mut tab, "Import 1 game");
    wait_for(&mut tab, "1 added");
    assert_eq!(titles(&host), ["Hades"]);
}

#[test]
fn an_emptied_list_offers_its_backup() {
    let host = host();
    let earlier = Database::open(host.data_dir(), || ()).unwrap();
    earlier.write(|transaction| transaction.add(Wish::titled("Hades"))).unwrap();
    earlier.back_up(jiff::Timestamp::now()).unwrap();
    drop(earlier);
    std::fs::write(host.data_dir().join("wishlist.sqlite"), "").unwrap();
    let mut tab: Window = host.tab();
    confirm(&mut tab, "Restore the backup");
    assert_eq!(rows(&tab), ["Hades"]);
}
