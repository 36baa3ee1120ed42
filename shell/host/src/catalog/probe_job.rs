//! Brings one library in a folder to its verdict.

use super::{Library, Loaded, ProbeResult, Prober, probe_cache::ProbeCache, prober::Sample};
use crate::{ids::Digest, permissions::AccessPolicy};

/// Records the verdict. Returns the helper of a usable library, if it took one to find that out.
pub(super) fn judge(
    prober: &Prober,
    probe_cache: &ProbeCache,
    policy: &AccessPolicy,
    library: &Library,
) -> Option<(Digest, Loaded)> {
    let sample = match prober.sample(library) {
        Ok(sample) => sample,
        Err(unreadable) => {
            probe_cache.record(library, Err(unreadable));
            return None;
        }
    };
    let digest = sample.digest;
    let (probe_result, loaded) = match probe_cache.lasting(digest) {
        Some(known) => (known, None),
        None => probe(prober, probe_cache, policy, library, sample)
            .unwrap_or_else(|refusal| (refusal, None)),
    };
    probe_cache.record(library, Ok((digest, probe_result)));
    loaded.map(|loaded| (digest, loaded))
}

/// Putting a file in a folder is a yes to what it declares, less what the user has taken away.
fn probe(
    prober: &Prober,
    probe_cache: &ProbeCache,
    policy: &AccessPolicy,
    library: &Library,
    sample: Sample,
) -> Result<(ProbeResult, Option<Loaded>), ProbeResult> {
    let info = prober.inspect(library, &sample).map_err(ProbeResult::passing_refusal)?;
    let record = policy
        .permission_store
        .as_deref()
        .zip(library.file())
        .and_then(|(permission_store, file)| permission_store.of_file(file));
    let promised =
        record.filter(|(_, choices)| choices.installed == Some(sample.digest)).map(|(id, _)| id);
    let expected = promised.cloned().or_else(|| probe_cache.last_id(library));
    let access = policy.access(info.declared.as_ref(), expected.as_ref(), library.file());
    let (build, loaded) = prober.greet(library, sample, info, access, expected)?;
    // Another id would give it another plugin's data.
    if let Some(promised) =
        promised.filter(|id| **id != build.id && loaded.access.permissions().is_some())
    {
        loaded.helper.stop();
        let reason =
            format!("it was installed as {promised}, and now calls itself {}; remove it", build.id);
        return Err(ProbeResult::passing_refusal(reason));
    }
    Ok((ProbeResult::Usable(build), Some(loaded)))
}
