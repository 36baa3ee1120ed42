//! `tabshell plugins`: lists, installs and removes plugins, and changes their permissions.

use super::{
    common::{print, start_host},
    live::LiveFlag,
};
use std::{
    io::IsTerminal as _,
    path::{Path, PathBuf},
};
use tab_host::{
    host::{
        Host, InstallCandidate, Options, Session, change_access, contract_matches, install,
        rollback,
    },
    permissions::{Access, PermissionChange},
    single_instance::Query,
    snapshot::{Impact, Remedy},
    store::Provider,
    text::plain,
};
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
    /// Show what a plugin's file or package may do, and copy it to your plugins folder
    Install {
        file: PathBuf,
        /// Do not ask first, as when there is no terminal
        #[arg(short, long)]
        yes: bool,
    },
    /// Bring back the build that the last update replaced, with its state and permissions
    Rollback { id: String },
    /// Show what a plugin may do
    Permissions {
        id: String,
        /// First undo your changes, so that it has what it declares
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
        Command::Install { file, yes } => {
            install(&*Session::start_for_process(options)?, &file, yes)?
        }
        Command::Rollback { id } => vec![rollback::roll_back(&*start_host(options)?, &id)?],
        Command::Permissions { id, reset: false } => {
            let host = start_host(options)?;
            let path = host.plugin_table().entry(&id)?.library.path.clone();
            let plugin = host
                .plugin(&id)
                .ok_or_else(|| Error::new(format!("{} does not load", path.display())))?;
            describe(&id, &plugin.access)
        }
        Command::Permissions { id, reset: true } => {
            change_permissions(options, &id, |_| Ok(PermissionChange::Reset))?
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

fn install(host: &Host, file: &Path, yes: bool) -> Result<Vec<String>> {
    let candidate = InstallCandidate::of(host, file)?;
    let summary = [
        vec![format!("{}: {}", candidate.title(), candidate.access.label())],
        candidate.sentences().into_iter().map(|sentence| sentence.text).collect(),
    ]
    .concat();
    if yes || !candidate.needs_consent() || !std::io::stdin().is_terminal() {
        return Ok([install::install(host, &candidate)?.lines(), summary].concat());
    }
    let summary: String = summary.iter().map(|line| plain(line) + "\n").collect();
    eprint!("{summary}Install it? [y/N] ");
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer)?;
    if !["y", "yes"].contains(&&*answer.trim().to_lowercase()) {
        return Err(Error::new("it was not installed"));
    }
    Ok(install::install(host, &candidate)?.lines())
}

fn describe(id: &str, access: &Access) -> Vec<String> {
    let sentences = access.sentences().into_iter().map(|sentence| sentence.text);
    [vec![format!("{id}: {}", access.label())], sentences.collect()].concat()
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
            "no part {part} exports {contract}; `tabshell inspect` shows who does"
        )));
    }
    Ok(lines)
}
