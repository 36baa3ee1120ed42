//! The contracts between a plugin and the shell.
//!
//! The shell exports [`Logger`], [`Storage`], [`Navigation`], [`Notifications`],
//! [`FileDialogs`], [`Pictures`], [`Terminal`] and [`PluginAccess`]. It imports every
//! [`Subcommand`], [`ActionSource`] and [`Startup`].

pub use crate::access::{AccessInfo, PermissionSet, PluginAccess, ProviderAccess};
pub use crate::file_access::{FileAccess, FileArgument};
use crate::{Result, contract};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

/// The severity of a log line or a notification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Level {
    /// Information.
    #[default]
    Info,
    /// Something is wrong, but the work continues.
    Warning,
    /// Something failed.
    Error,
}

/// The plugin's log, shown in the inspector and written to the log file. `println!` goes there too.
#[contract(id = "tabshell.logger")]
pub trait Logger {
    /// Adds one line.
    fn log(&self, level: Level, message: &str) -> Result<()>;
}

impl dyn Logger {
    /// Logs at [`Level::Info`].
    pub fn info(&self, message: impl Display) {
        self.log_or_print(Level::Info, &message);
    }

    /// Logs at [`Level::Warning`].
    pub fn warn(&self, message: impl Display) {
        self.log_or_print(Level::Warning, &message);
    }

    /// Logs at [`Level::Error`].
    pub fn error(&self, message: impl Display) {
        self.log_or_print(Level::Error, &message);
    }

    fn log_or_print(&self, level: Level, message: &dyn Display) {
        if self.log(level, &message.to_string()).is_err() {
            eprintln!("{message}");
        }
    }
}

/// The calling plugin's own data folder and settings. Both are kept when the plugin is removed.
#[contract(id = "tabshell.storage")]
pub trait Storage {
    /// A folder for the plugin's files. The shell creates it.
    fn data_dir(&self) -> Result<PathBuf>;

    /// One setting, as JSON. See also `load`.
    fn get(&self, key: &str) -> Result<Option<serde_json::Value>>;

    /// Stores one setting, which is on disk when this returns. Null removes it. See also `save`.
    fn set(&self, key: &str, value: serde_json::Value) -> Result<()>;
}

impl dyn Storage {
    /// One setting, or `None` if it was never saved.
    pub fn load<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let value = self.get(key)?.map(serde_json::from_value).transpose();
        value.map_err(|error| {
            crate::Error::new(format!("the setting {key:?} does not fit: {error}"))
        })
    }

    /// Stores one setting.
    pub fn save<T: Serialize + ?Sized>(&self, key: &str, value: &T) -> Result<()> {
        self.set(key, serde_json::to_value(value)?)
    }
}

/// Moves between tabs. A tab is named `plugin/Part`, or `plugin` for that plugin's first tab.
#[contract(id = "tabshell.navigation")]
pub trait Navigation {
    /// Shows a tab, and hands `location` to its `navigate` method.
    ///
    /// The tab comes to the front only if the user's last click or key went to this plugin, within
    /// 10 seconds. Otherwise it opens in the background, and only the plugin's own tabs get
    /// `location`.
    ///
    /// The app's own pages are `shell/Settings` and `shell/Plugins`. With a plugin's id as the
    /// location, they show its settings and its Access dialog.
    fn open(&self, tab: &str, location: Option<String>) -> Result<()>;

    /// Shows a short text, such as a count, beside a tab's title. `None` removes it.
    fn set_badge(&self, tab: &str, text: Option<String>) -> Result<()>;
}

/// A toast, which also stays in the history.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Notification {
    /// The severity.
    pub level: Level,
    /// A one-line summary.
    pub title: String,
    /// More detail.
    pub body: String,
    /// The tab that its button opens.
    pub tab: Option<String>,
    /// The location within that tab.
    pub location: Option<String>,
    /// Whether the desktop shows it too, while the window is not in front.
    pub desktop: bool,
}

impl Notification {
    /// A notification with no body.
    pub fn new(level: Level, title: impl Into<String>) -> Self {
        Self { level, title: title.into(), ..Self::default() }
    }

    /// Adds detail.
    pub fn body(self, body: impl Into<String>) -> Self {
        Self { body: body.into(), ..self }
    }

    /// Adds a button that goes to a tab, as [`Navigation::open`] does.
    pub fn link(self, tab: impl Into<String>, location: Option<String>) -> Self {
        Self { tab: Some(tab.into()), location, ..self }
    }

    /// Also shows the notification on the desktop, if the window is not in front. Use this only for
    /// news that the user has asked for.
    pub fn desktop(self) -> Self {
        Self { desktop: true, ..self }
    }
}

/// Tells the user something.
#[contract(id = "tabshell.notifications")]
pub trait Notifications {
    /// Shows a toast.
    fn notify(&self, notification: Notification) -> Result<()>;
}

/// What a file dialog shows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FileDialog {
    /// The window's title.
    pub title: String,
    /// The file types on offer. Each has a description, and its extensions without the dot.
    pub filters: Vec<(String, Vec<String>)>,
    /// The name suggested for saving. A sandboxed plugin's suggestion loses any leading dots.
    pub file_name: Option<String>,
}

impl FileDialog {
    /// A dialog that shows every file.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a choice of file types.
    pub fn filter(mut self, description: &str, extensions: &[&str]) -> Self {
        self.filters.push((description.into(), extensions.iter().map(|&e| e.into()).collect()));
        self
    }

    /// Suggests a name for saving.
    pub fn file_name(self, name: impl Into<String>) -> Self {
        Self { file_name: Some(name.into()), ..self }
    }
}

