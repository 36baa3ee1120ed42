//! Works out what a shortcut's command starts: a launcher's game, a ROM, or neither.

use super::links;
use super::roms::{self, CanonicalIdentities};
use crate::platform::windows_arguments;
use tab_contracts::GameDetails;

/// What a command starts.
#[derive(Default)]
pub struct Target {
    /// The identity of the game whose launcher logs the same plays.
    pub copy_of: Option<String>,
    /// The path of the ROM that the command passes to an emulator.
    pub rom: Option<String>,
    /// Whether the command only hands over to a launcher, so that Tabshell cannot time it.
    pub is_handed_over: bool,
    /// Whether the launcher is given arguments to pass on to its app.
    pub has_app_arguments: bool,
}

impl Target {
    pub fn of(command: &str) -> Self {
        let mut words = split(command);
        let linked = links::linked_game(command);
        let app_arguments = links::app_arguments(&words, split);
        let has_app_arguments = !app_arguments.is_empty();
        let is_linked = linked.is_some();
        let entry = linked.or_else(|| links::game_in_options(&words));
        let is_handed_over = entry.as_deref().is_some_and(|entry| !links::is_timed_twice(entry));
        if is_linked {
            words = app_arguments;
        }
        if let Some(rom) = roms::retroarch_content(&words) {
            let copy_of = Some(CanonicalIdentities::default().of(rom));
            return Self { copy_of, rom: Some(rom.into()), is_handed_over, has_app_arguments };
        }
        let rom = if is_linked { roms::in_app_arguments(&words) } else { roms::in_command(&words) };
        // An app that is given a ROM or a mod only serves to run another game.
        let runs_mod = is_linked && words.iter().any(|word| word == "-game");
        let copy_of = if rom.is_some() || runs_mod { None } else { entry };
        Self { copy_of, rom: rom.map(String::from), is_handed_over, has_app_arguments }
    }

    /// The target of an emulator that is not RetroArch.
    pub fn of_rom(path: &str) -> Self {
        Self { rom: Some(path.into()), ..Self::default() }
    }

    /// Whether the command runs RetroArch with its own core, and so needs no playlist.
    pub fn runs_retroarch(&self) -> bool {
        self.copy_of.as_deref().is_some_and(roms::is_identity)
    }

    /// Sets the details that link an entry with this target to other entries.
    pub fn describe(&self, details: &mut GameDetails) {
        details.needs_original = self.copy_of.as_deref().is_some_and(links::is_fully_listed);
        details.runs_independently = self.runs_retroarch();
        details.rom = self.rom.as_ref().map(|path| CanonicalIdentities::default().of(path));
    }
}

