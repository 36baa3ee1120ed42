//! Tests of importing files, and of exporting and importing again.

mod columns;
mod notes;

use jiff::civil::date;
use proptest::prelude::*;
use rust_decimal::Decimal;
use std::path::{Path, PathBuf};

use super::*;
use crate::error::{Error, Result};
use crate::export::{Format, export};
use crate::fixtures::{TempWishlist, proptest_config};
use crate::model::{Currency, MAX_ITEMS, Priority, Wish};
use crate::progress::Progress;

const TABLE: &str = "Name,Target Price,Priority,Date Added,Notes\n\
    Pokémon,\"19,99 €\",High,31/01/2024,\"Co-op, one day\"\n\
    Hades,\"$1,299.50\",2,01/02/2024,\n";

fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "files", name].iter().collect()
}

fn read(path: &Path) -> Result<Document> {
    Document::parse(&ImportSource::read(path, "the file")?, &FormatOverrides::default())
}

impl TempWishlist {
    fn file(&self, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join("list.dat");
        std::fs::write(&path, content).unwrap();
        path
    }

    fn import_with(&self, path: &Path, options: ValueOptions) -> Result<(ParsedImport, Plan)> {
        let progress = Progress::default();
        let parsed = ParsedImport::new(&read(path)?, options, &progress)?;
        let plan = commit(&self.database, &parsed, &progress)?;
        Ok((parsed, plan))
    }

    fn import(&self, content: impl AsRef<[u8]>) -> (ParsedImport, Plan) {
        self.import_with(&self.file(content), ValueOptions::default()).unwrap()
    }
}

/// Imports into an empty wishlist, and checks that importing again changes nothing.
fn imported(content: impl AsRef<[u8]>) -> Vec<Wish> {
    let wishlist = TempWishlist::new();
    assert_eq!(wishlist.import(&content).1.summary().invalid, 0);
    let again = wishlist.import(&content).1.summary();
    assert_eq!((again.added, again.updated), (0, 0));
    wishlist.wishes()
}

fn imported_sample(name: &str) -> Vec<Wish> {
    imported(std::fs::read(sample(name)).unwrap())
}

fn names(wishes: &[Wish]) -> Vec<String> {
    wishes.iter().map(|wish| wish.name().into()).collect()
}

fn import_error(content: impl AsRef<[u8]>) -> String {
    let wishlist = TempWishlist::new();
    let result = wishlist.import_with(&wishlist.file(content), ValueOptions::default());
    assert!(wishlist.wishes().is_empty());
    result.err().expect("the file was accepted").to_string()
}

#[test]
fn a_table_is_read_exactly() {
    let wishes = imported(TABLE);
    let pokemon = Wish {
        priority: Priority::High,
        target: Some(Decimal::new(1999, 2)),
        currency: Some(Currency::EUR),
        notes: "Co-op, one day".into(),
        added: date(2024, 1, 31),
        ..Wish::titled("Pokémon")
    };
    assert_eq!(wishes[0], pokemon);
    assert_eq!(wishes[1].target_text().unwrap(), "1299.50 USD");
    assert_eq!(wishes[1].added, date(2024, 2, 1));
}

