//! Adds plugins to the user's folder, and takes them out again.

use super::Host;
use crate::{
    catalog::{Build, Entry, Library, Origin, Prober, Stamp, Verdict},
    ids::PluginId,
    snapshot::{Impact, Snapshot},
    store::files::{Durability, delete, unused_sibling, write_atomically},
};
use std::{
    env::consts::DLL_EXTENSION,
    fs::File,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_protocol::manifest::Manifest;
use tab_sdk::{Error, Result};

pub struct Installed {
    pub build: Arc<Build>,
    pub path: PathBuf,
    /// The version that it took the place of.
    replaced: Option<String>,
    /// What keeps it from working.
    pub caveats: Vec<String>,
}

impl Installed {
    pub fn lines(&self) -> Vec<String> {
        let (Manifest { id, version, .. }, path) = (&*self.build.manifest, self.path.display());
        let headline = match &self.replaced {
            Some(old) => format!("Updated {id} from {old} to {version}, in {path}"),
            None => format!("Installed {id} {version} as {path}"),
        };
        std::iter::once(headline).chain(self.caveats.iter().cloned()).collect()
    }
}

/// Probes a file that need not be in any folder, and leaves nothing behind.
pub fn examine(host: &Host, path: &Path) -> Result<(Library, Arc<Build>)> {
    let refuse = |reason: &str| Error::new(format!("{} is refused: {reason}", path.display()));
    let library = Library::file(std::path::absolute(path)?, Origin::CommandLine);
    let library = library.ok_or_else(|| refuse("there is no such file; check the path"))?;
    let copies = tempfile::tempdir()?;
    let prober = Prober::new(host.runner.clone(), copies.path().into());
    let probe = prober.probe(&library, |_| None).map_err(|reason| refuse(&reason))?;
    if let Some(loaded) = probe.loaded {
        loaded.helper.stop();
    }
    match probe.verdict {
        Verdict::Usable(build) => Ok((library, build)),
        Verdict::Refused { reason, .. } => Err(refuse(&reason)),
        Verdict::Checking => unreachable!("a probe always ends in a verdict"),
    }
}

/// Validates the file, and only then puts a copy in place of any earlier one with its id.
pub fn install(host: &Host, file: &Path) -> Result<Installed> {
    refuse_in_safe_mode(host)?;
    let (library, build) = examine(host, file)?;
    host.settle();
    let (id, earlier) = (&build.id, in_user_folder(host, &build.id));
    let path = earlier.first().map_or_else(|| free_name(host, id), |old| old.library.path.clone());
    copy_unchanged(&library, &path).map_err(|error| {
        Error::new(format!("cannot copy {} to {}: {error}", file.display(), path.display()))
    })?;
    for twin in earlier.iter().skip(1) {
        delete(&twin.library.path)?;
    }
    host.settle();
    let replaced = earlier.first().and_then(Entry::build).map(|old| old.manifest.version.clone());
    let snapshot = Snapshot::take(&host.composition);
    let own_parts = snapshot.parts.iter().filter(|part| part.plugin == **id);
    let rejections = own_parts.filter_map(|part| part.rejection.as_ref());
    let mut caveats: Vec<_> = rejections.map(|rejection| format!("{rejection}.")).collect();
    if is_disabled(host, id) {
        caveats.push(format!("{id} is disabled, so enable it to use it."));
    }
    Ok(Installed { build, path, replaced, caveats })
}

/// Deletes a plugin's file from the user's folder. Its data stays unless `purge` is set.
///
/// Returns what happened, in sentences.
pub fn remove(host: &Host, name: &str, purge: bool) -> Result<Vec<String>> {
    refuse_in_safe_mode(host)?;
    let files = in_user_folder(host, name);
    if files.is_empty() {
        return remove_leftovers(host, name, purge);
    }
    let delete_files = || files.iter().try_for_each(|entry| delete(&entry.library.path));
    // A broken file's name is no id, and names no data.
    let Some(plugin) = host.plugin(name) else {
        delete_files()?;
        host.settle();
        return Ok(vec![format!(
            "Removed {name}. Any data is kept; `plugins remove ID --purge` deletes it."
        )]);
    };
    let (id, impact) = (plugin.id(), Impact::of(&host.composition.container, name));
    let was_disabled = is_disabled(host, id);
    if purge {
        // Disabled, neither it nor a copy that it shadows has the data open while that goes.
        host.set_enabled(id, false)?;
        if let Some(helper) = plugin.helper() {
            helper.stop_and_wait();
        }
    }
    let deleted = delete_files().and_then(|()| if purge { delete_data(host, id) } else { Ok(()) });
    host.settle();
    let successor = host.composition.roster().entry(id).map(|other| other.library.path.clone());
    if is_disabled(host, id) && (!was_disabled || successor.is_err()) {
        host.set_enabled(id, true)?;
    }
    deleted?;
    let headline = format!("Removed {id}. Its data is {}.", if purge { "deleted" } else { "kept" });
    let rest = match successor {
        Ok(other) => vec![format!("The copy in {} is used now.", other.display())],
        Err(_) => impact.lines(),
    };
    Ok([vec![headline], rest].concat())
}

fn remove_leftovers(host: &Host, name: &str, purge: bool) -> Result<Vec<String>> {
    let unknown = match host.composition.roster().entry(name) {
        Ok(Entry { library, .. }) => {
            return Err(Error::new(format!(
                "{name} is not in your plugins folder ({}: {}); use `tabshell plugins disable {name}`",
                library.origin.label(),
                library.path.display()
            )));
        }
        Err(unknown) => unknown,
    };
    let paths = &host.options.paths;
    let has_data = |id: &PluginId| {
        [paths.plugin_data(id), paths.plugin_settings(id), paths.plugin_state(id)]
            .iter()
            .any(|path| path.exists())
    };
    let id = PluginId::new(name).ok().filter(|id| purge && has_data(id)).ok_or(unknown)?;
    delete_data(host, &id)?;
    Ok(vec![format!("Deleted the data of {id}, which was removed earlier.")])
}

fn delete_data(host: &Host, id: &PluginId) -> io::Result<()> {
    host.composition.states.purge(id)?;
    delete(&host.options.paths.plugin_data(id))?;
    delete(&host.options.paths.plugin_settings(id))
}

fn is_disabled(host: &Host, id: &PluginId) -> bool {
    host.composition.roster().settings.disabled.contains(&**id)
}

fn refuse_in_safe_mode(host: &Host) -> Result<()> {
    if host.options.safe_mode {
        return Err(Error::new(
            "safe mode does not look into your plugins folder; leave out --safe-mode",
        ));
    }
    Ok(())
}

fn in_user_folder(host: &Host, name: &str) -> Vec<Entry> {
    let (roster, folder) = (host.composition.roster(), Some(host.options.paths.plugins.as_path()));
    // An old build may be running while its file is broken.
    let serving = roster.plugins.get(name).map(|plugin| &plugin.library.id);
    let is_wanted = |entry: &&Entry| {
        let Library { id, path, origin, .. } = &entry.library;
        (entry.label() == name || Some(id) == serving)
            && (*origin == Origin::User || path.parent() == folder)
    };
    roster.entries.iter().filter(is_wanted).cloned().collect()
}

fn free_name(host: &Host, id: &PluginId) -> PathBuf {
    let path = host.options.paths.plugins.join(format!("{id}.{DLL_EXTENSION}"));
    let taken = |entry: &Entry| entry.library.path == path && entry.build().is_some();
    if host.composition.roster().entries.iter().any(taken) {
        unused_sibling(&path, "copy")
    } else {
        path
    }
}

fn copy_unchanged(library: &Library, to: &Path) -> io::Result<()> {
    write_atomically(to, Durability::Kept, |copy| {
        let mut source = File::open(&library.path)?;
        io::copy(&mut source, copy)?;
        if Stamp::of(&source.metadata()?) != library.stamp {
            return Err(io::Error::other("it changed while it was being checked; try again"));
        }
        Ok(())
    })
}
