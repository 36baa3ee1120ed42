//! Loads a plugin's shared library.

use std::path::Path;

/// The environment variable that lists where the dynamic linker first looks for dependencies.
pub const LIBRARY_PATH: Option<&str> =
    Some(if cfg!(target_os = "macos") { "DYLD_LIBRARY_PATH" } else { "LD_LIBRARY_PATH" });

/// Loads a library. The error is a phrase that completes the sentence "it ...".
///
/// # Safety
/// The library's initialisers run in this process, so they must be sound.
#[expect(unsafe_code, reason = "this is the loader")]
pub unsafe fn load_library(path: &Path) -> Result<libloading::Library, String> {
    // SAFETY: the caller accepts that the library's initialisers run.
    unsafe { libloading::Library::new(path) }.map_err(|error| {
        let detail =
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
        format!(
            "needs a system library that is missing or too old ({detail}); install that library"
        )
    })
}
