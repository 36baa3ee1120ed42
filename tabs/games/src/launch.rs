//! Starts a game's process without a shell, and explains to the user why a start failed.

use crate::platform::{self, GameHints, ProcessMark, ProcessTree};
use std::fs::File;
use std::io::{self, ErrorKind, Read as _, Seek as _};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use tab_contracts::Launch;

const LOG_TAIL_BYTES: u64 = 400;

/// How the game's processes are found after its command has been started.
pub enum Tracking {
    /// The command is the game, or its start script.
    Descendants,
    /// The command asks a launcher, which keeps running after the game has exited.
    Launcher(Vec<ProcessMark>),
}

/// What starting a command gave.
#[derive(Default)]
pub struct Spawned {
    /// `None` if the operating system started it, so that there is no process to wait for.
    pub child: Option<Child>,
    /// `None` if the game's processes cannot be seen.
    pub tree: Option<ProcessTree>,
}

/// Starts `launch` and writes its error output to the file `log`. A pipe would break when Tabshell
/// exits.
pub fn spawn(
    launch: &Launch,
    tracking: &Tracking,
    game: &GameHints,
    log: &Path,
) -> Result<Spawned, String> {
    let launchers_tree = match tracking {
        Tracking::Launcher(marks) => ProcessTree::of_launcher(marks.clone(), game),
        Tracking::Descendants => None,
    };
    // An earlier game may still be writing to the old file.
    _ = std::fs::remove_file(log);
    let start = |command: &mut Command| {
        platform::detach(command);
        let errors = File::create(log).map_or(Stdio::null(), Stdio::from);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors).spawn()
    };
    let words = match launch {
        Launch::Url { url } => {
            return Ok(Spawned { child: platform::open_link(url, start)?, tree: launchers_tree });
        }
        Launch::Launcher { command } | Launch::Program { command, .. } => command,
    };
    let (program, arguments) =
        words.split_first().ok_or("its command is empty. Edit the game to give it one.")?;
    let mut command = Command::new(program);
    let folder = working_folder(launch);
    if let Some(folder) = &folder {
        if !folder.is_dir() {
            return Err(format!(
                "its folder {} is missing. Connect its drive, or edit the game.",
                folder.display()
            ));
        }
        command.current_dir(folder);
    }
    command.args(arguments);
    let started = match tracking {
        Tracking::Descendants => {
            ProcessTree::spawn(&mut command, game, start).map(|(child, tree)| (child, Some(tree)))
        }
        Tracking::Launcher(_) => start(&mut command).map(|child| (child, launchers_tree)),
    };
    let started = match started {
        Ok((child, tree)) => Ok(Spawned { child: Some(child), tree }),
        Err(spawn_error) => platform::start_elevated(spawn_error, words, folder.as_deref())
            .map(|()| Spawned::default()),
    };
    started.map_err(|error| explain_spawn_error(program, &error))
}

/// The folder that `launch` runs in. It defaults to the program's folder, because many games look
/// for their data there.
pub fn working_folder(launch: &Launch) -> Option<PathBuf> {
    match launch {
        Launch::Url { .. } => None,
        Launch::Program { folder: Some(folder), .. } => Some(folder.clone()),
        Launch::Launcher { command } | Launch::Program { command, .. } => {
            program_folder(command).filter(|folder| folder.is_dir())
        }
    }
}

/// The folder of a command's program, if the command gives an absolute path.
pub fn program_folder(command: &[String]) -> Option<PathBuf> {
    Path::new(command.first()?).parent().filter(|folder| folder.is_absolute()).map(PathBuf::from)
}

fn explain_spawn_error(program: &str, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound if Path::new(program).is_file() => {
            format!("the interpreter or loader that {program} needs is missing. Install it.")
        }
        ErrorKind::NotFound => format!(
            "{program} was not found. Install it, connect its drive, or edit the game's command."
        ),
        ErrorKind::PermissionDenied => format!(
            "{program} is not executable. Allow it to run as a program, or edit the game's command."
        ),
        _ => format!(
            "{program} cannot be run ({error}). Check that it is a program for this system."
        ),
    }
}

/// Describes a process that failed right after starting, with the end of its error output.
pub fn explain_exit(launch: &Launch, status: ExitStatus, log: &Path) -> String {
    let mut cause = match launch {
        Launch::Url { url } => {
            format!("{url} could not be opened ({status}). Check that its launcher is installed.")
        }
        _ => format!("it ended at once ({status})."),
    };
    if let Some(words) = read_log_tail(log).ok().filter(|words| !words.is_empty()) {
        cause += &format!(" It said: {words}");
    }
    cause
}

fn read_log_tail(log: &Path) -> io::Result<String> {
    let mut file = File::open(log)?;
    file.seek(io::SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_TAIL_BYTES)))?;
    let mut bytes = Vec::new();
    file.take(LOG_TAIL_BYTES).read_to_end(&mut bytes)?;
    Ok(tab_kit::text::one_line(&String::from_utf8_lossy(&bytes)))
}
