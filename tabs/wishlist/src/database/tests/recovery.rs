//! Tests of older, broken and read-only files, and of backups.

use jiff::SignedDuration;
use std::path::Path;
use tab_contracts::SourceTerms;
use tempfile::TempDir;

use super::*;
use crate::model::Deal;

fn open(folder: &Path) -> Result<Database> {
    Database::open(folder, || ())
}

fn first_release() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let written = include_bytes!("../../../tests/files/format-1/wishlist.sqlite");
    std::fs::write(folder.path().join(DATABASE_FILE), written).unwrap();
    folder
}

#[test]
fn the_first_releases_database_opens_whole_and_is_kept() {
    let folder = first_release();
    let database = open(folder.path()).unwrap();
    let snapshot = database.snapshot();
    assert_eq!(snapshot.items.len(), 5);
    let hades = &snapshot.items[0];
    assert_eq!((hades.wish.target_text().unwrap(), hades.wish.tags.len()), ("9.99 EUR".into(), 2));
    let quote = hades.best_quote().unwrap();
    assert_eq!((&*quote.source, quote.availability.to_string()), ("Steam", "9.80 EUR".into()));
    assert_eq!(
        (hades.seen_offers[0].alerted, database.history(hades.id, quote).unwrap().len()),
        (Some(Deal::Target), 2)
    );
    let settings = &snapshot.settings;
    let opt_in = SourceTerms { is_opt_in: true, ..SourceTerms::default() };
    assert!(
        settings.checks_steam()
            && !settings.suggests_titles()
            && !settings.is_source_enabled("GOG", &opt_in)
    );
    let kept = Database::open_copy_of(&folder.path().join("backups/format-1.sqlite")).unwrap();
    assert_eq!(kept.snapshot().items, snapshot.items);
}

#[test]
fn a_copy_of_an_older_file_can_be_read_and_says_why_it_cannot_be_written() {
    let folder = first_release();
    let path = folder.path().join(DATABASE_FILE);
    let before = std::fs::read(&path).unwrap();
    let database = Database::open_copy_of(&path).unwrap();
    assert_eq!(database.snapshot().items.len(), 5);
    assert!(matches!(
        database.write(|transaction| transaction.add(Wish::titled("A"))),
        Err(Error::Database(tab_kit::database::DatabaseError::ReadOnly(_)))
    ));
    assert_eq!(std::fs::read(&path).unwrap(), before);
}

/// A folder with a wishlist that has "Hades", and a backup of that wishlist.
fn backed_up() -> TempDir {
    let TempWishlist { database, folder } = TempWishlist::new();
    database.write(|transaction| transaction.add(Wish::titled("Hades"))).unwrap();
    database.back_up(Timestamp::now()).unwrap();
    folder
}

#[test]
fn a_lost_list_is_noticed_and_comes_back_from_its_backup() {
    let blank: fn(&Path) = |path| {
        std::fs::remove_file(path).unwrap();
        Connection::open(path).unwrap().execute_batch("VACUUM").unwrap();
    };
    let corruptions = [
        (blank, "has been emptied"),
        (|path| std::fs::write(path, "").unwrap(), "has been emptied"),
        (|path| std::fs::write(path, [7; 5000]).unwrap(), "is damaged"),
    ];
    for (corrupt, expected) in corruptions {
        let folder = backed_up();
        corrupt(&folder.path().join(DATABASE_FILE));
        let error = open(folder.path()).err().unwrap();
        assert!(error.needs_backup() && error.to_string().contains(expected), "{error}");
        assert_eq!(Backup::latest(folder.path()).unwrap().restore(folder.path()).unwrap(), 1);
        assert_eq!(open(folder.path()).unwrap().snapshot().items[0].wish.title, "Hades");
    }
}

#[test]
fn restoring_into_a_working_list_erases_nothing() {
    let folder = backed_up();
    std::fs::remove_file(folder.path().join(DATABASE_FILE)).unwrap();
    let database = open(folder.path()).unwrap();
    let backup = database.backup_to_offer().unwrap();
    database.write(|transaction| transaction.add(Wish::titled("Tunic"))).unwrap();
    assert_eq!([(); 2].map(|()| backup.restore(folder.path()).unwrap()), [1, 0]);
    assert_eq!(open(folder.path()).unwrap().snapshot().items.len(), 2);
}

#[test]
fn five_days_keep_their_last_backup_and_their_fullest() {
    let wishlist = TempWishlist::new();
    let mut now = Timestamp::constant(1_700_000_000, 0);
    for day in 0..7 {
        now += SignedDuration::from_hours(24);
        wishlist.add(Wish::titled(&format!("Game {day}")));
        wishlist.database.back_up(now).unwrap();
    }
    for _ in 0..3 {
        now += SignedDuration::from_secs(1);
        wishlist
            .database
            .write(|transaction| transaction.remove(&transaction.before.items[..1], now))
            .unwrap();
        wishlist.database.back_up(now).unwrap();
    }
    let backups = Backup::all(wishlist.folder.path());
    let games: Vec<_> =
        backups.iter().map(|it| it.to_string().split("with ").nth(1).unwrap().to_owned()).collect();
    assert_eq!(games, [4, 7, 6, 5, 4, 3].map(|count| format!("{count} games")));
}

#[test]
fn an_old_alert_is_remembered_even_if_its_store_was_switched_off() {
    let folder = first_release();
    let old = Connection::open(folder.path().join(DATABASE_FILE)).unwrap();
    old.execute("DELETE FROM quotes", []).unwrap();
    drop(old);
    let snapshot = open(folder.path()).unwrap().snapshot();
    let [seen] = snapshot.items[0].seen_offers.as_slice() else { panic!("{snapshot:?}") };
    assert_eq!(
        (&*seen.store, &*seen.country, seen.offer.price.to_string(), seen.alerted),
        ("Steam", "DE", "9.80 EUR".into(), Some(Deal::Target))
    );
}
