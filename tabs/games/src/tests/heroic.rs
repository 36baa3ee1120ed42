//! Heroic's installs, user data and play time.

use super::temp_home::{HEROIC, TempHome};
use crate::library::Status;
use serde_json::json;

const FLATPAK: &str = ".var/app/com.heroicgameslauncher.hgl/config/heroic";

#[test]
fn installs_are_read_from_every_stores_list() {
    let home = TempHome::new();
    let game = |id: &str, flag: bool| json!({"app_name": id, "title": id, "is_installed": flag, "thirdPartyManagedApp": "UbisoftConnect"});
    home.json(
        format!("{HEROIC}/store_cache/legendary_library.json"),
        json!({"library": [game("Delegated", false), game("Stale", true)]}),
    );
    home.json(
        format!("{HEROIC}/legendaryConfig/legendary/third-party-installed.json"),
        json!([["Delegated", "Windows"]]),
    );
    home.json(
        format!("{HEROIC}/store_cache/nile_library.json"),
        json!({"library": [{"app_name": "n", "title": "Flagged", "is_installed": true}]}),
    );
    home.json(
        format!("{HEROIC}/store_cache/zoom_library.json"),
        json!({"games": [{"app_name": "9", "title": "Zoomed"}]}),
    );
    home.json(
        format!("{HEROIC}/zoom_store/installed.json"),
        json!({"installed": [{"appName": "9"}]}),
    );
    home.scan_without_warnings();
    let installed = ["Delegated", "Stale", "Flagged", "Zoomed"]
        .map(|title| home.game(title).status == Status::Installed);
    assert_eq!(installed, [true, false, true, true]);
    assert!(home.game("Zoomed").note().unwrap().contains("Start it there"));
}

#[test]
fn the_users_titles_art_and_lists_carry_over() {
    let home = TempHome::new();
    let entry = json!({"app_name": "amzn1.k", "title": "Kite", "developer": "Small", "art_square": "https://art.invalid/a b.{ext}", "extra": {"genres": ["Puzzle"], "releaseDate": "2019-03-01"}});
    home.json(format!("{HEROIC}/store_cache/nile_library.json"), json!({"library": [entry]}));
    home.json(format!("{HEROIC}/store/config.json"), json!({"games": {"favourites": [{"appName": "amzn1.k"}], "customCategories": {"Calm": ["amzn1.k_nile"], "Other": ["amzn1.k_gog"]}}}));
    let icon = home.write(format!("{HEROIC}/icons/amzn1.k.png"), "");
    home.scan_without_warnings();
    let game = home.game("Kite");
    assert_eq!(
        [&game.collections, &game.genres, &game.developers],
        [&["Calm"], &["Puzzle"], &["Small"]]
    );
    assert_eq!((game.favourite, game.release_year, &game.cover), (true, Some(2019), &Some(icon)));
    assert_eq!(game.cover_url(), Some("https://art.invalid/a%20b.jpg"));

    let own = home.write("own.png", "");
    home.json(
        format!("{HEROIC}/store/game-overrides.json"),
        json!({"overrides": {"amzn1": {"k": {"title": "Mine", "art_square": own}}}}),
    );
    home.scan_without_warnings();
    assert_eq!(home.game("Mine").cover, Some(own));
}

#[test]
fn two_installs_add_up_unless_one_was_copied_from_the_other() {
    for (first_played, expected) in [("2024-02-02", 230), ("2023-01-01", 130)] {
        let home = TempHome::new();
        for (root, minutes, first) in [(HEROIC, 100, "2023-01-01"), (FLATPAK, 130, first_played)] {
            home.json(
                format!("{root}/store_cache/gog_library.json"),
                json!({"games": [{"app_name": "7", "title": "Kite"}]}),
            );
            home.json(
                format!("{root}/store/timestamp.json"),
                json!({"7": {"totalPlayed": minutes, "firstPlayed": first}}),
            );
        }
        home.shortcuts(&[(Some(5), "Mirror", "heroic://launch?appName=7")]);
        home.steam_minutes(1, 5, 90);
        home.scan_without_warnings();
        assert_eq!((home.titles().len(), home.game("Kite").playtime_minutes), (1, expected));
    }
}

#[test]
fn two_stores_may_use_one_id() {
    let home = TempHome::new();
    home.gog("7", "Kite", 0);
    home.json(
        format!("{HEROIC}/store_cache/zoom_library.json"),
        json!({"games": [{"app_name": "7", "title": "Moth"}]}),
    );
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth"]);
}
