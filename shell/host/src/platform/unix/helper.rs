//! The setup that a helper process does before it loads a plugin.

use super::signals;
use std::{fs::File, io, os::fd::AsFd as _};

/// Ties this process's lifetime to the shell, whose id is `parent`. A helper calls it first.
pub fn become_helper(parent: u32) -> io::Result<()> {
    end_with_parent(parent)?;
    signals::leave_time_for_shutdown();
    // A process that is started through a file descriptor is otherwise named after its number.
    #[cfg(target_os = "linux")]
    if let Some(program) = std::env::args_os().next() {
        let name = std::path::Path::new(&program).file_name().unwrap_or_default();
        rustix::thread::set_name(&std::ffi::CString::new(name.as_encoded_bytes())?)?;
    }
    Ok(())
}

/// Takes over standard input and output for the protocol, and returns them in that order. What the
/// plugin prints then goes to its log. Programs that the plugin starts inherit neither stream.
pub fn take_channel() -> io::Result<(File, File)> {
    let input = io::stdin().as_fd().try_clone_to_owned()?;
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok((input.into(), output.into()))
}

/// Ends this helper when the shell ends, even if the plugin is stuck or the shell was killed.
fn end_with_parent(parent: u32) -> io::Result<()> {
    let end_if_orphaned = move || {
        if std::os::unix::process::parent_id() != parent {
            std::process::exit(1);
        }
    };
    // Linux sends this signal when the thread that started the helper ends, not its process. So
    // the shell keeps that thread alive.
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    #[cfg(not(target_os = "linux"))]
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(std::time::Duration::from_secs(2));
            end_if_orphaned();
        }
    });
    // The shell may have ended already.
    end_if_orphaned();
    Ok(())
}
