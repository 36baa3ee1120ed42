//! The requests and responses that pass between a new process and the open window.
//!
//! The two may be different versions of the app, so the JSON names must not change.

use serde::{Deserialize, Serialize};
use std::ffi::OsString;

/// A request from another process to the open window.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IpcRequest {
    #[serde(rename = "arrive")]
    Open(OpenRequest),
    #[serde(rename = "ask")]
    Query(Query),
}

/// The window's response to an [`IpcRequest`]. The nesting defines its JSON form.
///
/// - `None`: the window is closing.
/// - `Some(Err(message))`: the request failed.
/// - `Some(Ok(None))`: an [`IpcRequest::Open`] succeeded.
/// - `Some(Ok(Some(output)))`: an [`IpcRequest::Query`] succeeded.
pub type IpcResponse = Option<Result<Option<QueryOutput>, String>>;

/// What the user asked to open when starting the app.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct OpenRequest {
    /// Plugin files to offer for installing.
    pub files: Vec<OsString>,
    /// Further folders to load plugins from.
    pub folders: Vec<OsString>,
    pub tab: Option<String>,
    pub location: Option<String>,
}

/// A command that either the open window's host or the command's own host can answer.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Query {
    Inspect { format: Format },
    Why { name: String },
    Call(CallRequest),
    Plugins { json: bool, recheck: bool },
    Trace { json: bool },
    Log { plugin: Option<String>, follow: bool },
    Health,
}

/// The output format of [`Query::Inspect`].
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Text,
    Json,
    Dot,
}

/// A call of a contract's method that the user has entered by hand.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CallRequest {
    /// The contract's id, optionally with its version.
    pub contract: String,
    pub method: String,
    /// The arguments as the user typed them.
    pub arguments: String,
    pub part: Option<String>,
}

/// The text that a command prints, and its exit status.
#[derive(Serialize, Deserialize)]
pub struct QueryOutput {
    pub text: String,
    pub status: u8,
    /// Whether the lines of `stream` follow this response as plain text.
    #[serde(rename = "goes_on")]
    pub has_stream: bool,
    /// Further lines to print as they arrive, such as those of a followed log.
    #[serde(skip)]
    pub stream: Option<Box<dyn Iterator<Item = String> + Send>>,
}

impl QueryOutput {
    /// Adds lines to print after the text, as they arrive.
    pub fn followed_by(self, lines: impl Iterator<Item = String> + Send + 'static) -> Self {
        Self { has_stream: true, stream: Some(Box::new(lines)), ..self }
    }
}

impl From<String> for QueryOutput {
    fn from(text: String) -> Self {
        Self { text, status: 0, has_stream: false, stream: None }
    }
}
