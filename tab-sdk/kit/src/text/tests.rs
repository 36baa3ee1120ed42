use super::*;

const LIBRARY: [(&str, &str); 24] = [
    ("Baldur's Gate 3", "Larian Studios"),
    ("Cars 4", ""),
    ("Crisis Core: Final Fantasy VII", "Square Enix"),
    ("Dark Souls III", "FromSoftware"),
    ("Final Fantasy VII", "Square Enix"),
    ("Final Fantasy VIII", "Square Enix"),
    ("Final Fantasy XVII", "Square Enix"),
    ("Grand Theft Auto IV", "Rockstar North"),
    ("Grand Theft Auto V", "Rockstar North"),
    ("Hades", "Supergiant"),
    ("Half-Life 2", "Valve"),
    ("Heroes of Might and Magic III", ""),
    ("I Am Bread", ""),
    ("Left 4 Dead 2", "Valve"),
    ("Ratchet & Clank", ""),
    ("Resident Evil 7", "Capcom"),
    ("Sid Meier's Civilization V", "Firaxis"),
    ("Sid Meier's Civilization VI", "Firaxis"),
    ("Star Hares", ""),
    ("Super Tank", ""),
    ("The Witcher 2", "CD Projekt Red"),
    ("The Witcher 3: Wild Hunt", "CD Projekt Red"),
    ("Traffic 7", ""),
    ("Ведьмак", "任天堂"),
];

#[track_caller]
fn assert_finds(cases: &[(&str, &[&str])]) {
    let keys = LIBRARY.map(|(title, developer)| (title, SearchKey::new(title, [developer])));
    for (typed, expected) in cases {
        let found = Query::new(typed).best(keys.iter().map(|(title, key)| (*title, key)));
        assert_eq!(found, *expected, "{typed}");
    }
}

#[test]
fn a_query_ignores_case_accents_strokes_and_the_order_of_words() {
    for (typed, text) in [
        ("olow", "Ołów"),
        ("STRASSE", "Die Straße"),
        ("go poke", "Pokémon™: GO"),
        ("halflife", "Half-Life 2"),
        ("", "anything"),
    ] {
        assert!(Query::new(typed).matches(text), "{typed} in {text}");
    }
    for (typed, text) in [("portal 2", "Portal"), ("flife", "Half-Life"), ("%", "Hades")] {
        assert!(!Query::new(typed).matches(text), "{typed} in {text}");
    }
}

#[test]
fn matches_stays_literal() {
    for typed in ["ff7", "final fantasy 7", "fantsy"] {
        assert!(!Query::new(typed).matches("Final Fantasy VII"), "{typed}");
    }
}

#[test]
fn a_number_is_found_however_it_is_written_and_other_numbers_are_not() {
    let seventh = &["Final Fantasy VII", "Crisis Core: Final Fantasy VII"];
    assert_finds(&[
        ("final fantasy 7", seventh),
        ("final fantasy vii", seventh),
        ("Final Fantasy Ⅶ", seventh),
        ("civ 6", &["Sid Meier's Civilization VI"]),
        ("civ v", &["Sid Meier's Civilization V"]),
        ("resident evil vii", &["Resident Evil 7"]),
        ("left four dead", &["Left 4 Dead 2"]),
        ("1", &[]),
        ("witcher 4", &[]),
    ]);
}

#[test]
fn initials_and_joined_words_are_found() {
    let seventh = &["Final Fantasy VII", "Crisis Core: Final Fantasy VII"];
    assert_finds(&[
        ("ff7", seventh),
        ("ff 7", &[seventh[0], seventh[1], "Traffic 7"]),
        ("witcher3", &["The Witcher 3: Wild Hunt"]),
        ("wildhunt", &["The Witcher 3: Wild Hunt"]),
        ("civ6", &["Sid Meier's Civilization VI"]),
        ("gta v", &["Grand Theft Auto V"]),
        ("gta5", &["Grand Theft Auto V"]),
        ("gtav", &["Grand Theft Auto V"]),
        ("revii", &["Resident Evil 7"]),
        ("bg3", &["Baldur's Gate 3"]),
        ("darksouls3", &["Dark Souls III"]),
        ("l4d2", &["Left 4 Dead 2"]),
        ("homm3", &["Heroes of Might and Magic III"]),
        ("sta", &["Star Hares"]),
        ("civ", &["Sid Meier's Civilization V", "Sid Meier's Civilization VI"]),
    ]);
}

#[test]
fn details_are_found_by_the_start_of_a_word() {
    assert_finds(&[
        ("valve", &["Half-Life 2", "Left 4 Dead 2"]),
        ("valve dead", &["Left 4 Dead 2"]),
        ("super", &["Super Tank", "Hades"]),
        ("star", &["Star Hares"]),
        ("software", &["Dark Souls III"]),
        ("天堂", &["Ведьмак"]),
    ]);
}

#[test]
fn a_typo_is_forgiven_only_if_nothing_else_matches() {
    let third = &["The Witcher 3: Wild Hunt"];
    assert_finds(&[
        ("wticher 3", third),
        ("witcer3", third),
        ("wittcher 3", third),
        ("vitcher 3", third),
        ("civilisation 6", &["Sid Meier's Civilization VI"]),
        ("ratchet and clank", &["Ratchet & Clank"]),
        ("ведмак", &["Ведьмак"]),
        ("hades", &["Hades"]),
        ("hakes", &["Hades", "Star Hares"]),
        ("hax", &[]),
        ("resx", &[]),
        ("wtichre", &[]),
    ]);
}

#[test]
fn search_keeps_the_order_of_the_list() {
    let keys = ["Big Kite", "Moth", "Kite"].map(SearchKey::of_title);
    assert_eq!(Query::new("kite").search(keys.iter().enumerate()), [0, 2]);
    assert_eq!(Query::new("kite").best(keys.iter().enumerate()), [2, 0]);
    assert_eq!(Query::new("").best(keys.iter().enumerate()), [0, 1, 2]);
}

#[test]
fn whatever_matches_literally_has_a_rank() {
    let texts =
        ["", "%  %", "é", "x", "a b", "ab", "0", "99999999999", "xxxx", "蛾1", "蛾蛾蛾蛾 ii"];
    for typed in texts {
        for title in texts {
            let query = Query::new(typed);
            let rank = query.rank(&SearchKey::new(title, [title]));
            assert!(rank.is_some() || !query.matches(title), "{typed} in {title}");
        }
    }
}
