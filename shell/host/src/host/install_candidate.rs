//! Examines a plugin file before the user agrees to install it.

use super::Host;
use crate::{
    catalog::{Build, Library, Origin, ProbeResult, Prober},
    loader::LibraryInfo,
    permissions::{Access, Sentence, SentenceKind},
};
use std::{path::Path, sync::Arc};
use tab_core::{Error, Result};
use tab_sandbox::Enforcement;

/// A file that the user may install. Its code has run only in a sandbox with no permissions, if at
/// all. Dropping the candidate leaves nothing behind.
pub struct InstallCandidate {
    pub library: Library,
    /// `None` if the file could not be loaded in a sandbox with no permissions.
    pub build: Option<Arc<Build>>,
    pub access: Access,
    /// The plugin with the same id, which would be replaced.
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
        let prober = Prober::new(host.starter.clone(), &[], copies.path().into());
        let contents = prober.read_contents(&library).map_err(|reason| refusal(path, &reason))?;
        let info = prober.inspect(&library, &contents).map_err(|reason| refusal(path, &reason))?;
        let mut build = None;
        if Enforcement::here().gaps().is_empty()
            && let Ok((found, loaded)) = prober.load_until_hello(
                &library,
                contents,
                info.clone(),
                Access::no_permissions(),
                None,
            )
        {
            loaded.helper.stop();
            build = Some(found);
        }
        host.rescan_and_probe();
        let id = build.as_ref().map(|build| &build.id);
        let access =
            host.composition.plugin_table().policy.access(info.declared.as_ref(), id, None);
        let current = id.and_then(|id| host.plugin(id));
        Ok(Self { library, build, access, current, info, prober, _copies: copies })
    }

    /// The plugin's id and version if they are known, and otherwise the file's name.
    pub fn title(&self) -> String {
        let named = |build: &Arc<Build>| {
            format!("{} {}", build.id, build.manifest.version).trim().to_owned()
        };
        self.build.as_ref().map_or_else(|| self.library.label(), named)
    }

    /// Whether to ask the user. An update that adds no permissions needs no new consent.
    pub fn needs_consent(&self) -> bool {
        let installed = self.current.as_ref().filter(|old| old.library.origin == Origin::User);
        installed.is_none_or(|old| !self.access.added_since(&old.access).is_empty())
    }

    /// Describes what the user would consent to.
    pub fn sentences(&self) -> Vec<Sentence> {
        let mut lines = self.access.sentences();
        if let Some(old) = &self.current {
            let origin = old.library.origin.label();
            let version = &old.manifest().version;
            let text = format!(
                "It takes the place of {} {version} ({origin}), and gets its data.",
                old.id()
            );
            lines.push(Sentence::new(SentenceKind::Info, text));
            let more = self.access.added_since(&old.access);
            if !more.is_empty() {
                let text =
                    format!("It asks for more than that did: to {}.", more.join(", and to "));
                lines.push(Sentence::new(SentenceKind::Info, text));
            }
        }
        lines
    }

    /// Returns the build. Call this only after the user has consented, because it may run the file
    /// with all of the access that it declares.
    pub fn accept(&self) -> Result<Arc<Build>> {
        if let Some(build) = &self.build {
            return Ok(build.clone());
        }
        let library = &self.library;
        let access = self.access.clone();
        let contents =
            self.prober.read_contents(library).map_err(|reason| refusal(&library.path, &reason))?;
        match self.prober.load_until_hello(library, contents, self.info.clone(), access, None) {
            Ok((build, loaded)) => {
                loaded.helper.stop();
                Ok(build)
            }
            Err(ProbeResult::Refused { reason, .. }) => Err(refusal(&library.path, &reason)),
            Err(_) => unreachable!("a probe fails only with a refusal"),
        }
    }
}
