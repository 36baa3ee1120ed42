//! The tab, driven by label and by key.

use super::driver::{click, key, open, press, selected, shown, write};
use super::host::{host_with, run};
use super::steam_files::{KeyFormat, detailed_appinfo};
use super::temp_home::STEAM;
use super::wait::wait_until;
use crate::ui::{GamesSettings, GamesTab};
use egui::{Key, Modifiers, Role};
use std::sync::Arc;
use tab_contracts::{CardSource, GameSource, ScanRequest, SourceGame, SourceScan};
use tab_sdk::compose::{Batch, PartDef};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Queryable as _, wait_for};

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
    // Run a fixed number of frames, because covers that finish loading keep requesting repaints.
    tab.run_steps(4);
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
    wait_until(|| !host.record().notifications.is_empty());
    assert!(host.record().notifications[0].body.contains("absent was not found"));
}

#[test]
fn a_source_may_arrive_and_leave_while_the_tab_is_open() {
    struct FakeSource;
    impl GameSource for FakeSource {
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
    let source = PartDef::value("shop", Arc::new(FakeSource) as Arc<dyn GameSource>);
    host.container().apply(Batch::new().add_part(source)).unwrap();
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
    wait_for(&mut tab, "library.db is damaged");
    std::fs::remove_file(database).unwrap();
    tab.get_by_label("Try again").click();
    wait_for(&mut tab, "Kite");
}

#[test]
fn an_emptied_library_comes_back_from_its_backup() {
    let (_home, host) = host_with(&[]);
    let store = crate::store::Store::open(host.data_dir()).unwrap();
    let earlier = crate::library::Library::open(host.data_dir(), |_| {}).unwrap();
    earlier.add(&crate::library::GameDraft { title: "Kite".into(), ..Default::default() }).unwrap();
    store.back_up_daily(host.data_dir(), 1).unwrap();
    drop((earlier, store));
    std::fs::write(host.data_dir().join("library.db"), "").unwrap();
    let mut tab = host.tab::<GamesTab>();
    wait_for(&mut tab, "Restore the backup");
    tab.run_steps(3);
    tab.get_by_label("Restore the backup").click();
    wait_for(&mut tab, "Kite");
}

#[test]
fn a_folder_named_in_settings_is_scanned() {
    let (home, host) = host_with(&[]);
    home.manifest("portable", 10, "Carried");
    let mut tab = open(&host);
    let mut settings = host.tab::<GamesSettings>();
    wait_for(&mut settings, "Browse");
    host.answer_dialog(home.path("portable"));
    settings.get_by_label("Browse").click();
    wait_for(&mut settings, "Stop scanning");
    wait_for(&mut tab, "Carried");
    settings.get_by_label_contains("Stop scanning").click();
    settings.run_steps(2);
    wait_for(&mut tab, "No games found");
}

#[test]
fn details_are_shown_filtered_and_sorted_by() {
    let (home, host) = host_with(&[]);
    let app = |appid: u32| {
        let studio =
            serde_json::json!({"0": {"type": "developer", "name": format!("Studio {appid:02}")}});
        let common = serde_json::json!({"type": "Game", "name": format!("Game {appid}"), "associations": studio, "genres": {"0": appid % 2 + 1}, "steam_release_date": appid * 40_000_000});
        (appid, common)
    };
    home.write(
        format!("{STEAM}/appcache/appinfo.vdf"),
        detailed_appinfo(&(1..=20).map(app).collect::<Vec<_>>(), KeyFormat::Table),
    );
    home.steam_usage(&(1..=20).map(|appid| (appid, 5, 0)).collect::<Vec<_>>());
    home.steam_collections(
        1,
        &[serde_json::json!({"id": "a", "name": "Calm", "added": [2, 3, 4]})],
    );
    let mut tab = open(&host);
    tab.get_by_label("Studio 01");
    tab.get_by_label_contains("never played may be missing");
    for label in ["Collection filter", "Calm", "More filters", "Genre filter"] {
        click(&mut tab, label);
    }
    tab.get_by_role_and_label(Role::Button, "Action").click();
    tab.run();
    assert_eq!(shown(&tab), ["Game 2", "Game 4"]);
    click(&mut tab, "Sort order");
    tab.get_by_role_and_label(Role::Button, "Developer").click();
    tab.run();
    click(&mut tab, "Reverse the order");
    assert_eq!(shown(&tab), ["Game 4", "Game 2"]);
    click(&mut tab, "Developer filter");
    write(&mut tab, "io 02");
    key(&mut tab, Key::Enter);
    assert_eq!(shown(&tab), ["Game 2"]);
    click(&mut tab, "More filters");
    assert_eq!(shown(&tab).len(), 3);
}

#[test]
fn time_played_is_plotted_by_week_here_and_on_home() {
    let (home, host) = host_with(&["Kite"]);
    let now = crate::clock::now();
    for (minutes, date) in [(10, now - 9 * 86_400), (100, now)] {
        home.steam_usage(&[(1, minutes, date)]);
        run(&host, &["list"]).unwrap();
    }
    let tab = open(&host);
    tab.get_by_label("1 h 30 min in 12 weeks");
    assert_eq!(tab.get_all_by_label_contains("Week of").count(), 12);
    let card = host.get::<dyn CardSource>().unwrap().cards().unwrap().pop().unwrap();
    assert_eq!(
        (&*card.title, card.bars.iter().map(|bar| bar.value).sum()),
        ("Time played", 5400.0)
    );
}
