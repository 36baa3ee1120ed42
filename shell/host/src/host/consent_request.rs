//! The question that goes to a program which asks for consent itself.

use std::{path::PathBuf, sync::Arc};

/// The hosting program's own way of asking for consent.
pub type AskConsent = Arc<dyn Fn(&ConsentRequest) -> bool + Send + Sync>;

/// A plugin that is about to be installed. Its text is escaped, so it is safe to print.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConsentRequest {
    /// The library or package.
    pub file: PathBuf,
    /// What to call the plugin in a question.
    pub title: String,
    /// The plugin's id, unless it could not be found out without giving the plugin permissions.
    /// If the id then turns out to matter, consent is asked a second time.
    pub id: Option<String>,
    /// Whether it would run in a sandbox that this system enforces.
    pub is_sandboxed: bool,
    /// Lines for the user: who made it, what it could do, and what it would replace.
    pub description: Vec<String>,
}
