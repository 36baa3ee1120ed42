//! Driving the tab by label and by key.

use crate::ui::GamesTab;
use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::NodeT as _;
use std::time::{Duration, Instant};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

pub type Games = Harness<'static, GamesTab>;

pub fn open(host: &TestHost) -> Games {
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

pub fn shown(tab: &Games) -> Vec<String> {
    titles(tab, false)
}

pub fn selected(tab: &Games) -> String {
    titles(tab, true).concat()
}

pub fn click(tab: &mut Games, label: &str) {
    tab.get_by_label(label).click();
    tab.run();
}

pub fn press(tab: &mut Games, modifiers: Modifiers, key: Key) {
    tab.key_press_modifiers(modifiers, key);
    tab.run();
}

pub fn key(tab: &mut Games, key: Key) {
    press(tab, Modifiers::NONE, key);
}

pub fn write(tab: &mut Games, text: &str) {
    tab.event(egui::Event::Text(text.into()));
    tab.run();
}

/// For work on other threads. It panics after a minute.
#[track_caller]
pub fn until(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}
