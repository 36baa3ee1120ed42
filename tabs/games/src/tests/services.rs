//! The exported services: the command line, the library contract, Home's cards and the palette.

use super::host::{host_with, run};
use super::temp_home::STEAM;
use serde_json::{Value, json};
use std::time::Duration;
use tab_contracts::{CardSource, GameLibrary};
use tab_sdk::prelude::*;

#[test]
fn list_prints_games_and_keeps_warnings_apart() {
    let (home, host) = host_with(&["Kite", "Shy"]);
    home.steam_minutes(1, 1, 75);
    home.write(format!("{STEAM}/steamapps/appmanifest_9.acf"), "{");
    assert!(run(&host, &["list"]).unwrap().stdout.contains("1 h 15 min  Steam    Kite"));
    host.get::<crate::parts::Hub>().unwrap().library().unwrap().set_hidden(2, true).unwrap();
    run(&host, &["add", "Boxed", "--tag", "shelf"]).unwrap();

    let output = run(&host, &["list", "--json"]).unwrap();
    let games: Vec<Value> = serde_json::from_str(&output.stdout).unwrap();
    let fields = |game: &Value| {
        json!(["title", "installed", "playtime_minutes", "sources", "tags"].map(|key| &game[key]))
    };
    let expected = [
        json!(["Boxed", false, 0, ["Added by hand"], ["shelf"]]),
        json!(["Kite", true, 75, ["Steam"], []]),
    ];
    assert_eq!(games.iter().map(fields).collect::<Vec<_>>(), expected);
    assert!(output.status == 0 && output.stderr.contains("appmanifest_9.acf"));
}

