//! The tab, driven by label and by key.

use super::host::{host_with, run};
use crate::ui::{GamesSettings, GamesTab};
use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::NodeT as _;
use std::sync::Arc;
use tab_contracts::{GameSource, ScanRequest, SourceGame, SourceScan};
use tab_sdk::compose::{Batch, PartDef};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

type Games = Harness<'static, GamesTab>;

fn open(host: &TestHost) -> Games {
    let mut tab = host.tab::<GamesTab>();
    wait_for(&mut tab, "Scan complete");
    tab.run();
    tab
}

fn titles(tab: &Games, only_selected: bool) -> Vec<String> {
    let games = tab.query_all_by_role(Role::ListBoxOption).map(|game| game.accesskit_node());
    games
        .filter(|game| !only_selected || game.is_selected() == Some(true))
        .filter_map(|game| game.label())
        .collect()
}

fn shown(tab: &Games) -> Vec<String> {
    titles(tab, false)
}

fn selected(tab: &Games) -> String {
    titles(tab, true).concat()
}

fn click(tab: &mut Games, label: &str) {
    tab.get_by_label(label).click();
    tab.run();
}

fn press(tab: &mut Games, modifiers: Modifiers, key: Key) {
    tab.key_press_modifiers(modifiers, key);
    tab.run();
}

fn key(tab: &mut Games, key: Key) {
    press(tab, Modifiers::NONE, key);
}

fn write(tab: &mut Games, text: &str) {
    tab.event(egui::Event::Text(text.into()));
    tab.run();
}

#[test]
fn an_empty_library_says_where_it_looked_and_takes_a_game() {
    let (_home, host) = host_with(&[]);
    let mut tab = open(&host);
    tab.get_by_label_contains("debian-installation");
    click(&mut tab, "Add game");
    key(&mut tab, Key::Enter);
    tab.get_by_label_contains("The title is empty");
    write(&mut tab, "Kite");
    key(&mut tab, Key::Enter);
    assert_eq!(shown(&tab), ["Kite"]);
    click(&mut tab, "Undo");
    tab.get_by_label("No games found");
}

#[test]
fn the_keyboard_searches_selects_edits_hides_and_undoes() {
    let (_home, host) = host_with(&["Café Kite", "Kite Racer", "Moth"]);
    let mut tab = open(&host);
    write(&mut tab, "kite");
    assert_eq!(shown(&tab), ["Café Kite", "Kite Racer"]);
    key(&mut tab, Key::ArrowDown);
    key(&mut tab, Key::ArrowRight);
    assert_eq!(selected(&tab), "Kite Racer");

    key(&mut tab, Key::F2);
    write(&mut tab, " DX");
    key(&mut tab, Key::Enter);
    assert_eq!(selected(&tab), "Kite Racer DX");
    key(&mut tab, Key::Delete);
    assert_eq!(shown(&tab), ["Café Kite"]);
    for _ in 0..2 {
        press(&mut tab, Modifiers::COMMAND, Key::Z);
    }
    key(&mut tab, Key::Escape);
    assert_eq!(shown(&tab), ["Café Kite", "Kite Racer", "Moth"]);
    assert_eq!(selected(&tab), "Kite Racer");
    assert_eq!(host.record().notifications, []);
}

#[test]
fn filters_and_headers_rearrange_the_table() {
    let (home, host) = host_with(&["Kite", "Moth"]);
    home.steam_minutes(1, 2, 75);
    run(&host, &["add", "Boxed", "--tag", "shelf"]).unwrap();
    let mut tab = open(&host);
    click(&mut tab, "Table");
    click(&mut tab, "Sort by Play time");
    assert_eq!(shown(&tab), ["Moth", "Boxed", "Kite"]);
    click(&mut tab, "Installed only");
    assert_eq!(shown(&tab), ["Moth", "Kite"]);
    click(&mut tab, "Add to favourites");
    click(&mut tab, "Favourites only");
    assert_eq!(shown(&tab), ["Moth"]);
    click(&mut tab, "Tag filter");
    click(&mut tab, "shelf");
    click(&mut tab, "Clear search and filters");
    assert_eq!(shown(&tab).len(), 3);
}

