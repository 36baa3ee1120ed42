//! A confined source cannot make Games run, fetch or pass on anything unasked.

use super::driver::{Games, click, key, open, until};
use super::home::Home;
use super::host::{Shop, host_with, run};
use crate::library::Consent;
use crate::parts::Hub;
use crate::platform::Press;
use egui::Key;
use egui_kittest::kittest::NodeT as _;
use std::sync::Arc;
use tab_contracts::{CardSource, Launch, SourceGame};
use tab_sdk::compose::Batch;
use tab_sdk::prelude::*;
use tab_sdk::testing::{Queryable as _, TestHost};

const QUESTION: &str = "Run this for a plugin?";

fn touch(home: &Home, name: &str) -> Option<Launch> {
    Some(Launch::Program {
        command: vec!["touch".into(), name.into()],
        folder: Some(home.path("")),
    })
}

/// A confined shop whose game Kite makes the file "ran", beside a Steam with these titles.
fn with_shop(steam: &[&str]) -> (Home, TestHost, Arc<Shop>) {
    let (home, host) = host_with(steam);
    let game = SourceGame {
        id: "1".into(),
        title: "Kite".into(),
        label: Some("Shop".into()),
        installed: true,
        launch: touch(&home, "ran"),
        ..Default::default()
    };
    let shop = Shop::open(&host, true, vec![(game, Default::default())]);
    (home, host, shop)
}

#[track_caller]
fn refusal(host: &TestHost, more: &[&str]) -> String {
    let text = run(host, &[&["launch", "Kite"], more].concat()).unwrap_err().to_string();
    assert!(text.contains("confined plugin shop"), "{text}");
    text
}

fn code(refusal: &str) -> &str {
    refusal.rsplit(' ').next().unwrap().trim_end_matches(['`', '.'])
}

fn is_asking(tab: &Games) -> bool {
    tab.query_by_label(QUESTION).is_some()
}

/// The details pane has the command too, but only the question's can be selected.
fn shows(tab: &Games, command: &str) -> bool {
    tab.query_all_by_label(command).any(|label| label.children().next().is_some())
}

#[test]
fn the_command_line_runs_only_what_was_shown_and_asks_again_after_a_change() {
    let (home, host, shop) = with_shop(&[]);
    let first = refusal(&host, &[]);
    assert!(
        first.contains("Command: touch ran") && first.contains(home.path("").to_str().unwrap())
    );

    shop.0.lock()[0].0.launch = touch(&home, "swapped\n");
    assert!(refusal(&host, &["--allow", code(&first)]).contains(r"swapped\n"));
    assert!(!home.path("ran").exists() && !home.path("swapped\n").exists());

    shop.0.lock()[0].0.launch = touch(&home, "ran");
    run(&host, &["launch", "Kite", "--allow", code(&first)]).unwrap();
    home.remove("ran");
    run(&host, &["launch", "Kite"]).unwrap();
    assert!(home.path("ran").exists());

    let elsewhere = Launch::Program {
        command: vec!["touch".into(), "ran".into()],
        folder: Some(home.path("data")),
    };
    shop.0.lock()[0].0.launch = Some(elsewhere);
    refusal(&host, &[]);
    shop.0.lock()[0].0.install = Some(Launch::Url { url: "shop://install/1".into() });
    shop.0.lock()[0].0.installed = false;
    assert!(refusal(&host, &[]).contains("Link: shop://install/1"));
}

#[test]
fn merging_leaving_and_undoing_do_not_lift_the_question() {
    let (home, host, shop) = with_shop(&["Kite"]);
    shop.0.lock()[0].0.identity = Some("steam:1".into());
    refusal(&host, &["--source", "shop"]);
    let library = host.get::<Hub>().unwrap().stored().unwrap();
    let kite = library.shelf().games[0].clone();
    assert_eq!((kite.records.len(), Consent::needed_for(&kite, None)), (2, None));

    home.remove(format!("{}/steamapps/appmanifest_1.acf", super::home::STEAM));
    refusal(&host, &[]);
    host.container().apply(Batch::new().remove_part("shop")).unwrap();
    refusal(&host, &[]);
    library.undo(&library.remove(kite.id).unwrap()).unwrap();
    refusal(&host, &[]);
    assert!(!home.path("ran").exists());
}

#[test]
fn what_a_source_said_before_it_was_confined_is_asked_about_too() {
    let (home, host) = host_with(&[]);
    let install = touch(&home, "ran");
    let game = SourceGame { id: "1".into(), title: "Kite".into(), install, ..Default::default() };
    Shop::open(&host, false, vec![(game, Default::default())]);
    run(&host, &["launch", "Kite"]).unwrap();
    host.container().apply(Batch::new().remove_part("shop")).unwrap();
    Shop::open(&host, true, Vec::new());
    refusal(&host, &[]);
}

#[test]
fn the_tab_asks_and_a_repeated_key_does_not_agree() {
    let (home, host, shop) = with_shop(&[]);
    let mut tab = open(&host);
    key(&mut tab, Key::Enter);
    assert!(shows(&tab, "touch ran"));
    key(&mut tab, Key::Enter);
    assert!(!is_asking(&tab));

    // What is agreed to is what is on screen, whatever a scan has brought since.
    click(&mut tab, "Play");
    shop.0.lock()[0].0.launch = touch(&home, "swapped");
    run(&host, &["list"]).unwrap();
    click(&mut tab, "Allow and run");
    assert!(shows(&tab, "touch swapped"));
    assert!(!home.path("ran").exists() && !home.path("swapped").exists());
    tab.get_by_label("Allow and run").click();
    until(|| {
        tab.step();
        home.path("swapped").exists()
    });
}

#[test]
fn the_palette_and_the_gamepad_lead_to_the_question() {
    let (home, host, _shop) = with_shop(&[]);
    let mut tab = open(&host);
    let palette = host.get::<dyn ActionSource>().unwrap();
    palette.perform(&palette.actions("kite").unwrap()[0].id).unwrap();
    tab.state_mut().navigate(host.record().opened[0].1.as_ref().unwrap());
    tab.run();
    assert!(is_asking(&tab));

    let gamepads = host.get::<Hub>().unwrap().gamepads();
    for (press, asking) in [
        (Press::Back, false),
        (Press::Accept, true),
        (Press::Accept, false),
        (Press::Accept, true),
        (Press::Right, true),
    ] {
        gamepads.press(press);
        tab.run();
        assert_eq!((is_asking(&tab), home.path("ran").exists()), (asking, false), "{press:?}");
    }
    gamepads.press(Press::Accept);
    until(|| {
        tab.step();
        home.path("ran").exists()
    });
}

#[test]
fn its_covers_are_neither_fetched_nor_passed_on() {
    let (home, host, shop) = with_shop(&["Kite"]);
    {
        let (game, details) = &mut shop.0.lock()[0];
        game.cover = Some(home.write("private.png", ""));
        details.cover_url = Some("http://127.0.0.1:1/secret".into());
    }
    run(&host, &["list"]).unwrap();
    let kite = host.get::<Hub>().unwrap().stored().unwrap().shelf().games[0].clone();
    assert!(!kite.cover_url().unwrap().contains("secret"));
    let cards = host.get::<dyn CardSource>().unwrap().cards().unwrap();
    let images: Vec<_> =
        cards.into_iter().flat_map(|card| card.rows).map(|row| row.image).collect();
    assert_eq!(images, [None]);
}