#[test]
fn a_table_is_the_same_however_it_was_saved() {
    let expected = imported(TABLE);
    let separated = |by: &str| {
        "NAME|target_price|priority |Added on|Comment\n\
         Pokémon|19,99 €|HIGH|2024-01-31|Co-op, one day\n\
         ||||\n\n\
         Hades|$1,299.50|high|1 Feb 2024\n"
            .replace('|', by)
    };
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let saved: [Vec<u8>; 13] = [
        format!("\u{feff}{TABLE}").into(),
        utf16(&format!("\u{feff}{}", separated("\t")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{TABLE}"), u16::to_be_bytes),
        utf16(TABLE, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(TABLE).0.into(),
        separated(";").into(),
        format!("sep=;\n{}", separated(";")).into(),
        TABLE.replace('\n', "\r\n").into(),
        TABLE.replace('\n', "\r").into(),
        TABLE.replace(",\"", ", \"").into(),
        TABLE.replace('é', "e\u{301}").into(),
        format!("Wishlist,,,,\nTitle,My games\n\n{TABLE}").into(),
        format!("{TABLE}Total,1319.49,,,").into(),
    ];
    for (index, bytes) in saved.iter().enumerate() {
        assert_eq!(imported(bytes), expected, "variant {index}");
    }
}

#[test]
fn a_list_keeps_titles_that_look_like_something_else() {
    let titles = [
        "[PROTOTYPE]",
        "Papers, Please",
        "Warhammer 40,000",
        "Steins;Gate",
        "1942",
        "Game, Set and Match",
        "Celeste",
    ];
    assert_eq!(names(&imported(titles.join("\n"))), titles);
    let marked_up = "# To buy\n\n- Hades\n* https://store.steampowered.com/app/620/\napp/70\n";
    assert_eq!(names(&imported(marked_up)), ["Hades", "Steam app 620", "Steam app 70"]);
    assert_eq!(names(&imported("Title\n\"Papers, Please\"\n")), ["Papers, Please"]);
    assert_eq!(names(&imported("1. Hades\n2. Tunic")), ["Hades", "Tunic"]);
}

#[test]
fn steam_wishlists_come_in_ranked_order() {
    let current = imported_sample("steam.json");
    assert_eq!(names(&current), ["Steam app 620", "Steam app 1145360", "Steam app 70"]);
    assert_eq!(current[0].added, date(2023, 11, 14));
    let old = imported_sample("steam-old.json");
    assert_eq!(names(&old), ["Portal 2", "Hades"]);
    assert_eq!((old[0].steam_appid, old[0].target), (Some(620), None));
    assert!(imported("// Saved today\n{\n\"response\": {}\n}").is_empty());
}

#[test]
fn only_a_price_limit_is_a_target() {
    let augmented = imported_sample("augmented-steam.json");
    assert_eq!((augmented[0].steam_appid, augmented[0].target), (Some(620), None));
    assert_eq!(augmented[0].notes, "For co-op");
    // Only the release date shows that the day comes first.
    assert_eq!(augmented[0].added, date(2023, 11, 4));

    let waitlist = imported_sample("isthereanydeal.json");
    assert_eq!(names(&waitlist), ["Portal 2", "hades", "Steam app 70"]);
    assert_eq!(waitlist[0].target_text().unwrap(), "4.99");
    assert_eq!(waitlist[0].tags, ["Later"]);
    assert_eq!(imported_sample("isthereanydeal-api.json")[0].added, date(2024, 3, 5));
}

#[test]
fn grouvee_gives_its_wish_shelf_and_no_steam_ids() {
    let wishes = imported_sample("grouvee.csv");
    assert_eq!(names(&wishes), ["Hades"]);
    assert_eq!((wishes[0].steam_appid, wishes[0].added), (None, date(2021, 5, 6)));
}

#[test]
fn a_file_that_is_not_a_wishlist_is_refused_with_the_reason() {
    let cases: [(&[u8], &str); 14] = [
        (b" \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not a text file"),
        (b"PK\x03\x04", "Save the sheet as CSV"),
        (b"<!doctype html>\nHello", "not a wishlist"),
        (b"Dear Sir,\nthank you for the parcel that came today.\n", "not a wishlist"),
        (b"fn main() {\n    run();\n}\n", "not a wishlist"),
        (b"date,amount\n2024-01-01,5\n", "no column of titles"),
        (b"name,email\nA,a@example.org\n", "do not look like"),
        (b"#TYPE x\nName,Source,Playtime,IsInstalled\nHades,Steam,5,True\n", "Playnite"),
        (br#"{"name":"package","version":"1"}"#, "not a wishlist"),
        (br#"{"response":{"items":[{"appid":6"#, "damaged"),
        (br#"{"format":"tabshell-wishlist","version":2}"#, "newer Tabshell"),
        (b"Title,Notes\nA,\"open\nB,\"x\"\n", "line 2 is never closed"),
        (b"Caf\xc3\xa9\nCaf\xe9 2\n", "line 2 is not valid UTF-8"),
    ];
    for (content, reason) in cases {
        let message = import_error(content);
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn files_over_the_limits_are_refused() {
    assert!(import_error("A\n".repeat(MAX_ITEMS + 1)).contains("250,000 rows"));
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(100_000_001).unwrap();
    let error = read(file.path()).unwrap_err();
    assert!(error.to_string().contains("100 MB"));
}

#[test]
fn an_unreadable_row_is_reported_and_an_option_resolves_it() {
    let wishlist = TempWishlist::new();
    let table = "Title,Target,Added\n\nA,\"1,299\",\nB,,01/02/2024\nC,19,99,2024-01-01\n";
    let (parsed, plan) = wishlist.import(table);
    let values = [("line 3", "“1,299”"), ("line 4", "“01/02/2024”"), ("line 5", "beyond")];
    for (index, (position, value)) in values.into_iter().enumerate() {
        assert_eq!(parsed.entries[index].position.to_string(), position);
        assert!(
            matches!(&plan.outcomes[index], Outcome::Invalid(reason) if reason.contains(value))
        );
    }
    let options = ValueOptions {
        dates: Some(DateOrder::DayFirst),
        decimal: Some(DecimalMark::Point),
        currency: Some(Currency::SEK),
        ..ValueOptions::default()
    };
    wishlist.import_with(&wishlist.file(table), options).unwrap();
    let wishes = wishlist.wishes();
    assert_eq!(wishes[0].target_text().unwrap(), "1299.00 SEK");
    assert_eq!(wishes[1].added, date(2024, 2, 1));
}

#[test]
fn an_update_erases_nothing() {
    let wishlist = TempWishlist::new();
    wishlist.import("Title,Priority,Target,Notes,Tags\nPortal 2,high,5 €,Mine,co-op\n");
    let (_, plan) =
        wishlist.import("Title,AppID,Target,Tags\nPORTAL 2™,620,4,Co-Op;puzzle\nportal 2,,,\n");
    assert_eq!(plan.summary().to_string(), "0 added, 1 updated, 1 skipped");
    let expected = Wish {
        steam_appid: Some(620),
        priority: Priority::High,
        target: Some(4.into()),
        currency: Some(Currency::EUR),
        notes: "Mine".into(),
        tags: vec!["co-op".into(), "puzzle".into()],
        ..Wish::titled("Portal 2")
    };
    assert_eq!(wishlist.wishes(), [expected]);
}

#[test]
fn priorities_above_five_are_an_order() {
    let wishes = imported("Title,Priority\nC,12\nA,1\nB,2\n");
    assert_eq!(names(&wishes), ["A", "B", "C"]);
    assert!(wishes.iter().all(|wish| wish.priority == Priority::Normal));
}

#[test]
fn a_cancelled_import_changes_nothing() {
    let wishlist = TempWishlist::new();
    let progress = Progress::default();
    let document = read(&wishlist.file(TABLE)).unwrap();
    let parsed = ParsedImport::new(&document, ValueOptions::default(), &progress).unwrap();
    progress.cancel();
    let result = commit(&wishlist.database, &parsed, &progress);
    assert!(matches!(result, Err(Error::Cancelled)));
    assert!(wishlist.wishes().is_empty());
}

#[test]
fn a_failed_export_keeps_the_old_file() {
    let wishlist = TempWishlist::new();
    let path = wishlist.file("old");
    assert!(Format::from_extension(&path).unwrap_err().to_string().contains(".csv or .json"));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(export(&wishlist.database.snapshot(), &path, Format::Csv).is_err());
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
}

fn any_wish() -> impl Strategy<Value = Wish> {
    let text = || prop_oneof!["[-=+@'\",;|\t\r\n a-cé]{0,8}", "\\PC{0,8}", "Total|title|n/a"];
    let target = prop::option::of((0..2_000_000i64, 0..5u32));
    let currency =
        prop::option::of(prop::sample::select(vec![Currency::EUR, Currency::JPY, Currency::KWD]));
    let texts = (text(), text(), text(), text());
    (texts, prop::option::of(1..9u32), 0..5usize, target, currency).prop_map(
        |((title, link, notes, tag), steam_appid, priority, target, currency)| Wish {
            title,
            steam_appid,
            gog_id: (priority == 0).then_some(7),
            priority: Priority::ALL[priority],
            target: target.map(|(digits, scale)| Decimal::new(digits, scale)),
            currency,
            link,
            notes,
            tags: vec![tag],
            added: date(2024, 1, 2),
        },
    )
}

proptest! {
    #![proptest_config(proptest_config(24))]

    #[test]
fn exports_round_trip_and_hold_no_formula(wishes in prop::collection::vec(any_wish(), 0..12)) {
        let wishlist = TempWishlist::new();
        for wish in wishes {
            let added = wishlist.database.write(|transaction| transaction.add(wish));
            prop_assert!(matches!(added, Ok(_) | Err(Error::Invalid(_) | Error::Duplicate(_))));
        }
        for name in ["list.JSON", "list.csv"] {
            let path = wishlist.folder.path().join(name);
            export(&wishlist.database.snapshot(), &path, Format::from_extension(&path).unwrap()).unwrap();
            prop_assert_eq!(imported(std::fs::read(&path).unwrap()), wishlist.wishes());
        }
        for record in csv::Reader::from_path(wishlist.folder.path().join("list.csv")).unwrap().records() {
            let is_formula = |cell: &str| cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
            prop_assert!(!record.unwrap().iter().any(is_formula));
        }
    }
}

proptest! {
    #![proptest_config(proptest_config(300))]

    #[test]
    fn any_cells_give_a_wish_or_a_reason(cells in "[0-9.,:/ eE€$é１年-]{0,14}") {
        let file = tempfile::NamedTempFile::new().unwrap();
        let table = format!("Title;Target;Added;Priority\nA;{cells}\nB;;{cells}\nC;;;{cells}\n");
        std::fs::write(file.path(), table).unwrap();
        let document = read(file.path()).unwrap();
        let parsed = ParsedImport::new(&document, ValueOptions::default(), &Progress::default()).unwrap();
        prop_assert_eq!(parsed.entries.len(), 3);
    }
}
