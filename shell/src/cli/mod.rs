//! The command line. Its commands, flags and JSON must keep working in later releases.
//!
//! `arguments` defines the commands, this file dispatches them, and each larger one has a module.

mod arguments;
mod check;
mod common;
mod consent;
mod cross_compile;
mod dev;
mod doctor;
mod egui_versions;
mod fallback_commands;
mod from_index;
mod glibc;
mod live;
mod manifest_probe;
mod new;
mod pack;
mod plugin_commands;
mod plugins;
mod project;
mod publish;
mod sdk_copy;
mod signing_key;

use crate::{config::Config, window};
use arguments::{Arguments, Command};
use clap::{Parser as _, error::ErrorKind};
use common::{print, start_host};
use plugin_commands::{find_command, run_command};
use std::{ffi::OsString, path::Path, process::ExitCode};
use tab_host::{
    catalog::is_library_name,
    composition::commands_import,
    host::Options,
    ids::plugin_of,
    single_instance::{CallRequest, OpenRequest, Query},
    text,
};
use tab_sdk::{Error, Result};

fn options(arguments: &Arguments, config: &Config) -> Result<Options> {
    let mut extra = Vec::new();
    for path in &arguments.extra {
        if !path.exists() {
            let path = path.display();
            return Err(Error::new(format!(
                "--plugins {path}: there is no such folder; check the path"
            )));
        }
        extra.push(std::path::absolute(path)?);
    }
    Ok(Options { extra, safe_mode: arguments.safe_mode, ..config.options()? })
}

/// Runs the command that `words` name. The first word is the program.
pub fn run(words: &[OsString], config: &Config) -> Result<ExitCode> {
    if let Some(status) = run_plugin_pack(words, config)? {
        return Ok(status);
    }
    let mut arguments = match Arguments::parse_for(&config.app, words) {
        Err(error) if error.kind() == ErrorKind::DisplayHelp => return help(words, config),
        parsed => parsed.unwrap_or_else(|error| error.exit()),
    };
    let command = arguments.command.take();
    let options = || options(&arguments, config);
    match command {
        None => window::open_main(options()?, OpenRequest::default())?,
        Some(Command::Plugins(command)) => plugins::run(command, options()?)?,
        Some(Command::Inspect { format, live }) => {
            return live.ask(options()?, Query::Inspect { format: format.into() });
        }
        Some(Command::Why { name, live }) => return live.ask(options()?, Query::Why { name }),
        Some(Command::Call { contract, method, arguments, part, live }) => {
            let request = CallRequest { contract, method, arguments, part };
            return live.ask(options()?, Query::Call(request));
        }
        Some(Command::New(arguments)) => {
            new::run(&arguments, config)?;
            if let Some(name) = &arguments.name
                && start_host(options()?)?.plugin(name).is_some()
            {
                eprintln!(
                    "A plugin {name} is installed. Yours will take its place, and its data, unless you rename it."
                );
            }
        }
        Some(Command::Dev { debugger, cargo_arguments }) => {
            dev::run(options()?, debugger, cargo_arguments)?
        }
        Some(Command::Check { file }) => return check::run(options()?, &file),
        Some(Command::Pack(pack)) => pack::run(pack, options()?)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut fallback_commands::add_to(Arguments::command_of(&config.app)),
                &config.app.name,
                &mut script,
            );
            print(script)?;
        }
        Some(Command::Man) => {
            let mut page = Vec::new();
            clap_mangen::Man::new(fallback_commands::add_to(Arguments::command_of(&config.app)))
                .render(&mut page)?;
            print(page)?;
        }
        Some(Command::External(words)) => return run_external(options()?, words),
    }
    Ok(ExitCode::SUCCESS)
}

/// Runs a plugin's `pack` command, if one has that. The first release had no `pack` of its own, so
/// a plugin that uses the word keeps it.
fn run_plugin_pack(words: &[OsString], config: &Config) -> Result<Option<ExitCode>> {
    let Some(at) = words.iter().position(|word| word == "pack") else { return Ok(None) };
    let before =
        Arguments::try_parse_from(&words[..at]).ok().filter(|before| before.command.is_none());
    let Some(options) = before.and_then(|before| options(&before, config).ok()) else {
        return Ok(None);
    };
    let host = start_host(options)?;
    find_command(&host, "pack")?
        .map(|export| run_command(&host, &export, &words[at + 1..]))
        .transpose()
}

/// Prints the help that was asked for, with the plugins' commands among the app's own.
fn help(words: &[OsString], config: &Config) -> Result<ExitCode> {
    let is_help = |word: &&OsString| ["-h", "--help", "help"].iter().any(|help| word == help);
    let rest = Arguments::try_parse_from(words.iter().filter(|word| !is_help(word))).ok();
    let mut command = Arguments::command_of(&config.app)
        .mut_subcommand("new", |command| new::describe_templates(command, config));
    if let Some(options) =
        rest.filter(|rest| rest.command.is_none()).and_then(|rest| options(&rest, config).ok())
    {
        let host = start_host(options)?;
        let plugin_table = host.plugin_table();
        for export in host.container().exports(&commands_import()) {
            let word = export.metadata().text("command").unwrap_or_default();
            let owner = plugin_table.commands.owner(word);
            let metadata = |key| text::plain(export.metadata().text(key).unwrap_or_default());
            if command.find_subcommand(metadata("command")).is_none()
                && owner.is_some_and(|owner| **owner == *plugin_of(export.part()))
            {
                command = command
                    .subcommand(clap::Command::new(metadata("command")).about(metadata("about")));
            }
        }
    }
    fallback_commands::add_to(command)
        .try_get_matches_from(words)
        .map_err(|help| help.exit())
        .map(|_| ExitCode::SUCCESS)
}

/// Handles a first word that is not in [`Command`]. It may be a plugin's file, a plugin's command,
/// or a fallback command, in that order.
fn run_external(options: Options, words: Vec<OsString>) -> Result<ExitCode> {
    if words.iter().map(Path::new).all(|word| is_library_name(word) && word.is_file()) {
        let files = words.iter().map(|file| Ok(std::path::absolute(file)?.into()));
        let request =
            OpenRequest { files: files.collect::<Result<_>>()?, ..OpenRequest::default() };
        return window::open_main(options, request).map(|()| ExitCode::SUCCESS);
    }
    let word = words[0].to_string_lossy();
    let host = start_host(options.clone())?;
    if let Some(export) = find_command(&host, &word)? {
        return run_command(&host, &export, &words[1..]);
    }
    if !fallback_commands::has(&word) {
        drop(host);
        let unknown =
            format!("there is no command {word:?}; `{} --help` lists them", options.paths.app.name);
        Arguments::command_of(&options.paths.app)
            .error(ErrorKind::InvalidSubcommand, unknown)
            .exit();
    }
    fallback_commands::run(host, options, &words)
}