#[cfg(unix)] // Shell scripts stand in for games.
#[test]
fn launch_takes_a_title_and_refuses_to_guess() {
    let (home, host) = host_with(&[]);
    let program = home.script("games/kite", r#"echo "$1" > started"#);
    run(&host, &["add", "Kite", "--", &program, "--first one"]).unwrap();
    run(&host, &["add", "Kite 2", "--command", &format!("{program} second")]).unwrap();
    for (name, argument) in [("KITE", "--first one\n"), ("2", "second\n")] {
        run(&host, &["launch", name]).unwrap();
        assert_eq!(std::fs::read_to_string(home.path("games/started")).unwrap(), argument);
    }
    let error = |arguments: &[&str]| run(&host, arguments).unwrap_err().to_string();
    assert!(error(&["launch", "kit"]).contains("2 games fit"));
    assert!(error(&["launch", "Moth"]).contains("No game is called"));
    assert!(error(&["launch", "Kite", "--source", "gog"]).contains("Choose from: Added by hand"));
    assert_eq!(run(&host, &["lunch"]).unwrap().status, 2);
}

#[test]
fn other_plugins_get_the_games_and_hear_of_changes() {
    let (_home, host) = host_with(&["Kite"]);
    let library = host.get::<dyn GameLibrary>().unwrap();
    let (sender, changes) = std::sync::mpsc::channel();
    let _subscription = library.changed().subscribe(move |()| _ = sender.send(()));
    library.games().unwrap();
    changes.recv_timeout(Duration::from_secs(60)).unwrap();
    assert_eq!(library.games().unwrap()[0].steam_appid, Some(1));
    run(&host, &["add", "Moth"]).unwrap();
    assert_eq!((changes.try_iter().count(), library.games().unwrap().len()), (1, 2));
}

#[test]
fn cards_welcome_a_new_user_and_then_link_to_games() {
    let (home, host) = host_with(&[]);
    let source = host.get::<dyn CardSource>().unwrap();
    assert_eq!(
        source.cards().unwrap()[0].action.as_ref().unwrap().link.location.as_deref(),
        Some("add")
    );

    home.manifest(STEAM, 1, "Kite");
    home.steam_minutes(1, 1, 120);
    run(&host, &["list"]).unwrap();
    run(&host, &["add", "Moth"]).unwrap();
    let [playing, added, totals] = &source.cards().unwrap()[..] else { panic!("three cards") };
    assert_eq!(
        (playing.rows.len(), playing.rows[0].link.clone().unwrap().location),
        (1, Some("1".into()))
    );
    assert_eq!(added.rows[0].title, "Moth");
    assert_eq!(
        totals.figures.iter().map(|figure| &figure.value).collect::<Vec<_>>(),
        ["2", "1", "2 h"]
    );
    assert_eq!(totals.bars.len(), 2);
    assert!(source.changed().count() >= 2);
}

#[test]
fn after_a_first_scan_no_game_is_recently_added() {
    let (home, host) = host_with(&["Kite", "Moth"]);
    let recent = || {
        run(&host, &["list"]).unwrap();
        let card = host.get::<dyn CardSource>().unwrap().cards().unwrap().remove(1);
        card.rows.into_iter().map(|row| row.title).collect::<Vec<_>>()
    };
    assert_eq!(recent(), [""; 0]);
    home.manifest(STEAM, 3, "Wasp");
    assert_eq!(recent(), ["Wasp"]);
}

#[test]
fn the_palette_offers_games_and_commands() {
    let (_home, host) = host_with(&["Café Kite", "Moth"]);
    run(&host, &["list"]).unwrap();
    let source = host.get::<dyn ActionSource>().unwrap();
    let titles = |query| {
        source.actions(query).unwrap().into_iter().map(|action| action.title).collect::<Vec<_>>()
    };
    assert_eq!(titles("play cafe"), ["Play Café Kite"]);
    assert_eq!(titles(""), ["Add game", "Scan for games"]);
    source.perform(&source.actions("add").unwrap()[0].id).unwrap();
    assert_eq!(host.record().opened, [("games".into(), Some("add".into()))]);
}

#[test]
fn the_command_line_does_what_the_tab_does() {
    let (_home, host) = host_with(&["Kite", "Moth"]);
    let ok = |line: &str| {
        let output = run(&host, &line.split('|').collect::<Vec<_>>()).unwrap();
        assert_eq!(output.status, 0, "{}", output.stderr);
        output.stdout
    };
    let column = |line: &str, key: &str| -> Value {
        let games: Vec<Value> = serde_json::from_str(&ok(line)).unwrap();
        games.iter().map(|game| game[key].clone()).collect()
    };
    ok("edit|kite|--title|Kite DX|--tag|a|--tag|b|--notes|- soon|--favourite");
    ok("edit|kite|--untag|A");
    ok("hide|moth");
    let kite = ["title", "tags", "notes", "favourite"].map(|key| column("list|--json", key));
    assert_eq!(json!(kite), json!([["Kite DX"], [["b"]], ["- soon"], [true]]));
    assert_eq!(column("list|--json|--all", "hidden"), json!([false, true]));
    assert!(ok("list|--all").contains("Moth (hidden)"));

    for line in ["unhide|moth", "add|Boxed", "merge|moth|boxed"] {
        ok(line);
    }
    assert_eq!(column("list|--json", "sources")[1], json!(["Steam", "Added by hand"]));
    ok("split|moth|--source|hand");
    ok("remove|boxed");
    assert_eq!(column("list|--json", "title"), json!(["Kite DX", "Moth"]));

    let error = |arguments: &[&str]| run(&host, arguments).unwrap_err().to_string();
    assert!(error(&["remove", "Moth"]).contains("Hide it instead"));
    assert!(error(&["edit", "Moth", "--untag", "a"]).contains("has no tag"));
    assert!(error(&["edit", "Moth", "--folder", "."]).contains("Give --command too"));
    assert!(error(&["edit", "Moth", "--title", " ", "--favourite"]).contains("title is empty"));
    assert_eq!(run(&host, &["edit", "Moth"]).unwrap().status, 2);
    assert_eq!(column("list|--json", "favourite"), json!([true, false]));
}
