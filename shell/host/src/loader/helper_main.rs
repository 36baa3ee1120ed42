//! The `main` function of a helper process.

use super::{
    channel::{self, Channel},
    download,
    helper_args::{self, HelperArgs, HelperTask, Source},
    library::LibraryFile,
};
use crate::platform;
use std::{
    io::{self, Write as _},
    path::Path,
};
use tab_protocol::{
    allocator,
    entry::Entry,
    message::{Fault, FaultKind, Message},
    wire,
};
use tab_sandbox::Sandbox;

/// A plugin that is linked into the executable. It runs in a helper like any other.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub entry: Entry,
    /// The permissions that it declares, as JSON.
    pub permissions: &'static str,
}

/// Performs the task in this process's [`HelperArgs`], and returns the exit status. Call it before
/// starting any thread.
pub fn run(builtins: &[Builtin]) -> io::Result<i32> {
    let (parent, HelperArgs { task, sandbox }) = helper_args::from_environment()?;
    // SAFETY: this process has one thread so far.
    unsafe { std::env::remove_var(helper_args::ARGS_VARIABLE) };
    if sandbox.is_some() {
        tab_sandbox::close_inherited();
    }
    platform::become_helper(parent)?;
    allocator::keep_freed_blocks(allocator::TYPICAL_FRAME_BYTES);
    let channel = channel::open()?;
    let sandbox = sandbox.as_ref();
    let entry = match task {
        HelperTask::Inspect(source) => {
            let info = LibraryFile::open(&source).and_then(|file| file.inspect());
            (&channel.output).write_all(&serde_json::to_vec(&info)?)?;
            return Ok(0);
        }
        HelperTask::Load { source, symbol, links, awaits_debugger } => {
            let links = links.as_deref().map(Path::new);
            load_plugin(&source, &symbol, links, awaits_debugger, sandbox, channel)
        }
        HelperTask::Download { url, connect_timeout } => {
            let sandbox = enter_sandbox(sandbox, channel);
            return download::run(&url, connect_timeout, sandbox, &channel.output);
        }
        HelperTask::BuiltIn { name } => {
            enter_sandbox(sandbox, channel).and_then(|()| find_builtin(builtins, &name))
        }
    };
    match entry {
        // SAFETY: `HOST` is static. Whatever the plugin then does can only harm this process.
        Ok(entry) => Ok(unsafe { entry(&*channel::HOST) }),
        Err(reason) => {
            send_load_error(channel, reason)?;
            Ok(1)
        }
    }
}

/// Loading runs the library's initialisers, so the sandbox is entered before that.
fn load_plugin(
    source: &Source,
    symbol: &str,
    links: Option<&Path>,
    awaits_debugger: bool,
    sandbox: Option<&Sandbox>,
    channel: &Channel,
) -> Result<Entry, String> {
    let file = LibraryFile::open(source)?;
    if let Some(links) = links {
        file.link_siblings(links)?;
    }
    if awaits_debugger {
        platform::allow_debugger();
    }
    enter_sandbox(sandbox, channel)?;
    let entry = file.load(symbol)?;
    // Waiting after the load lets the debugger set breakpoints in the library.
    if awaits_debugger {
        platform::await_debugger();
    }
    Ok(entry)
}

fn find_builtin(builtins: &[Builtin], name: &str) -> Result<Entry, String> {
    match builtins.iter().find(|builtin| builtin.name == name) {
        Some(builtin) => Ok(builtin.entry),
        None => Err(format!("{name} is not built in")),
    }
}

/// Does nothing for a plugin with full access, which has no sandbox.
fn enter_sandbox(sandbox: Option<&Sandbox>, channel: &Channel) -> Result<(), String> {
    let Some(sandbox) = sandbox else { return Ok(()) };
    // The sandbox would not cover another thread, and the plugin could take that thread over.
    if std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() > 1) {
        return Err(
            "it was not run, because the app starts a thread before the entry point of its \
                    helpers; that call must come first in `main`"
                .into(),
        );
    }
    tab_sandbox::confine(sandbox, &channel.input)
        .map_err(|error| format!("it could not be confined, so it was not run: {error}"))
}

/// Sends a fault in place of the plugin's hello.
fn send_load_error(channel: &Channel, reason: String) -> io::Result<()> {
    let fault = Fault::new(FaultKind::Failed, reason);
    let mut bytes = Vec::new();
    wire::encode(&mut bytes, &Message::Fault { instance: None, fault }, 0)
        .map_err(io::Error::other)?;
    (&channel.output).write_all(&bytes)
}
