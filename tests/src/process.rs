//! The processes that a test starts.

use crate::wait::{TIMEOUT, eventually};
use std::{
    io::{BufRead as _, BufReader},
    process::{Child, Command, ExitStatus},
    sync::mpsc,
};

/// The exit status and output of a finished process.
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Asserts that the process succeeded, and returns its standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// A process that is killed when this is dropped.
pub struct Running(pub Child);

impl Running {
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        eventually("the process to exit", || self.0.try_wait().unwrap())
    }

    /// Waits for the first line of the standard output, which must be piped.
    #[track_caller]
    pub fn first_line(&mut self) -> String {
        let stdout = BufReader::new(self.0.stdout.take().unwrap());
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(stdout.lines().next()));
        let line = receiver.recv_timeout(TIMEOUT).expect("the process prints in time");
        line.expect("the process prints before it exits").unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
