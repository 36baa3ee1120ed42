//! The one C function that a plugin library exports.

/// An entry point is named this, the protocol version, `_`, and the crate's name.
pub const SYMBOL_STEM: &str = "tabshell_plugin_v";

/// A declaration of permissions is named like the entry point, with this in place of its stem.
pub const PERMISSIONS_STEM: &str = "tabshell_permissions_v";

/// The environment variable that names the folder of the plugin's assets, if it has any.
pub const ASSETS_VARIABLE: &str = "TABSHELL_ASSETS";

/// The version of the protocol that these types speak.
pub const VERSION: u32 = 1;

/// The plugin's byte stream to the shell. It stays valid until the process ends.
///
/// One thread may read while another writes. Each function blocks until it has moved at least one
/// byte, and returns how many. Zero or less means that the shell has gone.
#[repr(C)]
pub struct Host {
    /// The size of this struct, which may grow at its end.
    pub size: usize,
    pub read: unsafe extern "C" fn(buffer: *mut u8, length: usize) -> isize,
    pub write: unsafe extern "C" fn(buffer: *const u8, length: usize) -> isize,
}

/// Called once, on the helper's main thread. The helper exits with the status that it returns.
pub type Entry = unsafe extern "C" fn(host: *const Host) -> i32;

/// The protocol version in the name of an entry point.
pub fn version_of(symbol: &str) -> Option<u32> {
    symbol.strip_prefix(SYMBOL_STEM)?.split_once('_')?.0.parse().ok()
}

/// Set for every helper while deadlines are off, as they are under `tabshell dev --debugger`.
pub const DEBUGGER_VARIABLE: &str = "TABSHELL_DEBUGGER";
