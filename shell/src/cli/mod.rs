//! The command line. Its commands, flags and JSON are a promise.

mod check;
mod dev;
mod doctor;
mod egui_versions;
mod fallback_commands;
mod live;
mod new;
mod pack;
mod plugins;
mod project;

use crate::window;
use clap::{CommandFactory as _, Parser, error::ErrorKind};
use std::{
    ffi::OsString,
    io::{IsTerminal as _, Write as _},
    path::{Path, PathBuf},
    process::ExitCode,
};
use tab_compose::{Export, Metadata, PartDef};
use tab_host::{
    catalog::is_library_name,
    composition::{Instance, commands_import},
    host::{Host, Options, Session},
    loader::Builtin,
    permissions::stage_arguments,
    single_instance::{self, CallRequest, OpenRequest, Query},
    store::Paths,
    text,
};
use tab_sdk::{
    Error, Result,
    services::{CommandOutput, Subcommand},
};

/// A desktop app whose tabs are plugins. With no command it opens the window, or raises the one
/// that is open. Given a plugin's file, it offers to install that.
#[derive(Parser)]
#[command(name = "tabshell", version)]
struct Arguments {
    /// Also load plugins from this folder, ahead of all others; may be repeated
    #[arg(long = "plugins", value_name = "DIR", global = true)]
    extra: Vec<PathBuf>,
    /// Load only the bundled plugins
    #[arg(long, global = true)]
    safe_mode: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List, install, remove, enable and disable plugins
    #[command(subcommand)]
    Plugins(plugins::Command),
    /// Print the composition; exits with 1 if a part is rejected
    Inspect {
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
        #[command(flatten)]
        live: live::Live,
    },
    /// Explain a plugin or a part, and each of its imports
    Why {
        #[arg(value_name = "PLUGIN_OR_PART")]
        name: String,
        #[command(flatten)]
        live: live::Live,
    },
    /// Call a service's method, and print the result as JSON
    Call {
        /// A contract's id, with @VERSION if there are several
        contract: String,
        method: String,
        /// The arguments, as a JSON object
        #[arg(value_name = "JSON", default_value = "{}")]
        arguments: String,
        /// The providing part, if there are several
        #[arg(long)]
        part: Option<String>,
        #[command(flatten)]
        live: live::Live,
    },
    /// Make a new plugin project in ./NAME
    New { name: String },
    /// Build the plugin project here, open it, and reload it on every save
    Dev {
        /// Wait for a debugger before the plugin runs, and switch all deadlines off
        #[arg(long)]
        debugger: bool,
        /// Further arguments for `cargo build`
        #[arg(last = true)]
        cargo_arguments: Vec<OsString>,
    },
    /// Try a plugin's file without a display
    Check { file: PathBuf },
    /// Put a plugin, its assets and the libraries that it links to into one file
    Pack(pack::Arguments),
    /// Print a script that completes commands in your shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(hide = true)]
    Man,
    #[command(external_subcommand)]
    Contributed(Vec<OsString>),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
}

impl From<Format> for single_instance::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Json => Self::Json,
            Format::Dot => Self::Dot,
        }
    }
}

/// A reader that has had enough, such as `head`, is no error.
fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match std::io::stdout().write_all(text.as_ref()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn settled(options: Options) -> Result<Session> {
    let host = Session::start_for_process(options)?;
    host.settle();
    Ok(host)
}

fn options(arguments: &Arguments, builtins: &'static [Builtin]) -> Result<Options> {
    let extra = arguments.extra.iter().map(|path| match path.exists() {
        true => Ok(std::path::absolute(path)?),
        false => Err(Error::new(format!(
            "--plugins {}: there is no such folder; check the path",
            path.display()
        ))),
    });
    let extra = extra.collect::<Result<_>>()?;
    Ok(Options {
        extra,
        builtins,
        safe_mode: arguments.safe_mode,
        ..Options::new(Paths::of_user()?)
    })
}

pub fn run(words: &[OsString], builtins: &'static [Builtin]) -> Result<ExitCode> {
    if let Some(status) = plugins_own_pack(words, builtins)? {
        return Ok(status);
    }
    let mut arguments = match Arguments::try_parse_from(words) {
        Err(error) if error.kind() == ErrorKind::DisplayHelp => return help(words, builtins),
        parsed => parsed.unwrap_or_else(|error| error.exit()),
    };
    let command = arguments.command.take();
    let options = || options(&arguments, builtins);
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
        Some(Command::New { name }) => {
            new::run(&name)?;
            if settled(options()?)?.plugin(&name).is_some() {
                eprintln!(
                    "A plugin {name} is installed. Yours will take its place, and its data, unless you rename it."
                );
            }
        }
        Some(Command::Dev { debugger, cargo_arguments }) => {
            dev::run(options()?, debugger, cargo_arguments)?
        }
        Some(Command::Check { file }) => return check::run(options()?, &file),
        Some(Command::Pack(arguments)) => pack::run(arguments)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut fallback_commands::listed_in(Arguments::command()),
                "tabshell",
                &mut script,
            );
            print(script)?;
        }
        Some(Command::Man) => {
            let mut page = Vec::new();
            clap_mangen::Man::new(fallback_commands::listed_in(Arguments::command()))
                .render(&mut page)?;
            print(page)?;
        }
        Some(Command::Contributed(words)) => return contributed(options()?, words),
    }
    Ok(ExitCode::SUCCESS)
}

