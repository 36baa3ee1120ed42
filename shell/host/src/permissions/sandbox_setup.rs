//! Turns permissions into the sandbox policy and the environment of one helper.

use super::{AccessMode, FileBroker, Permissions, SensitivePaths, system_paths};
use crate::store::files::resolve;
use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sandbox::{FileAccess, Grant, Limits, Sandbox, TrackedFile};
use tempfile::TempDir;

/// Everything needed to start one helper in a sandbox.
pub struct SandboxSetup {
    pub sandbox: Sandbox,
    pub broker: Arc<FileBroker>,
    /// The declared paths that the plugin does not get, each with the reason.
    pub withheld: Vec<String>,
}

impl SandboxSetup {
    /// The plugin may also read `extra_readable`, and write its `data` folder, which is `None`
    /// until its id is known. Variables that the plugin may not see are removed from `environment`.
    pub fn new(
        permissions: &Permissions,
        sensitive_paths: &Arc<SensitivePaths>,
        broker_folder: TempDir,
        extra_readable: Vec<PathBuf>,
        data: Option<PathBuf>,
        environment: &mut Vec<(OsString, OsString)>,
    ) -> io::Result<Self> {
        let mut rules = FileRules::default();
        let mut withheld = Vec::new();
        for (declared, mode) in permissions.paths() {
            let creates = mode == AccessMode::Write && data.is_some();
            if let Err(reason) = rules.grant_declared(declared, mode, creates, sensitive_paths) {
                withheld.push(reason);
            }
        }
        for path in &extra_readable {
            rules.grant(path, FileAccess::Read);
        }
        // If creating the folder fails, the `Storage` service reports why.
        if let Some(folder) = &data
            && fs::create_dir_all(folder).is_ok()
        {
            rules.grant(folder, FileAccess::Write);
        }
        let broker = Arc::new(FileBroker::new(
            broker_folder,
            sensitive_paths.clone(),
            rules.paths(FileAccess::Read),
            rules.paths(FileAccess::Write),
        ));
        rules.grant(broker.root(), FileAccess::Read);
        let temp_folder = rules.grant(&broker.writable(), FileAccess::Write);

        environment.retain(|(name, _)| system_paths::allows_variable(name, permissions));
        environment.push(("TMPDIR".into(), broker.writable().into()));
        rules.grant_system_files(permissions, sensitive_paths, environment);

        rules.links.sort();
        rules.links.dedup();
        let sandbox = Sandbox {
            grants: rules.grants,
            links: rules.links,
            tracked_files: rules.tracked_files,
            temp_folder: temp_folder.into(),
            network: permissions.network,
            limits: Limits::default(),
            private_root: true,
            reports_attempts: false,
        };
        Ok(Self { sandbox, broker, withheld })
    }
}

/// The part of a sandbox policy that is about files, while it is being collected.
#[derive(Default)]
struct FileRules {
    grants: Vec<Grant>,
    links: Vec<OsString>,
    tracked_files: Vec<TrackedFile>,
}

impl FileRules {
    /// Grants whatever `path` leads to, and returns that real path.
    fn grant(&mut self, path: &Path, access: FileAccess) -> PathBuf {
        let (real, links) = resolve(path);
        self.grant_resolved(&real, links, access);
        real
    }

    fn grant_resolved(&mut self, real: &Path, links: Vec<PathBuf>, access: FileAccess) {
        self.grants.push(Grant { path: real.into(), access });
        self.links.extend(links.into_iter().map(Into::into));
    }

    /// Grants a path that the plugin declares or the user gave it. The error says why not.
    fn grant_declared(
        &mut self,
        declared: &str,
        mode: AccessMode,
        creates: bool,
        sensitive_paths: &SensitivePaths,
    ) -> Result<(), String> {
        let name = sensitive_paths.expand(declared);
        // Resolved once, so that the path which is checked is the one which is granted.
        let (real, links) = resolve(&name);
        if sensitive_paths.allows_escape(&real, mode) {
            let real = real.display();
            return Err(format!("{declared} leads to {real}, from where it could get out"));
        }
        let found = if creates { create_if_missing(&real) } else { real.metadata().map(drop) };
        found.map_err(|error| format!("{declared}: {error}"))?;
        let access = mode.into();
        if real.is_file() {
            for name in [&name, &real] {
                let target = Some(real.clone().into());
                self.tracked_files.push(TrackedFile { name: name.into(), target, access });
            }
        }
        self.grant_resolved(&real, links, access);
        Ok(())
    }

    fn grant_system_files(
        &mut self,
        permissions: &Permissions,
        sensitive_paths: &SensitivePaths,
        environment: &[(OsString, OsString)],
    ) {
        self.grant(Path::new("/dev/null"), FileAccess::Write);
        for path in system_paths::readable(permissions) {
            // Most systems lack many of these, and one call finds that out.
            if path.exists() {
                self.grant(path, FileAccess::Read);
            }
        }
        // These can lead anywhere, so they are checked like a declared path.
        for path in system_paths::chosen_by_user(sensitive_paths.home(), environment) {
            if !path.exists() {
                continue;
            }
            let (real, links) = resolve(&path);
            if !sensitive_paths.allows_escape(&real, AccessMode::Read) {
                self.grant_resolved(&real, links, FileAccess::Read);
            }
        }
        if permissions.network {
            for name in system_paths::REPLACED_WHEN_NETWORK_CHANGES {
                let access = FileAccess::Read;
                self.tracked_files.push(TrackedFile { name: name.into(), target: None, access });
            }
        }
    }

    fn paths(&self, access: FileAccess) -> Vec<PathBuf> {
        let grants = self.grants.iter().filter(|grant| grant.access == access);
        grants.map(|grant| grant.path.clone().into()).collect()
    }
}

impl From<AccessMode> for FileAccess {
    fn from(mode: AccessMode) -> Self {
        match mode {
            AccessMode::Read => Self::Read,
            AccessMode::Write => Self::Write,
        }
    }
}

/// Creates a folder, or an empty file if the name has an extension. The plugin cannot do this
/// itself, because it has no access to the parent folder.
fn create_if_missing(path: &Path) -> io::Result<()> {
    match path.metadata() {
        Err(_) if path.extension().is_none() => fs::create_dir_all(path),
        Err(_) => {
            fs::create_dir_all(crate::store::files::folder_of(path))?;
            fs::File::create_new(path).map(drop)
        }
        found => found.map(drop),
    }
}
