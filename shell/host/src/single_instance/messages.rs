//! What a visitor can ask. The two ends may be different versions.

use serde::{Deserialize, Serialize};
use std::ffi::OsString;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IpcRequest {
    Arrive(OpenRequest),
    Ask(Query),
}

/// What a start of the app was asked for.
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

/// A command that any host can answer, be it the window's or the command's own.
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

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Text,
    Json,
    Dot,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CallRequest {
    /// An id, perhaps with its version.
    pub contract: String,
    pub method: String,
    /// As the user typed them.
    pub arguments: String,
    pub part: Option<String>,
}

/// What the command is to print, and to exit with.
#[derive(Serialize, Deserialize)]
pub struct QueryOutput {
    pub text: String,
    pub status: u8,
    /// Whether there is `more`, which is sent as plain text after the answer.
    pub goes_on: bool,
    #[serde(skip)]
    pub more: Option<Box<dyn Iterator<Item = String> + Send>>,
}

impl QueryOutput {
    pub fn followed_by(self, lines: impl Iterator<Item = String> + Send + 'static) -> Self {
        Self { goes_on: true, more: Some(Box::new(lines)), ..self }
    }
}

impl From<String> for QueryOutput {
    fn from(text: String) -> Self {
        Self { text, status: 0, goes_on: false, more: None }
    }
}
