//! Lets a debugger attach to a helper before its plugin runs.

/// Ubuntu and others allow only a process's ancestors to debug it, unless it says otherwise.
pub fn allow_debugger() {
    #[cfg(target_os = "linux")]
    // Without the Yama module there is no such rule, and this fails.
    let _ = rustix::process::set_ptracer(rustix::process::PTracer::Any);
}

/// Where the system does not tell whether one is attached, it returns at once.
pub fn await_debugger() {
    let is_alone = |status: String| status.lines().any(|line| line == "TracerPid:\t0");
    while std::fs::read_to_string("/proc/self/status").is_ok_and(is_alone) {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}
