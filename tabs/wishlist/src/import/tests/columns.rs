//! Tests of column detection and mapping, and of other programs' exports.

use super::*;

#[test]
fn a_guess_replaces_neither_a_target_nor_notes() {
    let wishlist = TempWishlist::new();
    wishlist.import("Title,Target,Notes\nHades,8 €,Mine\nTunic,,\n");
    for file in [
        "Name,Price,Currency\nHades,24.99,USD\nTunic,30,USD\n",
        r#"[{"title": "Hades", "price": "$24.99"}]"#,
        "Titel;Preis\nHades;Demnächst\n",
        "Hades, $24.99\n",
        "- [Hades](https://example.org) theirs\n",
    ] {
        assert_eq!(wishlist.import(file).1.summary().invalid, 0);
    }
    let wishes = wishlist.wishes();
    assert_eq!(
        (wishes[0].target_text().unwrap(), &*wishes[0].notes),
        ("8.00 EUR".into(), "Mine\ntheirs")
    );
    assert_eq!(wishes[1].target_text().unwrap(), "30.00 USD");
}

#[test]
fn a_price_column_loses_to_a_likelier_target_with_a_notice() {
    for heading in ["My price", "Would pay", "Limit", "Price (target)"] {
        let wishlist = TempWishlist::new();
        let (parsed, _) =
            wishlist.import(format!("Title,Price,{heading}\nHades,$25,$8\nTunic,$30,\n"));
        let targets: Vec<_> = wishlist.wishes().iter().map(Wish::target_text).collect();
        assert_eq!(targets, [Some("8.00 USD".into()), None], "{heading}");
        assert!(parsed.notices[0].contains("not imported: “Price”"));
    }
    let (parsed, _) = TempWishlist::new().import("Title,Price\nHades,$25\n");
    assert!(parsed.notices[0].contains("only of games that have none"));
}

#[test]
fn a_file_that_gives_an_id_its_title_merges_the_duplicates() {
    let wishlist = TempWishlist::new();
    for file in ["Title,Target\nPortal 2,$5\n", "app/620\n", "Title,AppID\nPortal 2,620\n"] {
        wishlist.import(file);
    }
    let [wish] = &wishlist.wishes()[..] else { panic!("{:?}", wishlist.names()) };
    assert_eq!((wish.steam_appid, wish.target), (Some(620), Some(5.into())));
}

#[test]
fn the_user_assigns_columns_by_heading_or_number() {
    let parse = |text: &str, columns: &[&str]| {
        let columns = columns.iter().map(|it| it.parse().unwrap()).collect();
        Document::parse(
            &ImportSource { name: "it".into(), bytes: text.into() },
            &FormatOverrides { columns, encoding: None },
        )
    };
    let table = "Spielname,Kosten\nHades,8.50\n";
    assert!(parse(table, &[]).unwrap().refusal.is_some());
    for columns in [["spielname=title", "Kosten=target"], ["1=title", "2=target"]] {
        let rows = parse(table, &columns).unwrap().rows;
        assert_eq!(
            (rows.len(), rows[0].get(Field::Title), rows[0].get(Field::Target)),
            (1, "Hades", "8.50")
        );
    }
    assert!(!parse("Title,Price\nA,1\n", &["Price=target"]).unwrap().rows[0].may_be_store_price);
    assert_eq!(
        parse("Title,Price\nA,1\n", &["Price=skip"]).unwrap().rows[0].get(Field::Target),
        ""
    );
    assert_eq!(parse("140\n", &["1=title"]).unwrap().rows[0].get(Field::Title), "140");
    assert!(
        parse(table, &["Cost=target"]).unwrap_err().to_string().contains("“Spielname”, “Kosten”")
    );
}

#[test]
fn only_the_wishes_of_an_export_are_taken() {
    for export in [
        "ID,Game Name,Played,In Wishlist\n1,Hades,true,false\n2,Tunic,false,true\n3,Inside\n",
        "Title,Wishlisted\nHades,no\nTunic,Yes\n",
        "Game;Status\nHades;Played\nTunic;Wishlist\n",
        r#"[{"name": "Hades", "inWishlist": false}, {"name": "Tunic", "inWishlist": true}]"#,
        r#"{"user": {"owned": [{"title": "Hades"}], "wishlist": [{"game": {"title": "Tunic"}}]}}"#,
        r#"{"version": 2, "authors": [{"name": "A", "url": "b"}], "games": ["Tunic"]}"#,
        r#"{"response": {"games": [{"name": "Tunic", "price": {"cents": 1}}]}}"#,
        "{\"title\": \"Tunic\"}\n{\"title\": \"tunic\"}\n",
        r#"{"list": [{"name": "Tunic", "desired_price": "drop"}], "default_desired_price": "drop"}"#,
        r#"{"payload": {"stuff": [{"name": "Tunic"}]}}"#,
        r#"{"totalPages": 1, "products": [{"id": 1, "title": "Tunic", "url": "/game/tunic"}]}"#,
    ] {
        assert_eq!(names(&imported(export)), ["Tunic"], "{export}");
    }
    assert_eq!(
        names(&imported(r#"{"rgWishlist": [620], "rgOwnedApps": [70]}"#)),
        ["Steam app 620"]
    );
    assert_eq!(names(&imported("[620, 70]")), ["Steam app 620", "Steam app 70"]);
    assert_eq!(
        names(&imported(r#"{"wishlist": {"12": true, "13": false}, "checksum": "0"}"#)),
        ["GOG product 12"]
    );
    assert!(
        import_error(r#"{"name": "x", "authors": [{"name": "A", "url": "b"}], "files": ["a"]}"#)
            .contains("not a wishlist")
    );
}

#[test]
fn files_that_would_exhaust_memory_are_refused() {
    let many = "1,".repeat(MAX_ITEMS) + "1";
    for (content, reason) in [
        (format!("[{many}]"), "250,000 rows"),
        (format!(r#"{{"a": {{"games": [{many}]}}}}"#), "250,000 rows"),
        (
            format!(r#"[{{"title": "A", "tags": [{many},{many},{many}]}}]"#),
            "entry 1 is longer than 1 MB",
        ),
        (format!("Title,Notes\nA{}\n", ",".repeat(1_000_001)), "line 2 is longer than 1 MB"),
        (format!("Title,Notes\nA,\"{}\"\n", "a\n".repeat(500_001)), "longer than 1 MB"),
        (
            format!("Title,Tags\n{}", format!("A,{}\n", ";".repeat(900_000)).repeat(6)),
            "5,000,000 tags",
        ),
        (format!("{}{}", "[".repeat(10_000), "]".repeat(10_000)), "entry 1 cannot be read"),
    ] {
        let message = import_error(content);
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn the_first_releases_exports_match_its_database() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(sample("format-1/wishlist.sqlite"), folder.path().join("wishlist.sqlite"))
        .unwrap();
    let snapshot = crate::database::Database::open(folder.path(), || ()).unwrap().snapshot();
    let stored: Vec<_> = snapshot.in_order().iter().map(|item| item.wish.clone()).collect();
    for (name, format) in
        [("format-1/export.json", Format::Json), ("format-1/export.csv", Format::Csv)]
    {
        assert_eq!(imported_sample(name), stored);
        let mut again = Vec::new();
        format.write(&snapshot, &mut again).unwrap();
        assert_eq!(again, std::fs::read(sample(name)).unwrap());
    }
}
