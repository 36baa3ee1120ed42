//! Chooses the core that a game starts with.

use super::contents::Content;
use super::cores::Cores;
use super::settings::Settings;
use crate::sources::scanner::file_name;
use std::path::PathBuf;

/// The core that a game starts with.
pub struct ChosenCore {
    pub path: PathBuf,
    /// Whether it is among the installed cores, rather than only named by the playlist.
    pub is_installed: bool,
    /// Everything that the core is called, for recognising its logs.
    pub names: Vec<String>,
    pub note: Option<String>,
}

impl ChosenCore {
    /// Follows RetroArch's order: the game's own core, its playlist's, then one that can run it.
    pub fn of(content: &Content, cores: &Cores, settings: &Settings<'_>) -> Option<Self> {
        let assigned = content.assigned_core();
        let installed = assigned.and_then(|choice| cores.find(&choice.path));
        let listed = assigned.map(|choice| {
            // A bare name is kept as it is, for RetroArch to look up.
            let is_bare = !choice.path.contains(['/', '\\']);
            if is_bare { choice.path.clone().into() } else { settings.resolve(&choice.path) }
        });
        // A playlist's default that is not installed does not stop RetroArch from offering others.
        let is_fixed = content.item.core.is_some()
            || installed.is_some()
            || listed.as_deref().is_some_and(|path| settings.check_path(path).is_none());
        let offered = if is_fixed {
            Vec::new()
        } else {
            cores.offered_for(&content.item.path, content.system())
        };
        let core = installed.or(offered.first().copied());
        let path = core.map(|core| core.path.clone()).or(listed)?;
        let names = [
            assigned.and_then(|choice| choice.name.clone()),
            core.and_then(|core| core.name.clone()),
        ];
        let note = match offered[..] {
            [first, _, ..] => Some(format!(
                "Several cores run it, and Play uses {}. To use another, assign it in RetroArch.",
                first.display_name
            )),
            _ => None,
        };
        let names = names.into_iter().flatten().chain([file_name(&path).into()]).collect();
        Some(Self { path, is_installed: core.is_some(), names, note })
    }
}
