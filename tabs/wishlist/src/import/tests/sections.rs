//! Tests of which rows are wishes: sections, captions, totals, details and doubtful rows.

use super::notes::summaries;
use super::*;

fn assert_names(contents: &[&str], expected: &[&str]) {
    let read = |content: &&str| ((*content).to_owned(), names(&imported(content)));
    let wrong: Vec<_> = contents.iter().map(read).filter(|(_, names)| names != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn games_that_are_played_or_owned_are_left_out_in_every_format() {
    let contents = [
        "## Wishlist\n- Hades\n## Played\n- Inside\n## Games I own\n- Braid\n## Later\n- Tunic",
        "# Spiele\n## Durchgespielt\n### 2023\n- Inside\n## Kaufen\n- Hades\n- Tunic",
        "# Wishlist\n- Hades\n## Bought\n- Inside\n## RPGs\n- Tunic\n## Backlog\n- Braid",
        "## PS2\n- Inside\n## Wishlist\n- Hades\n- Tunic\n## Books\n- Dune",
        "**Finished**\n- Inside\n\n**Not owned yet**\n- Hades\n- Tunic",
        "- Dropped\n  - Inside\n- Want\n  - Hades\n- Tunic",
        "- Hades\n- Tunic\n\nThese are the ones that I already played:\n- Inside",
        "- Hades\n- Tunic\n\n<details><summary>Completed</summary>\n\n- Inside\n</details>",
        "## Wishlist\nHades\n\nTunic\n## Jugados\n| Game | Rating |\n|-|-|\n| Inside | 5 |",
        "| Game | Status |\n|-|-|\n| Hades | Want |\n| Inside | Beaten |\n| Tunic | |",
        "## Playing\n- Inside\n## 2021\n- Braid\n## Backlog\n- Hades\n- Tunic\n## External links\n- A blog",
        "## :tada: Beaten :top:\n- Inside\n## For fun\n- Braid\n## Amiga - Wanted\n- Hades (PC) [9h] :star:\n- Tunic",
        "| Game | Started |\n|-|-|\n| Hades | <input> |\n| Inside | <input checked> |\n| Tunic | |",
        "## Mine\nI have been keeping this list for many years now, and it is\nQuite Long.\n\n- Hades\n- Tunic",
        "WANT:\n- Hades\n- Tunic\nHAVE:\n- Inside\n**Played**\n- Braid",
        "Hades\nTunic\n\nPLAYED\nInside\n",
        "Owned:\nPS4:\nInside\nSwitch:\nBraid\nWishlist:\nHades\nTunic",
        "Hades\n\nDone\n----\nInside\n\n== Co-op ==\nTunic",
        "[wishlist]\nHades\nTunic\n[library]\nInside",
        "欲しいゲーム\nHades\nTunic\nクリア済み\nInside",
        "Hades\nInside (owned)\nBraid - finished\nTunic\nPlayed: Limbo, Fez",
        "Title,Status\nHades,Wishlist\nInside,Owned\nBraid,Lent\nTunic,Want to buy",
        "Titel;Zustand\nHades;\nInside;gekauft\nTunic;offen",
        "Game,Owned?,Finished on\nHades,no,\nInside,yes,\nBraid,,2024-01-31\nTunic,,",
        "Game,Category\nHades,Wishlist\nInside,Played\nTunic,Wishlist",
        "Title,Price\nHades,$5\nTunic,$6\n,\nAlready bought,\nInside,$7",
        "Hades,Wishlist\nInside,Owned\nTunic,Wishlist",
        "Wishlist\nHades\t$5\nTunic\t$6\n\nOwned\nInside\t$7",
        r#"{"toBuy": ["Hades", "Tunic"], "finishedGames": ["Inside"], "dropped": ["Braid"]}"#,
        r#"{"games": [{"title": "Hades"}, {"title": "Tunic"}], "gespielt": [{"name": "Inside"}]}"#,
        r#"[{"name": "Hades", "status": "wanted"}, {"name": "Inside", "status": "completed"}, {"name": "Tunic"}]"#,
        r#"[{"title": "Hades", "isOwned": false}, {"title": "Inside", "isOwned": true}, {"title": "Tunic"}]"#,
        r#"[{"name": "Played", "games": ["Inside"]}, {"name": "Soon", "games": ["Hades", "Tunic"]}]"#,
    ];
    assert_names(&contents, &["Hades", "Tunic"]);
}

#[test]
fn a_backlog_is_imported_unless_the_file_has_wishes() {
    assert_names(
        &["## Backlog\n- Hades\n## Played\n- Inside", "Not played yet:\nHades"],
        &["Hades"],
    );
}

#[test]
fn titles_that_look_like_captions_stay() {
    for titles in [
        &["Abandoned", "Library of Ruina", "Wanted: Dead", "Total War: Rome II"][..],
        &["Hades", "Max: The Curse of Brotherhood", "Link: The Faces of Evil", "Nioh - Complete"],
        &["hades", "nier: automata", "the legend of zelda: a link to the past and four swords"],
    ] {
        assert_names(&[&titles.join("\n"), &format!("- {}", titles.join("\n- "))], titles);
    }
    assert!(import_error(r#"[{"title": "Shop", "completed": true}]"#).contains("not a wishlist"));
    assert!(import_error("name: app\nport: 80\nlog_level: debug\n").contains("not a wishlist"));
}

#[test]
fn a_remark_after_a_title_goes_into_the_notes() {
    let list = "Hades - Wait for a sale\nTunic (PS5)\nDoom (2016)\nAstérix - La grande bataille";
    let expected =
        ["Hades|||Wait for a sale", "Tunic|||PS5", "Doom (2016)", "Astérix - La grande bataille"];
    assert_eq!(summaries(list), expected);
}

#[test]
fn what_other_programs_leave_in_cells_is_dropped() {
    let table = "Title,Target\n\u{1b}[1;32mHades\u{1b}[0m,NaN\nTunic,#N/A\n";
    assert_eq!(summaries(table), ["Hades", "Tunic"]);
}

#[test]
fn a_doubtful_row_says_why_and_is_imported_once_ticked() {
    let wishlist = TempWishlist::new();
    let file = wishlist.file("## Played\n- Tunic\n- Hades\n## Wishlist\n- Hades\n- Braid");
    let progress = Progress::default();
    let mut parsed =
        ParsedImport::new(&read(&file).unwrap(), ValueOptions::default(), &progress).unwrap();
    let plan = Plan::new(&parsed, &wishlist.database.snapshot(), &progress).unwrap();
    assert_eq!(plan.outcomes[1].reason(), "It is listed as played.");
    assert_eq!(plan.outcomes[2].reason(), "It is the same game as line 5.");
    assert_eq!(parsed.sections[parsed.entries[1].section.index()], "Played");
    parsed.entries[1].is_ticked = true;
    parsed.entries[5].is_ticked = false;
    commit(&wishlist.database, &parsed, &progress).unwrap();
    assert_eq!(wishlist.names(), ["Tunic", "Hades"]);
}

#[test]
fn an_unreadable_value_in_a_doubtful_row_does_not_stop_the_import() {
    assert_names(&["Title,Target,Status\nHades,$5,Want\nInside,a gift,Owned"], &["Hades"]);
}

#[test]
fn any_checkbox_mark_is_dropped() {
    let contents = [
        "- [/] Hades\n- [?] [Tunic](https://example.org)",
        "- [>] **Hades**: soon\n- [!] [[Tunic]]",
        "* [] Hades\n* ⭐️ Tunic",
        "-[ ] Hades\n-[ ] Tunic ⭐⭐",
        "- ⭐️⭐️ [Hades](https://example.org)\n- :new: Tunic",
        "[-] Hades\n( ) Tunic",
        "1. [p] Hades\n2. ⬜ Tunic ✅",
    ];
    assert_names(&contents, &["Hades", "Tunic"]);
}

#[test]
fn details_belong_to_the_game_above_them() {
    let link = "https://store.steampowered.com/app/620/";
    for content in [
        format!("# Mine\n### Portal 2\n- Price: $5\n- URL: {link}\n### Tunic\n- Price: $6\n"),
        format!("## 1. Portal 2\n**Price:** $5\n\n[Steam page]({link})\n## 2. Tunic\n$6\n"),
        format!(
            "## [Portal 2]({link})\n* Target: $5\n## Tunic\n* Preis: $6\n## Inside\n* Status: owned"
        ),
        format!("- Portal 2\n  - Price: $5\n  - Steam: [link]({link})\n- Tunic\n  - $6\n"),
        format!("## Portal 2\n| Price | $5 |\n|-|-|\n| Link | {link} |\n## Tunic\n- Price: $6"),
        format!("Portal 2\nPrice: $5\nLink: {link}\n\nTunic\nPrice: $6\n"),
        format!("Title: Portal 2\nPrice: $5\nURL: {link}\n\nTitle: Tunic\nPrice: $6\n"),
    ] {
        assert_eq!(summaries(&content), ["Portal 2|620|5.00 USD", "Tunic||6.00 USD"], "{content}");
    }
    let rated =
        ["Hades", "Tunic", "Braid"].map(|it| format!("## {it}\n- Story: Good\n- Music: Fine\n"));
    assert_names(&[&rated.concat()], &["Hades", "Tunic", "Braid"]);
    let prose = "### Hades\n\nIt looks like a lot of fun.\n\n### Tunic\n\nAnn said it is good.\n";
    assert_names(&[&format!("# Wishlist\n{prose}")], &["Hades", "Tunic"]);
    assert_names(&[&format!("# Manual\n{prose}")], &[]);
}

#[test]
fn a_first_row_that_is_like_the_others_is_no_header() {
    let contents = [
        "100010\tGame\tHades\n100020\tDLC\tTunic\n",
        "Hades,Game,$5\nTunic,Game,$6\n",
        "Game;Hades;2024-01-31\nDLC;Tunic;2024-02-01\n",
        "Game,2023,2024\nHades,5,6\nTunic,7,8\n",
    ];
    assert_names(&contents, &["Hades", "Tunic"]);
}

#[test]
fn totals_and_date_stamps_are_not_games() {
    let contents = [
        "Hades - $5\nTunic - $6\n-----\nTotal (2 games): $11\nLast updated: 2024-01-31",
        "- Hades 5 €\n- Subtotal 5 €\n- Tunic 6 €\n\n**Gesamt: 11 €**",
        "| Game | Price |\n|-|-|\n| Hades | $5 |\n| Tunic | $6 |\n| **Total** | $11 |",
        "Title;Price\nHades;5\nSumme;5\nTunic;6\nИтого;11\n",
    ];
    assert_names(&contents, &["Hades", "Tunic"]);
}

#[test]
fn games_above_the_first_heading_are_kept() {
    let contents = [
        "Hades\n\nGames\nTunic",
        "Hades\nWishlist\nTunic",
        "Hades\n\n## Later\n- Tunic",
        "My export\n\nTitle\nHades\nTunic",
    ];
    assert_names(&contents, &["Hades", "Tunic"]);
}

#[test]
fn release_dates_are_not_dates_added() {
    let today = Wish::titled("").added;
    for content in [
        "Hades\t2019-06-01\nTunic\t2190-12-31\n",
        "Hades\t2019-06-01\nDoom\t1993-12-10\n",
        "Title,Date\nHades,2019-06-01\nTunic,Q3 2027\n",
        "Title,Date,Released\nHades,1 June 2019,2019-06-01\n",
        "Title,Date added\nHades,2190-12-31\n",
    ] {
        assert!(
            imported(content).iter().all(|wish| wish.added >= today && wish.added.year() < 2190),
            "{content}"
        );
    }
    assert_eq!(imported("Hades\t2019-06-01\n")[0].added, date(2019, 6, 1));
}

#[test]
fn json_may_have_a_key_for_each_game() {
    for (content, expected) in [
        (r#"{"620": {"title": "Portal 2", "added": 1700000000}}"#, "Portal 2|620"),
        (r#"{"620": "Portal 2"}"#, "Portal 2|620"),
        (r#"{"wishlist": {"620": "Portal 2"}, "owned": {"70": "Half-Life"}}"#, "Portal 2|620"),
        (
            r#"{"620": {"success": true, "data": {"name": "Portal 2", "tags": ["a"]}}}"#,
            "Portal 2|620",
        ),
        (r#"{"games": {"1": {"title": "Portal 2"}}}"#, "Portal 2"),
        (r#"{"games": {"a1f": {"name": "Portal 2", "appid": 620}}}"#, "Portal 2|620"),
        (r#"{"wishlist": {"Portal 2": {"target": "$5"}}}"#, "Portal 2||5.00 USD"),
        (r#"{"Hades": 1145360}"#, "Hades|1145360"),
    ] {
        assert_eq!(summaries(content), [expected], "{content}");
    }
}
