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
        explain_old_glibc(&detail).unwrap_or_else(|| {
            format!(
                "needs a system library that is missing or too old ({detail}); install that library"
            )
        })
    })
}

/// Explains an error such as "version `GLIBC_2.39' not found". Unlike other libraries, glibc cannot
/// be upgraded alone. The dynamic linker names only the first version that it lacks.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "only glibc knows its version")]
fn explain_old_glibc(error: &str) -> Option<String> {
    let (needed, _) = error.split_once("version `GLIBC_")?.1.split_once('\'')?;
    // SAFETY: the function returns a constant string that ends in a zero.
    let own = unsafe { std::ffi::CStr::from_ptr(libc::gnu_get_libc_version()) }.to_string_lossy();
    let needed = if needed.starts_with(|c: char| c.is_ascii_digit()) {
        format!("glibc {needed} or later")
    } else {
        "a later glibc".into()
    };
    Some(format!(
        "was built for a newer Linux distribution: it needs {needed}, and this system has {own}; \
         ask its author to build it on an older distribution, or upgrade yours"
    ))
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn explain_old_glibc(_error: &str) -> Option<String> {
    None
}
