//! How RetroArch finds a core and a game's files.

use super::temp_home::{STEAM, TempHome};
use super::wait::wait_until;
use crate::library::Status;
use crate::sources::SourceReader;
use serde_json::{Value, json};

pub const RETROARCH: &str = ".config/retroarch";

impl TempHome {
    /// Installs a core whose info file gives its extensions and its system.
    pub fn core(&self, name: &str, extensions: &str, system: &str) {
        self.program("retroarch");
        self.write(format!("{RETROARCH}/cores/{name}_libretro.so"), "");
        let info = format!(
            "display_name = \"{name}\"\ncorename = \"{name}\"\nsupported_extensions = \"{extensions}\"\ndatabase = \"{system}\"\n"
        );
        self.write(format!("{RETROARCH}/cores/{name}_libretro.info"), info);
    }

    /// Writes a playlist of new files in `roms`, with no labels or cores.
    pub fn playlist(&self, name: &str, files: &[&str]) {
        let item = |file: &&str| {
            self.write(format!("roms/{}", file.split('#').next().unwrap()), "");
            json!({"path": self.path(format!("roms/{file}")), "core_path": "DETECT"})
        };
        let items: Value = files.iter().map(item).collect();
        self.json(format!("{RETROARCH}/playlists/{name}.lpl"), json!({"items": items}));
    }

    fn core_of(&self, title: &str) -> String {
        let command = self.launch_command(title);
        command.split("_libretro").next().unwrap().rsplit('/').next().unwrap().into()
    }
}

#[test]
fn a_game_without_a_core_gets_one_that_can_run_it() {
    let home = TempHome::new();
    home.core("arcade", "zip|7z", "Arcade - Games");
    home.core("boy", "GB|gbc", "Maker - Boy");
    home.core("cd", "cue", "Maker - CD");
    home.core("super", "sfc|gb", "Maker - Super");
    home.core("tower", "cue", "Maker - Tower");
    home.playlist("Maker - Super", &["Packed.zip", "Member.7z#Member.SFC", "Border.gb"]);
    home.playlist("Maker - Tower", &["Disc.cue"]);
    home.playlist("Maker - Other", &["Foreign.cue"]);
    home.playlist("Mine", &["Either.gb", "Cabinet.zip", "Inside.zip", "Unknown.xyz"]);
    home.write("roms/Inside.zip", [&b"PK\x03\x04"[..], &[0; 22], b"\x05\0\0\0a.sfc"].concat());
    home.scan_without_warnings();
    let titles = ["Packed", "Member", "Border", "Disc", "Either", "Cabinet", "Inside"];
    let cores = ["super", "super", "super", "tower", "boy", "arcade", "super"];
    assert_eq!(titles.map(|title| home.core_of(title)), cores);
    assert_eq!(titles.map(|title| home.game(title).status), [Status::Installed; 7]);
    assert!(home.game("Either").note().unwrap().contains("Play uses boy"));
    assert_eq!(
        ["Foreign", "Unknown"].map(|title| home.game(title).status),
        [Status::Unavailable; 2]
    );
}

#[test]
fn an_assigned_core_is_found_by_its_file_name() {
    let home = TempHome::new();
    home.core("boy", "gb", "");
    home.core("other", "", "");
    let item =
        |name, core| json!({"path": home.write(format!("{name}.gb"), ""), "core_path": core});
    let items = [
        item("Windows", r"C:\RetroArch\cores\other_libretro.dll"),
        item("Android", "/data/cores/other_libretro_android.so"),
        item("Removed", "/gone/removed_libretro.so"),
        item("Default", "DETECT"),
        item("Song", "builtin"),
    ];
    let playlist = json!({"default_core_path": "/gone/removed_libretro.so", "items": items});
    home.json(format!("{RETROARCH}/playlists/A.lpl"), playlist);
    home.scan_without_warnings();
    assert_eq!(
        ["Windows", "Android", "Default"].map(|title| home.core_of(title)),
        ["other", "other", "boy"]
    );
    assert_eq!((home.game("Removed").status, home.titles().len()), (Status::Unavailable, 4));
}

#[test]
fn the_flatpak_has_its_info_files_inside_the_sandbox() {
    let home = TempHome::new();
    let root = ".var/app/org.libretro.RetroArch/config/retroarch";
    let files = ".local/share/flatpak/app/org.libretro.RetroArch/current/active/files";
    home.write(
        format!("{files}/share/libretro/info/boy_libretro.info"),
        "supported_extensions = \"gb\"",
    );
    home.write(
        format!("{root}/retroarch.cfg"),
        "libretro_info_path = \"/app/share/libretro/info\"",
    );
    home.write(format!("{root}/cores/boy_libretro.so"), "");
    home.json(
        format!("{root}/playlists/A.lpl"),
        json!({"items": [{"path": home.write("Kite.gb", "")}]}),
    );
    home.scan_without_warnings();
    assert_eq!(home.core_of("Kite"), "boy");
}

#[test]
fn an_old_playlist_ends_with_its_settings() {
    let home = TempHome::new();
    home.core("boy", "", "");
    let settings = "default_core_path = \"/old/boy_libretro.so\"\ndefault_core_name = \"Boy\"\n\
        label_display_mode = \"0\"\nthumbnail_mode = \"0|0\"\nsort_mode = \"0\"\n";
    let rom = home.write("a.gb", "");
    let item = format!("{}\nKite\nDETECT\nDETECT\n0|crc\nA.lpl\n", rom.display());
    home.write(format!("{RETROARCH}/playlists/A.lpl"), item + settings);
    home.write(format!("{RETROARCH}/playlists/Empty.lpl"), settings);
    home.scan_without_warnings();
    assert_eq!((home.titles(), home.core_of("Kite")), (vec!["Kite".into()], "boy".into()));
}

