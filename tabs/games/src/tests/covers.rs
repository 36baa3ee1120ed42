//! Fetching covers, from a server on the loopback address.

use super::driver::TabHarness;
use super::host::{FakeSource, Trust, host_with, run};
use super::temp_home::TempHome;
use super::wait::wait_until;
use crate::covers::FetchSettings;
use crate::parts::Hub;
use crate::ui::GamesSettings;
use egui_kittest::kittest::NodeT as _;
use serde_json::json;
use tab_contracts::{CardSource, GameDetails, SourceGame};
use tab_kit::testing::{Reply, Server, png};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Queryable as _, TestHost, wait_for};

#[test]
fn nothing_is_fetched_until_the_user_turns_it_on() {
    let server = Server::new();
    server.on("/kite", Reply::new(200, png(20, 30)));
    let (_home, host) = host_with(&[]);
    host.get::<Hub>().unwrap().fetch_from(&server.url(""));
    let mut details = GameDetails::default();
    details.cover_url = Some(server.url("/kite"));
    let kite = SourceGame {
        id: "1".into(),
        title: "Kite".into(),
        installed: true,
        last_played: Some(1_700_000_000),
        ..Default::default()
    };
    FakeSource::add_to(&host, Trust::Trusted, vec![(kite, details)]);
    let mut tab = host.tab::<crate::ui::GamesTab>();
    let mut settings = host.tab::<GamesSettings>();
    wait_for(&mut tab, "Kite");
    wait_for(&mut settings, "Fetch missing covers");
    tab.run_steps(5);
    assert!(server.requests("").is_empty());

    settings.get_by_label("Fetch missing covers").click();
    settings.run_steps(2);
    let cards = host.get::<dyn CardSource>().unwrap();
    wait_until(|| {
        tab.step();
        let textures = tab.ctx.tex_manager();
        textures.read().allocated().any(|(_, texture)| texture.size == [20, 30])
    });
    assert!(cards.cards().unwrap()[0].rows[0].image.is_some());
    assert_eq!(server.requests(""), ["/kite"]);
    let released_name = format!("covers/{}.jpg", crate::text::sha256_hex(&server.url("/kite")));
    assert!(host.data_dir().join(released_name).exists());
}

const SEARCH_SETTING: &str = "Also search Steam for covers by title";
const EVERYTHING: FetchSettings = FetchSettings { is_on: true, searches_titles: true };

/// A Steam whose every search finds all of `titles`. The cover of the nth is n pixels wide.
fn steam_with(titles: &[&str]) -> Server {
    let server = Server::new();
    let mut found = Vec::new();
    let mut items = Vec::new();
    for (appid, title) in (1..).zip(titles) {
        found.push(json!({"type": "app", "name": title, "id": appid}));
        let format = format!("steam/apps/{appid}/${{FILENAME}}?t=1");
        let assets =
            json!({"asset_url_format": format, "library_capsule": "0a/library_capsule.jpg"});
        items.push(json!({"id": appid, "assets": assets}));
        server
            .on(&format!("/apps/{appid}/0a/library_capsule.jpg"), Reply::new(200, png(appid, 30)));
    }
    server.on("/storesearch/", Reply::json(json!({"total": found.len(), "items": found})));
    server.on("/GetItems/", Reply::json(json!({"response": {"store_items": items}})));
    server
}

fn host_fetching_from(server: &Server, settings: FetchSettings) -> (TempHome, TestHost) {
    let (home, host) = host_with(&[]);
    let hub = host.get::<Hub>().unwrap();
    hub.fetch_from(&server.url(""));
    hub.set_fetching(settings).unwrap();
    (home, host)
}

fn game(title: &str, cover_url: Option<&str>) -> (SourceGame, GameDetails) {
    let mut details = GameDetails::default();
    details.cover_url = cover_url.map(String::from);
    (SourceGame { id: title.into(), title: title.into(), ..Default::default() }, details)
}

fn open_tab(host: &TestHost) -> TabHarness {
    let mut tab = host.tab();
    wait_for(&mut tab, "Scan complete");
    tab.run_steps(3);
    tab
}

/// Covers that arrive keep asking for frames, so this runs a fixed number of them.
fn click(tab: &mut TabHarness, label: &str) {
    tab.get_by_label(label).click();
    tab.run_steps(4);
}

fn wait_for_texture(tab: &mut TabHarness, size: [usize; 2]) {
    wait_until(|| {
        tab.step();
        tab.ctx.tex_manager().read().allocated().any(|(_, texture)| texture.size == size)
    });
}

fn pick(tab: &mut TabHarness, label: &str) {
    wait_until(|| {
        tab.step();
        tab.query_by_label(label).is_some_and(|tile| !tile.accesskit_node().is_disabled())
    });
    tab.run_steps(2);
    click(tab, label);
}

