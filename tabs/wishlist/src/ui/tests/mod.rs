//! Tests of the tab, driven by keyboard and pointer events.

mod deals;
mod online;

use isocountry::CountryCode;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tab_contracts::*;
use tab_sdk::egui::{self, Key, Modifiers, Role};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Harness, Queryable as _, TestHost, wait_for};

use super::{PriceSettingsSection, WishlistTab};
use crate::database::Database;
use crate::fixtures::{FakeLibrary, host};
use crate::model::{Currency, Wish};
use crate::parts::{WishlistActions, WishlistCards, WishlistStore};

type Window = Harness<'static, WishlistTab>;

fn database(host: &TestHost) -> Arc<Database> {
    host.get::<WishlistStore>().unwrap().get().unwrap()
}

fn titles(host: &TestHost) -> Vec<String> {
    let snapshot = database(host).snapshot();
    let items = snapshot.in_order();
    items.iter().map(|item| item.wish.title.clone()).collect()
}

fn open_with(host: &TestHost, titles: &[&str]) -> Window {
    for title in titles {
        database(host).write(|it| it.add(Wish::titled(title))).unwrap();
    }
    host.tab()
}

fn press<T>(tab: &mut Harness<T>, modifiers: Modifiers, keys: &[Key]) {
    for key in keys {
        tab.key_press_modifiers(modifiers, *key);
        tab.run_steps(3);
    }
}

fn type_text<T>(tab: &mut Harness<T>, text: &str) {
    tab.event(egui::Event::Text(text.to_owned()));
    tab.run_steps(3);
}

fn click<T>(tab: &mut Harness<T>, label: &str) {
    tab.get_by_label(label).click();
    tab.run_steps(3);
}

fn rows(tab: &Window) -> Vec<String> {
    use egui_kittest::kittest::NodeT as _;
    let rows = tab.query_all_by_role(Role::ListBoxOption);
    rows.filter_map(|row| row.accesskit_node().label()).collect()
}

#[test]
fn a_wish_is_added_corrected_and_edited_by_keyboard() {
    let host = host();
    let mut tab = open_with(&host, &[]);
    tab.get_by_label("Your wishlist is empty");
    press(&mut tab, Modifiers::COMMAND, &[Key::N]);
    type_text(&mut tab, "Hades");
    press(&mut tab, Modifiers::NONE, &[Key::Tab]);
    type_text(&mut tab, "9,5 €x");
    press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    tab.get_by_label_contains("“9,5 €x” is not a price");
    press(&mut tab, Modifiers::NONE, &[Key::Backspace, Key::Enter]);
    assert_eq!(rows(&tab), ["Hades, target 9.50 EUR"]);

    press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    type_text(&mut tab, " II");
    press(&mut tab, Modifiers::NONE, &[Key::Enter]);
    assert_eq!(rows(&tab), ["Hades II, target 9.50 EUR"]);
}

#[test]
fn an_edit_keeps_what_changed_while_the_editor_was_open() {
    let host = host();
    let mut tab = open_with(&host, &["Hades"]);
    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown, Key::Enter]);
    let noted = Wish { notes: "From elsewhere".into(), ..Wish::titled("Hades") };
    database(&host).write(|transaction| transaction.update(1, noted)).unwrap();
    type_text(&mut tab, " II");
    click(&mut tab, "Save");
    let wish = database(&host).snapshot().items[0].wish.clone();
    assert_eq!((&*wish.title, &*wish.notes), ("Hades II", "From elsewhere"));
}

