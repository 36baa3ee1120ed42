//! RetroArch, Bottles and Prism Launcher.

use super::temp_home::TempHome;
use crate::library::Status;
use serde_json::json;
#[cfg(unix)]
use std::io::Write as _;

const RETROARCH: &str = ".config/retroarch";

#[test]
fn retroarch_gives_games_time_covers_and_favourites() {
    let home = TempHome::new();
    home.program("retroarch");
    home.write(
        format!("{RETROARCH}/retroarch.cfg"),
        "playlist_directory = \"~/lists\"\nthumbnails_directory = \"default\"\n",
    );
    let core = home.write("cores/fast_libretro.so", "");
    let kite = format!("{}#Kite (EU).sfc", home.write("roms/set #1.ZIP", "").display());
    let item = json!({"path": kite, "label": "Kite: Up & Away (EU)", "core_path": "DETECT", "db_name": "SNES.lpl"});
    let others = [json!({"path": home.path("roms/Gone.sfc"), "label": ""}), item.clone()];
    home.json("lists/Mine.lpl", json!({"default_core_path": core, "items": others}));
    home.json("lists/Bare.lpl", json!({"items": [{"path": home.write("roms/Coreless.gb", "")}]}));
    home.json("lists/builtin/content_favorites.lpl", json!({"items": [item]}));
    home.json("lists/content_music_history.lpl", json!({"items": [{"path": "/song.mp3"}]}));
    for (core, runtime) in [("Fast", "100:30:00"), ("Exact", "0:15:30")] {
        home.json(
            format!("lists/logs/{core}/Kite (EU).lrtl"),
            json!({"runtime": runtime, "last_played": "2025-03-09 21:15:00"}),
        );
    }
    let cover =
        home.write(format!("{RETROARCH}/thumbnails/SNES/Named_Boxarts/Kite_ Up _ Away.png"), "");
    home.scan_without_warnings();

    assert_eq!(home.titles(), ["Coreless", "Gone", "Kite: Up & Away"]);
    assert_eq!(["Coreless", "Gone"].map(|title| home.game(title).status), [Status::Unavailable; 2]);
    let game = home.game("Kite: Up & Away");
    assert_eq!(game.to_contract().title, "Kite: Up & Away (EU)");
    assert_eq!(
        (game.status, game.playtime_minutes, game.favourite),
        (Status::Installed, 6045, true)
    );
    assert_eq!((&game.cover, game.collections.concat()), (&Some(cover), "Mine".into()));
    assert!(game.last_played.unwrap().abs_diff(1_741_554_900) <= 14 * 3600);
    assert_eq!(home.launch_command(&game.title), format!("retroarch|-L|{}|{kite}", core.display()));
}

#[cfg(unix)] // The playlists hold a Flatpak's Unix paths.
#[test]
fn retroarch_reads_old_and_compressed_playlists_and_separates_equal_file_names() {
    let home = TempHome::new();
    home.flatpak("org.libretro.RetroArch");
    let folder = ".var/app/org.libretro.RetroArch/config/retroarch/playlists";
    let lines = |rom: &str, core: &str| {
        format!("{}\r\n\r\n/app/{core}.so\r\n{core}\r\n\r\n\r\n", home.write(rom, "").display())
    };
    home.write(format!("{folder}/Old.lpl"), lines("Kite.nes", "Nes"));
    let text = lines("Kite.gb", "Boy");
    let mut packed = [&b"#RZIPv\x01#\x10\0\0\0"[..], &(text.len() as u64).to_le_bytes()].concat();
    for chunk in text.as_bytes().chunks(16) {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(chunk).unwrap();
        let chunk = encoder.finish().unwrap();
        packed.extend((chunk.len() as u32).to_le_bytes().into_iter().chain(chunk));
    }
    home.write(format!("{folder}/Packed.lpl"), &packed);
    home.write(format!("{folder}/Cut.lpl"), &packed[..30]);
    home.json(format!("{folder}/logs/Boy/Kite.lrtl"), json!({"runtime": "1:00:00"}));
    home.write(format!("{folder}/Spoilt.lpl"), "x{\n\"items\": [\n{\n\"path\": \"/a\"\n}\n]\n}\n");
    assert!(
        matches!(&home.scan()[..], [cut, spoilt] if cut.contains("Cut.lpl") && spoilt.contains("Spoilt.lpl"))
    );
    let games: Vec<_> = home
        .library
        .snapshot()
        .games
        .iter()
        .map(|game| (game.status, game.playtime_minutes))
        .collect();
    assert_eq!(games, [(Status::Installed, 60), (Status::Installed, 0)]);
    assert!(
        home.launch_command("Kite")
            .starts_with("flatpak|run|org.libretro.RetroArch|-L|/app/Boy.so|")
    );
}

