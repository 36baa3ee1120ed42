//! File access for the readers, in which a failure costs one item and leaves a warning.

use super::revision::Watch;
use crate::platform::{Launcher, Machine, Root, real_path};
use serde_json::Value;
use std::fmt::Display;
use std::fs::{self, DirEntry, File, Metadata};
use std::hash::Hash;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use tab_contracts::{DetailedScan, GameDetails, ScanWarning, SourceGame};

const MAX_FILE_BYTES: u64 = 1 << 30;
const ODD_NAME: &str = "its name is not valid Unicode. Rename it";

#[derive(Default)]
pub struct Report {
    found: DetailedScan,
    watch: Option<Watch>,
}

impl Report {
    /// Whether the `known` revision still holds, so that the reader can stop.
    ///
    /// If it does not, the scan gets a revision, and must touch files only through this report.
    pub fn is_unchanged(&mut self, known: Option<&str>, context: impl Hash) -> bool {
        let watch = self.watch.insert(Watch::new((context, self.found.scan.warnings.len())));
        self.found.unchanged = known.is_some_and(|known| watch.confirms(known));
        self.found.unchanged
    }

    pub fn add(&mut self, mut game: SourceGame, details: GameDetails) {
        // Such a path cannot be sent as JSON, and would fail the whole scan.
        let paths = [&game.origin, &game.cover, &game.folder];
        if let Some(odd) = paths.into_iter().flatten().find(|path| path.to_str().is_none()) {
            return self.warn(odd, ODD_NAME);
        }
        game.folder = game.folder.as_deref().map(printable);
        // Of two games with one id, the library takes the first.
        self.found.details.entry(game.id.clone()).or_insert(details);
        self.found.scan.games.push(game);
    }

    /// Adds a launcher's game. Of a removed launcher's, only ownership and play time are left.
    pub fn add_from(&mut self, root: &Root, mut game: SourceGame, mut details: GameDetails) {
        if root.leftover {
            game = SourceGame { installed: false, launch: None, install: None, ..game };
            let form = if root.flatpak.is_some() { "'s Flatpak" } else { "" };
            let name = root.launcher.name();
            details.note = Some(format!("{name}{form} has been removed. Install it to play this."));
        }
        self.add(game, details);
    }

    pub fn not_a_game(&mut self, identity: String) {
        self.found.scan.not_games.push(identity);
    }

    pub fn warn(&mut self, path: &Path, message: impl Display) {
        self.found
            .scan
            .warnings
            .push(ScanWarning { path: printable(path), message: message.to_string() });
    }

    pub fn damaged(&mut self, path: &Path, cause: impl Display) {
        self.warn(path, format_args!("it is damaged and was skipped ({cause})"));
    }

    /// Declares that the games which `path` no longer lists have gone.
    pub fn mark_read(&mut self, path: &Path) {
        self.found.scan.read.push(printable(path));
    }

    pub fn mark_searched(&mut self, path: &Path) {
        self.found.scan.searched.push(printable(path));
    }

    /// A launcher's distinct folders that exist, among the usual ones and the extra ones that `fit`.
    pub fn find_roots(
        &mut self,
        machine: &Machine,
        launcher: Launcher,
        extra: &[PathBuf],
        fits: fn(&Path) -> bool,
    ) -> Vec<Root> {
        let usual = machine.roots(launcher);
        for root in &usual {
            self.mark_searched(&root.path);
        }
        let extra = extra.iter().filter(|path| fits(path));
        let mut roots: Vec<Root> = Vec::new();
        for root in usual.into_iter().chain(extra.map(|path| Root::native(launcher, path.clone())))
        {
            let Some(path) = self.real_path(&root.path) else {
                continue;
            };
            match roots.iter_mut().find(|known| known.path == path) {
                // `~/.steam/steam` may be a link into the Flatpak, or the other way round.
                Some(known) if root.flatpak.is_some() => {
                    if !root.leftover || path.ancestors().any(|part| part.ends_with(".var/app")) {
                        *known = Root { path, ..root };
                    }
                }
                Some(_) => {}
                None => roots.push(Root { path, ..root }),
            }
        }
        roots
    }

