//! What is known of a file before the user agrees to install it.

use super::Host;
use crate::{
    catalog::{Build, Library, Origin, ProbeResult, Prober},
    loader::LibraryInfo,
    permissions::Access,
};
use std::{path::Path, sync::Arc};
use tab_core::{Error, Result};
use tab_sandbox::Enforcement;

/// None of the file has run, other than with no access at all. Dropping this leaves nothing behind.
pub struct InstallCandidate {
    pub library: Library,
    /// `None` if it did not get as far as its hello that way.
    pub build: Option<Arc<Build>>,
    pub access: Access,
    /// The plugin of the same id, which it would replace.
    pub current: Option<Arc<crate::composition::Plugin>>,
    info: LibraryInfo,
    prober: Prober,
    _copies: tempfile::TempDir,
}

fn refusal(path: &Path, reason: &str) -> Error {
    Error::new(format!("{} is refused: {reason}", path.display()))
}

impl InstallCandidate {
    pub fn of(host: &Host, path: &Path) -> Result<Self> {
        let library = Library::of_file(std::path::absolute(path)?, Origin::User);
        let library =
            library.ok_or_else(|| refusal(path, "there is no such file; check the path"))?;
        let copies = tempfile::tempdir()?;
        let prober = Prober::new(host.launcher.clone(), &[], copies.path().into());
        let sample = prober.sample(&library).map_err(|reason| refusal(path, &reason))?;
        let info = prober.inspect(&library, &sample).map_err(|reason| refusal(path, &reason))?;
        let mut build = None;
        if Enforcement::here().gaps().is_empty()
            && let Ok((found, loaded)) =
                prober.greet(&library, sample, info.clone(), Access::nothing(), None)
        {
            loaded.helper.stop();
            build = Some(found);
        }
        host.settle();
        let id = build.as_ref().map(|build| &build.id);
        let access =
            host.composition.plugin_table().policy.access(info.declared.as_ref(), id, None);
        let current = id.and_then(|id| host.plugin(id));
        Ok(Self { library, build, access, current, info, prober, _copies: copies })
    }

    /// Its name and version, or else its file's name.
    pub fn title(&self) -> String {
        let named = |build: &Arc<Build>| {
            format!("{} {}", build.id, build.manifest.version).trim().to_owned()
        };
        self.build.as_ref().map_or_else(|| self.library.label(), named)
    }

    /// An update that asks for nothing new needs no new yes.
    pub fn needs_consent(&self) -> bool {
        let installed = self.current.as_ref().filter(|old| old.library.origin == Origin::User);
        installed.is_none_or(|old| !self.access.beyond(&old.access).is_empty())
    }

    /// What saying yes means, in plain sentences.
    pub fn sentences(&self) -> Vec<String> {
        let mut lines = self.access.sentences();
        if let Some(old) = &self.current {
            let (origin, version) = (old.library.origin.label(), &old.manifest().version);
            lines.push(format!(
                "It takes the place of {} {version} ({origin}), and gets its data.",
                old.id()
            ));
            let more = self.access.beyond(&old.access);
            if !more.is_empty() {
                lines.push(format!(
                    "It asks for more than that did: to {}.",
                    more.join(", and to ")
                ));
            }
        }
        lines
    }

    /// Call it only after a yes, as it may run the file with all its access.
    pub fn accept(&self) -> Result<Arc<Build>> {
        if let Some(build) = &self.build {
            return Ok(build.clone());
        }
        let (library, access) = (&self.library, self.access.clone());
        let sample =
            self.prober.sample(library).map_err(|reason| refusal(&library.path, &reason))?;
        match self.prober.greet(library, sample, self.info.clone(), access, None) {
            Ok((build, loaded)) => {
                loaded.helper.stop();
                Ok(build)
            }
            Err(ProbeResult::Refused { reason, .. }) => Err(refusal(&library.path, &reason)),
            Err(_) => unreachable!("a probe fails only with a refusal"),
        }
    }
}
