//! Commands that came after the first release. A plugin that has one of their words keeps it.

use super::{doctor, live};
use crate::window;
use clap::{CommandFactory as _, Parser, Subcommand as _};
use std::{ffi::OsString, process::ExitCode};
use tab_host::{
    host::{Options, Session},
    single_instance::{OpenRequest, Query},
};
use tab_sdk::Result;

#[derive(Parser)]
#[command(name = "tabshell")]
enum Late {
    /// Bring a tab forward, in the open window or a new one
    Open {
        /// A plugin's id for its first tab, or PLUGIN/PART
        tab: String,
        /// A place in the tab
        location: Option<String>,
    },
    /// Stream the open window's loads, rebinds, faults and calls
    Trace {
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Print the open window's log, or with no window the stored one
    Log {
        /// Go on printing lines as they come
        #[arg(short, long)]
        follow: bool,
        /// Only this plugin's lines
        plugin: Option<String>,
    },
    /// Print what a bug report needs
    Doctor,
}

pub fn has(word: &str) -> bool {
    Late::has_subcommand(word)
}

/// Adds those whose words are free, for help and completions.
pub fn listed_in(mut command: clap::Command) -> clap::Command {
    for late in Late::command().get_subcommands() {
        if command.find_subcommand(late.get_name()).is_none() {
            command = command.subcommand(late.clone().display_order(100));
        }
    }
    command
}

/// `host` has shown that no plugin has the word. It is closed before anything that lasts.
pub fn run(host: Session, options: Options, words: &[OsString]) -> Result<ExitCode> {
    let late = Late::try_parse_from([&["tabshell".into()], words].concat());
    let own_health = host.answer(Query::Health)?;
    drop(host);
    match late.unwrap_or_else(|error| error.exit()) {
        Late::Open { tab, location } => {
            window::open_main(
                options,
                OpenRequest { tab: Some(tab), location, ..OpenRequest::default() },
            )?;
        }
        Late::Trace { json } => return live::trace(&options, json),
        Late::Log { follow, plugin } => return live::log(&options, plugin, follow),
        Late::Doctor => doctor::run(&options, own_health)?,
    }
    Ok(ExitCode::SUCCESS)
}
