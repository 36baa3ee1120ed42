//! Watches plugin folders, following links and surviving folders that are deleted and recreated.

use super::is_library_name;
use crate::{concurrency::FolderWatcher, store::files::resolve};
use parking_lot::Mutex;
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Calls a callback when a watched path, or a library in a watched folder, changes.
pub struct PluginWatcher {
    watch: FolderWatcher,
    /// The paths whose changes are reported. The watcher's thread reads them.
    targets: Arc<Mutex<BTreeSet<PathBuf>>>,
    watched: BTreeSet<PathBuf>,
}

impl PluginWatcher {
    pub fn new(changed: impl FnMut() + Send + 'static) -> notify::Result<Self> {
        let targets = Arc::<Mutex<BTreeSet<PathBuf>>>::default();
        let for_thread = targets.clone();
        let is_relevant = move |path: &Path| {
            let targets = for_thread.lock();
            let is_in_target = path.parent().is_some_and(|folder| targets.contains(folder));
            is_in_target && is_library_name(path)
                || targets.iter().any(|target| target.starts_with(path))
        };
        Ok(Self {
            watch: FolderWatcher::new(is_relevant, changed)?,
            targets,
            watched: BTreeSet::new(),
        })
    }

    /// Replaces the watched paths. If a folder cannot be watched, its error is returned and the
    /// other folders are still watched.
    pub fn follow(&mut self, paths: &[PathBuf]) -> notify::Result<()> {
        let mut outcome = Ok(());
        // A folder may have been replaced by another of the same name, so every watch is renewed.
        for folder in std::mem::take(&mut self.watched) {
            self.watch.remove(&folder);
        }
        // A folder created just before its parent is watched goes unreported, so repeat until no
        // new folder appears.
        for _ in 0..100 {
            let targets: BTreeSet<_> = paths.iter().flat_map(|path| targets_of(path)).collect();
            let folders: BTreeSet<_> =
                targets.iter().flat_map(|target| folders_for(target)).collect();
            self.targets.lock().clone_from(&targets);
            if folders.is_subset(&self.watched) {
                break;
            }
            for folder in folders.difference(&self.watched) {
                // Ignore errors for a parent, which may be unreadable, and for a folder that was
                // just deleted.
                if let Err(error) = self.watch.add(folder)
                    && targets.contains(folder)
                    && folder.exists()
                {
                    outcome = Err(error);
                }
            }
            self.watched.extend(folders);
        }
        outcome
    }
}

/// The resolved path, and each link on the way to it. Watchers report a folder under only one name,
/// so all of these are canonical paths.
fn targets_of(path: &Path) -> Vec<PathBuf> {
    let (end, mut links) = resolve(path);
    links.push(end);
    links
}

/// The target itself if it is a folder, and the nearest folder above it that exists.
fn folders_for(target: &Path) -> impl Iterator<Item = PathBuf> {
    let is_folder = |path: &&Path| path.symlink_metadata().is_ok_and(|found| found.is_dir());
    let above = target.ancestors().skip(1).find(is_folder);
    Some(target).filter(is_folder).into_iter().chain(above).map(Path::to_owned)
}
