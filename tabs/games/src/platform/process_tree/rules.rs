//! Tells a game's own programs from the apps that it opened, by their files and arguments.

use super::GameHints;
use std::path::{Path, PathBuf};
use tab_kit::text::fold;

/// Where packages put their programs, apart from the `PATH`.
const SYSTEM_FOLDERS: [&str; 7] = ["/usr", "/opt", "/snap", "/app", "/nix", "/gnu", "/var/lib"];
/// Apps that are recognised even when nothing else gives them away, such as a Steam client that a
/// script starts together with the game. The other rules cover the apps that are missing here.
const KNOWN_APPS: [&str; 16] = [
    "brave",
    "chrome",
    "chromium",
    "dbus-daemon",
    "dbus-launch",
    "firefox",
    "firefox-bin",
    "firefox-esr",
    "heroic",
    "lutris",
    "msedge",
    "pulseaudio",
    "steam",
    "steam.exe",
    "steam.sh",
    "xdg-open",
];
/// Crash handlers detach from their app, and live as long as it does.
const CRASH_HANDLERS: [&str; 4] = ["crashpad", "crashhandler", "crashhelper", "crashreport"];
const DOCUMENTS: [&str; 3] = [".html", ".htm", ".pdf"];
/// A shorter title would be part of too many programs' names.
const SHORTEST_TITLE: usize = 4;

/// What a process runs.
pub struct Program {
    pub name: String,
    pub arguments: Vec<String>,
    /// The executable, and the files among the arguments.
    pub files: Vec<PathBuf>,
}

/// What a program's files and arguments say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Game,
    /// A browser, a launcher, or a crash handler.
    OtherApp,
    /// An installed program, which may be an emulator as well as a chat app.
    Installed,
}

/// The rules for one game.
pub struct Rules {
    title: String,
    /// `None` if the game's folder also holds other apps, as `/usr/bin` does.
    own_folder: Option<PathBuf>,
    /// The `PATH`.
    program_folders: Vec<PathBuf>,
}

impl Rules {
    pub fn new(game: &GameHints) -> Self {
        let real = |path: &Path| path.canonicalize().ok();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let program_folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
        Self::with_folders(
            &game.title,
            game.folder.as_deref().and_then(real),
            program_folders.filter_map(|folder| real(&folder)).collect(),
            std::env::home_dir().as_deref().and_then(real),
        )
    }

    fn with_folders(
        title: &str,
        folder: Option<PathBuf>,
        program_folders: Vec<PathBuf>,
        home: Option<PathBuf>,
    ) -> Self {
        let shared = || {
            let others = program_folders.iter().chain(&home).map(PathBuf::as_path);
            others.chain(SYSTEM_FOLDERS.map(Path::new))
        };
        let own_folder = folder.filter(|folder| !shared().any(|other| other.starts_with(folder)));
        Self { title: letters_of(title), own_folder, program_folders }
    }

    /// `other_apps` are the programs that have already been recognised as other apps.
    pub fn role(&self, program: &Program, other_apps: &[Program]) -> Role {
        let is_own = self.is_own(program);
        let is_helper = || other_apps.iter().any(|app| self.share_a_folder(program, app));
        if is_known_app(program) || opens_link(program, is_own) || !is_own && is_helper() {
            Role::OtherApp
        } else if !is_own && program.files.iter().all(|file| self.is_installed(file)) {
            Role::Installed
        } else {
            Role::Game
        }
    }

    pub fn is_in_own_folder(&self, file: &Path) -> bool {
        self.own_folder.as_ref().is_some_and(|folder| file.starts_with(folder))
    }

    fn is_own(&self, program: &Program) -> bool {
        let has_title = |name: &str| {
            self.title.len() >= SHORTEST_TITLE && letters_of(name).contains(&self.title)
        };
        // Wine shows a Windows path, which names no file here.
        let is_wine = |first: &String| first.to_lowercase().ends_with(".exe");
        program.files.iter().any(|file| self.is_in_own_folder(file))
            || names(program).any(|name| has_title(&name))
            || program.arguments.first().is_some_and(is_wine)
    }

    fn is_installed(&self, file: &Path) -> bool {
        // Distributions keep games apart, as in `/usr/games`.
        !file.iter().any(|part| part == "games")
            && (self.is_on_path(file) || SYSTEM_FOLDERS.iter().any(|it| file.starts_with(it)))
    }

