//! A table of a hundred thousand rows, driven by pointer and by key.

use super::*;
use egui_kittest::kittest::NodeT as _;
use tab_sdk::egui::{Id, Key, Modifiers, Role};
use tab_sdk::prelude::*;
use tab_sdk::testing::{Harness, Queryable as _, TestHost};

const COUNT: usize = 100_000;

#[derive(Part)]
#[export(Tab, title = "Numbers")]
struct Numbers {
    sort: Sort<char>,
    selection: Selection,
    entered: Option<usize>,
}

impl Tab for Numbers {
    fn ui(&mut self, ui: &mut egui::Ui) {
        Header::show(ui, &[Column::flexible('n', "Number", 100.0)], Some(&mut self.sort));
        let list = List::new(Id::unique("numbers"), "Numbers", COUNT).multi_select(true);
        let response = list.show(ui, &mut self.selection, |_, row| format!("Row {}", row.index));
        self.entered = response.entered.or(self.entered);
    }
}

fn press(tab: &mut Harness<Numbers>, modifiers: Modifiers, key: Key) -> Vec<usize> {
    tab.key_press_modifiers(modifiers, key);
    tab.run();
    tab.state().selection.iter().collect()
}

#[test]
fn the_keys_select_and_scroll_and_only_visible_rows_exist() {
    let host = TestHost::new();
    let mut tab = host.tab::<Numbers>();
    assert!(tab.get_all_by_role(Role::ListBoxOption).count() < 100);
    assert_eq!(press(&mut tab, Modifiers::NONE, Key::ArrowDown), [0]);
    assert_eq!(press(&mut tab, Modifiers::SHIFT, Key::ArrowDown), [0, 1]);
    assert_eq!(press(&mut tab, Modifiers::NONE, Key::End), [COUNT - 1]);
    assert_eq!(tab.get_by_label("Row 99999").accesskit_node().is_selected(), Some(true));
    press(&mut tab, Modifiers::NONE, Key::Enter);
    assert_eq!(tab.state().entered, Some(COUNT - 1));
    assert_eq!(press(&mut tab, Modifiers::COMMAND, Key::A).len(), COUNT);
    assert!(press(&mut tab, Modifiers::NONE, Key::Escape).is_empty());
}

#[test]
fn ctrl_moves_past_rows_and_space_picks_them() {
    let host = TestHost::new();
    let mut tab = host.tab::<Numbers>();
    press(&mut tab, Modifiers::NONE, Key::ArrowDown);
    for _ in 0..2 {
        assert_eq!(press(&mut tab, Modifiers::COMMAND, Key::ArrowDown), [0]);
    }
    assert_eq!(press(&mut tab, Modifiers::COMMAND, Key::Space), [0, 2]);
    assert_eq!(press(&mut tab, Modifiers::NONE, Key::Space), [0]);
    assert_eq!(press(&mut tab, Modifiers::NONE, Key::ArrowDown), [3]);
    assert_eq!(press(&mut tab, Modifiers::NONE, Key::Space), [3]);
}

#[test]
fn clicks_select_rows_and_sort_by_a_column() {
    let host = TestHost::new();
    let mut tab = host.tab::<Numbers>();
    for (row, modifiers) in
        [("Row 1", Modifiers::NONE), ("Row 3", Modifiers::SHIFT), ("Row 2", Modifiers::COMMAND)]
    {
        tab.get_by_label(row).click_modifiers(modifiers);
        tab.run();
    }
    assert_eq!(tab.state().selection.iter().collect::<Vec<_>>(), [1, 3]);
    for descending in [false, true, false] {
        tab.get_by_role_and_label(Role::ColumnHeader, "Sort by Number").click();
        tab.run();
        assert_eq!(tab.state().sort, Sort { column: 'n', descending });
    }
}

#[test]
fn a_selection_follows_its_items_and_drops_those_that_are_gone() {
    let mut selection = Selection::default();
    selection.move_to(0, false);
    selection.move_to(2, true);
    selection.follow(|index| ['a', 'b', 'c', 'd'][index], ['d', 'c', 'a']);
    assert_eq!(selection.iter().collect::<Vec<_>>(), [1, 2]);
    assert_eq!(selection.cursor(), Some(1));
    selection.truncate(1);
    assert_eq!(selection.cursor(), None);
}
