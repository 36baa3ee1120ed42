//! The database: newer and damaged files, concurrent writers, and a killed writer.

use super::temp_home::TempHome;
use crate::library::{GameDraft, Library};
use std::io::{BufRead as _, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

fn draft(title: String) -> GameDraft {
    GameDraft { title, ..Default::default() }
}

#[test]
fn a_newer_or_damaged_library_is_left_as_it_is() {
    let home = TempHome::new();
    drop(home.database("newer/library.db", "PRAGMA user_version = 99; CREATE TABLE future (x)"));
    home.write("damaged/library.db", "this was once a database, and may be repaired");
    for (folder, remedy) in [("newer", "Update Tabshell"), ("damaged", "Restore it")] {
        let read = || std::fs::read(home.path(folder).join("library.db")).unwrap();
        let before = read();
        let error = Library::open(&home.path(folder), |_| {}).err().unwrap().to_string();
        assert!(error.contains(remedy), "{error}");
        assert_eq!(read(), before);
    }
    home.database("data/library.db", "PRAGMA user_version = 99");
    assert!(
        home.library.add(&draft("Kite".into())).unwrap_err().to_string().contains("newer Tabshell")
    );
}

#[test]
fn concurrent_writers_can_create_and_fill_one_library() {
    let home = TempHome::new();
    let folder = home.path("shared");
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let folder = &folder;
            scope.spawn(move || {
                let library = Library::open(folder, |_| {}).unwrap();
                for game in 0..5 {
                    library.add(&draft(format!("Game {writer} {game}"))).unwrap();
                }
            });
        }
    });
    assert_eq!(Library::open(&folder, |_| {}).unwrap().snapshot().games.len(), 20);
}

/// The test runs itself as the other process, which adds games until it is killed.
#[test]
fn another_process_is_noticed_and_its_kill_loses_nothing() {
    const FOLDER: &str = "TAB_GAMES_TEST_WRITER";
    if let Some(folder) = std::env::var_os(FOLDER) {
        let library = Library::open(folder.as_ref(), |_| {}).unwrap();
        for game in 0..10_000 {
            library.add(&draft(format!("Game {game}"))).unwrap();
            println!("\nconfirmed Game {game}");
        }
        return;
    }
    let home = TempHome::new();
    let (sender, changes) = std::sync::mpsc::channel();
    let window = Library::open(&home.path("data"), move |_| _ = sender.send(())).unwrap();
    let mut writer = Command::new(std::env::current_exe().unwrap())
        .args(["another_process_is_noticed", "--nocapture"])
        .env(FOLDER, home.path("data"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(writer.stdout.take().unwrap()).lines().map_while(Result::ok);
    let mut lines = lines.filter_map(|line| line.strip_prefix("confirmed ").map(String::from));
    let mut confirmed: Vec<_> = lines.by_ref().take(10).collect();
    writer.kill().unwrap();
    writer.wait().unwrap();
    confirmed.extend(lines);

    while window.snapshot().games.len() < confirmed.len() {
        changes.recv_timeout(Duration::from_secs(60)).expect("the window was not told");
    }
    let reopened = Library::open(&home.path("data"), |_| {}).unwrap().snapshot();
    let titles: Vec<_> = reopened.games.iter().map(|game| game.title.clone()).collect();
    assert!(confirmed.len() >= 10 && titles.starts_with(&confirmed));
}
