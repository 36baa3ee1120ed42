use crate::Home;
use std::sync::{Arc, Mutex};
use tab_contracts::{Card, CardRow, CardSource, Link};
use tab_sdk::{prelude::*, testing::*};

#[derive(Default)]
struct Source {
    /// `None` fails.
    row: Mutex<Option<&'static str>>,
    changed: Event<()>,
}

impl Source {
    fn new(row: Option<&'static str>) -> Arc<Self> {
        Arc::new(Self { row: Mutex::new(row), ..Self::default() })
    }
}

impl CardSource for Source {
    fn cards(&self) -> Result<Vec<Card>> {
        let title = self.row.lock().unwrap().ok_or_else(|| Error::new("the disk is gone"))?;
        let link = Some(Link { tab: "shelf".into(), location: Some(title.into()) });
        let rows = vec![CardRow { title: title.into(), link, ..CardRow::default() }];
        Ok(vec![Card { title: "Shelf".into(), rows, ..Card::default() }])
    }

    fn changed(&self) -> &Event<()> {
        &self.changed
    }
}

#[test]
fn a_card_follows_its_source_and_a_click_goes_to_the_row() {
    let source = Source::new(Some("Celeste"));
    let host = TestHost::new().with::<dyn CardSource>(source.clone());
    let mut home = host.tab::<Home>();
    wait_for(&mut home, "Celeste");

    *source.row.lock().unwrap() = Some("Hades");
    source.changed.emit(());
    wait_for(&mut home, "Hades");
    home.get_by_label("Go to Hades").click();
    home.run();
    assert_eq!(host.record().opened, [("shelf".into(), Some("Hades".into()))]);
}

#[test]
fn a_failing_source_costs_only_its_own_cards() {
    let failing = Source::new(None);
    let host = TestHost::new().with::<dyn CardSource>(failing.clone());
    let host = host.with::<dyn CardSource>(Source::new(Some("Celeste")));
    let mut home = host.tab::<Home>();
    wait_for(&mut home, "the disk is gone");
    wait_for(&mut home, "Celeste");

    *failing.row.lock().unwrap() = Some("Hades");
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
