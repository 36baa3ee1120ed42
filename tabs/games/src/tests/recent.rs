//! Which games count as recently added.

use super::temp_home::{TempHome, source_of};
use crate::library::Library;

fn recent(library: &Library) -> Vec<String> {
    let imported = library.imported_games().unwrap();
    let snapshot = library.snapshot();
    let games = snapshot.games.iter().filter(|game| !imported.contains(&game.id));
    games.map(|game| game.title.clone()).collect()
}

#[test]
fn a_launchers_whole_library_is_not_recent() {
    let home = TempHome::new();
    let scan = |a: &[&str], b: &[&str], c: &[&str]| {
        home.library.scan(&[source_of("A", a), source_of("B", b), source_of("C", c)]).unwrap();
        recent(&home.library)
    };
    assert_eq!(scan(&["Kite"], &[], &[]), [""; 0]);
    assert_eq!(scan(&["Kite", "Moth"], &["Kite", "Old", "Older"], &[]), ["Moth"]);
    assert_eq!(scan(&["Kite", "Moth"], &["Wasp"], &["Wren"]), ["Moth", "Wasp", "Wren"]);

    let drive: Vec<_> = (0..30).map(|index| format!("Game {index}")).collect();
    home.add("Boxed", "");
    assert_eq!(scan(&drive.iter().map(String::as_str).collect::<Vec<_>>(), &[], &[]), ["Boxed"]);
}

#[test]
fn in_a_released_library_the_games_of_the_first_scan_are_not_recent() {
    let home = TempHome::new();
    let later = "UPDATE games SET added = added + 86400 WHERE id = 2";
    home.database("old/library.db", &format!("{}{later}", include_str!("library-1.sql")));
    let library = Library::open(&home.path("old"), |_| {}).unwrap();
    let imported = library.imported_games().unwrap();
    assert_eq!(imported, [1, 3, 4, 7].into());
}
