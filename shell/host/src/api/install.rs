//! Installs a plugin once the program has consented.

use super::Error;
use crate::host::{AskConsent, ConsentRequest, Host, InstallCandidate, NextStep, install};
use std::path::Path;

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
