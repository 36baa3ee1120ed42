//! Where the app keeps things.

use super::file_names::file_name;
use crate::{ids::PluginId, platform};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Paths {
    pub home: PathBuf,
    pub config: PathBuf,
    pub data: PathBuf,
    pub cache: PathBuf,
    /// The user's plugins folder.
    pub plugins: PathBuf,
    /// The folders, relative to the executable, that may hold the bundled plugins.
    pub bundled: Vec<PathBuf>,
    pub executable: PathBuf,
}

impl Paths {
    pub fn of_user() -> tab_core::Result<Self> {
        let [config, data, cache] = platform::own_folders()
            .ok_or_else(|| tab_core::Error::new("there is no home folder; set HOME"))?;
        let executable = std::env::current_exe()?;
        let executable = platform::real_path(&executable).unwrap_or(executable);
        let prefix = |up, tail| Some(executable.ancestors().nth(up)?.join(tail));
        Ok(Self {
            home: std::env::home_dir().unwrap_or_default(),
            plugins: data.join("plugins"),
            config,
            data,
            cache,
            bundled: [prefix(1, "plugins"), prefix(2, "lib/tabshell/plugins")]
                .into_iter()
                .flatten()
                .collect(),
            executable,
        })
    }

    /// Everything under one folder, for runs that must leave the user's files alone.
    pub fn under(root: &Path, executable: PathBuf) -> Self {
        Self {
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

    /// The build that the plugin's last update replaced.
    pub fn previous(&self, id: &PluginId) -> PathBuf {
        self.data.join("previous").join(file_name(id))
    }

    pub fn log(&self) -> PathBuf {
        self.data.join("tabshell.log")
    }

    /// The open window's lock and socket.
    pub fn single_instance(&self) -> PathBuf {
        self.data.join("run")
    }

    pub fn plugin_data(&self, id: &PluginId) -> PathBuf {
        self.data.join("data").join(file_name(id))
    }

    pub fn plugin_settings(&self, id: &PluginId) -> PathBuf {
        self.settings_folder().join(file_name(id) + ".json")
    }

    /// Where configuration and data share a folder, as on macOS, `plugins` has the libraries.
    pub(super) fn settings_folder(&self) -> PathBuf {
        self.config.join(if self.config == self.data { "plugin-settings" } else { "plugins" })
    }

    /// A folder with what egui remembers of each of the plugin's tabs.
    pub fn plugin_memory(&self, id: &PluginId) -> PathBuf {
        self.data.join("memory").join(file_name(id))
    }

    pub fn plugin_state(&self, id: &PluginId) -> PathBuf {
        self.data.join("state").join(file_name(id) + ".json")
    }
}
