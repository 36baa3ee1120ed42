//! Waits for the processes that a game's start script leaves running when it exits.

use std::process::Command;

/// Every process that descends from one command.
pub struct ProcessTree {
    /// The value of an environment variable that identifies descendants, even after they leave the
    /// process group.
    marker: String,
}

impl ProcessTree {
    const VARIABLE: &str = "TABSHELL_PLAY";

    pub fn new() -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self { marker: format!("{}-{}", std::process::id(), now.as_nanos()) }
    }

    /// Makes `command` the root of the tree. The command must also lead its own process group.
    pub fn set_root(&self, command: &mut Command) {
        command.env(Self::VARIABLE, &self.marker);
    }

    /// Blocks until every process in the tree has exited. Call it after waiting for the root
    /// process, whose id is `root`.
    pub fn wait_for_all(&self, root: u32) {
        #[cfg(target_os = "linux")]
        linux::wait_for_all(root, &format!("{}={}", Self::VARIABLE, self.marker));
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

    /// Programs that a game may start, but that are not part of it and keep running afterwards.
    /// These are the kernel's process names, which have at most 15 characters.
    const UNRELATED_PROGRAMS: [&str; 11] = [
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

    pub fn wait_for_all(root: u32, marker: &str) {
        let find = || find_remaining(root, marker);
        // A listing of `/proc` misses a process that forks and exits meanwhile, so look twice.
        let look_again = || {
            std::thread::sleep(Duration::from_millis(50));
            find()
        };
        while let Some(id) = find().or_else(look_again) {
            let handle = Pid::from_raw(id.cast_signed())
                .and_then(|id| pidfd_open(id, PidfdFlags::empty()).ok());
            // A script may `exec` an unrelated program and never exit, so check again after a
            // timeout.
            let timeout = rustix::event::Timespec { tv_sec: 10, tv_nsec: 0 };
            let waited = handle.is_some_and(|handle| {
                poll(&mut [PollFd::new(&handle, PollFlags::IN)], Some(&timeout)).is_ok()
            });
            if !waited {
                std::thread::sleep(Duration::from_millis(500));
            }
        }
    }

    fn find_remaining(root: u32, marker: &str) -> Option<u32> {
        let folders = std::fs::read_dir("/proc").ok()?.flatten();
        let ids = folders.filter_map(|folder| folder.file_name().to_str()?.parse().ok());
        let all: HashMap<u32, Process> =
            ids.filter_map(|id| Some((id, read_process(id)?))).collect();
        let is_in_tree = |id: u32| {
            all.get(&id).is_some_and(|process| process.group == root || has_marker(id, marker))
        };
        let is_unrelated = |id: u32| {
            let ancestors =
                std::iter::successors(Some(id), |id| Some(all.get(id)?.parent)).take(all.len());
            ancestors
                .take_while(|&id| is_in_tree(id))
                .any(|id| UNRELATED_PROGRAMS.contains(&&*all[&id].name))
        };
        all.keys().copied().find(|&id| is_in_tree(id) && !is_unrelated(id))
    }

    /// Reads a running process. Returns `None` if it has exited, even if it is still a zombie.
    fn read_process(id: u32) -> Option<Process> {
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

    fn has_marker(id: u32, marker: &str) -> bool {
        std::fs::read(format!("/proc/{id}/environ")).is_ok_and(|variables| {
            variables.split(|&byte| byte == 0).any(|each| each == marker.as_bytes())
        })
    }
}
