//! `tabshell plugins`: lists, installs and removes plugins, and changes their permissions.

use super::{
    common::{print, start_host},
    consent::{self, Prompt},
    from_index,
    live::LiveFlag,
    publish,
};
use std::path::PathBuf;
use tab_host::{
    host::{
        Host, Options, Session, change_access, change_limits, contract_matches,
        from_index::Request, install,
    },
    permissions::{Access, LimitChange, PermissionChange, Resource},
    single_instance::Query,
    snapshot::{Impact, Remedy},
    store::Provider,
    text::plain,
};
use tab_sandbox::Limits;
use tab_sdk::{Error, Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List every library that was found, with its state
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
        /// Try again the files that crashed or hung while loading
        #[arg(long)]
        recheck: bool,
        #[command(flatten)]
        live: LiveFlag,
    },
    /// Show what a plugin may do, and copy it to your plugins folder
    Install {
        /// A file, or else a plugin in one of your indexes
        #[arg(value_name = "FILE|ID[@VERSION]")]
        file: PathBuf,
        /// The index to take it from, if several have it
        #[arg(long, value_name = "NAME|URL")]
        source: Option<String>,
        /// Do not ask first; for a file, that is also so when there is no terminal
        #[arg(short, long)]
        yes: bool,
        /// Install it in a sandbox, even if it asks for full access
        #[arg(long, visible_alias = "sandboxed")]
        confine: bool,
    },
    /// Bring back the build that the last update replaced, with its state
    Rollback {
        id: String,
        /// If that build asks for more access, give it without asking
        #[arg(short, long)]
        yes: bool,
    },
    /// Show what a plugin may do
    Permissions {
        id: String,
        /// First undo your changes, so that it has what it declares
        #[arg(long)]
        reset: bool,
        /// Do not ask before a reset widens its access, as when there is no terminal
        #[arg(short, long, requires = "reset")]
        yes: bool,
    },
    /// Show or change how much of the machine a confined plugin may use
    Limit {
        id: String,
        /// Its memory, such as 8G
        #[arg(long, value_name = "SIZE", value_parser = |text: &str| Resource::Memory.parse(text))]
        memory: Option<u64>,
        /// Its threads at one time
        #[arg(long, value_name = "N", value_parser = |text: &str| Resource::Threads.parse(text))]
        threads: Option<u64>,
        /// Its temporary files, such as 512M
        #[arg(long, value_name = "SIZE", value_parser = |text: &str| Resource::TempFiles.parse(text))]
        temp_files: Option<u64>,
        /// First return all of its limits to the defaults
        #[arg(long)]
        reset: bool,
    },
    /// Confine a plugin that has full access
    Confine { id: String },
    /// Give a confined plugin the network, or a file or folder to read
    Grant {
        id: String,
        #[arg(value_name = "network|PATH")]
        what: String,
        /// Let it change the file or folder too
        #[arg(long)]
        write: bool,
    },
    /// Take a permission away from a plugin
    Revoke {
        id: String,
        #[arg(value_name = "network|programs|PATH")]
        what: String,
    },
    /// Delete a plugin from your plugins folder, and keep its data
    Remove {
        id: String,
        /// Delete its data and settings too
        #[arg(long)]
        purge: bool,
    },
    /// Switch a plugin on
    Enable { id: String },
    /// Switch a plugin off
    Disable { id: String },
    /// Choose the part that serves a contract, where several could
    Prefer { contract: String, part: String },
    /// Print your plugins folder
    Dir,
    #[command(flatten)]
    FromIndex(from_index::Command),
    /// Publish plugins in a signed index, which any web server or folder can host
    #[command(subcommand)]
    Index(publish::Command),
}

