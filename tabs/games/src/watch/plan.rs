//! Chooses the folders to watch for the sources' paths, and which events in them matter.

use super::WatchedPaths;
use crate::platform::{changed_at, real_path};
use notify::event::{Event, EventKind, ModifyKind};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// If a folder has more subfolders to watch than this, it is a cache with one for each game, and
/// they are left out.
const MAX_SUBFOLDERS: usize = 500;
/// Logs, downloads in progress, and files that SQLite creates even for a reader.
const IGNORED_ENDINGS: [&str; 11] = [
    ".log",
    ".tmp",
    ".part",
    ".crdownload",
    ".lock",
    ".pid",
    ".bak",
    "~",
    "-journal",
    "-shm",
    "-wal",
];
/// A file's time may lag this far behind the clock.
const CLOCK_TICK: Duration = Duration::from_millis(10);

type SourceIds = BTreeSet<Arc<str>>;

/// A changed path, and a source that depends on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub source: Arc<str>,
    pub path: PathBuf,
}

/// What must be reported about a folder. Most need only their entries, so that another program's
/// writes in the home folder wake nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    #[default]
    Entries,
    Contents,
}

#[derive(Default)]
struct Folder {
    depth: Depth,
    /// The sources that depend on the folder's list of entries.
    listed_by: SourceIds,
    /// The sources that depend on one entry, which need not exist.
    names: HashMap<OsString, SourceIds>,
}

/// The folders to watch, by their real paths. None is watched recursively.
#[derive(Default)]
pub struct Plan(BTreeMap<PathBuf, Folder>);

impl Plan {
    pub fn new(watched: &WatchedPaths) -> Self {
        let mut folders = BTreeMap::<PathBuf, Folder>::new();
        let mut real_paths = HashMap::new();
        let mut real = |path: &Path| -> Option<PathBuf> {
            let find = || real_path(path).ok().filter(|real| real.is_dir());
            real_paths.entry(path.to_owned()).or_insert_with(find).clone()
        };
        for (source, paths) in watched {
            let source = Arc::<str>::from(&**source);
            for path in paths.iter().filter(|path| path.is_absolute()) {
                let file = path.metadata();
                if file.as_ref().is_ok_and(|file| file.is_dir()) {
                    if let Some(folder) = real(path) {
                        folders.entry(folder).or_default().listed_by.insert(source.clone());
                    }
                    continue;
                }
                // For a missing path, this is the first step towards it.
                let step = |path: &Path| Some((real(path.parent()?)?, path.file_name()?.into()));
                if let Some((parent, name)) = path.ancestors().find_map(step) {
                    let folder = folders.entry(parent).or_default();
                    folder.names.entry(name).or_default().insert(source.clone());
                    if file.is_ok() {
                        folder.depth = Depth::Contents;
                    }
                }
            }
        }
        let mut subfolders = HashMap::<Option<PathBuf>, usize>::new();
        for path in folders.keys() {
            *subfolders.entry(path.parent().map(Path::to_owned)).or_default() += 1;
        }
        folders.retain(|path, _| subfolders[&path.parent().map(Path::to_owned)] <= MAX_SUBFOLDERS);
        Self(folders)
    }

    pub fn folders(&self) -> impl Iterator<Item = (&PathBuf, Depth)> {
        self.0.iter().map(|(path, folder)| (path, folder.depth))
    }

    pub fn changes_in(&self, event: &Event) -> Vec<Change> {
        if event.need_rescan() {
            // Events were lost.
            let all = self.0.iter().flat_map(|(path, folder)| changes(folder.sources(), path));
            return all.collect();
        }
        let paths = event.paths.iter();
        paths.flat_map(|path| changes(self.affected(path, event.kind).into_iter(), path)).collect()
    }

