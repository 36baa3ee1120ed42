//! Turns permissions into the sandbox rules and the environment of one helper.

use super::{AccessMode, FileBroker, Permissions, SensitivePaths, system_paths};
use crate::store::files::resolve;
use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sandbox::Sandbox;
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
        private: TempDir,
        extra_readable: Vec<PathBuf>,
        data: Option<PathBuf>,
        environment: &mut Vec<(OsString, OsString)>,
    ) -> io::Result<Self> {
        let network = permissions.network;
        let mut read = extra_readable;
        let mut write = Vec::new();
        let mut withheld = Vec::new();
        for (declared, mode) in permissions.paths() {
            let writes = mode == AccessMode::Write;
            let path = resolve(&sensitive_paths.expand(declared)).0;
            if sensitive_paths.allows_escape(&path, mode) {
                withheld.push(format!(
                    "{declared} leads to {}, from where it could get out",
                    path.display()
                ));
                continue;
            }
            let found = if writes && data.is_some() {
                create_if_missing(&path)
            } else {
                path.metadata().map(drop)
            };
            if let Err(error) = found {
                withheld.push(format!("{declared}: {error}"));
            } else if writes {
                write.push(path);
            } else {
                read.push(path);
            }
        }
        // A rule needs its folder to exist. If creating it fails, the `Storage` service reports
        // why.
        write.extend(
            data.filter(|folder| fs::create_dir_all(folder).is_ok())
                .map(|folder| resolve(&folder).0),
        );
        let broker = Arc::new(FileBroker::new(
            private,
            sensitive_paths.clone(),
            read.clone(),
            write.clone(),
        ));

        environment.retain(|(name, _)| system_paths::allows_variable(name, permissions));
        let named = environment.iter().filter(|(name, _)| {
            system_paths::CERTIFICATE_VARIABLES.iter().any(|known| name == known)
        });
        let certificates = named.flat_map(|(_, paths)| std::env::split_paths(paths));
        read.extend(
            certificates.filter(|path| !sensitive_paths.allows_escape(path, AccessMode::Read)),
        );
        read.extend(system_paths::readable(sensitive_paths.home(), permissions));
        read.push(broker.root().into());
        write.extend([broker.writable(), "/dev/null".into()]);
        environment.push(("TMPDIR".into(), broker.writable().into()));
        let as_text = |paths: Vec<PathBuf>| paths.into_iter().map(Into::into).collect();
        let sandbox =
            Sandbox { read: as_text(read), write: as_text(write), network, explains: false };
        Ok(Self { sandbox, broker, withheld })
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
