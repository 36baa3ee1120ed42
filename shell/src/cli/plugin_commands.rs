//! Finds and runs the commands that plugins add to the command line.

use super::common::print;
use std::{ffi::OsString, io::IsTerminal as _, process::ExitCode};
use tab_compose::{Export, Metadata, PartDef};
use tab_host::{
    composition::{Instance, commands_import},
    host::Host,
    ids::{PluginId, plugin_of},
    permissions::{CommandArguments, FileBroker},
    text,
};
use tab_sdk::{
    Error, ErrorKind, Result,
    services::{CommandOutput, Subcommand},
};

/// The export that serves the command `word`. It is an error if a plugin has it but cannot run.
pub fn find_command(host: &Host, word: &str) -> Result<Option<Export>> {
    let plugin_table = host.plugin_table();
    let owner = plugin_table.commands.owner(word).filter(|owner| **owner != PluginId::shell());
    let Some(owner) = owner else { return Ok(None) };
    let import = commands_import();
    let container = host.container();
    let offers = |part: &str, metadata: &Metadata| {
        plugin_of(part) == &**owner && metadata.text("command") == Some(word)
    };
    let mut exports = container.exports(&import).into_iter();
    if let Some(export) = exports.find(|export| offers(export.part(), export.metadata())) {
        return Ok(Some(export));
    }
    let graph = container.graph();
    let has_it = |part: &&PartDef| {
        part.exports().iter().any(|e| import.matches(e) && offers(part.id(), &e.metadata))
    };
    let Some(part) = graph.parts().map(|part| part.definition()).find(has_it) else {
        return Err(Error::new(format!(
            "the command {word:?} belongs to {owner}, which does not offer it now; see \
             `{app} plugins list`",
            app = host.app().name
        )));
    };
    let id = part.id();
    let off = part.unavailable().map(str::to_owned);
    let reason =
        off.or_else(|| graph.chain(id).first().map(ToString::to_string)).unwrap_or_default();
    Err(Error::new(format!(
        "the command {word:?} cannot run: {reason}; see `{app} why {id}`",
        app = host.app().name
    )))
}

/// Runs a plugin's command with these arguments, and prints its output.
pub fn run_command(host: &Host, export: &Export, words: &[OsString]) -> Result<ExitCode> {
    let as_text = |word: &OsString| {
        let advice = || Error::new(format!("the argument {word:?} is not UTF-8; rename the file"));
        word.to_str().map(str::to_owned).ok_or_else(advice)
    };
    let words = words.iter().map(as_text).collect::<Result<Vec<_>>>()?;
    let instance = Instance::of(export)?;
    let home =
        instance.process().cloned().ok_or_else(|| Error::new("only a plugin has commands"))?;
    host.grant_terminal(home.plugin);
    let command = instance.proxy::<dyn Subcommand>();
    let Some(broker) = home.broker else { return print_output(command.run(words)?) };
    let outcome = command.run(stage_arguments(host, export, &*command, &broker, &words)?);
    broker
        .finish_write_back()
        .map_err(|error| Error::new(text::plain_lines(&error.to_string())))?;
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
            text.retain(|c| !tab_kit::text::is_control(c) || c == '\n' || c == '\t');
        }
    }
    print_output(output)
}

/// Gives a sandboxed plugin the files that its command names, and returns the arguments to pass.
fn stage_arguments(
    host: &Host,
    export: &Export,
    command: &dyn Subcommand,
    broker: &FileBroker,
    typed: &[String],
) -> Result<Vec<String>> {
    let folder = std::env::current_dir().unwrap_or_default();
    let unsaved_folder = host.paths().unsaved();
    let arguments =
        CommandArguments { broker, folder: &folder, unsaved_folder: &unsaved_folder, typed };
    if lists_file_arguments(host, export) {
        match command.file_arguments(typed.to_vec()) {
            Ok(files) => return Ok(arguments.stage_declared(files)?),
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            Err(error) => return Err(Error::new(text::plain_lines(&error.to_string()))),
        }
    }
    Ok(arguments.stage_undeclared(|error| {
        let reason = text::plain(&error.to_string());
        text::eprint(format_args!("warning: an argument is passed only as text: {reason}"));
    }))
}

/// Whether the manifest lists the method. An older plugin may take any call for `run`.
fn lists_file_arguments(host: &Host, export: &Export) -> bool {
    let Some(plugin) = host.plugin(plugin_of(export.part())) else { return false };
    let mut parts = plugin.part_ids().zip(&plugin.manifest().parts);
    let part = parts.find(|(id, _)| **id == **export.part()).map(|(_, part)| part);
    let methods = part.and_then(|part| part.methods.get(&*export.definition().contract.id));
    methods.is_some_and(|methods| methods.iter().any(|method| method == "file_arguments"))
}

fn print_output(output: CommandOutput) -> Result<ExitCode> {
    eprint!("{}", output.stderr);
    print(output.stdout)?;
    Ok(output.status.into())
}

#[cfg(test)]
mod tests {
    use super::super::{arguments::Arguments, fallback_commands};
    use clap::CommandFactory as _;
    use std::collections::BTreeSet;
    use tab_host::composition::{LATER_WORDS, RESERVED_WORDS};

    #[test]
    fn the_host_knows_every_word_of_the_command_line() {
        let mut command = fallback_commands::add_to(Arguments::command());
        command.build();
        let words = BTreeSet::from_iter(command.get_subcommands().map(clap::Command::get_name));
        assert_eq!(words, RESERVED_WORDS.into_iter().chain(LATER_WORDS).collect());
    }
}
