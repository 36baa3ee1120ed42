//! The app's files. It does not know that plugins run.

mod debounced_writer;
mod failed_writes;
pub mod file_names;
pub mod files;
mod json_file;
mod part_state;
mod paths;
mod settings;
mod temp_folders;

pub use debounced_writer::DebouncedWriter;
pub use json_file::{JsonFile, StoreError};
pub use part_state::{PluginState, StateStore};
pub use paths::Paths;
pub use settings::{Provider, Providers, Settings, ThemeChoice};
pub use temp_folders::TempFolders;
