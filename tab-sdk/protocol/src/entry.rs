//! The one C function that a plugin library exports.

use std::ffi::c_char;

/// An entry point's name is this prefix, the protocol version, `_`, and the crate's name.
pub const ENTRY_SYMBOL_PREFIX: &str = "tabshell_plugin_v";

/// The symbol that declares permissions is named like the entry point, but with this prefix.
pub const PERMISSIONS_SYMBOL_PREFIX: &str = "tabshell_permissions_v";

/// The environment variable that names the folder of the plugin's assets, if it has any.
pub const ASSETS_VARIABLE: &str = "TABSHELL_ASSETS";

/// The version of the protocol that these types implement.
pub const VERSION: u32 = 1;

/// The plugin's byte stream to the shell. It stays valid until the process ends.
///
/// One thread may read while another writes. Each function blocks until it has moved at least one
/// byte, and returns how many. Zero or less means that the stream is closed.
#[repr(C)]
pub struct Host {
    /// The size of this struct, which may grow at its end.
    pub size: usize,
    pub read: unsafe extern "C" fn(buffer: *mut u8, length: usize) -> isize,
    pub write: unsafe extern "C" fn(buffer: *const u8, length: usize) -> isize,
    /// Older shells lack this field.
    pub font: FindFont,
    /// Older shells lack this field, so check `size` first. Only Linux has a watch.
    pub watch: Option<&'static Watch>,
}

/// Lets threads wait for the stream without reading it. Any thread may call these at any time.
#[repr(C)]
pub struct Watch {
    /// Returns true as soon as `read` would not block. Returns false after the timeout, or sooner.
    pub wait_readable: extern "C" fn(timeout_ms: u32) -> bool,
    /// Arms or disarms the watch. It starts disarmed.
    pub set_armed: extern "C" fn(is_armed: bool),
    /// Blocks until the watch is armed and `read` would not block, and disarms the watch, so that
    /// only one waiting thread returns. Returns false if the watch is broken.
    pub wait_armed: extern "C" fn() -> bool,
}

/// Returns the shell's font file that has this name and this length in bytes, or null. The bytes
/// are read-only, and stay valid until the process ends. Any thread may call it.
pub type FindFont = unsafe extern "C" fn(name: *const c_char, length: usize) -> *const u8;

/// The entry point. It is called once, on the helper's main thread, and returns the helper's exit
/// status.
pub type Entry = unsafe extern "C" fn(host: *const Host) -> i32;

/// The protocol version in the name of an entry point.
pub fn version_of(symbol: &str) -> Option<u32> {
    symbol.strip_prefix(ENTRY_SYMBOL_PREFIX)?.split_once('_')?.0.parse().ok()
}

/// This environment variable is set for every helper while timeouts are off, as they are under
/// `tabshell dev --debugger`.
pub const DEBUGGER_VARIABLE: &str = "TABSHELL_DEBUGGER";
