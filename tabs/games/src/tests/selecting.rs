//! Selecting several games, changing them at once, and undoing that.

use super::driver::{TabHarness, click, click_button, key, open, press, selected, shown, write};
use super::host::{host_with, listed, run};
use egui::{Key, Modifiers, Role};
use serde_json::json;
use tab_sdk::prelude::*;
use tab_sdk::testing::Queryable as _;

const TITLES: [&str; 4] = ["A", "B", "C", "D"];

fn click_game(tab: &mut TabHarness, modifiers: Modifiers, title: &str) {
    tab.get_by_role_and_label(Role::ListBoxOption, title).click_modifiers(modifiers);
    tab.run();
}

#[test]
fn several_games_are_starred_and_hidden_in_one_step_each() {
    for layout in ["Cover grid", "Table"] {
        let (_home, host) = host_with(&TITLES);
        let mut tab = open(&host);
        click(&mut tab, layout);
        click_game(&mut tab, Modifiers::SHIFT, "C");
        click_game(&mut tab, Modifiers::COMMAND, "B");
        assert_eq!(selected(&tab), "AC");
        press(&mut tab, Modifiers::COMMAND, Key::D);
        assert_eq!(listed(&host, "favourite"), json!([true, false, true, false]));
        key(&mut tab, Key::Delete);
        assert_eq!(shown(&tab), ["B", "D"]);
        assert_eq!(selected(&tab), "B");
        tab.get_by_label("Hid 2 games");

        press(&mut tab, Modifiers::COMMAND, Key::Z);
        tab.get_by_label("Undone: Hid 2 games");
        assert_eq!(selected(&tab), "AC");
        click(&mut tab, "Undo");
        tab.get_by_label("Undone: Starred 2 games");
        assert_eq!(listed(&host, "favourite"), json!([false, false, false, false]));
        assert!(tab.query_by_label("Undo").is_none());
    }
}

#[test]
fn a_selection_outlasts_changes_to_the_library_but_not_a_new_search() {
    let (_home, host) = host_with(&["Kite 1", "Kite 2", "Moth"]);
    let mut tab = open(&host);
    write(&mut tab, "kite");
    key(&mut tab, Key::Enter);
    press(&mut tab, Modifiers::COMMAND, Key::A);
    run(&host, &["add", "Kite 0"]).unwrap();
    tab.run();
    assert_eq!(selected(&tab), "Kite 1Kite 2");
    key(&mut tab, Key::Escape);
    assert_eq!((&*selected(&tab), shown(&tab).len()), ("Kite 1", 3));

    press(&mut tab, Modifiers::COMMAND, Key::A);
    write(&mut tab, "moth");
    press(&mut tab, Modifiers::COMMAND, Key::D);
    assert_eq!(listed(&host, "favourite"), json!([false, false, false, true]));
}

#[test]
fn escape_ends_a_selection_after_a_click_and_after_a_dialog() {
    let (_home, host) = host_with(&TITLES);
    let mut tab = open(&host);
    click_game(&mut tab, Modifiers::SHIFT, "B");
    key(&mut tab, Key::Escape);
    assert_eq!(selected(&tab), "B");
    click_game(&mut tab, Modifiers::SHIFT, "D");
    click(&mut tab, "Edit tags");
    click(&mut tab, "Cancel");
    assert_eq!(selected(&tab), "BCD");
    key(&mut tab, Key::Escape);
    assert_eq!(selected(&tab), "D");
}

#[test]
fn tags_are_added_to_and_taken_from_several_games() {
    let (_home, host) = host_with(&TITLES);
    run(&host, &["edit", "A", "--tag", "old", "--tag", "mine"]).unwrap();
    run(&host, &["edit", "D", "--tag", "old", "--tag", "Calm"]).unwrap();
    let before = listed(&host, "tags");
    let mut tab = open(&host);
    press(&mut tab, Modifiers::SHIFT, Key::ArrowRight);
    press(&mut tab, Modifiers::COMMAND, Key::T);
    write(&mut tab, "calm, new");
    click(&mut tab, "old");
    click(&mut tab, "old");
    click(&mut tab, "Apply");
    assert_eq!(
        listed(&host, "tags"),
        json!([["mine", "Calm", "new"], ["Calm", "new"], [], ["old", "Calm"]])
    );
    press(&mut tab, Modifiers::COMMAND, Key::Z);
    assert_eq!(listed(&host, "tags"), before);
}

#[test]
fn the_pane_and_the_context_menu_set_the_completion_of_all_selected_games() {
    let (_home, host) = host_with(&TITLES);
    let mut tab = open(&host);
    click_game(&mut tab, Modifiers::SHIFT, "C");
    click(&mut tab, "Completion status");
    click_button(&mut tab, "Beaten");
    assert_eq!(listed(&host, "completion"), json!(["beaten", "beaten", "beaten", null]));

    click_game(&mut tab, Modifiers::COMMAND, "A");
    tab.get_by_role_and_label(Role::ListBoxOption, "B").click_secondary();
    tab.run();
    click_button(&mut tab, "Set completion");
    click_button(&mut tab, "On hold");
    assert_eq!(listed(&host, "completion"), json!(["beaten", "on_hold", "on_hold", null]));
    tab.get_by_label("Marked 2 games as “On hold”");
}