#[test]
fn games_are_reordered_removed_and_restored_by_keyboard() {
    let host = host();
    let mut tab = open_with(&host, &["A", "B", "C"]);
    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown]);
    press(&mut tab, Modifiers::ALT, &[Key::ArrowDown; 3]);
    assert_eq!(titles(&host), ["B", "C", "A"]);
    press(&mut tab, Modifiers::SHIFT, &[Key::ArrowUp]);
    press(&mut tab, Modifiers::NONE, &[Key::Delete]);
    assert_eq!(rows(&tab), ["B"]);
    press(&mut tab, Modifiers::NONE, &[Key::Delete]);
    assert!(titles(&host).is_empty());
    press(&mut tab, Modifiers::COMMAND, &[Key::Z; 2]);
    assert_eq!(rows(&tab), ["B", "C", "A"]);
}

#[test]
fn a_row_is_dragged_to_its_place() {
    let host = host();
    let mut tab = open_with(&host, &["A", "B", "C"]);
    let [from, to] =
        ["C", "A"].map(|row| tab.get_by_label(row).rect().left_top() + [80.0, 4.0].into());
    tab.hover_at(from);
    tab.drag_at(from);
    tab.run_steps(2);
    tab.hover_at(to);
    tab.run_steps(3);
    tab.drop_at(to);
    tab.run_steps(3);
    assert_eq!(titles(&host), ["C", "A", "B"]);
}

#[test]
fn sorting_and_searching_leave_the_stored_order_alone() {
    let host = host();
    let mut tab = open_with(&host, &["Tunic", "Hades", "Hades II"]);
    click(&mut tab, "Sort by Title");
    assert_eq!(rows(&tab), ["Hades", "Hades II", "Tunic"]);
    press(&mut tab, Modifiers::COMMAND, &[Key::F]);
    type_text(&mut tab, "ii");
    press(&mut tab, Modifiers::NONE, &[Key::Delete]);
    assert_eq!(rows(&tab), ["Hades II"]);
    assert_eq!(titles(&host), ["Tunic", "Hades", "Hades II"]);
}

#[test]
fn an_import_is_previewed_and_changes_nothing_until_confirmed() {
    let host = host();
    let mut tab = open_with(&host, &["Tunic"]);
    let file = host.data_dir().join("list.csv");
    std::fs::write(&file, "Title,Added\nTunic,\nHades,01/02/2024\nCeleste,\n").unwrap();
    host.answer_dialog(&file);
    click(&mut tab, "Import");
    wait_for(&mut tab, "“01/02/2024” is ambiguous");
    tab.run_steps(3);
    click(&mut tab, "Skip (1)");
    tab.get_by_label("It is already on the wishlist.");
    click(&mut tab, "1 February");
    wait_for(&mut tab, "Import 2 games");
    tab.run_steps(3);
    assert_eq!(titles(&host), ["Tunic"]);
    tab.get_by_label("Rows of the import").focus();
    tab.run_steps(3);
    tab.key_press(egui::Key::ArrowDown);
    tab.run_steps(3);
    assert!(tab.get_by_label_contains(", Celeste, ").is_focused());
    click(&mut tab, "Import 2 games");
    wait_for(&mut tab, "2 added, 0 updated, 1 skipped");
    assert_eq!(titles(&host), ["Tunic", "Hades", "Celeste"]);

    // A name with no extension gets CSV.
    let file = file.with_extension("");
    host.answer_dialog(&file);
    tab.run_steps(3);
    click(&mut tab, "Export");
    wait_for(&mut tab, "Exported 3 games");
    assert!(std::fs::read_to_string(file).unwrap().contains("2024-02-01"));
}

#[test]
fn a_dropped_file_that_is_no_wishlist_is_explained() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &std::path::Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let host = host();
    let mut tab = open_with(&host, &[]);
    let file = Dropped(host.data_dir().join("wishlist.sqlite"));
    tab.input_mut().dropped_files.push(Arc::new(file));
    wait_for(&mut tab, "it is not a text file");
}

