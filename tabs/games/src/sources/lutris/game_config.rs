//! Works out what a Lutris game starts, from its row and its configuration file.

use crate::platform::{LauncherRoot, Machine};
use crate::sources::json::{field, text, text_or_number};
use crate::sources::launcher_db::Row;
use crate::sources::{Target, availability, roms};
use serde_json::Value;

const NO_PROGRAM: &str = "It has no executable. Choose one in Lutris, then scan.";

/// A row of `games` with its configuration.
pub struct GameConfig<'a> {
    pub row: &'a Row,
    /// Null if the file is missing or damaged.
    pub settings: Value,
}

impl GameConfig<'_> {
    /// Whether Lutris has Steam start the game. Any other runner starts its own program, even for a
    /// game that came from Steam's service.
    pub fn runs_through_steam(&self) -> bool {
        let bypasses_steam = field(&self.settings, "game/run_without_steam") == true
            && text(&self.settings, "game/steamless_binary").is_some();
        self.runner() == "steam" && !bypasses_steam
    }

    /// Whether Lutris overwrites the game's play time with Steam's.
    pub fn mirrors_steam(&self) -> bool {
        matches!(&*self.runner(), "steam" | "winesteam") || self.is_from_steam()
    }

    pub fn target(&self) -> Target {
        let arguments = text(&self.settings, "game/args").unwrap_or_default();
        let copy = |identity| Target { copy_of: Some(identity), ..Target::default() };
        let listed = self.row.text("service_id");
        let configured = text_or_number(&self.settings, "game/appid");
        if self.mirrors_steam() {
            let id =
                if self.is_from_steam() { listed.or(configured) } else { configured.or(listed) };
            return match id.or(self.row.text("steamid")) {
                Some(id) if self.runs_through_steam() => {
                    Target::of(&format!("steam -applaunch {id} {arguments}"))
                }
                id => copy(format!("steam:{}", id.unwrap_or_default())),
            };
        }
        if self.runner() == "flatpak" {
            let Some(app) = listed.or(configured) else {
                return Target::default();
            };
            let target = Target::of(&format!("flatpak run {app} {arguments}"));
            let starts_other = target.copy_of.is_some() || target.rom.is_some();
            return if starts_other { target } else { copy(format!("desktop:{app}")) };
        }
        match (text(&self.settings, "game/exe"), text(&self.settings, "game/main_file")) {
            // Links in Wine go to launchers inside its prefix, which no reader lists.
            (Some(program), _) if self.runner() == "linux" => {
                Target::of(&format!("\"{program}\" {arguments}"))
            }
            // Lutris's RetroArch has its own logs, so its time is not in those that are read.
            (None, Some(file)) if roms::is_rom_name(file) => Target::of_rom(file),
            _ => Target::default(),
        }
    }

    /// Why the game cannot be played, if it cannot. It checks the main file, or else the install
    /// folder.
    pub fn unavailable_reason(&self, machine: &Machine, root: &LauncherRoot) -> Option<String> {
        if self.runs_through_steam() {
            return None;
        }
        let setting = |key| text(&self.settings, key).map(|path| machine.expand_home(path));
        let folder = self.row.text("directory").map(|path| machine.expand_home(&path));
        let needed = match &*self.runner() {
            "flatpak" => {
                let app =
                    self.row.text("service_id").or(text_or_number(&self.settings, "game/appid"));
                return availability::check_flatpak(machine, &app?);
            }
            "steam" => setting("game/steamless_binary"),
            "wine" if !self.settings.is_null() => {
                let Some(program) = setting("game/exe") else {
                    return Some(NO_PROGRAM.into());
                };
                Some(folder.clone().unwrap_or_default().join(program))
            }
            _ => setting("game/exe").or_else(|| setting("game/main_file")),
        };
        let needed = needed.filter(|path| path.is_absolute()).or(folder)?;
        availability::check_wine_path(machine, root, &needed)
    }

    fn runner(&self) -> String {
        self.row.text("runner").unwrap_or_default()
    }

    fn is_from_steam(&self) -> bool {
        matches!(self.row.text("service").as_deref(), Some("steam" | "steamwindows"))
    }
}
