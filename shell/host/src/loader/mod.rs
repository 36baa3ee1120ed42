//! What runs in a helper process: it loads one plugin and lends it a byte stream to the shell.
//!
//! The shell starts its own executable again, with [`HelperArgs`] in the environment.

#![expect(unsafe_code, reason = "this is the loader")]

mod helper_args;
mod inspect;
pub mod package;

pub use helper_args::{FLAG, HelperArgs, HelperTask, LibraryInfo, Source, instruct};
pub use inspect::{ARCHITECTURES, builds_in};

use crate::{ids::Digest, platform};
use std::{
    fs::File,
    io::{self, Read as _, Write as _},
    path::{Path, PathBuf},
    sync::OnceLock,
};
use tab_protocol::{
    allocator,
    entry::{Entry, Host},
    message::{Fault, FaultKind, Message},
    wire,
};

/// A plugin that is linked into the executable. It runs in a helper like any other.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub entry: Entry,
    /// Its declaration, as JSON.
    pub permissions: &'static str,
}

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

/// Carries out the orders, and returns the exit status.
pub fn run(builtins: &[Builtin]) -> io::Result<i32> {
    let (parent, HelperArgs { job, sandbox }) = helper_args::received()?;
    // SAFETY: this process has one thread so far.
    unsafe { std::env::remove_var(helper_args::VARIABLE) };
    if sandbox.is_some() {
        tab_sandbox::close_inherited();
    }
    platform::become_helper(parent)?;
    allocator::keep_freed_blocks(allocator::TYPICAL_FRAME_BYTES);
    let channel = platform::take_channel()?;
    let (input, output) = CHANNEL.get_or_init(|| channel);
    let mut output = output;
    let confine = || {
        let outcome =
            sandbox.as_ref().map_or(Ok(()), |sandbox| tab_sandbox::confine(sandbox, input));
        outcome.map_err(|error| format!("it could not be confined, so it was not run: {error}"))
    };
    let entry = match job {
        HelperTask::Inspect(source) => {
            return output.write_all(&serde_json::to_vec(&inspect(&source))?).map(|()| 0);
        }
        HelperTask::Load { source, symbol, links, awaits_debugger } => {
            open(&source).and_then(|(path, _copy)| {
                links
                    .map_or(Ok(()), |links| link_siblings(&path, links.as_ref()))
                    .map_err(unreadable)?;
                if awaits_debugger {
                    platform::allow_debugger();
                }
                confine()?;
                let entry = load(&path, &source, &symbol)?;
                // The library is loaded by now, so that breakpoints can be set in it.
                if awaits_debugger {
                    platform::await_debugger();
                }
                Ok(entry)
            })
        }
        HelperTask::BuiltIn { name } => confine().and_then(|()| {
            let found = builtins.iter().find(|builtin| builtin.name == name);
            found.map(|builtin| builtin.entry).ok_or_else(|| format!("{name} is not built in"))
        }),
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

fn unreadable(error: io::Error) -> String {
    format!("it cannot be read: {error}")
}

/// The path of a file that no rebuild can change, and what keeps it there until it is loaded.
fn open(source: &Source) -> Result<(PathBuf, Option<platform::PrivateCopy>), String> {
    if let Some(copy) = &source.copy {
        let copy = Path::new(copy);
        return Ok((
            if package::is_package(copy) { package::unpack(copy)? } else { copy.into() },
            None,
        ));
    }
    if package::is_package(source.original.as_ref()) {
        return Err("a package is unpacked in the cache folder, which is full, read-only or closed to programs; make room there, or on Linux set XDG_CACHE_HOME to another".into());
    }
    let copy = platform::private_copy(source.original.as_ref()).map_err(unreadable)?;
    if File::open(&copy.path).and_then(Digest::of).map_err(unreadable)? != source.digest {
        return Err("it changed while it was being loaded".into());
    }
    Ok((copy.path.clone(), Some(copy)))
}

fn inspect(source: &Source) -> Result<LibraryInfo, String> {
    let (path, _copy) = open(source)?;
    let (symbol, declared) = inspect::read(File::open(&path).map_err(unreadable)?)?;
    let is_package = source.copy.as_ref().is_some_and(|copy| *copy != path);
    Ok(LibraryInfo {
        symbol,
        declared,
        is_package,
        has_siblings: is_package && siblings(&path).next().is_some(),
    })
}

fn siblings(library: &Path) -> impl Iterator<Item = std::fs::DirEntry> {
    let entries = std::fs::read_dir(library.with_file_name("")).into_iter().flatten().flatten();
    entries.filter(move |entry| entry.path() != library)
}

fn link_siblings(library: &Path, links: &Path) -> io::Result<()> {
    let Some(variable) = platform::LIBRARY_PATH else { return Ok(()) };
    // The loader has read it, and programs that the plugin starts should not.
    let paths = std::env::var_os(variable).unwrap_or_default();
    let others = std::env::join_paths(std::env::split_paths(&paths).skip(1)).unwrap_or_default();
    // SAFETY: this process has one thread so far.
    unsafe {
        if others.is_empty() {
            std::env::remove_var(variable)
        } else {
            std::env::set_var(variable, others)
        }
    };
    siblings(library)
        .try_for_each(|sibling| platform::symlink(sibling.path(), links.join(sibling.file_name())))
}

fn load(path: &Path, source: &Source, symbol: &str) -> Result<Entry, String> {
    let in_own_terms =
        |text: String| text.replace(&*path.to_string_lossy(), &source.original.to_string_lossy());
    // SAFETY: running the library's initialisers is what this process is for.
    let library =
        unsafe { platform::load_library(path) }.map_err(|why| in_own_terms(format!("it {why}")))?;
    // SAFETY: the symbol's name promises this signature.
    let entry = *unsafe { library.get::<Entry>(symbol) }
        .map_err(|error| format!("its entry point is missing: {error}"))?;
    // It is never unloaded: a reload is a new process.
    std::mem::forget(library);
    Ok(entry)
}