#[test]
fn a_cover_is_found_only_for_a_title_that_exactly_one_game_has() {
    let server = steam_with(&["Kite 2", "KITE™", "Moth", "Moth", "Wasp Deluxe", "Wren"]);
    let (_home, host) = host_fetching_from(&server, EVERYTHING);
    for title in ["Kite", "Moth", "Wasp"] {
        run(&host, &["add", title]).unwrap();
    }
    FakeSource::add_to(&host, Trust::Trusted, vec![game("Wren", Some(&server.url("/absent")))]);
    let mut tab = open_tab(&host);
    wait_for_texture(&mut tab, [2, 30]);
    wait_for_texture(&mut tab, [6, 30]);
    let fetcher = host.get::<Hub>().unwrap().fetcher().unwrap();
    wait_until(|| {
        tab.step();
        fetcher.titles.is_unavailable("Moth") && fetcher.titles.is_unavailable("Wasp")
    });
    assert_eq!(server.requests("/storesearch/").len(), 4);
    assert_eq!(server.requests("library_capsule").len(), 2);
    let games = host.get::<Hub>().unwrap().library().unwrap().snapshot().games.clone();
    let on_home: Vec<_> = games.iter().map(|game| fetcher.shared_file(game).is_some()).collect();
    assert_eq!(on_home, [true, false, false, true]);
}

#[test]
fn the_released_setting_does_not_send_titles() {
    let server = steam_with(&["Kite"]);
    server.on("/moth", Reply::new(200, png(20, 30)));
    let (_home, host) = host_with(&[]);
    host.get::<dyn Storage>().unwrap().set("fetch_covers", true.into()).unwrap();
    host.get::<Hub>().unwrap().fetch_from(&server.url(""));
    let games = vec![game("Kite", None), game("Moth", Some(&server.url("/moth")))];
    FakeSource::add_to(&host, Trust::Trusted, games);
    let mut tab = open_tab(&host);
    wait_for_texture(&mut tab, [20, 30]);
    click(&mut tab, "Change cover");
    tab.get_by_label_contains("turn on searching by title");
    click(&mut tab, "Cancel");
    assert_eq!(server.requests(""), ["/moth"]);

    let mut settings = host.tab::<GamesSettings>();
    wait_for(&mut settings, SEARCH_SETTING);
    settings.get_by_label(SEARCH_SETTING).click();
    settings.run_steps(2);
    wait_for_texture(&mut tab, [1, 30]);
}

#[test]
fn nothing_is_sent_for_a_sandboxed_sources_game() {
    let server = steam_with(&["Kite", "Moth"]);
    let (_home, host) = host_fetching_from(&server, EVERYTHING);
    FakeSource::add_to(&host, Trust::Sandboxed, vec![game("Kite", Some(&server.url("/Kite")))]);
    run(&host, &["list"]).unwrap();
    run(&host, &["add", "Moth"]).unwrap();
    let mut tab = open_tab(&host);
    click(&mut tab, "Change cover");
    tab.get_by_label_contains("no cover is fetched for it");
    click(&mut tab, "Cancel");
    wait_for_texture(&mut tab, [2, 30]);
    assert_eq!(server.requests("Kite"), [""; 0]);
}

#[test]
fn the_user_picks_a_libretro_picture_a_search_result_or_a_file() {
    let server = steam_with(&["Kite Racer"]);
    server.on("/NES/Named_Boxarts/Kite.png", Reply::new(200, png(20, 30)));
    server.on("/NES/Named_Titles/Kite.png", Reply::new(200, png(32, 24)));
    let (home, host) = host_fetching_from(&server, EVERYTHING);
    let link = server.url("/NES/Named_Boxarts/Kite.png");
    FakeSource::add_to(&host, Trust::Trusted, vec![game("Kite", Some(&link))]);
    let mut tab = open_tab(&host);
    let library = host.get::<Hub>().unwrap().library().unwrap();
    let cover = || library.snapshot().games[0].edits.cover.clone();

    click(&mut tab, "Change cover");
    pick(&mut tab, "Use Title screen");
    let title_screen = cover().unwrap();
    assert!(title_screen.starts_with(host.data_dir().join("chosen-covers")));

    click(&mut tab, "Change cover");
    tab.event(egui::Event::Text(" & co".into()));
    tab.step();
    click(&mut tab, "Search Steam");
    wait_until(|| !server.requests("%26").is_empty());
    pick(&mut tab, "Use Kite Racer");
    assert_ne!(cover(), Some(title_screen));

    let file = home.write("mine.png", png(4, 6));
    host.answer_dialog(&file);
    click(&mut tab, "Change cover");
    click(&mut tab, "Choose a file");
    wait_for_texture(&mut tab, [4, 6]);
    assert_eq!(cover(), Some(file));
    click(&mut tab, "Change cover");
    pick(&mut tab, "Use the automatic cover");
    assert_eq!(cover(), None);
}

#[test]
fn a_menu_entrys_svg_icon_is_shown_and_reaches_home_as_a_png() {
    let (home, host) = host_with(&[]);
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 4"><circle r="4"/></svg>"#;
    let icon = home.write(".local/share/icons/hicolor/scalable/apps/org.kite.Kite.svg", svg);
    home.menu_entry("kite", "Kite", "kite", "Icon=org.kite.Kite");
    home.scan();
    assert_eq!(home.game("Kite").cover.as_ref(), Some(&icon));

    run(&host, &["add", "Kite", "--cover", icon.to_str().unwrap()]).unwrap();
    wait_for_texture(&mut open_tab(&host), [200, 100]);
    let cards = host.get::<dyn CardSource>().unwrap().cards().unwrap();
    let image = cards.into_iter().flat_map(|card| card.rows).find_map(|row| row.image);
    assert!(std::fs::read(image.unwrap()).unwrap().starts_with(b"\x89PNG"));
}
