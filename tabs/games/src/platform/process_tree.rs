//! Waiting for the processes that a starter leaves running when it exits.

use std::process::Command;

/// Every process that descends from one command.
pub struct ProcessTree {
    /// A variable that descendants inherit even when they leave the process group.
    mark: String,
}

impl ProcessTree {
    const VARIABLE: &str = "TABSHELL_PLAY";

    pub fn new() -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self { mark: format!("{}-{}", std::process::id(), now.as_nanos()) }
    }

    /// Makes `command` the root. It must also lead a process group of its own.
    pub fn plant(&self, command: &mut Command) {
        command.env(Self::VARIABLE, &self.mark);
    }

    /// Blocks until none is left. Call it once the root, with the id `root`, has been waited for.
    pub fn outlast(&self, root: u32) {
        #[cfg(target_os = "linux")]
        linux::outlast(root, &format!("{}={}", Self::VARIABLE, self.mark));
        #[cfg(all(unix, not(target_os = "linux")))]
        while rustix::process::Pid::from_raw(root.cast_signed())
            .is_some_and(|group| rustix::process::test_kill_process_group(group).is_ok())
        {
            std::thread::sleep(std::time::Duration::from_secs(1));
        }
        #[cfg(not(unix))]
        let _ = root;
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::process::{Pid, PidfdFlags, pidfd_open};
    use std::collections::HashMap;
    use std::time::Duration;

    /// What a game may start that then lives on by itself, as the kernel names it (15 letters).
    const BYSTANDERS: [&str; 11] = [
        "steam",
        "steam.sh",
        "dbus-daemon",
        "dbus-launch",
        "pulseaudio",
        "firefox",
        "firefox-bin",
        "firefox-esr",
        "chrome",
        "chromium",
        "brave",
    ];

    struct Process {
        name: String,
        parent: u32,
        group: u32,
    }

    pub fn outlast(root: u32, mark: &str) {
        let find = || survivor(root, mark);
        // A listing misses a process that forks and exits while it is being made, so look twice.
        let look_again = || {
            std::thread::sleep(Duration::from_millis(50));
            find()
        };
        while let Some(id) = find().or_else(look_again) {
            let handle = Pid::from_raw(id.cast_signed())
                .and_then(|id| pidfd_open(id, PidfdFlags::empty()).ok());
            // A script that turns into a bystander never exits, so check on it now and then.
            let patience = rustix::event::Timespec { tv_sec: 10, tv_nsec: 0 };
            let waited = handle.is_some_and(|handle| {
                poll(&mut [PollFd::new(&handle, PollFlags::IN)], Some(&patience)).is_ok()
            });
            if !waited {
                std::thread::sleep(Duration::from_millis(500));
            }
        }
    }

    fn survivor(root: u32, mark: &str) -> Option<u32> {
        let folders = std::fs::read_dir("/proc").ok()?.flatten();
        let ids = folders.filter_map(|folder| folder.file_name().to_str()?.parse().ok());
        let all: HashMap<u32, Process> = ids.filter_map(|id| Some((id, living(id)?))).collect();
        let is_ours = |id: u32| {
            all.get(&id).is_some_and(|process| process.group == root || has_mark(id, mark))
        };
        let is_bystander = |id: u32| {
            let line =
                std::iter::successors(Some(id), |id| Some(all.get(id)?.parent)).take(all.len());
            line.take_while(|&id| is_ours(id)).any(|id| BYSTANDERS.contains(&&*all[&id].name))
        };
        all.keys().copied().find(|&id| is_ours(id) && !is_bystander(id))
    }

    /// `None` for one that has ended, even if nobody has collected it yet.
    fn living(id: u32) -> Option<Process> {
        let stat = std::fs::read(format!("/proc/{id}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let (name, rest) = stat.split_once('(')?.1.rsplit_once(')')?;
        let mut fields = rest.split_whitespace();
        fields.next().filter(|state| !matches!(*state, "Z" | "X"))?;
        Some(Process {
            name: name.into(),
            parent: fields.next()?.parse().ok()?,
            group: fields.next()?.parse().ok()?,
        })
    }

    fn has_mark(id: u32, mark: &str) -> bool {
        std::fs::read(format!("/proc/{id}/environ")).is_ok_and(|variables| {
            variables.split(|&byte| byte == 0).any(|each| each == mark.as_bytes())
        })
    }
}