/// A plugin may have had the word `pack` before the app did, and keeps it.
fn plugins_own_pack(words: &[OsString], builtins: &'static [Builtin]) -> Result<Option<ExitCode>> {
    let Some(at) = words.iter().position(|word| word == "pack") else { return Ok(None) };
    let before =
        Arguments::try_parse_from(&words[..at]).ok().filter(|before| before.command.is_none());
    let Some(options) = before.and_then(|before| options(&before, builtins).ok()) else {
        return Ok(None);
    };
    let host = settled(options)?;
    find_command(&host, "pack")?
        .map(|export| run_command(&host, &export, &words[at + 1..]))
        .transpose()
}

/// Prints the help that was asked for, with the plugins' commands among the app's own.
fn help(words: &[OsString], builtins: &'static [Builtin]) -> Result<ExitCode> {
    let is_help = |word: &&OsString| ["-h", "--help", "help"].iter().any(|help| word == help);
    let rest = Arguments::try_parse_from(words.iter().filter(|word| !is_help(word))).ok();
    let mut command = Arguments::command();
    if let Some(options) =
        rest.filter(|rest| rest.command.is_none()).and_then(|rest| options(&rest, builtins).ok())
    {
        for export in settled(options)?.container().exports(&commands_import()) {
            let metadata = |key| text::plain(export.metadata().text(key).unwrap_or_default());
            if command.find_subcommand(metadata("command")).is_none()
                && metadata("command") != "help"
            {
                command = command
                    .subcommand(clap::Command::new(metadata("command")).about(metadata("about")));
            }
        }
    }
    fallback_commands::listed_in(command)
        .try_get_matches_from(words)
        .map_err(|help| help.exit())
        .map(|_| ExitCode::SUCCESS)
}

/// A word that is no command of the app's is a plugin's file, a plugin's command, or one of the
/// late commands, which a plugin may have taken first.
fn contributed(options: Options, words: Vec<OsString>) -> Result<ExitCode> {
    if words.iter().map(Path::new).all(|word| is_library_name(word) && word.is_file()) {
        let files = words.iter().map(|file| Ok(std::path::absolute(file)?.into()));
        let arrival =
            OpenRequest { files: files.collect::<Result<_>>()?, ..OpenRequest::default() };
        return window::open_main(options, arrival).map(|()| ExitCode::SUCCESS);
    }
    let (word, host) = (words[0].to_string_lossy(), settled(options.clone())?);
    if let Some(export) = find_command(&host, &word)? {
        return run_command(&host, &export, &words[1..]);
    }
    if !fallback_commands::has(&word) {
        drop(host);
        let unknown = format!("there is no command {word:?}; `tabshell --help` lists them");
        Arguments::command().error(ErrorKind::InvalidSubcommand, unknown).exit();
    }
    fallback_commands::run(host, options, &words)
}

/// The error is for a command that a plugin has, but cannot run.
fn find_command(host: &Host, word: &str) -> Result<Option<Export>> {
    let (import, container) = (commands_import(), host.container());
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
    let (id, off) = (part.id(), part.unavailable().map(str::to_owned));
    let reason =
        off.or_else(|| graph.chain(id).first().map(ToString::to_string)).unwrap_or_default();
    Err(Error::new(format!("the command {word:?} cannot run: {reason}; see `tabshell why {id}`")))
}

fn run_command(host: &Host, export: &Export, words: &[OsString]) -> Result<ExitCode> {
    let as_text = |word: &OsString| {
        let advice = || Error::new(format!("the argument {word:?} is not UTF-8; rename the file"));
        word.to_str().map(str::to_owned).ok_or_else(advice)
    };
    let words = words.iter().map(as_text).collect::<Result<_>>()?;
    let instance = Instance::of(export)?;
    let home = instance.home().cloned().ok_or_else(|| Error::new("only a plugin has commands"))?;
    host.grant_terminal(home.plugin);
    let Some(broker) = home.broker else {
        return finish(instance.proxy::<dyn Subcommand>().run(words)?);
    };
    let words = stage_arguments(&broker, &std::env::current_dir().unwrap_or_default(), words)?;
    let outcome = instance.proxy::<dyn Subcommand>().run(words);
    broker.settle()?;
    let mut output =
        outcome.map_err(|error| Error::new(broker.in_real_terms(&error.to_string())))?;
    let streams = [
        (&mut output.stdout, std::io::stdout().is_terminal()),
        (&mut output.stderr, std::io::stderr().is_terminal()),
    ];
    for (text, is_terminal) in streams {
        *text = broker.in_real_terms(text);
        // A terminal can be made to set the clipboard, or to type.
        if is_terminal {
            text.retain(|c| !c.is_control() || c == '\n' || c == '\t');
        }
    }
    finish(output)
}

fn finish(output: CommandOutput) -> Result<ExitCode> {
    eprint!("{}", output.stderr);
    print(output.stdout)?;
    Ok(output.status.into())
}
