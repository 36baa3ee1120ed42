//! A temporary home folder for one test, and ways to run the app in it.

use crate::{
    environment::{self, DESKTOP_VARIABLES},
    libraries::Libraries,
    os,
    process::Outcome,
};
use serde_json::{Value, json};
use std::{
    env::consts::{DLL_EXTENSION, EXE_SUFFIX},
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};
use tab_host::{host::Options, ids::AppInfo, store::Paths};

/// A temporary folder with the app in `app` and a user's home folder in `home`.
pub struct TestHome(tempfile::TempDir);

impl TestHome {
    /// Creates a home whose app has these Rust libraries as its bundled plugins.
    pub fn with(bundled: &[&str]) -> Self {
        // On the same disk as the executable, so that a hard link can replace a copy.
        Self::create(tempfile::tempdir_in(Libraries::profile_folder()).unwrap(), bundled)
    }

    /// Creates a home with no plugins in the system's temporary folder, which any account can reach.
    #[cfg(unix)]
    pub fn for_any_user() -> Self {
        use std::os::unix::fs::PermissionsExt as _;
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
        Self::create(folder, &[])
    }

    fn create(folder: tempfile::TempDir, bundled: &[&str]) -> Self {
        let home = Self(folder);
        fs::create_dir_all(home.path("app/plugins")).unwrap();
        fs::create_dir_all(home.path("home")).unwrap();
        os::create_private_folder(&home.path("run"));
        let shell = Libraries::profile_folder().join(format!("test-shell{EXE_SUFFIX}"));
        os::duplicate(&shell, &home.executable());
        for name in bundled {
            home.write(format!("app/plugins/{name}.{DLL_EXTENSION}"), Libraries::rust(name));
        }
        home
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative.replace('/', std::path::MAIN_SEPARATOR_STR))
    }

    pub fn executable(&self) -> PathBuf {
        self.path(&format!("app/tabshell{EXE_SUFFIX}"))
    }

    /// A path in the app's data folder.
    pub fn data(&self, relative: &str) -> PathBuf {
        self.path(&format!("{}/{relative}", os::DATA))
    }

    pub fn config(&self, relative: &str) -> PathBuf {
        self.path(&format!("{}/{relative}", os::CONFIG))
    }

    pub fn cache(&self, relative: &str) -> PathBuf {
        self.path(&format!("{}/{relative}", os::CACHE))
    }

    /// Writes a file, creating its folders, and returns its absolute path.
    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> String {
        let path: PathBuf = self.0.path().join(path).components().collect();
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path.to_str().unwrap().into()
    }

    /// Copies a library into the user's plugins folder, as a user would.
    pub fn put(&self, name: &str, library: impl AsRef<[u8]>) -> String {
        self.write(self.plugin_file(name), library)
    }

    pub fn plugin_file(&self, name: &str) -> PathBuf {
        self.data(&format!("plugins/{name}.{DLL_EXTENSION}"))
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.data("tabshell.log")).unwrap_or_default()
    }

    /// Stores a layout, so that the next window shows one tab, or two side by side.
    pub fn lay_out(&self, parts: &[String]) {
        let pane = |part: &String| json!({"tabs": {"tabs": [{"part": part, "copy": 1, "title": "", "icon": ""}], "active": 0, "focused": false}});
        let panes = match parts {
            [first, second] => {
                json!({"split": {"stacked": false, "fraction": 0.5, "first": pane(first), "second": pane(second)}})
            }
            _ => pane(&parts[0]),
        };
        let inspected = self.json(&["inspect", "--format", "json"]);
        let known =
            Vec::from_iter(inspected["parts"].as_array().unwrap().iter().map(|part| &part["id"]));
        self.write(
            self.data("window.json"),
            json!({"format": 1, "data": {"panes": panes, "known": known}}).to_string(),
        );
    }

    /// The stored state of the plugin's parts, or null.
    pub fn state(&self, plugin: &str) -> Value {
        let json = fs::read(self.data(&format!("state/{plugin}.json"))).unwrap_or_default();
        serde_json::from_slice::<Value>(&json).unwrap_or_default()["data"].clone()
    }

    /// The variables that lead a process to this home, and away from the developer's bus, browser
    /// and network.
    pub fn environment(&self) -> Vec<(OsString, OsString)> {
        let folders = os::FOLDERS.map(|(name, folder)| (name.into(), self.path(folder).into()));
        folders.into_iter().chain(environment::overrides()).collect()
    }

    /// Makes `command` run in this home's environment, with no desktop.
    pub fn isolate<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        for name in DESKTOP_VARIABLES {
            command.env_remove(name);
        }
        command.envs(self.environment())
    }

    /// Options for a host in this process, which uses the same files as [`Self::command`].
    pub fn options(&self) -> Options {
        let app = AppInfo { title: "Tabshell".into(), ..AppInfo::named("tabshell") };
        let paths = Paths {
            app: app.into(),
            home: self.path("home"),
            config: self.config(""),
            data: self.data(""),
            cache: self.cache(""),
            plugins: self.data("plugins"),
            bundled: vec![self.path("app/plugins")],
            executable: self.executable(),
        };
        // Options cannot remove a variable from helpers, so the desktop's are made empty.
        let mut environment = self.environment();
        environment.extend(DESKTOP_VARIABLES.map(|name| (name.into(), OsString::new())));
        Options { environment, ..Options::new(paths) }
    }

    /// The app with these arguments, isolated in this home.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.wrapped(&[], arguments)
    }

    /// Like [`Self::command`], but runs `wrapper` with the app's command line appended.
    pub fn wrapped(&self, wrapper: &[&str], arguments: &[&str]) -> Command {
        let mut words = wrapper.iter().map(PathBuf::from).chain([self.executable()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(arguments).current_dir(self.path("home")).stdin(Stdio::null());
        self.isolate(&mut command);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Asserts that the command succeeds, and returns its standard output.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.run(arguments).ok()
    }

    /// Asserts that the command fails with status 1, and returns its standard error.
    #[track_caller]
    pub fn error(&self, arguments: &[&str]) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, Some(1), "{}{}", outcome.stdout, outcome.stderr);
        outcome.stderr
    }

    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(arguments)).unwrap()
    }

    /// Every entry of `plugins list` with this id.
    pub fn listed(&self, id: &str) -> Vec<Value> {
        let all = self.json(&["plugins", "list", "--json"]);
        all.as_array().unwrap().iter().filter(|plugin| plugin["id"] == id).cloned().collect()
    }
}
