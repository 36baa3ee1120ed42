//! Asks helpers what a library is.

use super::{
    Build, Launcher, Library, Loaded, ProbeResult,
    library_cache::{Lease, LibraryCache},
    probe_cache::digest_of_builtin,
};
use crate::{
    ids::{Digest, LibraryId, PluginId},
    loader::{Builtin, HelperArgs, HelperTask, LibraryInfo},
    permissions::{Access, Permissions},
    supervisor::ExitInfo,
};
use std::{path::PathBuf, sync::Arc, time::Duration};

const LOAD_DEADLINE: Duration = Duration::from_secs(5);

/// A library's contents, none of which has run.
pub struct Sample {
    pub digest: Digest,
    lease: Option<Lease>,
}

pub struct Prober {
    launcher: Arc<Launcher>,
    builtins: &'static [Builtin],
    pub(super) copies: LibraryCache,
}

impl Prober {
    pub fn new(launcher: Arc<Launcher>, builtins: &'static [Builtin], copies: PathBuf) -> Self {
        Self { launcher, builtins, copies: LibraryCache::new(copies) }
    }

    /// Starts a build that has been probed.
    pub fn load(&self, library: &Library, build: &Build, access: Access) -> Result<Loaded, String> {
        let lease = match library.id {
            LibraryId::File(_) => Some(self.copies.lease(library, build.digest)?),
            LibraryId::BuiltIn(_) => None,
        };
        let loaded =
            self.launcher.start(library, lease, &build.info, access, Some(build.id.clone()));
        loaded.map_err(|error| error.to_string())
    }

    /// The error is the reason why the file cannot be read.
    pub fn sample(&self, library: &Library) -> Result<Sample, String> {
        if let LibraryId::BuiltIn(name) = library.id {
            return Ok(Sample { digest: digest_of_builtin(name, library.stamp), lease: None });
        }
        let lease = self.copies.take(library)?;
        Ok(Sample { digest: lease.source.digest, lease: Some(lease) })
    }

    /// Finds out what can be without running it. The error is the reason for a refusal.
    pub fn inspect(&self, library: &Library, sample: &Sample) -> Result<LibraryInfo, String> {
        let Some(lease) = &sample.lease else {
            let builtin =
                self.builtins.iter().find(|builtin| library.id == LibraryId::BuiltIn(builtin.name));
            let declared =
                builtin.map(|builtin| Permissions::parse(builtin.permissions.as_bytes()));
            return Ok(LibraryInfo { declared: declared.transpose()?, ..LibraryInfo::default() });
        };
        let answer = self
            .launcher
            .supervisor
            .errand(HelperArgs { job: HelperTask::Inspect(lease.source.clone()), sandbox: None });
        answer.map_err(|error| format!("the helper process that checks it failed: {error}"))?
    }

    /// Runs it with `access` as far as its hello. Whoever gets the helper must stop it or admit it.
    /// `expected` is the id that the file's last build had. The error is a refusal.
    pub fn greet(
        &self,
        library: &Library,
        Sample { digest, lease }: Sample,
        info: LibraryInfo,
        access: Access,
        expected: Option<PluginId>,
    ) -> Result<(Arc<Build>, Loaded), ProbeResult> {
        let loaded = self.launcher.start(library, lease, &info, access, expected);
        let loaded = loaded.map_err(ProbeResult::passing_refusal)?;
        let Some(hello) = loaded.helper.await_hello(LOAD_DEADLINE) else {
            loaded.helper.kill("hung while loading");
            let seconds = LOAD_DEADLINE.as_secs();
            let reason =
                format!("it hung while loading, and timed out after {seconds} s; tell its author");
            return Err(ProbeResult::Refused { reason, lasting: true });
        };
        let manifest = hello.map_err(refusal)?.manifest;
        match manifest.check().and_then(|()| PluginId::new(&manifest.id)) {
            Ok(id) => Ok((Arc::new(Build { id, digest, manifest, info }), loaded)),
            Err(reason) => {
                loaded.helper.stop();
                Err(ProbeResult::passing_refusal(format!("its manifest is wrong: {reason}")))
            }
        }
    }
}

fn refusal(ending: ExitInfo) -> ProbeResult {
    if let Some(reason) = ending.refusal {
        return ProbeResult::passing_refusal(reason);
    }
    let said = ending.last_lines.last().map(|line| format!(", after saying {line:?}"));
    let (summary, said) = (ending.summary, said.unwrap_or_default());
    let reason = format!("it crashed while loading: it {summary}{said}; tell its author");
    ProbeResult::Refused { reason, lasting: !ending.expected && !ending.imposed }
}
