//! A sandboxed source cannot make Games run, fetch or pass on anything without the user's consent.

use super::driver::{TabHarness, click, key, open};
use super::host::{FakeSource, Trust, host_with, run};
use super::temp_home::TempHome;
use super::wait::wait_until;
use crate::library::ConsentRequest;
use crate::parts::Hub;
use crate::platform::GamepadAction;
use egui::Key;
use egui_kittest::kittest::NodeT as _;
use std::sync::Arc;
use tab_contracts::{CardSource, Launch, SourceGame};
use tab_sdk::compose::Batch;
use tab_sdk::prelude::*;
use tab_sdk::testing::{Queryable as _, TestHost};

const CONSENT_TITLE: &str = "Run this for a plugin?";

fn touch(home: &TempHome, name: &str) -> Option<Launch> {
    Some(Launch::Program {
        command: vec!["touch".into(), name.into()],
        folder: Some(home.path("")),
    })
}

/// A host with a sandboxed source whose game Kite creates the file "ran", and a Steam with these
/// titles.
fn host_with_sandboxed_source(steam: &[&str]) -> (TempHome, TestHost, Arc<FakeSource>) {
    let (home, host) = host_with(steam);
    let game = SourceGame {
        id: "1".into(),
        title: "Kite".into(),
        label: Some("Shop".into()),
        installed: true,
        launch: touch(&home, "ran"),
        ..Default::default()
    };
    let source = FakeSource::add_to(&host, Trust::Sandboxed, vec![(game, Default::default())]);
    (home, host, source)
}

#[track_caller]
fn launch_error(host: &TestHost, more: &[&str]) -> String {
    let text = run(host, &[&["launch", "Kite"], more].concat()).unwrap_err().to_string();
    assert!(text.contains("confined plugin shop"), "{text}");
    text
}

fn code(launch_error: &str) -> &str {
    launch_error.rsplit(' ').next().unwrap().trim_end_matches(['`', '.'])
}

fn shows_consent_dialog(tab: &TabHarness) -> bool {
    tab.query_by_label(CONSENT_TITLE).is_some()
}

/// Whether the dialog shows `command`. The details pane shows it too, but only the dialog's label
/// is selectable.
fn shows(tab: &TabHarness, command: &str) -> bool {
    tab.query_all_by_label(command).any(|label| label.children().next().is_some())
}

#[test]
fn the_command_line_runs_only_what_was_shown_and_asks_again_after_a_change() {
    let (home, host, source) = host_with_sandboxed_source(&[]);
    let first = launch_error(&host, &[]);
    assert!(
        first.contains("Command: touch ran") && first.contains(home.path("").to_str().unwrap())
    );

    source.0.lock()[0].0.launch = touch(&home, "swapped\n");
    assert!(launch_error(&host, &["--allow", code(&first)]).contains(r"swapped\n"));
    assert!(!home.path("ran").exists() && !home.path("swapped\n").exists());

    source.0.lock()[0].0.launch = touch(&home, "ran");
    run(&host, &["launch", "Kite", "--allow", code(&first)]).unwrap();
    home.remove("ran");
    run(&host, &["launch", "Kite"]).unwrap();
    assert!(home.path("ran").exists());

    let elsewhere = Launch::Program {
        command: vec!["touch".into(), "ran".into()],
        folder: Some(home.path("data")),
    };
    source.0.lock()[0].0.launch = Some(elsewhere);
    launch_error(&host, &[]);
    source.0.lock()[0].0.install = Some(Launch::Url { url: "shop://install/1".into() });
    source.0.lock()[0].0.installed = false;
    assert!(launch_error(&host, &[]).contains("Link: shop://install/1"));
}

