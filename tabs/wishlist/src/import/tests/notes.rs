//! Tests of plain lists, Markdown notes and tables without a header.

use super::*;

/// Each wish as `title|Steam id|target|notes`.
pub(super) fn summaries(content: &str) -> Vec<String> {
    let summarize = |wish: &Wish| {
        let appid = wish.steam_appid.map(|it| it.to_string()).unwrap_or_default();
        let text = format!(
            "{}|{appid}|{}|{}",
            wish.title,
            wish.target_text().unwrap_or_default(),
            wish.notes
        );
        text.trim_end_matches('|').to_owned()
    };
    imported(content).iter().map(summarize).collect()
}

const NOTES: &str = "---
title: Games
---
# To buy

These are the ones that I keep an eye on.

* [ ] [Hades](https://store.steampowered.com/app/1145360/) - for the train
* [x] **Tunic**: fox
* ~~Celeste~~
* Portal 2 ([trailer](https://example.org/t), [Steam][p])
1. [[Inside]]
   - only on sale
2. >observer_
3. Q*bert, 4.99 EUR

| Game | Max price |
|:--|--:|
| [Braid](https://store.steampowered.com/app/26800) | $3 |

| Sign | Meaning |
|---|---|
| ! | urgent |

```
code
```

[p]: https://store.steampowered.com/app/620
";

#[test]
fn markdown_gives_its_games_and_reports_every_other_line() {
    let games = summaries(NOTES);
    assert_eq!(games[..2], ["Hades|1145360||for the train", "Tunic|||fox"]);
    assert!(games[2].starts_with("Portal 2|620"), "{games:?}");
    assert_eq!(
        games[3..],
        ["Inside|||only on sale", ">observer_", "Q*bert||4.99 EUR", "Braid|26800|3.00 USD"]
    );
    let (parsed, _) = TempWishlist::new().import(NOTES);
    let left_out = parsed.entries.iter().filter(|entry| entry.content.is_err());
    let places: Vec<_> = left_out.map(|entry| entry.position).collect();
    assert_eq!(places, [1, 4, 6, 10, 23, 26].map(RowPosition::Line));
}

#[test]
fn lines_and_tables_without_a_header_are_read_by_their_values() {
    let cases: [(&str, &[&str]); 19] = [
        ("Hades;9,99 €\nTunic;12\n", &["Hades||9.99 EUR", "Tunic||12.00"]),
        ("sep=,\nMy games,\n,\nHades, PC\n**Tunic**, Switch\n", &["Hades", "**Tunic**"]),
        (
            "Hades\nTunic\n\nLater\n- Q*bert 2 & Q*bert 3\n",
            &["Hades", "Tunic", "Q*bert 2 & Q*bert 3"],
        ),
        ("My games\n===\nHades\n", &["Hades"]),
        ("---\ntitle: x\n---\nTitle,Target\nHades,$5\n", &["Hades||5.00 USD"]),
        (
            "- Buy [Hades](https://example.org)\n- Tunic [Steam](https://example.org)\n",
            &["Hades", "Tunic"],
        ),
        ("Hades\tco-op\nTunic\nInside\n", &["Hades|||co-op", "Tunic", "Inside"]),
        ("620\n1145360\n70\n", &["|620", "|1145360", "|70"]),
        ("620, 1145360, 504230", &["|620", "|1145360", "|504230"]),
        ("Hades\n504230\n1942\n", &["Hades", "|504230", "1942"]),
        ("1942\n2048\n", &["1942", "2048"]),
        ("620 Portal 2\n1145360 # Hades\n", &["Portal 2|620", "Hades|1145360"]),
        ("Portal 2 https://store.steampowered.com/app/620/\nTunic\n", &["Portal 2|620", "Tunic"]),
        ("https://www.gog.com/en/game/deep_sky\nhttps://example.org/\n", &["Deep Sky"]),
        ("Hades, 9,99 €\nPapers, Please, 5 €\n", &["Hades||9.99 EUR", "Papers, Please||5.00 EUR"]),
        ("620;Portal 2;4,99 €\n1145360;Hades;\n", &["Portal 2|620|4.99 EUR", "Hades|1145360"]),
        ("Hades\tco-op\t2024-01-31\nTunic\t\t2024-02-01\n", &["Hades|||co-op", "Tunic"]),
        ("Ricochet,60,2018-07-09\n\"Guns, Gore\",30,2018-07-09\n", &["Ricochet", "Guns, Gore"]),
        ("RPGs:\n• Hades\nsteamcommunity.com/id/player\n76561199999999901\n", &["Hades"]),
    ];
    for (content, expected) in cases {
        assert_eq!(summaries(content), expected, "{content}");
    }
}

#[test]
fn a_list_with_commas_is_no_table() {
    for titles in [
        ["Hades", "Game, Set, Match", "Papers, Please", "Tunic"],
        ["Game, Set, Match", "Papers, Please", "Hades", "Tunic"],
        ["Celeste", "Name, Rank, Serial", "Hades", "Tunic"],
    ] {
        assert_eq!(names(&imported(titles.join("\n"))), titles);
    }
}

#[test]
fn lines_above_a_header_are_reported() {
    let (_, plan) = TempWishlist::new().import("My games\n\nTitle,Notes\nHades,\n");
    assert_eq!(plan.outcomes[0].reason(), "It is above the header.");
}

#[test]
fn legacy_code_pages_are_detected_and_can_be_named() {
    use encoding_rs::*;
    for (encoding, titles) in [
        (WINDOWS_1250, ["Wiedźmin 3: Dziki Gon", "Łowca: część druga"]),
        (WINDOWS_1251, ["Ведьмак", "Мор. Утопия"]),
        (WINDOWS_1252, ["Pokémon Légendes", "Brütal Legend"]),
        (SHIFT_JIS, ["ゼルダの伝説", "大神"]),
        (EUC_KR, ["검은사막", "창세기전 외전"]),
    ] {
        assert_eq!(names(&imported(encoding.encode(&titles.join("\r\n")).0)), titles);
    }
    let source = ImportSource { name: String::new(), bytes: MACINTOSH.encode("Pokémon").0.into() };
    let document = Document::parse(
        &source,
        &FormatOverrides { encoding: Some(MACINTOSH), ..FormatOverrides::default() },
    );
    assert_eq!(document.unwrap().rows[0].get(Field::Title), "Pokémon");
}

#[test]
fn dotted_dates_follow_the_option_then_their_column_then_day_first() {
    let second = |first: &str, dates| {
        let wishlist = TempWishlist::new();
        let file = wishlist.file(format!("Title,Added\nA,01.02.2024\n{first}"));
        wishlist.import_with(&file, ValueOptions { dates, ..ValueOptions::default() }).unwrap();
        wishlist.wishes().into_iter().find(|it| it.title == "A").map(|it| it.added.month())
    };
    assert_eq!(second("", None), Some(2));
    assert_eq!(second("", Some(DateOrder::MonthFirst)), Some(1));
    assert_eq!(second("B,12.25.2023", None), Some(1));
    assert_eq!(second("B,12.25.2023\nC,25.12.2023", None), None);
}

proptest! {
    #![proptest_config(proptest_config(400))]

    #[test]
    fn any_text_gives_rows_or_a_reason(text in "(- |\\* |1\\. |\n|\n\n| |  |\\[|\\]|\\(|\\)|\\*\\*|~~|\\||---|>|<|#|,|;|\"|é|Game|620|9,99 €|https://a.b/p/c|!|`){0,24}") {
        let source = ImportSource { name: String::new(), bytes: text.into() };
        if let Ok(document) = Document::parse(&source, &FormatOverrides::default())
            && let Ok(parsed) = ParsedImport::new(&document, ValueOptions::default(), &Progress::default())
        {
            prop_assert_eq!(parsed.entries.len(), document.rows.len());
        }
    }
}
