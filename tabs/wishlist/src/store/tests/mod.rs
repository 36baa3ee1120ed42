mod recovery;

use jiff::Timestamp;
use proptest::prelude::*;
use std::sync::mpsc;
use std::time::Duration;

use super::*;
use crate::fixtures::{Scratch, seeded};
use crate::model::Wish;

#[test]
fn text_that_looks_like_sql_stays_text() {
    let scratch = Scratch::new();
    scratch.add(Wish::titled("'); DROP TABLE items; --"));
    assert_eq!(scratch.names(), ["'); DROP TABLE items; --"]);
}

#[test]
fn a_game_is_wished_once_but_two_games_may_share_a_title() {
    let scratch = Scratch::new();
    let doom = |steam_appid| Wish { steam_appid, ..Wish::titled("DOOM") };
    scratch.add(doom(Some(2280)));
    let second = scratch.add(doom(Some(379_720)));
    let again = scratch.store.write(|edit| edit.add(Wish::titled("doom™")));
    assert!(matches!(again, Err(Error::Duplicate(_))));
    let renamed = (scratch.store).write(|edit| edit.update(second, doom(Some(2280))));
    assert!(matches!(renamed, Err(Error::Duplicate(_))));
    assert_eq!(scratch.names().len(), 2);
}

#[test]
fn a_removed_item_comes_back_in_its_place() {
    let scratch = Scratch::new();
    let [_, id, _] = ["A", "B", "C"].map(|title| scratch.add(Wish::titled(title)));
    let item = [scratch.store.snapshot().get(id).unwrap().clone()];
    (scratch.store.write(|edit| edit.remove(&item, Timestamp::now()))).unwrap();
    assert_eq!(scratch.names(), ["A", "C"]);
    scratch.store.write(|edit| edit.restore(&item)).unwrap();
    assert_eq!(scratch.names(), ["A", "B", "C"]);
}

#[test]
fn a_failed_transaction_leaves_nothing_behind() {
    let scratch = Scratch::new();
    let result = scratch.store.write(|edit| {
        edit.add(Wish::titled("Half"))?;
        edit.add(Wish::titled(""))
    });
    assert!(result.is_err());
    assert!(scratch.names().is_empty());
}

#[test]
fn another_connections_write_is_announced() {
    let scratch = Scratch::new();
    let (changed, changes) = mpsc::channel();
    let window = Store::open(scratch.folder.path(), move || changed.send(()).unwrap());
    let window = Arc::new(window.unwrap());
    let _watcher = window.watch(|error| panic!("{error}")).unwrap();
    scratch.add(Wish::titled("Hades"));
    changes.recv_timeout(Duration::from_secs(60)).unwrap();
    assert_eq!(window.snapshot().items[0].wish.title, "Hades");
}

#[test]
fn writers_that_start_together_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let path = folder.path();
            scope.spawn(move || {
                let store = Store::open(path, || ()).unwrap();
                for game in 0..5 {
                    let wish = Wish::titled(&format!("Game {writer} {game}"));
                    store.write(|edit| edit.add(wish)).unwrap();
                }
            });
        }
    });
    let store = Store::open(folder.path(), || ()).unwrap();
    assert_eq!(store.snapshot().items.len(), 20);
}

#[test]
fn a_newer_or_damaged_file_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(DATABASE);
    let refusal = || {
        let before = std::fs::read(&path).unwrap();
        let error = Store::open(folder.path(), || ()).err().unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), before);
        error.to_string()
    };
    let newer = Connection::open(&path).unwrap();
    newer.pragma_update(None, "user_version", 99).unwrap();
    drop(newer);
    assert!(refusal().contains("newer Tabshell"));
    std::fs::write(&path, "not a database, whatever its name says").unwrap();
    assert!(refusal().contains("from a backup"));
}

#[test]
fn moving_into_one_gap_again_and_again_renumbers() {
    let scratch = Scratch::new();
    let [a, b, c] = ["A", "B", "C"].map(|title| scratch.add(Wish::titled(title)));
    for _ in 0..12 {
        for (id, expected) in [(c, ["A", "C", "B"]), (b, ["A", "B", "C"])] {
            (scratch.store.write(|it| it.move_beside(id, Side::After, a))).unwrap();
            assert_eq!(scratch.names(), expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn moves_agree_with_a_vector(moves in prop::collection::vec((0..4usize, 0..4usize, any::<bool>()), 1..10)) {
        let scratch = Scratch::new();
        let ids = ["A", "B", "C", "D"].map(|title| scratch.add(Wish::titled(title)));
        let mut expected = ids.to_vec();
        for (moved, anchor, after) in moves {
            let (moved, anchor) = (ids[moved], ids[anchor]);
            let side = if after { Side::After } else { Side::Before };
            scratch.store.write(|edit| edit.move_beside(moved, side, anchor)).unwrap();
            if moved != anchor {
                expected.retain(|id| *id != moved);
                let index = expected.iter().position(|id| *id == anchor).unwrap();
                expected.insert(index + usize::from(after), moved);
            }
        }
        let order: Vec<_> = scratch.store.snapshot().in_order().iter().map(|item| item.id).collect();
        prop_assert_eq!(order, expected);
    }
}