#[test]
fn consent_is_still_needed_after_merging_removing_the_source_and_undoing() {
    let (home, host, source) = host_with_sandboxed_source(&["Kite"]);
    source.0.lock()[0].0.identity = Some("steam:1".into());
    launch_error(&host, &["--source", "shop"]);
    let library = host.get::<Hub>().unwrap().library().unwrap();
    let kite = library.snapshot().games[0].clone();
    assert_eq!((kite.records.len(), ConsentRequest::needed_for(&kite, None)), (2, None));

    home.remove(format!("{}/steamapps/appmanifest_1.acf", super::temp_home::STEAM));
    launch_error(&host, &[]);
    host.container().apply(Batch::new().remove_part("shop")).unwrap();
    launch_error(&host, &[]);
    library.undo(&library.remove(kite.id).unwrap()).unwrap();
    launch_error(&host, &[]);
    assert!(!home.path("ran").exists());
}

#[test]
fn records_from_before_a_source_was_sandboxed_need_consent() {
    let (home, host) = host_with(&[]);
    let install = touch(&home, "ran");
    let game = SourceGame { id: "1".into(), title: "Kite".into(), install, ..Default::default() };
    FakeSource::add_to(&host, Trust::Trusted, vec![(game, Default::default())]);
    run(&host, &["launch", "Kite"]).unwrap();
    host.container().apply(Batch::new().remove_part("shop")).unwrap();
    FakeSource::add_to(&host, Trust::Sandboxed, Vec::new());
    launch_error(&host, &[]);
}

#[test]
fn the_tab_asks_and_a_repeated_key_does_not_agree() {
    let (home, host, source) = host_with_sandboxed_source(&[]);
    let mut tab = open(&host);
    key(&mut tab, Key::Enter);
    assert!(shows(&tab, "touch ran"));
    key(&mut tab, Key::Enter);
    assert!(!shows_consent_dialog(&tab));

    // Consent covers the command on screen, even if a scan has changed the command since.
    click(&mut tab, "Play");
    source.0.lock()[0].0.launch = touch(&home, "swapped");
    run(&host, &["list"]).unwrap();
    click(&mut tab, "Allow and run");
    assert!(shows(&tab, "touch swapped"));
    assert!(!home.path("ran").exists() && !home.path("swapped").exists());
    tab.get_by_label("Allow and run").click();
    wait_until(|| {
        tab.step();
        home.path("swapped").exists()
    });
}

#[test]
fn the_palette_and_the_gamepad_open_the_consent_dialog() {
    let (home, host, _shop) = host_with_sandboxed_source(&[]);
    let mut tab = open(&host);
    let palette = host.get::<dyn ActionSource>().unwrap();
    palette.perform(&palette.actions("kite").unwrap()[0].id).unwrap();
    tab.state_mut().navigate(host.record().opened[0].1.as_ref().unwrap());
    tab.run();
    assert!(shows_consent_dialog(&tab));

    let gamepads = host.get::<Hub>().unwrap().gamepads();
    for (action, asking) in [
        (GamepadAction::Back, false),
        (GamepadAction::Accept, true),
        (GamepadAction::Accept, false),
        (GamepadAction::Accept, true),
        (GamepadAction::Right, true),
    ] {
        gamepads.dispatch(action);
        tab.run();
        assert_eq!(
            (shows_consent_dialog(&tab), home.path("ran").exists()),
            (asking, false),
            "{action:?}"
        );
    }
    gamepads.dispatch(GamepadAction::Accept);
    wait_until(|| {
        tab.step();
        home.path("ran").exists()
    });
}

#[test]
fn a_sandboxed_sources_covers_are_neither_fetched_nor_passed_on() {
    let (home, host, source) = host_with_sandboxed_source(&["Kite"]);
    {
        let (game, details) = &mut source.0.lock()[0];
        game.cover = Some(home.write("private.png", ""));
        game.last_played = Some(1_700_000_000);
        details.cover_url = Some("http://127.0.0.1:1/secret".into());
    }
    run(&host, &["list"]).unwrap();
    let kite = host.get::<Hub>().unwrap().library().unwrap().snapshot().games[0].clone();
    assert!(!kite.cover_url().unwrap().contains("secret"));
    let cards = host.get::<dyn CardSource>().unwrap().cards().unwrap();
    let images: Vec<_> =
        cards.into_iter().flat_map(|card| card.rows).map(|row| row.image).collect();
    assert_eq!(images, [None]);
}