/// Splits a command from any system. Shortcuts on Linux may hold Windows paths too.
fn split(command: &str) -> Vec<String> {
    let is_windows =
        (command.contains(".exe") || command.contains(r":\")) && !command.contains(" '");
    let as_shell = if is_windows { None } else { shell_words::split(command).ok() };
    let words = as_shell.unwrap_or_else(|| windows_arguments(command));
    // A path that must survive a second shell is quoted twice.
    let unquote = |word: String| {
        let inner = word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        inner.map(String::from).unwrap_or(word)
    };
    words.into_iter().map(unquote).collect()
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn recognises_each_launchers_links() {
        for (command, identity) in [
            ("steam steam://rungameid/620", Some("steam:620")),
            ("steam -applaunch 620 -novid", Some("steam:620")),
            ("env A=1 lutris lutris:rungameid/7", Some("lutris:7")),
            ("xdg-open heroic://launch?appName=a%2Eb&runner=nile", Some("amazon:a.b")),
            ("--no-gui \"heroic://launch/gog/12\"", Some("gog:12")),
            ("heroic://launch/Quail", Some("heroic:Quail")),
            ("lutris lutris:rungame/kite", Some("lutris-slug:kite")),
            ("xdg-open itch://caves/c1/launch", Some("itch-cave:c1")),
            ("/usr/bin/prismlauncher --launch \"My World\"", Some("prism:My World")),
            ("/opt/PrismLauncher.AppImage --launch 'My World'", None),
            ("steam steam://rungameid/4311744727", Some("steam-mod:4311744727")),
            ("bottles-cli run -p Kite -b \"Old Games\"", Some("bottles:Old Games/Kite")),
            (
                "com.epicgames.launcher://apps/ns%3Aitem%3AQuail?action=launch",
                cfg!(windows).then_some("epic:Quail"),
            ),
            ("uplay://launch/635/0", cfg!(windows).then_some("ubisoft:635")),
            (r#"C:\Prism\prismlauncher.exe -l "Al's World""#, Some("prism:Al's World")),
            ("prismlauncher %U", None),
            ("steam %U", None),
            ("lutris lutris:rungameid/7/DX11", Some("lutris:7")),
            ("lutris lutris:rungame/kite/Safe%20Mode", Some("lutris-slug:kite")),
            ("lutris lutris:kite", Some("lutris-slug:kite")),
            ("lutris lutris:install/kite", None),
            ("steam steam://run/620//-novid%20-w%201280/", Some("steam:620")),
            ("steam -applaunch 620 +exec mine.cfg +map a.bsp -saves /x/y", Some("steam:620")),
            ("steam -applaunch 220 -game deeper", None),
            ("xdg-open bottles:run/Old%20Games/Kite", Some("bottles:Old Games/Kite")),
            ("bottles-cli run --bottle=B --program=Kite", Some("bottles:B/Kite")),
            ("bottles-cli run -b B --program-id 12", Some("bottles:B/12")),
            ("bottles-cli run -b 'A B' -e '/x/a b.exe'", Some("bottles:A B//x/a b.exe")),
            ("bottles-cli umu run --game 12", Some("bottles:umu/12")),
            ("GalaxyClient.exe /command=runGame /gameId=4", cfg!(windows).then_some("gog:4")),
        ] {
            assert_eq!(Target::of(command).copy_of.as_deref(), identity, "{command}");
        }
    }

    #[test]
    fn finds_the_content_of_retroarch() {
        for command in [
            "retroarch -L gb_libretro.so '/no/a b.gb'",
            "retroarch '/no/a b.gb' -L gambatte -c /no/my.settings -f",
            "flatpak run org.libretro.RetroArch --libretro=/x/gb_libretro.so \"/no/a b.gb\"",
            "/x/retroarch.sh -L gb_libretro.so \"'/no/a b.gb'\"",
            "/x/RetroArch-Linux.AppImage A=1 %command% -L /x/gb_libretro.so \"/no/a b.gb\"",
            "steam -applaunch 1118310 -L gb_libretro.so \"/no/a b.gb\"",
            "steam steam://run/1118310//-L%20gb_libretro.so%20%22%2Fno%2Fa%20b.gb%22/",
        ] {
            let target = Target::of(command);
            assert_eq!(target.copy_of.as_deref(), Some("retroarch:/no/a b.gb"), "{command}");
            assert_eq!(target.is_handed_over, command.starts_with("steam"), "{command}");
        }
        let windows = Target::of(r#"D:\RA\retroarch.exe -L cores\gb_libretro.dll "Q:/No/A.gb""#);
        assert_eq!(windows.copy_of.as_deref(), Some(r"retroarch:q:\no\a.gb"));
        assert_eq!(Target::of("retroarch --menu -c /x/a.cfg").copy_of, None);
    }

    #[test]
    fn an_emulator_that_is_given_a_rom_is_not_the_game() {
        for (command, rom) in [
            ("steam -applaunch 10 Kite.gb", Some("Kite.gb")),
            ("steam -applaunch 10 --file=/no/a.iso -f", Some("/no/a.iso")),
            ("steam -applaunch 10 kite2", Some("kite2")),
            ("steam -applaunch 10 /no/Kite", Some("/no/Kite")),
            ("heroic://launch?appName=emu&arg=%2Fno%2Fa.gb", Some("/no/a.gb")),
            (r#"bottles-cli run -b B -p Emu -- "Z:\no\a.gb""#, Some(r"Z:\no\a.gb")),
            ("flatpak run io.mgba.mGBA -f /no/a.gba", Some("/no/a.gba")),
            ("wine /no/kite.exe", None),
            ("env A=/no/b.c /no/kite.x86_64", None),
            ("doom -iwad /no/a.wad -file /no/b.wad", None),
        ] {
            let target = Target::of(command);
            assert_eq!((target.rom.as_deref(), target.copy_of), (rom, None), "{command}");
        }
    }
}
