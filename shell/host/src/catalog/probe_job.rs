//! The background job that probes one library and caches the result.

use super::{
    Library, Origin, ProbeResult, Prober, StartedHelper, probe_cache::ProbeCache,
    prober::LibraryContents,
};
use crate::{
    ids::{Digest, PluginId},
    loader::LibraryInfo,
    permissions::{Access, AccessPolicy, AccessRequest},
};
use tab_sandbox::Enforcement;

/// Records the library's probe result. If a helper was started and the library is usable, returns
/// that helper for reuse.
pub(super) fn probe_and_record(
    prober: &Prober,
    probe_cache: &ProbeCache,
    policy: &AccessPolicy,
    library: &Library,
) -> Option<(Digest, StartedHelper)> {
    let contents = match prober.read_contents(library) {
        Ok(contents) => contents,
        Err(unreadable) => {
            probe_cache.record(library, Err(unreadable));
            return None;
        }
    };
    let digest = contents.digest;
    let (probe_result, loaded) = match probe_cache.persistent_result(digest) {
        Some(known) => (known, None),
        None => probe(prober, probe_cache, policy, library, contents)
            .unwrap_or_else(|refusal| (refusal, None)),
    };
    probe_cache.record(library, Ok((digest, probe_result)));
    loaded.map(|loaded| (digest, loaded))
}

/// Putting a file in a plugin folder counts as consent to the permissions that it declares, except
/// those that the user has revoked.
fn probe(
    prober: &Prober,
    probe_cache: &ProbeCache,
    policy: &AccessPolicy,
    library: &Library,
    contents: LibraryContents,
) -> Result<(ProbeResult, Option<StartedHelper>), ProbeResult> {
    let info = prober.inspect(library, &contents).map_err(ProbeResult::transient_refusal)?;
    let record = policy
        .permission_store
        .as_deref()
        .zip(library.file())
        .and_then(|(permission_store, file)| permission_store.of_file(file));
    let installed_id = record
        .filter(|(_, overrides)| overrides.installed == Some(contents.digest))
        .map(|(id, _)| id);
    let expected = installed_id.cloned().or_else(|| probe_cache.last_id(library));
    let request = library.access_request(&info, contents.digest);
    let mut access = policy.access(AccessRequest { id: expected.as_ref(), ..request });
    // The user may have confined this plugin while it had another file name.
    if installed_id.is_none()
        && library.origin < Origin::Bundled
        && access.is_wider_than(&Access::no_permissions())
        && !policy.overrides(expected.as_ref(), library.file()).sandboxed
        && has_confined_plugins(policy)
        && let Some(id) = id_without_permissions(prober, library, &info)
    {
        access = policy.access(AccessRequest { id: Some(&id), ..request });
    }
    let (build, loaded) = prober.load_until_hello(library, contents, info, access, expected)?;
    // With a different id, the plugin would get another plugin's data.
    if let Some(installed_id) =
        installed_id.filter(|id| **id != build.id && loaded.access.permissions().is_some())
    {
        loaded.helper.stop();
        let reason = format!(
            "it was installed as {installed_id}, and now calls itself {}; remove it",
            build.id
        );
        return Err(ProbeResult::transient_refusal(reason));
    }
    Ok((ProbeResult::Usable(build), Some(loaded)))
}

fn has_confined_plugins(policy: &AccessPolicy) -> bool {
    let mut records = policy.permission_store.iter().flat_map(|store| store.0.values());
    Enforcement::here().gaps().is_empty() && records.any(|overrides| overrides.sandboxed)
}

/// The id that the library reports in a sandbox with no permissions, if it loads there.
fn id_without_permissions(
    prober: &Prober,
    library: &Library,
    info: &LibraryInfo,
) -> Option<PluginId> {
    let contents = prober.read_contents(library).ok()?;
    let (build, loaded) = prober
        .load_until_hello(library, contents, info.clone(), Access::no_permissions(), None)
        .ok()?;
    loaded.helper.stop();
    Some(build.id.clone())
}