    fn is_on_path(&self, file: &Path) -> bool {
        self.program_folders.iter().any(|folder| file.parent() == Some(folder))
    }

    fn share_a_folder(&self, program: &Program, app: &Program) -> bool {
        let is_beside = |file: &PathBuf| app.files.iter().any(|it| it.parent() == file.parent());
        let mut files = program.files.iter().filter(|file| !self.is_on_path(file)).peekable();
        files.peek().is_some() && files.all(is_beside)
    }
}

fn letters_of(name: &str) -> String {
    fold(name).replace(' ', "")
}

/// The process's name, and the names of its files, which the kernel has not cut short.
fn names(program: &Program) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
    let files = program.files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy()));
    files.chain([program.name.as_str().into()])
}

fn is_known_app(program: &Program) -> bool {
    let is_crash_handler = |name: &str| CRASH_HANDLERS.iter().any(|part| name.contains(part));
    KNOWN_APPS.contains(&&*program.name.to_lowercase())
        || names(program).any(|name| is_crash_handler(&letters_of(&name)))
}

/// Whether the program was given a link or a document to show, as every browser and launcher is.
/// The game's own program may get one as the value of an option, such as `--server`.
fn opens_link(program: &Program, is_own: bool) -> bool {
    // Chromium rewrites its command line as one string.
    let words: Vec<_> = program.arguments.iter().flat_map(|each| each.split(' ')).collect();
    let is_link = |word: &str| {
        let is_scheme = |scheme: &str| scheme.bytes().all(|byte| byte.is_ascii_alphanumeric());
        word.split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme))
            || DOCUMENTS.iter().any(|ending| word.ends_with(ending))
    };
    words.windows(2).any(|pair| is_link(pair[1]) && !(is_own && pair[0].starts_with('-')))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(line: &str) -> Program {
        let arguments: Vec<_> = line.split('|').map(String::from).collect();
        let paths = arguments.iter().filter(|word| word.starts_with('/'));
        let files: Vec<_> = paths.map(|word| word.split(' ').next().unwrap().into()).collect();
        let name = arguments[0].rsplit(['/', '\\']).next().unwrap().chars().take(15).collect();
        Program { name, arguments, files }
    }

    fn rules(folder: &str) -> Rules {
        let path = ["/usr/bin", "/usr/games", "/home/al/bin"].map(PathBuf::from);
        Rules::with_folders("Red Kite", Some(folder.into()), path.into(), Some("/home/al".into()))
    }

    #[test]
    fn a_program_is_judged_by_its_files_and_arguments() {
        let browser = [program("/opt/surf/surf|https://example.org")];
        for (line, expected) in [
            ("/opt/kite/engine", Role::Game),
            ("/opt/kite/engine|--server|https://example.org", Role::Game),
            ("/usr/bin/java|-Dhome=https://example.org|-jar|/opt/kite/a.jar", Role::Game),
            ("/usr/bin/retroarch|/home/al/roms/a.gb", Role::Game),
            ("/usr/bin/red-kite-bin", Role::Game),
            ("/usr/games/crashlands", Role::Game),
            (r"C:\Games\Play.exe", Role::Game),
            ("/usr/bin/chat", Role::Installed),
            ("/usr/bin/dash|/home/al/bin/chat", Role::Installed),
            ("/home/al/new/browser|--new-tab|https://example.org", Role::OtherApp),
            ("/home/al/new/browser --flag https://example.org", Role::OtherApp),
            ("/usr/bin/reader|/opt/kite/manual.pdf", Role::OtherApp),
            ("/usr/bin/store|store://run/1", Role::OtherApp),
            ("/opt/surf/updater", Role::OtherApp),
            ("/opt/kite/msedge_crashpad_handler", Role::OtherApp),
            ("/opt/kite/steam", Role::OtherApp),
        ] {
            assert_eq!(rules("/opt/kite").role(&program(line), &browser), expected, "{line}");
        }
    }

    #[test]
    fn a_folder_that_holds_other_apps_is_not_the_games_own() {
        for folder in ["/", "/opt", "/usr/bin", "/home/al", "/home/al/bin"] {
            assert!(!rules(folder).is_in_own_folder(&Path::new(folder).join("app")), "{folder}");
        }
    }
}
