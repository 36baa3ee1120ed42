//! Follows a game on systems without `/proc`.
//!
//! On Unix a game is its process group. On Windows it is its first process, or a Steam game that
//! the registry calls running.

use super::{GameHints, ProcessMark, StopSignal};
use std::io;
use std::process::{Child, Command};
use std::time::Duration;

const CHECK_INTERVAL: Duration = Duration::from_secs(1);

/// The processes of one play.
pub enum ProcessTree {
    /// The id of the first process.
    Spawned(u32),
    SteamApp(u32),
}

impl ProcessTree {
    /// Starts `command` with `start`, which must make it the leader of a new process group.
    pub fn spawn(
        command: &mut Command,
        _: &GameHints,
        start: impl FnOnce(&mut Command) -> io::Result<Child>,
    ) -> io::Result<(Child, Self)> {
        let child = start(command)?;
        let tree = Self::Spawned(child.id());
        Ok((child, tree))
    }

    /// The game that a launcher is about to start. `None` if nothing would identify it.
    pub fn of_launcher(marks: Vec<ProcessMark>, _: &GameHints) -> Option<Self> {
        marks.into_iter().find_map(|mark| match mark {
            ProcessMark::SteamApp(appid) if cfg!(windows) => Some(Self::SteamApp(appid)),
            _ => None,
        })
    }

    /// For a spawned game, ask only after waiting for its first process.
    pub fn is_running(&self) -> bool {
        match *self {
            Self::Spawned(root) => system::has_descendants(root),
            Self::SteamApp(appid) => system::running_steam_app() == Some(appid),
        }
    }

    /// Blocks until the game has ended.
    pub fn wait_for_all(&self) {
        while self.is_running() {
            std::thread::sleep(CHECK_INTERVAL);
        }
    }

    pub fn can_stop(&self) -> bool {
        matches!(self, Self::Spawned(_))
    }

    pub fn stop(&self, signal: StopSignal) {
        if let Self::Spawned(root) = *self {
            system::stop(root, signal);
        }
    }
}

#[cfg(unix)]
mod system {
    use super::StopSignal;
    use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};

    pub fn has_descendants(root: u32) -> bool {
        Pid::from_raw(root.cast_signed()).is_some_and(|it| test_kill_process_group(it).is_ok())
    }

    pub fn running_steam_app() -> Option<u32> {
        None
    }

    pub fn stop(root: u32, signal: StopSignal) {
        let signal = match signal {
            StopSignal::Ask => Signal::TERM,
            StopSignal::Force => Signal::KILL,
        };
        if let Some(group) = Pid::from_raw(root.cast_signed()) {
            _ = kill_process_group(group, signal);
        }
    }
}

#[cfg(windows)]
mod system {
    use super::StopSignal;
    use std::os::windows::process::CommandExt as _;
    use winreg::{RegKey, enums::HKEY_CURRENT_USER};

    pub fn has_descendants(_: u32) -> bool {
        false
    }

    pub fn running_steam_app() -> Option<u32> {
        let steam = RegKey::predef(HKEY_CURRENT_USER).open_subkey(r"Software\Valve\Steam").ok()?;
        steam.get_value("RunningAppID").ok()
    }

    /// Without `/F`, `taskkill` asks the windows to close. `/T` is left out, because it would also
    /// end a browser that the game opened.
    pub fn stop(root: u32, signal: StopSignal) {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        let mut command = std::process::Command::new("taskkill");
        command.args(["/PID", &root.to_string()]).creation_flags(CREATE_NO_WINDOW);
        if signal == StopSignal::Force {
            command.arg("/F");
        }
        _ = command.output();
    }
}
