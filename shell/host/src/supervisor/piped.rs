//! A helper that runs no plugin, and streams the result of one task to the host.

use crate::platform;
use parking_lot::Mutex;
use std::{
    io::{self, Read},
    process::{Child, ChildStderr, Command, Stdio},
    sync::Arc,
    thread::{self, JoinHandle},
};
use tab_sandbox::{Event, Sandbox};

/// The process. Dropping this kills it. On Linux it also ends with the thread that started it.
pub struct PipedHelper {
    child: Arc<Mutex<Child>>,
    sandbox_monitor: Option<JoinHandle<()>>,
}

/// What a [`PipedHelper`] writes. Both streams end when it exits.
pub struct Pipes {
    pub output: Box<dyn Read + Send>,
    pub stderr: ChildStderr,
}

impl PipedHelper {
    pub(super) fn spawn(
        mut command: Command,
        sandbox: Option<Sandbox>,
    ) -> io::Result<(Self, Pipes)> {
        let (to_helper, from_helper) = platform::channel(&mut command)?;
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        // The command holds the helper's ends of the channel, which must not stay open here.
        drop(command);
        let pid = child.id();
        let stderr = child.stderr.take().expect("it is piped");
        let mut helper = Self { child: Arc::new(Mutex::new(child)), sandbox_monitor: None };
        if let Some(sandbox) = sandbox {
            let child = helper.child.clone();
            let on_event = move |event| {
                if let Event::LimitExceeded(_) = event {
                    let _ = child.lock().kill();
                }
            };
            let monitor = move || tab_sandbox::monitor(&sandbox, pid, to_helper, on_event);
            helper.sandbox_monitor = Some(thread::Builder::new().spawn(monitor)?);
        }
        Ok((helper, Pipes { output: Box::new(from_helper), stderr }))
    }
}

impl Drop for PipedHelper {
    fn drop(&mut self) {
        // It has usually exited already.
        let _ = self.child.lock().kill();
        // The monitor uses the process id, which reaping frees for reuse.
        if let Some(monitor) = self.sandbox_monitor.take() {
            let _ = monitor.join();
        }
        let _ = self.child.lock().wait();
    }
}
