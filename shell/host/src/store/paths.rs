//! The locations of the app's files and folders.

use super::file_names::file_name;
use crate::{
    ids::{AppInfo, PluginId},
    platform,
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

/// The app's base folders, from which the path of every stored file is derived.
#[derive(Clone, Debug)]
pub struct Paths {
    /// The program that the folders belong to.
    pub app: Arc<AppInfo>,
    pub home: PathBuf,
    pub config: PathBuf,
    pub data: PathBuf,
    pub cache: PathBuf,
    /// The user's plugins folder.
    pub plugins: PathBuf,
    /// The folders near the executable that may hold the bundled plugins.
    pub bundled: Vec<PathBuf>,
    pub executable: PathBuf,
}

impl Paths {
    /// The system's standard folders for the current user.
    pub fn of_user(app: Arc<AppInfo>) -> tab_core::Result<Self> {
        let [config, data, cache] = platform::own_folders(&app.name)
            .ok_or_else(|| tab_core::Error::new("there is no home folder; set HOME"))?;
        let executable = std::env::current_exe()?;
        let executable = platform::real_path(&executable).unwrap_or(executable);
        let near_executable =
            |levels_up, path| Some(executable.ancestors().nth(levels_up)?.join(path));
        let packaged = format!("lib/{}/plugins", app.name);
        let bundled = [near_executable(1, "plugins"), near_executable(2, &packaged)];
        Ok(Self {
            app,
            home: std::env::home_dir().unwrap_or_default(),
            plugins: data.join("plugins"),
            config,
            data,
            cache,
            bundled: bundled.into_iter().flatten().collect(),
            executable,
        })
    }

    /// Puts everything under `root`, for runs that must not touch the user's files. The
    /// program is named after its executable.
    pub fn under(root: &Path, executable: PathBuf) -> Self {
        let name = executable.file_stem().unwrap_or_default().to_string_lossy();
        Self {
            app: Arc::new(AppInfo::named(&name)),
            home: std::env::home_dir().unwrap_or_else(|| root.into()),
            config: root.join("config"),
            data: root.join("data"),
            cache: root.join("cache"),
            plugins: root.join("plugins"),
            bundled: vec![root.join("bundled")],
            executable,
        }
    }

    pub fn settings(&self) -> PathBuf {
        self.config.join("settings.json")
    }

    pub fn permissions(&self) -> PathBuf {
        self.data.join("permissions.json")
    }

    pub fn approvals(&self) -> PathBuf {
        self.data.join("approvals.json")
    }

    pub fn limits(&self) -> PathBuf {
        self.data.join("limits.json")
    }

    /// The folder with the build that the plugin's last update replaced.
    pub fn previous(&self, id: &PluginId) -> PathBuf {
        self.data.join("previous").join(file_name(id))
    }

    /// The folder with content that could not be written back to the user's files.
    pub fn unsaved(&self) -> PathBuf {
        self.data.join("unsaved")
    }

    pub fn log(&self) -> PathBuf {
        self.data.join(format!("{}.log", self.app.name))
    }

    /// The folder with the main window's lock and socket.
    pub fn single_instance(&self) -> PathBuf {
        self.data.join("run")
    }

    /// The folder in which the plugin keeps its own files.
    pub fn plugin_data(&self, id: &PluginId) -> PathBuf {
        self.data.join("data").join(file_name(id))
    }

    pub fn plugin_settings(&self, id: &PluginId) -> PathBuf {
        self.settings_folder().join(file_name(id) + ".json")
    }

    /// The folder for plugins' settings. Where configuration and data share a folder, as on macOS,
    /// the name `plugins` is already taken by the libraries.
    pub(super) fn settings_folder(&self) -> PathBuf {
        self.config.join(if self.config == self.data { "plugin-settings" } else { "plugins" })
    }

    /// The folder with egui's memory for each of the plugin's tabs.
    pub fn plugin_memory(&self, id: &PluginId) -> PathBuf {
        self.data.join("memory").join(file_name(id))
    }

    /// The file with the `#[state]` fields of the plugin's parts.
    pub fn plugin_state(&self, id: &PluginId) -> PathBuf {
        self.data.join("state").join(file_name(id) + ".json")
    }
}
