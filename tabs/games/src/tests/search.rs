//! Searching, filtering and sorting.

use super::temp_home::{TempHome, source_of};
use crate::search::{Column, Filter, SearchResults, Sort};

fn shown(home: &TempHome, filter: Filter, sort: Sort) -> String {
    let mut results = SearchResults::default();
    results.update(&home.library.snapshot(), &filter, sort);
    results.iter().map(|game| &*game.title).collect::<Vec<_>>().join(", ")
}

#[test]
fn search_ignores_case_accents_and_word_order() {
    let home = TempHome::new();
    home.library
        .scan(&[source_of("A", &["Café Kite", "Half-Moth™", "Røki's Łódź", "Тетрадь", "東方の蛾"])])
        .unwrap();
    for (text, expected) in [
        ("KITE cafe", "Café Kite"),
        ("halfm", "Half-Moth™"),
        ("mÖth", "Half-Moth™"),
        ("rokis lodz", "Røki's Łódź"),
        ("тЕТ", "Тетрадь"),
        ("蛾", "東方の蛾"),
        ("%", ""),
    ] {
        assert_eq!(
            shown(&home, Filter { text: text.into(), ..Default::default() }, Sort::default()),
            expected
        );
    }
}

#[test]
fn filters_narrow_and_numbers_sort_by_value() {
    let home = TempHome::new();
    home.library
        .scan(&[source_of("A", &["Kite 10", "Kite 2", "Shy"]), source_of("B", &["Kite 2"])])
        .unwrap();
    home.library.set_favourite(home.add("Boxed", ""), true).unwrap();
    home.library.set_hidden(home.game("Shy").id, true).unwrap();
    home.tag("Kite 10", "calm");
    let all = Filter::default;
    for (filter, expected) in [
        (all(), "Boxed, Kite 2, Kite 10"),
        (Filter { installed: true, ..all() }, "Kite 2, Kite 10"),
        (Filter { favourite: true, ..all() }, "Boxed"),
        (Filter { hidden: true, ..all() }, "Shy"),
        (Filter { source: Some("B".into()), ..all() }, "Kite 2"),
        (Filter { tag: Some("calm".into()), ..all() }, "Kite 10"),
    ] {
        assert_eq!(shown(&home, filter, Sort::default()), expected);
    }
    assert_eq!(
        shown(&home, all(), Sort { column: Column::Status, reversed: true }),
        "Boxed, Kite 10, Kite 2"
    );
}
