//! Drives the tab by accessibility label and by key.

use crate::ui::GamesTab;
use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::NodeT as _;
use tab_sdk::prelude::*;
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

/// The Games tab in a test harness.
pub type TabHarness = Harness<'static, GamesTab>;

pub fn open(host: &TestHost) -> TabHarness {
    let mut tab = host.tab::<GamesTab>();
    wait_for(&mut tab, "Scan complete");
    tab.run();
    tab
}

/// The titles of the games on screen.
pub fn shown(tab: &TabHarness) -> Vec<String> {
    let games = tab.query_all_by_role(Role::ListBoxOption).map(|game| game.accesskit_node());
    games.filter_map(|game| game.label()).collect()
}

/// The title of the selected game.
pub fn selected(tab: &TabHarness) -> String {
    let games = tab.query_all_by_role(Role::ListBoxOption).map(|game| game.accesskit_node());
    games.filter(|game| game.is_selected() == Some(true)).filter_map(|game| game.label()).collect()
}

pub fn click(tab: &mut TabHarness, label: &str) {
    tab.get_by_label(label).click();
    tab.run();
}

pub fn press(tab: &mut TabHarness, modifiers: Modifiers, key: Key) {
    tab.key_press_modifiers(modifiers, key);
    tab.run();
}

pub fn key(tab: &mut TabHarness, key: Key) {
    press(tab, Modifiers::NONE, key);
}

pub fn write(tab: &mut TabHarness, text: &str) {
    tab.event(egui::Event::Text(text.into()));
    tab.run();
}

/// Clicks a button whose label other widgets may have too.
pub fn click_button(tab: &mut TabHarness, label: &str) {
    tab.get_all_by_role_and_label(Role::Button, label).last().unwrap().click();
    tab.run();
}