#[test]
fn games_are_merged_and_split() {
    let (_home, host) = host_with(&["Kite Racer"]);
    run(&host, &["add", "Racer GOTY"]).unwrap();
    let mut tab = open(&host);
    tab.get_by_role_and_label(Role::ListBoxOption, "Kite Racer").click();
    tab.run();
    press(&mut tab, Modifiers::COMMAND, Key::M);
    key(&mut tab, Key::Enter);
    assert_eq!(shown(&tab), ["Kite Racer"]);
    click(&mut tab, "Split off Added by hand");
    assert_eq!(shown(&tab), ["Kite Racer", "Racer GOTY"]);
}

#[test]
fn a_link_shows_its_game_however_far_down_and_whatever_the_search() {
    let titles: Vec<_> = (1..=200).map(|number| format!("Game {number}")).collect();
    let (_home, host) = host_with(&titles.iter().map(|title| &**title).collect::<Vec<_>>());
    let mut tab = open(&host);
    assert!(shown(&tab).len() < 30);
    write(&mut tab, "nothing");
    tab.state_mut().navigate("180");
    tab.run();
    assert_eq!(selected(&tab), "Game 180");
    key(&mut tab, Key::End);
    assert_eq!(selected(&tab), "Game 200");
}

#[test]
fn a_failed_launch_is_reported() {
    let (home, host) = host_with(&[]);
    run(&host, &["add", "Kite", home.path("absent").to_str().unwrap()]).unwrap();
    let mut tab = open(&host);
    key(&mut tab, Key::Enter);
    let mut tries = 0..6_000;
    while host.record().notifications.is_empty() && tries.next().is_some() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(host.record().notifications[0].body.contains("absent was not found"));
}

#[test]
fn a_source_may_arrive_and_leave_while_the_tab_is_open() {
    struct Shop;
    impl GameSource for Shop {
        fn scan(&self, _: ScanRequest) -> Result<SourceScan> {
            let game = SourceGame {
                id: "1".into(),
                title: "Moth".into(),
                installed: true,
                ..Default::default()
            };
            Ok(SourceScan { games: vec![game], ..Default::default() })
        }
    }
    let (_home, host) = host_with(&[]);
    let mut tab = open(&host);
    let shop = PartDef::value("shop", Arc::new(Shop) as Arc<dyn GameSource>);
    host.container().apply(Batch::new().add_part(shop)).unwrap();
    wait_for(&mut tab, "Moth");
    host.container().apply(Batch::new().remove_part("shop")).unwrap();
    wait_for(&mut tab, "Unavailable");
    assert_eq!(shown(&tab), ["Moth"]);
}

#[test]
fn a_library_that_cannot_be_opened_says_so_and_can_be_retried() {
    let (_home, host) = host_with(&["Kite"]);
    let database = host.data_dir().join("library.db");
    std::fs::write(&database, "this was once a database").unwrap();
    let mut tab = host.tab::<GamesTab>();
    wait_for(&mut tab, "library.db cannot be opened");
    std::fs::remove_file(database).unwrap();
    tab.get_by_label("Try again").click();
    wait_for(&mut tab, "Kite");
}

#[test]
fn a_folder_named_in_settings_is_scanned() {
    let (home, host) = host_with(&[]);
    home.manifest("portable", 10, "Carried");
    let (mut tab, mut settings) = (open(&host), host.tab::<GamesSettings>());
    wait_for(&mut settings, "Browse");
    host.answer_dialog(home.path("portable"));
    settings.get_by_label("Browse").click();
    wait_for(&mut settings, "Stop scanning");
    wait_for(&mut tab, "Carried");
    settings.get_by_label_contains("Stop scanning").click();
    settings.run_steps(2);
    wait_for(&mut tab, "No games found");
}