pub fn run(command: Command, options: Options) -> Result<()> {
    let lines = match command {
        Command::Dir => {
            std::fs::create_dir_all(&options.paths.plugins)?;
            return print([options.paths.plugins.as_os_str().as_encoded_bytes(), b"\n"].concat());
        }
        Command::List { json, recheck, live } => {
            return live.ask(options, Query::Plugins { json, recheck }).map(drop);
        }
        Command::FromIndex(command) => return from_index::run(command, options),
        Command::Index(command) => publish::run(command, options)?,
        Command::Install { file, yes, confine, source } => {
            if let Some(request) = from_index::request_for(&file) {
                let host = start_host(options)?;
                let request = Request { confine, ..request };
                return from_index::install(&host, request, source.as_deref(), Prompt::new(yes));
            }
            let host = Session::start_for_process(options)?;
            consent::install(&host, &file, Prompt::new(yes), confine)?
        }
        Command::Rollback { id, yes } => {
            consent::roll_back(&*start_host(options)?, &id, Prompt::new(yes))?
        }
        Command::Permissions { id, reset: false, .. } => {
            describe(&id, &start_host(options)?.loaded_plugin(&id)?.access)
        }
        Command::Permissions { id, reset: true, yes } => {
            change_permissions(options, &id, |host| {
                consent::confirm_reset(host, &id, Prompt::new(yes))?;
                Ok(PermissionChange::Reset)
            })?
        }
        Command::Limit { id, memory, threads, temp_files, reset } => {
            let mut changes = Vec::new();
            if reset {
                changes.extend(Resource::ALL.map(LimitChange::Reset));
            }
            for (resource, amount) in Resource::ALL.into_iter().zip([memory, threads, temp_files]) {
                changes.extend(amount.map(|amount| LimitChange::Set(resource, amount)));
            }
            limit(&*start_host(options)?, &id, &changes)?
        }
        Command::Confine { id } => {
            change_permissions(options, &id, |_| Ok(PermissionChange::Confine))?
        }
        Command::Grant { id, what, write } => {
            change_permissions(options, &id, |host| match &*what {
                "network" => Ok(PermissionChange::Network(true)),
                "programs" => Err(Error::new(
                    "that is full access, which only a plugin's own declaration gives; see `plugins permissions --reset`",
                )),
                path => Ok(PermissionChange::Grant { path: declared_path(host, path)?, write }),
            })?
        }
        Command::Revoke { id, what } => change_permissions(options, &id, |host| match &*what {
            "network" => Ok(PermissionChange::Network(false)),
            "programs" => Ok(PermissionChange::Confine),
            path => Ok(PermissionChange::Revoke { path: declared_path(host, path)? }),
        })?,
        Command::Remove { id, purge } => {
            let data = if purge { install::PluginData::Purge } else { install::PluginData::Keep };
            install::remove(&*start_host(options)?, &id, data)?
        }
        Command::Enable { id } => {
            start_host(options)?.set_enabled(&id, true)?;
            vec![format!("Enabled {id}.")]
        }
        Command::Disable { id } => {
            let host = start_host(options)?;
            let impact = Impact::of(host.container(), &id);
            host.set_enabled(&id, false)?;
            [vec![format!("Disabled {id}. Its data is kept.")], impact.lines()].concat()
        }
        Command::Prefer { contract, part } => prefer(&*start_host(options)?, &contract, &part)?,
    };
    print(lines.iter().map(|line| plain(line) + "\n").collect::<String>())
}

fn describe(id: &str, access: &Access) -> Vec<String> {
    let sentences = access.sentences().into_iter().map(|sentence| sentence.text);
    let limits = access.limits().map(describe_limits);
    [format!("{id}: {}", access.label())].into_iter().chain(sentences).chain(limits).collect()
}

fn describe_limits(limits: Limits) -> String {
    let amounts = Resource::ALL.map(|resource| {
        let amount = resource.format(resource.amount_in(limits));
        format!("{} {amount}", resource.label().to_lowercase())
    });
    format!("Limits: {}.", amounts.join(", "))
}

fn limit(host: &Host, id: &str, changes: &[LimitChange]) -> Result<Vec<String>> {
    let mut lines = vec![describe_limits(change_limits(host, id, changes)?)];
    if !tab_sandbox::IS_SUPPORTED {
        lines.push("This system cannot enforce them.".into());
    } else if host.loaded_plugin(id)?.access.limits().is_none() {
        lines.push(format!("{id} has full access, so they apply only once you confine it."));
    }
    Ok(lines)
}

fn change_permissions(
    options: Options,
    id: &str,
    change: impl FnOnce(&Host) -> Result<PermissionChange>,
) -> Result<Vec<String>> {
    let host = start_host(options)?;
    Ok(describe(id, &change_access(&host, id, change(&host)?)?))
}

/// The path as a declaration of permissions would write it: absolute, or starting with `~`.
fn declared_path(host: &Host, path: &str) -> Result<String> {
    let places = host.plugin_table().policy.sensitive_paths.clone();
    let rooted = if path.starts_with('~') { path.into() } else { std::path::absolute(path)? };
    Ok(places.abbreviate(&places.expand(&rooted.to_string_lossy())))
}

fn prefer(host: &Host, contract: &str, part: &str) -> Result<Vec<String>> {
    let graph = host.container().graph();
    let exports = graph.part(part).map(|part| part.definition().exports()).unwrap_or_default();
    let mut lines = Vec::new();
    for export in exports.iter().filter(|export| contract_matches(&export.contract, contract)) {
        let provider = Provider {
            contract: export.contract.clone(),
            name: export.name.clone(),
            part: part.into(),
        };
        host.apply_remedy(Remedy::Choose(provider))?;
        lines.push(format!("{part} now serves {}.", export.contract));
    }
    if lines.is_empty() {
        return Err(Error::new(format!(
            "no part {part} exports {contract}; `{app} inspect` shows who does",
            app = host.app().name
        )));
    }
    Ok(lines)
}
