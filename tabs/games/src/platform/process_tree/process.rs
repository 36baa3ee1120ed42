//! Reads processes from Linux's `/proc`.

use std::path::PathBuf;
use std::time::Duration;

/// The unit of a process's start time, which Linux fixes at a hundredth of a second.
const TICK_MILLIS: u64 = 10;

/// Identifies a process even after its number has been reused. Parents sort before their children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId {
    /// The [`uptime`] at which it started.
    pub started: Duration,
    pub number: u32,
}

pub struct Process {
    pub id: ProcessId,
    /// The kernel's name for it, which has at most 15 bytes.
    pub name: String,
    pub parent: u32,
    pub group: u32,
}

/// The time since the system started, rounded down as start times are.
pub fn uptime() -> Duration {
    let text = std::fs::read_to_string("/proc/uptime").unwrap_or_default();
    let ticks = text.split(' ').next().and_then(|seconds| seconds.replace('.', "").parse().ok());
    Duration::from_millis(ticks.unwrap_or(0_u64) * TICK_MILLIS)
}

/// Every running process, oldest first.
pub fn all_processes() -> Vec<Process> {
    let folders = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let numbers = folders.filter_map(|folder| folder.file_name().to_str()?.parse().ok());
    let mut all: Vec<_> = numbers.filter_map(Process::read).collect();
    all.sort_by_key(|process| process.id);
    all
}

impl Process {
    /// `None` if the process has exited, even if it is still a zombie.
    pub fn read(number: u32) -> Option<Self> {
        let stat = std::fs::read(format!("/proc/{number}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let (name, rest) = stat.split_once('(')?.1.rsplit_once(')')?;
        let fields: Vec<_> = rest.split_whitespace().collect();
        let [state, parent, group, ..] = fields[..] else { return None };
        // A process whose first thread has ended also looks like a zombie.
        if matches!(state, "Z" | "X") && *fields.get(17)? == "1" {
            return None;
        }
        let ticks: u64 = fields.get(19)?.parse().ok()?;
        Some(Self {
            id: ProcessId { started: Duration::from_millis(ticks * TICK_MILLIS), number },
            name: name.into(),
            parent: parent.parse().ok()?,
            group: group.parse().ok()?,
        })
    }

    /// The command line, starting with the program.
    pub fn arguments(&self) -> Vec<String> {
        self.list("cmdline")
    }

    /// The environment, as `NAME=value`.
    pub fn variables(&self) -> Vec<String> {
        self.list("environ")
    }

    /// The executable, and each file on the command line, such as an interpreter's script.
    pub fn files(&self, arguments: &[String]) -> Vec<PathBuf> {
        let link = |name| std::fs::read_link(format!("/proc/{}/{name}", self.id.number));
        let folder = link("cwd").unwrap_or_default();
        let paths = arguments.iter().skip(1).map(|argument| folder.join(argument));
        let files = paths.filter_map(|path| path.canonicalize().ok()).filter(|path| path.is_file());
        link("exe").into_iter().chain(files).collect()
    }

    fn list(&self, name: &str) -> Vec<String> {
        let bytes = std::fs::read(format!("/proc/{}/{name}", self.id.number)).unwrap_or_default();
        String::from_utf8_lossy(&bytes).split_terminator('\0').map(String::from).collect()
    }
}
