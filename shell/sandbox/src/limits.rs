//! How much of the machine a sandboxed process may use.

use serde::{Deserialize, Serialize};

const GIB: u64 = 1 << 30;

/// The most that a sandboxed process may use of each resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// Bytes of memory, including shared mappings, memory files and what is swapped out.
    pub memory: u64,
    /// Threads that exist at the same time.
    pub threads: u64,
    /// Bytes of temporary files.
    pub temp_files: u64,
}

impl Default for Limits {
    /// 4 GiB of memory or half of the machine's, 1,024 threads, and 2 GiB of temporary files.
    fn default() -> Self {
        Self { memory: (4 * GIB).min(machine_memory() / 2), threads: 1024, temp_files: 2 * GIB }
    }
}

#[cfg(target_os = "linux")]
fn machine_memory() -> u64 {
    let info = rustix::system::sysinfo();
    info.totalram as u64 * u64::from(info.mem_unit)
}

#[cfg(not(target_os = "linux"))]
fn machine_memory() -> u64 {
    u64::MAX
}
