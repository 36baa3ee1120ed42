//! The helper process: it loads one plugin and lends it a byte stream to the shell.
//!
//! The shell starts its own executable as `--plugin-helper PARENT_PID file|builtin WHAT`.

#![expect(unsafe_code, reason = "this is the loader")]

mod library;

use crate::{Builtin, platform};
use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read as _, Write as _},
    path::Path,
    sync::OnceLock,
};
use tab_protocol::{
    entry::{Entry, Host},
    message::{Fault, FaultKind, Message},
    wire,
};

pub const FLAG: &str = "--plugin-helper";

static CHANNEL: OnceLock<(File, File)> = OnceLock::new();
static HOST: Host = Host { size: size_of::<Host>(), read, write };

fn transfer(mut attempt: impl FnMut(&(File, File)) -> io::Result<usize>) -> isize {
    loop {
        match CHANNEL.get().map(&mut attempt) {
            Some(Ok(count)) => return count as isize,
            Some(Err(error)) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return -1,
        }
    }
}

unsafe extern "C" fn read(buffer: *mut u8, length: usize) -> isize {
    // SAFETY: the protocol has the plugin pass `length` writable bytes.
    let buffer = unsafe { std::slice::from_raw_parts_mut(buffer, length) };
    transfer(|channel| (&channel.0).read(buffer))
}

unsafe extern "C" fn write(buffer: *const u8, length: usize) -> isize {
    // SAFETY: the protocol has the plugin pass `length` readable bytes.
    let buffer = unsafe { std::slice::from_raw_parts(buffer, length) };
    transfer(|channel| (&channel.1).write(buffer))
}

/// Runs the plugin, and returns the exit status.
pub fn run(arguments: &[OsString], builtins: &[Builtin]) -> io::Result<i32> {
    let misuse = || io::Error::other(format!("{FLAG} is for the app's own use"));
    let [parent, kind, what] = arguments else { return Err(misuse()) };
    platform::end_with_parent(
        parent.to_str().and_then(|pid| pid.parse().ok()).ok_or_else(misuse)?,
    )?;
    platform::keep_frame_buffers();
    let channel = platform::take_channel()?;
    let mut output = &CHANNEL.get_or_init(|| channel).1;
    let entry = match kind.to_str() {
        Some("builtin") => Ok(builtins.iter().find(|b| what == b.name).ok_or_else(misuse)?.entry),
        _ => load(Path::new(what)),
    };
    match entry {
        // SAFETY: `HOST` lives for ever. What the plugin then does can only harm this process.
        Ok(entry) => Ok(unsafe { entry(&HOST) }),
        Err(reason) => {
            let (fault, mut bytes) = (Fault::new(FaultKind::Failed, reason), Vec::new());
            wire::encode(&mut bytes, &Message::Fault { instance: None, fault }, 0)
                .map_err(io::Error::other)?;
            output.write_all(&bytes).map(|()| 1)
        }
    }
}

fn load(path: &Path) -> Result<Entry, String> {
    let unreadable = |error| format!("it cannot be read: {error}");
    let copy = platform::private_copy(path).map_err(unreadable)?;
    let symbol = library::entry_point(File::open(&copy.path).map_err(unreadable)?)?;
    let explain = |error: libloading::Error| {
        let detail =
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
        let detail = detail.replace(&*copy.path.to_string_lossy(), &path.to_string_lossy());
        format!(
            "it needs a system library that is missing or too old ({detail}); install that library"
        )
    };
    // SAFETY: running the library's initialisers is what this process is for.
    let library = unsafe { libloading::Library::new(&copy.path) }.map_err(explain)?;
    // SAFETY: the symbol's name promises this signature.
    let entry = *unsafe { library.get::<Entry>(symbol.as_str()) }.map_err(explain)?;
    // It is never unloaded: a reload is a new process.
    std::mem::forget(library);
    Ok(entry)
}