#[test]
fn a_portable_playlist_follows_the_browsers_folder_and_keeps_its_edits() {
    let home = TempHome::new();
    home.core("boy", "gb", "");
    let rom = home.write("roms/boy/Kite.gb", "");
    let playlist =
        json!({"base_content_directory": r"D:\Roms\", "items": [{"path": r"D:\Roms\boy\Kite.gb"}]});
    home.json(format!("{RETROARCH}/playlists/A.lpl"), playlist);
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, Status::Unavailable);
    home.tag("Kite", "mine");
    let settings = "playlist_portable_paths = \"true\"\nrgui_browser_directory = \"~/roms\"";
    home.write(format!("{RETROARCH}/retroarch.cfg"), settings);
    for _ in 0..2 {
        home.scan_without_warnings();
        assert!(home.launch_command("Kite").ends_with(rom.to_str().unwrap()));
        assert_eq!(home.game("Kite").edits.tags, ["mine"]);
        // RetroArch rewrites the playlist when it opens it.
        home.playlist("A", &["boy/Kite.gb"]);
    }
}

#[test]
fn steams_retroarch_is_found_in_any_library_and_starts_through_steam() {
    let home = TempHome::new();
    home.program("steam");
    home.core("boy", "gb", "");
    home.playlist("A", &["Kite.gb"]);
    home.steam_library("drive");
    let manifest = home.manifest("drive", 1118310, "RetroArch");
    home.steam_types(&[(1118310, "Application")]);
    home.rename(RETROARCH, "drive/steamapps/common/RetroArch");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite"]);
    assert!(home.launch_command("Kite").starts_with("steam|-applaunch|1118310|-L|"));
    home.remove(manifest);
    home.remove(format!("{STEAM}/appcache"));
    home.scan_without_warnings();
    assert_eq!(home.game("Kite").status, Status::NotInstalled);
}

#[test]
fn an_unchanged_scan_is_skipped_and_every_kind_of_change_is_noticed() {
    let home = TempHome::new();
    home.core("other", "nes", "");
    home.playlist("A", &["Kite.gb", "Moth.gb"]);
    home.remove("roms/Moth.gb");
    std::os::unix::fs::symlink(home.write("drive/Moth.gb", ""), home.path("roms/Moth.gb")).unwrap();
    let log = format!("{RETROARCH}/playlists/logs/boy/Kite.lrtl");
    let favourites = json!({"items": [{"path": home.path("roms/Kite.gb")}]});
    let changes: [&dyn Fn(); 8] = [
        &|| home.core("boy", "gb", ""),
        &|| drop(home.json(&log, json!({"runtime": "0:10:00"}))),
        &|| drop(home.json(&log, json!({"runtime": "0:20:00"}))),
        &|| drop(home.write(format!("{RETROARCH}/thumbnails/A/Named_Boxarts/Kite.png"), "")),
        &|| drop(home.json(format!("{RETROARCH}/content_favorites.lpl"), favourites.clone())),
        &|| home.remove("drive"),
        &|| home.remove("roms/Kite.gb"),
        &|| home.remove("bin/retroarch"),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let scan = |known| SourceReader::RetroArch.scan(&home.machine, &Default::default(), known);
        let mut revision = None;
        wait_until(|| {
            revision = scan(None).revision;
            revision.is_some()
        });
        assert!(scan(revision.as_deref()).unchanged);
        change();
        assert!(!scan(revision.as_deref()).unchanged, "change {index}");
    }
}

#[test]
fn quake_logs_are_named_after_the_folder() {
    let home = TempHome::new();
    home.core("TyrQuake", "pak", "");
    home.playlist("Quake", &["id1/pak0.pak", "rogue/pak0.pak"]);
    home.json(
        format!("{RETROARCH}/playlists/logs/TyrQuake/rogue.lrtl"),
        json!({"runtime": "1:00:00"}),
    );
    home.scan_without_warnings();
    let minutes: Vec<_> =
        home.library.snapshot().games.iter().map(|game| game.playtime_minutes).collect();
    assert_eq!(minutes, [0, 60]);
}

#[test]
fn titles_lose_their_tags_but_cover_links_and_matching_keep_them() {
    let home = TempHome::new();
    home.playlist(
        "MAME 2003",
        &["Kite & Co? (USA) (Rev 1).zip", "Moth (USA).zip", "Moth (Japan).zip"],
    );
    home.write(format!("{RETROARCH}/thumbnails/MAME/Named_Boxarts/Moth.png"), "");
    home.manifest(STEAM, 10, "Kite & Co?");
    home.scan_without_warnings();
    assert_eq!(home.titles(), ["Kite & Co?", "Kite & Co?", "Moth (Japan)", "Moth (USA)"]);
    assert_eq!(
        home.library.snapshot().games[1].cover_url(),
        Some(
            "https://thumbnails.libretro.com/MAME/Named_Boxarts/Kite%20_%20Co_%20%28USA%29%20%28Rev%201%29.png"
        )
    );
    assert_eq!(home.game("Moth (USA)").cover_url(), None);
}
