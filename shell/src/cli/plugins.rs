use super::{print, settled};
use crate::{
    host::{Host, Options, Session, install},
    snapshot::{self, Impact, PluginInfo, Remedy},
    store::Provider,
    text::plain,
};
use std::path::PathBuf;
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
    },
    /// Check a plugin's file and copy it to your plugins folder; a plugin runs with your rights
    Install { file: PathBuf },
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
        Command::List { json, recheck } => {
            let host = Session::start_for_process(options)?;
            if recheck {
                host.recheck()
            } else {
                host.settle()
            }
            let plugins = snapshot::plugin_list(&host.composition.roster());
            if json {
                return print(serde_json::to_string_pretty(&plugins)? + "\n");
            }
            table(&plugins)
        }
        Command::Install { file } => {
            let host = Session::start_for_process(options)?;
            install::install(&host, &file)?.lines()
        }
        Command::Remove { id, purge } => install::remove(&*settled(options)?, &id, purge)?,
        Command::Enable { id } => {
            settled(options)?.set_enabled(&id, true)?;
            vec![format!("Enabled {id}.")]
        }
        Command::Disable { id } => {
            let host = settled(options)?;
            let impact = Impact::of(&host.composition.container, &id);
            host.set_enabled(&id, false)?;
            [vec![format!("Disabled {id}. Its data is kept.")], impact.lines()].concat()
        }
        Command::Prefer { contract, part } => prefer(&*settled(options)?, &contract, &part)?,
    };
    print(lines.iter().map(|line| plain(line) + "\n").collect::<String>())
}

fn prefer(host: &Host, contract: &str, part: &str) -> Result<Vec<String>> {
    let graph = host.composition.container.graph();
    let exports = graph.part(part).map(|part| part.definition().exports()).unwrap_or_default();
    let mut lines = Vec::new();
    for export in
        exports.iter().filter(|export| super::inspect::is_called(&export.contract, contract))
    {
        let provider = Provider {
            contract: export.contract.clone(),
            name: export.name.clone(),
            part: part.into(),
        };
        host.mend(Remedy::Choose(provider))?;
        lines.push(format!("{part} now serves {}.", export.contract));
    }
    if lines.is_empty() {
        return Err(Error::new(format!(
            "no part {part} exports {contract}; `tabshell inspect` shows who does"
        )));
    }
    Ok(lines)
}

fn table(plugins: &[PluginInfo]) -> Vec<String> {
    if plugins.is_empty() {
        return vec!["No plugins were found. Add one with `tabshell plugins install FILE`.".into()];
    }
    let cells = |plugin: &PluginInfo| {
        let version = plugin.version.as_deref().unwrap_or("-");
        [&plugin.id, version, plugin.state.label(), plugin.origin.label(), &plugin.path].map(plain)
    };
    let heading = ["ID", "VERSION", "STATE", "ORIGIN", "PATH"].map(String::from);
    let rows: Vec<_> = std::iter::once(heading).chain(plugins.iter().map(cells)).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let [a, b, c, d] = [0, 1, 2, 3].map(width);
    let errors = std::iter::once(&None).chain(plugins.iter().map(|plugin| &plugin.error));
    let lines = rows.iter().zip(errors).flat_map(|([id, version, state, origin, path], error)| {
        let row = format!("{id:a$}  {version:b$}  {state:c$}  {origin:d$}  {path}");
        std::iter::once(row).chain(error.iter().map(|error| format!("    {error}")))
    });
    lines.collect()
}
