//! Adding, editing and removing games, and undoing those edits.

use super::temp_home::{STEAM, TempHome, source_of};
use crate::library::{GameDraft, Library, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn sql_and_shell_syntax_are_stored_literally() {
    let home = TempHome::new();
    let title = "Kite'); DROP TABLE games; --";
    home.add(title, "run \"two words\" $HOME");
    home.tag(title, "50%, \"quoted\"");
    let reopened = Library::open(&home.path("data"), |_| {}).unwrap();
    let draft = GameDraft::of(&reopened.snapshot().games[0]);
    assert_eq!((&*draft.title, &*draft.tags), (title, "50%, \"quoted\""));
    assert_eq!(
        crate::platform::split_command(&draft.command).unwrap(),
        ["run", "two words", "$HOME"]
    );
}

#[test]
fn bad_input_is_explained_and_changes_nothing() {
    let home = TempHome::new();
    let kite = || GameDraft { title: "Kite".into(), ..Default::default() };
    for (draft, cause) in [
        (GameDraft { title: " \n".into(), ..kite() }, "title is empty"),
        (GameDraft { title: "x".repeat(1001), ..kite() }, "Shorten it to 1000"),
        (GameDraft { command: "run \"open".into(), ..kite() }, "never closed"),
        (
            GameDraft { cover: home.path("no.png").display().to_string(), ..kite() },
            "no.png is not a file",
        ),
    ] {
        let error = home.library.add(&draft).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(home.titles().is_empty());
}

#[test]
fn adding_a_known_game_adds_a_way_to_start_it() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Kite");
    home.scan_without_warnings();
    assert_eq!(home.add("kite", "kite --modded"), home.game("Kite").id);
    assert_eq!(home.game("Kite").sources, ["Steam", "Added by hand"]);
    assert!(
        home.library
            .remove(home.game("Kite").id)
            .unwrap_err()
            .to_string()
            .contains("Hide it instead")
    );
    assert_eq!(home.game("Kite").records.len(), 2);
}

#[test]
fn undo_keeps_what_a_scan_found_meanwhile() {
    let home = TempHome::new();
    home.library.scan(&[source_of("Shop", &["Kite"])]).unwrap();
    let hidden = home.library.set_hidden(home.game("Kite").id, true).unwrap();
    home.library.scan(&[]).unwrap();
    home.library.undo(&hidden).unwrap();
    assert_eq!((home.game("Kite").hidden, home.game("Kite").status), (false, Status::Unavailable));

    home.tag("Kite", "calm");
    let removed = home.library.remove(home.game("Kite").id).unwrap();
    home.library.scan(&[source_of("Shop", &["Kite"])]).unwrap();
    home.library.undo(&removed).unwrap();
    assert_eq!(home.titles(), ["Kite"]);
    assert_eq!(home.game("Kite").edits.tags, ["calm"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_edits_reach_the_disk_and_can_be_undone(steps in prop::collection::vec((0..7, any::<prop::sample::Index>(), any::<prop::sample::Index>()), 1..12)) {
        let home = TempHome::new();
        let library = &home.library;
        library.scan(&[source_of("A", &["Kite", "Moth"]), source_of("B", &["Kite", "Wasp"])]).unwrap();
        home.add("Wren", "wren");
        let state = |library: &Library| format!("{:?}", library.snapshot().games);
        let mut history = Vec::new();
        for (step, first, second) in steps {
            let before = state(library);
            let snapshot = library.snapshot();
            let game = first.get(&snapshot.games);
            let other = second.get(&snapshot.games);
            let draft = GameDraft { title: format!("{} 2", other.title), command: "run".into(), tags: other.title.clone(), ..Default::default() };
            let result = match step {
                0 => library.add(&draft),
                1 => library.update(game.id, &draft),
                2 => library.set_favourite(game.id, true),
                3 => library.set_hidden(game.id, true),
                4 => library.remove(game.id),
                5 => library.merge(game.id, other.id),
                _ => library.split(game.id, second.get(&game.records).id),
            };
            match result {
                Ok(undo) => history.push((before, undo)),
                Err(_) => prop_assert_eq!(before, state(library)),
            }
        }
        prop_assert_eq!(state(library), state(&Library::open(&home.path("data"), |_| {}).unwrap()));
        for (before, undo) in history.into_iter().rev() {
            library.undo(&undo).unwrap();
            prop_assert_eq!(before, state(library));
        }
    }
}
