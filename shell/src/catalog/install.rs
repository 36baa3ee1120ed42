//! Adds plugins to the user's folder, and takes them out again.

use super::{Entry, Library, Origin, Stamp};
use crate::{
    document::{Durability, unused_sibling, write_atomically},
    host::Host,
    snapshot::{Impact, Snapshot},
};
use std::{
    env::consts::DLL_EXTENSION,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_protocol::manifest::{Manifest, check_id};
use tab_sdk::{Error, Result};

pub struct Installed {
    pub manifest: Arc<Manifest>,
    pub path: PathBuf,
    /// The version that it took the place of.
    replaced: Option<String>,
    /// What keeps it from working.
    pub caveats: Vec<String>,
}

impl Installed {
    pub fn lines(&self) -> Vec<String> {
        let (Manifest { id, version, .. }, path) = (&*self.manifest, self.path.display());
        let headline = match &self.replaced {
            Some(old) => format!("Updated {id} from {old} to {version}, in {path}"),
            None => format!("Installed {id} {version} as {path}"),
        };
        std::iter::once(headline).chain(self.caveats.iter().cloned()).collect()
    }
}

impl Host {
    /// Validates the file, and only then puts a copy in place of any earlier one with its id.
    pub fn install(self: &Arc<Self>, file: &Path) -> Result<Installed> {
        self.refuse_in_safe_mode()?;
        let (library, manifest) = self.examine(file)?;
        self.settle();
        let earlier = self.in_user_folder(&manifest.id);
        let path = match earlier.first() {
            Some(earlier) => earlier.library.path.clone(),
            None => self.free_name(&manifest.id),
        };
        copy_unchanged(&library, &path).map_err(|error| {
            Error::new(format!("cannot copy {} to {}: {error}", file.display(), path.display()))
        })?;
        earlier.iter().skip(1).try_for_each(|twin| delete(&twin.library.path))?;
        self.settle();
        let replaced = earlier.first().and_then(Entry::manifest).map(|old| old.version.clone());
        let (snapshot, id) = (Snapshot::take(self), &manifest.id);
        let rejections = snapshot
            .parts
            .iter()
            .filter(|part| part.plugin == *id)
            .filter_map(|part| part.rejection.as_ref());
        let mut caveats: Vec<_> = rejections.map(|rejection| format!("{rejection}.")).collect();
        if self.settings().disabled.contains(id) {
            caveats.push(format!("{id} is disabled, so enable it to use it."));
        }
        Ok(Installed { manifest, path, replaced, caveats })
    }

    /// Deletes a plugin's file from the user's folder. Its data stays unless `purge` is set.
    ///
    /// Returns what happened, in sentences.
    pub fn remove(self: &Arc<Self>, id: &str, purge: bool) -> Result<Vec<String>> {
        self.refuse_in_safe_mode()?;
        let files = self.in_user_folder(id);
        if files.is_empty() {
            return match self.entry(id).map(|entry| entry.library) {
                Ok(Library { path, origin, .. }) => Err(Error::new(format!(
                    "{id} is not in your plugins folder ({}: {}); use `tabshell plugins disable {id}`",
                    origin.label(),
                    path.display()
                ))),
                Err(_) if purge && self.data_of(id).any(|path| path.exists()) => {
                    self.data_of(id).try_for_each(|path| delete(&path))?;
                    Ok(vec![format!("Deleted the data of {id}, which was removed earlier.")])
                }
                Err(unknown) => Err(unknown),
            };
        }
        let (plugin, impact) = (self.plugin(id), Impact::of(self, id));
        let delete_files = || files.iter().try_for_each(|entry| delete(&entry.library.path));
        // A broken file's name is no id, and names no data.
        if plugin.is_none() {
            delete_files()?;
            self.settle();
            return Ok(vec![format!(
                "Removed {id}. Any data is kept; `plugins remove ID --purge` deletes it."
            )]);
        }
        let was_disabled = self.settings().disabled.contains(id);
        if purge {
            // Disabled, neither it nor a copy that it shadows has the data open while that goes.
            self.set_enabled(id, false)?;
            plugin
                .and_then(|plugin| plugin.helper())
                .inspect(|helper| drop(helper.stop_and_wait()));
            self.states.forget(id);
        }
        let deleted = delete_files()
            .and_then(|()| self.data_of(id).filter(|_| purge).try_for_each(|path| delete(&path)));
        self.settle();
        if self.settings().disabled.contains(id) && (!was_disabled || self.entry(id).is_err()) {
            self.set_enabled(id, true)?;
        }
        deleted?;
        let headline =
            format!("Removed {id}. Its data is {}.", if purge { "deleted" } else { "kept" });
        let rest = match self.entry(id) {
            Ok(other) => vec![format!("The copy in {} is used now.", other.library.path.display())],
            Err(_) => impact.lines(),
        };
        Ok([vec![headline], rest].concat())
    }

    /// Nothing, for a name that is no id.
    fn data_of(&self, id: &str) -> impl Iterator<Item = PathBuf> {
        let paths = &self.options.paths;
        let all = check_id(id)
            .map(|()| [paths.plugin_data(id), paths.plugin_settings(id), paths.plugin_state(id)]);
        all.into_iter().flatten()
    }

    fn refuse_in_safe_mode(&self) -> Result<()> {
        if self.options.safe_mode {
            return Err(Error::new(
                "safe mode does not look into your plugins folder; leave out --safe-mode",
            ));
        }
        Ok(())
    }

    fn in_user_folder(&self, id: &str) -> Vec<Entry> {
        let folder = Some(self.options.paths.plugins.as_path());
        let is_ours =
            |library: &Library| library.origin == Origin::User || library.path.parent() == folder;
        // An old build may be running while its file is broken.
        let serving = self.plugin(id).map(|plugin| plugin.library.key());
        let mut entries = self.entries();
        entries.retain(|entry| {
            (entry.id() == id || Some(entry.library.key()) == serving) && is_ours(&entry.library)
        });
        entries
    }

    fn free_name(&self, id: &str) -> PathBuf {
        let path = self.options.paths.plugins.join(format!("{id}.{DLL_EXTENSION}"));
        let taken = |entry: &Entry| entry.library.path == path && entry.manifest().is_some();
        if self.entries().iter().any(taken) { unused_sibling(&path, "copy") } else { path }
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

fn delete(path: &Path) -> Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Error::new(format!("cannot delete {}: {error}", path.display())))
        }
        _ => Ok(()),
    }
}
