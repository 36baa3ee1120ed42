//! Measures the tab's frame times, in one process and without a helper.

use crate::fixtures::{host, median, title};
use std::time::Instant;
use tab_contracts::{ControllerSupport, DetailedScan, GameDetails, SourceGame};
use tab_games::bench::GamesTab;
use tab_sdk::egui::{self, Event, Key};
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

const FRAMES: usize = 400;

pub fn open_tab(games: usize) -> (TestHost, Harness<'static, GamesTab>) {
    let game = |index: usize| SourceGame {
        id: index.to_string(),
        title: title(index),
        installed: true,
        playtime_minutes: Some(index as u64 % 500),
        ..Default::default()
    };
    let details = |index: usize| {
        let mut details = GameDetails::default();
        details.collections = vec![format!("Shelf {}", index % 3)];
        details.genres = vec![format!("Genre {}", index % 7), "Indie".into()];
        details.developers = vec![format!("Studio {:04}", index % 10_000)];
        details.release_year = Some(2020 + (index % 5) as i16);
        details.controller = ControllerSupport::Full;
        details.cover_url = Some(format!("http://127.0.0.1:1/{index}"));
        (index.to_string(), details)
    };
    let host = host(move |_, _| {
        let mut found = DetailedScan::default();
        found.scan.games = (0..games).map(game).collect();
        found.details = (0..games).map(details).collect();
        found
    });
    let mut tab = host.tab::<GamesTab>();
    tab.set_size(egui::vec2(1280.0, 800.0));
    wait_for(&mut tab, "Scan complete");
    (host, tab)
}

/// Runs one frame and returns its milliseconds, from input to meshes, including the accessibility
/// tree.
fn frame(tab: &mut Harness<'_, GamesTab>, events: impl IntoIterator<Item = Event>) -> f64 {
    tab.input_mut().events.extend(events);
    let start = Instant::now();
    tab.step();
    std::hint::black_box(tab.ctx.tessellate(tab.output().shapes.clone(), 1.0));
    start.elapsed().as_secs_f64() * 1000.0
}

fn select_all(tab: &mut Harness<'_, GamesTab>) {
    tab.get_by_label("Game list").focus();
    tab.run_steps(2);
    tab.key_press(Key::Home);
    tab.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
    tab.run_steps(3);
    assert!(tab.query_all_by_label_contains("games selected").count() > 0);
}

/// The median frame time of each tab while scrolling. Their frames are interleaved, so that other
/// load on the machine affects them equally.
pub fn scrolling(tabs: &mut [Harness<'_, GamesTab>], layout: &str, selects_all: bool) -> [f64; 2] {
    for tab in &mut *tabs {
        tab.get_by_label(layout).click();
        tab.run_steps(3);
        if selects_all {
            select_all(tab);
        }
        frame(tab, [Event::PointerMoved(egui::pos2(400.0, 400.0))]);
    }
    let shown = |tab: &Harness<'_, GamesTab>| {
        tab.get_all_by_role(egui::Role::ListBoxOption).next().map(|game| format!("{game:?}"))
    };
    let before = shown(&tabs[1]);
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..FRAMES {
        for (tab, times) in tabs.iter_mut().zip(&mut times) {
            let wheel = Event::MouseWheel {
                unit: egui::MouseWheelUnit::Point,
                delta: egui::vec2(0.0, -24.0),
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
                modifiers: Default::default(),
            };
            times.push(frame(tab, [wheel]));
        }
    }
    assert_ne!(shown(&tabs[1]), before, "the games did not scroll");
    times.map(median)
}

/// The slowest keystroke of several searches: for words, initials, a numeral, a developer, a typo,
/// and text that no game has.
pub fn slowest_keystroke(tab: &mut Harness<'_, GamesTab>) -> f64 {
    let searches = ["e cafe night 12", "cn7", "night vii", "studio 0003", "nihgt12", "xylophone"];
    searches.into_iter().map(|search| slowest_keystroke_of(tab, search)).fold(0.0, f64::max)
}

/// Types a search and deletes it several times. Returns the median time of the slowest keystroke.
fn slowest_keystroke_of(tab: &mut Harness<'_, GamesTab>, search: &str) -> f64 {
    tab.get_by_label("Cover grid").click();
    tab.run_steps(2);
    let backspace = |pressed| Event::Key {
        key: Key::Backspace,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: Default::default(),
    };
    let mut times = vec![Vec::new(); 2 * search.len()];
    for _ in 0..5 {
        // The first letter also has to end the selection.
        select_all(tab);
        tab.get_by_label("Search games").focus();
        tab.run_steps(2);
        let (typing, deleting) = times.split_at_mut(search.len());
        for (letter, times) in search.chars().zip(typing) {
            times.push(frame(tab, [Event::Text(letter.into())]));
        }
        tab.get_by_label_contains("of 50,000 games");
        for times in deleting {
            times.push(frame(tab, [backspace(true), backspace(false)]));
        }
    }
    times.into_iter().map(median).fold(0.0, f64::max)
}

/// Sets and clears each filter and order several times. Returns the median time of the slowest
/// click.
pub fn slowest_click(tab: &mut Harness<'_, GamesTab>) -> f64 {
    let menus = [
        ("Collection filter", &["Shelf 1", "All collections"][..]),
        ("Completion filter", &["Not set", "Any completion"]),
        ("Genre filter", &["Indie", "All genres"]),
        ("Developer filter", &["Studio 0003", "All developers"]),
        ("Year filter", &["2021", "All years"]),
        ("Controller filter", &["Full support", "Any controls"]),
        (
            "Sort order",
            &[
                "Source",
                "Status",
                "Completion",
                "Play time",
                "Last played",
                "Added",
                "Genre",
                "Developer",
                "Released",
                "Controller",
                "Title",
            ],
        ),
    ];
    let mut clicks = vec!["More filters", "Installed only", "Installed only"];
    for (menu, choices) in menus {
        clicks.extend(choices.iter().flat_map(|choice| [menu, choice]));
    }
    clicks.push("More filters");
    let mut times = vec![Vec::new(); clicks.len()];
    for _ in 0..5 {
        for (label, times) in clicks.iter().zip(&mut times) {
            // A menu item comes after any other widget with the same label.
            let pos = tab.get_all_by_label(label).last().unwrap().rect().center();
            let button = |pressed| Event::PointerButton {
                pos,
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: Default::default(),
            };
            frame(tab, [Event::PointerMoved(pos)]);
            let frames =
                [frame(tab, [button(true), button(false)]), frame(tab, []), frame(tab, [])];
            times.push(frames.into_iter().fold(0.0, f64::max));
            if *label == "Studio 0003" {
                tab.get_by_label("5 of 50,000 games");
            }
        }
    }
    times.into_iter().map(median).fold(0.0, f64::max)
}
