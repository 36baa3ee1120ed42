use serde_json::{Value, json};
use tab_sdk::testing::TestHost;

use super::*;
use crate::fixtures::{FakeLibrary, host};

fn run(host: &TestHost, arguments: &[&str]) -> CommandOutput {
    let command = host.create::<WishlistCommand>().unwrap();
    let output = command.run(arguments.iter().map(|it| (*it).to_owned()).collect());
    output.unwrap_or_else(|error| CommandOutput::new(1, "", error.to_string()))
}

fn listed(host: &TestHost) -> Value {
    serde_json::from_str(&run(host, &["list", "--json"]).stdout).unwrap()
}

#[test]
fn a_game_is_added_listed_as_owned_and_removed() {
    let host = host().with::<dyn GameLibrary>(FakeLibrary::with("PORTAL 2"));
    run(&host, &["add", "Portal 2", "--target", "4,5 €", "--steam-appid", "620"]);
    run(&host, &["add", "Hades"]);
    let games = listed(&host);
    let fields = |game: &Value| {
        json!(
            ["title", "target_price", "currency", "steam_appid", "owned"]
                .map(|key| game.get(key).unwrap())
        )
    };
    assert_eq!(fields(&games[0]), json!(["Portal 2", "4.50", "EUR", 620, true]));
    assert_eq!(fields(&games[1]), json!(["Hades", null, null, null, false]));
    assert!(run(&host, &["list"]).stdout.contains("Owned · GOG"));

    assert_eq!(run(&host, &["remove", "620"]).stdout, "Removed Portal 2.\n");
    assert_eq!(run(&host, &["remove", "hades"]).status, 0);
    assert_eq!(run(&host, &["remove", "hades"]).status, 1);
    assert_eq!(listed(&host), json!([]));
}

#[test]
fn a_title_that_two_games_share_removes_neither() {
    let host = host();
    for appid in ["2280", "379720"] {
        run(&host, &["add", "DOOM", "--steam-appid", appid]);
    }
    assert!(run(&host, &["remove", "doom"]).stderr.contains("2280 or 379720"));
    assert_eq!(listed(&host).as_array().unwrap().len(), 2);
}

#[test]
fn one_ambiguous_value_stops_the_import_until_it_is_settled() {
    let host = host();
    let file = host.data_dir().join("list.csv");
    std::fs::write(&file, "Title,Added\nTunic,\nHades,01/02/2024\n").unwrap();
    let file = file.to_str().unwrap();

    let refused = run(&host, &["import", file]);
    assert_eq!(refused.status, 1);
    for part in ["line 3", "“01/02/2024”", "--dates day-first"] {
        assert!(refused.stderr.contains(part), "{}", refused.stderr);
    }
    let preview = run(&host, &["import", file, "--dry-run", "--skip-invalid"]);
    assert!(preview.stdout.starts_with("line 2: add Tunic.\n"));
    assert_eq!(listed(&host), json!([]));

    let partial = run(&host, &["import", file, "--skip-invalid"]);
    assert!(partial.stdout.contains("1 added, 0 updated, 1 skipped"));
    assert_eq!(run(&host, &["import", file, "--dates", "day-first"]).status, 0);
    assert_eq!(listed(&host)[1]["added"], "2024-02-01");
}

#[test]
fn help_succeeds_and_a_usage_error_does_not() {
    let host = host();
    let help = run(&host, &["import", "--help"]);
    assert!(help.status == 0 && help.stdout.contains("tabshell wishlist import"), "{help:?}");
    assert_eq!(run(&host, &["add", "A", "--priority", "soon"]).status, 2);
}
