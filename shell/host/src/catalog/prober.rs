//! Identifies a library by inspecting and loading it in helper processes.

use super::{
    Build, HelperStarter, Library, ProbeResult, StartedHelper,
    library_cache::{Lease, LibraryCache},
    probe_cache::digest_of_builtin,
};
use crate::{
    ids::{Digest, LibraryId, PluginId},
    loader::{Builtin, HelperArgs, HelperTask, LibraryInfo},
    permissions::{Access, Permissions},
    supervisor::{ExitInfo, KillReason},
};
use std::{path::PathBuf, sync::Arc, time::Duration};

const LOAD_TIMEOUT: Duration = Duration::from_secs(5);

/// A library's digest and cached copy. None of its code has run yet.
pub struct LibraryContents {
    pub digest: Digest,
    lease: Option<Lease>,
}

/// Performs the steps of a probe: `read_contents`, `inspect` and then `load_until_hello`.
pub struct Prober {
    starter: Arc<HelperStarter>,
    builtins: &'static [Builtin],
    pub(super) copies: LibraryCache,
}

impl Prober {
    pub fn new(starter: Arc<HelperStarter>, builtins: &'static [Builtin], copies: PathBuf) -> Self {
        Self { starter, builtins, copies: LibraryCache::new(copies) }
    }

    /// Starts a build that has been probed.
    pub fn load(
        &self,
        library: &Library,
        build: &Build,
        access: Access,
    ) -> Result<StartedHelper, String> {
        let lease = match library.id {
            LibraryId::File(_) => Some(self.copies.lease(library, build.digest)?),
            LibraryId::BuiltIn(_) => None,
        };
        let loaded =
            self.starter.start(library, lease, &build.info, access, Some(build.id.clone()));
        loaded.map_err(|error| error.to_string())
    }

    /// The error is the reason why the file cannot be read.
    pub fn read_contents(&self, library: &Library) -> Result<LibraryContents, String> {
        if let LibraryId::BuiltIn(name) = library.id {
            return Ok(LibraryContents {
                digest: digest_of_builtin(name, library.stamp),
                lease: None,
            });
        }
        let lease = self.copies.insert(library)?;
        Ok(LibraryContents { digest: lease.source.digest, lease: Some(lease) })
    }

    /// Reads what can be known without running the library. An error is the reason for refusing it.
    pub fn inspect(
        &self,
        library: &Library,
        contents: &LibraryContents,
    ) -> Result<LibraryInfo, String> {
        let Some(lease) = &contents.lease else {
            let builtin =
                self.builtins.iter().find(|builtin| library.id == LibraryId::BuiltIn(builtin.name));
            let declared =
                builtin.map(|builtin| Permissions::parse(builtin.permissions.as_bytes()));
            return Ok(LibraryInfo { declared: declared.transpose()?, ..LibraryInfo::default() });
        };
        let answer = self.starter.supervisor.run_once(HelperArgs {
            task: HelperTask::Inspect(lease.source.clone()),
            sandbox: None,
        });
        answer.map_err(|error| format!("the helper process that checks it failed: {error}"))?
    }

    /// Runs the library with `access` until it sends its `hello` message. The caller must stop or
    /// admit the returned helper. `expected` is the id of the file's previous build. An error is
    /// always [`ProbeResult::Refused`].
    pub fn load_until_hello(
        &self,
        library: &Library,
        LibraryContents { digest, lease }: LibraryContents,
        info: LibraryInfo,
        access: Access,
        expected: Option<PluginId>,
    ) -> Result<(Arc<Build>, StartedHelper), ProbeResult> {
        let loaded = self.starter.start(library, lease, &info, access, expected);
        let loaded = loaded.map_err(ProbeResult::transient_refusal)?;
        let Some(hello) = loaded.helper.await_hello(LOAD_TIMEOUT) else {
            loaded.helper.kill(KillReason::LoadTimeout);
            let seconds = LOAD_TIMEOUT.as_secs();
            let reason = format!(
                "it hung while loading, and timed out after {seconds} s; if that keeps happening, tell its author"
            );
            return Err(ProbeResult::Refused { reason, lasting: false, timed_out: true });
        };
        let manifest = hello.map_err(refusal)?.manifest;
        match manifest.check().and_then(|()| PluginId::new(&manifest.id)) {
            Ok(id) => Ok((Arc::new(Build { id, digest, manifest, info }), loaded)),
            Err(reason) => {
                loaded.helper.stop();
                Err(ProbeResult::transient_refusal(format!("its manifest is wrong: {reason}")))
            }
        }
    }
}

fn refusal(ending: ExitInfo) -> ProbeResult {
    if let Some(reason) = ending.load_error {
        return ProbeResult::transient_refusal(reason);
    }
    let said = ending.last_lines.last().map(|line| format!(", after saying {line:?}"));
    let summary = ending.summary;
    let said = said.unwrap_or_default();
    let reason = format!("it crashed while loading: it {summary}{said}; tell its author");
    let lasting = !ending.expected && !ending.killed_externally;
    ProbeResult::Refused { reason, lasting, timed_out: false }
}
