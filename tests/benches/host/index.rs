//! Searching a large index, and the cost of a check that finds nothing new.

use crate::{headless::HeadlessApp, interleaved_medians, median, report};
use egui::{Event, Key};
use std::time::{Duration, Instant};
use tab_host::ids::PLUGINS_PAGE;
use tabshell_tests::{Scripted, TestIndex};

const PLUGINS: usize = 10_000;
const WORDS: [&str; 11] = [
    "notes", "games", "music", "weather", "calendar", "photos", "recipes", "budget", "maps",
    "timers", "feeds",
];

pub fn search_and_check() {
    let index = TestIndex::new("Large");
    index.publish(Scripted::service("seed", "test.seed", &[]).build(), &[]);
    index.rewrite(|index| {
        let seed = index["plugins"][0].clone();
        let plugin = |number: usize| {
            let words = Vec::from_iter((1..=20).map(|step| WORDS[number / step % WORDS.len()]));
            let mut plugin = seed.clone();
            plugin["id"] = format!("plugin-{number}").into();
            plugin["name"] = format!("{} {number}", words[0]).into();
            plugin["description"] = words.join(" ").into();
            plugin
        };
        index["plugins"] = (0..PLUGINS).map(plugin).collect();
    });
    let home = index.user();
    // The benchmark's app waits for a plugin's tab.
    home.put("blank", Scripted::tab("blank", serde_json::json!([])).build());
    home.lay_out(&[PLUGINS_PAGE.into(), "blank/Tab".into()]);
    let mut app = HeadlessApp::new(&home);
    let view = app.host.indexes().view().unwrap();
    let report_against_60_hz = |what: &str, time| {
        report(&format!("{what} / a 60 Hz frame"), time, Duration::from_secs(1) / 60, 1.0);
    };

    let times = ["", "e", "weather maps", "nothing matches"].map(|query| {
        let [time] = interleaved_medians(41, || {
            let start = Instant::now();
            std::hint::black_box(view.catalog.search(query));
            [start.elapsed()]
        });
        time
    });
    report_against_60_hz(
        &format!("the slowest search of {PLUGINS} plugins"),
        *times.iter().max().unwrap(),
    );

    app.click("Browse");
    app.click("Search plugins");
    let backspace = Event::Key {
        key: Key::Backspace,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Default::default(),
    };
    let typed = "weather maps".chars().map(|letter| Event::Text(letter.into()));
    let keys = Vec::from_iter(typed.chain(std::iter::repeat_n(backspace, 12)));
    let frames = keys.into_iter().map(|key| app.frame(Some(key), |_| ()));
    report_against_60_hz("  a frame of Browse, with a key press", median(frames.collect()));
    drop(app);

    index.server.take_traffic();
    home.ok(&["plugins", "update"]);
    let (requests, bytes) = index.server.take_traffic();
    let marker = if bytes < 2000 { "" } else { "  MISSED" };
    println!(
        "a check that finds nothing new: {} request, {bytes} bytes (under 2000){marker}",
        requests.len()
    );
}
