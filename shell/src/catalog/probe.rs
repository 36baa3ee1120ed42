//! Starts helpers for libraries, and asks them what a library is.

use super::{
    Build, Library, Verdict,
    copies::{Copies, Lease},
    verdicts::digest_of_builtin,
};
use crate::{
    ids::{Digest, LibraryId, PluginId},
    loader::{Findings, Orders},
    runner::{Ending, Helper, Runner},
};
use std::{path::PathBuf, sync::Arc, time::Duration};

const LOAD_DEADLINE: Duration = Duration::from_secs(5);

/// A helper that has its library's copy to itself, and has not been admitted.
pub struct Loaded {
    pub helper: Arc<Helper>,
    pub lease: Option<Lease>,
}

pub struct Probe {
    pub digest: Digest,
    pub verdict: Verdict,
    /// The helper of a usable library. Whoever takes the probe must stop it or admit it.
    pub loaded: Option<Loaded>,
}

pub struct Prober {
    runner: Arc<Runner>,
    pub(super) copies: Copies,
}

impl Prober {
    pub fn new(runner: Arc<Runner>, copies: PathBuf) -> Self {
        Self { runner, copies: Copies::new(copies) }
    }

    /// Starts a build that has been probed.
    pub fn load(&self, library: &Library, build: &Build) -> Result<Loaded, String> {
        let lease = match library.id {
            LibraryId::File(_) => Some(self.copies.lease(library, build.digest)?),
            LibraryId::BuiltIn(_) => None,
        };
        self.start(library, lease, &build.findings)
    }

    /// Contents of which there is a `known` verdict are not run again. The error is the reason why
    /// the file cannot be read.
    pub fn probe(
        &self,
        library: &Library,
        known: impl FnOnce(Digest) -> Option<Verdict>,
    ) -> Result<Probe, String> {
        let (digest, lease) = match library.id {
            LibraryId::BuiltIn(name) => (digest_of_builtin(name, library.stamp), None),
            LibraryId::File(_) => {
                let lease = self.copies.take(library)?;
                (lease.source.digest, Some(lease))
            }
        };
        let judged = known(digest).map_or_else(|| self.judge(library, digest, lease), Err);
        Ok(match judged {
            Ok((build, loaded)) => {
                Probe { digest, verdict: Verdict::Usable(Arc::new(build)), loaded: Some(loaded) }
            }
            Err(verdict) => Probe { digest, verdict, loaded: None },
        })
    }

    fn judge(
        &self,
        library: &Library,
        digest: Digest,
        lease: Option<Lease>,
    ) -> Result<(Build, Loaded), Verdict> {
        let findings = lease.as_ref().map(|lease| self.inspect(lease)).transpose();
        let findings = findings.map_err(Verdict::passing_refusal)?.unwrap_or_default();
        let loaded = self.start(library, lease, &findings).map_err(Verdict::passing_refusal)?;
        let Some(hello) = loaded.helper.await_hello(LOAD_DEADLINE) else {
            loaded.helper.kill("hung while loading");
            let seconds = LOAD_DEADLINE.as_secs();
            let reason =
                format!("it hung while loading, and timed out after {seconds} s; tell its author");
            return Err(Verdict::Refused { reason, lasting: true });
        };
        let manifest = hello.map_err(refusal)?.manifest;
        match manifest.check().and_then(|()| PluginId::new(&manifest.id)) {
            Ok(id) => Ok((Build { id, digest, manifest, findings }, loaded)),
            Err(reason) => {
                loaded.helper.stop();
                Err(Verdict::passing_refusal(format!("its manifest is wrong: {reason}")))
            }
        }
    }

    fn inspect(&self, lease: &Lease) -> Result<Findings, String> {
        let answer = self.runner.errand(&Orders::Inspect(lease.source.clone()));
        answer.map_err(|error| format!("the helper process that checks it failed: {error}"))?
    }

    fn start(
        &self,
        library: &Library,
        lease: Option<Lease>,
        findings: &Findings,
    ) -> Result<Loaded, String> {
        let orders = match &lease {
            Some(lease) => {
                Orders::Load { source: lease.source.clone(), symbol: findings.symbol.clone() }
            }
            None => Orders::BuiltIn { name: library.label() },
        };
        let helper = self.runner.start(&library.label(), &orders);
        Ok(Loaded { helper: helper.map_err(|error| error.to_string())?, lease })
    }
}

fn refusal(ending: Ending) -> Verdict {
    if let Some(reason) = ending.refusal {
        return Verdict::passing_refusal(reason);
    }
    let said = ending.last_lines.last().map(|line| format!(", after saying {line:?}"));
    let (summary, said) = (ending.summary, said.unwrap_or_default());
    let reason = format!("it crashed while loading: it {summary}{said}; tell its author");
    Verdict::Refused { reason, lasting: !ending.expected && !ending.imposed }
}
