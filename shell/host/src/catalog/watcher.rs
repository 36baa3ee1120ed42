//! Follows paths through links, and through folders that are deleted and made again.

use super::is_library_name;
use crate::{concurrency::FolderWatcher, store::files::resolve};
use parking_lot::Mutex;
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

pub struct PluginWatcher {
    watch: FolderWatcher,
    /// Guards the paths that matter, which the watcher's thread reads.
    targets: Arc<Mutex<BTreeSet<PathBuf>>>,
    watched: BTreeSet<PathBuf>,
}

impl PluginWatcher {
    pub fn new(changed: impl FnMut() + Send + 'static) -> notify::Result<Self> {
        let targets = Arc::<Mutex<BTreeSet<PathBuf>>>::default();
        let for_thread = targets.clone();
        let matter = move |path: &Path| {
            let targets = for_thread.lock();
            let is_in_target = path.parent().is_some_and(|folder| targets.contains(folder));
            is_in_target && is_library_name(path)
                || targets.iter().any(|target| target.starts_with(path))
        };
        Ok(Self { watch: FolderWatcher::new(matter, changed)?, targets, watched: BTreeSet::new() })
    }

    /// From now on, reports changes to these paths, and to the libraries in those that are folders.
    /// The error is that of a folder that cannot be watched; the others still are.
    pub fn follow(&mut self, paths: &[PathBuf]) -> notify::Result<()> {
        let mut outcome = Ok(());
        // A folder of the same name may be another one by now.
        for folder in std::mem::take(&mut self.watched) {
            self.watch.remove(&folder);
        }
        // A folder that is made just before its parent is watched goes unreported, so look again.
        for _ in 0..100 {
            let targets: BTreeSet<_> = paths.iter().flat_map(|path| targets_of(path)).collect();
            let folders: BTreeSet<_> =
                targets.iter().flat_map(|target| folders_for(target)).collect();
            self.targets.lock().clone_from(&targets);
            if folders.is_subset(&self.watched) {
                break;
            }
            for folder in folders.difference(&self.watched) {
                // One above a target may be closed to us, and any may just have gone.
                if let Err(error) = self.watch.add(folder, false)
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

/// Where the path leads, and each link on the way. Watchers report a folder under one name only,
/// so all are real paths.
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
