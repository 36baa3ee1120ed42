//! Searching, filtering and sorting.

use super::driver;
use super::host::{FakeSource, Trust, host_with, run};
use super::temp_home::{TempHome, source_of};
use crate::search::{Column, Filter, SearchResults, Sort};
use tab_contracts::{GameDetails, SourceGame};
use tab_sdk::prelude::ActionSource;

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
fn the_tab_and_the_palette_forgive_and_commands_do_not() {
    let (_home, host) =
        host_with(&["Crisis Core: Final Fantasy VII", "Final Fantasy VII", "FF7 Mod"]);
    let mut details = GameDetails::default();
    details.developers = vec!["Tiny Owl".into()];
    details.collections = vec!["Evenings".into()];
    let kite = SourceGame { id: "1".into(), title: "Kite".into(), ..Default::default() };
    FakeSource::add_to(&host, Trust::Trusted, vec![(kite, details)]);
    let mut tab = driver::open(&host);
    driver::write(&mut tab, "final fantasy 7");
    assert_eq!(driver::shown(&tab), ["Crisis Core: Final Fantasy VII", "Final Fantasy VII"]);

    let palette = host.get::<dyn ActionSource>().unwrap();
    let best = |query| palette.actions(query).unwrap().remove(0).title;
    assert_eq!(best("play ffvii"), "Play Final Fantasy VII");
    for query in ["tiny owl", "evenings", "ktie"] {
        assert_eq!(best(query), "Show Kite");
    }

    assert_eq!(run(&host, &["hide", "ff7"]).unwrap().stdout, "Hid FF7 Mod\n");
    for name in ["ktie", "tiny owl", "final fantasy 7"] {
        assert!(run(&host, &["hide", name]).unwrap_err().to_string().contains("No game is called"));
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
