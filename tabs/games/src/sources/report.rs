//! File access for the readers, in which a failure costs one item and leaves a warning.

use crate::platform::{Root, real_path};
use std::fmt::Display;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use tab_contracts::{ScanWarning, SourceGame, SourceScan};

const MAX_FILE_BYTES: u64 = 1 << 30;
const ODD_NAME: &str = "its name is not valid Unicode. Rename it";

#[derive(Default)]
pub struct Report(SourceScan);

impl Report {
    pub fn add(&mut self, game: SourceGame) {
        // Such a path cannot be sent as JSON, and would fail the whole scan.
        let paths = [&game.origin, &game.cover, &game.folder];
        let odd = paths.into_iter().flatten().find(|path| path.to_str().is_none());
        match odd {
            Some(odd) => self.warn(odd, ODD_NAME),
            None => self.0.games.push(game),
        }
    }

    pub fn not_a_game(&mut self, identity: String) {
        self.0.not_games.push(identity);
    }

    pub fn warn(&mut self, path: &Path, message: impl Display) {
        self.0.warnings.push(ScanWarning { path: printable(path), message: message.to_string() });
    }

    pub fn damaged(&mut self, path: &Path, cause: impl Display) {
        self.warn(path, format_args!("it is damaged and was skipped ({cause})"));
    }

    /// Declares that the games which `path` no longer lists have gone.
    pub fn mark_read(&mut self, path: &Path) {
        self.0.read.push(printable(path));
    }

    /// The distinct folders that exist, among the usual ones and the extra ones that `fit`.
    pub fn find_roots(
        &mut self,
        usual: Vec<Root>,
        extra: &[PathBuf],
        fits: fn(&Path) -> bool,
    ) -> Vec<Root> {
        self.0.searched.extend(usual.iter().map(|root| printable(&root.path)));
        let extra = extra.iter().filter(|path| fits(path)).cloned().map(Root::native);
        let mut roots: Vec<Root> = Vec::new();
        for root in usual.into_iter().chain(extra) {
            match real_path(&root.path) {
                Ok(path) => match roots.iter_mut().find(|known| known.path == path) {
                    // `~/.steam/steam` may be a link into the Flatpak.
                    Some(known) => known.flatpak = known.flatpak.or(root.flatpak),
                    None => roots.push(Root { path, ..root }),
                },
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => self.warn(&root.path, format_args!("it cannot be opened ({error})")),
            }
        }
        roots
    }

    /// The paths in a folder, sorted. A missing folder is no fault.
    pub fn list(&mut self, folder: &Path) -> Option<Vec<PathBuf>> {
        let listed = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = self.unless_failed(folder, listed)?;
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Some(paths)
    }

    /// A file's content. A missing file is no fault.
    pub fn bytes(&mut self, path: &Path) -> Option<Vec<u8>> {
        let file = self.unless_failed(path, path.metadata())?;
        // Opening a pipe would wait for ever.
        if !file.is_file() || file.len() > MAX_FILE_BYTES {
            self.warn(path, "it is not an ordinary file of at most 1 GiB, and was skipped");
            return None;
        }
        self.unless_failed(path, fs::read(path))
    }

    pub fn text(&mut self, path: &Path) -> Option<String> {
        let bytes = self.bytes(path)?;
        Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
    }

    /// Whether `path` can be passed on; if not, it is warned of.
    pub fn accepts_name(&mut self, path: &Path) -> bool {
        let valid = path.to_str().is_some();
        if !valid {
            self.warn(path, ODD_NAME);
        }
        valid
    }

    fn unless_failed<T>(&mut self, path: &Path, result: std::io::Result<T>) -> Option<T> {
        match &result {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                self.warn(path, format_args!("it cannot be read ({error})"))
            }
            Err(_) if path.is_symlink() => {
                self.warn(path, "it is a link to something that is missing")
            }
            _ => {}
        }
        result.ok()
    }

    pub fn finish(self) -> SourceScan {
        self.0
    }
}

fn printable(path: &Path) -> PathBuf {
    path.to_string_lossy().into_owned().into()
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
