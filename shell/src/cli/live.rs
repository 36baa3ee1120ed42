//! The commands that look into the open window: those with `--live`, `trace` and `log`.

use super::common::{print, start_host};
use std::{
    io::{ErrorKind, Write as _},
    process::ExitCode,
    time::Duration,
};
use tab_host::{
    diagnostics,
    host::{CALL_TIMEOUT, Options},
    single_instance::{self, Query, QueryOutput},
    text,
};
use tab_sdk::{Error, Result};

#[derive(clap::Args)]
pub struct LiveFlag {
    /// Answer from the open window, with its instances and process ids
    #[arg(long)]
    live: bool,
}

impl LiveFlag {
    /// Prints the answer to `query`: from the open window with `--live`, or else from a new host.
    pub fn ask(&self, options: Options, query: Query) -> Result<ExitCode> {
        if self.live {
            show(from_window(&options, query, "open one, or leave out --live")?)
        } else {
            show(start_host(options)?.run_query(query)?)
        }
    }
}

/// `None` if no window is open.
pub fn try_window(options: &Options, query: Query) -> Result<Option<QueryOutput>> {
    let extra_time = match query {
        // A plugin may have to be started first.
        Query::Call(_) | Query::Plugins { recheck: true, .. } => 2 * CALL_TIMEOUT,
        _ => Duration::ZERO,
    };
    single_instance::query_window(&options.paths.single_instance(), query, extra_time)
}

fn from_window(options: &Options, query: Query, remedy: &str) -> Result<QueryOutput> {
    if options.safe_mode || !options.extra.is_empty() {
        return Err(Error::new(
            "the open window has its own plugins; leave out --plugins and --safe-mode",
        ));
    }
    try_window(options, query)?.ok_or_else(|| Error::new(format!("no window is open; {remedy}")))
}

pub fn trace(options: &Options, json: bool) -> Result<ExitCode> {
    let output = from_window(options, Query::Trace { json }, "open one first")?;
    text::eprint("Tracing the open window. Ctrl+C ends it.");
    show(output)
}

pub fn log(options: &Options, plugin: Option<String>, follow: bool) -> Result<ExitCode> {
    let query = Query::Log { plugin: plugin.clone(), follow };
    if follow {
        return show(from_window(options, query, "open one, or leave out -f")?);
    }
    match try_window(options, query)? {
        Some(output) => show(output),
        None => show(diagnostics::stored_log(&options.paths.log(), plugin.as_deref())?.into()),
    }
}

fn show(QueryOutput { text, status, stream, .. }: QueryOutput) -> Result<ExitCode> {
    print(text)?;
    let Some(lines) = stream else { return Ok(status.into()) };
    for line in lines {
        match writeln!(std::io::stdout(), "{line}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(ExitCode::SUCCESS),
            written => written?,
        }
    }
    text::eprint("The window has closed.");
    Ok(ExitCode::SUCCESS)
}
