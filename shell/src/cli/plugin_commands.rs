//! Finds and runs the commands that plugins add to the command line.

use super::common::print;
use std::{ffi::OsString, io::IsTerminal as _, process::ExitCode};
use tab_compose::{Export, Metadata, PartDef};
use tab_host::{
    composition::{Instance, commands_import},
    host::Host,
    permissions::stage_arguments,
};
use tab_sdk::{
    Error, Result,
    services::{CommandOutput, Subcommand},
};

/// The export that serves the command `word`. It is an error if a plugin has it but cannot run.
pub fn find_command(host: &Host, word: &str) -> Result<Option<Export>> {
    let import = commands_import();
    let container = host.container();
    let offers = |metadata: &Metadata| metadata.text("command") == Some(word);
    if let Some(export) =
        container.exports(&import).into_iter().find(|export| offers(export.metadata()))
    {
        return Ok(Some(export));
    }
    let graph = container.graph();
    let has_it =
        |part: &&PartDef| part.exports().iter().any(|e| import.matches(e) && offers(&e.metadata));
    let Some(part) = graph.parts().map(|part| part.definition()).find(has_it) else {
        return Ok(None);
    };
    let id = part.id();
    let off = part.unavailable().map(str::to_owned);
    let reason =
        off.or_else(|| graph.chain(id).first().map(ToString::to_string)).unwrap_or_default();
    Err(Error::new(format!("the command {word:?} cannot run: {reason}; see `tabshell why {id}`")))
}

/// Runs a plugin's command with these arguments, and prints its output.
pub fn run_command(host: &Host, export: &Export, words: &[OsString]) -> Result<ExitCode> {
    let as_text = |word: &OsString| {
        let advice = || Error::new(format!("the argument {word:?} is not UTF-8; rename the file"));
        word.to_str().map(str::to_owned).ok_or_else(advice)
    };
    let words = words.iter().map(as_text).collect::<Result<_>>()?;
    let instance = Instance::of(export)?;
    let home =
        instance.process().cloned().ok_or_else(|| Error::new("only a plugin has commands"))?;
    host.grant_terminal(home.plugin);
    let Some(broker) = home.broker else {
        return print_output(instance.proxy::<dyn Subcommand>().run(words)?);
    };
    let words = stage_arguments(&broker, &std::env::current_dir().unwrap_or_default(), words)?;
    let outcome = instance.proxy::<dyn Subcommand>().run(words);
    broker.write_back()?;
    let mut output =
        outcome.map_err(|error| Error::new(broker.restore_original_paths(&error.to_string())))?;
    let streams = [
        (&mut output.stdout, std::io::stdout().is_terminal()),
        (&mut output.stderr, std::io::stderr().is_terminal()),
    ];
    for (text, is_terminal) in streams {
        *text = broker.restore_original_paths(text);
        // Escape sequences could make a terminal set the clipboard or type a command.
        if is_terminal {
            text.retain(|c| !c.is_control() || c == '\n' || c == '\t');
        }
    }
    print_output(output)
}

fn print_output(output: CommandOutput) -> Result<ExitCode> {
    eprint!("{}", output.stderr);
    print(output.stdout)?;
    Ok(output.status.into())
}
