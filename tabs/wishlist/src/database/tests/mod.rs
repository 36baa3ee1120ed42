//! Tests of transactions, ordering and concurrent access.

mod recovery;

use jiff::Timestamp;
use proptest::prelude::*;
use rusqlite::Connection;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::schema::DATABASE_FILE;
use super::*;
use crate::error::{Error, Result};
use crate::fixtures::{TempWishlist, proptest_config};
use crate::model::Wish;

#[test]
fn text_that_looks_like_sql_stays_text() {
    let wishlist = TempWishlist::new();
    wishlist.add(Wish::titled("'); DROP TABLE items; --"));
    assert_eq!(wishlist.names(), ["'); DROP TABLE items; --"]);
}

#[test]
fn a_game_is_wished_once_but_two_games_may_share_a_title() {
    let wishlist = TempWishlist::new();
    let doom = |steam_appid| Wish { steam_appid, ..Wish::titled("DOOM") };
    wishlist.add(doom(Some(2280)));
    let second = wishlist.add(doom(Some(379_720)));
    let again = wishlist.database.write(|transaction| transaction.add(Wish::titled("doom™")));
    assert!(matches!(again, Err(Error::Duplicate(_))));
    let renamed =
        wishlist.database.write(|transaction| transaction.update(second, doom(Some(2280))));
    assert!(matches!(renamed, Err(Error::Duplicate(_))));
    assert_eq!(wishlist.names().len(), 2);
}

#[test]
fn a_removed_item_comes_back_in_its_place() {
    let wishlist = TempWishlist::new();
    let [_, id, _] = ["A", "B", "C"].map(|title| wishlist.add(Wish::titled(title)));
    let item = [wishlist.database.snapshot().get(id).unwrap().clone()];
    wishlist.database.write(|transaction| transaction.remove(&item, Timestamp::now())).unwrap();
    assert_eq!(wishlist.names(), ["A", "C"]);
    wishlist.database.write(|transaction| transaction.restore(&item)).unwrap();
    assert_eq!(wishlist.names(), ["A", "B", "C"]);
}

#[test]
fn a_failed_transaction_leaves_nothing_behind() {
    let wishlist = TempWishlist::new();
    let result = wishlist.database.write(|transaction| {
        transaction.add(Wish::titled("Half"))?;
        transaction.add(Wish::titled(""))
    });
    assert!(result.is_err());
    assert!(wishlist.names().is_empty());
}

#[test]
fn a_write_by_another_connection_calls_the_change_callback() {
    let wishlist = TempWishlist::new();
    let (changed, changes) = mpsc::channel();
    let window = Database::open(wishlist.folder.path(), move || changed.send(()).unwrap());
    let window = Arc::new(window.unwrap());
    let _watcher = window.watch(|error| panic!("{error}")).unwrap();
    wishlist.add(Wish::titled("Hades"));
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
                let database = Database::open(path, || ()).unwrap();
                for game in 0..5 {
                    let wish = Wish::titled(&format!("Game {writer} {game}"));
                    database.write(|transaction| transaction.add(wish)).unwrap();
                }
            });
        }
    });
    let database = Database::open(folder.path(), || ()).unwrap();
    assert_eq!(database.snapshot().items.len(), 20);
}

#[test]
fn a_newer_or_damaged_file_is_refused_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(DATABASE_FILE);
    let refusal = || {
        let before = std::fs::read(&path).unwrap();
        let error = Database::open(folder.path(), || ()).err().unwrap();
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
    let wishlist = TempWishlist::new();
    let [a, b, c] = ["A", "B", "C"].map(|title| wishlist.add(Wish::titled(title)));
    for _ in 0..12 {
        for (id, expected) in [(c, ["A", "C", "B"]), (b, ["A", "B", "C"])] {
            wishlist.database.write(|it| it.move_beside(id, Side::After, a)).unwrap();
            assert_eq!(wishlist.names(), expected);
        }
    }
}

proptest! {
    #![proptest_config(proptest_config(8))]

    #[test]
    fn moves_agree_with_a_vector(moves in prop::collection::vec((0..4usize, 0..4usize, any::<bool>()), 1..10)) {
        let wishlist = TempWishlist::new();
        let ids = ["A", "B", "C", "D"].map(|title| wishlist.add(Wish::titled(title)));
        let mut expected = ids.to_vec();
        for (moved, anchor, after) in moves {
            let moved = ids[moved];
let anchor = ids[anchor];
            let side = if after { Side::After } else { Side::Before };
            wishlist.database.write(|transaction| transaction.move_beside(moved, side, anchor)).unwrap();
            if moved != anchor {
                expected.retain(|id| *id != moved);
                let index = expected.iter().position(|id| *id == anchor).unwrap();
                expected.insert(index + usize::from(after), moved);
            }
        }
        let order: Vec<_> = wishlist.database.snapshot().in_order().iter().map(|item| item.id).collect();
        prop_assert_eq!(order, expected);
    }
}
