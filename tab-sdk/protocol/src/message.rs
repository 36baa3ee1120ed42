//! The messages. Each is a JSON object with one key, which names it.

pub use crate::shared_types::StateValues;
use crate::{frame::Frame, input::Input, manifest::Manifest, serde_helpers::is_default};
use serde::{Deserialize, Serialize};
use serde_json::{Map, value::RawValue};
use std::{fmt, time::Duration};
use tab_compose::{ContractId, ExportDef, ImportDef};

/// The timeout of a call that does not specify one.
pub const DEFAULT_CALL_TIMEOUT: Duration = Duration::from_secs(10);
/// The longest timeout that a call can have.
pub const MAX_CALL_TIMEOUT: Duration = Duration::from_secs(7 * 24 * 3600);

/// A message between the shell and a plugin. A request has an `id`, which its [`Reply`] repeats.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Message {
    // From the shell.
    Create {
        id: u64,
        instance: u64,
        part: String,
        #[serde(default, skip_serializing_if = "Map::is_empty")]
        state: StateValues,
    },
    Drop {
        instance: u64,
    },
    Draw {
        instance: u64,
        input: Box<Input>,
    },
    Changed {},
    Shutdown {},

    // From the plugin.
    Hello(Box<Manifest>),
    Query {
        id: u64,
        import: ImportDef,
    },
    Resolve {
        id: u64,
        import: ImportDef,
        part: String,
    },
    Release {
        instance: u64,
    },
    Frame(Box<Frame>),
    Repaint {
        instance: u64,
        #[serde(default)]
        after_ms: u64,
    },
    State {
        instance: u64,
        values: StateValues,
        /// The names of saved values that the part could not restore.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        unfit: Vec<String>,
    },
    Fault {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        instance: Option<u64>,
        fault: Fault,
    },
    /// Comes just before the reply to a call that has a `span`.
    Timing {
        span: u64,
        queued_us: u64,
        served_us: u64,
    },

    // From either.
    Call(Call),
    Event(Event),
    Reply(Reply),
}

impl Message {
    pub(crate) const NAMES: [&str; 17] = [
        "create", "drop", "draw", "changed", "shutdown", "hello", "query", "resolve", "release",
        "frame", "repaint", "state", "fault", "timing", "call", "event", "reply",
    ];
}

/// A request to call a method of an instance.
#[derive(Debug, Serialize, Deserialize)]
pub struct Call {
    pub id: u64,
    pub instance: u64,
    pub contract: ContractId,
    pub method: String,
    pub args: Box<RawValue>,
    /// The call's timeout.
    #[serde(default, skip_serializing_if = "is_default")]
    pub deadline_ms: Option<u64>,
    /// The id that the shell gives this call while it traces calls.
    #[serde(default, skip_serializing_if = "is_default")]
    pub span: Option<u64>,
    /// The `span` of the call that the plugin was serving when it made this one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub parent: Option<u64>,
}

impl Call {
    /// How long the call may take.
    pub fn timeout(&self) -> Duration {
        self.deadline_ms.map_or(DEFAULT_CALL_TIMEOUT, Duration::from_millis).min(MAX_CALL_TIMEOUT)
    }
}

/// An event that an instance has emitted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Event {
    pub instance: u64,
    pub contract: ContractId,
    pub name: String,
    pub payload: Box<RawValue>,
}

/// The result of a request, still as JSON.
pub type Outcome = Result<Box<RawValue>, Fault>;

/// The response to the request with the same `id`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Reply {
    pub id: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ok: Option<Box<RawValue>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    error: Option<Fault>,
}

impl Reply {
    pub fn to(id: u64, outcome: Outcome) -> Message {
        Message::Reply(match outcome {
            Ok(value) => Self { id, ok: Some(value), error: None },
            Err(error) => Self { id, ok: None, error: Some(error) },
        })
    }

    pub fn into_outcome(self) -> Outcome {
        match self.error {
            Some(error) => Err(error),
            None => Ok(self.ok.unwrap_or_default()),
        }
    }
}

/// An export that matches a `query`. The reply is a list of these.
#[derive(Debug, Serialize, Deserialize)]
pub struct MatchingExport {
    pub part: String,
    pub generation: u64,
    pub shared: bool,
    pub export: ExportDef,
}

/// The reply to `resolve`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Resolved {
    pub instance: u64,
}

/// The kinds of failure that a caller can tell apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// The provider has no such method: it was built against an older form of the contract.
    Unsupported,
    /// The call timed out. It may still take effect.
    Timeout,
    /// The provider has crashed, or has been stopped or replaced.
    Unavailable,
    /// The provider panicked.
    Panicked,
    /// The arguments or the result do not match the contract, or are too large.
    Malformed,
    /// The provider returned an error.
    #[default]
    #[serde(other)]
    Failed,
}

/// An error as it is sent between processes. The protocol calls this a fault.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fault {
    pub kind: FaultKind,
    pub message: String,
    /// The location of a panic, as `file:line:column`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<String>,
}

impl Fault {
    pub fn new(kind: FaultKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), location: None }
    }

    pub fn timeout(what: impl fmt::Display, timeout: Duration) -> Self {
        let seconds = timeout.as_secs_f32();
        Self::new(FaultKind::Timeout, format!("{what} gave no answer within {seconds} s"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.kind == FaultKind::Panicked {
            f.write_str("panicked: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(location) = &self.location {
            write!(f, " (at {location})")?;
        }
        Ok(())
    }
}
