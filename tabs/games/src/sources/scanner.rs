//! File access and result collection for the readers. An unreadable file causes a warning and skips
//! one item, instead of failing the scan.

use super::revision::{self, RevisionBuilder};
use super::stale::{self, LiveGames};
use super::{rom_titles, roms};
use crate::platform::{Launcher, LauncherRoot, Machine, real_path};
use serde_json::Value;
use std::fmt::Display;
use std::fs::{self, DirEntry, File, Metadata};
use std::hash::Hash;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use tab_contracts::{DetailedScan, GameDetails, ScanWarning, SourceGame};

const MAX_FILE_BYTES: u64 = 1 << 30;
const INVALID_NAME_WARNING: &str = "its name is not valid Unicode. Rename it";

/// Reads files for one source's scan, and collects its games and warnings.
#[derive(Default)]
pub struct Scanner {
    found: DetailedScan,
    revision_builder: Option<RevisionBuilder>,
    /// `None` unless the launcher has a stale copy.
    live_games: Option<LiveGames>,
    /// The positions of the games that are ROMs.
    roms: Vec<usize>,
}

impl Scanner {
    /// Whether the `known` revision is still current, so that the reader can stop.
    ///
    /// Otherwise this starts a new revision, and the reader must access files only through this
    /// scanner. `context` is any other input that the result depends on.
    pub fn is_unchanged(&mut self, known: Option<&str>, context: impl Hash) -> bool {
        let revision_builder = self
            .revision_builder
            .insert(RevisionBuilder::new((context, self.found.scan.warnings.len())));
        self.found.unchanged = known.is_some_and(|known| revision_builder.matches_revision(known));
        if self.found.unchanged {
            self.found.watched.extend(known.into_iter().flat_map(revision::paths));
        }
        self.found.unchanged
    }

    pub fn add(&mut self, mut game: SourceGame, details: GameDetails) {
        // A path that is not Unicode cannot be sent as JSON, and would fail the whole scan.
        let paths = [&game.origin, &game.cover, &game.folder];
        if let Some(invalid) = paths.into_iter().flatten().find(|path| path.to_str().is_none()) {
            return self.warn(invalid, INVALID_NAME_WARNING);
        }
        game.folder = game.folder.as_deref().map(normalise_path);
        if details.rom.is_some() || game.identity.as_deref().is_some_and(roms::is_identity) {
            self.roms.push(self.found.scan.games.len());
        }
        // If two games have the same id, the library keeps the first.
        self.found.details.entry(game.id.clone()).or_insert(details);
        self.found.scan.games.push(game);
    }

    /// Adds a launcher's game. If the launcher has been uninstalled, the game is added as owned but
    /// not installed, and keeps its play time.
    pub fn add_from(
        &mut self,
        root: &LauncherRoot,
        mut game: SourceGame,
        mut details: GameDetails,
    ) {
        match &mut self.live_games {
            Some(live) if root.is_stale => live.apply_to(root, &mut game, &mut details),
            Some(live) => live.insert(&game, &details),
            None => {}
        }
        if root.is_leftover {
            game = SourceGame { installed: false, launch: None, install: None, ..game };
            let form = if root.flatpak.is_some() { "'s Flatpak" } else { "" };
            let name = root.launcher.name();
            details.note = Some(format!("{name}{form} has been removed. Install it to play this."));
        }
        self.add(game, details);
    }

    pub fn mark_not_a_game(&mut self, identity: String) {
        self.found.scan.not_games.push(identity);
    }

    pub fn warn(&mut self, path: &Path, message: impl Display) {
        self.found
            .scan
            .warnings
            .push(ScanWarning { path: normalise_path(path), message: message.to_string() });
    }

