//! Finds the library file for a [`Source`], and inspects or loads it.
//!
//! Errors are text for the user, in which "it" means the plugin's file.

use super::{
    helper_args::{LibraryInfo, Source},
    inspect, package,
};
use crate::{ids::Digest, platform};
use std::{
    env,
    fs::{self, DirEntry, File},
    io,
    path::{Path, PathBuf},
};
use tab_protocol::entry::Entry;

/// A copy of a plugin's library, which rebuilding the plugin cannot change.
pub(super) struct LibraryFile<'a> {
    source: &'a Source,
    path: PathBuf,
    /// Keeps `path` in existence, if this process made the copy.
    _private_copy: Option<platform::PrivateCopy>,
}

impl<'a> LibraryFile<'a> {
    /// Uses the cache's copy, unpacked if it is a package. Without one, makes a private copy.
    pub fn open(source: &'a Source) -> Result<Self, String> {
        if let Some(copy) = &source.copy {
            let copy = Path::new(copy);
            let path = if package::is_package(copy) { package::unpack(copy)? } else { copy.into() };
            return Ok(Self { source, path, _private_copy: None });
        }
        if package::is_package(source.original.as_ref()) {
            return Err(
                "a package is unpacked in the cache folder, which is full, read-only or closed to \
                        programs; make room there, or on Linux set XDG_CACHE_HOME to another"
                    .into(),
            );
        }
        let copy = platform::private_copy(source.original.as_ref()).map_err(unreadable)?;
        let digest = File::open(&copy.path).and_then(Digest::of).map_err(unreadable)?;
        if digest != source.digest {
            return Err("it changed while it was being loaded".into());
        }
        Ok(Self { source, path: copy.path.clone(), _private_copy: Some(copy) })
    }

    /// Describes the library without running any of its code.
    pub fn inspect(&self) -> Result<LibraryInfo, String> {
        let (symbol, declared) = inspect::read(File::open(&self.path).map_err(unreadable)?)?;
        let is_package = self.source.copy.as_ref().is_some_and(|copy| *copy != self.path);
        let has_siblings = is_package && self.siblings().next().is_some();
        Ok(LibraryInfo { symbol, declared, is_package, has_siblings })
    }

    /// Links the package's other libraries into `links`, the first folder on the library search
    /// path. Call it before starting any thread.
    pub fn link_siblings(&self, links: &Path) -> Result<(), String> {
        let Some(variable) = platform::LIBRARY_PATH else { return Ok(()) };
        // The dynamic linker has already read the variable. Remove `links` from it, so that
        // programs which the plugin starts do not inherit it.
        let paths = env::var_os(variable).unwrap_or_default();
        let others = env::join_paths(env::split_paths(&paths).skip(1)).unwrap_or_default();
        // SAFETY: this process has one thread so far.
        unsafe {
            if others.is_empty() {
                env::remove_var(variable)
            } else {
                env::set_var(variable, others)
            }
        };
        for sibling in self.siblings() {
            platform::symlink(sibling.path(), links.join(sibling.file_name()))
                .map_err(unreadable)?;
        }
        Ok(())
    }

    /// Loads the library, which runs its initialisers, and returns the entry point `symbol`.
    pub fn load(&self, symbol: &str) -> Result<Entry, String> {
        // The user knows the original file and not the copy, so errors name the original.
        let describe = |error| {
            let original = self.source.original.to_string_lossy();
            format!("it {error}").replace(&*self.path.to_string_lossy(), &original)
        };
        // SAFETY: running the library's initialisers is what this process is for.
        let library = unsafe { platform::load_library(&self.path) }.map_err(describe)?;
        // SAFETY: the protocol gives a symbol of this name the signature `Entry`.
        let entry = *unsafe { library.get::<Entry>(symbol) }
            .map_err(|error| format!("its entry point is missing: {error}"))?;
        // A library is never unloaded. A reload starts a new process.
        std::mem::forget(library);
        Ok(entry)
    }

    /// The other entries in the library's folder.
    fn siblings(&self) -> impl Iterator<Item = DirEntry> {
        let entries = fs::read_dir(self.path.with_file_name("")).into_iter().flatten().flatten();
        entries.filter(|entry| entry.path() != self.path)
    }
}

fn unreadable(error: io::Error) -> String {
    format!("it cannot be read: {error}")
}
