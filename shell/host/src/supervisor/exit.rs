//! Describes how and why a helper process exited.

use std::{fmt, time::Duration};
use tab_sandbox::{Limits, Resource};

/// How a helper process exited.
#[derive(Clone, Debug)]
pub struct ExitInfo {
    /// The cause, for the user. It completes the sentence "it ...".
    pub summary: String,
    /// Why the host killed the helper, if it did.
    pub kill_reason: Option<KillReason>,
    /// Why the helper could not load the library, if it could not.
    pub load_error: Option<String>,
    /// The last lines that the helper printed or logged.
    pub last_lines: Vec<String>,
    /// Whether the host had asked the helper to stop.
    pub expected: bool,
    /// Whether the exit status was 0.
    pub clean: bool,
    /// Whether the user or the system ended the process, so that the plugin is not to blame.
    pub killed_externally: bool,
}

/// Why the host kills a helper. Its `Display` text completes the sentence "it ...".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum KillReason {
    /// It did not send its hello in time.
    LoadTimeout,
    /// It was asked to stop before it had sent its hello.
    StoppedWhileLoading,
    /// The id in its hello differs from the one that the probe found.
    IdChanged,
    /// The manifest in its hello differs from the one that the probe found.
    ManifestChanged,
    /// It sent an invalid message. The text says what was wrong.
    ProtocolError(String),
    /// Too many bytes are waiting for it to read them.
    BacklogFull,
    /// It closed its channel, but did not exit.
    ChannelClosed,
    /// It was still running this long after it was asked to stop.
    ShutdownTimeout(Duration),
    /// The host could not start the threads that read from it.
    ThreadSpawnFailed,
    /// It used more of a resource than these limits allow.
    LimitExceeded(Resource, Limits),
}

impl fmt::Display for KillReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LoadTimeout => f.write_str("hung while loading"),
            Self::StoppedWhileLoading => f.write_str("was stopped while loading"),
            Self::IdChanged => f.write_str("gave another id than when it was checked"),
            Self::ManifestChanged => {
                f.write_str("described itself differently than when it was checked")
            }
            Self::ProtocolError(error) => write!(f, "broke the protocol: {error}"),
            Self::BacklogFull => f.write_str("stopped reading its messages"),
            Self::ChannelClosed => f.write_str("closed its channel to the shell"),
            Self::ShutdownTimeout(timeout) => {
                write!(f, "did not shut down within {} s", timeout.as_secs())
            }
            Self::ThreadSpawnFailed => f.write_str("could not be given a thread"),
            Self::LimitExceeded(resource, limits) => {
                let amount = resource.format(resource.amount_in(*limits));
                let unit = match resource {
                    Resource::Memory => "of memory",
                    Resource::Threads => "threads",
                    Resource::TempFiles => "of temporary files",
                };
                write!(
                    f,
                    "went over its limit of {amount} {unit}, which you can raise under Access on the \
                     Plugins page, or with the command `plugins limit`"
                )
            }
        }
    }
}
