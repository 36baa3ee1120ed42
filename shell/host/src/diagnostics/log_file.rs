//! The log file: the format of its lines, its rotation, and reading it back.

use crate::text;
use jiff::Timestamp;
use parking_lot::Mutex;
use std::{
    fmt,
    fs::{self, File},
    io::{self, Write as _},
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::services::Level;

/// The file is rotated at this size. One older file is kept, so the log takes about twice this.
const MAX_FILE_BYTES: u64 = 2 << 20;

/// One line of a plugin's log.
#[derive(Clone, Debug)]
pub struct LogLine {
    pub time: Timestamp,
    pub plugin: Arc<str>,
    pub level: Level,
    pub text: Arc<str>,
}

/// Formats the line as it is stored in the log file.
impl fmt::Display for LogLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, plugin, level, text } = self;
        write!(f, "{time:.3} {level:?} {plugin}: {text}")
    }
}

/// Appends to the log file, which other Tabshell processes may be writing too.
pub(super) struct LogFile {
    path: PathBuf,
    /// Opened by the first write.
    file: Mutex<Option<File>>,
}

impl LogFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path, file: Mutex::default() }
    }

    pub fn append(&self, line: &LogLine) -> io::Result<()> {
        let mut open_file = self.file.lock();
        // The file may have been deleted along with its folder.
        let has_room = fs::metadata(&self.path).is_ok_and(|file| file.len() < MAX_FILE_BYTES);
        if !has_room {
            *open_file = None;
        }
        let file = match &mut *open_file {
            Some(file) => file,
            None => open_file.insert(self.open()?),
        };
        file.write_all(format!("{line}\n").as_bytes())
    }

    /// Opens the file for appending, after rotating it if it is full.
    fn open(&self) -> io::Result<File> {
        if let Some(folder) = self.path.parent() {
            fs::create_dir_all(folder)?;
        }
        // Check the size again, because another process may have rotated the file already.
        if fs::metadata(&self.path).is_ok_and(|file| file.len() >= MAX_FILE_BYTES) {
            rotate(&self.path)?;
        }
        File::options().create(true).append(true).open(&self.path)
    }
}

/// Moves the log's contents to the rotated file, replacing that file.
fn rotate(path: &Path) -> io::Result<()> {
    let rotated = rotated_path(path);
    if fs::rename(path, &rotated).is_ok() {
        return Ok(());
    }
    // Windows cannot rename a file that a viewer has open, so copy it and empty it instead.
    fs::copy(path, &rotated)?;
    fs::write(path, "")
}

fn rotated_path(path: &Path) -> PathBuf {
    path.with_extension("old.log")
}

/// Reads the rotated log file and then the current one, so it includes earlier runs of the app.
/// If `plugin` is given, only that plugin's lines are returned.
pub fn stored_log(path: &Path, plugin: Option<&str>) -> io::Result<String> {
    let mut log = String::new();
    for file in [&rotated_path(path), path] {
        let bytes = match fs::read(file) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            Err(error) => return Err(io::Error::other(format!("{}: {error}", file.display()))),
        };
        for line in String::from_utf8_lossy(&bytes).lines() {
            if plugin.is_none() || plugin_of_line(line) == plugin {
                log.push_str(&text::plain(line));
                log.push('\n');
            }
        }
    }
    Ok(log)
}

/// Finds the plugin in a stored line, which has the form `time level plugin: text`.
fn plugin_of_line(line: &str) -> Option<&str> {
    let after_level = line.splitn(3, ' ').nth(2)?;
    let (plugin, _text) = after_level.split_once(": ")?;
    Some(plugin)
}
