//! Parses bytes as a plugin's manifest and as its declaration of permissions.
//! The fuzz target and `e2e/parsers.rs` both use it.

use std::path::{Component, Path};
use tab_host::{ids::PluginId, permissions::Permissions};
use tab_protocol::manifest::Manifest;

/// Whether the manifest is accepted. Panics if one of its ids could not be a file's name, or if it
/// changes on its way through the probe cache.
pub fn is_manifest_accepted(bytes: &[u8]) -> bool {
    let Ok(manifest) = serde_json::from_slice::<Manifest>(bytes) else { return false };
    if manifest.check().is_err() {
        return false;
    }
    assert!(PluginId::new(&manifest.id).is_ok());
    for id in manifest.parts.iter().map(|part| &part.id).chain([&manifest.id]) {
        assert!(Path::new(id).components().eq([Component::Normal(id.as_ref())]), "{id:?}");
        assert!(id.chars().all(|c| c.is_ascii_graphic() && !"\\:.".contains(c)), "{id:?}");
    }
    let cached: Manifest = serde_json::from_slice(&serde_json::to_vec(&manifest).unwrap()).unwrap();
    assert_eq!(cached.id, manifest.id);
    assert_eq!(cached.parts.len(), manifest.parts.len());
    true
}

/// Whether the declaration is accepted. Panics if it has a relative path, or if an update from
/// nothing would not show all of it as new.
pub fn is_declaration_accepted(bytes: &[u8]) -> bool {
    let Ok(permissions) = Permissions::parse(bytes) else { return false };
    for (path, _) in permissions.paths() {
        assert!(Path::new(path).has_root() || Path::new(path).starts_with("~"), "{path:?}");
        assert!(!path.contains('\0'));
    }
    assert_eq!(permissions.added_since(&Permissions::default()), permissions);
    assert_eq!(permissions.added_since(&permissions), Permissions::default());
    assert_eq!(Permissions::parse(&serde_json::to_vec(&permissions).unwrap()), Ok(permissions));
    true
}
