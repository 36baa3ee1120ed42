//! The background job that probes one library and caches the result.

use super::{
    Library, Origin, ProbeResult, Prober, StartedHelper, approval_check, probe_cache::ProbeCache,
    prober::LibraryContents,
};
use crate::{
    ids::{Digest, PluginId},
    loader::LibraryInfo,
    permissions::{Access, AccessPolicy, AccessRequest, Permissions},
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
    let pinned_id = approval_check::pinned_id(policy, library, contents.digest);
    let expected = pinned_id.cloned().or_else(|| probe_cache.last_id(library));
    let request = library.access_request(&info, contents.digest);
    let mut access = policy.access(AccessRequest { id: expected.as_ref(), ..request });
    // The user may have confined this plugin while it had another file name.
    if pinned_id.is_none()
        && library.origin < Origin::Bundled
        && access.is_wider_than(&Access::no_permissions())
        && !policy.overrides(expected.as_ref(), library.file()).sandboxed
        && has_confined_plugins(policy)
        && let Some(id) = id_without_permissions(prober, library, &info)
    {
        let mut overrides = policy.overrides(Some(&id), library.file());
        if overrides.sandboxed {
            // The library may give yet another id next, so it gets only this id's restrictions.
            overrides.granted = Permissions::default();
            access = policy.access_if_approved(request.declared, Some(&id), &overrides);
        }
    }
    let (build, loaded) = prober.load_until_hello(library, contents, info, access, expected)?;
    if let Some(refusal) = approval_check::refusal(policy, library, &build) {
        loaded.helper.stop();
        return Err(refusal);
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
