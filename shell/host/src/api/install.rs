//! Installs a plugin once the program has consented.

use super::Error;
use crate::host::{Host, InstallCandidate, NextStep, install};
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
    /// If the id then turns out to matter, consent is asked a second time.
    pub id: Option<String>,
    /// Whether it would run in a sandbox that this system enforces.
    pub is_sandboxed: bool,
    /// Lines for the user: who made it, what it could do, and what it would replace.
    pub description: Vec<String>,
}

impl ConsentRequest {
    fn new(host: &Host, candidate: &InstallCandidate) -> Self {
        let consent = candidate.consent(host);
        Self {
            file: candidate.library.path.clone(),
            title: consent.title(),
            id: candidate.build.as_ref().map(|build| build.id.to_string()),
            is_sandboxed: candidate.access.is_enforced(),
            description: consent.lines(),
        }
    }
}

/// Returns the id of the installed plugin.
pub(super) fn with_consent(host: &Host, ask: &AskConsent, file: &Path) -> Result<String, Error> {
    let mut candidate = InstallCandidate::of(host, file).map_err(Error::failed)?;
    let confirm = |candidate: &InstallCandidate| {
        if ask(&ConsentRequest::new(host, candidate)) { Ok(()) } else { Err(Error::NoConsent) }
    };
    confirm(&candidate)?;
    if candidate.identify(host).map_err(Error::failed)? == NextStep::AskAgain {
        confirm(&candidate)?;
    }
    Ok(install::install(host, &candidate).map_err(Error::failed)?.build.id.to_string())
}
