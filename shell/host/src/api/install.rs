//! Installs a plugin once the program has consented.

use super::Error;
use crate::{
    host::{Host, InstallCandidate, install},
    text::plain,
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(super) type AskConsent = Arc<dyn Fn(&ConsentRequest) -> bool + Send + Sync>;

/// A plugin that is about to be installed. Its text is escaped, so it is safe to print.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConsentRequest {
    /// The library or package.
    pub file: PathBuf,
    /// What to call the plugin in a question.
    pub title: String,
    /// The plugin's id, unless it could not be found out without giving the plugin permissions.
    pub id: Option<String>,
    /// Whether it would run in a sandbox that this system enforces.
    pub is_sandboxed: bool,
    /// What it could do and what it would replace, in sentences for the user.
    pub description: Vec<String>,
}

impl ConsentRequest {
    fn new(candidate: &InstallCandidate) -> Self {
        Self {
            file: candidate.library.path.clone(),
            title: plain(&candidate.title()),
            id: candidate.build.as_ref().map(|build| build.id.to_string()),
            is_sandboxed: candidate.access.is_enforced(),
            description: candidate.sentences().iter().map(|line| plain(&line.text)).collect(),
        }
    }
}

/// Returns the id of the installed plugin.
pub(super) fn with_consent(host: &Host, ask: &AskConsent, file: &Path) -> Result<String, Error> {
    let candidate = InstallCandidate::of(host, file).map_err(Error::failed)?;
    if !ask(&ConsentRequest::new(&candidate)) {
        return Err(Error::NoConsent);
    }
    Ok(install::install(host, &candidate).map_err(Error::failed)?.build.id.to_string())
}
