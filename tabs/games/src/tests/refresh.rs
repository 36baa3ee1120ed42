//! Scanning again when a launcher's files change.

use super::temp_home::{LUTRIS, STEAM, TempHome};
use super::wait::wait_until;
use crate::parts::Hub;
use crate::watch::SourceWatcher;
use std::collections::BTreeSet;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, SystemTime};

/// Asks the test, in place of the hub, to scan.
struct Refresher {
    watcher: SourceWatcher,
    requests: Receiver<BTreeSet<String>>,
}

impl Refresher {
    fn new(home: &TempHome) -> Self {
        let (sender, requests) = channel();
        let watcher = SourceWatcher::start(move |sources| sender.send(sources.clone()).is_ok());
        let refresher = Self { watcher: watcher.unwrap(), requests };
        refresher.scan(home, &BTreeSet::new());
        refresher
    }

    fn scan(&self, home: &TempHome, changed: &BTreeSet<String>) {
        let started = SystemTime::now();
        let summary = home.library.scan_changed(&home.sources(), |it| changed.contains(&it.id));
        self.watcher.watch(summary.unwrap().watched.clone(), started);
    }

    #[track_caller]
    fn until_titles(&self, home: &TempHome, titles: &[&str]) {
        while home.titles() != titles {
            self.scan(home, &self.requests.recv_timeout(Duration::from_secs(60)).unwrap());
        }
    }
}

#[test]
fn a_launcher_that_appears_later_and_its_replaced_files_are_followed() {
    let home = TempHome::new();
    let refresher = Refresher::new(&home);
    let manifest = home.manifest(STEAM, 1, "Kite");
    refresher.until_titles(&home, &["Kite"]);

    let renamed = std::fs::read_to_string(&manifest).unwrap().replace("Kite", "Moth");
    std::fs::rename(home.write("new.tmp", renamed), &manifest).unwrap();
    refresher.until_titles(&home, &["Moth"]);

    home.rename(STEAM, "old");
    home.manifest(STEAM, 1, "Wasp");
    refresher.until_titles(&home, &["Wasp"]);
    home.manifest(STEAM, 1, "Wren");
    refresher.until_titles(&home, &["Wren"]);
}

#[test]
fn a_commit_to_an_open_database_is_noticed() {
    let home = TempHome::new();
    home.lutris("(1, 'Kite', 'linux', NULL, 0)");
    let database =
        home.database(LUTRIS, "PRAGMA journal_mode = WAL; UPDATE games SET playtime = 1");
    let refresher = Refresher::new(&home);
    for title in ["Moth", "Wasp"] {
        database.execute("UPDATE games SET name = ?", [title]).unwrap();
        refresher.until_titles(&home, &[title]);
    }
}

#[test]
fn an_unchanged_source_still_names_its_files_and_others_are_not_asked() {
    let home = TempHome::new();
    let manifest = home.manifest(STEAM, 1, "Kite");
    let steam = || home.sources().remove(0);
    let scan = |known| (steam().scan)(Default::default(), known).unwrap();
    wait_until(|| scan(None).revision.is_some());
    let unchanged = scan(scan(None).revision);
    assert!(unchanged.unchanged && unchanged.watched.contains(&manifest));

    home.scan_without_warnings();
    home.manifest(STEAM, 2, "Moth");
    let summary = home.library.scan_changed(&home.sources(), |it| it.id != steam().id).unwrap();
    assert!(summary.watched[&steam().id].contains(&manifest));
    assert_eq!(home.game("Kite").status, crate::library::Status::Installed);
    assert_eq!(home.titles(), ["Kite"]);
}

#[test]
fn a_sandboxed_source_cannot_have_files_watched() {
    let home = TempHome::new();
    let mut steam = home.sources().remove(0);
    steam.sandboxed = true;
    assert!(home.library.scan(&[steam]).unwrap().watched.is_empty());
}

#[test]
fn the_open_library_follows_a_launcher() {
    let (home, host) = super::host::host_with(&["Kite"]);
    let library = host.get::<Hub>().unwrap().library_with_auto_scan().unwrap();
    wait_until(|| library.scan_state().last.is_some());
    home.manifest(STEAM, 2, "Moth");
    wait_until(|| library.snapshot().games.len() == 2);
}
