//! Commands that were added after the first release.
//!
//! A released plugin may already use one of their words, so they run only if no plugin has the word.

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
enum FallbackCommand {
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
    FallbackCommand::has_subcommand(word)
}

/// Adds the fallback commands whose words are still free, for help and completions.
pub fn add_to(mut command: clap::Command) -> clap::Command {
    for fallback in FallbackCommand::command().get_subcommands() {
        if command.find_subcommand(fallback.get_name()).is_none() {
            command = command.subcommand(fallback.clone().display_order(100));
        }
    }
    command
}

/// Call this once `host` has shown that no plugin has the word. The host is closed first, because
/// some of these commands run for a long time.
pub fn run(host: Session, options: Options, words: &[OsString]) -> Result<ExitCode> {
    let program = OsString::from(&host.app().name);
    let fallback = FallbackCommand::try_parse_from([&[program], words].concat());
    let local_health = host.run_query(Query::Health)?;
    drop(host);
    match fallback.unwrap_or_else(|error| error.exit()) {
        FallbackCommand::Open { tab, location } => {
            window::open_main(
                options,
                OpenRequest { tab: Some(tab), location, ..OpenRequest::default() },
            )?;
        }
        FallbackCommand::Trace { json } => return live::trace(&options, json),
        FallbackCommand::Log { follow, plugin } => return live::log(&options, plugin, follow),
        FallbackCommand::Doctor => doctor::run(&options, local_health)?,
    }
    Ok(ExitCode::SUCCESS)
}
