//! Gets a plugin's manifest by loading it once, away from the user's data.

use std::path::Path;
use tab_host::{
    host::{InstallCandidate, Options, Session},
    store::Paths,
};
use tab_protocol::manifest::Manifest;
use tab_sdk::{Error, Result};

/// The plugin runs in a sandbox with no permissions. A system that has no sandbox runs it anyway.
pub fn probe_manifest(file: &Path, options: Options) -> Result<Manifest> {
    let folder = tempfile::tempdir()?;
    let paths = Paths {
        app: options.paths.app.clone(),
        ..Paths::under(folder.path(), options.paths.executable.clone())
    };
    let real_paths = Some(options.paths.clone());
    let options = Options { paths, real_paths, extra: Vec::new(), builtins: &[], ..options };
    let host = Session::start_for_process(options)?;
    let candidate = InstallCandidate::of(&host, file)?;
    if candidate.build.is_none() && tab_sandbox::Enforcement::here().gaps().is_empty() {
        return Err(Error::new("it does not load in a sandbox with no permissions"));
    }
    Ok(Manifest::clone(&candidate.accept()?.manifest))
}