    /// Resolves links. A missing path is no fault.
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

    /// `path`, or what differs from it only in case.
    pub fn locate(&mut self, path: &Path) -> Option<PathBuf> {
        if self.exists(path) {
            return Some(path.into());
        }
        let (parent, name) = (self.locate(path.parent()?)?, file_name(path).to_lowercase());
        let paths = self.peek(&parent).into_iter().map(|entry| entry.path());
        let found = paths.filter(|path| file_name(path).to_lowercase() == name).min()?;
        self.exists(&found).then_some(found)
    }

    /// What is in a folder whose faults are not worth a warning.
    pub fn peek(&mut self, folder: &Path) -> Vec<DirEntry> {
        let entries = self.metadata(folder).and_then(|_| fs::read_dir(folder));
        entries.into_iter().flatten().flatten().collect()
    }

    /// The paths in a folder, sorted. A missing folder is no fault.
    pub fn list(&mut self, folder: &Path) -> Option<Vec<PathBuf>> {
        let listed = self
            .metadata(folder)
            .and_then(|_| fs::read_dir(folder))
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = self.unless_failed(folder, listed)?;
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Some(paths)
    }

    /// For a file too large to hold. A missing file is no fault.
    pub fn open(&mut self, path: &Path) -> Option<File> {
        self.check_file(path)?;
        self.unless_failed(path, File::open(path))
    }

    /// A file's content. A missing file is no fault.
    pub fn bytes(&mut self, path: &Path) -> Option<Vec<u8>> {
        self.check_file(path)?;
        self.unless_failed(path, fs::read(path))
    }

    /// UTF-8, unless a byte-order mark says otherwise.
    pub fn text(&mut self, path: &Path) -> Option<String> {
        Some(encoding_rs::UTF_8.decode(&self.bytes(path)?).0.into_owned())
    }

    pub fn json(&mut self, path: &Path) -> Option<Value> {
        serde_json::from_str(&self.text(path)?).map_err(|error| self.damaged(path, error)).ok()
    }

    /// Whether `path` can be passed on; if not, it is warned of.
    pub fn accepts_name(&mut self, path: &Path) -> bool {
        let valid = path.to_str().is_some();
        if !valid {
            self.warn(path, ODD_NAME);
        }
        valid
    }

    fn metadata(&mut self, path: &Path) -> io::Result<Metadata> {
        let file = path.metadata();
        if let Some(watch) = &mut self.watch {
            watch.see(path, file.as_ref().ok());
        }
        file
    }

    fn check_file(&mut self, path: &Path) -> Option<()> {
        let file = self.metadata(path);
        let file = self.unless_failed(path, file)?;
        // Opening a pipe would wait for ever.
        if !file.is_file() || file.len() > MAX_FILE_BYTES {
            self.warn(path, "it is not an ordinary file of at most 1 GiB, and was skipped");
            return None;
        }
        Some(())
    }

    fn unless_failed<T>(&mut self, path: &Path, result: io::Result<T>) -> Option<T> {
        match &result {
            Err(error)
                if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                self.warn(path, format_args!("it cannot be read ({error})"));
                if let Some(watch) = &mut self.watch {
                    watch.distrust();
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
        self.found.revision = self.watch.and_then(Watch::revision);
        self.found
    }
}

/// As text, with this system's kind of slash throughout.
fn printable(path: &Path) -> PathBuf {
    path.to_string_lossy().replace('/', std::path::MAIN_SEPARATOR_STR).into()
}

pub fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

pub fn first_file(paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
    paths.into_iter().find(|path| path.is_file())
}

/// Launchers write "never" as zero or as some date in 1970.
pub fn played_at(unix_seconds: i64) -> Option<i64> {
    (unix_seconds > 366 * 24 * 3600).then_some(unix_seconds)
}

/// [`played_at`] for ISO 8601 text. Without an offset it is taken as UTC.
pub fn played_at_iso(text: &str) -> Option<i64> {
    let time = text.parse::<jiff::Timestamp>().or_else(|_| format!("{text}Z").parse());
    played_at(time.ok()?.as_second())
}