/// The system's file dialogs. Each call waits for the user, so make it in a
/// [`Background`](crate::Background).
///
/// `None` means that the user cancelled. Where the desktop has no dialogs, the shell asks for a
/// path in a field of its own. With no window, the calls fail.
///
/// A sandboxed plugin gets the path of a copy, and changes to the copy are written back to the
/// original. Do not store that path for later; use [`Self::request_folder`] for a lasting choice.
#[contract(id = "tabshell.file-dialogs")]
pub trait FileDialogs {
    /// Asks for a file to read.
    #[deadline(secs = 86400)]
    fn open_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>>;

    /// Asks for a file to write.
    #[deadline(secs = 86400)]
    fn save_file(&self, dialog: FileDialog) -> Result<Option<PathBuf>>;

    /// Asks for a folder.
    #[deadline(secs = 86400)]
    fn pick_folder(&self, dialog: FileDialog) -> Result<Option<PathBuf>>;

    /// Asks for a folder that the plugin may use from now on, and stores the choice under `key`.
    ///
    /// A running sandbox cannot be widened. If the plugin lacks access to the folder, it is
    /// therefore restarted with its `#[state]`, and this call does not return. So get the folder
    /// from [`Self::granted_folder`] whenever your part is created.
    ///
    /// A folder through which a plugin could escape from its sandbox is refused with an error.
    #[deadline(secs = 86400)]
    fn request_folder(
        &self,
        _key: &str,
        _access: FileAccess,
        _dialog: FileDialog,
    ) -> Result<Option<PathBuf>> {
        Err(crate::Error::unsupported("request_folder"))
    }

    /// The folder that [`Self::request_folder`] stored under `key`. It is `None` if the user has
    /// not chosen one, or has removed the permission. This shows no dialog, and needs no window.
    fn granted_folder(&self, _key: &str) -> Result<Option<PathBuf>> {
        Ok(None)
    }
}

/// Lets a sandboxed plugin read pictures whose paths it got from other plugins.
#[contract(id = "tabshell.pictures")]
pub trait Pictures {
    /// Returns a path at which this plugin can read the picture. Another plugin, which can read
    /// the file, must have offered it in a result.
    ///
    /// A provider names the field that holds its offers in the export, as in
    /// `#[export(Albums, offers_pictures = "albums.photos.path")]`. The images of Home's cards are
    /// always offers.
    fn readable(&self, path: &Path) -> Result<PathBuf>;
}

/// What a [`Subcommand`] prints, and its exit status.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CommandOutput {
    /// Zero for success.
    pub status: u8,
    /// Standard output. It is printed unchanged, so end it with a newline.
    pub stdout: String,
    /// Standard error. It is printed unchanged.
    pub stderr: String,
}

impl CommandOutput {
    /// Creates an output from its status and its text.
    pub fn new(status: u8, stdout: impl Into<String>, stderr: impl Into<String>) -> Self {
        Self { status, stdout: stdout.into(), stderr: stderr.into() }
    }
}

/// Adds `tabshell WORD ...` to the command line:
/// `#[export(Subcommand, command = "notes", about = "Lists and adds notes")]`.
#[contract(id = "tabshell.subcommand")]
pub trait Subcommand {
    /// Runs the command in the user's working directory. `arguments` are those after the command's
    /// name.
    ///
    /// An error is printed, and the exit status is 1.
    #[deadline(secs = 604800)]
    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput>;

    /// Says which of `arguments` are files. The shell calls this before [`Self::run`] if the plugin
    /// is sandboxed. `run` then gets a usable path for each of them, and all other text as typed.
    ///
    /// Implement this even if the list is always empty. Otherwise the shell treats every argument
    /// that looks like a path as a file, and may replace it with the path of a temporary copy.
    fn file_arguments(&self, _arguments: Vec<String>) -> Result<Vec<FileArgument>> {
        Err(crate::Error::unsupported("file_arguments"))
    }
}

/// The terminal that a plugin's own [`Subcommand`] was started from.
#[contract(id = "tabshell.terminal")]
pub trait Terminal {
    /// Saves all of standard input, up to 1 GiB, to a file and returns its path. The file is
    /// deleted when the command ends.
    ///
    /// It fails in a window, and for any plugin but the one whose command is running.
    #[deadline(secs = 86400)]
    fn input(&self) -> Result<PathBuf>;
}

/// An entry in the command palette.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Action {
    /// The id that is passed to [`ActionSource::perform`].
    pub id: String,
    /// The text of the entry, such as "Play Celeste".
    pub title: String,
    /// A Lucide icon name.
    pub icon: String,
}

impl Action {
    /// Creates an entry.
    pub fn new(id: impl Into<String>, title: impl Into<String>, icon: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), icon: icon.into() }
    }
}

/// Adds entries to the command palette.
#[contract(id = "tabshell.actions")]
pub trait ActionSource {
    /// The entries that match what the user has typed, best first. The first 20 are shown.
    fn actions(&self, query: &str) -> Result<Vec<Action>>;

    /// Performs the entry with this id. An error is shown as a toast.
    fn perform(&self, id: &str) -> Result<()>;
}

/// Runs a part while the window is open, even if none of its plugin's tabs is on screen:
/// `#[export(Startup, when = "sync")]`.
///
/// `when` names a [`Storage`] setting, and the part is started only if that is `true`. So a plugin
/// costs nothing at start until the user has asked for its background work.
#[contract(id = "tabshell.startup")]
pub trait Startup {
    /// Called once for each instance, after the window has opened or the part has been rebuilt.
    fn start(&self) -> Result<()>;
}