#[test]
fn a_purchase_and_the_command_line_show_at_once() {
    let library = FakeLibrary::with("Celeste");
    let host = host().with::<dyn GameLibrary>(library.clone());
    let cards = host.create::<WishlistCards>().unwrap();
    let mut tab = open_with(&host, &["Tunic", "Hades"]);
    library.buy("HADES™");
    wait_for(&mut tab, "Hades, Owned · GOG");
    let row = &cards.cards().unwrap()[0].rows[0];
    assert_eq!((&*row.title, &*row.detail), ("Hades", "Owned · GOG"));

    let events = cards.changed().count();
    let other = Database::open(host.data_dir(), || ()).unwrap();
    other.write(|it| it.add(Wish::titled("Celeste"))).unwrap();
    wait_for(&mut tab, "Celeste, Owned · GOG");
    database(&host).write(|it| it.add(Wish::titled("Inside"))).unwrap();
    assert!(cards.changed().count() > events);
}

#[test]
fn a_palette_entry_leads_to_its_game_past_a_search() {
    let host = host();
    let mut tab = open_with(&host, &["Tunic", "Hades"]);
    press(&mut tab, Modifiers::COMMAND, &[Key::F]);
    type_text(&mut tab, "tunic");
    let palette = host.create::<WishlistActions>().unwrap();
    palette.perform(&palette.actions("hade").unwrap()[0].id).unwrap();
    let (_, location) = host.record().opened.remove(0);
    tab.state_mut().navigate(&location.unwrap());
    tab.run_steps(3);
    tab.get_by_role_and_label(Role::Label, "Hades");
}

#[test]
fn a_damaged_file_is_explained_and_can_be_tried_again() {
    let host = host();
    let file = host.data_dir().join("wishlist.sqlite");
    std::fs::write(&file, "not a database, whatever its name says").unwrap();
    let mut tab: Window = host.tab();
    tab.get_by_label_contains("Restore it from a backup");
    std::fs::remove_file(file).unwrap();
    click(&mut tab, "Try again");
    tab.get_by_label("Your wishlist is empty");
}

/// A third party's store, which looks games up by title and sells everything for 4 EUR.
struct Bargains;

impl PriceSource for Bargains {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo { name: "Bargains".into(), ..Default::default() })
    }

    fn prices(&self, _: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        let price = Price { amount: "4".into(), currency: "EUR".into(), discount_percent: 50 };
        Ok(Paced::Ready(vec![PriceAnswer::ForSale(price); games.len()]))
    }
}

#[test]
fn turning_checks_on_brings_a_deal_to_the_tab_home_and_a_notification() {
    let host = host();
    let wish =
        Wish { target: Some(5.into()), currency: Some(Currency::EUR), ..Wish::titled("Hades") };
    database(&host).write(|transaction| transaction.add(wish)).unwrap();
    let mut settings = host.tab::<PriceSettingsSection>();
    click(&mut settings, "Check prices online");
    settings.get_by_role(Role::ComboBox).click();
    settings.run_steps(3);
    type_text(&mut settings, "ger");
    press(&mut settings, Modifiers::NONE, &[Key::Enter]);
    assert_eq!(database(&host).snapshot().settings.country, Some(CountryCode::DEU));

    let host = host.with::<dyn PriceSource>(Arc::new(Bargains));
    let mut tab: Window = host.tab();
    wait_for(&mut tab, "price 4.00 EUR, deal");
    press(&mut tab, Modifiers::NONE, &[Key::ArrowDown]);
    wait_for(&mut tab, "Price history");
    let cards = host.create::<WishlistCards>().unwrap().cards().unwrap();
    assert_eq!(cards[1].rows[0].detail, "Target reached · 4.00 EUR · −50%");
    // The badge is set after the notification is sent.
    let deadline = Instant::now() + Duration::from_secs(30);
    while host.record().badges.is_empty() {
        assert!(Instant::now() < deadline, "the badge was not set in time");
        std::thread::sleep(Duration::from_millis(5));
    }
    let notifications = host.record().notifications;
    assert_eq!(notifications.len(), 1);
    assert_eq!(notifications[0].title, "Hades reached your target price");
    assert_eq!(notifications[0], notifications[0].clone().desktop());
}
