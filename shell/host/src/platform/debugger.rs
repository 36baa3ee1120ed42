//! Lets a debugger attach to a helper before its plugin runs.

/// Ubuntu and others allow only a process's ancestors to debug it, unless it says otherwise.
pub fn allow_debugger() {
    #[cfg(target_os = "linux")]
    // Without the Yama module there is no such rule, and this fails.
    let _ = rustix::process::set_ptracer(rustix::process::PTracer::Any);
}

/// Where the system does not tell whether one is attached, it returns at once.
pub fn await_debugger() {
    while super::lacks_debugger() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}

/// How to attach one.
pub fn debugger_advice(pid: u32) -> String {
    match std::env::consts::OS {
        "windows" => format!("attach to process {pid}"),
        "macos" => format!("lldb -p {pid}"),
        _ => format!("gdb -p {pid}"),
    }
}
