//! Turns permissions into the rules and the environment of one helper.

use super::{Handover, Permissions, Places, system};
use crate::{platform::Sandbox, store::files::resolve};
use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tempfile::TempDir;

pub struct Confinement {
    pub sandbox: Sandbox,
    pub handover: Arc<Handover>,
    /// Declared paths that it does not get, each with the reason.
    pub withheld: Vec<String>,
}

impl Confinement {
    /// `own` has the further paths that it may read, and `data` its data folder if its id is known.
    /// `environment` is cut down to the variables that it may have.
    pub fn new(
        permissions: &Permissions,
        places: &Arc<Places>,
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
        let handover =
            Arc::new(Handover::new(private, places.clone(), read.clone(), write.clone()));

        environment.retain(|(name, _)| system::passes_variable(name, network));
        let named = environment
            .iter()
            .filter(|(name, _)| system::CERTIFICATE_VARIABLES.iter().any(|known| name == known));
        let certificates = named.flat_map(|(_, paths)| std::env::split_paths(paths));
        read.extend(certificates.filter(|path| !places.is_way_out(path, false)));
        read.extend(system::readable(places.home(), network).chain([handover.root().into()]));
        write.extend([handover.writable(), "/dev/null".into()]);
        environment.push(("TMPDIR".into(), handover.writable().into()));
        let as_text = |paths: Vec<PathBuf>| paths.into_iter().map(Into::into).collect();
        let sandbox =
            Sandbox { read: as_text(read), write: as_text(write), network, explains: false };
        Ok(Self { sandbox, handover, withheld })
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
