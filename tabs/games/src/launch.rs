//! Starts a game's process without a shell, and explains to the user why a start failed.

use crate::platform::{self, ProcessTree};
use std::fs::File;
use std::io::{self, ErrorKind, Read as _, Seek as _};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use tab_contracts::Launch;

const LOG_TAIL_BYTES: u64 = 400;

/// The running process of a game or of its launcher.
pub struct GameProcess {
    child: Child,
    /// `None` for a launcher, because a launcher keeps running after the game has exited.
    tree: Option<ProcessTree>,
}

impl GameProcess {
    /// Blocks until all of the game's processes have exited. Returns the first process's exit
    /// status.
    pub fn wait(mut self) -> io::Result<ExitStatus> {
        let status = self.child.wait()?;
        if let Some(tree) = self.tree {
            tree.wait_for_all(self.child.id());
        }
        Ok(status)
    }
}

/// Starts `launch` and writes its error output to the file `log`. A pipe would break when Tabshell
/// exits.
///
/// Returns `None` if the operating system started it, so that there is no process to wait for.
pub fn spawn(launch: &Launch, log: &Path) -> Result<Option<GameProcess>, String> {
    let tree = matches!(launch, Launch::Program { .. }).then(ProcessTree::new);
    // An earlier game may still be writing to the old file.
    _ = std::fs::remove_file(log);
    let start = |command: &mut Command| {
        platform::detach(command);
        if let Some(tree) = &tree {
            tree.set_root(command);
        }
        let errors = File::create(log).map_or(Stdio::null(), Stdio::from);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors).spawn()
    };
    let words = match launch {
        Launch::Url { url } => {
            return Ok(
                platform::open_link(url, start)?.map(|child| GameProcess { child, tree: None })
            );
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
    let started = match start(command.args(arguments)) {
        Ok(child) => Ok(Some(GameProcess { child, tree })),
        Err(spawn_error) => {
            platform::start_elevated(spawn_error, words, folder.as_deref()).map(|()| None)
        }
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
