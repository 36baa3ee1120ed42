//! Lets a debugger attach to a helper before its plugin runs.

#[cfg(unix)]
use super::unix::lacks_debugger;
#[cfg(windows)]
use super::windows::lacks_debugger;

/// Allows any of the user's processes to debug this one. By default, Ubuntu and some other systems
/// allow only its ancestors to.
pub fn allow_debugger() {
    #[cfg(target_os = "linux")]
    // This fails if the kernel lacks the Yama module, but then there is no restriction to lift.
    let _ = rustix::process::set_ptracer(rustix::process::PTracer::Any);
}

/// Waits until a debugger is attached. Returns at once if the system cannot report that.
pub fn await_debugger() {
    while lacks_debugger() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}

/// Tells the user how to attach a debugger to the process on this system.
pub fn debugger_advice(pid: u32) -> String {
    match std::env::consts::OS {
        "windows" => format!("attach to process {pid}"),
        "macos" => format!("lldb -p {pid}"),
        _ => format!("gdb -p {pid}"),
    }
}