#[test]
fn bottles_gives_its_library_and_added_programs() {
    let home = TempHome::new();
    home.flatpak("com.usebottles.bottles");
    let root = ".var/app/com.usebottles.bottles/data/bottles";
    home.write(
        format!("{root}/data.yml"),
        format!("custom_bottles_path: {}\n", home.path("cellar").display()),
    );
    let program = home.write("kite.exe", "");
    home.write("cellar/Old-Games/bottle.yml", format!(
        "Name: Old Games\nExternal_Programs:\n  k:\n    id: k\n    name: 'Kite: II'\n    path: {}\n  n:\n    name: '1849'\n  r:\n    name: Removed\n    removed: true\n  s:\n    name: Ubisoft Connect\n", program.display()));
    let entry = |id: &str, name: &str, bottle: &str, more: &str| {
        format!(
            "u{id}:\n  id: {id}\n  name: '{name}'\n  bottle:\n    name: Old Games\n    path: {bottle}\n  {more}\n"
        )
    };
    let entries = [
        entry("k", "Kite: II", "Old-Games", "thumbnail: grid:k.png"),
        entry("f", "Found", "Old-Games", "thumbnail: null"),
        entry("g", "Spilt", "Gone", ""),
        entry("s", "From Steam", "620", "steam: true"),
    ];
    home.write(format!("{root}/library.yml"), entries.concat());
    let cover = home.write("cellar/Old-Games/grids/k.png", "");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["1849", "Found", "Kite: II", "Spilt"]);
    assert_eq!(
        ["Kite: II", "Spilt"].map(|title| home.game(title).status),
        [Status::Installed, Status::Unavailable]
    );
    assert_eq!(home.game("Kite: II").cover, Some(cover));
    assert_eq!(
        home.launch_command("Kite: II"),
        "flatpak|run|--command=bottles-cli|com.usebottles.bottles|run|-b|Old Games|-p|Kite: II"
    );

    home.write(format!("{root}/library.yml"), "[".repeat(100_000));
    assert!(home.scan()[0].contains("library.yml: it is damaged"));
    assert_eq!(home.game("Found").status, Status::Unavailable);
}

#[test]
fn prism_instances_start_by_their_folders_name() {
    let home = TempHome::new();
    let root = ".local/share/PrismLauncher";
    home.write(format!("{root}/prismlauncher.cfg"), "[General]\nInstanceDir=packs\n");
    home.write(format!("{root}/packs/sky 1/instance.cfg"), "[General]\nname=\"Sky, Block\"\ntotalTimePlayed=7260\nlastTimePlayed=60\nlastLaunchTime=1700000000123\n");
    home.write(format!("{root}/packs/.tmp/half"), "");
    home.json(
        format!("{root}/packs/instgroups.json"),
        json!({"groups": {"Modded": {"instances": ["sky 1"]}}}),
    );
    home.scan_without_warnings();
    assert!(home.game("Sky, Block").note().unwrap().contains("Prism Launcher was not found"));

    home.program("prismlauncher");
    home.menu_entry("sky", "Shortcut", "\"prismlauncher\" '--launch' 'sky 1'", "");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Sky, Block"]);
    let game = home.game("Sky, Block");
    assert_eq!(
        (game.status, game.playtime_minutes, game.last_played),
        (Status::Installed, 121, Some(1_700_000_000))
    );
    assert_eq!(game.collections, ["Modded"]);
    assert_eq!(home.launch_command("Sky, Block"), "prismlauncher|--launch|sky 1");
}
