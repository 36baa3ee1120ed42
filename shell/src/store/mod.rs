//! The app's files. It does not know that plugins run.

mod document;
pub mod files;
pub mod names;
mod paths;
mod scratch;
mod scribe;
mod settings;
mod states;

pub use document::{Document, StoreError};
pub use paths::Paths;
pub use scratch::Scratch;
pub use scribe::Scribe;
pub use settings::{Provider, Providers, Settings, ThemeChoice};
pub use states::{PluginState, States};
