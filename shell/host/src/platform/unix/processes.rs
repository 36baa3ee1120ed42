//! What `/proc` tells. Where there is none, nothing is known.

/// The proportional set size of a process, where the system tells it.
pub fn memory_of(pid: u32) -> Option<u64> {
    let rollup = std::fs::read_to_string(format!("/proc/{pid}/smaps_rollup")).ok()?;
    let line = rollup.lines().find_map(|line| line.strip_prefix("Pss:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

/// The processor time that a process has used, where the system tells it.
pub fn processor_time_of(pid: u32) -> Option<std::time::Duration> {
    // Linux reports in ticks of this length, whatever its own clock does.
    const TICK_MS: u64 = 10;
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let user_and_system = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    let ticks: u64 = user_and_system.map(|ticks| ticks.parse::<u64>().ok()).sum::<Option<_>>()?;
    Some(std::time::Duration::from_millis(ticks * TICK_MS))
}

/// The distribution and the kernel, where the system tells them.
pub fn system_name() -> Option<String> {
    let kernel = std::fs::read_to_string("/proc/sys/kernel/osrelease").ok()?;
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let name = release.lines().find_map(|line| line.strip_prefix("PRETTY_NAME="));
    Some(format!("{}, kernel {}", name.unwrap_or("Linux").trim_matches('"'), kernel.trim()))
}

pub(in crate::platform) fn lacks_debugger() -> bool {
    let is_alone = |status: String| status.lines().any(|line| line == "TracerPid:\t0");
    std::fs::read_to_string("/proc/self/status").is_ok_and(is_alone)
}
