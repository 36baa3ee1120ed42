//! Turns permissions into the rules and the environment of one helper.

use super::{FileBroker, Permissions, SensitivePaths, system_paths};
use crate::store::files::resolve;
use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sandbox::Sandbox;
use tempfile::TempDir;

pub struct SandboxSetup {
    pub sandbox: Sandbox,
    pub broker: Arc<FileBroker>,
    /// Declared paths that it does not get, each with the reason.
    pub withheld: Vec<String>,
}

impl SandboxSetup {
    /// `own` has the further paths that it may read, and `data` its data folder if its id is known.
    /// `environment` is cut down to the variables that it may have.
    pub fn new(
        permissions: &Permissions,
        places: &Arc<SensitivePaths>,
        private: TempDir,
        own: Vec<PathBuf>,
        data: Option<PathBuf>,
        environment: &mut Vec<(OsString, OsString)>,
    ) -> io::Result<Self> {
        let network = permissions.network;
        let (mut read, mut write, mut withheld) = (own, Vec::new(), Vec::new());
        for (declared, writes) in permissions.paths() {
            let path = resolve(&places.expand(declared)).0;
            if places.is_way_out(&path, writes) {
                withheld.push(format!(
                    "{declared} leads to {}, from where it could get out",
                    path.display()
                ));
            } else if let Err(error) = provide(&path, writes && data.is_some()) {
                withheld.push(format!("{declared}: {error}"));
            } else if writes {
                write.push(path);
            } else {
                read.push(path);
            }
        }
        // A rule needs its folder to exist. If it cannot, `Storage` will say why.
        write.extend(
            data.filter(|folder| fs::create_dir_all(folder).is_ok())
                .map(|folder| resolve(&folder).0),
        );
        let broker =
            Arc::new(FileBroker::new(private, places.clone(), read.clone(), write.clone()));

        environment.retain(|(name, _)| system_paths::passes_variable(name, network));
        let named = environment.iter().filter(|(name, _)| {
            system_paths::CERTIFICATE_VARIABLES.iter().any(|known| name == known)
        });
        let certificates = named.flat_map(|(_, paths)| std::env::split_paths(paths));
        read.extend(certificates.filter(|path| !places.is_way_out(path, false)));
        read.extend(system_paths::readable(places.home(), network).chain([broker.root().into()]));
        write.extend([broker.writable(), "/dev/null".into()]);
        environment.push(("TMPDIR".into(), broker.writable().into()));
        let as_text = |paths: Vec<PathBuf>| paths.into_iter().map(Into::into).collect();
        let sandbox =
            Sandbox { read: as_text(read), write: as_text(write), network, explains: false };
        Ok(Self { sandbox, broker, withheld })
    }
}

/// The plugin could not make the path itself, as that takes access to the folder above.
fn provide(path: &Path, may_create: bool) -> io::Result<()> {
    match path.metadata() {
        Err(_) if may_create && path.extension().is_none() => fs::create_dir_all(path),
        Err(_) if may_create => {
            fs::create_dir_all(crate::store::files::folder_of(path))?;
            fs::File::create_new(path).map(drop)
        }
        found => found.map(drop),
    }
}
