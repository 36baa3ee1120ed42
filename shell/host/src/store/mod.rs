//! Reads and writes the app's files. This module knows nothing about running plugins.
//!
//! [`Paths`] says where each file is. [`JsonFile`] reads and updates one versioned file atomically,
//! and [`DebouncedWriter`] delays such writes and retries those that fail. [`StateStore`] uses both
//! to save the state of plugins' parts. `docs/formats.md` describes every file.

mod debounced_writer;
mod failed_writes;
pub mod file_names;
pub mod files;
mod json_file;
mod migration;
mod open_file;
mod part_state;
mod paths;
mod settings;
mod state_cache;
mod temp_folders;

pub use debounced_writer::DebouncedWriter;
pub use json_file::{JsonFile, StoreError};
pub use migration::migrate;
pub use open_file::OpenFile;
pub use part_state::StateStore;
pub use paths::Paths;
pub use settings::{Provider, Providers, Settings, ThemeChoice};
pub use state_cache::PluginState;
pub use temp_folders::TempFolders;
