//! The completion status, the user's own genre and year, and a game's folder.

use super::driver::{click, click_button, key, open, shown, write};
use super::host::{FakeSource, Trust, host_with, listed, run};
use egui::{Key, Role};
use serde_json::json;
use tab_contracts::{GameDetails, Launch, SourceGame};
use tab_sdk::prelude::*;
use tab_sdk::testing::Queryable as _;

fn kite(genre: &str, year: i16) -> Vec<(SourceGame, GameDetails)> {
    let mut details = GameDetails::default();
    details.genres = vec![genre.into()];
    details.release_year = Some(year);
    vec![(SourceGame { id: "1".into(), title: "Kite".into(), ..Default::default() }, details)]
}

#[test]
fn games_are_filtered_and_sorted_by_completion() {
    let (_home, host) = host_with(&["A", "B", "C"]);
    run(&host, &["edit", "B", "--completion", "completed"]).unwrap();
    run(&host, &["edit", "C", "--completion", "Plan to play"]).unwrap();
    let refused = run(&host, &["edit", "A", "--completion", "done"]).unwrap();
    assert!(refused.stderr.contains("on_hold"), "{}", refused.stderr);
    let mut tab = open(&host);
    click(&mut tab, "Sort order");
    click_button(&mut tab, "Completion");
    assert_eq!(shown(&tab), ["C", "B", "A"]);
    click(&mut tab, "Reverse the order");
    assert_eq!(shown(&tab), ["B", "C", "A"]);
    for label in ["More filters", "Completion filter", "Not set"] {
        click(&mut tab, label);
    }
    assert_eq!(shown(&tab), ["A"]);
    run(&host, &["edit", "B", "--completion", ""]).unwrap();
    tab.run();
    assert_eq!(shown(&tab), ["A", "B"]);
}

#[test]
fn the_users_genre_and_year_hold_over_scans_until_they_are_reset() {
    let (_home, host) = host_with(&[]);
    let source = FakeSource::add_to(&host, Trust::Trusted, kite("Action", 2001));
    let values = || json!([listed(&host, "genres")[0], listed(&host, "release_year")[0]]);
    run(&host, &["edit", "Kite", "--genre", "Puzzle", "--genre", "action", "--year", "2001"])
        .unwrap();
    *source.0.lock() = kite("Racing", 2020);
    run(&host, &["edit", "Kite", "--tag", "calm"]).unwrap();
    assert_eq!(values(), json!([["Puzzle", "Action"], 2001]));
    for year in ["98", "20011", "soon"] {
        let error = run(&host, &["edit", "Kite", "--year", year]).unwrap_err().to_string();
        assert!(error.contains("four digits"), "{error}");
    }
    run(&host, &["edit", "Kite", "--genre", ""]).unwrap();
    assert_eq!(values(), json!([["Racing"], 2001]));

    let mut tab = open(&host);
    key(&mut tab, Key::F2);
    click(&mut tab, "Reset to 2020");
    tab.get_by_role_and_label(Role::TextInput, "Genre").focus();
    tab.run();
    write(&mut tab, "Sports");
    tab.get_by_role_and_label(Role::ComboBox, "Completion").click();
    tab.run();
    click_button(&mut tab, "Playing");
    click(&mut tab, "Save");
    assert_eq!(values(), json!([["Sports"], 2020]));
    assert_eq!(listed(&host, "completion"), json!(["playing"]));
}

#[test]
fn a_merge_keeps_the_completion_genre_and_year_of_either_game() {
    let (_home, host) = host_with(&["Kite"]);
    run(&host, &["add", "Moth", "--completion", "beaten", "--genre", "RPG", "--year", "1998"])
        .unwrap();
    run(&host, &["edit", "Kite", "--year", "1997"]).unwrap();
    run(&host, &["merge", "Kite", "Moth"]).unwrap();
    let values = ["completion", "genres", "release_year"].map(|field| listed(&host, field));
    assert_eq!(values, [json!(["beaten"]), json!([["RPG"]]), json!([1997])]);
}

#[test]
fn only_a_trusted_source_names_the_folder_to_open() {
    for (trust, is_offered) in [(Trust::Trusted, true), (Trust::Sandboxed, false)] {
        let (home, host) = host_with(&[]);
        let mut games = kite("Action", 2001);
        games[0].0.installed = true;
        games[0].0.folder = Some(home.path(""));
        FakeSource::add_to(&host, trust, games);
        assert_eq!(open(&host).query_by_label("Open folder").is_some(), is_offered);
    }
}

#[test]
fn a_game_with_no_folder_has_that_of_its_rom() {
    let (home, host) = host_with(&[]);
    let mut games = kite("Action", 2001);
    let rom = home.write("roms/kite.gb", "");
    games[0].0.installed = true;
    games[0].0.launch =
        Some(Launch::Launcher { command: vec!["emulator".into(), rom.to_str().unwrap().into()] });
    FakeSource::add_to(&host, Trust::Trusted, games);
    run(&host, &["list"]).unwrap();
    let snapshot = host.get::<crate::parts::Hub>().unwrap().library().unwrap().snapshot();
    assert_eq!(snapshot.games[0].folder(), rom.parent());
}

#[test]
fn a_file_is_never_passed_to_the_file_manager() {
    let (home, _host) = host_with(&[]);
    for path in [home.write("run.sh", ""), home.path("absent")] {
        assert!(crate::platform::open_folder(&path).unwrap_err().contains("is missing"));
    }
}

#[test]
fn the_cover_size_changes_by_key() {
    let (_home, host) = host_with(&["Kite"]);
    let mut tab = open(&host);
    let tile =
        |tab: &super::driver::TabHarness| tab.get_by_role(Role::ListBoxOption).rect().width();
    let before = tile(&tab);
    tab.get_by_role_and_label(Role::Slider, "Cover size").focus();
    tab.run();
    for _ in 0..5 {
        key(&mut tab, Key::ArrowRight);
    }
    assert!(tile(&tab) >= 208.0 && before < 208.0);
}
