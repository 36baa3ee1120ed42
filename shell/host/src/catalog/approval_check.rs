//! Refuses a sandboxed build whose manifest is no longer the one that was accepted.

use super::{Build, Library, ProbeResult};
use crate::{
    ids::{Digest, PluginId},
    permissions::{AccessPolicy, AccessRequest, ManifestScope},
};

/// The id that these contents must have. Earlier releases recorded it only for installed files.
pub(super) fn pinned_id<'a>(
    policy: &'a AccessPolicy,
    library: &Library,
    digest: Digest,
) -> Option<&'a PluginId> {
    match policy.approved_build(digest) {
        Some(approved) => Some(&approved.id),
        None => policy.installed_id(library.file()?, digest),
    }
}

/// The refusal for a build that has changed its id, or has gone beyond its approved scope.
pub(super) fn refusal(
    policy: &AccessPolicy,
    library: &Library,
    build: &Build,
) -> Option<ProbeResult> {
    let id = pinned_id(policy, library, build.digest)?;
    let reason = if *id == build.id {
        let approved = policy.approved_build(build.digest)?.scope.as_ref()?;
        let addition = ManifestScope::of(&build.manifest).first_addition(approved)?;
        format!(
            "it now {addition}, which you have not agreed to; to review that, run `plugins install` \
             on {}",
            library.path.display()
        )
    } else {
        // With a different id, the plugin would get another plugin's data and grants.
        format!("it was installed as {id}, and now calls itself {}; remove it", build.id)
    };
    // A plugin with full access could change the record, so refusing it would protect nothing.
    let access = policy.access(AccessRequest { id: Some(id), ..build.access_request(library) });
    access.permissions().map(|_| ProbeResult::transient_refusal(reason))
}
