//! Tests the Home tab with fake card sources.

use crate::Home;
use std::sync::{Arc, Mutex};
use tab_contracts::{Card, CardRow, CardSource, Link};
use tab_sdk::{prelude::*, testing::*};

#[derive(Default)]
struct FakeSource {
    /// The title of the card's only row. If it is `None`, `cards` returns an error.
    row_title: Mutex<Option<&'static str>>,
    changed: Event<()>,
}

impl FakeSource {
    fn new(row_title: Option<&'static str>) -> Arc<Self> {
        Arc::new(Self { row_title: Mutex::new(row_title), ..Self::default() })
    }
}

impl CardSource for FakeSource {
    fn cards(&self) -> Result<Vec<Card>> {
        let title = self.row_title.lock().unwrap().ok_or_else(|| Error::new("the disk is gone"))?;
        let link = Some(Link { tab: "shelf".into(), location: Some(title.into()) });
        let rows = vec![CardRow { title: title.into(), link, ..CardRow::default() }];
        Ok(vec![Card { title: "Shelf".into(), rows, ..Card::default() }])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

#[test]
fn a_card_follows_its_source_and_a_click_opens_the_rows_link() {
    let source = FakeSource::new(Some("Celeste"));
    let host = TestHost::new().with::<dyn CardSource>(source.clone());
    let mut home = host.tab::<Home>();
    wait_for(&mut home, "Celeste");

    *source.row_title.lock().unwrap() = Some("Hades");
    source.changed.emit(());
    wait_for(&mut home, "Hades");
    home.get_by_label("Go to Hades").click();
    home.run();
    assert_eq!(host.record().opened, [("shelf".into(), Some("Hades".into()))]);
}

#[test]
fn a_failing_source_does_not_hide_other_cards_and_can_be_retried() {
    let failing = FakeSource::new(None);
    let host = TestHost::new().with::<dyn CardSource>(failing.clone());
    let host = host.with::<dyn CardSource>(FakeSource::new(Some("Celeste")));
    let mut home = host.tab::<Home>();
    wait_for(&mut home, "the disk is gone");
    wait_for(&mut home, "Celeste");

    *failing.row_title.lock().unwrap() = Some("Hades");
    home.get_by_label("Try again").click();
    wait_for(&mut home, "Hades");
}

#[test]
fn a_new_user_is_welcomed_until_they_hide_it() {
    let host = TestHost::new();
    let mut home = host.tab::<Home>();
    home.get_by_label("No cards");
    home.get_by_label("Hide the welcome").click();
    home.run();
    assert!(home.query_by_label("Welcome to Tabshell").is_none());
}
