//! A home folder of its own, and the app run in it.

use crate::{Libraries, os};
use serde_json::{Value, json};
use std::{
    env::consts::{DLL_EXTENSION, EXE_SUFFIX},
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};
use tab_host::{host::Options, store::Paths};

pub struct TestHome(tempfile::TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A process that is killed when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl TestHome {
    /// With these Rust libraries in the bundled folder.
    pub fn with(bundled: &[&str]) -> Self {
        // On the same disk as the executable, so that a link can stand in for a copy.
        let home = Self(tempfile::tempdir_in(Libraries::profile_folder()).unwrap());
        fs::create_dir_all(home.path("app/plugins")).unwrap();
        fs::create_dir_all(home.path("home")).unwrap();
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

    /// Has the next window show these one or two tabs side by side.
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

    /// What is stored for the plugin's parts, or null.
    pub fn state(&self, plugin: &str) -> Value {
        let json = fs::read(self.data(&format!("state/{plugin}.json"))).unwrap_or_default();
        serde_json::from_slice::<Value>(&json).unwrap_or_default()["data"].clone()
    }

    pub fn environment(&self) -> Vec<(OsString, OsString)> {
        let folders = os::FOLDERS.map(|(name, folder)| (name.into(), self.path(folder).into()));
        // Wishlist must never reach a real store. Nothing listens on this port.
        let stores = ["TABSHELL_STEAM_STORE_URL", "TABSHELL_GOG_URL", "TABSHELL_CHEAPSHARK_URL"]
            .map(|name| (name.into(), "http://127.0.0.1:9".into()));
        folders.into_iter().chain(stores).collect()
    }

    /// For a host in this process, on the same files as [`Self::command`].
    pub fn options(&self) -> Options {
        let paths = Paths {
            home: self.path("home"),
            config: self.config(""),
            data: self.data(""),
            cache: self.cache(""),
            plugins: self.data("plugins"),
            bundled: vec![self.path("app/plugins")],
            executable: self.executable(),
        };
        Options { environment: self.environment(), ..Options::new(paths) }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.wrapped(&[], arguments)
    }

    /// The same, started through another program, which gets it as further arguments.
    pub fn wrapped(&self, wrapper: &[&str], arguments: &[&str]) -> Command {
        let mut words = wrapper.iter().map(PathBuf::from).chain([self.executable()]);
        let mut command = Command::new(words.next().unwrap());
        command
            .args(words)
            .args(arguments)
            .envs(self.environment())
            .current_dir(self.path("home"))
            .stdin(Stdio::null());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// What a command that must succeed prints.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.run(arguments).ok()
    }

    /// The error of a command that must fail.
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

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}
