//! Saving, applying, renaming, replacing and deleting filters.

use super::driver::{TabHarness, click, key, open, press, shown, write};
use super::host::{host_with, run};
use super::temp_home::TempHome;
use crate::library::Library;
use crate::search::Filter;
use crate::store::Completion;
use egui::{Key, Modifiers};
use tab_sdk::prelude::*;
use tab_sdk::testing::Queryable as _;

fn choose(tab: &mut TabHarness, item: &str) {
    click(tab, "Saved filters");
    click(tab, item);
}

#[test]
fn a_filter_is_saved_applied_renamed_replaced_and_deleted() {
    let (_home, host) = host_with(&["Kite", "Kite 2", "Moth"]);
    run(&host, &["edit", "Kite 2", "--favourite"]).unwrap();
    let mut tab = open(&host);
    write(&mut tab, "kite");
    press(&mut tab, Modifiers::COMMAND, Key::S);
    key(&mut tab, Key::Enter);
    tab.get_by_label_contains("The name is empty");
    write(&mut tab, "Flyers");
    key(&mut tab, Key::Enter);
    choose(&mut tab, "Clear the filters");
    assert_eq!(shown(&tab).len(), 3);
    choose(&mut tab, "Flyers");
    assert_eq!(shown(&tab), ["Kite", "Kite 2"]);

    click(&mut tab, "Favourites only");
    choose(&mut tab, "Save or edit filters");
    click(&mut tab, "Rename Flyers");
    write(&mut tab, " 2");
    key(&mut tab, Key::Enter);
    click(&mut tab, "Replace Flyers 2 with the current filter");
    choose(&mut tab, "Clear the filters");
    choose(&mut tab, "Save or edit filters");
    click(&mut tab, "Delete Flyers 2");
    click(&mut tab, "Close");
    click(&mut tab, "Undo");
    tab.get_by_label("Undone: Deleted the filter “Flyers 2”");
    choose(&mut tab, "Flyers 2");
    assert_eq!(shown(&tab), ["Kite 2"]);
}

#[test]
fn a_rename_never_overwrites_another_filter_and_is_undone_whole() {
    let home = TempHome::new();
    let on_disk =
        || Library::open(&home.path("data"), |_| {}).unwrap().snapshot().saved_filters.clone();
    home.library.save_filter("a'; --", r#"{"installed":true}"#).unwrap();
    home.library.save_filter("b", "{}").unwrap();
    let before = on_disk();
    assert_eq!(before.len(), 2);
    assert!(home.library.rename_filter("a'; --", "b").is_err());
    assert_eq!(on_disk(), before);
    for new_name in ["b", "c"] {
        let undo = home.library.rename_filter("b", new_name).unwrap();
        assert_eq!(on_disk()[1].name, new_name);
        home.library.undo(&undo).unwrap();
        assert_eq!(on_disk(), before);
    }
}

#[test]
fn a_filter_of_format_3_is_read() {
    let stored = r#"{"text":"a","tag":"calm","year":"1998","completion":"not_set","hidden":true}"#;
    let expected = Filter {
        text: "a".into(),
        tag: Some("calm".into()),
        year: Some("1998".into()),
        completion: Some(Completion::NotSet),
        hidden: true,
        ..Default::default()
    };
    assert_eq!(serde_json::from_str::<Filter>(stored).unwrap(), expected);
}
