//! Libraries that were scanned by readers which understood less.

use super::temp_home::{STEAM, TempHome};
use crate::clock::now;
use crate::library::Source;
use tab_contracts::{DetailedScan, SourceGame};

/// Scans as the releases did: with none of the newer details, and with `change` made to each game.
fn scan_as_released(home: &TempHome, change: fn(&mut SourceGame)) {
    let downgrade = move |mut found: DetailedScan| {
        found.revision = None;
        found.details.clear();
        found.scan.games.iter_mut().for_each(change);
        found
    };
    let sources = home.sources().into_iter().map(|source| Source {
        scan: Box::new(move |request, _| (source.scan)(request, None).map(downgrade)),
        ..source
    });
    home.library.scan(&sources.collect::<Vec<_>>()).unwrap();
}

fn unlink(game: &mut SourceGame) {
    game.copy_of = None;
}

#[test]
fn shortcuts_leave_the_emulator_that_they_were_merged_with() {
    let home = TempHome::new();
    home.manifest(STEAM, 10, "Emulator");
    home.playlist("A", &["Wren (USA).gb"]);
    let wren =
        format!("-applaunch 10 -L a_libretro.so '{}'", home.path_string("roms/Wren (USA).gb"));
    home.shortcuts(&[
        (Some(1), "Kite", "-applaunch 10 /roms/kite.gb"),
        (Some(2), "Moth", "-applaunch 10 /roms/moth.gb"),
        (Some(3), "Wren", &wren),
    ]);
    home.menu_entry(
        "moth",
        "Menu",
        &format!("steam steam://rungameid/{}", 2_u64 << 32 | 2 << 24),
        "",
    );
    scan_as_released(&home, |game| {
        if game.label.as_deref() == Some("Steam shortcut") {
            game.copy_of = Some("steam:10".into());
        }
    });
    assert_eq!(home.titles(), ["Emulator", "Wren (USA)"]);
    home.tag("Emulator", "tool");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Emulator", "Kite", "Moth", "Wren"]);
    assert_eq!(["Emulator", "Moth", "Wren"].map(|title| home.game(title).records.len()), [1, 2, 2]);
    assert_eq!(home.game("Emulator").edits.tags, ["tool"]);
}

#[test]
fn a_shortcut_and_its_rom_become_one_game_with_the_edits_of_both() {
    let home = TempHome::new();
    home.playlist("A", &["Kite (USA).gb", "Moth.gb", "Wren.gb", "Wren.nes"]);
    let options = ["Kite (USA).gb", "Moth.gb", "Wren.nes"]
        .map(|file| format!("-L a_libretro.so '{}'", home.path("roms").join(file).display()));
    home.shortcuts(&[(Some(1), "Kite", &options[0])]);
    scan_as_released(&home, unlink);
    home.shortcuts(&[
        (Some(1), "Kite", &options[0]),
        (Some(2), "Moth", &options[1]),
        (Some(3), "Wren", &options[2]),
    ]);
    scan_as_released(&home, unlink);
    home.tag("Kite", "shortcut");
    home.tag("Kite (USA)", "rom");
    home.library.set_hidden(home.game("Kite").id, true).unwrap();
    let rom = home.game("Kite (USA)").id;
    let moth = home.game("Moth");
    home.library.split(moth.id, moth.records[1].id).unwrap();

    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite", "Moth", "Moth", "Wren", "Wren"]);
    assert_eq!(
        (home.game("Kite").id, home.game("Kite").edits.tags.join(" ")),
        (rom, "rom shortcut".into())
    );
    // The title had put this shortcut with the other console's game.
    assert_eq!(home.game("Wren").records.len(), 1);
}

#[test]
fn shortcuts_that_the_user_merged_stay_merged() {
    let home = TempHome::new();
    home.shortcuts(&[(Some(1), "Kite 1", "/roms/1.iso"), (Some(2), "Kite 2", "/roms/2.iso")]);
    scan_as_released(&home, unlink);
    home.library.merge(home.game("Kite 1").id, home.game("Kite 2").id).unwrap();
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite 1"]);
}

#[test]
fn old_offline_time_is_not_a_new_play_but_later_offline_time_is() {
    let home = TempHome::new();
    let today = now();
    let usage = |online, offline, ago: i64| {
        let last = today - ago * 24 * 3600;
        home.local_config(
            &format!("10 {{ Playtime {online} PlaytimeDisconnected {offline} LastPlayed {last} }}"),
            "",
        );
    };
    home.manifest(STEAM, 10, "Kite");
    usage(600, 0, 30);
    scan_as_released(&home, unlink);
    for (offline, ago) in [(90, 20), (100, 10)] {
        usage(630, offline, ago);
        home.scan_without_warnings();
    }
    let game = home.game("Kite");
    let seconds: Vec<_> = game.plays().map(|play| play.seconds).collect();
    assert_eq!((game.playtime_minutes, seconds), (730, vec![1800, 600]));
}
