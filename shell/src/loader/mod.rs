//! What runs in a helper process: it loads one plugin and lends it a byte stream to the shell.
//!
//! The shell starts its own executable again, with [`Orders`] in the environment.

#![expect(unsafe_code, reason = "this is the loader")]

mod library;
mod orders;

pub use orders::{FLAG, Findings, Orders, Source, instruct};

use crate::{ids::Digest, platform};
use std::{
    fs::File,
    io::{self, Read as _, Write as _},
    path::PathBuf,
    sync::OnceLock,
};
use tab_protocol::{
    entry::{Entry, Host},
    message::{Fault, FaultKind, Message},
    wire,
};

/// A plugin that is linked into the executable. It runs in a helper like any other.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub entry: Entry,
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
    let (parent, orders) = orders::received()?;
    // SAFETY: this process has one thread so far.
    unsafe { std::env::remove_var(orders::VARIABLE) };
    platform::become_helper(parent)?;
    let channel = platform::take_channel()?;
    let mut output = &CHANNEL.get_or_init(|| channel).1;
    let entry = match orders {
        Orders::Inspect(source) => {
            return output.write_all(&serde_json::to_vec(&inspect(&source))?).map(|()| 0);
        }
        Orders::Load { source, symbol } => load(&source, &symbol),
        Orders::BuiltIn { name } => {
            let found = builtins.iter().find(|builtin| builtin.name == name);
            found.map(|builtin| builtin.entry).ok_or_else(|| format!("{name} is not built in"))
        }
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
        return Ok((copy.into(), None));
    }
    let copy = platform::private_copy(source.original.as_ref()).map_err(unreadable)?;
    if File::open(&copy.path).and_then(Digest::of).map_err(unreadable)? != source.digest {
        return Err("it changed while it was being loaded".into());
    }
    Ok((copy.path.clone(), Some(copy)))
}

fn inspect(source: &Source) -> Result<Findings, String> {
    let (path, _copy) = open(source)?;
    Ok(Findings { symbol: library::entry_point(File::open(path).map_err(unreadable)?)? })
}

fn load(source: &Source, symbol: &str) -> Result<Entry, String> {
    let (path, _copy) = open(source)?;
    let explain = |error: libloading::Error| {
        let detail =
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
        let detail = detail.replace(&*path.to_string_lossy(), &source.original.to_string_lossy());
        format!(
            "it needs a system library that is missing or too old ({detail}); install that library"
        )
    };
    // SAFETY: running the library's initialisers is what this process is for.
    let library = unsafe { libloading::Library::new(&path) }.map_err(explain)?;
    // SAFETY: the symbol's name promises this signature.
    let entry = *unsafe { library.get::<Entry>(symbol) }.map_err(explain)?;
    // It is never unloaded: a reload is a new process.
    std::mem::forget(library);
    Ok(entry)
}
