//! The commands that look into the open window: those with `--live`, `trace` and `log`.

use super::{print, settled};
use std::{
    io::{ErrorKind, Write as _},
    process::ExitCode,
    time::Duration,
};
use tab_host::{
    diagnostics,
    host::{CALL_DEADLINE, Options},
    single_instance::{self, Query, QueryOutput},
    text,
};
use tab_sdk::{Error, Result};

#[derive(clap::Args)]
pub struct Live {
    /// Answer from the open window, with its instances and process ids
    #[arg(long)]
    live: bool,
}

impl Live {
    /// Prints the answer of the open window, or of plugins that are started for the purpose.
    pub fn ask(&self, options: Options, question: Query) -> Result<ExitCode> {
        match self.live {
            true => show(from_window(&options, question, "start `tabshell`, or leave out --live")?),
            false => show(settled(options)?.answer(question)?),
        }
    }
}

/// `None` if no window is open.
pub fn try_window(options: &Options, question: Query) -> Result<Option<QueryOutput>> {
    let work = match question {
        // Its provider may have to be started first.
        Query::Call(_) | Query::Plugins { recheck: true, .. } => 2 * CALL_DEADLINE,
        _ => Duration::ZERO,
    };
    single_instance::ask(&options.paths.single_instance(), question, work)
}

fn from_window(options: &Options, question: Query, remedy: &str) -> Result<QueryOutput> {
    if options.safe_mode || !options.extra.is_empty() {
        return Err(Error::new(
            "the open window has its own plugins; leave out --plugins and --safe-mode",
        ));
    }
    try_window(options, question)?.ok_or_else(|| Error::new(format!("no window is open; {remedy}")))
}

pub fn trace(options: &Options, json: bool) -> Result<ExitCode> {
    let printout = from_window(options, Query::Trace { json }, "start `tabshell` first")?;
    text::eprint("Tracing the open window. Ctrl+C ends it.");
    show(printout)
}

pub fn log(options: &Options, plugin: Option<String>, follow: bool) -> Result<ExitCode> {
    let question = Query::Log { plugin: plugin.clone(), follow };
    if follow {
        return show(from_window(options, question, "start `tabshell`, or leave out -f")?);
    }
    match try_window(options, question)? {
        Some(printout) => show(printout),
        None => show(diagnostics::stored_log(&options.paths.log(), plugin.as_deref())?.into()),
    }
}

fn show(QueryOutput { text, status, more, .. }: QueryOutput) -> Result<ExitCode> {
    print(text)?;
    let Some(lines) = more else { return Ok(status.into()) };
    for line in lines {
        match writeln!(std::io::stdout(), "{line}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(ExitCode::SUCCESS),
            written => written?,
        }
    }
    text::eprint("The window has closed.");
    Ok(ExitCode::SUCCESS)
}