    fn affected(&self, path: &Path, kind: EventKind) -> Vec<&Arc<str>> {
        let mut sources = Vec::new();
        let is_entry_change = changes_entry(kind);
        if is_entry_change && let Some(itself) = self.0.get(path) {
            sources.extend(itself.sources());
        }
        let Some((folder, name)) =
            path.parent().and_then(|it| self.0.get(it)).zip(path.file_name())
        else {
            return sources;
        };
        let is_write = matches!(kind, EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Any));
        if is_entry_change || is_write {
            sources.extend(folder.names.get(name).into_iter().flatten());
        }
        let name = name.to_string_lossy();
        // SQLite writes a commit to the database's `-wal` file.
        if is_write && let Some(database) = name.strip_suffix("-wal") {
            sources.extend(folder.names.get(&OsString::from(database)).into_iter().flatten());
        }
        let is_ignored =
            name.starts_with('.') || IGNORED_ENDINGS.iter().any(|it| name.ends_with(it));
        if is_entry_change && !is_ignored {
            sources.extend(&folder.listed_by);
        }
        sources
    }

    /// What has changed in one of the folders since `time`, going by the files' times.
    pub fn changes_since(&self, path: &Path, time: SystemTime) -> Vec<Change> {
        let time = time.duration_since(UNIX_EPOCH).unwrap_or_default().saturating_sub(CLOCK_TICK);
        let is_newer = |path: &Path| {
            path.metadata().ok().and_then(|file| changed_at(&file)).is_some_and(|at| at >= time)
        };
        let Some(folder) = self.0.get(path) else { return Vec::new() };
        let entries = folder.names.iter().map(|(name, sources)| (path.join(name), sources));
        let all = entries.chain([(path.to_owned(), &folder.listed_by)]);
        let newer = all.filter(|(path, _)| is_newer(path) || is_newer(&write_ahead_log(path)));
        newer.flat_map(|(path, sources)| changes(sources.iter(), &path)).collect()
    }
}

impl Folder {
    fn sources(&self) -> impl Iterator<Item = &Arc<str>> {
        self.listed_by.iter().chain(self.names.values().flatten())
    }
}

fn changes<'a>(sources: impl Iterator<Item = &'a Arc<str>>, path: &Path) -> Vec<Change> {
    let sources: BTreeSet<_> = sources.collect();
    sources.into_iter().map(|source| Change { source: source.clone(), path: path.into() }).collect()
}

fn write_ahead_log(database: &Path) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push("-wal");
    name.into()
}

/// Whether something was created, removed or renamed.
pub fn changes_entry(kind: EventKind) -> bool {
    matches!(
        kind,
        EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use notify::event::{AccessKind, CreateKind, DataChange, MetadataKind, RemoveKind, RenameMode};

    #[test]
    fn only_what_a_source_reads_matters() {
        let folder = tempfile::tempdir().unwrap();
        let home = real_path(folder.path()).unwrap();
        std::fs::create_dir_all(home.join("app/downloading/10")).unwrap();
        std::fs::write(home.join("app/games.db"), "").unwrap();
        let paths = ["app", "app/games.db", "later/app/list"].map(|path| home.join(path));
        let plan = Plan::new(&[("a".into(), paths.into())].into());
        assert_eq!(
            plan.folders().collect::<Vec<_>>(),
            [(&home, Depth::Entries), (&home.join("app"), Depth::Contents)]
        );

        let create = EventKind::Create(CreateKind::Any);
        let write = EventKind::Modify(ModifyKind::Data(DataChange::Any));
        for (kind, path, matters) in [
            (write, "app/games.db", true),
            (write, "app/games.db-wal", true),
            (EventKind::Modify(ModifyKind::Name(RenameMode::To)), "app/games.db", true),
            (create, "app/new.acf", true),
            (create, "later", true),
            (EventKind::Remove(RemoveKind::Any), "app", true),
            (EventKind::Access(AccessKind::Any), "app/games.db", false),
            (EventKind::Modify(ModifyKind::Metadata(MetadataKind::Any)), "app/games.db-wal", false),
            (create, "app/games.db-wal", false),
            (create, "app/games.db-shm", false),
            (create, "app/client.log", false),
            (create, "app/new.acf.tmp", false),
            (write, "app/output.txt", false),
            (create, "app/downloading/10/chunk", false),
            (create, "other", false),
        ] {
            let changes = plan.changes_in(&Event::new(kind).add_path(home.join(path)));
            assert_eq!(!changes.is_empty(), matters, "{kind:?} {path}");
        }
    }

    #[test]
    fn a_cache_with_a_folder_for_each_game_is_left_out() {
        let folder = tempfile::tempdir().unwrap();
        let mut paths = vec![folder.path().to_owned()];
        paths.extend((0..=MAX_SUBFOLDERS).map(|game| folder.path().join(game.to_string())));
        for path in &paths {
            std::fs::create_dir_all(path).unwrap();
        }
        assert_eq!(Plan::new(&[("a".into(), paths.into())].into()).folders().count(), 1);
    }
}
