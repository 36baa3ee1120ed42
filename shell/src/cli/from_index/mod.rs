//! The commands of `tabshell plugins` that use indexes.

mod install;
mod search;

pub use install::install;

use super::{
    common::{print_lines, start_host},
    consent::Prompt,
};
use std::path::{Path, PathBuf};
use tab_host::{
    host::{
        Options, Session,
        from_index::{Request, plugin_set::PluginSet, updates},
    },
    indexes::{Progress, Source, UpdatePolicy},
    text::counted,
};
use tab_index::Link;
use tab_sdk::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add, list and remove the indexes that plugins are installed from
    #[command(subcommand)]
    Source(SourceCommand),
    /// Find plugins in your indexes; with no words, list them all
    Search {
        words: Vec<String>,
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Fetch your indexes, and update one plugin or all
    Update {
        id: Option<String>,
        /// Do not ask first, even about new permissions or another author's key
        #[arg(short, long)]
        yes: bool,
    },
    /// Keep a plugin at its version
    Pin { id: String },
    /// Let a pinned plugin be updated again
    Unpin { id: String },
    /// Show or choose what the window does about updates by itself
    AutoUpdate { policy: Option<Policy> },
    /// Save your sources, and the plugins that came from them, to a file
    Save { file: PathBuf },
    /// Add the sources and install the plugins in a saved file
    Restore {
        file: PathBuf,
        /// Do not ask first
        #[arg(short, long)]
        yes: bool,
    },
}

#[derive(clap::Subcommand)]
pub enum SourceCommand {
    /// Trust an index, by the link from its publisher
    Add {
        #[arg(value_name = "URL#SHA256:FINGERPRINT")]
        link: String,
    },
    /// List your indexes
    List,
    /// Forget an index, and keep the plugins that came from it
    Remove {
        #[arg(value_name = "NAME|URL")]
        source: String,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Policy {
    /// Do nothing
    Off,
    /// Check when the window opens, and then daily
    Check,
    /// Also install the updates that need no consent
    Install,
}

/// The plugin that `word` names, unless a file has that name. A folder does not count, since a
/// plugin's project often has the plugin's name.
pub fn request_for(word: &Path) -> Option<Request> {
    if word.symlink_metadata().is_ok() && !word.is_dir() {
        return None;
    }
    word.to_str()?.parse().ok()
}

pub fn run(command: Command, options: Options) -> Result<()> {
    let host = start_host(options)?;
    let lines = match command {
        Command::Source(command) => source(&host, command)?,
        Command::Search { words, json } => return search::run(&host, &words.join(" "), json),
        Command::Update { id, yes } => {
            return install::update(&host, id.as_deref(), Prompt::new(yes));
        }
        Command::Pin { id } => {
            updates::set_pinned(&host, &id, true)?;
            vec![format!("Pinned {id}. Updates skip it.")]
        }
        Command::Unpin { id } => {
            updates::set_pinned(&host, &id, false)?;
            vec![format!("Unpinned {id}.")]
        }
        Command::AutoUpdate { policy } => vec![auto_update(&host, policy)?.into()],
        Command::Save { file } => {
            let (set, mut lines) = PluginSet::capture(&host)?;
            set.write(&file)?;
            let plugins = counted(set.plugin_count(), "plugin");
            lines.insert(0, format!("Saved {plugins} to {}", file.display()));
            lines
        }
        Command::Restore { file, yes } => return install::restore(&host, &file, Prompt::new(yes)),
    };
    print_lines(&lines)
}

fn auto_update(host: &Session, policy: Option<Policy>) -> Result<&'static str> {
    match policy {
        None => {}
        Some(Policy::Off) => updates::set_policy(host, UpdatePolicy::Off)?,
        Some(Policy::Check) => updates::set_policy(host, UpdatePolicy::Check)?,
        Some(Policy::Install) => updates::set_policy(host, UpdatePolicy::Install)?,
    }
    Ok(match host.indexes().view()?.update_policy {
        UpdatePolicy::Off => "off: the window checks for updates only when you ask.",
        UpdatePolicy::Check => "check: the window checks for updates when it opens, and daily.",
        UpdatePolicy::Install => "install: the window installs the updates that need no consent.",
    })
}

fn source(host: &Session, command: SourceCommand) -> Result<Vec<String>> {
    let indexes = host.indexes();
    Ok(match command {
        SourceCommand::Add { link } => {
            let index = indexes.add(&link.parse::<Link>()?, &Progress::default())?;
            let plugins = counted(index.plugins.len(), "plugin");
            let mut lines = vec![format!("Added {}, which has {plugins}.", index.name)];
            lines.extend(indexes.view()?.source(index.id).and_then(Source::expiry_warning));
            lines
        }
        SourceCommand::List => {
            let view = indexes.view()?;
            if view.sources.is_empty() {
                return Ok(vec!["You have no sources. Add one with `plugins source add`.".into()]);
            }
            view.sources
                .iter()
                .flat_map(|it| [it.link.to_string(), format!("  {}: {}", it.name, it.summary())])
                .collect()
        }
        SourceCommand::Remove { source } => {
            let name = indexes.remove(&source)?.name;
            vec![format!("Removed {name}. Its plugins stay installed, and get no updates.")]
        }
    })
}