    /// Runs `read` and drops its warnings. It is for files on which another reader reports.
    pub fn quietly<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.found.scan.warnings.len();
        let result = read(self);
        self.found.scan.warnings.truncate(count);
        result
    }

    pub fn warn_damaged(&mut self, path: &Path, cause: impl Display) {
        self.warn(path, format_args!("it is damaged and was skipped ({cause})"));
    }

    /// Warns that a launcher's database failed. Only some errors mean that it is damaged.
    pub fn warn_database(&mut self, path: &Path, error: rusqlite::Error) {
        use rusqlite::ErrorCode::{CannotOpen, DatabaseBusy, PermissionDenied, SystemIoFailure};
        match error.sqlite_error_code() {
            Some(CannotOpen | DatabaseBusy | PermissionDenied | SystemIoFailure) => {
                self.warn(path, format_args!("it cannot be read ({error})"));
                if let Some(revision_builder) = &mut self.revision_builder {
                    revision_builder.invalidate();
                }
            }
            _ => self.warn_damaged(path, error),
        }
    }

    /// Declares that `path` was read in full, so that any game which it no longer lists is gone.
    pub fn mark_read(&mut self, path: &Path) {
        self.found.scan.read.push(normalise_path(path));
    }

    pub fn mark_searched(&mut self, path: &Path) {
        self.found.scan.searched.push(normalise_path(path));
    }

    /// Finds a launcher's existing data folders, without duplicates. The candidates are its usual
    /// folders, and the `extra` folders for which `is_data_folder` is true. Stale and leftover
    /// folders come last.
    pub fn find_roots(
        &mut self,
        machine: &Machine,
        launcher: Launcher,
        extra: &[PathBuf],
        is_data_folder: fn(&Path) -> bool,
    ) -> Vec<LauncherRoot> {
        let usual = machine.roots(launcher);
        for root in &usual {
            self.mark_searched(&root.path);
        }
        let extra = extra.iter().filter(|path| is_data_folder(path));
        let mut roots: Vec<LauncherRoot> = Vec::new();
        for root in
            usual.into_iter().chain(extra.map(|path| LauncherRoot::native(launcher, path.clone())))
        {
            let Some(path) = self.real_path(&root.path) else {
                continue;
            };
            match roots.iter_mut().find(|known| known.path == path) {
                // `~/.steam/steam` may be a link into the Flatpak, or the other way round.
                Some(known) if root.flatpak.is_some() => {
                    if !root.is_leftover || path.ancestors().any(|part| part.ends_with(".var/app"))
                    {
                        *known = LauncherRoot { path, ..root };
                    }
                }
                Some(_) => {}
                None => roots.push(LauncherRoot { path, ..root }),
            }
        }
        stale::mark_and_sort(&mut roots);
        if roots.iter().any(|root| root.is_stale) {
            self.live_games = Some(LiveGames::default());
        }
        roots
    }

    /// Resolves symbolic links. A missing path causes no warning.
    pub fn real_path(&mut self, path: &Path) -> Option<PathBuf> {
        let real = real_path(path);
        if let Some(error) = real.as_ref().err().filter(|error| error.kind() != ErrorKind::NotFound)
        {
            self.warn(path, format_args!("it cannot be opened ({error})"));
        }
        real.ok()
    }

    pub fn exists(&mut self, path: &Path) -> bool {
        self.metadata(path).is_ok()
    }

    /// Finds `path`, or an existing path that differs from it only in case.
    pub fn find_ignoring_case(&mut self, path: &Path) -> Option<PathBuf> {
        if self.exists(path) {
            return Some(path.into());
        }
        let parent = self.find_ignoring_case(path.parent()?)?;
        let name = file_name(path).to_lowercase();
        let paths = self.list_quietly(&parent).into_iter().map(|entry| entry.path());
        let found = paths.filter(|path| file_name(path).to_lowercase() == name).min()?;
        self.exists(&found).then_some(found)
    }

    /// Lists a folder, and ignores any error.
    pub fn list_quietly(&mut self, folder: &Path) -> Vec<DirEntry> {
        let entries = self.metadata(folder).and_then(|_| fs::read_dir(folder));
        entries.into_iter().flatten().flatten().collect()
    }

    /// The paths in a folder, sorted. A missing folder causes no warning.
    pub fn list(&mut self, folder: &Path) -> Option<Vec<PathBuf>> {
        let listed = self
            .metadata(folder)
            .and_then(|_| fs::read_dir(folder))
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = self.ok_or_warn(folder, listed)?;
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Some(paths)
    }

    /// Opens a file that is too large to read into memory. A missing file causes no warning.
    pub fn open(&mut self, path: &Path) -> Option<File> {
        self.check_file(path)?;
        self.ok_or_warn(path, File::open(path))
    }

    /// Reads a whole file. A missing file causes no warning.
    pub fn read_bytes(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.check_file(path)?;
        self.ok_or_warn(path, fs::read(path))
    }

    /// Reads a file as UTF-8, unless a byte-order mark gives another encoding.
    pub fn read_text(&mut self, path: &Path) -> Option<String> {
        Some(encoding_rs::UTF_8.decode(&self.read_bytes(path)?).0.into_owned())
    }

    pub fn read_json(&mut self, path: &Path) -> Option<Value> {
        serde_json::from_str(&self.read_text(path)?)
            .map_err(|error| self.warn_damaged(path, error))
            .ok()
    }

    /// Whether `path` is valid Unicode. If it is not, this adds a warning.
    pub fn check_unicode(&mut self, path: &Path) -> bool {
        let valid = path.to_str().is_some();
        if !valid {
            self.warn(path, INVALID_NAME_WARNING);
        }
        valid
    }

    fn metadata(&mut self, path: &Path) -> io::Result<Metadata> {
        self.found.watched.push(normalise_path(path));
        let file = path.metadata();
        if let Some(revision_builder) = &mut self.revision_builder {
            revision_builder.add_file(path, file.as_ref().ok());
        }
        file
    }

    fn check_file(&mut self, path: &Path) -> Option<()> {
        let file = self.metadata(path);
        let file = self.ok_or_warn(path, file)?;
        // Opening a pipe would wait for ever.
        if !file.is_file() || file.len() > MAX_FILE_BYTES {
            self.warn(path, "it is not an ordinary file of at most 1 GiB, and was skipped");
            return None;
        }
        Some(())
    }

    fn ok_or_warn<T>(&mut self, path: &Path, result: io::Result<T>) -> Option<T> {
        match &result {
            Err(error)
                if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                self.warn(path, format_args!("it cannot be read ({error})"));
                if let Some(revision_builder) = &mut self.revision_builder {
                    revision_builder.invalidate();
                }
            }
            Err(_) if path.is_symlink() => {
                self.warn(path, "it is a link to something that is missing")
            }
            _ => {}
        }
        result.ok()
    }

    pub fn finish(mut self) -> DetailedScan {
        // These cover the databases, and the launchers that are not installed yet.
        let scan = &self.found.scan;
        let failed = scan.warnings.iter().map(|warning| &warning.path);
        self.found.watched.extend(scan.searched.iter().chain(&scan.read).chain(failed).cloned());
        let games = self.roms.iter().map(|&position| &self.found.scan.games[position]);
        let titles: Vec<_> = games.clone().map(|game| &*game.title).collect();
        for (game, short) in games.zip(rom_titles::shorten(&titles)) {
            if let Some(details) = self.found.details.get_mut(&game.id) {
                details.short_title = Some(short).filter(|short| *short != game.title);
            }
        }
        self.found.revision = self.revision_builder.and_then(RevisionBuilder::revision);
        self.found
    }
}

/// Converts a path to valid Unicode, with this system's separator throughout.
fn normalise_path(path: &Path) -> PathBuf {
    path.to_string_lossy().replace('/', std::path::MAIN_SEPARATOR_STR).into()
}

pub fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

pub fn first_file(paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
    paths.into_iter().find(|path| path.is_file())
}

/// Validates a last-played time. Launchers write "never" as zero, or as another date in 1970.
pub fn played_at(unix_seconds: i64) -> Option<i64> {
    (unix_seconds > 366 * 24 * 3600).then_some(unix_seconds)
}

/// [`played_at`] for ISO 8601 text. Without an offset it is taken as UTC.
pub fn played_at_iso(text: &str) -> Option<i64> {
    let time = text.parse::<jiff::Timestamp>().or_else(|_| format!("{text}Z").parse());
    played_at(time.ok()?.as_second())
}
