//! The app's own commands and flags. The doc comments here are the text of `--help`.

use super::{live, new, pack, plugins};
use clap::{CommandFactory as _, FromArgMatches as _, Parser};
use std::{ffi::OsString, path::PathBuf};
use tab_host::{ids::AppInfo, single_instance};

/// A desktop app whose tabs are plugins. With no command it opens the window, or raises the one
/// that is open. Given a plugin's file, it offers to install that.
#[derive(Parser)]
pub struct Arguments {
    /// Also load plugins from this folder, ahead of all others; may be repeated
    #[arg(long = "plugins", value_name = "DIR", global = true)]
    pub extra: Vec<PathBuf>,
    /// Load only the bundled plugins
    #[arg(long, global = true)]
    pub safe_mode: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

impl Arguments {
    /// The commands and flags, under the app's name.
    pub fn command_of(app: &AppInfo) -> clap::Command {
        Self::command().name(&app.name).version(&app.version)
    }

    pub fn parse_for(app: &AppInfo, words: &[OsString]) -> Result<Self, clap::Error> {
        Self::from_arg_matches(&Self::command_of(app).try_get_matches_from(words)?)
    }
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// List, install, remove, enable and disable plugins
    #[command(subcommand)]
    Plugins(plugins::Command),
    /// Print the composition; exits with 1 if a part is rejected
    Inspect {
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
        #[command(flatten)]
        live: live::LiveFlag,
    },
    /// Explain a plugin or a part, and each of its imports
    Why {
        #[arg(value_name = "PLUGIN_OR_PART")]
        name: String,
        #[command(flatten)]
        live: live::LiveFlag,
    },
    /// Call a service's method, and print the result as JSON
    Call {
        /// A contract's id, with @VERSION if there are several
        contract: String,
        method: String,
        /// The arguments, as a JSON object
        #[arg(value_name = "JSON", default_value = "{}")]
        arguments: String,
        /// The providing part, if there are several
        #[arg(long)]
        part: Option<String>,
        #[command(flatten)]
        live: live::LiveFlag,
    },
    /// Make a new plugin project in ./NAME, or update the SDK of the project here
    New(new::Arguments),
    /// Build the plugin project here, open it, and reload it on every save
    Dev {
        /// Wait for a debugger before the plugin runs, and switch all deadlines off
        #[arg(long)]
        debugger: bool,
        /// Further arguments for `cargo build`
        #[arg(last = true)]
        cargo_arguments: Vec<OsString>,
    },
    /// Try a plugin's file without a display
    Check { file: PathBuf },
    /// Put a plugin, its assets and the libraries that it links to into one file
    Pack(pack::Arguments),
    /// Print a script that completes commands in your shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(hide = true)]
    Man,
    #[command(external_subcommand)]
    External(Vec<OsString>),
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
}

impl From<Format> for single_instance::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Json => Self::Json,
            Format::Dot => Self::Dot,
        }
    }
}
