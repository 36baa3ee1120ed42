//! Loads a plugin's DLL.

use libloading::os::windows::{
    LOAD_LIBRARY_SEARCH_DEFAULT_DIRS, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR, Library,
};
use object::Object as _;
use std::path::Path;

/// Windows needs no search path variable: [`load_library`] searches the library's own folder.
pub const LIBRARY_PATH: Option<&str> = None;

/// Loads a library. The error is a phrase that completes the sentence "it ...".
///
/// # Safety
/// The library's initialisers run in this process, so they must be sound.
pub unsafe fn load_library(path: &Path) -> Result<libloading::Library, String> {
    // Neither the working folder nor the PATH is searched, as anyone's files may be there.
    let flags = LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR | LOAD_LIBRARY_SEARCH_DEFAULT_DIRS;
    // SAFETY: the caller accepts that the library's initialisers run.
    let error = match unsafe { Library::load_with_flags(path, flags) } {
        Ok(library) => return Ok(library.into()),
        Err(error) => error,
    };
    // Windows does not say which dependency is missing, so try each of them.
    let is_missing = |name: &String| {
        // SAFETY: loading the plugin would have run the same initialisers.
        let from_system =
            || unsafe { Library::load_with_flags(name, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS) };
        !path.with_file_name(name).exists() && from_system().is_err()
    };
    let detail = std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
    Err(match imports_of(path).into_iter().find(is_missing) {
        Some(name) => {
            format!("needs {name}, which is missing; install that, or get a package that has it")
        }
        None => format!("crashed while loading, or needs a newer system library ({detail})"),
    })
}

/// The names of the DLLs that the library imports. Empty if the file cannot be read or parsed.
fn imports_of(path: &Path) -> Vec<String> {
    let bytes = std::fs::read(path).unwrap_or_default();
    let Ok(file) = object::File::parse(&*bytes) else { return Vec::new() };
    let libraries = file.import_libraries().into_iter().flatten().flatten();
    libraries.map(|library| String::from_utf8_lossy(library.name()).into_owned()).collect()
}
