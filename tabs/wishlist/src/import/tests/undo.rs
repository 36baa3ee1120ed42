//! Tests of undoing an import.

use jiff::{SignedDuration, Timestamp};

use super::*;
use crate::database::{Database, UndoneImport};

impl TempWishlist {
    /// Undoes through another connection, as a later run would.
    fn undo(&self) -> UndoneImport {
        let database = self.reopen();
        let import = database.last_import(Timestamp::now()).unwrap().unwrap();
        let undone = database.write(|it| it.undo_import(&import, Timestamp::now())).unwrap();
        self.database.refresh().unwrap();
        undone
    }

    fn edit(&self, title: &str, change: impl FnOnce(&mut Wish)) {
        let snapshot = self.database.snapshot();
        let item = snapshot.items.iter().find(|item| item.wish.name() == title).unwrap();
        let mut wish = item.wish.clone();
        change(&mut wish);
        self.database.write(|transaction| transaction.update(item.id, wish)).unwrap();
    }
}

#[test]
fn imports_are_undone_from_the_latest_back() {
    let wishlist = TempWishlist::new();
    wishlist.import("Title,Target,Notes,Tags\nHades,8 €,Mine,fast\n");
    let first = wishlist.wishes();
    let second = "Title,AppID,Target,Priority,Notes,Tags,Added\nHades,10,$5,high,Theirs,new,2020-01-31\nTunic\n";
    wishlist.import(second);
    // An import that changes nothing is not one to undo.
    wishlist.import(second);
    assert_eq!(
        wishlist.undo().to_string(),
        "Undid the import of “the file”: 1 removed, 1 restored."
    );
    assert_eq!(wishlist.wishes(), first);
    wishlist.undo();
    assert_eq!(wishlist.wishes(), []);
    assert_eq!(wishlist.database.last_import(Timestamp::now()).unwrap(), None);
}

#[test]
fn later_edits_outlast_the_undo() {
    let wishlist = TempWishlist::new();
    wishlist.import("Title,Target,Notes,Tags\nHades,8 €,Mine,fast\n");
    wishlist.import("Title,Target,Notes,Tags\nHades,$5,Theirs,new\nTunic\nBraid\nInside\n");
    wishlist.edit("Hades", |wish| {
        wish.notes = "Later".into();
        wish.tags.push("mine".into());
    });
    wishlist.edit("Tunic", |wish| wish.priority = Priority::High);
    wishlist.edit("Braid", |wish| wish.notes = "A slip".into());
    wishlist.edit("Braid", |wish| wish.notes.clear());
    wishlist.add(Wish::titled("Celeste"));
    assert_eq!(wishlist.undo().kept[0].wish.title, "Tunic");
    assert_eq!(wishlist.names(), ["Hades", "Tunic", "Celeste"]);
    let hades = &wishlist.wishes()[0];
    assert_eq!((&*hades.target_text().unwrap(), &*hades.notes), ("8.00 EUR", "Later"));
    assert_eq!(hades.tags, ["fast", "mine"]);
}

#[test]
fn a_title_from_a_store_is_no_edit() {
    let wishlist = TempWishlist::new();
    wishlist.import("app/620\n");
    let titles = vec![(wishlist.database.snapshot().items[0].id, "Portal 2".to_owned())];
    wishlist.database.write(|it| it.fill_titles(titles, Timestamp::now())).unwrap();
    wishlist.undo();
    assert_eq!(wishlist.wishes(), []);
}

#[test]
fn games_that_an_import_merged_come_apart_again() {
    let wishlist = TempWishlist::new();
    wishlist.import("Title,Target\nPortal 2,$5\n");
    wishlist.import("AppID,Notes\n620,Mine\n");
    let before = wishlist.wishes();
    wishlist.import("Title,AppID\nPortal 2,620\n");
    assert_eq!(wishlist.wishes().len(), 1);
    wishlist.undo();
    assert_eq!(wishlist.wishes(), before);
}

#[test]
fn an_import_that_is_old_or_not_the_latest_is_not_undone() {
    let wishlist = TempWishlist::new();
    let now = Timestamp::now();
    wishlist.import("Hades\n");
    let first = wishlist.database.last_import(now).unwrap().unwrap();
    wishlist.import("Tunic\n");
    assert!(wishlist.database.write(|it| it.undo_import(&first, now)).is_err());
    assert_eq!(wishlist.names(), ["Hades", "Tunic"]);
    let later = now + SignedDuration::from_hours(31 * 24);
    assert_eq!(wishlist.database.last_import(later).unwrap(), None);
}

#[test]
fn an_import_into_a_released_wishlist_is_undone_whole() {
    for release in ["4341395", "957a8b8"] {
        let folder = tempfile::tempdir().unwrap();
        let released =
            format!("../../tests/released/{release}/home/data/data/wishlist/wishlist.sqlite");
        let released = Path::new(env!("CARGO_MANIFEST_DIR")).join(released);
        std::fs::copy(released, folder.path().join("wishlist.sqlite")).unwrap();
        let database = Database::open(folder.path(), || ()).unwrap().into();
        let wishlist = TempWishlist { database, folder };
        let before = wishlist.wishes();
        let titled = before.iter().find(|wish| !wish.title.is_empty()).unwrap();
        let file =
            serde_json::json!([{"title": titled.title, "notes": "Changed"}, {"title": "New"}]);
        let summary = wishlist.import(file.to_string()).1.summary();
        assert_eq!((summary.added, summary.updated), (1, 1));
        wishlist.undo();
        assert_eq!(wishlist.wishes(), before);
    }
}
